"""The value of a variable whose data move with k. A rule is found by the builder itself."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mdi_verify import probability
from mdi_verify.claims import expressions as ex
from mdi_verify.claims.domains import Built, Domain, Lists, OneOf, Reals
from mdi_verify.core.along.bounds import Bounds, total
from mdi_verify.core.along.laws import Affine, affine
from mdi_verify.core.along.named import Atoms
from mdi_verify.core.along.rules import QUANTITIES, Stretched, as_law, bernoulli
from mdi_verify.core.eventually import moving_numbers
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure
from mdi_verify.probability.exact_matrix import ExactMatrix
from mdi_verify.vocabulary import law_domains, lipschitz
from mdi_verify.vocabulary.law_domains import Changed


def _sparse(theta: Bounds) -> Atoms:
    size = 1 / theta.sqrt()
    return Atoms([(-size, theta / 2), (Bounds.of(0), 1 - theta), (size, theta / 2)])


def _skewed(theta: Bounds) -> Atoms:
    rare = ((1 - theta) / theta).sqrt()
    return Atoms([(-1 / rare, 1 - theta), (rare, theta)])


def _finite(atoms: list[dict[str, Bounds]]) -> Atoms:
    mass = total(atom["weight"] for atom in atoms)
    return Atoms([(atom["value"], atom["weight"] / mass) for atom in atoms])


def _centred(law: Any) -> Affine:
    return affine(as_law(law), 1, -as_law(law).mean())


_BUILDERS: dict[Callable[..., Any], Callable[..., Any]] = {
    dict: dict,
    probability.bernoulli: bernoulli,
    probability.sparse: _sparse,
    probability.skewed: _skewed,
    law_domains.weighted_atoms: _finite,
    law_domains.less_its_mean: _centred,
    law_domains.of_unit_variance: lambda law: affine(
        _centred(law), 1 / as_law(law).variance().sqrt()
    ),
    law_domains.times: lambda law, scale: affine(as_law(law), scale),
    lipschitz.stretched: lambda shape, scale, shift=0: Stretched(shape, scale, Bounds.of(shift)),
}


def as_operand(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(as_operand, value))
    if isinstance(value, dict):
        return {name: as_operand(item) for name, item in value.items()}
    return Bounds.of(value) if isinstance(value, Enclosure) else value


def built(domain: Domain, raw: Any) -> Any:
    """As `domain.build`, where numbers may be terms in k."""
    moving = [path for path, _ in moving_numbers(raw)]
    if not moving:
        return as_operand(domain.build(raw))
    if isinstance(domain, Reals):
        return Bounds.of(raw)
    if isinstance(domain, Lists):
        return [built(domain.item, item) for item in raw]
    if isinstance(domain, OneOf):
        return built(domain.options[raw["kind"] if isinstance(raw, dict) else "list"], raw)
    if not isinstance(domain, Built):
        raise OutOfReach("no rule follows this domain along a family")
    name = str(moving[0][0])
    if len(moving) == 1 and getattr(domain.parts[name], "scales", False):
        shape, scale = domain.build({**raw, name: Fraction(1)}), Bounds.of(raw[name])
        if isinstance(shape, ExactMatrix):
            return Stretched(shape, scale, Bounds.of(0))
        return QUANTITIES[ex.MULTIPLY](as_operand(shape), scale)
    if isinstance(make := domain.make, Changed):
        own = {name: built(domain.parts[name], raw[name]) for name in make.more}
        inner = {name: data for name, data in raw.items() if name not in own}
        return _rule(make.change)(built(make.option, inner), **own)
    return _rule(make)(**{name: built(part, raw[name]) for name, part in domain.parts.items()})


def _rule(builder: Any) -> Any:
    for known, rule in _BUILDERS.items():
        if known is builder:
            return rule
    raise OutOfReach("no rule follows this domain along a family")
