"""Named laws, and formulas that have them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from mdi_verify import probability as pb
from mdi_verify.claims.language.assumptions import LAWS
from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.formulas import Counts, Drawn, Finite, Table, Value
from mdi_verify.errors import InvalidInput, OutOfReach, Undefined
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.arguments import positive
from mdi_verify.probability.derived.powers import Exponentiated
from mdi_verify.probability.derived.transformed import Affine
from mdi_verify.probability.discrete.binomial import Binomial

Families = tuple[object, ...]
_MOST_TABULATED = 16


class Successes(Binomial):
    """A binomial count, with the moments of the sum that it is."""

    def _as_sum(self) -> pb.Law:
        return pb.FiniteLaw([0, 1], [self.failure, self.success]).sum_of(self.largest)

    def mean(self) -> Enclosure:
        return self.largest * self.success

    def variance(self) -> Enclosure:
        return self.largest * self.success * self.failure

    def _raw_moment(self, k: int) -> Enclosure:
        return self._as_sum().raw_moment(k)

    def _mgf(self, s: Enclosure) -> Enclosure:
        return self._as_sum().mgf(s)


def _binomial(trials: Enclosure, chance: Enclosure) -> pb.Law:
    checked = pb.binomial_law(trials, chance)
    return (
        Successes(int(trials), chance, 1 - chance)
        if 0 < chance < 1
        else pb.FiniteLaw([checked.mean()])
    )


# A normal, uniform or Poisson law that has collapsed to a point is not what a statement means.
_LAWS: dict[str, Callable[..., pb.Law]] = {
    "Normal": lambda mean, variance: pb.gaussian(mean, fn.sqrt(positive(variance, "a variance"))),
    "Bernoulli": pb.bernoulli,
    "Rademacher": pb.rademacher,
    "Uniform": lambda low, high: pb.uniform(0, positive(high - low, "a width")) + low,
    "Binomial": _binomial,
    "Poisson": lambda mean: pb.poisson(positive(mean, "a mean")),
    "Geometric": pb.geometric,
    "Hypergeometric": pb.hypergeometric,
    "Exponential": pb.exponential,
    "Laplace": pb.laplace,
    "ChiSquare": pb.chi_square,
    "Gamma": pb.gamma_law,
    "Beta": pb.beta_law,
    "Student": pb.student_t,
    "Weibull": pb.weibull,
    "Pareto": lambda index: pb.exponential(index).exp(),  # P(X > t) = t^−index for t ≥ 1
}
PARAMETERS = {name: len(LAWS[name]) if name in LAWS else 1 for name in _LAWS}
"""How many each law of one variable takes."""


def law_named(name: str, parameters: Sequence[Value]) -> pb.Law:
    if name not in _LAWS or not all(isinstance(value, Enclosure) for value in parameters):
        raise OutOfReach(f"no method gives this {name} law")
    try:
        return _LAWS[name](*parameters)
    except InvalidInput as error:
        raise Undefined(f"these parameters give no {name} law: {error}") from None


def realised(law: pb.Law, families: Families, place: Any) -> Value:
    """A new variable with this law: a function of one source whose law is standard."""
    if isinstance(law, Affine):
        return realised(law.inner, families, place) * law.scale + law.shift
    if isinstance(law, Exponentiated):
        return fm.call("exp", realised(law.inner, families, place))
    if (getattr(law, "largest", None) or _MOST_TABULATED) < _MOST_TABULATED:
        law = law.as_finite()
    if not isinstance(law, pb.FiniteLaw):
        return Drawn(families, place, law=law).atom
    return column(Finite(families, place, weights=law.weights), law.values)


def column(source: Finite, values: Sequence[Enclosure]) -> Value:
    is_fixed = all(v is values[0] or (v.is_exact and v == values[0]) for v in values)
    return values[0] if is_fixed else Table(source, values)


def counts(
    weights: Sequence[Enclosure], trials: int, families: Families, place: Any
) -> list[Value]:
    """How often each outcome occurs in independent trials. No weight is 0."""
    if len(weights) == 1:
        return [enclose(trials)]
    if len(weights) == 2:
        second = Drawn(families, place, law=Successes(trials, weights[1], weights[0])).atom
        return [trials - second, second]
    return list(Counts(families, place, weights=tuple(weights), trials=trials).counts)


def multinomial(
    trials: Value, chances: Sequence[Value], families: Families, place: Any
) -> list[Value]:
    if not all(isinstance(value, Enclosure) for value in (trials, *chances)):
        raise OutOfReach("no method gives this multinomial law")
    mass, size = fm.total(chances), fm.whole(trials)
    if size is None or size < 1 or any(p < 0 for p in chances) or mass < 1 or mass > 1:
        raise Undefined("these parameters give no multinomial law")
    drawn = iter(counts([p for p in chances if p > 0], size, families, place))
    return [next(drawn) if p > 0 else fm.ZERO for p in chances]


def gaussian_vector(
    means: Sequence[Value], covariance: Any, families: Families, place: Any
) -> list[Value]:
    """By elimination, which also shows that the covariance is positive semidefinite."""
    size, rest, entries = len(means), covariance.copy(), list(means)
    if rest.shape != (size, size) or not all(
        isinstance(x, Enclosure) for x in (*rest.flat, *means)
    ):
        raise OutOfReach("no method gives this normal law")
    for j in range(size):
        pivot, later = rest[j, j], range(j + 1, size)
        pairs = [(covariance[i, j], covariance[j, i]) for i in later]
        if (
            pivot < 0
            or any(a is not b and abs(a - b) > 0 for a, b in pairs)
            or (pivot == 0 and any(abs(rest[i, j]) > 0 for i in later))
        ):
            raise Undefined("a covariance matrix must be positive semidefinite")
        if pivot > 0:
            normal = realised(pb.gaussian(), families, (*place, j)) * fn.sqrt(pivot)
            for i in range(j, size):
                entries[i] = entries[i] + rest[i, j] / pivot * normal
            for i in later:
                for k in later:
                    rest[i, k] = rest[i, k] - rest[i, j] * rest[j, k] / pivot
    return entries


def coupled(laws: Sequence[pb.Law], opposite: bool, families: Families) -> list[Value]:
    """The quantiles of one uniform U. With `opposite`, every second one is that of 1 − U."""
    flipped = [opposite and position % 2 == 1 for position in range(len(laws))]
    forms = [(x.inner, x.scale, x.shift) if isinstance(x, Affine) else (x, 1, 0) for x in laws]
    standard = forms[0][0]
    if all(inner == standard and scale > 0 for inner, scale, _ in forms) and (
        not any(flipped) or getattr(standard, "symmetric", False)
    ):
        shared = realised(standard, families, ())
        signs = (-1 if flip else 1 for flip in flipped)
        return [shared * (sign * a) + b for (_, a, b), sign in zip(forms, signs, strict=True)]
    remaining = [
        sorted(zip(law.values, law.weights, strict=True), key=lambda atom: atom[0], reverse=flip)
        for law, flip in zip((law.as_finite() for law in laws), flipped, strict=True)
    ]
    if not all(weight.is_exact for atoms in remaining for _, weight in atoms):
        raise OutOfReach("laws are coupled only if their probabilities are rational")
    rows, weights = [], []
    while remaining[0]:
        weights.append(step := min(atoms[0][1] for atoms in remaining))
        rows.append([atoms[0][0] for atoms in remaining])
        for atoms in remaining:
            value, weight = atoms[0]
            atoms[:1] = [(value, weight - step)] if weight > step else []
    source = Finite(families, (), weights=tuple(weights))
    return [column(source, values) for values in zip(*rows, strict=True)]
