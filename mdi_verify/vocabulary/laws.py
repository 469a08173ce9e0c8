"""Terms about random variables: expectations, probabilities, norms, sums and named laws."""

import functools
from collections.abc import Callable
from typing import Any

from mdi_verify import probability
from mdi_verify.claims.expressions import Expression, Operand, Quantity
from mdi_verify.claims.homogeneity import homogeneous
from mdi_verify.claims.language.assumptions import named_law
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import RELATIONS, Comparison, Proposition, chain
from mdi_verify.claims.statement import Part
from mdi_verify.claims.terms import exp, quantity
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import Enclosure, compare, enclose
from mdi_verify.probability import FiniteLaw, Law, Simulated
from mdi_verify.probability.continuous.base import ContinuousLaw
from mdi_verify.probability.derived.powers import AbsolutePower
from mdi_verify.probability.derived.sums import Sum
from mdi_verify.probability.derived.transformed import Affine
from mdi_verify.probability.law import MIRRORED

_MOST_JUMPS = 5
_DEVIATIONS = (1, 4, 30)
_NUDGE = enclose("1e-20")


def as_law(value: Any) -> Law:
    """A number counts as a constant variable."""
    if isinstance(value, Enclosure):
        return FiniteLaw([value])
    return probability.as_law(value, "a random variable")


def _summary(
    notation: str, cost: float, general: Callable[..., Expression] | None = None
) -> Callable[[Callable[..., Any]], Quantity]:
    """A quantity of a law that also takes random variables, as the operator of its name."""

    def decorate(compute: Callable[..., Any]) -> Quantity:
        of_variables = general or functools.partial(apply, compute.__name__)
        return Quantity(compute.__name__, compute, notation, cost, general=of_variables)

    return decorate


@_summary("E[#1]", cost=0.1)
def E(X: Law) -> Enclosure:
    """The mean."""
    return as_law(X).mean()


@homogeneous
@_summary("Var(#1)", cost=0.1)
def Var(X: Law) -> Enclosure:
    return as_law(X).variance()


@_summary("‖#1‖_{ψ_{#2}}", cost=0.5)
def psi(law: Law, alpha: Enclosure) -> Enclosure:
    """The Orlicz norm inf{t > 0 : E exp(|X/t|^α) ≤ 2}."""
    return as_law(law).psi(alpha)


@_summary("‖#1‖_{L^{#2}}", cost=0.2)
def Lp(X: Law, p: Enclosure) -> Enclosure:
    """(E|X|^p)^(1/p)."""
    return as_law(X).lp_norm(p)


@_summary("E[exp(#(2)·#(1))]", cost=0.2, general=lambda X, s: apply("E", exp(s * X)))
def mgf(law: Law, s: Enclosure) -> Enclosure:
    return as_law(law).mgf(s)


@quantity("Σ_{i≤#2} #(1)_{i}", cost=1)
def sum_of(law: Law, n: Enclosure) -> Law:
    """The sum of n independent copies."""
    return as_law(law).sum_of(n)


@quantity("Σ_{i} #(1)_{i}", cost=1)
def independent_sum(laws: list[Law]) -> Law:
    """The sum of independent variables with the listed laws."""
    return probability.independent_sum(laws)


