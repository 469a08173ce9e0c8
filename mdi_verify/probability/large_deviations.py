"""Cumulant generating functions, their domains, and rate functions."""

import contextlib
import math

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.roots import increasing_root
from mdi_verify.numbers.working import precision, working
from mdi_verify.probability.arguments import count, elementwise, number
from mdi_verify.probability.continuous.families import GammaPower, Student
from mdi_verify.probability.conversion import as_law
from mdi_verify.probability.derived.powers import AbsolutePower
from mdi_verify.probability.derived.sums import Sum
from mdi_verify.probability.derived.transformed import Affine
from mdi_verify.probability.discrete.counts import NegativeBinomial, Poisson
from mdi_verify.probability.law import Law
from mdi_verify.probability.numerics.convex_minimum import convex_infimum, short_rational

__all__ = ["cgf", "cgf_curvature", "cgf_domain", "log_tail_of_mean", "rate_function"]

# Enough for s·X between 1e-400 and 1e800.
_EXTRA_BITS = (0, 512, 2816)
_LARGEST_EXACT_SAMPLE = 1000


@elementwise("s")
def cgf(X: Law, s: Number) -> Enclosure:
    """The cumulant generating function K(s) = ln E exp(sX), which is +∞ outside its domain.

    It keeps its relative accuracy as s → 0.

    >>> from mdi_verify.probability import laplace
    >>> cgf(laplace(), "1e-100"), cgf(laplace(), 1)
    (≈ 1.0e-200, ∞)
    """
    X, s, bits = as_law(X, "X"), number(s, "s"), working.bits
    for extra in _EXTRA_BITS:
        with precision(bits + extra):
            mgf = X.mgf(s)
            value = fn.extended_log(fn.clamp(mgf, 0))
        lost_bits = -log_size(value) / math.log(2)
        cancelled = mgf.is_tight and not mgf.is_exact and lost_bits > extra + bits / 2
        overflowed = mgf.interior and not mgf.statistical
        if not (cancelled or overflowed):
            break
    return value


def cgf_domain(X: Law) -> tuple[Enclosure, Enclosure]:
    """The ends of the interval of s on which K(s) is finite; `cgf` tells if they belong to it.

    >>> from mdi_verify.probability import chi_square
    >>> cgf_domain(chi_square(3))
    (-∞, 1/2)
    """
    X = as_law(X, "X")
    return -_reach(X, -1), _reach(X, 1)


def _reach(X: Law, side: int) -> Enclosure:
    """The supremum of the s ≥ 0 at which K(side·s) is finite."""
    if X.support()[side > 0].is_finite:
        return INFINITY
    if isinstance(X, Affine):
        return _reach(X.inner, side if X.scale > 0 else -side) / abs(X.scale)
    if isinstance(X, Sum):
        return fn.minimum(INFINITY, *(_reach(law, side) for law, _ in X.terms))
    if isinstance(X, GammaPower):
        return enclose(1) / X.unit if X.power == 1 else INFINITY if X.power < 1 else enclose(0)
    if isinstance(X, Poisson):
        return INFINITY
    if isinstance(X, NegativeBinomial):
        return -fn.log1p(-X.chance)
    if isinstance(X, AbsolutePower) and compare(X.beta, "<=", 1):
        either = fn.minimum(_reach(X.inner, 1), _reach(X.inner, -1))
        if X.beta == 1:
            return either
        if compare(either, ">", 0):
            return INFINITY
    if isinstance(X, Student) or (X.support()[side < 0].is_finite and X.psi(1).is_infinite):
        return enclose(0)
    raise OutOfReach(f"no method gives the domain of the generating function of {X!r}")


