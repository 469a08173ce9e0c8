"""The classical laws. Those without arguments have mean 0 and variance 1 unless they say so."""

from __future__ import annotations

from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import Enclosure, Number, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.arguments import count, number, positive, share
from mdi_verify.probability.continuous.families import (
    GAUSSIAN,
    LAPLACE,
    GammaPower,
    Student,
    Uniform,
)
from mdi_verify.probability.discrete.finite import FiniteLaw, Known
from mdi_verify.probability.law import Law


def gaussian(mean: Number = 0, deviation: Number = 1) -> Law:
    """The normal law with this mean and standard deviation.

    >>> gaussian().psi(2) ** 2, gaussian().probability(">", 40)
    (≈ 2.66666666667, ≈ 3.65589354092e-350)
    """
    if number(deviation, "deviation") < 0:
        raise InvalidInput(f"deviation must not be negative, got {deviation!r}")
    return GAUSSIAN * deviation + number(mean, "mean")


def rademacher() -> FiniteLaw:
    """A fair sign."""
    return FiniteLaw([-1, 1])


def bernoulli(theta: Number) -> FiniteLaw:
    """1 with probability θ, else 0."""
    theta = share(theta, "theta")
    return FiniteLaw([0, 1], [1 - theta, theta])


def binomial_law(n: Number, theta: Number) -> Law:
    """The number of successes in n independent trials."""
    return bernoulli(theta).sum_of(count(n, "n"))


def sparse(theta: Number) -> FiniteLaw:
    """±1/√θ with probability θ/2 each, else 0: mean 0 and variance 1."""
    chance = share(positive(theta, "theta"), "theta")
    signs = FiniteLaw([-1, 0, 1], [chance / 2, 1 - chance, chance / 2])
    return signs._derived(
        lambda: (sign / fn.sqrt(chance) for sign in signs.values),
        Known(enclose(0), enclose(1), tuple(map(int, signs.values))),
    )


def skewed(theta: Number) -> FiniteLaw:
    """A Bernoulli(θ) variable moved and scaled to mean 0 and variance 1."""
    chance = number(theta, "theta")
    if not 0 < chance < 1:
        raise InvalidInput(f"theta must lie strictly between 0 and 1, got {theta!r}")

    def values() -> tuple[Enclosure, Enclosure]:
        rare = fn.sqrt((1 - chance) / chance)
        return -1 / rare, rare

    return bernoulli(chance)._derived(values, Known(enclose(0), enclose(1)))


def uniform(low: Number | None = None, high: Number | None = None) -> Law:
    """Uniform on [low, high]; by default on [−√3, √3]."""
    if low is None and high is None:
        return Uniform(3)
    left, right = number(low, "low"), number(high, "high")
    if left > right:
        raise InvalidInput(f"low must not exceed high, got {low!r} and {high!r}")
    return Uniform(1) * ((right - left) / 2) + (left + right) / 2


def laplace(scale: Number = 1) -> Law:
    """Density exp(−|x|/scale)/(2·scale), so the variance is 2·scale²."""
    return LAPLACE * positive(scale, "scale")


def exponential(rate: Number = 1) -> Law:
    """P(X > t) = exp(−rate·t) for t ≥ 0."""
    return gamma_law(1, 1 / positive(rate, "rate"))


def weibull(shape: Number, scale: Number = 1) -> Law:
    """P(X > t) = exp(−(t/scale)^shape) for t ≥ 0. Its ψα norm is finite up to α = shape."""
    return GammaPower(enclose(1), 1 / positive(shape, "shape")) * positive(scale, "scale")


def gamma_law(shape: Number, scale: Number = 1) -> Law:
    """Density in proportion to x^(shape−1)·exp(−x/scale) for x > 0."""
    return GammaPower(positive(shape, "shape"), enclose(1)) * positive(scale, "scale")


def chi_square(degrees: Number) -> Law:
    """The squared length of a standard Gaussian vector with this many coordinates."""
    return GammaPower(positive(degrees, "degrees") / 2, enclose(1), 2)


def student_t(degrees: Number) -> Law:
    """Heavy tails: E|X|^p is finite only for p < degrees, and every ψα norm is infinite."""
    return Student(positive(degrees, "degrees"))
