"""A true claim is never refuted or suspect, and the way that it is spelt changes no verdict."""

import functools
import operator
from fractions import Fraction

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from mdi_verify import Document, constant, exp, integer, log, quantity, real, sin, sqrt
from mdi_verify.checkers.check import check
from mdi_verify.core.settings import Settings
from mdi_verify.records import HOLDING

paper = Document("paper")
C = constant("C")
opaque = quantity("#1")(lambda value: value)  # so that no proof can hide a fault of the search
seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=20,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
# Each is continuous and increasing for x ≥ 0, so it is bounded on a bounded range.
RISING = [lambda x: x, lambda x: x**3 + x, sqrt, lambda x: log(2 + x), lambda x: x * log(1 + x)]
rising = st.sampled_from(RISING)
scales = st.sampled_from([Fraction(10) ** power for power in (-40, -6, 3, 45)])
seeds = st.integers(0, 1000)


def verdict(*conclusions, seed=0, **options):
    outcome = check(paper.claim("test", *conclusions, **options), Settings(seed, "quick"))
    return outcome["verdict"]


@seeded
@given(rising, rising, st.sampled_from([4, 7, 30, 400]), st.booleans(), st.integers(0, 2), seeds)
def test_a_bounded_range_has_a_constant(f, g, decades, is_whole, way, seed):
    make, end = integer if is_whole else real, 10**decades
    x = make("x", at_least=1, at_most=end if way == 0 else None)
    y = real("y", at_least=0)
    conditions = [[], [g(x) <= end], [x + y <= end]][way]
    assert verdict(opaque(f(x)) <= C, given=conditions, seed=seed) == "supported"


THEOREMS = [
    lambda a, b: (2 * sqrt(a * b), a + b),
    lambda a, b: (log(1 + a) * b, a * b),
    lambda a, b: (abs(sin(a) - sin(b)), abs(a - b)),
    lambda a, b: (sqrt(a + b), sqrt(a) + sqrt(b)),
    lambda a, b: (a * b * exp(-a), b),
]


@seeded
@given(st.sampled_from(THEOREMS), rising, scales, st.booleans(), seeds)
def test_a_weakened_theorem_holds(theorem, f, scale, with_constant, seed):
    a, b = real("a", at_least=0), real("b", above=0)
    small, large = theorem(a, b)
    weaker = C * scale * large if with_constant else large + scale * f(a)
    assert verdict(opaque(small) <= weaker, given=[a <= b + scale], seed=seed) == "supported"


# The two sides, the hypotheses as alternatives, and whether the claim is true.
SPELT = [
    (lambda a, b: (a * b, a**2 + b**2, [[a + b > 1], [a < 9]]), True),
    (lambda a, b: (a * b, a + b, [[a > 1], [b > 1]]), False),
    (lambda a, b: (b, a, [[1 / a > 1, a == 0], [b == 1 - a]]), False),
    (lambda a, b: (log(1 + a), a + b, [[1 / b > 1, b == 0]]), True),
    (lambda a, b: (a / (1 + a / 10**9), C * (1 + b), []), True),
    (lambda a, b: (a * b, C * (a + b), []), False),
    (lambda a, b: (opaque(a / (1 + a) * b), C * b, []), True),
    (lambda a, b: (opaque(log(1 + a)), C * (1 + b), []), False),
]


@functools.cache
def plain_verdict(spelt):
    small, large, hypotheses = spelt(real("a", at_least=0), real("b", at_least=0))
    return verdict(small <= large, given=[functools.reduce(operator.or_, h) for h in hypotheses])


@pytest.mark.parametrize(("spelt", "is_true"), SPELT)
@settings(seeded, max_examples=3)
@given(st.permutations("uvw"), st.randoms(use_true_random=True), scales)
def test_renaming_reordering_and_rescaling_change_no_verdict(spelt, is_true, names, chance, scale):
    declared = {name: real(name, at_least=0) for name in sorted(names)}
    small, large, hypotheses = spelt(declared[names[0]], declared[names[1]])
    for options in hypotheses:
        chance.shuffle(options)
    chance.shuffle(hypotheses)
    conditions = [functools.reduce(operator.or_, options) for options in hypotheses]
    # A constant absorbs a factor on one side.
    small, large = small * (1 if large.has_constants else scale), large * scale
    found = verdict(small <= large if chance.random() < 0.5 else large >= small, given=conditions)
    assert found == plain_verdict(spelt)
    assert found in (HOLDING if is_true else ("refuted", "suspect"))
