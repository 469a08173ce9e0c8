"""The least constants in the three other descriptions of a finite ψα norm.

Each is a supremum over a continuum, and each is that of Z = |X|^α at α = 1, to the power 1/α.
"""

import heapq
import itertools
from collections.abc import Callable

from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.roots import increasing_root
from mdi_verify.numbers.working import cached
from mdi_verify.probability.arguments import positive
from mdi_verify.probability.conversion import as_law
from mdi_verify.probability.derived.transformed import Affine
from mdi_verify.probability.discrete.finite import FiniteLaw
from mdi_verify.probability.law import Law
from mdi_verify.probability.numerics import orlicz
from mdi_verify.probability.numerics.balls import from_float

# Relative widths aimed at, before the power 1/α.
_TAIL_WIDTH = enclose("1/128")
_MOMENT_WIDTH = 1e-5
_MOST_STEPS = 3000


def tail_constant(law: Law, alpha: Number) -> Enclosure:
    """The least K with P(|X| ≥ t) ≤ 2·exp(−(t/K)^α) for all t ≥ 0."""
    return _through_power(_tail_constant, as_law(law, "law"), positive(alpha, "alpha"))


def moment_constant(law: Law, alpha: Number) -> Enclosure:
    """The least K with ‖X‖_Lp ≤ K·p^(1/α) for all p ≥ α."""
    alpha = positive(alpha, "alpha")
    return _through_power(_moment_constant, as_law(law, "law"), alpha) / alpha ** (1 / alpha)


def mgf_constant(law: Law, alpha: Number) -> Enclosure:
    """The least K with E exp(|λX|^α) ≤ exp((Kλ)^α) for all 0 ≤ λ < 1/K."""
    return _through_power(_mgf_constant, as_law(law, "law"), positive(alpha, "alpha"))


def _through_power(constant: Callable[[Law], Enclosure], law: Law, alpha: Enclosure) -> Enclosure:
    if isinstance(law, FiniteLaw):
        sizes = abs(law) ** alpha
        return enclose(0) if all(z == 0 for z in sizes.values) else constant(sizes) ** (1 / alpha)
    if isinstance(law, Affine) and law.shift == 0:
        return abs(law.scale) * _through_power(constant, law.inner, alpha)
    return _of_other_law(constant, law, alpha)


@cached
def _of_other_law(constant: Callable[[Law], Enclosure], law: Law, alpha: Enclosure) -> Enclosure:
    if law._is_sampled():
        raise OutOfReach("a sample cannot bound a supremum over all tails or moments")
    try:
        return _through_power(constant, law.as_finite(), alpha)
    except OutOfReach:
        pass
    # Each description with a finite constant would make some exp(sZ) integrable.
    return INFINITY if law.psi(alpha).is_infinite else constant(abs(law) ** alpha) ** (1 / alpha)


def _mgf_constant(sizes: Law) -> Enclosure:
    # ln E exp(sZ)/s increases with s, so only s = 1/K matters: E exp(Z/K) ≤ e.
    if isinstance(sizes, FiniteLaw):
        # Moving the rest of the mass to 0 turns the level e into the level 2.
        kept = 1 / fn.expm1(1)
        weights = [*(kept * weight for weight in sizes.weights), 1 - kept]
        return orlicz.norm_of_atoms([*sizes.values, enclose(0)], weights, enclose(1))
    rate = 1 / sizes.psi(1)
    return 1 / increasing_root(lambda s: fn.log(sizes.mgf(s)) - 1, rate, rate * "3/2", bits=24)


def _tail_constant(sizes: Law) -> Enclosure:
    """sup z/D(z), where D(z) = ln(2/P(Z ≥ z)) increases."""
    if isinstance(sizes, FiniteLaw):
        ends = [z.lower for z in sizes.values], [z.upper for z in sizes.values]
        return between(*(_tail_constant_of_atoms(values, sizes.weights) for values in ends))

    def depth(z: Enclosure) -> Enclosure:
        return orlicz.log_two() - fn.extended_log(sizes.probability(">=", z))

    norm, top = sizes.psi(1).upper, sizes.support()[1].upper
    grid = (norm * from_float(2 ** (j / 2)) for j in (*range(-8, 8), 12, 20))
    best = fn.maximum(*((z / depth(z)).lower for z in grid))
    z, end = enclose(0), INFINITY
    for step in range(_MOST_STEPS):
        ceiling = (best * (1 + _TAIL_WIDTH)).estimate
        if step % 64 == 0 and not end.is_finite:
            end = top if top.is_finite else _end_of_tail_search(sizes, ceiling)
        # Up to this next point, z/D cannot pass the ceiling.
        z = (ceiling * depth(z)).lower
        if compare(z, ">=", end):
            return between(best, ceiling)
        best = fn.maximum(best, (z / depth(z)).lower).lower
    return between(best, INFINITY)


