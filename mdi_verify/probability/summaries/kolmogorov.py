"""The largest gap between two distribution functions."""

import itertools

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, between, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.conversion import as_law
from mdi_verify.probability.discrete.finite import FiniteLaw
from mdi_verify.probability.law import Law
from mdi_verify.probability.sampling import Sampling, current_sampling, using
from mdi_verify.probability.simulation.simulated import Simulated

_QUANTILES = (np.arange(12) + 0.5) / 12
_PILOT_DRAWS = 128
# A gap is a small difference of two probabilities, so it takes a larger sample than either.
_TRIALS_FACTOR = 4


def kolmogorov_distance(first: Law, second: Law) -> Enclosure:
    """sup over s of |P(X ≤ s) − P(Y ≤ s)|.

    It is exact for two finite laws. Otherwise the distribution functions are compared on a grid:
    the gaps there bound it from below, and monotonicity between the points bounds it from above.

    >>> kolmogorov_distance(FiniteLaw([0, 1]), FiniteLaw([0, 1, 1]))
    1/6
    """
    first, second = as_law(first, "first"), as_law(second, "second")
    if isinstance(first, FiniteLaw) and isinstance(second, FiniteLaw):
        atoms = first.values + second.values
        return fn.maximum(
            *(abs(first.probability("<=", s) - second.probability("<=", s)) for s in atoms)
        )
    grid, source = _grid(first, second), current_sampling()
    if isinstance(first, Simulated) or isinstance(second, Simulated):
        seed = int(source.new_generator().integers(1 << 62))
        source = Sampling(seed, _TRIALS_FACTOR * source.trials, source.level, source.ledger)
    with using(source):
        heights = [(first.probability("<=", s), second.probability("<=", s)) for s in grid]
    gaps = [abs(f - g) for f, g in heights]
    cells = itertools.pairwise([(enclose(0), enclose(0)), *heights, (enclose(1), enclose(1))])
    most = fn.maximum(*(fn.maximum(f1 - g0, g1 - f0).upper for (f0, g0), (f1, g1) in cells))
    return between(
        fn.maximum(*(gap.lower for gap in gaps)),
        fn.minimum(most, 1),
        estimate=fn.maximum(*(gap.estimate for gap in gaps)),
        statistical=any(gap.statistical for gap in gaps),
    )


def _grid(first: Law, second: Law) -> list[Enclosure]:
    # Any grid gives true bounds, provided that it is independent of the sample that is judged.
    generator = np.random.default_rng(0)
    with np.errstate(all="ignore"):
        pilot = np.concatenate([law.sample(generator, _PILOT_DRAWS) for law in (first, second)])
    if not np.isfinite(pilot).all():
        raise OutOfReach("the values of a law are beyond the range of floats")
    return [enclose(f"{s:.10g}") for s in np.unique(np.quantile(pilot, _QUANTILES))]
