"""The classical tail bounds, each beside the exact tail where that can be computed."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from mdi_verify.errors import Imprecise, InvalidInput, OutOfReach
from mdi_verify.numbers import Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.ufuncs import Enclosures
from mdi_verify.probability.arguments import count, elementwise, number, positive, table
from mdi_verify.probability.conversion import as_law, as_laws
from mdi_verify.probability.derived.sums import independent_sum
from mdi_verify.probability.discrete.finite import FiniteLaw, total
from mdi_verify.probability.exact_matrix import LARGEST_SPECTRUM, ExactMatrix
from mdi_verify.probability.large_deviations import rate_function
from mdi_verify.probability.law import Law
from mdi_verify.probability.named import chi_square
from mdi_verify.probability.numerics.operators import entries_of, matrix_norms
from mdi_verify.probability.progress import tracked, with_progress
from mdi_verify.probability.quadratic_forms import quadratic_form
from mdi_verify.probability.variance_proxies import variance_proxy

__all__ = [
    "TailBound",
    "bernstein_bound",
    "chebyshev_bound",
    "chernoff_bound",
    "chi_square_bound",
    "hanson_wright_bound",
    "hoeffding_bound",
    "subexponential_bernstein_bound",
]


@dataclass(frozen=True)
class TailBound:
    """A bound on a probability, which may exceed 1, and the probability or None if unknown."""

    bound: Enclosure
    exact: Enclosure | None


def _gathered(results: Any) -> TailBound:
    bound, exact = (np.frompyfunc(attrgetter(name), 1, 1)(results) for name in ("bound", "exact"))
    return TailBound(bound.view(Enclosures), exact.view(Enclosures))


# An array of thresholds gives one `TailBound` of two arrays.
_at_each_threshold = elementwise("t", _gathered)


@with_progress
@_at_each_threshold
def chebyshev_bound(X: Law, t: Number) -> TailBound:
    """P(|X − EX| ≥ t) ≤ Var X/t².

    >>> from mdi_verify.probability import gaussian
    >>> chebyshev_bound(gaussian(), 2)
    TailBound(bound=1/4, exact=≈ 0.0455002638964)
    """
    X, gap = as_law(X, "X"), positive(t, "t")
    return _beside(X.variance() / gap**2, lambda: _two_sided(X, gap))


@with_progress
@_at_each_threshold
def chernoff_bound(X: Law, t: Number, n: Number = 1) -> TailBound:
    """P(mean of n independent copies ≥ t) ≤ exp(−n·I(t)) for t above EX, and 1 otherwise."""
    X, level, copies = as_law(X, "X"), number(t, "t"), count(n, "n")
    if is_above := compare(level, ">", mean := X.mean()):
        bound = fn.exp(-copies * rate_function(X, level))
    elif is_above is None:
        bound = between(0, 1, estimate=1, statistical=mean.statistical)
    else:
        bound = enclose(1)
    return _beside(bound, lambda: X.sum_of(copies).probability(">=", copies * level))


@with_progress
@_at_each_threshold
def hoeffding_bound(laws: Law | Iterable[Law], t: Number, copies: Number = 1) -> TailBound:
    """P(S − ES ≥ t) ≤ exp(−t²/(2Σσᵢ²)), where σᵢ² are the optimal variance proxies.

    S is the sum of independent variables: `copies` of each of `laws`.
    """
    terms, gap, n = _listed(laws), positive(t, "t"), count(copies, "copies")
    proxy = n * total(k * variance_proxy(law) for law, k in tracked(Counter(terms).items()))
    if not proxy.is_tight:  # so that the float of the bound is itself a bound
        proxy = between(proxy, proxy, estimate=proxy.upper)
    return _beside(_decay(gap**2, 2 * proxy), lambda: _centred_sum(terms, n).probability(">=", gap))


@with_progress
@_at_each_threshold
def bernstein_bound(laws: Law | Iterable[Law], t: Number, copies: Number = 1) -> TailBound:
    """P(|S − ES| ≥ t) ≤ 2exp(−(t²/2)/(Var S + Kt/3)), where each |Xᵢ − EXᵢ| ≤ K.

    S is as in `hoeffding_bound`.
    """
    terms, gap, n = _listed(laws), positive(t, "t"), count(copies, "copies")
    if unbounded := [law for law in terms if not between(*law.support()).is_finite]:
        raise InvalidInput(
            f"laws must be bounded, got {unbounded[0]!r}; see subexponential_bernstein_bound"
        )
    K = fn.maximum(*(abs(end - law.mean()) for law in terms for end in law.support()))
    variance = n * total(law.variance() for law in terms)
    bound = 2 * _decay(gap**2 / 2, variance + K * gap / 3)
    return _beside(bound, lambda: _two_sided(_centred_sum(terms, n), gap))


@with_progress
@_at_each_threshold
def subexponential_bernstein_bound(
    laws: Law | Iterable[Law], t: Number, copies: Number = 1
) -> TailBound:
    """P(|S − ES| ≥ t) ≤ 2exp(−min(t²/(4ΣKᵢ²), t/(2 max Kᵢ))), where Kᵢ = ‖Xᵢ − EXᵢ‖ψ1.

    S is as in `hoeffding_bound`.
    """
    terms, gap, n = _listed(laws), positive(t, "t"), count(copies, "copies")
    # The terms E|Y/K|^k/k! with k ≥ 1 sum to at most 1, so E exp(λY) ≤ 1 + λ²K² for |λ| ≤ 1/K.
    norms = [(law - law.mean()).psi(1) for law in tracked(terms)]
    near = _decay(gap**2, 4 * n * total(norm**2 for norm in norms))
    bound = 2 * fn.maximum(near, _decay(gap, 2 * fn.maximum(*norms)))
    return _beside(bound, lambda: _two_sided(_centred_sum(terms, n), gap))


@with_progress
@_at_each_threshold
def chi_square_bound(n: Number, t: Number) -> TailBound:
    """P(|χ²ₙ/n − 1| ≥ t) ≤ 2exp(−n·min(t², t)/8).

    >>> chi_square_bound(1000, 1)
    TailBound(bound=≈ 1.03328412657e-54, exact=≈ 4.14367859145e-69)
    """
    degrees, gap = count(n, "n"), positive(t, "t")
    bound = 2 * fn.exp(-degrees * fn.minimum(gap**2, gap) / 8)
    return _beside(bound, lambda: _two_sided(chi_square(degrees), degrees * gap))


@with_progress
@_at_each_threshold
def hanson_wright_bound(
    A: ExactMatrix | Iterable[Iterable[Number]], X: Law, t: Number, *, c: Number
) -> TailBound:
    """P(|Z − EZ| ≥ t) ≤ 2exp(−c·min(t²/(K⁴‖A‖_F²), t/(K²‖A‖₂))), where K = ‖X‖ψ2.

    Z = xᵀAx for a vector x of independent copies of the centred X. The theorem says only that
    some absolute c serves, so the caller names one, and `bound` is a true bound only if it does.
    """
    X, gap, rate = as_law(X, "X"), positive(t, "t"), positive(c, "c")
    # Rounding may have moved the mean of a law that was centred in floats.
    if compare((mean := X.mean()) ** 2, ">", X.moment(2).lower / 10**24):
        raise InvalidInput(f"X must have mean 0, got {X!r}; pass X - X.mean()")
    X = X - mean if mean.is_tight and compare(mean, "!=", 0) else X
    rows: Any = A if hasattr(A, "shape") else table(A, "A")
    if max(getattr(rows, "shape", None) or [len(table(rows, "A"))]) > LARGEST_SPECTRUM:
        matrix, (frobenius, norm) = None, matrix_norms(entries_of(rows))
    else:
        matrix = ExactMatrix(entries_of(rows) if hasattr(rows, "matvec") else rows, "A")
        trace, frobenius = matrix.trace(), matrix.frobenius_norm_squared()
        norm = matrix.operator_norm()
    square = X.psi(2) ** 2
    near = _decay(rate * gap**2, square**2 * frobenius)
    bound = 2 * fn.maximum(near, _decay(rate * gap, square * norm))
    if matrix is None or (not isinstance(X, FiniteLaw) and _is_indefinite(matrix)):
        return TailBound(bound, None)
    centre = trace * X.variance()
    return _beside(bound, lambda: abs(quadratic_form(matrix, X) - centre).probability(">=", gap))


def _is_indefinite(matrix: ExactMatrix) -> bool:
    """Plainly so, in floats. No series then gives the tails, so the spectrum is not needed."""
    spectrum = np.linalg.eigvalsh(matrix.symmetric_part().in_floats()[0])
    return bool(spectrum[0] < -1e-9 and spectrum[-1] > 1e-9)


def _decay(top: Enclosure, bottom: Enclosure) -> Enclosure:
    """exp(−top/bottom), which is 0 for a sum that does not vary."""
    if bottom != 0 and not compare(bottom, ">", 0):
        most = _decay(top, bottom.upper)
        return between(0, most, estimate=most, statistical=bottom.statistical)
    return bottom if bottom == 0 else fn.exp(-top / bottom)


def _two_sided(X: Law, gap: Enclosure) -> Enclosure:
    mean = X.mean()
    return fn.clamp(X.probability(">=", mean + gap) + X.probability("<=", mean - gap), 0, 1)


def _centred_sum(laws: list[Law], copies: int) -> Law:
    summed = independent_sum([law.sum_of(copies) for law in laws])
    return summed - summed.mean()


def _beside(bound: Enclosure, tail: Callable[[], Enclosure]) -> TailBound:
    try:
        return TailBound(bound, tail())
    except (OutOfReach, Imprecise):
        return TailBound(bound, None)


def _listed(laws: Law | Iterable[Law]) -> list[Law]:
    if not (terms := as_laws(laws, "laws")):
        raise InvalidInput("laws must not be empty")
    return terms
