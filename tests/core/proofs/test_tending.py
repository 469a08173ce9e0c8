"""Limits, and the closed forms of named laws: what is true is proved, and what is false is not."""

import random
from fractions import Fraction

import mpmath
import pytest

import mdi_verify as mv
from mdi_verify import asymptotic, cos, e, exp, log, oo, pi, sin, sqrt, tends
from mdi_verify.claims.evaluation import value_of
from mdi_verify.claims.expressions import expression
from mdi_verify.claims.statement import Part
from mdi_verify.core.proofs.named_laws import closed_form
from mdi_verify.prover import Attempt, prove, recheck
from mdi_verify.vocabulary.large_deviations import rate
from mdi_verify.vocabulary.laws import Gaussian, Laplace, P, sum_of

TINY = Fraction(1, 10**40)
x, a = mv.reals("x a")
y, p = mv.reals("y p", above=0)
n = mv.integer("n", at_least=1)
g, Y = mv.let("g", Gaussian()), mv.let("Y", Laplace(1))


def proof(conclusion, *given):
    return prove(Part(conclusion, given), [], 0.25).certificate


@pytest.mark.parametrize(
    ("term", "value", "approach"),
    [
        (sin(a * x) / x, a, (x, 0)),
        ((1 + a / n) ** n, exp(a), (n, oo)),
        (y**y, 1, (y, 0)),
        (y**a * exp(-y), 0, (y, oo)),
        (abs(y) / y, 1, (y, 0)),
        (x * sin(1 / x), 0, (x, 0)),
        (sqrt(x**2 + a * x) + x, -a / 2, (x, -oo)),
        (((1 + p**y) / 2) ** (1 / y), sqrt(p), (y, 0)),
        ((x**2 - a**2) / (x - a), 2 * a, (x, a)),
        (mv.factorial(n) / (sqrt(2 * pi * n) * (n / e) ** n), 1, (n, oo)),
        (y * exp(y**2 / 2) * P(g > y), 1 / sqrt(2 * pi), (y, oo)),
        (rate(Y, y) / y**2, Fraction(1, 4), (y, 0)),
    ],
)
def test_a_limit_is_proved_and_its_neighbour_is_not(term, value, approach):
    true, false = tends(term, value, approach), tends(term, value + TINY, approach)
    assert recheck(Part(true), certificate := proof(true))
    assert not proof(false)
    assert not recheck(Part(false), certificate)
    assert not proof(tends(term, oo, approach))


def test_infinite_limits_have_their_sign():
    assert proof(tends(1 / x**2, oo, (x, 0)))
    assert proof(tends(log(y), -oo, (y, 0)))
    assert proof(tends(a * x, oo, (x, oo)), a > 0)
    assert not proof(tends(log(y), oo, (y, 0)))


@pytest.mark.parametrize(
    ("limit", "given"),
    [
        (tends(1 / x, oo, (x, 0)), []),  # one side only
        (tends(abs(x) / x, 1, (x, 0)), [x >= -TINY]),
        (tends(exp(-1 / x), 0, (x, 0)), []),
        (tends(sqrt(x), 0, (x, 0)), []),  # no value on the way
        (tends(0 * log(1 / TINY - x), 0, (x, oo)), []),
        (tends(0 / sin(x), 0, (x, oo)), []),
        (tends(log(a) / x, 0, (x, oo)), []),
        (tends(a * x, oo, (x, oo)), [a >= 0]),  # one value of a parameter
        (tends(a * x / (1 + a * x), 1, (x, oo)), [a >= 0]),
        (tends(exp(-a * x), 0, (x, oo)), [a >= 0]),
        (tends(p**n, 0, (n, oo)), [p <= 1]),
        (tends(y**a, 0, (y, 0)), [a > -TINY]),
        (tends(mv.atan(a * x), pi / 2, (x, oo)), [a != 0]),
        (tends(a / x + a, 0, (x, oo)), [a * x <= 1, a >= -1]),
        (tends(TINY * sin(x), 0, (x, oo)), []),  # no limit
        (tends((-1) ** n, 1, (n, oo)), []),
        (tends(cos(2 * pi * x), 1, (x, oo)), []),
        (tends(x - mv.floor(x), 0, (x, oo)), []),
        (tends(TINY * log(log(y)), 0, (y, oo)), []),  # slow growth
        (tends(y**TINY / log(y), 0, (y, oo)), []),
        (tends(x, x, (x, oo)), []),
        (tends(1 / x, 1, (x, oo)), [x <= 5]),  # no way there
        (tends(n * y / (1 + n * y), 1, (y, 0), (n, oo)), []),
        (asymptotic(P(g**2 >= y), sqrt(1 / (pi * y)) * exp(-y / 2), (y, oo)), []),
    ],
)
def test_a_false_limit_is_not_proved(limit, given):
    assert prove(Part(limit, tuple(given)), [], 0.25) == Attempt()


