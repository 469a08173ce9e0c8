"""Cases screened a second by the search, beside a batched NumPy version written by hand.

Both turn the same number of normal draws into valid cases and compute their slack, in one
process. `over_numpy` is the search's CPU time over that of the hand-written version.
"""

import argparse
import json
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from mdi_verify.claims.parsing import parse_claim
from mdi_verify.search.models.building.layout import Layout
from mdi_verify.search.models.building.problem import Problem
from mdi_verify.search.models.model import INVALID, Meter, Model

BATCH, REPEATS = 4000, 15


def cantelli(u: Any) -> Any:
    atoms, weights, t = np.sinh(u[:5]), np.exp(u[5:10]), np.exp(u[10])
    weights /= weights.sum(0)
    gaps = atoms - (weights * atoms).sum(0)
    variance = (weights * gaps**2).sum(0)
    return variance / (variance + t**2) - (weights * (gaps >= t)).sum(0)


def hardy(u: Any) -> Any:
    a = np.sinh(u[:32])
    means = np.cumsum(a, 0) / np.arange(1, 33)[:, None]
    return 4 * (a**2).sum(0) - (means**2).sum(0)


def golden_thompson(u: Any) -> Any:
    def symmetric(entries: Any) -> Any:
        square = np.sinh(entries.T.reshape(-1, 3, 3))
        return square + square.swapaxes(1, 2)

    def expm(matrix: Any) -> Any:
        spectrum, basis = np.linalg.eigh(matrix)
        return (basis * np.exp(spectrum)[:, None]) @ basis.swapaxes(1, 2)

    a, b = symmetric(u[:9]), symmetric(u[9:18])
    return (expm(a) * expm(b)).sum((1, 2)) - np.exp(np.linalg.eigvalsh(a + b)).sum(1)


CLAIMS: dict[str, tuple[str, list[str], Layout, Callable[[Any], Any]]] = {
    "cantelli_five_atoms": (
        "P(X - E[X] >= t) <= Var(X)/(Var(X) + t^2)",
        ["t > 0"],
        Layout(atoms=5),
        cantelli,
    ),
    "hardy_32_terms": (
        "sum((sum(a_i, i=1..k)/k)^2, k=1..n) <= 4*sum(a_i^2, i=1..n)",
        ["a in R^n"],
        Layout((32,)),
        hardy,
    ),
    "golden_thompson_3x3": (
        "tr(expm(A + B)) <= tr(expm(A)*expm(B))",
        ["A, B symmetric n x n"],
        Layout((3,)),
        golden_thompson,
    ),
}


def seconds(function: Callable[[Any], Any], points: Any) -> float:
    start = time.process_time()
    function(points)
    return time.process_time() - start


def measured(name: str) -> dict[str, float]:
    text, given, layout, by_hand = CLAIMS[name]
    [part] = parse_claim(text, given).statement.parts
    model = Model(Problem(part), layout, Meter())
    points = np.random.default_rng(0).standard_normal((model.dimension, BATCH)) / 2
    if model.is_blind or (model.scores(points) >= INVALID).any():
        raise SystemExit(f"{name}: the search did not evaluate every case")
    pairs = [(seconds(model.scores, points), seconds(by_hand, points)) for _ in range(REPEATS)]
    ours, theirs = np.median(pairs, axis=0)
    return {"over_numpy": round(ours / theirs, 2), "cases_a_second": round(BATCH / ours)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    as_json = parser.parse_args().json
    figures = {name: measured(name) for name in CLAIMS}
    if as_json:
        print(json.dumps(figures))
    for name, own in () if as_json else figures.items():
        print(
            f"{name}: {own['cases_a_second']:,} cases a second, {own['over_numpy']}× NumPy's time"
        )


if __name__ == "__main__":
    main()
