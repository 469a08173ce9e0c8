"""Words that stand for formulas, and what a statement leaves unsaid."""

import pytest

from mdi_verify.claims.latex.prose.scopes import read_statement
from mdi_verify.claims.latex.prose.sentences import sentences
from mdi_verify.claims.latex.reading import read_scope
from mdi_verify.claims.parsing import parse_claim

MEAN = r" Then $\mathbb EX \le 1$."
MEANS = r" Then $\mathbb E\max_i X_i \le 1$."
SUM = r" Then $\sum_i a_i \le 1$."


def readings(text):
    return [read_scope(scope) for scope in read_statement(text, sentences(text)).scopes]


def sure(text):
    reading = readings(text)[-1]
    assert (reading.gaps, reading.doubts, reading.free) == ([], [], set())
    parse_claim(reading.plain_claim, [*reading.plain_given, *reading.cautions])
    return reading


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        (r"For $x \in [0,1]$, $x^2$ is at most $x$.", "x^2 <= x"),
        (r"If $X \in [0,1]$, then the variance of $X$ is less than $1$.", "Var(X) < 1"),
        (r"Every random variable $Y$ in $[0,1]$ has mean at least $0$.", "E[Y] >= 0"),
        (r"If $A$ and $B$ are positive definite, so is $A + B$.", "A + B ≻ 0"),
        (r"For $X \in [0,1]$, with probability $1-\delta$, $X < 1$.", "P(X < 1) >= 1 - delta"),
        (r"Let $\Phi$ be the standard normal cdf. For real $t$, $\Phi(t) < 1$.", "Phi(t) < 1"),
        (r"For $p \in \Delta^{n-1}$, $\sum_i p(i)^2 \le 1$.", "sum(p_i^2, i=1..n) <= 1"),
        (r"For $a \in \mathbb R^n$, $\sum_{i>1} a_i \le 1$.", "sum(a_i, i=1 + 1..n) <= 1"),
        (r"For $X > 0$, $\mathrm{Var} X/(1 + \mathbb EX) \le 1$.", "Var(X)/(1 + E[X]) <= 1"),
        (r"For $X, t > 0$, $\mathrm{Var} X \log t \le 1$.", "Var(X)*log(t) <= 1"),
        (r"For $X \le 1$, $\mathbf E X_+ \le \mathbb V\mathrm{ar} X$.", "E[max(X, 0)] <= Var(X)"),
        (r"For $X, Y > 0$, $\mathbb E Y\mathbb E[X \mid Y] > 0$.", "E[Y*E[X | Y]] > 0"),
        (
            r"For $X, t > 0$, $\mathbb E XtX \ge \mathbb E[X; X > t]$.",
            "E[X*t*X] >= E[(X)*1{X > t}]",
        ),
        (r"For psd $A, B$, $\mathrm{tr}\, e^Ae^B > 0$.", "tr(exp(A)*exp(B)) > 0"),
        (r"For $x \in (0,1)$, $\tanh^{-1} x \ge x$.", "atanh(x) >= x"),
    ],
)
def test_a_conclusion_is_read(text, claim):
    assert sure(text).plain_claim == claim


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (r"Let $X_1,\dots,X_n$ be $n$ i.i.d. variables." + MEANS, ["X_1..X_n iid"]),
        (r"Let $Y_1,\dots,Y_m$ be i.i.d. and $X$ their sum." + MEAN, ["X := sum(Y_i, i=1..m)"]),
        (
            r"Let $X$ be the average of $k$ independent fair signs." + MEAN,
            ["xiprime_1..xiprime_k independent", "X := (1/k)*sum(xiprime_i, i=1..k)"],
        ),
        (
            r"For $p \in (0,1)$, the binary spread $h(p) = p - p^2$ satisfies $h(p) \le 1$.",
            ["h(p) := p - p^2"],
        ),
        (
            r"For weights $a_1,\dots,a_n$ that sum to one and positive $b_1,\dots,b_n$,"
            r" $\sum_i a_ib_i > 0$.",
            ["sum(a_i, i=1..n) = 1", "b_i > 0"],
        ),
        (
            r"Let $1 \ge a_1 > \dots > a_n > 0$." + SUM,
            ["a_(i + 1) < a_i", "1 >= a_i", "a_i > 0"],
        ),
        (r"Let $a_1,\dots,a_n$ be numbers with mean $m < 0$. Then $m \le \max_i a_i$.", ["m < 0"]),
        (
            r"Let $a_1,\dots,a_n > 0$, $s_0 = 2$ and $s_t = s_{t-1} + a_t^2$. Then $s_n > 2$.",
            ["s_t := 2 + sum((a_j^2), j=1..t)"],
        ),
        (
            r"Let $K > 0$ and $X$ be centred. Then $\mathbb EX < K$.",
            ["K > 0", "X random variables"],
        ),
        (r"Let $X$ have $\|X\|_{\psi_2} = K$. Then $\mathbb EX \le K$.", ["K := psi2(X)"]),
        (r"For an orthogonal matrix $Q$, $\det Q \le 1$.", ["Q^T*Q = I"]),
        (r"For real $t$, \begin{align} e^{-t} &\le 1 & t \ge 0 \end{align}", ["t >= 0"]),
        (
            r"If $\mathbb EX_iX_j = 0$ for $i \ne j$, then $\mathbb E\sum_{i=1}^n X_i \le 1$.",
            ["E[X_i*X_j] = 0", "i != j"],
        ),
        (r"For $X, Y$ that are independent, $\mathbb EXY \le 1$.", ["X, Y independent"]),
        (r"Let $a_1,\dots,a_n$ be positive and sum to $2$." + SUM, ["sum(a_i, i=1..n) = 2"]),
        (
            r"Let $g$ be a vector of $k$ i.i.d. standard normals. Then $\mathbb E\|g\| \le k$.",
            ["g ~ Normal(0, I_k)"],
        ),
        (r"Let $X$ be exponential with mean $b$." + MEAN, ["X ~ Exponential(1/(b))"]),
        (r"Let $X$ be gamma with shape $a$ and rate $b$." + MEAN, ["X ~ Gamma(shape=a, rate=b)"]),
        (
            r"Let $X_1,\dots,X_n$ have variances $s_1^2,\dots,s_n^2$." + MEANS,
            ["Var(X_i) = s_i^2"],
        ),
        (
            r"Let $M_0 = 1, M_1, \dots, M_n$ be a supermartingale whose increments lie in $[-1,2]$."
            r" Then $\mathbb EM_n \le 1$.",
            ["M_0..M_n a supermartingale", "M_0 = 1", "-1 <= M_k - M_(k - 1) <= 2"],
        ),
        (
            r"For $x$ in the unit ball of $\mathbb R^d$, $\|x\|_1 \le d$.",
            ["x in R^d", "norm(x, 2) <= 1"],
        ),
        (r"For $X$ with $\mathbb EX = 0$ and any constant $c$, $\mathbb EX \le c$.", ["c real"]),
        (
            r"Let $x$ be real. (a) If $x > 0$, then $x^3 > 0$."
            r" (b) If in addition $x < 1$, then $x^2 < x$.",
            ["x > 0", "x < 1"],
        ),
    ],
)
def test_a_hypothesis_is_read(text, lines):
    assert set(lines) <= set(sure(text).plain_given)


