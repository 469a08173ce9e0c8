"""Sections 1.3 and 1.4: isoperimetric inequalities, and the blow-up of half a sphere."""

from mdi_verify import constant, exp, integer, let, pi, real, replace, sqrt, tighten, variable
from mdi_verify.vocabulary.isoperimetry import (
    BODIES,
    PLANE_BODIES,
    area,
    cap,
    distance,
    equal_ball,
    equal_cap,
    extension,
    extension_volume,
    length,
    regions,
    sigma,
    sigma_outside,
    surface,
)
from mdi_verify.vocabulary.spaces import onto_equator, points_at_height, sphere
from mdi_verify.vocabulary.vectors import norm

from . import notes

A = variable("A", PLANE_BODIES, meaning="the region inside a closed plane curve")

notes.claim(
    "theorem-2",
    length(A) ** 2 >= 4 * pi * area(A),
    title="The isoperimetric inequality in the plane",
    where="Theorem 2",
    near_misses=[tighten()],
)

A = variable("A", BODIES, meaning="a compact set of positive volume in ℝⁿ")
B = let("B", equal_ball(A))
epsilon = real("epsilon", above=0, landmarks=[1, "1/10", "1/1000"])

notes.claim(
    "theorem-3",
    surface(A) >= surface(B),
    extension_volume(A, epsilon) >= extension_volume(B, epsilon),
    title="Balls have the least surface and the least extension",
    where="Theorem 3",
    near_misses=[
        replace(surface(B), 1.001 * surface(B)),
        replace(extension_volume(B, epsilon), extension_volume(B, 1.001 * epsilon)),
    ],
)

n = integer("n", at_least=2, search=(None, 10**6), landmarks=[3, 2, 20, 10**4])
A = variable("A", regions, sphere(n, 1), meaning="a subset of the unit sphere")
C = let("C", equal_cap(A))
epsilon = real("epsilon", above=0, search=(None, 2), landmarks=["1/10", "1/100", 1])

notes.claim(
    "theorem-4",
    sigma(extension(A, epsilon)) >= sigma(extension(C, epsilon)),
    title="On the sphere, caps have the least extension",
    where="Theorem 4",
    note="The theorem also speaks of circumference, which follows as ε → 0 and is not checked.",
    effort=0.7,
    near_misses=[replace(extension(C, epsilon), extension(C, 1.001 * epsilon))],
)

n = integer("n", at_least=2, search=(None, 10**30), landmarks=[3, 2, 20, 10**4])
S = sphere(n, sqrt(n))
A = variable("A", regions, S, meaning="a subset of the sphere of radius √n")
t = real("t", above=0, landmarks=[1, 2, 10])
c = constant("c", small=True)

notes.claim(
    "lemma-1",
    sigma_outside(extension(A, t)) <= 2 * exp(-c * t**2),
    given=[sigma(A) >= 1 / 2],
    title="The extension of half a sphere is nearly all of it",
    where="Lemma 1",
    note="For n = 1 the sphere is two points, and c = (ln 4)/4 serves.",
    uses=["theorem-4", "cap-inclusion"],
    plot=t,
    tries=[{n: 10**6, A: {"kind": "below", "level": 0}, t: 30}],
    near_misses=[replace(c, 0.51), replace(t**2, n**0.1 * t**2)],
)

n = integer("n", at_least=2, landmarks=[2, 4, 100])
S = sphere(n, sqrt(n))
H = let("H", cap(S, 0))
x1 = real("x_1", at_least=-sqrt(n), at_most=sqrt(n))
x = variable("x", points_at_height, S, x1, meaning="a point of √n·S^(n−1) with first coordinate x₁")

notes.claim(
    "cap-inclusion",
    distance(x, H) <= t,
    given=[x1 <= t / sqrt(2)],
    title="A cap lies within the extension of a hemisphere",
    where="Claim in §1.4",
    note="The text asserts this for small t. It holds for every t, and is sharp at the pole.",
    step=True,
    uses=["cap-distance"],
    tries=[{n: 4, x1: 2, t: 2.82}],
    near_misses=[replace(t / sqrt(2), t / 1.41)],
)

notes.claim(
    "cap-distance",
    norm(x - let("x̃", onto_equator(S, x))) ** 2 == 2 * n - 2 * sqrt(n**2 - n * x1**2),
    given=[x1**2 < n],
    title="The distance from a point of the sphere to the equator",
    where="Claim in §1.4",
    note="Here R = √n. At the two poles, x̃ is not defined.",
    step=True,
    near_misses=[replace(2 * n - 2 * sqrt(n**2 - n * x1**2), x1**2), tighten()],
)
