"""Each hypothesis is checked on the case itself. The conclusion here is always false."""

import itertools

import pytest

from mdi_verify.errors import InvalidInput

SIGNS = (1, 1), (-1, 1)
PRODUCTS = [(a, b, a * b, 1) for a in (1, -1) for b in (1, -1)]
THREE = "X[1] X[2] X[3]"


@pytest.fixture
def meets(typed):
    def check(given, *laws, term="X", **data):
        status = typed.status(
            f"P({term} > 0) > 1", given, **data, **({"laws": laws} if laws else {})
        )
        assert status in ("violated", "invalid")
        return status == "violated"

    return check


def test_independence(typed, meets):
    def holds(given, *rows):
        return meets(f"X_1..X_n {given}", typed.table(THREE, *rows), term="X_1", n=3)

    cube = [(*row, 2 ** row.count(1)) for row in itertools.product((0, 1), repeat=3)]
    assert holds("pairwise independent Rademacher", *PRODUCTS)
    assert not holds("independent", *PRODUCTS)
    assert not holds("pairwise independent", *PRODUCTS, (1, 1, 1, 1))
    assert holds("iid Bernoulli(2/3)", *cube)
    assert not holds("iid Bernoulli(1/2)", *cube)
    assert not holds("iid", *((a, b, 2 * c, weight) for a, b, c, weight in cube))
    assert not holds("independent", *cube[1:])


@pytest.mark.parametrize("n", [2, 20, 10**9])
def test_families_of_any_length(typed, meets, n):
    together = typed.copies("X Y", (1, 1, 1), (-1, -1, 1))
    apart = typed.copies("X", *SIGNS), typed.copies("Y", *SIGNS)
    family, data = "X_1..X_n iid Rademacher; Y_1..Y_n iid", {"term": "X_1 + Y_1", "n": n}
    assert meets(family + "; X_i = Y_i; X_i symmetric", together, **data)
    assert not meets(family + "; X_i = Y_i", *apart, **data)
    assert meets(family + "; Y independent of X", *apart, **data)
    assert not meets(family + "; Y independent of X", together, **data)
    assert not meets(family + "; |Y_i| < 1", together, **data)
    assert meets("X_1..X_n iid Normal(0, 2)", term="X_1", n=n)
    assert meets("X ~ Normal(0, I_n)", term="norm(X, 2)", n=n)


def test_the_positions_of_a_walk_are_not_independent(typed, meets):
    walk = typed.table("X", *SIGNS, kind="walk", start=0)
    assert not meets("X_1..X_n independent", walk, term="X_1", n=3)


def test_one_entry_may_differ_from_its_family(typed, meets):
    laws = typed.copies("X", *SIGNS), typed.table("X[17]", (5, 1))
    assert meets("X_1..X_n independent", *laws, term="X_1", n=20)
    assert not meets("X_1..X_n iid", *laws, term="X_1", n=20)
    assert not meets("X_1..X_n independent; X_i <= 1", *laws, term="X_1", n=20)
    assert typed.value("E[sum(X_i, i=1..n)]", n=20, laws=laws) == 5


def test_martingales(typed, meets):
    def holds(kind, *rows):
        return meets(f"M_0..M_n a {kind}", typed.table("M[0] M[1] M[2]", *rows), term="M_0", n=2)

    assert holds("martingale", (0, 1, 2, 1), (0, 1, 0, 1), (0, -1, -1, 2))
    # The steps have mean 0, but not given the past.
    assert not holds("martingale", (0, 1, 2, 1), (0, -1, -2, 1))
    # The last step has mean 0 given the present, but not given the whole past.
    assert not holds("martingale", (1, 0, 1, 1), (1, 2, 2, 1), (-1, 0, -1, 1), (-1, -2, -2, 1))
    assert holds("supermartingale", (0, -1, -1, 1))
    assert not holds("submartingale", (0, -1, -1, 1))
    for n in 3, 10**6:
        fair, biased = (typed.table("M", (2, 1), (-1, w), kind="walk", start=0) for w in (2, 1))
        assert meets("M_0..M_n a martingale; |M_k - M_(k-1)| <= 2", fair, term="M_0", n=n)
        assert not meets("M_0..M_n a martingale; |M_k - M_(k-1)| <= 1", fair, term="M_0", n=n)
        assert not meets("M_0..M_n a martingale", biased, term="M_0", n=n)


