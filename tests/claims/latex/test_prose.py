"""Phrases as authors write them, and the conditions and doubts that come of them."""

import pytest

from mdi_verify.claims.latex.places import NotRead
from mdi_verify.claims.latex.prose.scopes import read_statement
from mdi_verify.claims.latex.prose.sentences import sentences
from mdi_verify.claims.latex.reading import read_scope
from mdi_verify.claims.parsing import parse_claim

MEAN = r" Then $\mathbb EX \le 1$."
MEANS = r" Then $\mathbb E\max_i X_i \le 1$."


def readings(text):
    return [read_scope(scope) for scope in read_statement(text, sentences(text)).scopes]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (r"(Markov.) Let $X \in L^3$." + MEAN, ["E[abs(X)^3] < inf"]),
        (
            r"Means are tame: let $X$ be Poisson with mean $t < 1$." + MEAN,
            ["X ~ Poisson(t)", "t < 1"],
        ),
        (
            r"Fix a gamma variable $X$ of shape $a$ and scale $2$." + MEAN,
            ["X ~ Gamma(shape=a, scale=2)"],
        ),
        (r"Let $X$ be binomial with parameters $n$ and $p$." + MEAN, ["X ~ Binomial(n, p)"]),
        (r"Let $X$ be normal with mean $a$ and unit variance." + MEAN, ["X ~ Normal(a, 1)"]),
        (
            r"Take $n \ge 2$ independent Rademacher variables $X_1,\dots,X_n$." + MEANS,
            ["n >= 2", "X_i ~ Rademacher"],
        ),
        (r"The $X_i$ are i.i.d.\ in $[0,1]$." + MEANS, ["X_1..X_n iid", "0 <= X_i <= 1"]),
        (
            r"Let $X = (X_1,\dots,X_n)$ be a random vector, independent." + MEANS,
            ["X_1..X_n independent"],
        ),
        (r"Let $1 \le k \le m$ be integers. Then $k \le m^2$.", ["k integer", "m integer"]),
        (r"Let $X, Y$ have means $a, b$. Then $\mathbb EXY \le ab$.", ["E[X] = a", "E[Y] = b"]),
        (r"Let $x \in \mathbb R^n$ with $x_i > 0$. Then $\|x\| > 0$.", ["x in R^n", "x_i > 0"]),
        (
            r"Let $a_1 \ge \dots \ge a_n \ge 0$. Then $a_n \le \sum_i a_i$.",
            ["a_(i + 1) <= a_i", "a_i >= 0"],
        ),
        (r"For a step size $\eta > 0$, $\eta \le e^\eta$.", ["eta > 0"]),
        (r"We have $x^2 \le x$. Assume that $x \in [0,1]$.", ["0 <= x <= 1"]),
    ],
)
def test_a_phrase_gives_its_conditions(text, lines):
    [reading] = readings(text)
    assert set(lines) <= set(reading.plain_given)
    assert (reading.gaps, reading.doubts, reading.free) == ([], [], set())
    parse_claim(reading.plain_claim, reading.plain_given)


def test_each_conclusion_has_its_own_range():
    first, second = readings(r"$\sin x \le x$ for $x \ge 0$, and $\sin x \ge x$ for $x \le 0$.")
    assert (first.plain_given, second.plain_given) == (["x >= 0"], ["x <= 0"])
    first, second = readings(r"For $t > 0$ we have $t \le e^t$ and, for $t < 1$, $t^2 \le t$.")
    assert (first.plain_given, second.plain_given) == (["t > 0"], ["t > 0", "t < 1"])


def test_a_for_all_after_with_probability_is_inside_it():
    [reading] = readings(
        r"Let $X_1,\dots,X_n$ be i.i.d. With probability at least $1/2$,"
        r" for all $k \in [n]$, $X_k < 2$."
    )
    assert reading.plain_claim == "P(max(X_k - (2), k=1..n) < 0) >= 1/2"


@pytest.mark.parametrize(
    "text",
    [
        r"On the good event: for $x > 0$, $x^2 \le x$.",
        r"(Bounded case.) For $x > 0$, $x^2 \le x$.",
        r"For a step size $\eta$, $\eta^2 \le \eta$.",
        r"For $a, b > 0$ we have $ab \le 1/4, \quad a + b = 1$.",
        r"Let $X$ be geometric with parameter $p$." + MEAN,
        r"Let $X$ be conditionally centred." + MEAN,
    ],
)
def test_what_may_mean_more_is_doubted(text):
    [reading] = readings(text)
    assert reading.gaps or reading.doubts


