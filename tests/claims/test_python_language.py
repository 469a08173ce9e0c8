from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import mdi_verify as mv
from mdi_verify import E, P, Rademacher, Var, let
from mdi_verify import language as say
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.claims.typesetting import typeset
from mdi_verify.errors import InvalidInput
from mdi_verify.probability import gaussian

paper = mv.Document("python")
n, t = mv.integer("n", at_least=1), mv.real("t", above=0)
i, j = say.index("i"), say.index("j")
X, Y = say.random_variables("X Y")
Z, M = say.random_variable("Z", n), say.random_variable("M", (0, n))
G = say.random_variable("G", n, n)
a, b, A = say.array("a", n), say.array("b", n), say.array("A", n, n)
HOLDING = ("proved", "supported")


def verdict(*conclusions, given=()):
    return mv.verify(paper.claim("claim", *conclusions, given=given), profile="quick")["verdict"]


def shown(statement):
    parts = typeset(statement)
    return [sorted(f["text"] for f in parts[key]) for key in ("conclusions", "given")]


@pytest.mark.parametrize(
    ("conclusion", "given", "text", "lines"),
    [
        (
            P(say.Sum(Z[i], i) >= t) <= say.Sum(Var(Z[i]), i, 1, n) / t**2,
            [say.independent(Z), E(Z[i]) == 0],
            "P(sum(Z_i, i=1..n) >= t) <= sum(Var(Z_i), i=1..n)/t^2",
            ["Z_1..Z_n independent", "E[Z_i] = 0", "t > 0"],
        ),
        (
            Var(M[n]) <= n,
            [say.martingale(M), abs(M[i] - M[i - 1]) <= 1],
            "Var(M_n) <= n",
            ["M_0..M_n a martingale", "|M_i - M_(i-1)| <= 1"],
        ),
        (
            Var(say.conditional(X, Y)) <= say.conditional(X > 0, Y > 0),
            [say.distributed(X, say.Poisson(t)), say.distributed(Y, mv.Bernoulli(0.5))],
            "Var(E[X|Y]) <= P(X > 0 | Y > 0)",
            ["X ~ Poisson(t)", "Y ~ Bernoulli(1/2)", "t > 0"],
        ),
        (
            a.T * A * a <= say.lambda_max(A + say.I) * say.inner(a, b) * say.norm(b),
            [say.psd(A)],
            "a^T*A*a <= lambda_max(A + I)*<a, b>*norm(b, 2)",
            ["A psd n x n", "a, b in R^n"],
        ),
        (
            E(say.opnorm(G)) <= n,
            [say.iid(say.each(G)), say.distributed(G[i, j], say.Normal(0, 1))],
            "E[opnorm(G)] <= n",
            ["G in R^(n x n)", "G_ij iid Normal(0,1)"],
        ),
    ],
)
def test_terms_and_text_build_one_statement(conclusion, given, text, lines):
    built = paper.claim("terms", conclusion, given=given).statement
    assert shown(built) == shown(parse_claim(text, lines).statement)
    assert shown(built) == shown(paper.claim("text", text, given=lines).statement)


def test_a_law_may_be_bounded_almost_surely_or_have_a_given_mean():
    W, V = mv.law("W"), mv.law("V")
    assert verdict(P(W >= t) <= E(W) / t, given=W >= 0) in HOLDING
    assert verdict(P(W >= t) <= E(W) / t) == "refuted"
    assert verdict(P(abs(W) >= t) <= Var(W) / t**2, given=E(W) == 0) in HOLDING
    assert verdict(Var(W + V) <= Var(W) + Var(V)) == "refuted"


def test_two_names_are_two_variables():
    first, second = let("X", Rademacher()), let("Y", Rademacher())
    assert verdict(E(first * second) == 1) == "refuted"
    assert verdict(E(first * first) == 1) == "proved"


sampler = mv.simulated(low=0, high=1)(lambda generator, trials: generator.random(trials))


@pytest.mark.parametrize(
    "term",
    [
        lambda: P(Rademacher() == Rademacher()),
        lambda: P(sampler() == sampler()),
        lambda: E(let("U", sampler()) - let("V", sampler())),
        lambda: E(let("U", stats.norm()) * let("V", stats.norm())),
        lambda: E(let("U", law := gaussian()) * let("V", law)),
    ],
)
def test_two_draws_with_no_joint_law_are_refused(term):
    with pytest.raises(InvalidInput, match="two random variables"):
        paper.claim("twice", term() == 1)


def test_an_edit_finds_a_law_that_is_written_again():
    claim = paper.claim("tail", P(mv.Gaussian() > t) <= 1 / 2)
    changed = mv.replace(mv.Gaussian(), mv.Gaussian(1)).apply(claim.statement)
    assert "N(1," in str(changed.conclusions[0])


def test_a_scipy_law_is_a_term():
    assert verdict(E(abs(let("X", stats.norm(0, 2))) ** 2) == 4) in HOLDING


def test_numpy_functions_apply_to_terms():
    assert (np.float64(2) * np.exp(t) <= np.log1p(t)) is (2 * mv.exp(t) <= mv.log(1 + t))
    assert (np.int64(1) <= np.arctan(t)) is (mv.chain(1, "<=", mv.atan(t)))
    with pytest.raises(InvalidInput, match="NumPy's sign"):
        np.sign(t)


MARKOV = paper.claim("markov", "P(X >= t) <= 2*E[X]/t", given=["X >= 0", "t > 0"])


@pytest.mark.parametrize(
    ("edit", "text", "lines"),
    [
        (mv.replace("2 * E[X]", "E[X]"), "P(X >= t) <= E[X]/t", ["X >= 0", "t > 0"]),
        (mv.replace("t", "s"), "P(X >= s) <= 2*E[X]/s", ["X >= 0", "s > 0"]),
        (mv.replace("t", Fraction(1, 2)), "P(X >= 1/2) <= 2*E[X]/(1/2)", ["X >= 0", "1/2 > 0"]),
        (mv.drop("X>=0"), "P(X >= t) <= 2*E[X]/t", ["t > 0"]),
        (mv.assume("X <= 1") & mv.restate("E[X] <= t"), "E[X] <= t", ["X >= 0", "X <= 1", "t > 0"]),
    ],
)
def test_text_is_edited_as_text(edit, text, lines):
    assert shown(edit.apply(MARKOV.statement)) == shown(parse_claim(text, lines).statement)


@pytest.mark.parametrize(
    ("build", "advice"),
    [
        (lambda: paper.claim("a", "x <= 1", given=t > 1), "all text or all terms"),
        (lambda: mv.replace("3", "4").apply(MARKOV.statement), "no such text"),
        (lambda: mv.drop("t > 1").apply(MARKOV.statement), "no such hypothesis"),
        (lambda: paper.claim("a", t > 0, near_misses=mv.drop("t > 0")), "is text"),
        (lambda: A + a, "one shape"),
        (lambda: a * b, "<x, y>"),
        (lambda: a[i, j], "subscripts"),
        (lambda: say.Sum(t * i, i), "not bound"),
        (lambda: say.distributed(X, t), "named law"),
    ],
)
def test_mistakes_are_named(build, advice):
    with pytest.raises(InvalidInput, match=advice):
        build()


def test_tightening_moves_the_semidefinite_order():
    given = ["A, B in R^(n x n)"]
    moved = mv.tighten("1/4").apply(parse_claim("A ⪯ B", given).statement)
    assert shown(moved) == shown(parse_claim("A ⪯ B - 1/4*opnorm(B)*I", given).statement)