def _end_of_tail_search(sizes: Law, ceiling: Enclosure) -> Enclosure:
    """A z beyond which z/D(z) ≤ ceiling, by D(z) ≥ sz − ln(E exp(sZ)/2)."""
    ends = []
    for gain in enclose("1/2"), _TAIL_WIDTH / 2:
        mgf = _mgf_at_most(sizes, ((1 + gain) / ceiling).upper)
        ends.append((fn.log(mgf / 2) * ceiling / gain).upper)
        if compare(ends[-1], "<", 100 * ceiling):
            break
    return fn.minimum(*ends)


def _mgf_at_most(sizes: Law, s: Enclosure) -> Enclosure:
    try:
        return sizes.mgf(s).upper
    except (OutOfReach, Imprecise):
        return INFINITY


def _tail_constant_of_atoms(values: list[Enclosure], weights: tuple[Enclosure, ...]) -> Enclosure:
    atoms = sorted(zip(values, weights, strict=True), key=lambda atom: -atom[0].as_ball())
    tails = itertools.accumulate(weight for _, weight in atoms)
    return fn.maximum(*(z / fn.log(2 / tail) for (z, _), tail in zip(atoms, tails, strict=True)))


def _moment_constant(sizes: Law) -> Enclosure:
    """sup over 0 < r ≤ 1 of exp(L(r) + ln r), where L(r) = ln‖Z‖_(1/r) is convex."""
    logs: dict[float, Enclosure] = {}
    best, width = -INFINITY, _MOMENT_WIDTH
    queue: list[tuple[float, float, float, float, Enclosure]] = []

    def visit(r: float) -> None:
        nonlocal best, width
        exact = from_float(r)
        log_norm = fn.log(sizes.moment(1 / exact)) * exact
        # No search narrows what the moments themselves leave open.
        width = max(width, 2 * float(log_norm.upper - log_norm.lower))
        logs[r], best = log_norm.upper, fn.maximum(best, (log_norm + fn.log(exact)).lower).lower

    def cover(low: float, high: float) -> None:
        # L lies below its chord, and ln r below its tangent at the peak of the two together.
        left, right = from_float(low), from_float(high)
        slope = (logs[high] - logs[low]) / (right - left)
        peak = min(max(-1 / min(float(slope), -1e-300), low), high)
        if not peak > 0:
            raise OutOfReach("the atoms of a law are too unequal")
        at = from_float(peak)
        ends = logs[low] + left / at, logs[high] + right / at
        bound = (fn.maximum(*ends) + fn.log(at) - 1).upper
        heapq.heappush(queue, (-float(bound - origin), low, high, peak, bound))

    visit(1.0)
    origin, top, rest = best, sizes.support()[1], -INFINITY
    if top.is_finite:
        logs[0.0] = fn.log(top).upper
        cover(0.0, 1.0)
    else:
        least, rest = _end_of_moment_search(sizes, best)
        visit(least)
        cover(least, 1.0)
    for _ in range(_MOST_STEPS):
        _, low, high, peak, bound = queue[0]
        if float(bound - best) <= width:
            break
        heapq.heappop(queue)
        middle = (low * high) ** 0.5 if low else high / 2
        split = peak if low * 1.01 < peak < high / 1.01 else middle
        visit(split)
        cover(low, split)
        cover(split, high)
    return fn.exp(between(best, fn.maximum(best, rest, *(entry[-1] for entry in queue))))


def _end_of_moment_search(sizes: Law, best: Enclosure) -> tuple[float, Enclosure]:
    """An r, and a bound on L + ln r below it, from z^q ≤ (q/(es))^q·exp(sz)."""
    rate = (1 / sizes.psi(1)).lower
    choices = [(rate, enclose(2))]
    for s in (fn.exp(-best) / 2).lower, (rate * "5/4").lower, (rate * "17/16").lower:
        if compare(choices[-1][0] * fn.exp(best + 1), ">", "1.01"):
            break
        if compare(s, ">", rate) and (mgf := _mgf_at_most(sizes, s)).is_finite:
            choices.append((s, mgf))
    s, mgf = choices[-1]
    floor, slope = -fn.log(s) - 1, fn.log(mgf)
    least = min(max(float((best - floor) / slope) / 2, 1e-9), 0.5)
    return least, (floor + slope * from_float(least)).upper
