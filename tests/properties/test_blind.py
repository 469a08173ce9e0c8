"""The catalogue's near misses, given the power.json of a blind run in `--results`."""

import json
from pathlib import Path

import pytest

from mdi_verify.checkers.power import check_near_misses
from mdi_verify.core.settings import Settings
from mdi_verify.plugin.selection import find_claims
from mdi_verify.records import AGAINST

LEAST_SHARE = 0.97


@pytest.fixture
def power(pytestconfig):
    if not (path := pytestconfig.getoption("results")):
        pytest.skip("needs --results, with the power.json of `mdi-verify power --blind`")
    return json.loads(Path(path).read_text(encoding="utf-8"))


def test_nearly_all_are_caught_blind(power):
    run, records = power["run"], power["near_misses"]
    assert run["blind"]
    assert run["complete"]
    assert run["selection"]["selected"] == run["selection"]["found"]
    assert [record["claim"] for record in records if record["verdict"] == "error"] == []
    missed = [(record["claim"], record["change"]) for record in records if not record["caught"]]
    assert len(missed) <= (1 - LEAST_SHARE) * len(records), missed


def test_the_rest_are_caught_with_the_offered_cases(power):
    missed = {record["claim"] for record in power["near_misses"] if not record["caught"]}
    for claim in (entry.claim for entry in find_claims([]) if entry.claim.id in missed):
        for change, outcome in check_near_misses(claim, Settings()):
            assert outcome["verdict"] in AGAINST, (claim.id, change)
