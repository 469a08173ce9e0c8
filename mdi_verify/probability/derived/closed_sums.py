"""The tails of sums of Laplace and of uniform variables."""

import math

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, between, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import cached, working
from mdi_verify.probability.discrete.finite import total
from mdi_verify.probability.numerics import balls

_MOST_LAPLACE_TERMS = 20_000
_MOST_UNIFORM_TERMS = 500


@cached
def laplace_tail(n: int, t: Enclosure) -> Enclosure:
    """P(S > t) for the sum of n standard Laplace variables, and t ≥ 0.

    S = G − G′ for two gamma variables, and G > G′ + t when a Poisson process has fewer than n
    points by then: a negative binomial number up to G′, and a Poisson(t) number after it.
    """
    if n > _MOST_LAPLACE_TERMS:
        raise OutOfReach(f"a sum of {n} Laplace variables is too costly")
    rate, term = t.as_ball(), balls.ball(1)
    poisson = [term]
    for count in range(1, n):
        term = term * rate / count
        poisson.append(poisson[-1] + term)
    chance, tail = balls.ball(2) ** -n, 0
    for count in range(n):
        tail += chance * poisson[n - 1 - count]
        chance = chance * (n + count) / (2 * count + 2)
    return from_ball(tail) * fn.exp(-t)


@cached
def uniform_tail(n: int, t: Enclosure) -> Enclosure:
    """P(S > t) for the sum of n variables uniform on [−1, 1], and t ≥ 0 (Irwin and Hall)."""
    if n > _MOST_UNIFORM_TERMS:
        raise OutOfReach(f"a sum of {n} uniform variables is too costly")

    def beyond(point: Enclosure) -> Enclosure:
        x = (n - point) / 2
        terms = range(int(fn.floor(x).upper) + 1) if x.estimate > 0 else ()
        return total((-1) ** k * math.comb(n, k) * (x - k) ** n for k in terms) / math.factorial(n)

    if t >= n:
        return enclose(0)
    ends = t.upper, t.lower
    # The terms cancel, so they need more bits and an argument of no width.
    with precision(working.bits + 3 * n):
        return beyond(t) if t.is_exact else between(*map(beyond, ends))
