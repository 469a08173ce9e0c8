"""What every law with a density offers."""

from abc import abstractmethod

from mdi_verify.errors import Undefined
from mdi_verify.numbers import INFINITY, Enclosure, enclose
from mdi_verify.probability.continuous.densities import Density
from mdi_verify.probability.law import Law


class ContinuousLaw(Law):
    """A magnitude M > 0 with a density, times a fair sign if `symmetric`."""

    symmetric: bool = True

    @abstractmethod
    def magnitude_tail(self, t: Enclosure, upper: bool) -> Enclosure:
        """P(M > t) or P(M ≤ t), for t > 0."""

    @abstractmethod
    def magnitude_density(self, t: Enclosure) -> Enclosure:
        """The density of M at t ≥ 0."""

    @abstractmethod
    def integrable(self) -> Density:
        """The law of M in the form that integration needs."""

    @staticmethod
    def power_near_zero(t: Enclosure, exponent: Enclosure) -> Enclosure:
        """t^exponent, and its limit at t = 0."""
        return INFINITY if t == 0 and exponent < 0 else t**exponent

    def support(self) -> tuple[Enclosure, Enclosure]:
        return -INFINITY if self.symmetric else enclose(0), INFINITY

    def mean(self) -> Enclosure:
        return enclose(0) if self.symmetric else self.moment(1)

    def _raw_moment(self, k: int) -> Enclosure:
        size = self.moment(k)
        if not self.symmetric or k % 2 == 0:
            return size
        if size.is_infinite:
            raise Undefined(f"{self!r} has no moment of order {k}")
        return enclose(0)

    def _density(self, x: Enclosure) -> Enclosure:
        if self.symmetric:
            return self.magnitude_density(abs(x)) / 2
        return enclose(0) if x < 0 else self.magnitude_density(x)

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        if relation in ("==", "!="):
            return enclose(int(relation == "!="))
        upper = ">" in relation
        if not self.symmetric:
            return enclose(int(upper)) if t <= 0 else self.magnitude_tail(t, upper)
        if t == 0:
            return enclose("1/2")
        outer = self.magnitude_tail(abs(t), True) / 2
        return outer if (t > 0) == upper else 1 - outer
