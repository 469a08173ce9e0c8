"""Random terms on finite laws, against listing every outcome, and at large n against SciPy."""

import itertools
import math
import random
from fractions import Fraction as F

import numpy as np
import pytest
from scipy import stats

from mdi_verify.errors import Undefined

SIGNS = (1, 1), (-1, 1)


def random_term(generator, depth, indexed=False):
    """Its text, and a function of (X, Y, Z, i), where X is a list and i an index into it."""
    if depth == 0:
        number = generator.randint(-2, 3)
        leaves = [("Y", lambda X, Y, Z, i: Y), ("Z", lambda X, Y, Z, i: Z)]
        leaves += [(f"({number})", lambda *_: F(number)), ("X_1", lambda X, *_: X[0])]
        return generator.choice(leaves + [("X_i", lambda X, Y, Z, i: X[i])] * 8 * indexed)
    kinds = ["+", "-", "*", "max", "abs", "square", ">=", "either"]
    kind = generator.choice(kinds + ["sum", "sum", "largest", "least", "prod"] * 2 * (not indexed))
    indexed |= kind not in kinds
    (a, f), (b, g) = (random_term(generator, generator.randrange(depth), indexed) for _ in "ab")

    def over(reduce):
        return lambda X, Y, Z, _: reduce(f(X, Y, Z, i) for i in range(len(X)))

    return {
        "+": (f"({a} + {b})", lambda *w: f(*w) + g(*w)),
        "-": (f"({a} - {b})", lambda *w: f(*w) - g(*w)),
        "*": (f"({a}*{b})", lambda *w: f(*w) * g(*w)),
        "max": (f"max({a}, {b})", lambda *w: max(f(*w), g(*w))),
        "abs": (f"abs({a})", lambda *w: abs(f(*w))),
        "square": (f"({a}^2)", lambda *w: f(*w) ** 2),
        ">=": (f"(1{{{a} >= {b}}})", lambda *w: F(f(*w) >= g(*w))),
        "either": (f"(1{{{a} > 1 or {b} == 0}})", lambda *w: F(f(*w) > 1 or g(*w) == 0)),
        "sum": (f"sum({a}, i=1..n)", over(sum)),
        "prod": (f"prod({a}, i=1..n)", over(math.prod)),
        "largest": (f"max({a}, i=1..n)", over(max)),
        "least": (f"min({a}, i=1..n)", over(min)),
    }[kind]


@pytest.mark.parametrize("seed", range(28))
def test_random_terms_agree_with_brute_force(typed, seed):
    generator = random.Random(seed)
    (a, f), (b, g) = (random_term(generator, 4) for _ in "ab")
    n, kinds = generator.choice([(3, 3), (5, 2), (13, 2), (13, 3)])
    atoms = [(x, generator.randint(1, 3)) for x in generator.sample(range(-2, 3), kinds)]
    rows = [(0, 1, 1), (2, 1, 2), (2, -1, 3)]
    # The terms are symmetric in all the copies but the first, so the others' order is immaterial.
    outcomes = []
    for first, rest in itertools.product(
        atoms, itertools.combinations_with_replacement(atoms, n - 1)
    ):
        ways = math.factorial(n - 1) // math.prod(math.factorial(rest.count(x)) for x in atoms)
        X, weights = zip(first, *rest, strict=True)
        for Y, Z, weight in rows:
            w = list(map(F, X)), F(Y), F(Z), None
            outcomes.append((f(*w), g(*w), Y, ways * weight * math.prod(weights)))

    def mean(function, among=outcomes):
        return F(sum(function(*row[:3]) * row[3] for row in among)) / sum(row[3] for row in among)

    given_y = {y: mean(lambda a, *_: a, [row for row in outcomes if row[2] == y]) for y in (0, 2)}
    laws = [typed.copies("X", *atoms), typed.table("Y Z", *rows)]
    for term, expected in {
        f"E[{a} + 0*Y]": mean(lambda a, *_: a),
        f"P({a} + 0*Z > {b})": mean(lambda a, b, _: a > b),
        f"Cov({a} + Y, {b})": mean(lambda a, b, y: (a + y) * b)
        - mean(lambda a, _, y: a + y) * mean(lambda _, b, y: b),
        f"E[E[{a} + 0*Z | Y]^2]": mean(lambda a, b, y: given_y[y] ** 2),
    }.items():
        claim = f"{term} + 0*E[X_n + Y + Z]"
        value = typed.value(claim, "X_1..X_n iid; Y, Z random variables", n=n, laws=laws)
        if value.statistical:
            assert n == 13, term
            assert value.lower <= expected <= value.upper, term
        else:
            assert value == expected, term


