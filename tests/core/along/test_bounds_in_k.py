"""Bounds along a family, against values that mpmath and SciPy compute at one large k."""

import operator
import random
from fractions import Fraction

import mpmath
import pytest
from scipy import stats

from mdi_verify import k, log, probability, sqrt
from mdi_verify.claims.evaluation import value_of
from mdi_verify.claims.expressions import expression, substitute
from mdi_verify.core.along.bounds import Bounds, largest
from mdi_verify.core.along.laws import Copies, Exponentiated, Power, affine
from mdi_verify.core.along.named import Atoms, Fixed, Gamma
from mdi_verify.core.along.series import partial_sum
from mdi_verify.errors import NoValue

AT = 400
K, of = Bounds.of(k), Bounds.of


def at(term, index=AT):
    return float(value_of(substitute(expression(term), {k: expression(index)})))


def ends(bounds, index=AT):
    pairs = (bounds.low, -mpmath.inf), (bounds.high, mpmath.inf)
    return [missing if end is None else at(end, index) for end, missing in pairs]


def holds(bounds, value, index=AT):
    low, high = ends(bounds, index)
    return low - 1e-9 * abs(value) <= value <= high + 1e-9 * abs(value)


ORDERED_ENDS = [-k, -2, -1 / k, 0, 1 / k, 1, 3, log(k), k]
OPERATIONS = [
    operator.add,
    operator.sub,
    operator.mul,
    operator.truediv,
    lambda a, b: abs(a) * b**2,
    lambda a, b: a**3 - b,
    lambda a, b: abs(a) ** Fraction(1, 2) * b,
    lambda a, b: abs(a) ** (b / 1000),
    lambda a, b: largest([a, b]) if isinstance(a, Bounds) else max(a, b),
]


@pytest.mark.parametrize("operation", OPERATIONS)
def test_arithmetic_holds_every_result_of_numbers_in_the_intervals(operation):
    chooser, bounded = random.Random(0), 0
    for _ in range(40):
        pairs = [sorted(chooser.choices(range(len(ORDERED_ENDS)), k=2)) for _ in range(2)]
        a, b = ([expression(ORDERED_ENDS[i]) for i in pair] for pair in pairs)
        points = [[at(low), (at(low) + at(high)) / 2, at(high)] for low, high in (a, b)]
        try:
            result = operation(
                Bounds(*(None if chooser.random() < 0.1 else e for e in a)), Bounds(*b)
            )
        except NoValue:
            continue
        bounded += result.low is not None and result.high is not None
        for x in points[0]:
            assert all(holds(result, float(operation(x, y))) for y in points[1]), (a, b)
    assert bounded >= 5


GAUSSIAN, LAPLACE = Fixed(probability.gaussian()), Fixed(probability.laplace())
COIN = Fixed(probability.bernoulli("1/4"))
RARE = Atoms([(K, 1 / K), (of(0), 1 - 1 / K)])
HALF_NORMAL_VARIANCE = 1 - 2 / mpmath.pi
CASES = [
    # The bounds, the true value, and how many times too small the lower end may be.
    (lambda: GAUSSIAN.chance(">", K.sqrt()), stats.norm.sf(20), 1.01),
    (lambda: affine(GAUSSIAN, -K, K).chance("<", -K), stats.norm.sf(2), 1.01),
    (lambda: LAPLACE.chance("<=", -K), stats.laplace.cdf(-AT), 1.01),
    (lambda: Gamma(K).chance(">=", 2 * K), stats.gamma.sf(2 * AT, AT), 3),
    (lambda: Gamma(K).chance("<", 2 * K), stats.gamma.cdf(2 * AT, AT), 1.01),
    (lambda: Gamma(K).chance(">", K / 2), stats.gamma.sf(AT / 2, AT), 1.02),
    (lambda: Power(GAUSSIAN, of(2)).chance(">=", K), stats.chi2.sf(AT, 1), 1.01),
    (lambda: Exponentiated(GAUSSIAN).chance(">", K), stats.lognorm.sf(AT, 1), 1.01),
    (lambda: Copies(COIN, K).chance(">=", K), 0.25**AT, 1.01),
    (lambda: Copies(COIN, K).chance("<", K / 2), stats.binom.cdf(AT / 2 - 1, AT, 0.25), 1.01),
    (lambda: Copies(COIN, K).moment(of(2)), stats.binom.moment(2, AT, 0.25), 1.01),
    (lambda: Copies(COIN, K).mgf(1 / K), (0.75 + mpmath.exp(1 / AT) / 4) ** AT, 1.01),
    (lambda: Copies(Power(GAUSSIAN, of(1)), K).variance(), AT * HALF_NORMAL_VARIANCE, 1.01),
    (lambda: Fixed(probability.exponential()).lp_norm(K), mpmath.factorial(AT) ** (1 / AT), 1.01),
    (lambda: Fixed(probability.exponential(2)).mgf(1 / K), 1 / (1 - 0.5 / AT), 1.01),
    (lambda: LAPLACE.mgf(1 / K), 1 / (1 - AT**-2), 1.01),
    (lambda: affine(GAUSSIAN, K).psi(of(2)), AT * mpmath.sqrt(8 / 3), 1.01),
    (lambda: affine(GAUSSIAN, 1, K).lp_norm(of(4)), stats.norm(AT).moment(4) ** 0.25, 1.01),
    (lambda: RARE.psi(of(2)), AT / mpmath.sqrt(mpmath.log(1 + AT)), 1.01),
    (lambda: RARE.variance(), AT - 1, 1.01),
    (lambda: RARE.chance(">=", K), 1 / AT, 1.01),
    (lambda: affine(GAUSSIAN, 2, 1).rate(K), (AT - 1) ** 2 / 8, 1.01),
    (lambda: Fixed(probability.exponential()).rate(K), AT - 1 - mpmath.log(AT), 1.01),
]


@pytest.mark.parametrize(("bounds", "value", "looseness"), CASES)
def test_a_laws_bounds_hold_the_true_value_and_say_something(bounds, value, looseness):
    found = bounds()
    assert holds(found, value)
    assert ends(found)[0] * looseness >= value


def test_an_atom_on_the_level_counts_only_where_the_relation_admits_it():
    assert RARE.chance(">", K).fixed == 0


def test_the_laplace_rate_is_the_supremum():
    best = max(s / 10**5 * 3 + mpmath.log(1 - (s / 10**5) ** 2) for s in range(72000, 72200))
    assert ends(LAPLACE.rate(3 * K / AT)) == pytest.approx([float(best)] * 2, rel=1e-8)


@pytest.mark.parametrize("term", [1 / k, log(k) / k, sqrt(k)])
def test_a_growing_sum_lies_within_its_bounds(term):
    bounds = partial_sum(term, K)
    assert holds(bounds, sum(at(term, index) for index in range(1, AT + 1)))
    assert ends(bounds, AT**2)[0] > 1.9 * ends(bounds)[0] > 0


@pytest.mark.parametrize("term", [k ** Fraction(-1001, 1000), 1 / (k * log(k) ** 2)])
def test_a_sum_that_converges_slowly_is_not_said_to_grow(term):
    assert partial_sum(term, K).low is None
