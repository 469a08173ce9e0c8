import pytest

from mdi_verify import (
    Document,
    Family,
    asymptotic,
    cos,
    e,
    factorial,
    integer,
    log,
    oo,
    pi,
    quantity,
    real,
    sin,
    sqrt,
    tends,
)
from mdi_verify.checkers.check import check
from mdi_verify.core.settings import Settings

paper = Document("paper")
t = real("t")
x = real("x", above=0)
n = integer("n", at_least=1)
opaque = quantity("#1")(lambda value: value)


def outcome(conclusion, **options):
    return check(paper.claim("test", conclusion, **options), Settings(profile="quick"))


@pytest.mark.parametrize(
    "true_limit",
    [
        asymptotic(sin(t), t, (t, 0)),
        asymptotic(factorial(n), sqrt(2 * pi * n) * (n / e) ** n, (n, oo)),
        tends(1 / log(x), 0, (x, oo)),
        tends(log(x), -oo, (x, 0)),
        tends(sin(t) / (pi - t), 1, (t, pi)),
        tends(n * x / (1 + n * x), 1, (n, oo), (x, 0)),
    ],
)
def test_true_limits_hold(true_limit):
    is_iterated = len(true_limit.approaches) > 1
    assert outcome(true_limit)["verdict"] == ("supported" if is_iterated else "proved")


@pytest.mark.parametrize(
    ("false_limit", "truth"),
    [
        (asymptotic(1 - cos(t), t**2, (t, 0)), "1/2"),
        (tends(abs(t) / t, 1, (t, 0)), "−1"),
        (tends(n * x / (1 + n * x), 1, (x, 0), (n, oo)), "0"),
    ],
)
def test_false_limits_are_refuted_with_the_true_one(false_limit, truth):
    found = outcome(false_limit)
    assert (found["evidence"], found["family"]["limit"]) == ("family", truth)


@pytest.mark.parametrize(
    ("closed_form", "verdict"), [(None, "suspect"), (2 + 1 / x, "refuted"), (3 + 1 / x, "suspect")]
)
def test_an_offered_closed_form_must_match_the_values(closed_form, verdict):
    found = outcome(tends(opaque(2 + 1 / x), 1, (x, oo)), tries=[Family({}, closed_form)])
    assert found["verdict"] == verdict


@pytest.mark.parametrize("wave", [tends((-1) ** n, 1, (n, oo)), tends(cos(2 * pi * x), 1, (x, oo))])
def test_a_term_that_is_right_only_at_round_numbers_does_not_pass(wave):
    assert outcome(wave)["verdict"] in ("suspect", "inconclusive")
