"""Named laws on the line, for a batch of parameters: nodes, weights, tails and samples."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mdi_verify.search.models.floats.functions import Unsupported, Values, log_binomial, special

SIDE = 64  # nodes on each side of the middle
Tails = Callable[[Values], tuple[Values, Values]]
_betainc, _lower_gamma, _upper_gamma = map(special, ("betainc", "gammainc", "gammaincc"))
_xlogy, _xlog1py, _gammaln = map(special, ("xlogy", "xlog1py", "gammaln"))


@dataclass(frozen=True)
class Line:
    """`nodes` takes rising steps from −SIDE to SIDE, and gives points and their ln weights."""

    nodes: Callable[[Values], tuple[Values, Values]]
    tails: Tails | None  # P(X ≤ x) and P(X > x)
    sample: Callable[[np.random.Generator, tuple[int, ...]], Values]
    is_discrete: bool = False


def _stretched(steps: Values) -> tuple[Values, Values]:
    """Points that spread out from 0, and the ln of their spacing."""
    return 2 * np.sinh(steps / 16), np.log(np.cosh(steps / 16))


def affine(line: Line, scale: Values, shift: Values) -> Line:
    """The law of scale·X + shift, for a positive scale."""
    tails = line.tails
    assert tails is not None

    def nodes(steps: Values) -> tuple[Values, Values]:
        points, weights = line.nodes(steps)
        return points * scale + shift, weights

    def sample(generator: np.random.Generator, shape: tuple[int, ...]) -> Values:
        return line.sample(generator, shape) * scale + shift

    return Line(nodes, lambda x: tails((x - shift) / scale), sample)


def _with(shape: tuple[int, ...], *parameters: Values) -> tuple[int, ...]:
    return np.broadcast_shapes(shape, *map(np.shape, parameters))


def _safe(parameter: Values, largest: float = 1e15) -> Values:
    """NumPy refuses a whole batch for one bad parameter."""
    return np.clip(np.nan_to_num(parameter), 1e-12, largest)


def _normal(mean: Values, variance: Values) -> Line:
    def nodes(steps: Values) -> tuple[Values, Values]:
        points, spacing = _stretched(steps)
        return points, spacing - points**2 / 2

    standard = Line(
        nodes,
        lambda x: (special("ndtr")(x), special("ndtr")(-x)),
        lambda generator, shape: generator.standard_normal(shape),
    )
    return affine(standard, np.sqrt(variance), mean)


def _laplace(scale: Values) -> Line:
    def nodes(steps: Values) -> tuple[Values, Values]:
        points = np.sinh(steps / 24) ** 3
        return points, np.log(np.sinh(steps / 24) ** 2 * np.cosh(steps / 24)) - abs(points)

    def tails(x: Values) -> tuple[Values, Values]:
        far = np.exp(-abs(x)) / 2
        return np.where(x < 0, far, 1 - far), np.where(x < 0, 1 - far, far)

    return affine(Line(nodes, tails, lambda g, shape: g.laplace(size=shape)), scale, 0)


def _gamma(shape: Values, scale: Values) -> Line:
    def nodes(steps: Values) -> tuple[Values, Values]:
        stretch, spacing = _stretched(steps)
        logs = stretch / np.sqrt(np.maximum(shape, 1))
        weights = spacing + shape * logs - np.maximum(shape, 1) * np.expm1(logs)
        # The nodes reach too little of the mass that a small shape puts next to zero.
        return np.maximum(shape, 1) * np.exp(logs), np.where(shape < 0.2, np.nan, weights)

    def tails(x: Values) -> tuple[Values, Values]:
        return _lower_gamma(shape, np.maximum(x, 0)), _upper_gamma(shape, np.maximum(x, 0))

    standard = Line(nodes, tails, lambda g, size: g.gamma(_safe(shape), size=_with(size, shape)))
    return affine(standard, scale, 0)


def _beta(a: Values, b: Values) -> Line:
    def nodes(steps: Values) -> tuple[Values, Values]:
        stretch, spacing = _stretched(steps)
        odds = np.log(a / b) + stretch * np.sqrt(np.minimum(1 / a + 1 / b, 4))
        weights = spacing + a * odds - (a + b) * np.logaddexp(0, odds)
        return 1 / (1 + np.exp(-odds)), np.where(np.minimum(a, b) < 0.1, np.nan, weights)

    def tails(x: Values) -> tuple[Values, Values]:
        return _betainc(a, b, np.clip(x, 0, 1)), _betainc(b, a, np.clip(1 - x, 0, 1))

    return Line(nodes, tails, lambda g, size: g.beta(_safe(a), _safe(b), _with(size, a, b)))


def _student(degrees: Values) -> Line:
    def nodes(steps: Values) -> tuple[Values, Values]:
        stretch, spacing = _stretched(steps)
        points = np.sinh(stretch)
        density = -(degrees + 1) / 2 * np.log1p(points**2 / degrees)
        return points, spacing + np.log(np.cosh(stretch)) + density

    cdf = special("stdtr")
    return Line(
        nodes,
        lambda x: (cdf(degrees, x), cdf(degrees, -x)),
        lambda g, size: g.standard_t(degrees, _with(size, degrees)),
    )


def _pareto(index: Values) -> Line:
    logs = _gamma(np.ones(1), 1 / index)

    def nodes(steps: Values) -> tuple[Values, Values]:
        points, weights = logs.nodes(steps)
        return np.exp(np.minimum(points, 60)), weights

    def tails(x: Values) -> tuple[Values, Values]:
        above = np.maximum(x, 1) ** -index
        return 1 - above, above

    return Line(nodes, tails, lambda generator, size: np.exp(logs.sample(generator, size)))


def _counting(
    mean: Values,
    variance: Values,
    log_mass: Callable[[Values], Values],
    tails: Tails | None,
    sample: Callable[..., Values],
) -> Line:
    """Every integer near the mean or, for a wide law, evenly spaced ones."""

    def nodes(steps: Values) -> tuple[Values, Values]:
        points = np.rint(mean) + np.rint(steps) * np.maximum(np.ceil(np.sqrt(variance) / 5), 1)
        return np.maximum(points, 0), np.where(points < 0, -np.inf, log_mass(np.maximum(points, 0)))

    return Line(nodes, tails, sample, is_discrete=True)


def binomial(n: Values, p: Values) -> Line:
    def log_mass(k: Values) -> Values:
        return np.where(k > n, -np.inf, log_binomial(n, k) + _xlogy(k, p) + _xlog1py(n - k, -p))

    def tails(k: Values) -> tuple[Values, Values]:
        inside = np.clip(k, 0, np.maximum(n - 1, 0))
        above = _betainc(inside + 1, n - inside, p)
        below = np.where(above < 0.5, 1 - above, _betainc(n - inside, inside + 1, 1 - p))
        return np.where(k >= n, 1, below * (k >= 0)), np.where(k < 0, 1, np.where(k < n, above, 0))

    def sample(generator: np.random.Generator, size: tuple[int, ...]) -> Values:
        return 1.0 * generator.binomial(_safe(n).astype(int), _safe(p, 1), _with(size, n, p))

    line = _counting(n * p, n * p * (1 - p), log_mass, tails, sample)

    def nodes(steps: Values) -> tuple[Values, Values]:
        points, weights = line.nodes(steps)
        return np.minimum(points, n), weights

    return replace(line, nodes=nodes)


def _poisson(mean: Values) -> Line:
    return _counting(
        mean,
        mean,
        lambda k: _xlogy(k, mean) - _gammaln(k + 1),
        lambda k: (_upper_gamma(k + 1, mean), _lower_gamma(k + 1, mean)),
        lambda g, size: 1.0 * g.poisson(_safe(mean), _with(size, mean)),
    )


def _geometric(p: Values) -> Line:
    def nodes(steps: Values) -> tuple[Values, Values]:
        def point(step: Values) -> Values:
            return 1 + step + np.floor(np.maximum(60 / p - 2 * SIDE, 0) * (step / SIDE / 2) ** 4)

        step = np.rint(steps) + SIDE
        width = (point(step + 1) - point(step - 1)) / 2
        return point(step), _xlog1py(point(step) - 1, -p) + np.log(width)

    return Line(
        nodes,
        lambda k: (-np.expm1(_xlog1py(k, -p)), np.exp(_xlog1py(k, -p))),
        lambda g, size: 1.0 * g.geometric(_safe(p, 1), _with(size, p)),
        is_discrete=True,
    )


def _hypergeometric(total: Values, marked: Values, drawn: Values) -> Line:
    def sample(generator: np.random.Generator, size: tuple[int, ...]) -> Values:
        raise Unsupported("several hypergeometric variables")

    share = marked / total
    return _counting(
        drawn * share,
        drawn * share * (1 - share) * (total - drawn) / total,
        lambda k: log_binomial(marked, k) + log_binomial(total - marked, drawn - k),
        None,
        sample,
    )


LINES: dict[str, Callable[..., Line]] = {
    "Normal": _normal,
    "Uniform": lambda low, high: affine(_beta(np.ones(1), np.ones(1)), high - low, low),
    "Exponential": lambda rate: _gamma(np.ones(1), 1 / rate),
    "Laplace": _laplace,
    "ChiSquare": lambda degrees: _gamma(degrees / 2, 2),
    "Gamma": _gamma,
    "Beta": _beta,
    "Student": _student,
    "Pareto": _pareto,
    "Binomial": binomial,
    "Poisson": _poisson,
    "Geometric": _geometric,
    "Hypergeometric": _hypergeometric,
}
SUMS: dict[str, Callable[..., Line]] = {
    "Normal": lambda n, mean, variance: _normal(n * mean, n * variance),
    "Exponential": lambda n, rate: _gamma(n, 1 / rate),
    "ChiSquare": lambda n, degrees: _gamma(n * degrees / 2, 2),
    "Gamma": lambda n, shape, scale: _gamma(n * shape, scale),
    "Binomial": lambda n, trials, p: binomial(n * trials, p),
    "Poisson": lambda n, mean: _poisson(n * mean),
}
"""The law of the sum of n independent copies."""


def extreme(line: Line, n: Values, largest: bool, of_sizes: bool) -> Line:
    """The law of the largest or the least of n independent copies, or of their sizes."""
    own = line.tails
    if own is None or line.is_discrete:
        raise Unsupported("an extreme of counts")

    def one(x: Values) -> tuple[Values, Values]:
        below, above = own(x)
        if of_sizes:
            above = np.where(x > 0, above + own(-x)[0], 1)
            below = 1 - above
        passed, left = (below, above) if largest else (above, below)
        return np.where(left < 0.5, np.log1p(-left), np.log(passed)), left

    def nodes(steps: Values) -> tuple[Values, Values]:
        points, weights = line.nodes(steps)
        points = abs(points) if of_sizes else points
        return points, weights + np.where(n > 1, (n - 1) * one(points)[0], 0)

    def tails(x: Values) -> tuple[Values, Values]:
        every = n * one(x)[0]
        return (np.exp(every), -np.expm1(every))[:: 1 if largest else -1]

    def sorted_nodes(steps: Values) -> tuple[Values, Values]:
        points, weights = np.broadcast_arrays(*nodes(steps))
        order = np.argsort(points, 0)
        return np.take_along_axis(points, order, 0), np.take_along_axis(weights, order, 0)

    return Line(sorted_nodes if of_sizes else nodes, tails, line.sample)
