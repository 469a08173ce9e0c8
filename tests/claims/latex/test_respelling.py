"""LaTeX builds the statement that its typed form builds."""

import pytest

from mdi_verify.claims.parsing import parse_claim
from mdi_verify.claims.typesetting import typeset
from mdi_verify.errors import InvalidInput


def understood(claim, *given):
    statement = typeset(parse_claim(claim, given).statement)
    return {key: sorted(f["text"] for f in formulas) for key, formulas in statement.items()}


@pytest.mark.parametrize(
    ("latex", "typed"),
    [
        (r"\frac12 x^2 \leq \dfrac{x^2+1}{2}", "(1/2)*x^2 <= (x^2+1)/2"),
        (r"{a \over b} \ge {n \choose 2}", "a/b >= binomial(n, 2)"),
        (r"x^{23} \le 1", "x^23 <= 1"),
        (r"e^{-x^2/2} \le \sqrt[3]{x}", "exp(-x^2/2) <= x^(1/3)"),
        (r"\log\log n \le \log n/n", "log(log(n)) <= log(n)/n"),
        (r"\log^2 x \le \log_2 x + \log 1/x", "log(x)^2 <= log(x)/log(2) + log(1/x)"),
        (r"\sin 2x \cos x \le p(1-p)", "sin(2*x)*cos(x) <= p*(1-p)"),
        (r"\bigl||a|-|b|\bigr| \le \left|a-b\right|", "abs(abs(a)-abs(b)) <= abs(a-b)"),
        (r"(a-b)_+ \le a \vee b", "max(a-b, 0) <= max(a, b)"),
        (r"n! \ge \lfloor n/2 \rfloor", "n! >= floor(n/2)"),
        (r"\mathbb EX^2 \ge (\mathbb EX)^2", "E[X^2] >= E[X]^2"),
        (r"\mathbb E(X-1)^2 \ge \mathbb{E}[X]^2", "E[(X-1)^2] >= E[X]^2"),
        (r"\mathbb E XY \le \mathbb EX\,\mathbb EY/2", "E[X*Y] <= E[X]*E[Y]/2"),
        (r"\Pr[X>1 \mid |Y|<2] \le \mathbb E\mathbf 1_{X>0}", "P(X>1 | abs(Y)<2) <= E[1{X>0}]"),
        (
            r"\sum_{i=1}^n a_i b \le \sum_{i=1}^n a_i + 1",
            "sum(a_i,i=1..n)*b <= sum(a_i,i=1..n) + 1",
        ),
        (
            r"\sum_{i \le n} a_i / \sum_{i \le n} b_i \le \max_{1 \le i \le n} a_i/b_i",
            "sum(a_i,i=1..n)/sum(b_i,i=1..n) <= max(a_i/b_i,i=1..n)",
        ),
        (r"a_0 + a_1 + \dots + a_n \ge 0", "sum(a_i, i=0..n) >= 0"),
        (
            r"\int_0^t x + 1 \,\mathrm{d}x \ge \int_1^t \frac{du}{u}",
            "integral(x+1,x=0..t) >= integral(1/u,u=1..t)",
        ),
    ],
)
def test_a_formula_is_its_typed_form(latex, typed):
    assert understood(latex) == understood(typed)


@pytest.mark.parametrize(
    ("lemma", "typed"),
    [
        (r"For $a, b > 0$ with $ab = 1$, $a + b \ge 2$.", ["a+b >= 2", "a,b > 0", "a*b = 1"]),
        (r"\forall x \in (0, 1], \quad x^2 \le x", ["x^2 <= x", "0 < x <= 1"]),
        (r"\[ x^2 \le x \qquad (0 < x \le 1). \]", ["x^2 <= x", "0 < x <= 1"]),
        (r"x \ge 1 \implies x \le x^2", ["x <= x^2", "x >= 1"]),
        (
            r"For integers $1 \le k \le n$, $k \le n^2$.",
            ["k <= n^2", "k, n integers", "1 <= k <= n"],
        ),
        (
            r"Let $X_1,\dots,X_n$ be i.i.d.\ in $[0,1]$ with mean $\mu$. Then, with probability at"
            r" least $1-\delta$, $\sum_i X_i \le n\mu/\delta$, where $\delta \in (0,1)$.",
            [
                "P(sum(X_i, i=1..n) <= n*mu/delta) >= 1 - delta",
                *("X_1..X_n iid", "0 <= X_i <= 1", "E[X_i] = mu", "0 < delta < 1"),
            ],
        ),
        (
            r"There is an absolute constant $C$ such that $\log x \le C\sqrt x$ for all $x \ge 1$.",
            ["log(x) <= C*sqrt(x)", "x >= 1", "C an absolute constant"],
        ),
        (
            r"For $x \ge 0$ let $\sigma^2 = x + 1$. Then $\sigma \ge 1$.",
            ["sigma >= 1", "x >= 0", "sigma := sqrt(x + 1)"],
        ),
        (
            r"For positive semidefinite $n \times n$ matrices $A, B$, $\|e^A\| \le \|e^{A+B}\|$.",
            ["opnorm(expm(A)) <= opnorm(expm(A+B))", "A, B psd n x n"],
        ),
    ],
)
def test_a_lemma_with_its_words_is_its_typed_form(lemma, typed):
    assert understood(lemma) == understood(*typed)


def test_latex_and_typed_lines_mix():
    typed = understood("log(1 + lambda) <= lambda", "0 < lambda <= 1")
    assert understood(r"\log(1+\lambda) \le \lambda", "0 < lam <= 1") == typed
    assert understood("log(1 + lam) <= lam", r"\lambda \in (0, 1]") == typed


@pytest.mark.parametrize(
    ("latex", "problem", "culprit"),
    [
        (r"x \le \nabla y", "not understood", r"\nabla"),
        (r"1 \le f(x) \cdot 2", "not a known function", "f(x)"),
        (r"x^23 \le 1 \cdot y", "first digit", "^23"),
        (r"e^{-t^2/2n} \le 1", "denominator", "/2n"),
        (r"\frac{x}{2} \le \left( x + 1", "never closed", "( x"),
        (r"\sum_{i=1}^n a_i - b_i \le 1", "inside and outside", r"\sum"),
        (r"For nice $x$, $x^2 \ge x$.", "not understood", "nice"),
        (r"x \le 1 + \frac{1}{0}", "undefined", "1}{0}"),
    ],
)
def test_a_refusal_points_into_the_latex(latex, problem, culprit):
    with pytest.raises(InvalidInput, match=problem) as refusal:
        parse_claim(latex)
    _, quoted, carets = str(refusal.value).splitlines()
    assert quoted[carets.index("^") :].startswith(culprit)


def test_a_hypothesis_for_all_values_is_not_weakened_to_one():
    with pytest.raises(InvalidInput, match="for all"):
        parse_claim(r"If $\Pr(|X| > t) \le e^{-t}$ for all $t > 0$, then $\mathbb E X^2 \le 2$.")
