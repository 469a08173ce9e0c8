"""Terms whose sign is the same at every scale of a variable, as that of Var(xᵀAx) is for A."""

from collections.abc import Set

from mdi_verify.claims.expressions import Call, Definition, Node, Quantity, walk

_HOMOGENEOUS: set[Quantity] = set()
_SIGN_FROM_SIGNS = ("multiply", "divide", "negate", "abs", "sqrt")


def homogeneous(quantity: Quantity) -> Quantity:
    """Declare that a positive factor on the first operand puts a positive factor on the value."""
    _HOMOGENEOUS.add(quantity)
    return quantity


def only_scales(term: Node, scaled: Set[Node], moving: Set[Node]) -> bool:
    """Whether `term` changes by a positive factor as `moving` change, if each of `scaled` does."""

    def is_fixed(node: Node) -> bool:
        return moving.isdisjoint(walk(node))

    if term in scaled or is_fixed(term):
        return True
    if isinstance(term, Call) and term.quantity in _HOMOGENEOUS:
        first, *others = term.operands
        return only_scales(first, scaled, moving) and all(map(is_fixed, others))
    passes_on = isinstance(term, Definition) or (
        isinstance(term, Call)
        and term.quantity.elementary
        and term.quantity.name in _SIGN_FROM_SIGNS
    )
    return passes_on and all(only_scales(operand, scaled, moving) for operand in term.operands)
