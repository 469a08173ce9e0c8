import pytest

from mdi_verify import Document, constant, integer, log, minimum, piecewise, quantity, real
from mdi_verify.checkers.check import check, searches
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput
from mdi_verify.search.constants.following import Follower

paper = Document("paper")
x, y = real("x", at_least=1), real("y", at_least=1)
p = real("p", at_least=1, search=(None, 16), landmarks=[1, 2, 4])
C, C_p = constant("C"), constant("C", p)
opaque = quantity("#1")(lambda value: value)


def growing(conclusion, **options):
    [search] = searches(paper.claim("test", conclusion, **options), Settings())
    curve = Follower(search).growing_curve(200)
    return curve and (", ".join(map(str, curve.moves)), curve.base.written.get("p"))


@pytest.mark.parametrize(
    ("need", "moves"),
    [
        (minimum(x, y), "x = k, y = k"),
        (minimum(x**3 / y**5, y**3 / x), "x = k, y = √k"),
        (minimum(log(1 + x) ** 2 / y, y), "x = k, y = log₂ k"),
    ],
)
def test_growth_that_no_axis_shows(need, moves):
    assert growing(opaque(need) <= C) == (moves, None)


@pytest.mark.parametrize(("where", "found"), [(p > 5, "16"), ((p > 2) & (p < 3), "14/5")])
def test_growth_only_away_from_the_landmarks(where, found):
    assert growing(opaque(piecewise((where, x), otherwise=1)) <= C_p) == ("x = k", found)


@pytest.mark.parametrize(
    "need",
    [
        1 - 1 / log(2 + minimum(x, y)),
        minimum(x, y, 10**200),
        minimum(x, y, 10**4),
        # It rises like ln k for a long way, but stays below what x = 1 needs.
        1 / x + log(y) / (log(y) + 10**6),
    ],
)
def test_a_bounded_need_is_not_doubted(need):
    assert growing(opaque(need) <= C) is None


def test_curves_keep_to_ranges_and_hypotheses():
    n = integer("n", at_least=1, at_most=10**100)
    below = real("z", at_least=1, at_most=n)
    assert growing(opaque(minimum(n, below)) <= C) is None
    assert growing(opaque(minimum(x, y)) <= C, given=[opaque(x) <= 10**200]) is None


def test_only_exact_to_lifts_a_limit_of_the_search():
    capped = integer("n", at_least=1, search=(None, 100))
    lifted = integer("n", at_least=1, search=(None, 100), exact_to=10**300)
    assert growing(opaque(capped) <= C) is None
    assert growing(opaque(lifted) <= C) == ("n = k", None)


def test_an_elementary_curve_is_refuted_by_its_family():
    found = check(paper.claim("test", x ** (p - 15) <= C_p))
    assert (found["verdict"], found["evidence"]) == ("refuted", "family")


def test_growth_like_ln_ln_is_refuted_by_its_limit():
    found = check(paper.claim("test", log(log(x + 2)) <= C), Settings(profile="quick"))
    assert (found["verdict"], found["evidence"]) == ("refuted", "family")


def test_the_result_lists_the_settings_that_were_measured():
    found = check(paper.claim("test", opaque(p * x / (1 + x)) <= C_p, curves=100))
    assert found["verdict"] == "supported"
    assert "p = 1, 7/5, 2, 14/5, 4, 44/5, 16" in found["covered"][-1]


def test_curves_must_be_a_count():
    with pytest.raises(InvalidInput, match="curves must be a count"):
        paper.claim("test", x <= C, curves=-1)
