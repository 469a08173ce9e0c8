"""The numbers and the arithmetic that the grammar's rules build."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.names import FUNCTIONS
from mdi_verify.claims.parsing.syntax.tokens import MOST_LEVELS
from mdi_verify.errors import Imprecise, OutOfReach, Undefined
from mdi_verify.numbers import compare
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.rationals import rational

_MOST_TYPED_DECADES = 20_000
_MOST_DECADES = 100_000
# Long sums and products are grouped, since all that reads a term descends it recursively.
_LONGEST_RUN = 20
_DEEPEST_TERM = 4 * MOST_LEVELS


@dataclass(frozen=True, eq=False)
class Piece:
    """A term, and the place of its text."""

    term: Any  # in brackets, it may be an event
    start: int
    end: int
    depth: int = 0
    is_number: bool = False  # it has no variable


@dataclass(frozen=True, eq=False)
class Clause:
    """A chain of comparisons or, with no relations, an item of a list such as `a, b > 0`."""

    sides: list[Piece]
    relations: list[str]
    is_interval: bool = False


class Approach(ex.Expression):
    """limit(term, n->inf), until it is set equal to something. Operands: as they are written."""

    name = "limit"

    def __init__(self, operands: tuple[ex.Expression, ...]) -> None:
        self.operands = operands


class Arithmetic:
    """Each method that is named after a rule builds it, from what its children built."""

    from_above: tuple[str, ...] = ()  # the rules that get their children unbuilt

    def __init__(self, source: Source, is_claim: bool) -> None:
        self._is_claim = is_claim  # a witness may be larger, as only balls ever meet it
        self.source, self._numbers = source, Evaluation()

    def build(self, tree: Any) -> Any:
        done: list[Any] = []
        waiting = [(tree, False)]  # no recursion, since a term may be nested a hundred deep
        while waiting:
            node, is_ready = waiting.pop()
            if isinstance(node, str):
                done.append(node.value)  # type: ignore[attr-defined]
            elif node.data in self.from_above:
                done.append(getattr(self, node.data)(node))
            elif is_ready:
                count = len(node.children)
                done[-count:] = [getattr(self, node.data)(done[-count:])]
            else:
                waiting += [(node, True), *((child, False) for child in reversed(node.children))]
        return done[0]

    def clauses(self, items: list[Any]) -> list[Any]:
        return items

    def clause(self, items: list[Any]) -> Clause:
        return Clause(items[::2], [token.value for token in items[1::2]])

    def sum(self, items: list[Any]) -> Piece:
        inverted = [False, *(token.value == "-" for token in items[1::2])]
        return self._folded(ex.ADD, ex.SUBTRACT, list(zip(inverted, items[::2], strict=True)))

    def product(self, items: list[Any]) -> Piece:
        for index in range(3, len(items), 2):
            if items[index].kind == "BESIDE" and items[index - 2].value == "/":
                top, bottom, last = (
                    self.source.quoted(piece.start, piece.end)
                    for piece in items[index - 3 : index + 2 : 2]
                )
                raise self.source.fault(
                    f"this is ambiguous. Write ({top}/{bottom})*{last} or {top}/({bottom}*{last}).",
                    items[index - 2].start,
                    items[index + 1].end,
                )
        inverted = [False, *(token.value == "/" for token in items[1::2])]
        return self._folded(ex.MULTIPLY, ex.DIVIDE, list(zip(inverted, items[::2], strict=True)))

    def signed(self, items: list[Any]) -> Piece:
        sign, operand = items
        return self._built(ex.NEGATE, [operand], sign) if sign.value == "-" else operand

    def power(self, items: list[Any]) -> Piece:
        base, _, exponent = items
        if base.term is terms.e:
            return self._built(terms.exp, [exponent], base)
        return self._built(ex.POWER, [base, exponent])

    def factorial(self, items: list[Any]) -> Piece:
        if items[1].value == "+":  # the positive part
            zero = self.number([items[1].like("NUMBER", "0")])
            return self._built(terms.maximum, [items[0], zero])
        return self._built(terms.factorial, items[:1], items[1])

    def number(self, items: list[Token]) -> Piece:
        [token] = items
        exponent = token.value.lower().partition("e")[2].lstrip("+-0")
        if len(exponent) > 6 or int(exponent or 0) > _MOST_TYPED_DECADES:
            raise self._out_of_range(token.start, token.end, _MOST_TYPED_DECADES)
        mantissa, _, power = token.value.lower().partition("e")
        written = f"{mantissa}e{'-' * power.startswith('-')}{exponent}" if exponent else mantissa
        return Piece(ex.expression(rational(written)), token.start, token.end, is_number=True)

    def absolute(self, items: list[Any]) -> Piece:
        return self._built(ex.ABS, items[1:2], items[0], items[2])

    def _function(self, function: Token, arguments: list[Piece], closer: Token) -> Piece:
        name, _, base = function.value.partition("_")
        count = 2 if name in ("binomial", "min", "max") else 1
        if len(arguments) < count or (len(arguments) > count and name not in ("min", "max")):
            advice = " For another base, write log(x)/log(b)." * (name == "log")
            problem = f"{name} takes {count} argument{'s' * (count > 1)}, not {len(arguments)}."
            raise self.source.fault(problem + advice, function.start, closer.end)
        value = self._built(FUNCTIONS[name], arguments, function, closer)
        if not base:
            return value
        radix = self.number([Token("NUMBER", base, function.start, function.end)])
        return self._built(ex.DIVIDE, [value, self._built(terms.log, [radix])])

    def _folded(
        self, forward: ex.Quantity, inverse: ex.Quantity, items: list[tuple[bool, Piece]]
    ) -> Piece:
        """The sum or product of `items`, each marked if it is subtracted or divided by."""
        if len(items) > _LONGEST_RUN:
            runs = [items[at : at + _LONGEST_RUN] for at in range(0, len(items), _LONGEST_RUN)]
            return self._folded(
                forward, inverse, [(False, self._folded(forward, inverse, run)) for run in runs]
            )
        inverted, total = items[0]
        if inverted:
            neutral = ex.expression(int(forward is ex.MULTIPLY))
            total = self._built(inverse, [Piece(neutral, total.start, total.end, 0, True), total])
        for inverted, piece in items[1:]:
            total = self._built(inverse if inverted else forward, [total, piece])
        return total

    def _extent(self, operands: list[Piece], *marks: Token | Piece) -> tuple[int, int, int]:
        """The start, the end and the depth of what is made of these."""
        start = min(item.start for item in (*operands, *marks))
        end = max(item.end for item in (*operands, *marks))
        depth = 1 + max((operand.depth for operand in operands), default=0)
        if depth > _DEEPEST_TERM:
            raise self.source.fault(f"this is nested over {MOST_LEVELS} levels deep.", start, end)
        return start, end, depth

    def _built(self, quantity: ex.Quantity, operands: list[Piece], *marks: Token | Piece) -> Piece:
        start, end, depth = self._extent(operands, *marks)
        for operand in operands:
            if not isinstance(operand.term, ex.Expression):
                problem = "this is an event, not a number. Write P(…) or the indicator 1{…}."
                raise self.source.fault(problem, operand.start, operand.end)
        values = [getattr(operand.term, "value", None) for operand in operands]
        if any(isinstance(value, float) for value in values) and quantity is not ex.NEGATE:
            raise self.source.fault("∞ can only be the end of a range.", start, end)
        term = _literal(quantity, values)
        if term is None:
            term = _tail(quantity, [operand.term for operand in operands])
        if term is None:
            with self.source.pointing(start, end):
                term = quantity(*(operand.term for operand in operands))
        piece = Piece(term, start, end, depth, all(operand.is_number for operand in operands))
        if self._is_claim and piece.is_number and not isinstance(term, ex.Literal):
            self._check_number(piece)
        return piece

    def _check_number(self, piece: Piece) -> None:
        try:
            value = self._numbers.number(piece.term)
        except Undefined as reason:
            raise self.source.fault(
                f"this is undefined: {reason}.", piece.start, piece.end
            ) from None
        except (Imprecise, OutOfReach):
            return
        most = _MOST_DECADES * 2.302586
        if (
            value.upper.is_infinite
            or log_size(value) > most
            or (compare(value, "!=", 0) and log_size(value) < -most)
        ):
            raise self._out_of_range(piece.start, piece.end, _MOST_DECADES)

    def _out_of_range(self, start: int, end: int, decades: int) -> Exception:
        return self.source.fault(
            f"this number is too large or too small to handle: the limit is 10^±{decades}. "
            "Compare logarithms instead.",
            start,
            end,
        )


def _literal(quantity: ex.Quantity, values: list[Any]) -> ex.Expression | None:
    """−2 and 1/3 are numbers, not operations."""
    if quantity is ex.NEGATE and values[0] is not None:
        return ex.expression(-values[0])
    whole = all(isinstance(value, Fraction) and value.denominator == 1 for value in values)
    if quantity is ex.DIVIDE and whole and values[1]:
        return ex.expression(values[0] / values[1])
    return None


def _tail(quantity: ex.Quantity, operands: list[ex.Expression]) -> ex.Expression | None:
    """1 − Φ(x) is Φ(−x), and 1 − erf(x) is erfc(x); far out, no precision survives the first."""
    if quantity is not ex.SUBTRACT or operands[0] is not ex.expression(1):
        return None
    function, arguments = getattr(operands[1], "quantity", None), operands[1].operands
    if function is terms.Phi:
        return terms.Phi(-arguments[0])
    return terms.erfc(arguments[0]) if function is terms.erf else None
