import math
import random
from fractions import Fraction

import pytest

from mdi_verify.errors import Imprecise, InvalidInput, OutOfReach
from mdi_verify.numbers import INFINITY, compare, enclose, precision
from mdi_verify.numbers.functions import cosh, exp, log, sqrt
from mdi_verify.numbers.printing import relative_width
from mdi_verify.probability.legendre import PiecewiseLinear, legendre_transform
from mdi_verify.probability.numerics.convex_minimum import convex_infimum

PAIRS = {
    "quartic": (lambda s: s**4 / 4, lambda t: 3 * t ** Fraction(4, 3) / 4),
    "exponential": (exp, lambda t: t * log(t) - t),
    "cosh": (cosh, lambda t: t * log(t + sqrt(1 + t * t)) - sqrt(1 + t * t)),
    "with a pole": (lambda s: -log(1 - s) if s < 1 else INFINITY, lambda t: t - 1 - log(t)),
    "with a wall": (lambda s: s * 0 if abs(s) <= 0.3 else INFINITY, lambda t: 3 * t / 10),
}


@pytest.mark.parametrize("name", PAIRS)
@pytest.mark.parametrize("t", ["1e-20", "0.3", "7", "1e40"])
def test_transform_encloses_the_closed_form_tightly(name, t):
    f, conjugate = PAIRS[name]
    value = legendre_transform(f)(t)
    assert compare(value, "==", conjugate(enclose(t))) is not False
    assert relative_width(value) < 1e-12


def test_mpmath_gives_the_same_transform():
    with precision(192, "mpmath"):
        assert float(legendre_transform(exp)(7)) == pytest.approx(7 * math.log(7) - 7, rel=1e-12)


def test_infimum_at_a_kink_agrees_with_brute_force():
    draw = random.Random(0)
    for _ in range(8):
        lines = [(Fraction(draw.randint(1, 40), s), draw.randint(1, 99)) for s in (7, -3, 9, -11)]

        def f(x, lines=lines):
            return max(slope * x + height for slope, height in lines)

        least = min(f((d - b) / (a - c)) for a, b in lines for c, d in lines if a != c)
        value = convex_infimum(f)
        assert value.lower <= least <= value.upper
        assert relative_width(value) < 1e-12


def test_an_unattained_infimum_has_no_lower_bound():
    value = convex_infimum(lambda s: 1 - s)
    assert value.lower == -INFINITY
    assert value.upper < -1e100


def test_transforming_twice_gives_the_convex_hull():
    tent = PiecewiseLinear([(-1, 0), (0, 5), (1, 2)], -3, 4)
    hull = legendre_transform(legendre_transform(tent))
    assert [hull(x) for x in (-2, -1, 0, 1, 2)] == [3, 0, 1, 2, 6]
    assert tent(0) == 5


def test_transforming_a_smooth_function_twice_gives_it_back():
    twice = legendre_transform(legendre_transform(cosh))
    assert float(twice(2)) == pytest.approx(math.cosh(2), rel=1e-11)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: legendre_transform(3), "f must be a function"),
        (lambda: legendre_transform(exp)(math.nan), "t must"),
        (lambda: convex_infimum(lambda s: INFINITY), "finite at start"),
        (lambda: PiecewiseLinear([]), "knots"),
        (lambda: PiecewiseLinear([(0, 1), (0, 2)]), "knots"),
        (lambda: PiecewiseLinear([(0, 1)], math.nan), "left_slope"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()


@pytest.mark.parametrize(
    ("f", "x", "truth"),
    [
        (exp, 0, 1),
        (exp, -40, math.exp(-40)),
        (lambda x: 2 * x + 1, 1, 3),
        (lambda x: sqrt(2) * x, 5, math.sqrt(50)),
        (lambda x: abs(x - 1) + 7, 1, 7),
        (lambda x: abs(x - 1), -3, 4),
        (lambda x: sqrt(1 + x**2), 100, math.sqrt(10_001)),
        (lambda x: log(1 + exp(x)), 2, math.log1p(math.exp(2))),
        (lambda x: (x + 10**300) ** 2 / 10**500, 0, 1e100),
        (lambda x: x**2 if x <= 1 else INFINITY, 1, 1),
        (lambda x: -log(1 - x), 0.5, math.log(2)),
    ],
)
def test_transforming_twice_needs_no_finite_first_transform(f, x, truth):
    value = legendre_transform(legendre_transform(f))(x)
    assert [float(value.lower), float(value.upper)] == pytest.approx([truth] * 2, rel=1e-11, abs=0)


def test_outside_the_domain_the_second_transform_is_unbounded():
    value = legendre_transform(legendre_transform(lambda x: -log(1 - x)))(2)
    assert (value.lower > 1e40, value.upper) == (True, INFINITY)


def test_a_long_broken_line_agrees_with_the_largest_gap_at_its_knots():
    draw = random.Random(1)
    knots = [(x, x * x + draw.randint(-900, 900)) for x in range(-150, 150)]
    slopes = [Fraction(draw.randint(-4000, 4000), 7) for _ in range(30)]
    found = legendre_transform(PiecewiseLinear(knots))(slopes)
    assert list(found) == [max(t * x - y for x, y in knots) for t in slopes]


def test_the_second_transform_does_not_copy_the_value_at_its_argument():
    raised = legendre_transform(legendre_transform(lambda x: exp(x) + int(x == 2)))(2)
    assert float(raised.upper) == pytest.approx(math.exp(2))
    steep = legendre_transform(legendre_transform(lambda x: exp(10**30 * x)))(0)
    assert [float(steep.lower), float(steep.upper)] == pytest.approx([1, 1])


def test_rounding_in_a_function_of_floats_is_not_taken_for_a_dent():
    for t in 1.505263157894737, 0.3, 7:
        truth = t * math.asinh(t) - math.hypot(1, t)
        assert float(legendre_transform(math.cosh)(t)) == pytest.approx(truth, abs=1e-11)
    assert float(legendre_transform(legendre_transform(math.exp))(1).lower) == pytest.approx(math.e)
    assert legendre_transform(lambda s: 0.1)(0) == Fraction(-1, 10)
    with pytest.raises(InvalidInput, match="f must give inf"):
        legendre_transform(lambda s: -math.log(1 - s))(3)


@pytest.mark.parametrize(("library", "error"), [("arb", InvalidInput), ("mpmath", Imprecise)])
def test_a_dent_that_the_search_meets_is_reported(library, error):
    with precision(192, library), pytest.raises(error, match="convex"):
        convex_infimum(lambda s: sqrt(abs(s - Fraction(1, 3))))


def test_a_second_transform_that_overflows_is_out_of_reach():
    with pytest.raises(OutOfReach, match="too large"):
        legendre_transform(legendre_transform(lambda x: exp(10**140 * x)))(7)
