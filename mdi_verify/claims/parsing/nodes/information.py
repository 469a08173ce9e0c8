"""Entropies and divergences that are written out as sums, in which 0·ln 0 is meant to be 0."""

from collections.abc import Collection
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.language.arrays import ONE, Entry, axes_of
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.language.operators import apply


def as_information(total: Any, distributions: Collection[str]) -> Any:
    """Σ p_i·ln(p_i/q_i) over the whole of two `distributions` is KL(p, q), and so for its kin.
    Any other term is returned as it is."""
    if not isinstance(total, Reduction) or total.kind != "sum":
        return total

    def vector(term: Any) -> Any:
        """The distribution of which the sum takes each entry as `term`."""
        if not isinstance(term, Entry) or getattr(term.base, "name", "") not in distributions:
            return None
        axes = axes_of(term.base)
        is_whole = len(axes) == 1 and axes[0][0] is total.low and axes[0][1] is total.high
        return term.base if is_whole and term.subscripts[0] is total.index else None

    factors = _operands(total.body, ex.MULTIPLY) or (None, None)
    for weight, logarithm in factors, factors[::-1]:
        negated = _operands(weight, ex.NEGATE)
        p, inside = vector(negated[0] if negated else weight), _operands(logarithm, terms.log)
        if p is None or not inside:
            continue
        top, bottom = _operands(inside[0], ex.DIVIDE) or (inside[0], ONE)
        if vector(top) is p and (q := vector(bottom)) is not None:
            found, sign = apply("KL", p, q), 1
        elif (q := vector(bottom if top is ONE else top if bottom is ONE else None)) is not None:
            found = apply("entropy", p) if q is p else apply("entropy", p) + apply("KL", p, q)
            sign = 1 if top is ONE else -1
        else:
            continue
        return found if (sign > 0) != bool(negated) else -found
    return total


def without_double_negation(term: Any) -> Any:
    """−Σ p_i·ln p_i is H(p), not −(−H(p))."""
    inner = _operands(term, ex.NEGATE)
    return _operands(inner[0], ex.NEGATE)[0] if inner and _operands(inner[0], ex.NEGATE) else term


def _operands(term: Any, quantity: ex.Quantity) -> tuple[Any, ...]:
    return term.operands if getattr(term, "quantity", None) is quantity else ()
