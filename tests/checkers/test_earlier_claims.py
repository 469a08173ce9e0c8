"""A claim that uses an earlier one is as good as that one, and only where it applies."""

import copy
import dataclasses
import json
from fractions import Fraction

import pytest

import mdi_verify as mv
from mdi_verify import by_claim, constant, exp, log, quantity
from mdi_verify.checkers.check import check, searches
from mdi_verify.checkers.deducing import Deducer
from mdi_verify.checkers.replay import replay
from mdi_verify.core.evidence.deductions import Deduction
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput
from mdi_verify.vocabulary.large_deviations import nu_opt, sigma_opt

QUICK = Settings(profile="quick")
TINY = Fraction(1, 10**40)
doc = mv.Document("doc")
x, y = mv.reals("x y")
a, b, z = mv.reals("a b z", above=0)
n = mv.integer("n", at_least=1)


def checked(claim):
    return json.loads(json.dumps(check(claim, QUICK)))


def derived(claim):
    """Without the search, which would refute a false claim before any proof is tried."""
    earlier = {hint.claim: check(hint.claim, QUICK) for hint in claim.hints}
    assert all(outcome["verdict"] == "proved" for outcome in earlier.values())
    return Deducer(claim, earlier.get).proof(searches(claim, QUICK)[0], 0)


@pytest.fixture(scope="module")
def chained():
    lemma = doc.claim("sine", abs(mv.sin(x)) <= abs(x), mv.cos(x) >= 1 - x**2 / 2)
    hints = [by_claim(lemma, {x: y}), by_claim(lemma, {x: x * y})]
    claim = doc.claim("two", mv.cos(y) + mv.cos(x * y) >= 2 - y**2 * (1 + x**2) / 2, hints=hints)
    return claim, json.loads(json.dumps({"verdict": "proved", "proofs": [derived(claim)]}))


def test_a_derivation_replays_only_beside_its_hints(chained):
    claim, found = chained
    assert claim.uses == ("doc.sine",)
    assert replay(claim, found, QUICK) is None
    assert replay(dataclasses.replace(claim, hints=()), found, QUICK)


def test_a_proved_lemma_proves_what_the_prover_cannot():
    lemma = doc.claim("bernoulli", (1 + z) ** n >= 1 + n * z)
    powers = (1 + a * b) ** n + (1 + a + b) ** n + (1 + a / b) ** (n + 1)
    statement = powers >= 3 + n * (a * b + a + b) + (n + 1) * a / b
    uses = [{z: a * b}, {z: a + b}, {z: a / b, n: n + 1}]
    claim = doc.claim("three", statement, hints=[by_claim(lemma, terms) for terms in uses])
    found = checked(claim)
    assert (found["verdict"], found["message"]) == ("proved", "Proved by doc.bernoulli.")
    assert replay(claim, found, QUICK) is None


@pytest.mark.parametrize(
    "damage",
    [
        lambda c: c["uses"][-1].update(proof=None),
        lambda c: c["uses"][-1].update(proof=c["uses"][-2]["proof"]),
        lambda c: c["uses"][-1].update(proof={"method": "enumeration"}),
        lambda c: c["uses"][-1].update(proof={"certificate": c}),
        lambda c: c["uses"][-1].update(proof=[]),
        lambda c: c["uses"][-1].update(hint=0),
        lambda c: c["uses"][-1].update(hint=7),
        lambda c: c["uses"][-1].update(part=0),
        lambda c: c["uses"][-1].update(claim="doc.other"),
        lambda c: c["uses"][-1].update(conditions=[]),
        lambda c: c["uses"][-1].update(conditions=[None]),
        lambda c: c["uses"].pop(),
        lambda c: c.update(uses=3),
        lambda c: c.update(rest=None),
        lambda c: c.update(unknowns=1),
    ],
)
def test_a_damaged_derivation_does_not_replay(chained, damage):
    claim, found = chained[0], copy.deepcopy(chained[1])
    damage(found["proofs"][0]["certificate"])
    assert replay(claim, found, QUICK)


def test_a_proof_does_not_outlive_a_change_to_its_lemma(chained):
    claim, found = chained
    false = doc.claim("sine", abs(mv.sin(x)) <= abs(x), mv.cos(x) >= 1 - x**2 / (2 + TINY))
    hints = tuple(dataclasses.replace(hint, claim=false) for hint in claim.hints)
    assert replay(dataclasses.replace(claim, hints=hints), found, QUICK)


