"""The classical laws. Those without arguments have mean 0 and variance 1 unless they say so."""

from __future__ import annotations

from collections.abc import Iterable

from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import Enclosure, Number, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.arguments import count, number, positive, share
from mdi_verify.probability.continuous.beta import Beta
from mdi_verify.probability.continuous.families import (
    GAUSSIAN,
    LAPLACE,
    GammaPower,
    Student,
    Uniform,
)
from mdi_verify.probability.discrete.counts import NegativeBinomial, Poisson, urn
from mdi_verify.probability.discrete.finite import FiniteLaw, Known, probabilities
from mdi_verify.probability.discrete.multinomial import joint_counts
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


def poisson(rate: Number) -> Law:
    """P(X = k) = exp(−rate)·rate^k/k!.

    >>> poisson(3).moment(3), poisson(500).probability(">=", 5000)
    (57, ≈ 1.3253578671e-3048)
    """
    if number(rate, "rate") == 0:
        return FiniteLaw([0])
    return Poisson(positive(rate, "rate"))


def geometric(theta: Number) -> Law:
    """The number of trials up to and including the first success: 1, 2, …"""
    chance = share(positive(theta, "theta"), "theta")
    return NegativeBinomial(1, chance) + 1 if chance < 1 else FiniteLaw([1])


def hypergeometric(population: Number, marked: Number, draws: Number) -> Law:
    """The number of marked items among `draws` that are taken without replacement."""
    size = count(population, "population")
    parts = count(marked, "marked", 0), count(draws, "draws", 0)
    for name, part in zip(("marked", "draws"), parts, strict=True):
        if part > size:
            raise InvalidInput(f"{name} must not exceed population = {size}, got {part}")
    return urn(size, *parts)


def multinomial(n: Number, chances: Iterable[Number]) -> tuple[FiniteLaw, ...]:
    """The counts of each kind in n independent trials. They share their outcomes.

    >>> first, second, _ = multinomial(4, ["1/2", "1/4", "1/4"])
    >>> (first * second).mean()
    3/2
    """
    return joint_counts(count(n, "n", 0), probabilities(chances, "chances"))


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


def beta_law(a: Number, b: Number) -> Law:
    """Density in proportion to x^(a−1)·(1 − x)^(b−1) on [0, 1]."""
    shapes = positive(a, "a"), positive(b, "b")
    return uniform(0, 1) if shapes == (1, 1) else Beta(*shapes)


def student_t(degrees: Number) -> Law:
    """Heavy tails: E|X|^p is finite only for p < degrees, and every ψα norm is infinite."""
    return Student(positive(degrees, "degrees"))