@elementwise("s")
def cgf_curvature(X: Law, s: Number) -> Enclosure:
    """K''(s) for a bounded X, from values of K alone."""
    X = as_law(X, "X")
    low, high = X.support()
    s, width = number(s, "s"), (high - low).upper
    if width == 0:
        return width
    if not width.is_finite:
        raise OutOfReach(f"the curvature needs a bounded law, got {X!r}")
    # A second difference is an average of K'' within h of s. As |K'''| ≤ width·K'', that
    # average is within a factor exp(h·width) of K''(s).
    h = short_rational(1 / width) / 2 ** (working.bits // 3)
    with precision(3 * working.bits):
        centred = X - X.mean()
        average = (cgf(centred, s + h) - 2 * cgf(centred, s) + cgf(centred, s - h)) / h**2
        return fn.clamp(average * fn.exp(between(-h * width, h * width)), 0)


@elementwise("t")
def rate_function(X: Law, t: Number) -> Enclosure:
    """I(t) = sup over s of (st − K(s)), the Legendre–Fenchel transform of `cgf`.

    >>> from mdi_verify.probability import rademacher
    >>> [rate_function(rademacher(), t) for t in (0, "1/2", 1, 2)]
    [0, ≈ 0.130812035941, ≈ 0.69314718056, ∞]
    """
    X = as_law(X, "X")
    t, (low, high) = number(t, "t"), X.support()
    if t < low or t > high:
        return INFINITY
    if compare(t, "==", low) or compare(t, "==", high):
        # The supremum is approached as |s| → ∞, where only this one value of X counts.
        return -fn.extended_log(X.probability("==", t))
    reaches = _known_reach(X, -1), _known_reach(X, 1)
    if reaches == (0, 0) or compare(t, "==", mean := X.mean()):
        return enclose(0)
    centred, gap = X - mean, t - mean
    reach = reaches[gap > 0]
    if reach == 0:
        return reach
    # The best s for a Gaussian of this variance, unless the law's own scale is smaller.
    limit = 1 / (high - low) if (high - low).is_finite else reach / 2
    step = fn.minimum(abs(gap) / X.variance(), limit)
    return fn.clamp(-convex_infimum(lambda s: cgf(centred, s) - s * gap, step=step), 0)


def _known_reach(X: Law, side: int) -> Enclosure:
    try:
        return _reach(X, side)
    except OutOfReach:
        return INFINITY


@elementwise("t")
def log_tail_of_mean(X: Law, n: Number, t: Number) -> Enclosure:
    """ln P((X₁ + … + Xₙ)/n ≥ t) for independent copies of X.

    It is exact where the law of the sum is. Otherwise, for t above the mean, it lies between the
    two bounds of Cramér's theorem, which agree to a share of about 1/√(nI(t)).

    >>> from mdi_verify.probability import laplace
    >>> round(float(log_tail_of_mean(laplace(), 10**20, 1)) / 10**20, 6)
    -0.225987
    """
    X, copies, t = as_law(X, "X"), count(n, "n"), number(t, "t")
    if copies <= _LARGEST_EXACT_SAMPLE or not t > X.mean():
        with contextlib.suppress(OutOfReach):
            return fn.extended_log(X.sum_of(copies).probability(">=", copies * t))
    if not t > X.mean():
        raise OutOfReach(f"the tail of a mean of {copies} copies of {X!r} is not available at {t}")
    upper = -copies * rate_function(X, t)
    if compare(t, ">=", X.support()[1]):
        return upper  # every copy must take the largest value
    with precision(working.bits + copies.bit_length()):
        return between(_tilted_lower_bound(X - X.mean(), copies, t - X.mean()), upper)


def _tilted_lower_bound(X: Law, n: int, t: Enclosure) -> Enclosure:
    # Tilt by s. Chernoff's bound at s ∓ u shows that the tilted mean misses [t, top] on each
    # side with probability at most e⁻². Undoing the tilt costs at most exp(n(s·top − K(s))).
    variance = X.variance()
    if not variance.is_finite:
        return -INFINITY
    u = short_rational(2 / fn.sqrt(n * variance))
    margin = 2 / (n * u)

    def clearance(s: Enclosure) -> Enclosure:
        here = cgf(X, s)
        return here if here.is_infinite else (here - cgf(X, s - u)) / u - margin - t

    beyond = enclose(short_rational(fn.minimum(t / variance + u, _known_reach(X, 1))))
    for _ in range(64):
        if compare(clearance(beyond), ">=", 0):
            s = increasing_root(clearance, 0, beyond, bits=96).upper
            here, further = cgf(X, s), cgf(X, s + u)
            if further.is_finite:
                top = (further - here) / u + margin
                return fn.log(1 - 2 * fn.exp(-2)) - n * (s * top - here)
            break
        beyond *= 2
    return -INFINITY
