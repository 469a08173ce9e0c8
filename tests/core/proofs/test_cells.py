"""The rules for algebraic goals, called with no search to protect them."""

import itertools
import math
import random
from fractions import Fraction

import pytest
from flint import fmpq, fmpz_poly

from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.proofs import rules
from mdi_verify.core.proofs.budget import Inapplicable, metered
from mdi_verify.core.proofs.solvers import cylinders
from mdi_verify.core.proofs.solvers.boxes import Stuck
from mdi_verify.core.proofs.storage import write_term
from mdi_verify.core.proofs.symbolic.polynomials import ring
from mdi_verify.core.proofs.symbolic.terms import ONE, variable
from mdi_verify.core.proofs.translation import goals_of
from mdi_verify.numbers.working import DEFAULT_BITS, precision
from mdi_verify.prover.search import Search

POSITIVE = ["a > 0", "b > 0", "c > 0"]


@pytest.fixture(autouse=True)
def _budget():
    with precision(DEFAULT_BITS, "arb"), metered(2e7):
        yield


def goal_of(claim, given=()):
    (part,) = parse_claim(claim, list(given)).statement.parts
    return next(goal for goal, is_duty in goals_of(part) if not is_duty)


def cells(goal, symmetric=False, names=None):
    return rules.reduce(goal, "cells", {"names": names or goal.variables, "symmetric": symmetric})


def is_proved(reduction):
    return all(Search(0.1).prove(goal) for goal in reduction.goals)


@pytest.mark.parametrize("seed", range(20))
def test_each_gap_between_roots_gets_a_point(seed):
    generator = random.Random(seed)
    roots = {Fraction(generator.randint(-3, 12), generator.randint(1, 4)) for _ in range(6)}
    roots |= {root + Fraction(1, 10**40) for root in sorted(roots)[-2:]} | {Fraction(10**30)}
    lines = [fmpz_poly([-root.numerator, root.denominator]) for root in sorted(roots)]
    found = cylinders.between_roots([math.prod(lines[::2]), math.prod(lines[1::2])])
    ends = [0, *(fmpq(r.numerator, r.denominator) for r in sorted(roots) if r > 0), 10**99]
    assert len(found) == len(ends) - 1
    for point, (low, high) in zip(found, itertools.pairwise(ends), strict=True):
        assert low < point < high


@pytest.mark.parametrize("seed", range(5))
def test_an_interpolated_resultant_is_that_of_flint(seed):
    generator, (x, y) = random.Random(seed), ring(2).gens()
    first, second = (
        x**7 * (y - 3) * y
        + sum(generator.randint(-9, 9) * x**i * y**j for i in range(7) for j in range(4))
        for _ in range(2)
    )
    assert cylinders.resultant(first, second, 0) == first.resultant(second, 0)


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("(a^2+b^2+c^2)^2 >= (3+EPS)*(a^3*b+b^3*c+c^3*a)", []),
        ("a^3+b^3+c^3 >= (3+EPS)*a*b*c", POSITIVE),
        ("a^3+b^3+c^3 >= 3*a*b*c", ["a+b+c > -EPS"]),
        ("4*(a+b+c)^3 >= (27+EPS)*(a^2*b+b^2*c+c^2*a)", POSITIVE),
        ("4*(a+b+c)^3 >= (27+EPS)*(a*b^2+b*c^2+c*a^2)", POSITIVE),
        ("sqrt(a*b)+sqrt(b*c)+sqrt(c*a) <= (1-EPS)*(a+b+c)", POSITIVE),
        ("a+b+c >= (3+EPS)*(a*b*c)^(1/3)", POSITIVE),
        ("abs(a)+abs(b)+abs(c) <= (3-EPS)*sqrt((a^2+b^2+c^2)/3)", []),
        ("a+b+c <= sqrt(3)-EPS", ["a^2+b^2+c^2 == 1"]),
        ("a+b+c >= EPS-sqrt(3)", ["a^2+b^2+c^2 == 1"]),
        ("sqrt(a+3)+sqrt(b+3)+sqrt(c+3) >= 6+EPS", [*POSITIVE, "a*b*c == 1"]),
    ],
)
def test_the_cells_tell_a_sharp_bound_from_one_that_just_fails(claim, given, symmetric):
    def at(margin):
        return goal_of(claim.replace("EPS", margin), [g.replace("EPS", margin) for g in given])

    assert is_proved(cells(at("0"), symmetric))
    with pytest.raises(Stuck):
        cells(at("1e-40"), symmetric)


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("x >= 1", ["x^2*(x-1) >= y^2"]),  # an isolated point
        ("x >= 1", ["x^2*(x-1) == y^2"]),
        ("z >= 0", ["x^2 == z*y^2"]),  # the handle of Whitney's umbrella
        ("x*y >= 1", ["x + y <= 0", "x >= 0", "y >= 0"]),  # no interior
        ("x - z >= 1", ["x <= y", "y <= z", "z <= x"]),
        ("sqrt(x^2*(x-1) - y^2) + x >= 1", ["x^2*(x-1) >= y^2"]),
        ("x >= 1", ["x^2*(x-1) >= y^2", "x^2 + y^2 < 9"]),
    ],
)
def test_a_fault_outside_every_open_cell_is_not_passed_over(claim, given):
    goal = goal_of(claim, given)
    for names in itertools.permutations(goal.variables):
        try:
            reduction = cells(goal, names=list(names))
        except Inapplicable:
            continue
        assert not is_proved(reduction)


