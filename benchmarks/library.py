"""Time the library's calls at a usual size and at ten times it.

Each figure is the least CPU time of a few runs on one thread. `needs` is the ratio that the work
itself calls for. The last line sets `failure_probability` on all the digits beside a plain loop.
"""

import argparse
import json
import math
import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import pdist
from sklearn.datasets import load_digits
from threadpoolctl import threadpool_limits

from mdi_verify.geometry import GaussianProjection, failure_probability
from mdi_verify.probability import as_law, bernoulli, gaussian
from mdi_verify.probability.legendre import PiecewiseLinear, legendre_transform
from mdi_verify.probability.tail_bounds import hanson_wright_bound, hoeffding_bound
from mdi_verify.probability.trace_estimation import intrinsic_dimension

M, EPSILON = 100, 0.3
Call = Callable[[], object]


def tridiagonal(n: int) -> Call:
    A = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    return lambda: intrinsic_dimension(A)


def digits(count: int, trials: int = 200) -> Call:
    points = load_digits().data[:count]
    return lambda: failure_probability(GaussianProjection(), points, M, EPSILON, trials=trials)


def broken_line(knots: int) -> Call:
    return lambda: legendre_transform(PiecewiseLinear([(k, k**2) for k in range(knots)]))(7)


def coins(count: int) -> Call:
    def call() -> object:
        # New chances each time, so that no run finds its sum remembered.
        size = count + next(offsets)
        laws = [bernoulli(Fraction(k + 1, size)) for k in range(count)]
        return hoeffding_bound(laws, math.isqrt(count))

    offsets = iter(range(1, 10**6))
    return call


def quadratic(n: int) -> Call:
    A = np.random.default_rng(0).standard_normal((n, n))
    return lambda: hanson_wright_bound(A, gaussian(), 10 * n, c=0.1)


def sample(size: int) -> Call:
    draws = np.random.default_rng(0).standard_normal(size)
    return lambda: as_law(draws).variance()


# For each call: how to make it, its usual size, and the power of the size in its work.
CALLS: dict[str, tuple[Callable[[int], Call], int, int]] = {
    "intrinsic_dimension": (tridiagonal, 2000, 1),
    "failure_probability": (digits, 179, 2),
    "legendre_transform": (broken_line, 100, 1),
    "hoeffding_bound": (coins, 100, 1),
    "hanson_wright_bound": (quadratic, 100, 3),
    "as_law": (sample, 1000, 1),
}


def plain_loop(trials: int) -> float:
    points, generator = load_digits().data, np.random.default_rng(0)
    before, failures = pdist(points), 0
    for _ in range(trials):
        matrix = generator.standard_normal((points.shape[1], M)) / math.sqrt(M)
        failures += np.abs(pdist(points @ matrix) / before - 1).max() > EPSILON
    return failures / trials


def seconds(call: Call, rounds: int) -> float:
    times = []
    for _ in range(rounds):
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return min(times)


def measure(rounds: int, trials: int) -> dict[str, Any]:
    figures: dict[str, Any] = {}
    for name, (make, size, power) in CALLS.items():
        usual, large = (seconds(make(n), rounds) for n in (size, 10 * size))
        figures[name] = {
            "size": size,
            "seconds": [round(usual, 4), round(large, 4)],
            "ratio": round(large / usual, 1),
            "needs": 10**power,
        }
    ours, plain = seconds(digits(1797, trials), 1), seconds(lambda: plain_loop(trials), 1)
    figures["all digits against pdist"] = {
        "trials": trials,
        "seconds": [round(plain, 2), round(ours, 2)],
        "ratio": round(ours / plain, 2),
    }
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="runs of each call")
    parser.add_argument("--trials", type=int, default=200, help="for the comparison with pdist")
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    options = parser.parse_args()
    with threadpool_limits(1):
        figures = measure(options.rounds, options.trials)
    lines = (f"{name:26}{row}" for name, row in figures.items())
    print(json.dumps(figures) if options.json else "\n".join(lines))


if __name__ == "__main__":
    main()
