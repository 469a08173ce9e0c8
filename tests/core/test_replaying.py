import copy
import json

import pytest

from mdi_verify import Document, constant, counterexample, integer, quantity, real
from mdi_verify.checkers.check import check
from mdi_verify.checkers.replay import replay
from mdi_verify.core.settings import Settings

QUICK = Settings(profile="quick")
paper = Document("paper")
x = real("x", at_least=0)
digit = integer("d", at_least=0, at_most=9)
opaque = quantity("#1")(lambda value: value)


def checked(conclusion):
    claim = paper.claim("test", conclusion)
    return claim, json.loads(json.dumps(check(claim, QUICK)))


@pytest.mark.parametrize(
    "conclusion", [x**2 <= x, x**2 <= constant("C") * x, opaque(digit) <= 9, counterexample(x <= 1)]
)
def test_recorded_evidence_replays(conclusion):
    claim, record = checked(conclusion)
    assert record["verdict"] in ("refuted", "proved")
    assert replay(claim, record, QUICK) is None


@pytest.mark.parametrize("conclusion", [x**2 <= x, x**2 <= constant("C") * x])
@pytest.mark.parametrize(
    "witness",
    [{"x": "1/2"}, {"x": "-3"}, {"x": "7919"}, {"x": "__import__('os')"}, {"x": ["2"]}, {}, None],
)
def test_an_altered_witness_fails(conclusion, witness):
    claim, record = checked(conclusion)
    assert replay(claim, {**record, "witness": witness}, QUICK)


def test_a_proof_does_not_carry_over_to_another_claim():
    _, record = checked(opaque(digit) <= 9)
    assert replay(paper.claim("test", opaque(digit) <= 8), record, QUICK)
    assert replay(
        paper.claim("test", opaque(digit) <= 9, opaque(x) >= 0), copy.deepcopy(record), QUICK
    )
