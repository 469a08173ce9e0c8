"""Each layer of the prover against mpmath, on random terms, regions and points."""

import contextlib
import operator
import random
from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq

import mdi_verify as mv
from mdi_verify.claims.expressions import Call, Literal, expression, find
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.proofs.analysis.calculus import derivative
from mdi_verify.core.proofs.analysis.expansion import Approach, Expansion
from mdi_verify.core.proofs.analysis.limits import limit
from mdi_verify.core.proofs.budget import Exhausted, Inapplicable, metered
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.intervals import Interval
from mdi_verify.core.proofs.symbolic.ranges import Jets, Ranges, Values
from mdi_verify.core.proofs.symbolic.regions import region
from mdi_verify.core.proofs.symbolic.terms import Term, as_term, variable
from mdi_verify.core.proofs.translation import Reader
from mdi_verify.prover import prove

x, y = mv.reals("x y")
NUMBERS = [Fraction(text) for text in ("1", "2", "1/2", "-1", "3", "1/3", "-2", "3/2")]
UNARY = "exp log sqrt sin cos atan tanh sinh cosh erf Phi gamma asin tan exp log sqrt".split()  # noqa: SIM905
BINARY = [operator.add, operator.sub, operator.mul, operator.truediv] * 2 + [mv.maximum]
ENDS = [None, -2, -1, 0, 0, 0, Fraction(1, 2), 1, 1, 3, None]
OUTSIDE = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "abs": abs,
    "max": max,
    "Phi": mpmath.ncdf,
}
NOISE = mpmath.mpf(10) ** -45


class NoValue(Exception):
    pass


class TooLarge(Exception):
    pass


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(90):
        yield


def random_term(generator, leaves, depth):
    def inner():
        return random_term(generator, leaves, depth - generator.randint(1, 2))

    choice = generator.random()
    if depth <= 0:
        return generator.choice(leaves) if choice < 0.7 else expression(generator.choice(NUMBERS))
    if choice < 0.5:
        return generator.choice(BINARY)(inner(), inner())
    if choice < 0.65:
        return inner() ** generator.choice([*NUMBERS, *leaves])
    return abs(inner()) if choice < 0.7 else getattr(mv, generator.choice(UNARY))(inner())


def value_of(node, at):
    """By mpmath alone."""
    if isinstance(node, Literal | Scalar):
        return mpmath.mpmathify(node.value if isinstance(node, Literal) else at[node.name])
    name, operands = node.quantity.name, [value_of(operand, at) for operand in node.operands]
    if any(value and not 1e-40 < abs(value) < 1e5 for value in operands):
        raise TooLarge
    try:
        value = (OUTSIDE.get(name) or getattr(mpmath, name))(*operands)
    except (ZeroDivisionError, ValueError):
        raise NoValue from None
    if not isinstance(value, mpmath.mpf) or not mpmath.isfinite(value):
        raise NoValue
    return value


def is_beyond_the_prover(node, at):
    """It asks that Γ's argument, and the base of a variable power, be shown not to be negative."""
    return any(
        call.quantity.name in ("gamma", "power")
        and not (call.quantity.name == "power" and isinstance(call.operands[1], Literal))
        and value_of(call.operands[0], at) < 0
        for call in find(Call, node)
    )


def random_range(generator):
    low, high = generator.choice(ENDS), generator.choice(ENDS)
    return (low, high) if None in (low, high) or low < high else (high, None)


def random_point(generator, low, high):
    step = Fraction(generator.randint(0, 40), generator.choice((8, 8, 41, 1000)))
    if low is None or high is None:
        return low + step if low is not None else high - step if high is not None else step - 2
    return low + (high - low) * min(step, 1)


def read(node, ranges):
    where = region({})
    for name, (low, high) in ranges.items():
        for end, signs in (low, sg.AT_LEAST_NIL), (high, sg.AT_MOST_NIL):
            where = where if end is None else where.assuming(variable(name) - end, signs)
    reader = Reader(where)
    return reader.term(node), reader.region


@contextlib.contextmanager
def one_trial():
    with metered(300_000), contextlib.suppress(Inapplicable, Exhausted, NoValue, TooLarge):
        yield


def ball(value):
    return arb(fmpq(value.numerator, value.denominator))


def holds(values, number, noise=NOISE):
    slack = arb(mpmath.nstr(noise * (1 + abs(number)), 5))
    number = arb(mpmath.nstr(number, 70))
    return not (number + slack < values.low or number - slack > values.high)


def test_normal_forms_ranges_and_evident_signs_agree_with_mpmath():
    generator, compared = random.Random(1), 0
    for _ in range(700):
        node = random_term(generator, [x, y], 4)
        ranges = {"x": random_range(generator), "y": random_range(generator)}
        at = {name: random_point(generator, *ends) for name, ends in ranges.items()}
        with one_trial():
            expected = value_of(node, at)
            term, where = read(node, ranges)
            if is_beyond_the_prover(node, at):
                continue
            at_point = Ranges({name: Interval(ball(v), ball(v)) for name, v in at.items()})
            assert holds(at_point.of(term), expected), (node, at)
            assert holds(where.ranges.of(term), expected), (node, ranges, at)
            if abs(expected) > NOISE:
                assert where.signs(term) & sg.scaled(sg.POSITIVE, expected), (node, ranges, at)
            compared += at_point.of(term).is_bounded
    assert compared > 350


