"""Certain lower bounds on the deviation's ψα norm and mean, at sizes that no sample reaches."""

import contextlib

from mdi_verify.errors import OutOfReach
from mdi_verify.geometry.deviations.samples import Process, axes_in
from mdi_verify.geometry.matrices.entries import is_gaussian
from mdi_verify.geometry.norms.induced import induced_norm
from mdi_verify.geometry.sets.shapes import LpBall, PointSet, UnitSphere
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import INFINITY, Enclosure, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, using
from mdi_verify.probability.discrete.finite import total
from mdi_verify.probability.sampling import NoSampling

_LONG = 256  # equal coordinates, whose sum is nearly Gaussian


def psi_floor(process: Process, points: PointSet, alpha: Enclosure) -> Enclosure:
    """For the supremum of |process| over a set that has a point other than 0."""
    law = process.law
    if isinstance(law, FiniteLaw):
        x = next(x for x in points.vectors() if not x.is_zero)
        if alpha == 2 and len(x.runs) == 1 and x.dimension > _LONG:
            return _from_long_sums(process, x)
        return _from_equal_rows(process, law, x, alpha)
    # ‖Ax‖_p ≥ |A₁x|, and A₁x is an entry times x_j plus something independent.
    if not law.support()[1].is_finite and law.psi(alpha).is_infinite:
        return INFINITY
    return _gaussian(process, points) if is_gaussian(law) and alpha == 2 else enclose(0)


def _gaussian(process: Process, points: PointSet) -> Enclosure:
    """By Hölder, ‖Ax‖_p ≥ |⟨Ax, y⟩| = ‖y‖₂·|⟨g, x⟩| for an axis or a flat y of the dual ball."""
    length = fn.maximum(1, process.m ** (1 / process.p - enclose("1/2")))
    # Whatever the centre, E exp((σ|g| − centre)²/t²) is infinite for t < σ√2.
    floor = fn.sqrt(2) * length * points.radius()
    if isinstance(points, UnitSphere) or axes_in(points):  # γ is certain, and the radius is 1
        # By Jensen's inequality, ‖Z‖ψ2 ≥ E Z/√(ln 2).
        mean = length * points.complexity() - process.centre(Vector([1]))
        floor = fn.maximum(floor.lower, (mean / fn.sqrt(fn.log(2))).lower)
    return floor.lower


def mean_floor(dual: PointSet, points: PointSet) -> Enclosure:
    """For sup |f(Ax) − E f(Ax)|, where A is Gaussian and f is the support function of `dual`."""
    floors = [enclose(0)]
    is_cube = isinstance(dual, LpBall) and dual.q.is_infinite
    if is_cube or type(dual) is UnitSphere:
        # ‖g‖₁ and ‖g‖₂ have log-concave densities, which stay below 1/σ. So E|f − c| ≥ σ/4.
        variance = (1 - 2 / fn.pi()) * (dual.dimension if is_cube else 1)
        floors.append(points.radius() * fn.sqrt(variance) / 4)
    with using(NoSampling()), contextlib.suppress(OutOfReach):
        # f(Ax) ≥ ⟨Ax, y⟩ = ‖y‖₂·⟨g, x⟩ for the longest y, with equality if there is no other.
        reach = points.complexity() if dual.size == 1 else points.width()
        floors.append(dual.radius() * reach - dual.width() * points.radius())
    return fn.maximum(*(floor.lower for floor in floors)).lower


def _from_long_sums(process: Process, x: Vector) -> Enclosure:
    """At a flat x. Since λz ≤ z²/t² + λ²t²/4, the ψ₂ norm t of Z has E e^(λZ) ≤ 2·e^(λ²t²/4).

    By Hölder, Z is at least a multiple of the sum of all the entries, less the centre.
    """
    [(value, n)], m, p = x.runs, process.m, process.p
    s = (2 / enclose(n) ** enclose("1/6")).estimate  # about the best argument for signs
    rate = s * m ** (1 - 1 / p) / abs(value)
    centre = m ** (1 / p) * induced_norm(process.law, x, 2 * fn.ceiling(p / 2).upper)
    exponent = m * n * fn.log(process.law.mgf(s)) - rate * centre - fn.log(2)
    return (2 * fn.sqrt(fn.maximum(exponent.lower, 0)) / rate).lower


def _from_equal_rows(process: Process, law: FiniteLaw, x: Vector, alpha: Enclosure) -> Enclosure:
    """At one point x: one row or all make |A₁x| largest, or all entries take the likeliest atom."""
    m = process.m
    if (centre := process.centre(x)).statistical:
        return enclose(0)
    atoms = sorted(zip(law.values, law.weights, strict=True), key=lambda atom: float(atom[0]))
    runs = [(value, count) for value, count in x.runs if value != 0]

    def row(entries: list[tuple[Enclosure, Enclosure]]) -> tuple[Enclosure, Enclosure]:
        """|A₁x| for an atom in each run of x, and minus the logarithm of that row's chance."""
        pairs = list(zip(runs, entries, strict=True))
        size = abs(total(count * value * atom for (value, count), (atom, _) in pairs))
        return size, -total(count * _log(weight) for (_, count), (_, weight) in pairs)

    def bound(gap: Enclosure, rarity: Enclosure) -> Enclosure:
        # If |X| ≥ t with probability w, then ‖X‖ψα ≥ t/ln(1 + 1/w)^(1/α), and 1 + 1/w ≤ 2/w.
        return (gap / (rarity + fn.log(2)) ** (1 / alpha)).lower

    ends = [atoms[0], atoms[-1]][:: 1 if float(atoms[0][0] + atoms[-1][0]) >= 0 else -1]
    largest, rarity = row([ends[float(value) > 0] for value, _ in runs])
    usual, usual_rarity = row([max(atoms, key=lambda atom: float(atom[1]))] * len(runs))
    root = m ** (1 / process.p)
    return fn.maximum(
        bound(largest - centre, rarity),
        bound(root * largest - centre, m * rarity),
        bound(abs(root * usual - centre), m * usual_rarity),
        0,
    ).lower


def _log(weight: Enclosure) -> Enclosure:
    return fn.log1p(weight - 1) if float(weight) > 1 / 2 else fn.log(weight)
