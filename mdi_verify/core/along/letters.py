"""The law of a single random variable of the general language, along a family.

Only its own law is read. No rule combines two random terms, so how they depend cannot matter.
"""

from collections.abc import Callable, Sequence
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.language.assumptions import Assumption
from mdi_verify.claims.semantics.chance.named import law_named
from mdi_verify.core.along.bounds import Bounds, total
from mdi_verify.core.along.laws import affine
from mdi_verify.core.along.named import Atoms
from mdi_verify.core.along.rules import QUANTITIES, as_law, gaussian
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import enclose
from mdi_verify.vocabulary import laws

_MOVING_LAWS: dict[str, Callable[..., Any]] = {
    "Normal": lambda mean, variance: gaussian(mean, variance.sqrt()),
    "Uniform": QUANTITIES[laws.Uniform],
    "Laplace": QUANTITIES[laws.Laplace],
    "Exponential": QUANTITIES[laws.Exponential],
    "Bernoulli": QUANTITIES[laws.Bernoulli],
    "ChiSquare": QUANTITIES[laws.ChiSquare],
}


def block_of(letter: ex.Expression, blocks: Sequence[dict[str, Any]]) -> dict[str, Any]:
    if isinstance(letter, RandomVariable) and not letter.operands:
        for block in blocks:
            if letter.name in block["of"] and "coupling" not in block:
                return block
    raise OutOfReach("only a single random variable is followed along a family")


def stated_law(letter: ex.Expression, given: Sequence[ex.Node]) -> Assumption:
    """The one hypothesis that names the law of `letter`."""
    named = [a for a in ex.find(Assumption, *given) if a.name == "distributed"]
    match [a for a in named if letter in set(ex.walk(a.operands[0]))]:
        case [only] if only.operands[0] is letter:
            return only
    raise OutOfReach("the claim does not name one law for the variable")


def law_of(
    letter: ex.Expression,
    blocks: Sequence[dict[str, Any]],
    given: Sequence[ex.Node],
    number: Callable[[ex.Expression], Bounds],
) -> Any:
    block = block_of(letter, blocks)
    if block["kind"] == "table":
        assert isinstance(letter, RandomVariable)
        column, weights = block["of"].index(letter.name), list(map(Bounds.of, block["weights"]))
        rows = zip(block["values"], weights, strict=True)
        return Atoms([(Bounds.of(row[column]), weight / total(weights)) for row, weight in rows])
    if block["kind"] == "stated":
        law = stated_law(letter, given).operands[1]
        return _named(law.name, list(map(number, law.operands)))
    if block["kind"] == "named":
        law = _named(block["law"], list(map(Bounds.of, block["parameters"])))
        scale, shift = block.get("scale", 1), block.get("shift", 0)
        return affine(as_law(law), Bounds.of(scale), Bounds.of(shift))
    raise OutOfReach("no rule follows this kind of law along a family")


def _named(name: str, parameters: Sequence[Bounds]) -> Any:
    values = [enclose(number.fixed) for number in parameters if number.fixed is not None]
    if len(values) == len(parameters):
        return law_named(name, values)
    if name not in _MOVING_LAWS:
        raise OutOfReach(f"no rule follows a {name} law along a family")
    return _MOVING_LAWS[name](*parameters)