@pytest.mark.parametrize("claim", ["x^2 + y^2 > 0", "x^2*y^2 == 0", "x^2 + y^2 != 0"])
def test_the_cells_speak_only_of_weak_inequalities(claim):
    with pytest.raises(Inapplicable):
        cells(goal_of(claim))


@pytest.mark.parametrize("seed", range(25))
def test_the_cells_find_a_tiny_pit_wherever_it_is(seed):
    generator = random.Random(seed)
    p, q, r, s = (f"({generator.randint(-30, 30)}/7)" for _ in range(4))
    bowl = f"(x - {p} + {r}*(y - {q})^2)^2 + (y - {q})^2*(1 + (x - {s})^2)"
    claim = f"sqrt(1 + {bowl}) >= 1" if seed % 2 else f"({bowl})/(1 + y^2) >= 0"
    assert is_proved(cells(goal_of(claim)))
    with pytest.raises(Stuck):
        cells(goal_of(f"{claim} + 1e-40"))


def test_an_equation_whose_sides_may_vanish_does_not_homogenise():
    goal = goal_of("x^2 + y^2 >= 1", ["(x^2 + y^2)^2 == x^2 + 2*y^2"])
    with pytest.raises(Inapplicable):
        rules.reduce(goal, "homogenise", {"equation": 0})


@pytest.mark.parametrize(("bound", "holds"), [("3", True), ("3 + 1e-40", False)])
def test_homogenising_keeps_the_truth(bound, holds):
    goal = goal_of(f"a^2 + b^2 + c^2 >= {bound}", [*POSITIVE, "a*b + b*c + c*a == 3"])
    assert is_proved(rules.reduce(goal, "homogenise", {"equation": 0})) == holds


def jensen(goal, weights, exponent):
    bases = [write_term(variable(name)) for name in "ab"]
    arguments = {"weights": [write_term(w) for w in weights], "bases": bases, "exponent": exponent}
    return rules.reduce(goal, "jensen", arguments)


@pytest.mark.parametrize(
    ("claim", "exponent", "holds"),
    [
        ("sqrt(a) + sqrt(b) <= sqrt(2*(a + b))", 2, True),
        ("sqrt(a) + sqrt(b) >= sqrt(2*(a + b))", 2, False),
        ("1/a + 1/b >= 4/(a + b)", -1, True),
        ("1/a + 1/b <= 4/(a + b)", -1, False),
    ],
)
def test_jensen_points_one_way(claim, exponent, holds):
    assert is_proved(jensen(goal_of(claim, POSITIVE[:2]), [ONE, ONE], exponent)) == holds


@pytest.mark.parametrize(
    ("given", "weights"),
    [
        (["a > 0", "b != 0"], [ONE, ONE]),
        (["a > 0", "b > 0"], [ONE * 2, -ONE]),
        (["a > 0", "b > 0"], [ONE * 0, ONE * 0]),
    ],
)
def test_jensen_needs_its_signs(given, weights):
    with pytest.raises(Inapplicable):
        jensen(goal_of("1/a + 1/b >= 1", given), weights, -1)


def test_a_range_has_to_follow_from_the_conditions():
    goal = goal_of("exp(x) <= e", ["x^2 <= 1 + 1e-40"])
    assert not is_proved(
        rules.reduce(goal, "enclose", {"name": "x", "low": None, "high": write_term(ONE)})
    )


@pytest.mark.parametrize(("claim", "holds"), [("x <= 1", True), ("x < 1", False)])
def test_the_contrapositive_keeps_the_point_of_equality(claim, holds):
    goal = goal_of(claim, ["x^3 + x <= 2"])
    assert is_proved(rules.reduce(goal, "contrapositive", {"index": 0})) == holds