def test_tails_of_many_copies(typed):
    coin, n = [typed.copies("X", (1, 1), (0, 9))], 10**6
    tail, S = stats.binom(n, 0.1), "sum(X_i, i=1..n)"
    for term, expected in {
        f"P({S} >= 101000)": tail.sf(100999),
        f"P(|{S}/n - 1/10| >= 1/1000)": tail.sf(100999) + tail.cdf(99000),
        f"P(100000 < {S} <= 100100)": tail.cdf(100100) - tail.cdf(100000),
        f"P({S} - 10^5 > 2*sqrt(sum((X_i - {S}/n)^2, i=1..n)))": tail.sf(100601),
        f"Var({S})": 90000,
        f"E[exp({S}/n)]": (0.9 + 0.1 * math.exp(1 / n)) ** n,
        f"E[|{S} - 10^5|]": 2 * 100001 * 0.9 * tail.pmf(100001),
        f"E[sqrt({S})]": np.sqrt(k := np.arange(95000, 105000)) @ tail.pmf(k),
    }.items():
        typed.agrees(expected, term, within=1e-7, n=n, laws=coin)


def test_many_copies_of_three_atoms(typed):
    n, laws = 10**4, [typed.copies("X", (1, 1), (0, 2), (-1, 1))]
    # Such a variable is the sum of two fair coins, less 1.
    tail = stats.binom.sf(n + 199, 2 * n, 0.5)
    typed.agrees(tail, "P(sum(X_i, i=1..n) >= 200)", within=1e-7, n=n, laws=laws)
    typed.agrees(2 * tail, "P(|sum(X_i, i=1..n)| >= 200)", within=1e-7, n=n, laws=laws)
    typed.agrees(1 - F(3, 4) ** 50 - F(1, 4) ** 50, "E[max(X_i, i=1..n)]", n=50, laws=laws)


def test_the_running_maximum_of_a_walk_obeys_the_reflection_principle(typed):
    n, t = 80, 9
    ways = [
        math.comb(n, k) * (2 * k - n > t) * 2 + math.comb(n, k) * (2 * k - n == t)
        for k in range(n + 1)
    ]
    expected, walk = F(sum(ways), 2**n), typed.table("M", *SIGNS, kind="walk", start=0)
    partial = "P(max(sum(X_i, i=1..k), k=1..n) >= t)"
    typed.agrees(expected, partial, n=n, t=t, laws=[typed.copies("X", *SIGNS)])
    given = "M_0..M_n a martingale"
    typed.agrees(expected, "P(max(M_k, k=0..n) >= t)", given, n=n, t=t, laws=[walk])


def test_conditioning_on_a_null_event_and_dividing_by_a_variance_of_zero(typed):
    laws = [typed.table("X Y", (0, 1, 1), (2, 1, 3))]
    typed.agrees(F(1, 2), "E[Y/X | X > 0]", laws=laws)
    typed.agrees(F(3, 4), "P(X > 0 and Y/X < 1)", laws=laws)
    for term in "E[Y | X > 2]", "Corr(X, Y)", "E[Y/X]":
        with pytest.raises(Undefined):
            typed.value(term, laws=laws)


def test_the_layer_cake(typed):
    laws = [typed.table("X", (0, 1), (2, 2), (5, 1))]
    typed.agrees(F(33, 4), "integral(2*t*P(X > t), t=0..inf)", laws=laws)
    typed.agrees(F(9, 4), "sum(P(X >= k), k=1..inf)", laws=laws)


def test_a_claim_must_hold_for_every_median(typed):
    laws = [typed.table("X", (0, 1), (4, 1))]
    for claim, status in {
        "median(X) <= 3": "violated",
        "median(X) >= 1": "violated",
        "|median(X) - E[X]| <= sqrt(Var(X))": "holds",
        "P(X >= median(X)) >= 1/2": "holds",
        "median(X) <= 2 or median(X) >= 2": "holds",
        "P(X == median(X)) > 0": "violated",
    }.items():
        assert typed.status(claim, laws=laws) == status, claim