@pytest.mark.parametrize(
    ("lemma", "given", "terms", "false"),
    [
        (log(z) <= z - 1, [], {z: a}, log(a) <= a - 1 - TINY),
        (z > 0, [], {z: x}, x > 0),  # outside the range
        (z > 0, [], {z: a - TINY}, a > TINY),
        (x > 1, [x > 2], {x: y}, y > 1),  # without the hypothesis
        (n**2 >= n, [], {n: a + 1}, (a + 1) ** 2 >= a + 1 + TINY),
        ((n - 1) * (n - 2) >= 0, [], {n: a + 1}, a * (a - 1) >= 0),  # not an integer
        (exp(x) > 0, [], {x: log(y)}, y > 0),  # a term with no value
        (x * 0 == 0, [], {x: 1 / y}, y != 0),
    ],
)
def test_a_scalar_lemma_proves_nothing_where_it_does_not_apply(lemma, given, terms, false):
    hint = by_claim(doc.claim("lemma", lemma, given=given), terms)
    assert derived(doc.claim("false", false, hints=[hint])) is None


def test_an_instance_holds_only_where_it_is_taken():
    lemma = doc.claim("lemma", z**3 > 0)
    for where, statement, is_true in [
        (x > 0, (x**3 > 0) | (x <= 0), True),
        ("x > 0", (x**3 > 0) | (x <= 0), True),
        (x > 0, x**3 > 0, False),
        (x > -TINY, (x**3 > 0) | (x <= -TINY), False),
        (log(x) > -5, x > 0, False),  # it has no value at some cases
    ]:
        claim = doc.claim("used", statement, hints=[by_claim(lemma, {z: x}, where=where)])
        assert bool(derived(claim)) == is_true


def test_a_letter_of_the_lemma_brings_no_range_of_its_own():
    between = mv.real("w", at_least=0, at_most=x)
    lemma = doc.claim("lemma", x >= between)
    assert derived(doc.claim("false", x >= 0, hints=[by_claim(lemma)])) is None
    with pytest.raises(InvalidInput, match="`w`, which the claim does not have"):
        doc.claim("false", x >= 0, hints=[by_claim(lemma, {between: between})])


MARKOV = doc.claim("markov", "P(X >= t) <= E[X]/t", given=["X >= 0", "t > 0"])
PRODUCT = doc.claim(
    "product",
    "Var(X + Y) = Var(X) + Var(Y)",
    given=["X, Y independent", "Var(X) < inf", "Var(Y) < inf"],
)


@pytest.mark.parametrize(
    ("lemma", "terms", "text", "given", "is_true"),
    [
        (MARKOV, {"X": "X^2"}, "P(X^2 >= t) <= 2*E[X^2]/t", ["t > 0", "E[X^2] < inf"], True),
        (MARKOV, {}, "P(X >= t) <= E[X]/t", ["t > 0"], False),
        (MARKOV, {}, "P(X >= t) <= E[X]/t", ["X >= -10^(-40)", "t > 0"], False),
        (MARKOV, {}, "P(X >= t) <= (1 - 10^(-40))*E[X]/t", ["X >= 0", "t > 0"], False),
        (MARKOV, {"t": "X + 1"}, "P(X >= X + 1) <= E[X]/(X + 1)", ["X >= 0"], False),
        (PRODUCT, {}, "Var(X + Y) = Var(X) + Var(Y)", ["Var(X) < inf", "Var(Y) < inf"], False),
    ],
)
def test_a_lemma_on_random_variables_needs_its_hypotheses(lemma, terms, text, given, is_true):
    claim = doc.claim("used", text, given=given, hints=[by_claim(lemma, terms)])
    assert bool(derived(claim)) == is_true


def test_a_lemma_that_takes_a_mean_does_not_give_a_heavy_tail_one():
    lemma = doc.claim("lemma", "E[X] <= E[|X|]")
    claim = doc.claim("used", "P(X > 0) <= 1", hints=[by_claim(lemma)])
    deduction = Deduction(claim, claim.statement.parts[0], Fraction(1), 0)
    found = deduction.instance(claim.hints[0], lemma.statement.parts[0], None)
    assert list(map(str, found.conditions)) == ["E[|X|] < ∞"]


