"""A number given as the root of an equation, for a witness that has no closed form."""

import functools
import re
from collections.abc import Callable
from fractions import Fraction

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.errors import Imprecise, InvalidInput, NoValue
from mdi_verify.numbers import Enclosure, between, compare, enclose
from mdi_verify.numbers.rationals import rational, write_rational
from mdi_verify.numbers.roots import increasing_root
from mdi_verify.numbers.working import cached, precision

UNKNOWN = ex.Dummy("t")
_OPENING = "root_of("
_JUMPING = ("floor", "ceiling", "ceil", "sign")


class Root(ex.Call):
    """A zero of `function`, a term in `UNKNOWN`. It has no operands, like π."""

    def __init__(self, function: ex.Expression, quantity: ex.Quantity) -> None:
        super().__init__(quantity, ())
        self.function = function


@functools.lru_cache(maxsize=256)
def root(function: ex.Expression, low: Fraction, high: Fraction, written: str) -> Root:
    """The zero in [low, high] at which bisection arrives; `written` is the function as text.

    There is one because the function is continuous there and changes sign. If that cannot be
    shown, this raises `InvalidInput`.
    """

    def at(value: Enclosure) -> Enclosure:
        return Evaluation({UNKNOWN: value}).number(function)

    try:
        with precision(1024, "arb"):
            sign = 1 if at(enclose(high)) > 0 else -1
            crosses = low < high and sign * at(enclose(low)) < 0 < sign * at(enclose(high))
            if not (crosses and _is_continuous(function, between(low, high))):
                raise Imprecise
    except NoValue:
        raise InvalidInput(f"{written} has no certain root between {low} and {high}") from None
    value = cached(lambda: increasing_root(lambda t: sign * at(t), low, high))
    name = f"{_OPENING}{written}, {write_rational(low)}, {write_rational(high)})"
    return Root(function, ex.Quantity(name, value, elementary=True))


def _is_continuous(function: ex.Expression, stretch: Enclosure) -> bool:
    """An elementary function is, where each of its terms is bounded; but 0^t jumps."""
    values = Evaluation({UNKNOWN: stretch})
    for node in ex.walk(function):
        if not isinstance(node, ex.Call):
            if node is UNKNOWN or isinstance(node, ex.Literal):
                continue
            return False
        if not node.quantity.elementary or node.quantity.name in _JUMPING:
            return False
        if not values.number(node).is_finite:
            return False
        if node.quantity is ex.POWER:
            base, exponent = map(values.number, node.operands)
            if not (exponent.is_tight or compare(base, ">", 0)):
                return False
    return True


def read_with_roots(
    text: str, parse: Callable[[str, dict[str, ex.Expression]], ex.Expression]
) -> ex.Expression:
    """The closed form `text`, in which "root_of(f(t), low, high)" may stand for a number."""
    roots: dict[str, ex.Expression] = {}
    while (start := text.find(_OPENING)) >= 0:
        end = _closing(text, start + len(_OPENING))
        function, *ends = text[start + len(_OPENING) : end].rsplit(",", 2)
        if len(ends) != 2 or _OPENING in function:
            raise InvalidInput("root_of takes a function of t and two rational ends")
        low, high = (rational(end.strip(), "an end of root_of") for end in ends)
        name = f"r{len(roots)}"
        roots[name] = root(parse(function, {"t": UNKNOWN}), low, high, function)
        text = text.replace(text[start : end + 1], f"({name})")
    return parse(text, roots)


def _closing(text: str, start: int) -> int:
    depth = 1
    for bracket in re.compile(r"[()]").finditer(text, start):
        depth += 1 if bracket[0] == "(" else -1
        if not depth:
            return bracket.start()
    raise InvalidInput("root_of lacks its closing bracket")
