"""Orlicz norms from moments: E exp(uZ) = Σ u^k·E Z^k/k!, with a geometric bound on the rest."""

import math
from collections.abc import Callable

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, between
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import cached, working
from mdi_verify.probability.numerics import balls, orlicz
from mdi_verify.probability.numerics.balls import Ball

_MOST_TERMS = 4096
# Series can be slow, so they aim no higher than this. One Newton step from floats reaches it.
_GOAL_BITS = 96


@cached
def gamma_rate(shape: Enclosure, order: Enclosure) -> Enclosure:
    """The u with E exp(u·G^order) = 2, for G of the gamma law and order ≤ 1."""
    if order == 1:
        return -fn.expm1(-orlicz.log_two() / shape)
    a, s = shape.as_ball(), order.as_ball()
    start = balls.log_gamma(a)

    def ratio(k: int) -> Ball:
        # Γ(x + s) ≤ x^s·Γ(x) (Wendel), and for j ≥ k, a + sj ≤ max(a + sk, s(k + 1))·(j+1)/(k+1).
        base = a + s * k if a >= s else a + s * (k + 1)
        return base**s / (k + 1)

    return _rate(lambda k: balls.exp(balls.log_gamma(a + s * k) - start), ratio)


@cached
def uniform_rate(alpha: Enclosure) -> Enclosure:
    """The u with E exp(u·U^α) = 2, for U uniform on [0, 1]."""
    power = alpha.as_ball()
    return _rate(lambda k: 1 / (power * k + 1), lambda k: balls.ball(1) / (k + 1))


def _rate(moment: Callable[[int], Ball], ratio: Callable[[int], Ball]) -> Enclosure:
    """`moment(k)` is E Z^k; from term k on, each is at most u·`ratio(k)` of the one before."""
    coefficients, factorial = [balls.ball(1)], balls.ball(1)
    logs: list[float] = []

    def extend(length: int) -> None:
        nonlocal factorial
        if length > _MOST_TERMS:
            raise OutOfReach("the moment series converges too slowly")
        for k in range(len(coefficients), length):
            factorial *= k
            coefficients.append(moment(k) / factorial)
            logs.append(float(balls.log(coefficients[-1])))

    target = -min(working.bits, _GOAL_BITS) * math.log(2)
    extend(12)
    while True:
        log_u = _log_root(logs)
        if logs[-1] + len(logs) * log_u < target:
            u, last = balls.middle(balls.exp(balls.ball(log_u))), len(logs)
            if u * ratio(last) < 1:
                break
        extend(len(coefficients) * 3 // 2)

    def partial_sum(u: Ball) -> tuple[Ball, Ball]:
        value = slope = 0
        for coefficient in reversed(coefficients):
            value, slope = value * u + coefficient, slope * u + value
        return value, slope

    value, slope = partial_sum(u)
    u = balls.middle(u - (value - 2) / slope)
    value, step = partial_sum(u)[0], from_ball(u * ratio(last))
    if not step < 1:
        raise OutOfReach("the moment series converges too slowly")
    rest = from_ball(coefficients[-1] * u**last) * step / (1 - step)
    return orlicz.rate_from(from_ball(u), between(from_ball(value), from_ball(value) + rest))


def _log_root(logs: list[float]) -> float:
    """ln u, where Σ exp(logs[k−1])·u^k = 1. Newton's method descends to it by convexity."""
    x = min(-log / k for k, log in enumerate(logs, 1))
    for _ in range(60):
        terms = [math.exp(log + k * x) for k, log in enumerate(logs, 1)]
        total = sum(terms)
        step = math.log(total) * total / sum(k * term for k, term in enumerate(terms, 1))
        x -= step
        if abs(step) < 1e-9:
            break
    return x
