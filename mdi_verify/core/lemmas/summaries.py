"""The library's nouns that are defined as the least constant with a property."""

import dataclasses
import functools
import inspect
from collections.abc import Callable, Sequence

from mdi_verify.claims.expressions import Expression, Quantity, expression
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import exp, log, oo
from mdi_verify.core.lemmas.terms import ZERO, Summary, mean, require
from mdi_verify.vocabulary import large_deviations, orlicz

_BELOW_ALL = expression(-float("inf"))


@dataclasses.dataclass(frozen=True)
class Property:
    """`holds(K, s)` for every real s above `low` that meets `where(s)`.

    The noun is the least K ≥ 0 with it, or +∞ if there is none. Every larger K has it too.
    The noun has a value only if `proper` holds.
    """

    holds: Callable[[Expression, Expression], Comparison]
    where: Callable[[Expression], Sequence[Comparison]] = lambda _: ()
    proper: Sequence[Comparison] = ()
    low: Expression = _BELOW_ALL


def _sigma(x: Expression) -> Property:
    return Property(lambda K, s: mean(exp(s * (x - mean(x)))) <= exp(s**2 * K**2 / 2))


def _nu(x: Expression, alpha: Expression) -> Property:
    # By Fatou's lemma the bound for |s| < 1/α holds at the two ends too.
    return Property(_sigma(x).holds, lambda s: [abs(s) * alpha <= 1], [alpha > 0])


def _rate(x: Expression, t: Expression) -> Property:
    # Where the generating function is infinite, st − K(s) is −∞. At s = 0 it is 0.
    return Property(
        lambda K, s: s * t - log(mean(exp(s * x))) <= K, lambda s: [mean(exp(s * x)) < oo]
    )


def _tail(x: Expression, alpha: Expression) -> Property:
    # The bound is continuous, so it holds with > if and only if it holds with ≥.
    return Property(
        lambda K, s: apply("P", abs(x) > K * s) <= 2 * exp(-(s**alpha)),
        proper=[alpha > 0],
        low=ZERO,
    )


def _moments(x: Expression, alpha: Expression) -> Property:
    return Property(
        lambda K, q: mean(abs(x) ** q) <= K**q * q ** (q / alpha),
        lambda q: [q >= alpha],
        [alpha > 0],
    )


_DEFINITIONS: dict[Quantity, Callable[..., Property]] = {
    large_deviations.sigma_opt: _sigma,
    large_deviations.nu_opt: _nu,
    large_deviations.rate: _rate,
    orlicz.tail_constant: _tail,
    orlicz.moment_constant: _moments,
}
LEAST = {noun.name: definition for noun, definition in _DEFINITIONS.items()}


def summary(name: str, *operands: Expression) -> Expression:
    """One of `NOUNS`, of a random variable in place of a law."""
    twins = [twin for twin in NOUNS.values() if twin.name == name]
    require(twins, "the noun has no definition")
    count = len(inspect.signature(LEAST[name]).parameters) if name in LEAST else 1
    require(len(operands) == count and not any(o.shape for o in operands), "it takes other terms")
    require(not any(o.is_random for o in operands[name in LEAST :]), "a parameter is random")
    return Summary(twins[0], operands).interned()


NOUNS = {
    noun: dataclasses.replace(noun, general=functools.partial(summary, noun.name))
    for noun in (*_DEFINITIONS, large_deviations.log_chance)
}
"""Each noun, and its twin that takes random variables too."""