def _chance(relation: str) -> Quantity:
    def compute(left: Any, right: Any) -> Enclosure:
        if not isinstance(right, Law):
            return as_law(left).probability(relation, right)
        if isinstance(left, Law):
            return (left - right).probability(relation, 0)
        return right.probability(MIRRORED[relation], left)

    def jumps(left: Any) -> list[Enclosure]:
        if not isinstance(left, FiniteLaw):
            return _tail_levels(left, 1 if ">" in relation else -1)
        atoms = sorted({atom.estimate: atom for atom in left.values}.values(), key=_position)
        shares = range(_MOST_JUMPS)
        chosen = sorted({share * (len(atoms) - 1) // shares[-1] for share in shares})
        smallest = next((abs(a) for a in sorted(atoms, key=_size) if compare(a, "!=", 0)), _NUDGE)

        def just_inside(atom: Enclosure) -> Enclosure:
            if relation in ("==", "!=") or (atom.is_exact and "=" in relation):
                return atom
            step = _NUDGE * (abs(atom) if compare(atom, "!=", 0) else smallest)
            return atom - step if ">" in relation else atom + step

        return [just_inside(atoms[index]) for index in chosen]

    def general(left: Expression, right: Expression) -> Expression:
        return apply("P", chain(left, relation, right))

    notation = f"P(#1 {RELATIONS[relation]} #2)"
    return Quantity("P", compute, notation, cost=0.3, jumps=jumps, general=general)


def _tail_levels(law: Any, side: int) -> list[Enclosure]:
    """Levels at fixed numbers of standard deviations, which keep pace with a growing sum."""
    if isinstance(law, AbsolutePower):
        return [abs(level) ** law.beta for level in _tail_levels(law.inner, 1)]
    if isinstance(law, Affine):
        inner = _tail_levels(law.inner, side if law.scale > 0 else -side)
        return [law.scale * level + law.shift for level in inner]
    if not isinstance(law, Sum | ContinuousLaw) or law._is_sampled():
        return []
    mean, deviation = law.mean(), law.variance() ** "1/2"
    return [mean + side * z * deviation for z in _DEVIATIONS] if deviation.is_finite else []


def _position(atom: Enclosure) -> Any:
    return atom.estimate.as_ball()


def _size(atom: Enclosure) -> Any:
    return abs(_position(atom))


_CHANCES = {relation: _chance(relation) for relation in RELATIONS}


def P(event: Proposition) -> Expression:
    """The probability of an event, as in `P(abs(X) >= t)`."""
    if isinstance(event, Proposition) and event.is_random:
        return apply("P", event)
    if not isinstance(event, Comparison):
        raise InvalidInput(
            f"P takes one comparison of a law, such as abs(X - c) >= t, got `{event}`. For any "
            "event, declare the variables with mdi_verify.language.random_variable."
        )
    # The search looks for the threshold on the right.
    if Part(event.left).is_elementary and not Part(event.right).is_elementary:
        return _CHANCES[MIRRORED[event.relation]](event.right, event.left)
    return _CHANCES[event.relation](event.left, event.right)


def simulated(
    notation: str | None = None,
    *,
    low: Any = float("-inf"),
    high: Any = float("inf"),
    error: Any = 0,
    cost: float = 5,
) -> Callable[[Callable[..., Any]], Quantity]:
    """Make a sampler usable in claims, as a random variable.

    The function takes a NumPy generator, a number of trials and then the term's own arguments
    (integers as `int`, other numbers as `float`), and returns one value for each trial. `low`,
    `high` and `error` are those of `Simulated`; each may be a function of the term's arguments.
    `cost` is the milliseconds that 1,000 trials take.
    """
    if callable(notation):
        raise InvalidInput("write @simulated() or @simulated(notation), with the brackets")

    def decorate(draw: Callable[..., Any]) -> Quantity:
        def compute(*arguments: Any) -> Law:
            plain = [_plain(argument) for argument in arguments]
            least, most, radius = (b(*plain) if callable(b) else b for b in (low, high, error))
            return Simulated(
                lambda generator, trials: draw(generator, trials, *plain),
                low=least,
                high=most,
                error=radius,
            )

        return Quantity(draw.__name__, compute, notation, cost, is_law=True)

    return decorate


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if not isinstance(value, Enclosure):
        return value
    return int(value) if value.is_exact and value.as_fraction().denominator == 1 else float(value)


def equally_likely(*values: Operand) -> Expression:
    """The variable that takes these values on equally likely outcomes.

    Lists of one length share their outcomes, so such variables can be added and multiplied.
    """
    if not values:
        raise InvalidInput("equally_likely needs at least one value")
    return _on_outcomes(len(values))(*values)


@functools.cache
def _on_outcomes(count: int) -> Quantity:
    outcomes = FiniteLaw(range(count))
    listed = ", ".join(f"#{index + 1}" for index in range(count))
    notation = rf"({listed})\text{{ on {count} equally likely outcomes}}"
    return Quantity("equally_likely", lambda *values: outcomes.with_values(values), notation, 0.05)


def _named(make: Callable[..., Law], notation: str, name: str) -> Quantity:
    def general(*parameters: Expression) -> Expression:
        if name == "Normal":
            return named_law(name, parameters[0], parameters[1] ** 2)
        return named_law(name, *parameters)

    return Quantity(make.__name__, make, notation, cost=0.05, is_law=True, general=general)


def Gaussian(mean: Operand = 0, deviation: Operand = 1) -> Expression:
    return _GAUSSIAN(mean, deviation)


_GAUSSIAN = _named(probability.gaussian, "N(#1, #(2)^{2})", "Normal")
Rademacher = _named(probability.rademacher, "Rademacher", "Rademacher")
Bernoulli = _named(probability.bernoulli, "Bernoulli(#1)", "Bernoulli")
Uniform = _named(probability.uniform, "Uniform[#1, #2]", "Uniform")
Laplace = _named(probability.laplace, "Laplace(#1)", "Laplace")
Exponential = _named(probability.exponential, "Exp(#1)", "Exponential")
ChiSquare = _named(probability.chi_square, "χ_{#1}^{2}", "ChiSquare")
