"""Certain lower bounds on the chance that the distance of two coordinate vectors is distorted."""

import functools
import itertools

from mdi_verify.geometry.embeddings.maps import mean_outside
from mdi_verify.numbers import Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw
from mdi_verify.probability.discrete.finite import total


class TwoColumns:
    """The ratio is the p-th root of the average, over m rows, of |X − X′|^p/2^(p/2)."""

    def __init__(self, law: FiniteLaw, p: Enclosure, m: int) -> None:
        self.p, self.m = p, m
        atoms = itertools.combinations(zip(law.values, law.weights, strict=True), 2)
        self._gaps = [(abs(x - y) / fn.sqrt(2), 2 * v * w) for (x, v), (y, w) in atoms]

    def failure(self, low: Enclosure, high: Enclosure) -> Enclosure:
        """The columns may be equal, or differ hugely in one row; or the limits miss the mean."""
        found = [self._equal] if compare(low, ">", 0) else []
        if compare(self._one_row[0], ">", high):
            found.append(self._one_row[1])
        if (chance := mean_outside(self._moments, self.p, self.m, low, high)) != 0:
            found.append(_or_more(chance))
        if len(found) == 1:
            return found[0]
        return _or_more(fn.maximum(0, *(chance.lower for chance in found)))

    @functools.cached_property
    def _equal(self) -> Enclosure:
        return _or_more(fn.exp(self.m * fn.log1p(-total(chance for _, chance in self._gaps))))

    @functools.cached_property
    def _one_row(self) -> tuple[Enclosure, Enclosure]:
        gap, chance = max(self._gaps, key=lambda pair: float(pair[0]))
        return gap / enclose(self.m) ** (1 / self.p), _or_more(chance)

    @functools.cached_property
    def _moments(self) -> tuple[Enclosure, Enclosure, Enclosure]:
        powers = [(gap**self.p, chance) for gap, chance in self._gaps]
        mean, square = (total(chance * x**j for x, chance in powers) for j in (1, 2))
        return mean ** (1 / self.p), mean, square - mean**2


def _or_more(chance: Enclosure) -> Enclosure:
    return between(chance.lower, 1, estimate=chance.lower)
