"""The share of the catalogue's near misses that must be caught with nothing offered."""

import json
from pathlib import Path

import pytest

LEAST_SHARE = 0.97


def test_nearly_all_near_misses_are_caught_blind(pytestconfig):
    if not (path := pytestconfig.getoption("results")):
        pytest.skip("needs --results, with the power.json of `mdi-verify power --blind`")
    power = json.loads(Path(path).read_text(encoding="utf-8"))
    run, records = power["run"], power["near_misses"]
    assert run["blind"]
    assert run["complete"]
    assert run["selection"]["selected"] == run["selection"]["found"]
    assert [record["claim"] for record in records if record["verdict"] == "error"] == []
    missed = [(record["claim"], record["change"]) for record in records if not record["caught"]]
    assert len(missed) <= (1 - LEAST_SHARE) * len(records), missed
