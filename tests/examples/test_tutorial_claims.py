import runpy
import types
from pathlib import Path

import pytest

from mdi_verify.checkers.check import check
from mdi_verify.checkers.power import CAUGHT, check_near_misses
from mdi_verify.claims.claim import claims_in
from mdi_verify.core.settings import Settings

EXAMPLES = Path(__file__).parents[2] / "examples"
QUICK = Settings(profile="quick")


def claims_of(name):
    return claims_in(types.SimpleNamespace(**runpy.run_path(str(EXAMPLES / f"{name}.py"))))


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("scalar_lemma", ["proved", "refuted", "proved"]),
        ("tail_bound", ["supported"]),
        ("unspecified_constant", ["supported"]),
        ("own_sampler", ["supported"]),
    ],
)
def test_each_example_gets_its_verdict_and_catches_its_near_miss(name, verdicts):
    claims = claims_of(name)
    assert [check(claim, QUICK)["verdict"] for claim in claims] == verdicts
    near_misses = [
        found["verdict"] for claim in claims for _, found in check_near_misses(claim, QUICK)
    ]
    assert near_misses
    assert set(near_misses) <= set(CAUGHT)


def test_the_measured_constants_approach_the_gaussian_moments():
    [claim] = claims_of("unspecified_constant")
    measured = {
        bound["where"]["p"]: bound["at_least"] for bound in check(claim, QUICK)["constants"]
    }
    for p, sharp in {"2": 1, "4": 3 ** (1 / 4), "6": 15 ** (1 / 6)}.items():
        assert 0.95 * sharp <= measured[p] <= sharp
