"""Terms about generating functions: transforms, rates, and the parameters that bound them."""

from collections.abc import Callable, Sequence
from typing import Any

from mdi_verify.claims.domains import Built, Lists, OneOf, Reals
from mdi_verify.claims.terms import quantity
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import Law, large_deviations, variance_proxies
from mdi_verify.probability.continuous.base import ContinuousLaw
from mdi_verify.probability.continuous.integration import Image
from mdi_verify.probability.derived.transformed import Transformed
from mdi_verify.probability.legendre import PiecewiseLinear, legendre_transform
from mdi_verify.probability.numerics.convex_minimum import convex_infimum

__all__ = [
    "at",
    "bernstein_parameter",
    "cgf",
    "cgf_curvature",
    "conjugate",
    "convex_functions",
    "infimum",
    "integrated_mgf",
    "log_chance",
    "log_tail_of_mean",
    "nu_opt",
    "rate",
    "sigma_opt",
    "tail_integral",
]

RealFunction = Callable[[Enclosure], Enclosure]

SEARCH_ACCURACY = enclose("1/200")
"""The relative width that a search asks of an optimal parameter."""


@quantity("K_{#1}(#2)", cost=0.2)
def cgf(X: Law, s: Enclosure) -> Enclosure:
    return large_deviations.cgf(X, s)


@quantity("K″_{#1}(#2)", cost=1)
def cgf_curvature(X: Law, s: Enclosure) -> Enclosure:
    return large_deviations.cgf_curvature(X, s)


@quantity("K_{#1}^{*}(#2)", cost=10)
def rate(X: Law, t: Enclosure) -> Enclosure:
    """The rate function I(t), the conjugate of the cumulant generating function."""
    return large_deviations.rate_function(X, t)


@quantity("ln P(Σ_{i≤#2} #(1)_{i}/#(2) ≥ #3)", cost=30)
def log_tail_of_mean(X: Law, n: Enclosure, t: Enclosure) -> Enclosure:
    """For limits. At large n it rests on Chernoff's bound, so it cannot test that bound."""
    return large_deviations.log_tail_of_mean(X, n, t)


@quantity("ln #1", cost=0.01)
def log_chance(probability: Enclosure) -> Enclosure:
    """The logarithm of a probability, with ln 0 = −∞."""
    return fn.extended_log(probability)


@quantity("∫ exp(#(2)·x) dP(#1 ≤ x)", cost=10)
def integrated_mgf(X: Law, s: Enclosure) -> Enclosure:
    """E exp(sX) by certified quadrature of the density, for testing a closed form."""
    if isinstance(X, ContinuousLaw):
        return Image(X, ()).mgf(s)
    return (X._explicit() if isinstance(X, Transformed) else X).mgf(s)


@quantity("∫_{#2}^{∞} P(#1 > t) dt", cost=0.3)
def tail_integral(X: Law, start: Enclosure) -> Enclosure:
    """The area under the staircase of a finite law's tail."""
    finite = X.as_finite()
    area, edge, height = enclose(0), start, enclose(1)
    # Two atoms that are too close to order give the same area either way round.
    for value, weight in sorted(zip(finite.values, finite.weights, strict=True), key=_position):
        step = fn.maximum(value, start)
        area, edge, height = area + (step - edge) * height, step, height - weight
    return area


def _position(atom: tuple[Enclosure, Enclosure]) -> float:
    return float(atom[0])


def bounded(parameter: Enclosure) -> Enclosure:
    """A law without a finite parameter meets no hypothesis about it, so a search skips it."""
    if not parameter.is_finite:
        raise OutOfReach("the law has no finite parameter that is known")
    return parameter


@quantity(r"σ_{\text{opt}}(#1)", cost=8)
def sigma_opt(X: Law) -> Enclosure:
    """The square root of the optimal variance proxy."""
    return fn.sqrt(bounded(variance_proxies.variance_proxy(X, SEARCH_ACCURACY)))


@quantity(r"ν_{\text{opt}}(#1, #2)", cost=8)
def nu_opt(X: Law, alpha: Enclosure) -> Enclosure:
    """The least ν for which X is sub-exponential with the parameters (ν, α)."""
    return bounded(variance_proxies.subexponential_parameter(X, alpha, SEARCH_ACCURACY))


@quantity(r"b_{\text{opt}}(#1)", cost=3)
def bernstein_parameter(X: Law) -> Enclosure:
    """The least b in Bernstein's condition on the central moments."""
    return bounded(variance_proxies.bernstein_parameter(X))


@quantity("inf(#1)", cost=15)
def infimum(f: RealFunction) -> Enclosure:
    """Over all reals, of a function that must be convex and finite at 0."""
    return convex_infimum(f)


@quantity("#(1)^{*}", cost=4)
def conjugate(f: RealFunction) -> Any:
    """The Legendre–Fenchel transform of a convex or a piecewise linear function."""
    return legendre_transform(f)


@quantity("#1(#2)", cost=0.05)
def at(f: RealFunction, x: Enclosure) -> Enclosure:
    return f(x)


def _broken_line(height: Enclosure, slope: Enclosure, bends: Sequence[Any]) -> PiecewiseLinear:
    """height + slope·x + Σ turn·max(x − place, 0)."""

    def value(x: Enclosure) -> Enclosure:
        return sum((b["turn"] * fn.maximum(x - b["place"], 0) for b in bends), height + slope * x)

    knots = [(x, value(x)) for x in (enclose(0), *(bend["place"] for bend in bends))]
    if not all(y.is_exact for _, y in knots):
        raise OutOfReach("a broken line has too many digits")
    return PiecewiseLinear(knots, slope, sum((bend["turn"] for bend in bends), slope))


def _parabola(a: Enclosure, b: Enclosure, c: Enclosure) -> RealFunction:
    return lambda x: a * x**2 + b * x + c


def convex_functions(least_turn: Any = 0) -> OneOf:
    """Convex functions on the line. A negative `least_turn` lets in some that are not convex."""
    bend = Built("bend", dict, place=Reals(), turn=Reals(at_least=least_turn))
    zigzag = [{"place": 2, "turn": least_turn}, {"place": 3, "turn": 2}]
    bends = Lists(bend, 0, 4, landmarks=[zigzag, []])
    return OneOf(
        Built("broken line", _broken_line, height=Reals(), slope=Reals(), bends=bends),
        Built("parabola", _parabola, a=Reals(above=0), b=Reals(), c=Reals()),
    )
