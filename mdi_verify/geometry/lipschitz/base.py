"""What every Lipschitz function offers."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.spaces import GaussianSpace, Grassmannian, LipschitzMap, Space
from mdi_verify.geometry.spaces.coordinates import sample_in
from mdi_verify.geometry.spaces.euclidean import EuclideanSpace
from mdi_verify.numbers import INFINITY, Enclosure, Number, compare
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, Law, Simulated
from mdi_verify.probability.arguments import number
from mdi_verify.probability.law import Floats

_MOST_LISTED_POINTS = 128
_NUMBERS_PER_BATCH = 1 << 20
# Of the size of the numbers involved; far more than the rounding in any `_on_sample`.
_FLOAT_ERROR = 1e-10


class LipschitzFunction(ABC):
    """A real function on a space. Calling it on a point is exact.

    Multiplying by a number, or adding one, gives another such function.
    """

    __array_ufunc__ = None
    is_nonnegative = False

    def __init__(self, space: Space, *kinds: type[Space]) -> None:
        if not isinstance(space, kinds or Space):
            wanted = " or ".join(kind.__name__ for kind in kinds or [Space])
            raise InvalidInput(f"space must be a {wanted}, got {space!r}")
        self.space: Any = space

    @property
    @abstractmethod
    def constant(self) -> Enclosure:
        """A Lipschitz constant: the least one, unless the class says otherwise."""

    @abstractmethod
    def _at(self, point: Any) -> Enclosure: ...

    @abstractmethod
    def _on_sample(self, sample: NDArray[Any]) -> Floats: ...

    def _exact_law(self) -> Law | None:
        return None

    def _exact_mean(self) -> Enclosure | None:
        return None

    def __call__(self, point: Any) -> Enclosure:
        return self._at(self.space.point(point))

    def on_sample(self, sample: Any) -> Floats:
        """The value at each point of what `space.sample` returned, in floats."""
        if not isinstance(self.space, Grassmannian):
            return self._on_sample(sample_in(self.space.n, sample))
        return self._on_sample(self.space.checked_sample(sample))

    def law(self) -> Law:
        """The law of f(X), for X drawn from the space: a closed form, a list, or a simulation."""
        if (exact := self._exact_law()) is not None:
            return exact
        if self.constant == 0:
            return FiniteLaw([self._at(self.space.origin())])
        if self.space.has_at_most(_MOST_LISTED_POINTS):
            values = [self._at(point) for point in self.space.points()]
            if not all(value.is_exact for value in values):
                return FiniteLaw(values)
            counts = Counter(values)
            return FiniteLaw.proportional(counts, counts.values())
        return self._simulated()

    def _simulated(self) -> Law:
        space, constant = self.space, self.constant
        centre, reach = self._at(space.origin()), constant * space.diameter()
        spread = float(constant * fn.minimum(space.diameter(), fn.sqrt(space.n) + 10))
        size = abs(float(centre)) + spread
        if not (1e-100 < spread <= size < 1e100 and spread > 1e-6 * size):
            raise OutOfReach("floats cannot resolve the values of this function")
        batch = max(1, _NUMBERS_PER_BATCH // space.numbers_per_point)

        def draw(generator: np.random.Generator, trials: int) -> Floats:
            sizes = (min(batch, trials - start) for start in range(0, trials, batch))
            return np.concatenate([self._on_sample(space.sample(generator, s)) for s in sizes])

        error = 10.0 ** math.ceil(math.log10(_FLOAT_ERROR * size))
        low = fn.maximum(centre - reach, 0) if self.is_nonnegative else centre - reach
        law = Simulated(draw, low=low, high=centre + reach, error=error)
        # In Gaussian space a Lipschitz function is sub-Gaussian, which bounds the error of a mean.
        deviation = constant if isinstance(space, GaussianSpace) else INFINITY
        return law.knowing(self._exact_mean(), deviation)

    def after(self, mapping: LipschitzMap) -> LipschitzFunction:
        """f∘mapping, on Gaussian space. Its constant is the product, which may not be the least."""
        return Composition(self, mapping)

    def __mul__(self, factor: Number) -> LipschitzFunction:
        return Rescaled(self, number(factor, "a factor"), number(0, "a shift"))

    def __add__(self, shift: Number) -> LipschitzFunction:
        return Rescaled(self, number(1, "a factor"), number(shift, "a shift"))

    def __sub__(self, shift: Number) -> LipschitzFunction:
        return self + -number(shift, "a shift")

    def __neg__(self) -> LipschitzFunction:
        return self * -1

    __rmul__ = __mul__
    __radd__ = __add__

    def __repr__(self) -> str:
        return f"{type(self).__name__} on {self.space!r}"


class Rescaled(LipschitzFunction):
    def __init__(self, inner: LipschitzFunction, scale: Enclosure, shift: Enclosure) -> None:
        super().__init__(inner.space)
        self.inner, self.scale, self.shift = inner, scale, shift

    @property
    def constant(self) -> Enclosure:
        return abs(self.scale) * self.inner.constant

    def _at(self, point: Any) -> Enclosure:
        return self.scale * self.inner._at(point) + self.shift

    def _on_sample(self, sample: NDArray[Any]) -> Floats:
        return float(self.scale) * self.inner._on_sample(sample) + float(self.shift)

    def law(self) -> Law:
        # The scale stays outside the floats of a simulation, so it may be of any size.
        if compare(self.scale, "==", 0):
            return FiniteLaw([self.shift])
        return self.inner.law() * self.scale + self.shift


class Composition(LipschitzFunction):
    def __init__(self, outer: LipschitzFunction, mapping: LipschitzMap) -> None:
        if not isinstance(mapping, LipschitzMap):
            raise InvalidInput(f"mapping must be a LipschitzMap, got {mapping!r}")
        if not isinstance(outer.space, EuclideanSpace) or outer.space.n != mapping.outputs:
            raise InvalidInput(f"mapping must lead into {outer.space!r}, got {mapping!r}")
        super().__init__(GaussianSpace(mapping.n))
        self.outer, self.mapping = outer, mapping

    @property
    def constant(self) -> Enclosure:
        return self.outer.constant * self.mapping.constant

    def _at(self, point: Any) -> Enclosure:
        return self.outer(self.mapping(point))

    def _on_sample(self, sample: NDArray[Any]) -> Floats:
        return self.outer._on_sample(self.mapping.on_sample(sample))