def test_derivatives_and_taylor_coefficients_agree_with_mpmath():
    generator, compared = random.Random(2), 0
    for _ in range(150):
        node, at = random_term(generator, [x], 3), Fraction(generator.randint(1, 200), 97)
        with one_trial():
            term, where = read(node, {"x": (at - Fraction(1, 999), at + Fraction(1, 999))})
            if not where.ranges.is_smooth(term):
                continue
            expected = mpmath.taylor(
                lambda t, node=node: value_of(node, {"x": t}), mpmath.mpmathify(at), 3
            )
            slope = Values({"x": ball(at)}).of(derivative(term, "x", where))
            found = [*Jets("x", ball(at), 4).coefficients(term), slope]
            for value, true in zip(found, [*expected, expected[1]], strict=True):
                assert value.rad() < 1e-20 * (1 + abs(value)), node
                assert holds(Interval(value, value), true), (node, at)
            compared += 1
    assert compared > 80


def scale_value(scale, big):
    def constant(term):
        return Values({}).of(term)

    exponent = constant(scale.power) * big.log() + constant(scale.logs) * big.log().log()
    return sum((constant(c) * scale_value(s, big) for s, c in scale.exponentials), exponent).exp()


def test_series_with_their_remainders_hold_the_true_values():
    generator, compared = random.Random(3), 0
    for _ in range(500):
        node = random_term(generator, [x], 4)
        anchor, side = generator.choice([None, None, 0, 0, 1]), generator.choice([1, 1, -1])
        start = generator.choice([3, 4, 10, 50])
        big = start * generator.choice([Fraction(1), Fraction(11, 10), Fraction(7)])
        edge = side * start if anchor is None else anchor + Fraction(side, start)
        other = None if anchor is None else anchor
        ends = (edge, other) if (side > 0) == (anchor is None) else (other, edge)
        at = side * big if anchor is None else anchor + side / big
        with one_trial():
            expected = value_of(node, {"x": at})
            if is_beyond_the_prover(node, {"x": at}):
                continue
            term, _ = read(node, {"x": ends})
            approach = Approach("x", None if anchor is None else as_term(anchor), side)
            series = Expansion(approach, region({}), arb(start), generator.randint(1, 5)).of(term)
            total = sum(
                (Values({}).of(c) * scale_value(s, ball(big)) for s, c in series.exact), arb(0)
            )
            values = Interval(total, total)
            if series.remainder:
                size = scale_value(series.remainder[0], ball(big))
                values += series.remainder[1] * Interval(size, size)
            assert holds(values, expected), (node, anchor, side, start, big)
            compared += bool(series.remainder and values.is_bounded)
    assert compared > 130


@pytest.mark.parametrize(
    ("node", "anchor", "expected"),
    [
        ((1 + 1 / x) ** x, None, mpmath.e),
        (x**x, 0, 1),
        (
            mv.gamma(x + 1) / (mv.sqrt(x) * (x / mv.e) ** x),
            None,
            lambda: mpmath.sqrt(2 * mpmath.pi),
        ),
        (x * mv.exp(x**2) * mv.erfc(x), None, lambda: 1 / mpmath.sqrt(mpmath.pi)),
        ((mv.tan(x) - mv.sin(x)) / x**3, 0, 0.5),
        (mv.gamma(x) - 1 / x, 0, lambda: -mpmath.euler),
        (x * (mv.pi / 2 - mv.atan(x)), None, 1),
        (mv.sin(x) / x, None, 0),
        (mv.log(x) - mv.sqrt(x), None, -mpmath.inf),
        (mv.sin(x), None, None),
        (x * mv.cos(x) ** 2, None, None),
    ],
)
def test_limits(node, anchor, expected):
    with metered(1e6):
        term = Reader(region({variable("x"): sg.POSITIVE})).term(node)
        approach = Approach("x", None if anchor is None else as_term(anchor), 1)
        if expected is None:
            with pytest.raises(Inapplicable):
                limit(term, approach, region({}))
        elif isinstance(found := limit(term, approach, region({})), Term):
            true = expected() if callable(expected) else mpmath.mpf(expected)
            assert holds(Ranges({}).of(found), true)
            assert Ranges({}).of(found).is_bounded
        else:
            assert found == expected


def random_claim(generator):
    ranges = {name: random_range(generator) for name in generator.choice(["x", "x", "xy"])}
    leaves = [mv.real(name, at_least=low, at_most=high) for name, (low, high) in ranges.items()]
    left, right = (random_term(generator, leaves, generator.randint(1, 3)) for _ in "lr")
    return Comparison(left, generator.choice(["<", "<=", "<=", ">=", ">", "!="]), right), ranges


def test_no_random_claim_that_is_proved_fails_at_a_point(monkeypatch):
    monkeypatch.setattr("mdi_verify.prover.samples.counterexample", lambda goal: None)
    generator, proved = random.Random(4), 0
    for _ in range(250):
        claim, ranges = random_claim(generator)
        if prove(Part(claim), [], 0.015).certificate is None:
            continue
        proved += 1
        for _ in range(25):
            at = {name: random_point(generator, *ends) for name, ends in ranges.items()}
            with contextlib.suppress(TooLarge):
                gap = value_of(claim.left, at) - value_of(claim.right, at)
                if gap == 0 or abs(gap) > NOISE:
                    assert sg.scaled(sg.POSITIVE, gap) & sg.OF_RELATION[claim.relation], (claim, at)
    assert proved > 15
