"""Vectors and matrices, against NumPy and SciPy."""

from fractions import Fraction as F
from math import inf, log, sqrt

import numpy as np
import pytest
from scipy import linalg, stats

from mdi_verify.errors import Undefined

SQUARE = "A, B in R^(n x n)"


@pytest.mark.parametrize("seed", range(3))
def test_functions_of_matrices(typed, seed):
    n, generator = 2 + seed, np.random.default_rng(seed)
    A, root = generator.integers(-3, 4, (2, n, n))
    B = root @ root.T + np.eye(n, dtype=int)
    exp = linalg.expm
    for term, expected in {
        "tr(A*B^2*A^T)": int(np.trace(A @ B @ B @ A.T)),
        "det(A + B)": round(np.linalg.det(A + B)),
        "tr(inv(B)*A)": np.trace(np.linalg.inv(B) @ A),
        "fro(A - 2*I)": np.linalg.norm(A - 2 * np.eye(n)),
        "opnorm(A)": np.linalg.norm(A, 2),
        "opnorm(expm(A))": np.linalg.norm(exp(A), 2),
        "det(expm(A))": np.exp(np.trace(A)),
        "fro(inv(expm(A)))": np.linalg.norm(exp(-A)),
        "lambda_min(B)": np.linalg.eigvalsh(B)[0],
        "lambda_max(A + A^T)": np.linalg.eigvalsh(A + A.T)[-1],
        "lambda_max(A*expm(B/9)*A^T)": np.linalg.eigvalsh(A @ exp(B / 9) @ A.T)[-1],
        "tr(A*logm(B))": np.trace(A @ linalg.logm(B)),
        "tr(A*sqrtm(B))": np.trace(A @ linalg.sqrtm(B)),
        "tr(A*B^(-1/3))": np.trace(A @ linalg.fractional_matrix_power(B, -1 / 3)),
        "tr(sqrtm(sqrtm(B)*B*sqrtm(B)))": float(np.trace(B)),
    }.items():
        typed.agrees(expected, term, SQUARE, n=n, A=A.tolist(), B=B.tolist())


def test_singular_and_repeated_spectra(typed):
    ones = {"kind": "constant", "value": 1}
    typed.agrees(0, "lambda_min(A)", "A psd n x n", n=5, A=ones)
    typed.agrees(4, "opnorm(A - I)", "A psd n x n", n=5, A=ones)
    typed.agrees(sqrt(5), "tr(sqrtm(A))", "A psd n x n", n=5, A=ones)
    typed.agrees(log(6), "tr(logm(I + A))", "A psd n x n", n=5, A=ones)
    typed.agrees(6, "opnorm(A)", "A in R^(m x n)", m=4, n=9, A=ones)
    for term in "tr(inv(A))", "tr(logm(A))", "tr(sqrtm(-A))":
        with pytest.raises(Undefined):
            typed.value(term, "A psd n x n", n=2, A=ones)


@pytest.mark.parametrize(
    ("claim", "A", "status"),
    [
        ("A psd", [[1, 1], [1, 1]], "holds"),
        ("A positive definite", [[1, 1], [1, 1]], "violated"),
        ("A psd", [[1, 1], [1, 1 - F(1, 10**40)]], "violated"),
        ("A positive definite", [[1, 1], [1, 1 + F(1, 10**40)]], "holds"),
        ("A psd", [[2, 1], [0, 2]], "violated"),
        ("A symmetric", [[2, 1], [0, 2]], "violated"),
        ("I + A ⪯ expm(A)", [[1, 2], [2, -1]], "holds"),
        ("expm(A) ⪯ I + A + A^2", [[1, 2], [2, -1]], "violated"),
        ("A*A^T = A^T*A", [[0, 1], [0, 0]], "violated"),
        ("A*A^T = A^T*A", [[0, 1], [-1, 0]], "holds"),
        ("A != 0", [[0, 1], [0, 0]], "holds"),
        ("A^2 != 0", [[0, 1], [0, 0]], "violated"),
    ],
)
def test_conditions_on_matrices(typed, claim, A, status):
    assert typed.status(claim, "A in R^(n x n)", n=2, A=A) == status


def test_vectors(typed):
    data = {"n": 3, "a": [3, -4, 0], "b": [1, 2, 2]}
    for term, expected in {
        "norm(a, 2)": 5,
        "norm(a + b, 2)^2": 24,
        "norm(a, inf)": 4,
        "norm(a, 1/2)": (sqrt(3) + 2) ** 2,
        "<a, b>": -5,
        "a^T*(b*b^T)*a": 25,
        "opnorm(a*b^T)": 15,
    }.items():
        typed.agrees(expected, term, "a, b in R^n", **data)
    rows = [[1, 0], [1, 1], [0, 2]]
    typed.agrees(17, "det(I + sum(x_t*x_t^T, t=1..n))", "x_t in R^d", n=3, d=2, x=rows)


def test_divergences(typed):
    given = "p, q probability vectors of length n"
    data = {"n": 3, "p": ["1/2", "1/2", 0], "q": ["1/4", "1/2", "1/4"]}
    typed.agrees(stats.entropy([2, 2, 0], [1, 2, 1]), "KL(p, q)", given, **data)
    typed.agrees(inf, "KL(q, p)", given, **data)
    typed.agrees(F(1, 4), "TV(p, q)", given, **data)
    typed.agrees(F(1, 2), "chi2(p, q)", given, **data)
    typed.agrees(inf, "chi2(q, p)", given, **data)
    typed.agrees(log(2), "entropy(p)", given, **data)
    for p in ["1/2", "1/2", "1/2"], ["3/2", "-1/2", 0]:
        assert typed.status("TV(p, q) <= 0", given, **data | {"p": p}) == "invalid"


def test_random_matrices_on_a_table(typed):
    A = [[[1, 0], [0, -1]], [[0, 1], [1, 0]], [[1, 1], [1, 1]]]
    signs = [(a, b, c) for a in (1, -1) for b in (1, -1) for c in (1, -1)]
    sums = np.tensordot(signs, A, 1)
    given = "X_1..X_n iid Rademacher; A_i symmetric d x d"
    for term, expected in {
        "E[opnorm(S)]": np.linalg.norm(sums, 2, axis=(1, 2)).mean(),
        "tr(E[expm(S)])": np.mean([np.trace(linalg.expm(S)) for S in sums]),
        "E[det(S)]": F(round(np.linalg.det(sums).sum()), 8),
        "P(lambda_max(S) >= 2)": F(int((np.linalg.eigvalsh(sums)[:, -1] >= 2).sum()), 8),
    }.items():
        typed.agrees(expected, term, given + "; S := sum(X_i*A_i, i=1..n)", n=3, d=2, A=A)