def test_a_law_is_not_shared_with_a_matrix_before_it():
    text = r"Let $A \in \mathbb R^{n \times n}$ and $X$ be a standard Gaussian vector."
    given = sure(text + r" Then $\mathbb E X^\top AX \le 1$.").plain_given
    assert given == ["A in R^(n x n)", "X ~ Normal(0, I_n)"]


def test_cases_between_semicolons_keep_their_own_conditions():
    first, second = readings(r"If $x > 0$, then $x^3 > 0$; if $x < 0$, then $x^3 < 0$.")
    assert (first.plain_given, second.plain_given) == (["x > 0"], ["x < 0"])


@pytest.mark.parametrize(
    ("text", "cautions"),
    [
        (r"If $\mathbb EX^2 \le \sigma^2$, then $\mathbb EX \le \sigma$.", ["sigma > 0"]),
        (r"Let $X_1,\dots,X_n \sim N(0,1)$." + MEANS, ["X_1..X_n independent"]),
        (r"Let $X_1,\dots,X_n \sim N(0,1)$, not necessarily independent." + MEANS, []),
        (r"Let $X$ be bounded." + MEAN, ["0 <= X <= 1"]),
        (r"Let $X$ be centred and bounded by $1$." + MEAN, []),
        (r"Let $Z$ be independent of $X$ and $Y$." + MEAN, ["X, Y, Z independent"]),
        (r"For $a \in \mathbb R^n$, $\|a\|_1 \lesssim \|a\|_2 \log n$.", ["n >= 2"]),
    ],
)
def test_what_goes_without_saying_is_a_caution(text, cautions):
    assert sure(text).cautions == cautions


@pytest.mark.parametrize(
    "text",
    [
        r"Let $a_1,\dots,a_n > 0$ and let $p = a_1/a_n$ be the success probability." + SUM,
        r"Let $Y_1,\dots,Y_n$ be i.i.d., and $X$ be the sum of $Y_1,\dots,Y_n$ and $Z$." + MEAN,
        r"For $x \in [0,1]$, $\sin x \ge cx$, where $c > 0$.",
        r"Fix $p > 1$. For $a > 0$, $(1 + a)^p \lesssim 1 + a^p$.",
        r"Let $X$ be centred. The variance of $X$ is at most $1$. For $t > 1$, $\mathbb EX^2 < t$.",
    ],
)
def test_words_that_may_say_more_leave_a_doubt(text):
    assert all(reading.gaps or reading.doubts for reading in readings(text))