@pytest.mark.parametrize(
    ("given", "law", "expected"),
    [
        ("X sub-Gaussian", ("Normal", 1, 2), True),
        ("X sub-Gaussian", ("Exponential", 1), False),
        ("X sub-exponential", ("Poisson", 1), True),
        ("X sub-exponential", ("Weibull", "1/2"), False),
        ("X sub-Gaussian with variance proxy 4", ("Normal", 1, 4), True),
        ("X sub-Gaussian with variance proxy 3", ("Normal", 1, 4), False),
        ("X sub-Gaussian with variance proxy 1", ("Rademacher",), True),
        # Kearns and Saul: (1 − 2p)/(2·ln((1 − p)/p)) = 0.182 at p = 1/10, twice the variance.
        ("X sub-Gaussian with variance proxy 0.183", ("Bernoulli", "1/10"), True),
        ("X sub-Gaussian with variance proxy 0.181", ("Bernoulli", "1/10"), False),
        ("X sub-Gaussian with variance proxy 0.34", ("Uniform", -1, 1), True),
        ("X symmetric", ("Laplace", 1), True),
        ("X symmetric", ("Normal", 1, 1), False),
        ("X symmetric", ("Bernoulli", "1/2"), False),
        ("X > 0", ("Exponential", 1), True),
        ("X > 0", ("Poisson", 1), False),
        ("X <= 10^6", ("Normal", 0, 1), False),
        ("|X| <= 1", ("Uniform", -1, 1), True),
        ("X^2 <= X", ("Uniform", 0, 1), True),
        ("X != 0", ("Normal", 0, 1), True),
        ("X <= 0 or X >= 1", ("Poisson", 1), True),
        ("X <= 0 or X >= 1", ("Exponential", 1), False),
        ("X ~ Exponential(2)", ("Exponential", 2), True),
        ("X ~ Exponential(2)", ("Exponential", 1), False),
        ("X ~ Normal(0, 1)", ("Rademacher",), False),
    ],
)
def test_conditions_on_one_law(typed, meets, given, law, expected):
    assert meets(f"X random variable; {given}", typed.named("X", *law)) is expected


@pytest.mark.parametrize(
    "law", ["Bernoulli(p)", "Normal(0, 1 - p)", "Uniform(p, 1)", "Binomial(2, p)"]
)
def test_parameters_that_give_no_law_are_outside_the_domain(meets, law):
    assert not meets(f"X ~ {law}", p="3/2")


@pytest.mark.parametrize(
    ("laws", "message"),
    [
        ([], "no law is given"),
        ([{"kind": "table", "of": ["X[1]"], "values": [[1]], "weights": [1]}], "some of X"),
        ([{"kind": "table", "of": ["X[3]"], "values": [[1]], "weights": [1]}], "not an entry"),
        ([{"kind": "copies", "of": ["X", "X"], "values": [[1, 1]], "weights": [1]}], "two laws"),
        ([{"kind": "copies", "of": ["X"], "values": [[1]], "weights": [0]}], "outside"),
        ([{"kind": "copies", "of": ["X"], "values": [[1, 2]], "weights": [1]}], "a row of 1"),
        ([{"kind": "stated", "of": ["X"]}], "names no law"),
        ([{"kind": "named", "of": ["X"], "law": "Zipf", "parameters": []}], "law must be"),
        ([{"kind": "urn"}], "one of the kinds"),
    ],
)
def test_malformed_laws_are_refused(typed, laws, message):
    with pytest.raises(InvalidInput, match=message):
        typed.value("E[sum(X_i, i=1..n)]", n=2, laws=laws)