@pytest.mark.parametrize(
    "text",
    [
        r"Let $\mu, \nu$ be two $\sigma$-finite measures. Then $\mu\nu \le \mu + \nu$.",
        r"For $z \in \mathbb C$, $z^2 \ge 0$.",
        r"Let $x > 0$. There exists $y > 0$ such that $y^2 \le x$.",
    ],
)
def test_what_is_no_claim_about_numbers_is_not_read(text):
    with pytest.raises(NotRead):
        readings(text)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (r"For integers $a \ge 0$ and $b \ge 0$, $b \le b^2 + a$.", ["a integer", "b integer"]),
        (r"Let $a > 0$ and $r > 0$ be integers. Then $a \le a^2 r$.", ["a integer", "r integer"]),
        (r"Let $X \ge 0$ and $Y \ge 0$ have mean one." + MEAN, ["E[X] = 1"]),
        (
            r"For independent $U \in [0,1]$ and $V \in [1,2]$, $\mathbb E[UV] \le \mathbb EV$.",
            ["U, V independent"],
        ),
        (r"Let $Y$ and $X$ be variables with means $a$ and $b$." + MEAN, ["E[X] = b"]),
        (r"Suppose $X \sim \mathrm{Beta}(a,b)$, $a,b>0$, has mean $m$." + MEAN, ["E[X] = m"]),
        (r"For $X \sim \mathrm{Bin}(n,p)$, $p \in (0,1)$, $\mathbb EX \le n$.", ["0 < p < 1"]),
        (r"For real $t$, \[ t \le t^3 + 1 \tag{$t \ge 0$} \]", ["t >= 0"]),
        (r"By Jensen's inequality, $\log x \le x$ for $x > 0$.", ["x > 0"]),
        (r"The expected norm of a standard normal $X$ obeys $\mathbb E|X| \le 1$.", []),
        (
            r"Let $x \in \mathbb R^n$ and $x_{\min} = \min_i x_i > 0$. Then $x_{\min} \le x_1$.",
            ["xmin := min(x_i, i=1..n)", "min(x_i, i=1..n) > 0"],
        ),
    ],
)
def test_words_reach_the_letters_that_they_are_of(text, lines):
    test_a_phrase_gives_its_conditions(text, lines)


@pytest.mark.parametrize(
    "text",
    [
        r"For all integers $n \ge 1$ and $x > 0$, $x \le nx$.",
        r"For an integer $w \ge 1$ and $x > 0$, $x \le wx$.",
        r"Let $x > 0$ and $y > 0$ be an integer. Then $x \le xy$.",
    ],
)
def test_words_stop_short_of_other_letters(text):
    [reading] = readings(text)
    assert "x integer" not in reading.plain_given


def test_dots_between_numbers_are_a_sum_only_if_every_term_fits():
    [reading] = readings(r"For $n \ge 1$, $1 + \frac12 + \dots + \frac1n \le n$.")
    assert reading.plain_claim == "(sum(((1/i)), i=1..n)) <= n"
    with pytest.raises(NotRead):
        readings(r"For $n \ge 1$, $1 + \frac13 + \dots + \frac1n \le n$.")


def test_a_plural_that_has_its_names_takes_no_more():
    [reading] = readings(r"For vectors $a, b \in \mathbb R^n$ and $c > 0$, $c\|a - b\| \ge 0$.")
    assert reading.plain_given == ["a in R^n", "b in R^n", "c > 0"]


@pytest.mark.parametrize(
    "text",
    [
        r"If $X \ge 0$ and the mean satisfies $\mathbb EX \le 1/2$, then $\mathbb EX \le 1$.",
        r"For $X$ such that the mean of $X$ satisfies $\mathbb EX \le 1/2$, $\mathbb EX \le 1$.",
        r"Let $X \ge 0$. The mean satisfies $\mathbb EX \le 1/2$." + MEAN,
    ],
)
def test_a_named_quantity_in_a_hypothesis_is_no_conclusion(text):
    [reading] = readings(text)
    assert reading.plain_claim == "E[X] <= 1"
    assert reading.gaps


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (r"For integrable $X$, any median $m$ and real $c$, $m \le c$.", "m := median(X)"),
        (r"Let $Y$ be an i.i.d. copy of $X$ and $m$ a median of $X$. Then $m \le 1$.", "X, Y iid"),
        (r"Let $X, Y$ be uncorrelated." + MEAN, "X, Y uncorrelated"),
        (r"Let $X$ have a finite $\psi_1$ norm." + MEAN, "X sub-exponential"),
        (r"For $a_1,\dots,a_n$ with sum $n$, $\max_i a_i \ge 1$.", "sum(a_i, i=1..n) = n"),
        (r"For even $n \ge 2$, $(-1)^n \ge 0$.", "floor(n/2) = n/2"),
        (r"Let $X \sim \Gamma(a, 1)$." + MEAN, "X ~ Gamma(shape=a, scale=1)"),
        (
            r"If $N \sim \mathrm{Mult}(n,p)$ on $k$ cells, then $\mathbb E\|N\|_1 \le nk$.",
            "p probability vector of length k",
        ),
        (r"For $x \ge 2$, $\log x = O(x)$.", "x >= 2"),
    ],
)
def test_a_terse_phrase_is_read_without_a_doubt(text, line):
    test_a_phrase_gives_its_conditions(text, [line])


@pytest.mark.parametrize(
    "text",
    [
        r"Let $X$ be symmetric about $1$." + MEAN,
        r"Let $X_1,\dots,X_n$ and $Y$ be uncorrelated." + MEANS,
        r"If $X, Y$ are integrable and $m$ is a median, then $m \le \mathbb EX$.",
        r"For $s > 1$, $s/(s - 1) = O(1/(s - 1))$.",
    ],
)
def test_a_phrase_beyond_its_known_use_is_doubted(text):
    test_what_may_mean_more_is_doubted(text)


def test_a_number_listed_after_a_random_variable_stays_a_number():
    [reading] = readings(r"For integrable $X$ and $t$, $\mathbb E[X \mid X > t] \ge t$.")
    assert reading.plain_claim == "E[X | X > t] >= t"
    assert reading.plain_given == ["X random variables", "E[abs(X)] < inf"]


def test_a_conclusion_in_words_on_the_order_of_matrices():
    [reading] = readings(r"For psd $A, B$, $AB + BA$ is positive semidefinite.")
    assert reading.plain_claim == "A*B + B*A ⪰ 0"
