"""Section 3.1.3, any x and y: Lemma 3.5 and its reverse triangle inequality."""

from mdi_verify import constant, let, piecewise, real, replace, restate, sin, tighten
from mdi_verify.claims.expressions import Expression
from mdi_verify.vocabulary.laws import psi
from mdi_verify.vocabulary.vectors import norm

from .. import ensemble, listable
from ..ensemble import any_p
from ..increment_cases import shrunk, two_vectors, without
from ..reverse_triangle import Triangle
from ..triangle import NOTE, sine, third_side, u, v
from . import paper

p, F, Lip, R = any_p.p, any_p.F_theorem, any_p.Lip, any_p.R
C = constant("C", p)
x: Expression = ensemble.x
y: Expression = ensemble.y

paper.claim(
    "lemma-3.5",
    psi(R(x) - R(y), 2) <= C * F * Lip * norm(x - y),
    title="All increments of R are sub-Gaussian",
    where="Lemma 3.5, (30)",
    uses=["lemma-3.2", "lemma-3.4", "eq-32", "eq-12", "eq-13"],
    tries=two_vectors(p),
    near_misses=[without(F), shrunk(Lip, p)],
)

p, x = listable.p, listable.x
y_bar = let("ȳ", listable.v / listable.induced(listable.v))
y = let("y", real("r", above=1) * y_bar)
R_x, R_y, R_y_bar = map(listable.R, (x, y, y_bar))
stretch = piecewise((p <= 2, 1), otherwise=constant("C", p) * listable.K)

paper.claim(
    "eq-31",
    psi(R_x - R_y, 2) <= psi(R_x - R_y_bar, 2) + psi(R_y_bar, 2) * stretch * norm(y - y_bar),
    given=listable.NONZERO,
    title="An increment is split at the unit vector along y",
    where="(31)",
    note=listable.NOTE,
    step=True,
    uses=["eq-12", "eq-13"],
    near_misses=[replace(stretch, 1 / 2)],
    effort=0.3,
    curves=0,
)

p = any_p.p
triangle = Triangle(any_p)
x, y, y_bar, theta = triangle.x, triangle.y, triangle.y_bar, triangle.theta
F = any_p.F_norms

paper.claim(
    "eq-32",
    norm(x - y_bar) + norm(y - y_bar) <= C * F * norm(x - y),
    given=triangle.outside,
    title="The reverse triangle inequality",
    where="(32)",
    step=True,
    uses=["eq-33", "eq-34", "eq-35"],
    tries=triangle.tries,
    near_misses=[without(F).described("without F")],
)

cosine = real("kappa", above=0, below=1)  # 0 < θ < π/2
foot = u * cosine  # the distance from ȳ to the foot of x on the ray through y

paper.claim(
    "eq-33",
    u + v <= 2 / sine(cosine) * third_side(cosine),
    given=[v <= foot],
    title="The reverse triangle inequality when y lies before the foot of x",
    where="(33)",
    note=NOTE,
    step=True,
    near_misses=[tighten(0.005)],
)

paper.claim(
    "eq-34",
    u + v <= 3 / sine(cosine) * third_side(cosine),
    given=[v >= foot],
    title="The reverse triangle inequality when y lies beyond the foot of x",
    where="(34)",
    note=NOTE,
    step=True,
    near_misses=[
        restate(u + v <= 1.99 / sine(cosine) * third_side(cosine)).described("1.99 in place of 3")
    ],
)

paper.claim(
    "eq-35",
    sin(theta) >= constant("c", p, small=True) / F,
    given=triangle.acute,
    title="An acute angle at ȳ is not too small",
    where="(35)",
    step=True,
    uses=["eq-12", "eq-13"],
    tries=triangle.tries,
    near_misses=[without(F).described("without F")],
)