def _random_term(draw, depth):
    """A term in y, and the same as a function of mpmath's numbers."""
    if not depth:
        c = draw.choice([1, 2, -1, 3])
        return draw.choice([(y, lambda v: v), (c * y, lambda v: c * v), (1 / y, lambda v: 1 / v)])
    (u, f), (w, h) = _random_term(draw, depth - 1), _random_term(draw, draw.randrange(depth))
    return draw.choice(
        [
            (u + w, lambda v: f(v) + h(v)),
            (u - w, lambda v: f(v) - h(v)),
            (u * w, lambda v: f(v) * h(v)),
            (u / (1 + abs(w)), lambda v: f(v) / (1 + abs(h(v)))),
            (mv.atan(u), lambda v: mpmath.atan(f(v))),
            (sin(u), lambda v: mpmath.sin(f(v))),
            (sqrt(1 + u**2), lambda v: mpmath.sqrt(1 + f(v) ** 2)),
            (exp(-abs(u)), lambda v: mpmath.exp(-abs(f(v)))),
            (mv.maximum(u, w), lambda v: max(f(v), h(v))),
        ]
    )


def test_proved_limits_of_random_terms_agree_with_mpmath():
    draw, proved = random.Random(0), 0
    for _ in range(40):
        term, function = _random_term(draw, 3)
        for end, near in (0, "1.3e-30"), (oo, "1.3e30"):
            for value in 0, 1, oo, -oo:
                if proof(tends(term, value, (y, end))):
                    with mpmath.workdps(300):
                        found = function(mpmath.mpf(near))
                    proved += 1
                    if value is oo or not isinstance(value, int):
                        assert found * (1 if value is oo else -1) > 1e10, term
                    else:
                        assert abs(found - value) < 1e-10, term
    assert proved > 30


@pytest.mark.parametrize(
    "term",
    [
        P(Gaussian(1, 2) >= 3),
        P(2 - 1 * expression(3) > Gaussian(1, 2) / -3 + 1),
        P(abs(-2 * Gaussian(1, 2) - 1) < 3),
        P(Gaussian(1, 2) ** 2 > 5),
        rate(Gaussian(1, 2) * 3, 7),
        rate(Laplace(3), -7),
    ],
)
def test_a_closed_form_has_the_value_that_the_library_computes(term):
    formula = closed_form(Part(term > 0)).part.conclusion.left
    assert float(value_of(formula)) == pytest.approx(float(value_of(term)), rel=1e-6)


def test_a_tail_bound_is_proved_only_where_its_formula_holds():
    mean = sum_of(Gaussian(0, p), n) / n
    assert proof(P(mean >= y) <= exp(-n * y**2 / (2 * p**2)))
    assert not proof(P(mean >= y) <= exp(-n * y**2 / ((2 - TINY) * p**2)))
    assert not proof(P(Gaussian(0, a) >= 0) < 1, a >= 0)
    assert not proof(P(a * g >= 0) < 1)
    assert not proof(P(abs(g) >= x) < 1, x != 0)
    assert not proof(P(g * g + g >= 0) <= Fraction(2, 3))


def test_a_formula_does_not_prove_itself():
    assert not proof(P(g <= x) == mv.Phi(x))
    assert not proof(P(g >= x) <= mv.Phi(-x))
