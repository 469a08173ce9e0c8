"""Section 3, Lemmas 3.5 to 3.9: inequalities between real numbers."""

from mdi_verify import (
    by_claim,
    chain,
    constant,
    e,
    factorial,
    gamma,
    integer,
    let,
    real,
    reals,
    replace,
    sqrt,
    tighten,
)
from mdi_verify.claims.expressions import Expression

from . import paper

a, b = reals("a b", at_least=0)
r = real("r", above=0, at_most=1)
r_beyond_one = real("r", above=0, at_most=1.01)

paper.claim(
    "lemma-3.5a",
    (a + b) ** r <= a**r + b**r,
    title="A power of at most 1 is subadditive",
    where="Lemma 3.5",
    near_misses=[replace(r, r_beyond_one)],
)

paper.claim(
    "lemma-3.5b",
    abs(a**r - b**r) <= abs(a - b) ** r,
    title="A power of at most 1 is Hölder continuous",
    where="Lemma 3.5",
    near_misses=[replace(r, r_beyond_one)],
)

a, b = reals("a b")
p = real("p", at_least=1)
s: Expression = real("s", above=0)

paper.claim(
    "lemma-3.6",
    abs(abs(a) ** p - abs(b) ** p) >= s * abs(a) ** (p - 1),
    given=[abs(abs(a) - abs(b)) >= s],
    title="Numbers that are far apart have powers that are far apart",
    where="Lemma 3.6",
    counterparts=["mdi2:power-difference"],
    near_misses=[tighten()],
)

z = real("z", at_least=1)
p = real("p", above=1)

tangent = paper.claim(
    "lemma-3.7-step",
    z**p - 1 <= p * (z - 1) * z ** (p - 1),
    title="A convex power lies above its tangent at z",
    where="Proof of Lemma 3.7",
    step=True,
    near_misses=[tighten()],
)

a, b = reals("a b", at_least=0)
p = real("p", at_least=1)

paper.claim(
    "lemma-3.7",
    abs(a**p - b**p) <= p * abs(a - b) * sqrt(a ** (2 * p - 2) + b ** (2 * p - 2)),
    title="A mean value bound for a difference of powers",
    where="Lemma 3.7",
    hints=[
        by_claim(tangent, {z: a / b}, where=[a >= b, b > 0, p > 1]),
        by_claim(tangent, {z: b / a}, where=[b >= a, a > 0, p > 1]),
    ],
    near_misses=[tighten(0.01)],
)

a, b = reals("a b")
r = real("r", above=1)
s = let("s", r / (r - 1))  # so that 1/r + 1/s = 1

paper.claim(
    "lemma-3.8",
    abs(a * b) <= abs(a) ** r / r + abs(b) ** s / s,
    title="Young's inequality",
    where="Lemma 3.8",
    near_misses=[tighten()],
)

n = integer("n", at_least=1)

paper.claim(
    "lemma-3.9-stirling",
    chain((n / e) ** n, "<=", factorial(n), "<=", e * sqrt(n) * (n / e) ** n),
    title="Stirling's bounds on the factorial",
    where="Lemma 3.9",
    near_misses=[replace(e * sqrt(n), 2.718 * sqrt(n))],
)

x = real("x", at_least=1)

paper.claim(
    "lemma-3.9-gamma",
    gamma(1 + x) <= constant("C") * x**x,
    title="The gamma function grows no faster than x to the x",
    where="Lemma 3.9",
    near_misses=[replace(x**x, (x / e) ** x)],
)
