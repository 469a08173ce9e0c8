"""What the ordinary signs mean where an operand is a vector or a matrix."""

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.operators import apply, matched, shape_text
from mdi_verify.errors import InvalidInput

_OF_A_MATRIX = {"exp": "expm", "log": "logm", "sqrt": "sqrtm"}


def array_call(quantity: ex.Quantity, operands: tuple[ex.Expression, ...]) -> ex.Expression:
    """The only calls that keep a shape are sums, differences, negatives and multiples."""
    first, last = operands[0], operands[-1]
    if quantity in (ex.ADD, ex.SUBTRACT):
        operands = matched(first, last, "a sum" if quantity is ex.ADD else "a difference")
    elif quantity in (ex.MULTIPLY, ex.APPLY) and first.shape and last.shape:
        return apply("matmul", first, last)
    elif quantity is ex.POWER and not last.shape:
        inverse = last is ex.expression(-1)
        return apply("inv", first) if inverse else apply("matrix_power", first, last)
    elif quantity.name in _OF_A_MATRIX and len(first.shape) == 2:
        return apply(_OF_A_MATRIX[quantity.name], first)
    elif quantity not in (ex.MULTIPLY, ex.NEGATE) and (quantity is not ex.DIVIDE or last.shape):
        array = next(operand for operand in reversed(operands) if operand.shape)
        raise InvalidInput(
            f"{quantity.name} takes a number here, but `{array}` is {shape_text(array)}. Take an "
            "entry with a subscript, or a norm."
        )
    return ex.Call(quantity, operands).interned()


def array_sides(
    left: ex.Expression, relation: str, right: ex.Expression
) -> tuple[ex.Expression, ex.Expression]:
    """Vectors and matrices can be equal, to each other or to 0, but have no one order."""
    array = left if left.shape else right
    if relation not in ("==", "!="):
        advice = "Write ⪯ for the semidefinite order, or compare" if array.shape[1:] else "Compare"
        raise InvalidInput(f"`{array}` is {shape_text(array)}. {advice} entries or norms.")
    if left is ex.expression(0) or right is ex.expression(0):
        return left, right
    return matched(left, right, "an equation")
