"""The integral that turns a bound on tails into a bound on moments."""

import math
from collections.abc import Callable
from typing import Any

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, Number, between
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.arguments import positive
from mdi_verify.probability.continuous import quadrature
from mdi_verify.probability.continuous.densities import ENCLOSURES, Arithmetic
from mdi_verify.probability.numerics.balls import from_float


def tail_integral(p: Number, alpha: Number) -> Enclosure:
    """∫ p·t^(p−1)·exp(−t^α) dt over t > 0, by quadrature, so that a closed form can be tested."""
    p, alpha = positive(p, "p"), positive(alpha, "alpha")
    if not 1e-3 < (shape := float(p / alpha)) < 1e6 or not 1e-100 < float(alpha) < 1e100:
        raise OutOfReach(f"the integral is too narrow or too wide at p = {p} and α = {alpha}")

    def integrand(using: Arithmetic) -> Callable[[Any], Any]:
        """In terms of w = ln t."""
        power, order = using.number(p), using.number(alpha)
        return lambda w: power * using.exp(power * w - using.exp(order * w))

    # α·w peaks at ln(shape); by the outer cuts the integrand has fallen by e^−50 or so.
    spread = max(shape, 1) ** -0.5
    left, right = 10 * spread + 50 / shape, math.log1p(10 * spread + 50 / shape)
    offsets = -left, -left / 4, -min(spread, left / 8), 0, right / 2, right
    cuts = [(math.log(shape) + offset) / float(alpha) for offset in offsets]
    at = integrand(ENCLOSURES)
    size = at(from_float(cuts[3])) * from_float(spread) / alpha
    middle = quadrature.integral(integrand, cuts, size)
    # Its logarithm is concave, so beyond each end it lies below a tangent.
    low, high = (from_float(cuts[end]) for end in (0, -1))
    rest = [at(w) / abs(p - alpha * fn.exp(alpha * w)) for w in (low, high)]
    return between(middle, middle + rest[0] + rest[1])