@pytest.mark.parametrize(
    ("about", "fault"),
    [
        (lambda X: mv.E(X) <= mv.E(abs(X)), "may have no value"),
        (lambda X: sigma_opt(X) >= 0, "may be infinite"),
        (lambda X: nu_opt(X, 1) >= 0, "may be infinite"),
    ],
)
def test_a_lemma_on_laws_does_not_leave_heavy_tails_out_of_a_claim(about, fault):
    X = mv.law("X", mv.ANY_LAW)
    lemma = doc.claim("lemma", about(X))

    def used(given):
        claim = doc.claim("used", mv.Var(X) < mv.oo, given=given, hints=[by_claim(lemma)])
        deduction = Deduction(claim, claim.statement.parts[0], Fraction(1), 0, lifts=False)
        return deduction.instance(claim.hints[0], lemma.statement.parts[0], None)

    assert used([about(X)]).conditions == []
    with pytest.raises(Inapplicable, match=fault):
        used([])


def test_a_scalar_lemma_holds_at_each_outcome():
    lemma = doc.claim("lemma", exp(x) >= 1 + x)
    hint = by_claim(lemma, {x: "X*Y"})
    claim = doc.claim("used", "exp(X*Y) >= X*Y", given=["X, Y random variables"], hints=[hint])
    assert derived(claim)


def test_a_constant_of_a_lemma_is_taken_at_its_proved_value():
    lemma = doc.claim("lemma", log(1 + z) <= constant("C") * mv.sqrt(z))
    hint = by_claim(lemma, {z: a * b})
    assert derived(doc.claim("used", log(1 + a * b) <= constant("C") * (a + b), hints=[hint]))
    assert not derived(doc.claim("false", log(1 + a * b) <= constant("C") * a, hints=[hint]))


@quantity("f(#1)")
def opaque(value):
    return value * value


def test_a_supported_lemma_leaves_its_instance_supported():
    lemma = doc.claim("lemma", opaque(z) <= constant("C") * (1 + z**2))
    claim = doc.claim(
        "used",
        opaque(a + b) <= constant("C") * (1 + (a + b) ** 2),
        hints=[by_claim(lemma, {z: a + b})],
    )
    found = checked(claim)
    assert found["verdict"] == "supported"
    assert found["message"].endswith("It follows from doc.lemma, which is only supported.")
    assert replay(claim, found, QUICK) is None
    assert replay(dataclasses.replace(claim, hints=()), found, QUICK)
    assert replay(claim, {**found, "verdict": "proved", "proofs": found["follows"]}, QUICK)


def test_a_supported_claim_about_laws_is_used_for_those_laws_only():
    X, other = mv.law("X", mv.ANY_LAW), mv.law("X", mv.ANY_LAW)
    lemma = doc.claim("lemma", mv.P(X >= z) <= 1)
    for law, applies in (X, True), (other, False):
        claim = doc.claim("used", mv.P(law >= a + 1) <= 1, hints=[by_claim(lemma, {z: a + 1})])
        deducer = Deducer(claim, lambda _: {"verdict": "supported"})
        assert bool(deducer.implication(searches(claim, QUICK)[0], 0)) == applies


def test_an_absolute_constant_does_not_follow_from_one_that_depends_on_a_variable():
    lemma = doc.claim("lemma", opaque(z) <= constant("C", z))
    claim = doc.claim("false", opaque(z) <= constant("C"), hints=[by_claim(lemma)])
    deduction = Deduction(claim, claim.statement.parts[0], Fraction(1), 1)
    with pytest.raises(Inapplicable, match="depends on too much"):
        deduction.instance(claim.hints[0], lemma.statement.parts[0], None)


def test_a_refuted_lemma_gives_nothing():
    lemma = doc.claim("lemma", opaque(x) >= x)
    found = checked(doc.claim("used", opaque(a + 1) >= a + 1, hints=[by_claim(lemma, {x: a + 1})]))
    assert found["verdict"] == "supported"
    assert "follows" not in found


def test_bad_uses_are_named():
    with pytest.raises(InvalidInput, match="takes a claim"):
        by_claim("markov")
    with pytest.raises(InvalidInput, match=r"names `q`, which doc.markov does not have"):
        by_claim(MARKOV, {"q": 1})
    with pytest.raises(InvalidInput, match="dictionary"):
        by_claim(MARKOV, [1])
