"""The library's nouns: each definition against the library's own values, and claims with them."""

import json
import math
import operator

import pytest

from mdi_verify import E, Lp, P, exp, integer, law, let, probability, psi, real, variable
from mdi_verify.claims.expressions import Literal, expression
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.statement import Statement
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.all_laws import general_form
from mdi_verify.core.lemmas.certificates import proves
from mdi_verify.core.lemmas.summaries import LEAST, NOUNS
from mdi_verify.numbers import enclose
from mdi_verify.prover.lemmas import prove_lemma
from mdi_verify.vocabulary import summands
from mdi_verify.vocabulary.large_deviations import cgf, log_chance, nu_opt, rate, sigma_opt
from mdi_verify.vocabulary.law_domains import ANY_LAW, SUB_EXPONENTIAL, SUB_GAUSSIAN, centred
from mdi_verify.vocabulary.laws import mgf, sum_of
from mdi_verify.vocabulary.orlicz import moment_constant, tail_constant

VALUES, WEIGHTS = (-1, 0, 3), (0.25, 0.625, 0.125)
FUNCTIONS = {
    **{"add": operator.add, "subtract": operator.sub, "multiply": operator.mul, "abs": abs},
    **{"divide": operator.truediv, "power": operator.pow, "negate": operator.neg},
    **{"exp": math.exp, "log": math.log, "<": operator.lt, "<=": operator.le},
    **{">": operator.gt, ">=": operator.ge},
}


def value(node, x=None):
    if isinstance(node, Literal | RandomVariable):
        return x if node.is_random else float(node.value)
    if tm.kind(node) in ("E", "P"):
        return sum(w * value(node.operands[0], v) for v, w in zip(VALUES, WEIGHTS, strict=True))
    function = FUNCTIONS[getattr(node, "relation", None) or tm.kind(node)]
    return function(*(value(operand, x) for operand in node.operands))


@pytest.mark.parametrize(
    ("noun", "parameters"),
    [(sigma_opt, []), (nu_opt, [2]), (rate, [1]), (tail_constant, [2]), (moment_constant, [2])],
)
def test_the_library_computes_the_least_constant_with_the_property(noun, parameters):
    defining = LEAST[noun.name](RandomVariable("X").interned(), *map(expression, parameters))
    finite = probability.FiniteLaw(VALUES, [enclose(str(w)) for w in WEIGHTS])
    least = float(noun.compute(finite, *map(enclose, parameters)))
    grid = [expression(j / 64) for j in range(-320, 641) if j / 64 > value(defining.low)]
    grid = [s for s in grid if all(map(value, defining.where(s)))]

    def holds(constant):
        return all(value(defining.holds(expression(round(constant, 6)), s)) for s in grid)

    assert holds(1.02 * least)
    assert not holds(0.98 * least)


def test_every_noun_is_among_those_compared():
    assert {*NOUNS} == {sigma_opt, nu_opt, rate, tail_constant, moment_constant, log_chance}


def part_of(conclusion, *given):
    (part,) = Statement((conclusion,), given).parts
    return part


X, ZERO_MEAN = law("X", SUB_EXPONENTIAL), law("X", centred(ANY_LAW))
n, t, s = integer("n", at_least=1), real("t", at_least=0), real("s")
alpha, p, TINY = real("alpha", above=0), real("p", at_least=1), expression(10) ** -40


def chernoff(x, level=t):
    return part_of(P(sum_of(x, n) / n >= level) <= exp(-n * rate(x, level)))


def rate_bound(level):
    return part_of(log_chance(P(sum_of(ZERO_MEAN, n) / n >= level)) <= -rate(ZERO_MEAN, level))


def by_nu(reach):
    bound = cgf(X - E(X), s) <= nu_opt(X, alpha) ** 2 * s**2 / 2
    return part_of(bound, abs(s) * alpha <= reach, nu_opt(X, alpha) > 0)


def of_a_sum(families):
    family = variable("X", families)
    K = summands.largest_psi(family, 1)
    bound = cgf(summands.total(family), s) <= summands.count(family) * s**2 * K**2
    return part_of(bound, abs(s) * K <= 1)


def by_tails(factor):
    return part_of(E(abs(X) ** 2) <= factor * tail_constant(X, 1) ** 2)


def by_moments(factor):
    K = moment_constant(X, 1)
    return part_of(mgf(abs(X), 1 / (factor * K)) <= 2, K > 0, K < 1000)


def normalised(given):
    Z = law("Z", SUB_GAUSSIAN)
    return part_of(E(abs(let("X", Z / Lp(Z, p))) ** p) <= 1, *given(Z))


PAIRS = {
    "no mean zero": lambda: (chernoff(ZERO_MEAN), chernoff(X)),
    "a negative level": lambda: (rate_bound(t), rate_bound(real("t", at_least=-TINY))),
    "too large a rate": lambda: (by_nu(1), by_nu(1 + TINY)),
    "dependence": lambda: (
        of_a_sum(summands.independent(centred(SUB_EXPONENTIAL))),
        of_a_sum(summands.pairwise_independent(centred(SUB_EXPONENTIAL))),
    ),
    "summands that are not centred": lambda: (
        of_a_sum(summands.independent(centred(SUB_EXPONENTIAL))),
        of_a_sum(summands.independent(SUB_EXPONENTIAL)),
    ),
    "too small a moment": lambda: (by_tails(8), by_tails(3)),
    "too small a scale": lambda: (by_moments(6), by_moments(1)),
    "a norm that may be zero": lambda: (
        normalised(lambda Z: [Lp(Z, p) > 0]),
        normalised(lambda _: []),
    ),
    "a heavy tail": lambda: (
        part_of(psi(law("X", SUB_GAUSSIAN) - 1, 2) < math.inf),
        part_of(psi(X - 1, 2) < math.inf),
    ),
}


@pytest.mark.parametrize("fault", PAIRS)
def test_a_claim_with_nouns_is_proved_and_its_false_neighbour_is_not(fault):
    true, false = PAIRS[fault]()
    certificate = json.loads(json.dumps(prove_lemma(true).certificate))
    assert proves(true, certificate)
    assert not proves(false, certificate)
    assert prove_lemma(false, work=0.2).certificate is None


def test_a_sum_of_copies_has_no_joint_law_with_the_variable_itself():
    assert general_form(part_of(E(sum_of(X, n)) == n * E(X)))
    assert general_form(part_of(P(sum_of(X, n) - X >= 0) <= 1)) is None


def test_a_least_constant_is_not_taken_to_be_finite():
    assert prove_lemma(part_of(sigma_opt(X) < math.inf), work=0.1).certificate is None


def test_there_must_be_a_first_copy():
    assert general_form(part_of(E(sum_of(X, integer("n", at_least=0))) <= E(X))) is None
