"""Gathering those terms of an independent sum whose total has a known law."""

from __future__ import annotations

from collections.abc import Sequence

from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.continuous.families import GAUSSIAN, GammaPower
from mdi_verify.probability.derived.convolution import lattice_sum
from mdi_verify.probability.derived.transformed import Affine
from mdi_verify.probability.discrete.counts import NegativeBinomial, Poisson
from mdi_verify.probability.discrete.finite import FiniteLaw, total
from mdi_verify.probability.law import Law

Term = tuple[Law, int]
"""A law, and a number of independent copies."""
_FEW_TERMS = 8


def standard(law: Law) -> tuple[Law, Enclosure, Enclosure]:
    """`law` as another times a scale, plus a shift."""
    if isinstance(law, Affine):
        return law.inner, law.scale, law.shift
    return law, enclose(1), enclose(0)


def with_closed_forms_merged(terms: Sequence[Term]) -> list[Term]:
    kept: list[Term] = []
    families: dict[Enclosure | None, list[Law]] = {}
    for law, n in terms:
        base, scale, _ = standard(law)
        if base == GAUSSIAN:
            families.setdefault(None, []).append(law.sum_of(n))
        elif isinstance(base, GammaPower) and base.is_gamma and scale.is_exact:
            families.setdefault(scale * base.unit, []).append(law.sum_of(n))
        else:
            kept.append((law, n))
    for common_scale, laws in families.items():
        shift = total(standard(law)[2] for law in laws)
        variance = total(law.variance() for law in laws)
        if common_scale is None:
            kept.append((GAUSSIAN * fn.sqrt(variance) + shift, 1))
        else:
            kept.append(
                (GammaPower(variance / common_scale**2, enclose(1)) * common_scale + shift, 1)
            )
    return kept


def with_counts_merged(terms: Sequence[Term]) -> list[Term]:
    kept: list[Term] = []
    families: dict[tuple[Enclosure, Enclosure | None], list[tuple[Enclosure, Enclosure]]] = {}
    for law, n in terms:
        base, scale, shift = standard(law)
        if isinstance(base, Poisson) and scale.is_exact:
            families.setdefault((scale, None), []).append((n * base.rate, n * shift))
        elif isinstance(base, NegativeBinomial) and scale.is_exact and base.chance.is_exact:
            size = enclose(n * base.successes)
            families.setdefault((scale, base.chance), []).append((size, n * shift))
        else:
            kept.append((law, n))
    for (scale, chance), members in families.items():
        size, shift = map(total, zip(*members, strict=True))
        base = Poisson(size) if chance is None else NegativeBinomial(int(size), chance)
        kept.append((base * scale + shift, 1))
    return kept


def with_lattices_merged(terms: Sequence[Term]) -> Sequence[Term]:
    finite = [(law, n) for law, n in terms if isinstance(law, FiniteLaw)]
    if len(finite) > _FEW_TERMS and (merged := lattice_sum(finite)) is not None:
        return [(merged, 1), *(term for term in terms if not isinstance(term[0], FiniteLaw))]
    return terms
