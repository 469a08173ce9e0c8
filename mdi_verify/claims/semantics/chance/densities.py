"""Densities and distribution functions as formulas, so that they can be integrated."""

from __future__ import annotations

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.formulas import Value
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, Law, beta_law, gamma_law
from mdi_verify.probability.continuous.base import ContinuousLaw
from mdi_verify.probability.continuous.beta import Beta
from mdi_verify.probability.continuous.families import GAUSSIAN, GammaPower, Student, Uniform
from mdi_verify.probability.derived.powers import AbsolutePower, Exponentiated
from mdi_verify.probability.derived.transformed import Affine

_LARGEST_SHAPE = 500


def density(law: Law, x: Value) -> Value:
    """Valid inside the support."""
    if law == GAUSSIAN:
        return fm.call("exp", -(x**2) / 2) / fn.sqrt(2 * fn.pi())
    if any(getattr(law, shape, 0) > _LARGEST_SHAPE**2 for shape in ("shape", "a", "b")):
        raise OutOfReach(f"the density of {law!r} is too narrow to integrate")
    if isinstance(law, Uniform):
        return 1 / (2 * law.half_width)
    if isinstance(law, GammaPower):
        size = abs(x) if law.symmetric else x
        log_mass = fn.log_gamma(law.shape) + law.shape * fn.log(law.unit)
        fall = fm.call("exp", -(size ** (1 / law.power)) / law.unit - log_mass)
        return _raised(size, law.shape / law.power - 1) * fall / (law.power * (1 + law.symmetric))
    if isinstance(law, Beta):
        log_mass = fn.log_gamma(law.a) + fn.log_gamma(law.b) - fn.log_gamma(law.a + law.b)
        return _raised(x, law.a - 1) * _raised(1 - x, law.b - 1) * fn.exp(-log_mass)
    if isinstance(law, Student):
        return law.density(0) * (1 + x**2 / law.degrees) ** (-(law.degrees + 1) / 2)
    raise OutOfReach(f"no formula gives the density of {law!r}")


def _raised(base: Value, exponent: Enclosure) -> Value:
    return fm.ONE if exponent == 0 else base**exponent


def is_continuous(law: Law) -> bool:
    if isinstance(law, Affine | AbsolutePower | Exponentiated):
        return is_continuous(law.inner)
    return isinstance(law, ContinuousLaw)


def distribution_function(law: Law, x: Value) -> Value:
    """P(X ≤ x)."""
    return tail(law, "<=", x)


def tail(law: Law, relation: str, x: Value) -> Value:
    """P(X relation x), for an inequality. A far tail is written without a subtraction from 1."""
    upper = ">" in relation
    other = relation.replace(*(">", "<") if upper else ("<", ">"))
    none = fm.ONE if upper else fm.ZERO  # the answer where x is below the support
    if isinstance(law, FiniteLaw):
        atoms = zip(law.values, law.weights, strict=True)
        return fm.total(weight * fm.comparison(value, relation, x) for value, weight in atoms)
    if isinstance(law, Affine):
        return tail(law.inner, relation if law.scale > 0 else other, (x - law.shift) / law.scale)
    if not is_continuous(law):
        return tail(law.as_finite(), relation, x)
    if any(getattr(law, shape, 0) > _LARGEST_SHAPE for shape in ("shape", "a", "b")):
        raise OutOfReach(f"the distribution function of {law!r} is too costly to integrate")
    if law == GAUSSIAN:
        return fm.call("Phi", -x if upper else x)
    if isinstance(law, Exponentiated):
        inside = tail(law.inner, relation, fm.call("log", x))
    elif isinstance(law, AbsolutePower):
        size = x ** (1 / law.beta)
        beyond = tail(law.inner, ">", size) + tail(law.inner, "<", -size)
        inside = beyond if upper else 1 - beyond
    elif isinstance(law, Uniform):
        share = (x + law.half_width) / (2 * law.half_width)
        return fm.call("min", fm.call("max", 1 - share if upper else share, 0), 1)
    elif isinstance(law, Beta):
        below = fm.lift(
            "beta_below", lambda a, b, t: beta_law(a, b).probability("<=", t), law.a, law.b, x
        )
        inside = fm.select(fm.comparison(x, "<", 1), 1 - below if upper else below, 1 - none)
    elif isinstance(law, GammaPower) and law.symmetric:
        outer = _gamma_tail(law, abs(x)) / 2
        return fm.select(fm.comparison(x, relation.rstrip("="), 0), outer, 1 - outer)
    elif isinstance(law, GammaPower):
        inside = _gamma_tail(law, x) if upper else 1 - _gamma_tail(law, x)
    else:
        raise OutOfReach(f"no formula gives the distribution function of {law!r}")
    return fm.select(fm.comparison(x, ">", 0), inside, none)


def _gamma_tail(law: GammaPower, size: Value) -> Value:
    x = size ** (1 / law.power) / law.unit
    if law.shape == 1:
        return fm.call("exp", -x)
    if law.shape * 2 == 1:
        return fm.call("erfc", size ** (1 / (2 * law.power)) / fn.sqrt(law.unit))
    return fm.lift("gamma_above", lambda a, t: gamma_law(a).probability(">", t), law.shape, x)
