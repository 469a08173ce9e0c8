"""Time the deviation engine against plain NumPy, and against drawing and multiplying one matrix.

A trial is one sample of the deviation on 128 unit vectors of ℝ^64, for each of four m and five p.
The contestants take turns on one thread, and each is credited with its median CPU time.
"""

import argparse
import json
import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from mdi_verify.geometry.arrays import Floats, seeded, unit_vectors
from mdi_verify.geometry.deviations.samples import deviation_table
from mdi_verify.geometry.matrices.engine import sample_norms
from mdi_verify.geometry.matrices.entries import entries_of
from mdi_verify.probability import Law, gaussian, rademacher

N, POINTS = 64, 128
MS, PS = (16, 64, 256, 1024), (1, 1.5, 2, 3, 4)
TRIALS, BASELINE_TRIALS = 200, 6  # in a turn, so that turns take similar times

Draw = Callable[[np.random.Generator, int], Floats]


def plain_gaussian(generator: np.random.Generator, m: int) -> Floats:
    return generator.standard_normal((m, N))


def plain_signs(generator: np.random.Generator, m: int) -> Floats:
    return generator.choice([-1.0, 1.0], (m, N))


def single_gaussian(generator: np.random.Generator, m: int) -> Floats:
    return generator.standard_normal((m, N), dtype=np.float32)


def single_signs(generator: np.random.Generator, m: int) -> Floats:
    bits = np.unpackbits(generator.bit_generator.random_raw(m * N // 64).view(np.uint8))
    return (2 * bits.view(np.int8) - 1).astype(np.float32).reshape(m, N)


ENSEMBLES: dict[str, tuple[Law, Draw, Draw]] = {
    "gaussian": (gaussian(), plain_gaussian, single_gaussian),
    "rademacher": (rademacher(), plain_signs, single_signs),
}


def measure(law: Law, plain: Draw, single: Draw, rounds: int) -> dict[str, Any]:
    generator = seeded(0)
    points = unit_vectors(generator.standard_normal((POINTS, N)))
    T, T32 = points.T.copy(), points.T.astype(np.float32, order="C")
    # Everyone is handed the centres m^(1/p)·‖x‖, which are computed once for a set.
    [tall] = sample_norms(entries_of(law), points, [10**5], PS, 1, generator)
    centres = np.array([tall.values[0, ..., 0] * (m / 10**5) ** (1 / np.c_[list(PS)]) for m in MS])
    matrix, image = np.empty((MS[-1], N), np.float32), np.empty((MS[-1], POINTS), np.float32)

    def baseline(trials: int) -> None:
        for i, m in enumerate(MS):
            for j, p in enumerate(PS):
                for _ in range(trials):
                    norms = np.linalg.norm(plain(generator, m) @ T, ord=p, axis=0)
                    np.abs(norms - centres[i, j]).max()

    def floor(trials: int) -> None:
        for _ in range(trials):
            np.matmul(single(generator, MS[-1]), T32, out=image)

    def own_floor(trials: int) -> None:
        entries = entries_of(law)
        for _ in range(trials):
            entries.fill(generator, matrix.reshape(-1))
            np.matmul(matrix, T32, out=image)

    def engine(trials: int) -> None:
        deviation_table(law, points, centres, MS, PS, trials, generator)

    turns = {baseline: BASELINE_TRIALS, floor: TRIALS, own_floor: TRIALS, engine: TRIALS}
    times: dict[str, list[float]] = {run.__name__: [] for run in turns}
    for _ in range(rounds + 1):
        for run, trials in turns.items():
            start = time.process_time()
            run(trials)
            times[run.__name__].append((time.process_time() - start) / trials)
    seconds = {name: statistics.median(found[1:]) for name, found in times.items()}  # less warm-up
    return {
        "speedup": round(seconds["baseline"] / seconds["engine"], 2),
        "over_floor": round(seconds["engine"] / seconds["floor"], 2),
        "over_own_floor": round(seconds["engine"] / seconds["own_floor"], 2),
        "seconds": {name: round(value, 7) for name, value in seconds.items()},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    parser.add_argument("--rounds", type=int, default=9, help="turns for each contestant")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error(f"--rounds must be at least 1, got {options.rounds}")
    with threadpool_limits(1):
        results = {name: measure(*parts, options.rounds) for name, parts in ENSEMBLES.items()}
    if options.json:
        print(json.dumps(results))
        return
    for name, result in results.items():
        times = ", ".join(f"{who} {1000 * s:.3f}" for who, s in result["seconds"].items())
        print(
            f"{name}: {result['speedup']}× the baseline, {result['over_floor']}× the floor, "
            f"{result['over_own_floor']}× the floor with the engine's sampler\n"
            f"  milliseconds a trial: {times}"
        )


if __name__ == "__main__":
    main()
