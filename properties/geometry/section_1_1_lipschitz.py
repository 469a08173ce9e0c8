"""Section 1.1: examples of Lipschitz continuity."""

from mdi_verify import (
    Erratum,
    chain,
    constant,
    integer,
    let,
    real,
    reals,
    replace,
    restate,
    sqrt,
    tighten,
    variable,
)
from mdi_verify.vocabulary.lipschitz import functional
from mdi_verify.vocabulary.matrices import frobenius, operator_norm
from mdi_verify.vocabulary.spaces import (
    MATRICES,
    at,
    columns,
    steepest_direction,
    times,
    vectors_in,
)
from mdi_verify.vocabulary.vectors import norm

from . import notes

L = real("L", above=0)
v = let("v", L**2 / (1 + L**2))

notes.claim(
    "semicircle",
    chain(-1, "<=", v, "<", 1),
    abs(sqrt(1 - v**2) - 0) > L * abs(v - 1),
    title="The semicircle is not Lipschitz",
    where="§1.1",
    note="The function is 0 at 1. For every L, it is steeper than L between v and 1.",
    near_misses=[replace(L * abs(v - 1), 1.42 * L * abs(v - 1))],
)

u, v = reals("u v", at_least=-1, at_most=1)

modulus = notes.claim(
    "modulus",
    abs(abs(u) - abs(v)) <= (1 - constant("c", small=True)) * abs(u - v),
    title="The Lipschitz norm of the absolute value",
    where="§1.1",
    note="A Lipschitz norm below 1 means that the constant 1 − c serves for some c > 0.",
    tries=[{u: 1, v: 0}],
    erratum=Erratum(
        "Between two points on the same side of 0, |x| changes by exactly their distance, so its "
        "Lipschitz norm equals 1. The text probably intends “at most 1”.",
        "Nothing rests on this example.",
    ),
)
modulus.repair(
    restate(abs(abs(u) - abs(v)) <= abs(u - v)).described("at most 1 in place of less than 1"),
    near_misses=[tighten()],
)

n = integer("n", at_least=1, landmarks=[3, 1, 1000])
theta, x, y = (
    variable(name, vectors_in, n, meaning="a vector of ℝⁿ") for name in ("theta", "x", "y")
)
f = let("f", functional(theta, n))

notes.claim(
    "linear-functional",
    abs(at(f, x) - at(f, y)) <= norm(theta) * norm(x - y),
    abs(at(f, theta) - at(f, 0 * theta)) == norm(theta) * norm(theta),
    title="The Lipschitz norm of a linear functional is the length of its vector",
    where="§1.1",
    note=(
        "The first line bounds the norm, and the second shows that the pair θ, 0 attains the bound."
    ),
    near_misses=[
        replace(norm(x - y), 0.999 * norm(x - y)),
        replace(norm(theta), norm(theta, 1.99)),
    ],
)

A = variable("A", MATRICES, meaning="a matrix")
x, y = (variable(name, vectors_in, columns(A), meaning="a vector") for name in "xy")
w = let("w", steepest_direction(A))

notes.claim(
    "linear-operator",
    norm(times(A, x) - times(A, y)) <= operator_norm(A) * norm(x - y),
    norm(times(A, w)) == operator_norm(A) * norm(w),
    title="The Lipschitz norm of a matrix is its operator norm",
    where="§1.1",
    note="The first line bounds the norm. The second shows that the pair w, 0 attains the bound. "
    "The operator norm comes from the characteristic polynomial.",
    near_misses=[
        replace(norm(x - y), 0.999 * norm(x - y)),
        replace(operator_norm(A), frobenius(A)),
    ],
)
