"""The symbolic half of family evidence. Each answer is cross-checked by certified values."""

from collections.abc import Sequence
from typing import Any

from mdi_verify.claims.claim import Family, k
from mdi_verify.claims.evaluation import value_of
from mdi_verify.claims.expressions import Expression, expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Variable
from mdi_verify.core.ties import GAVE_UP


def _sympy() -> tuple[Any, Any]:
    """SymPy and the converters, imported late because most claims never need them."""
    import sympy

    from mdi_verify.claims import symbolic

    return sympy, symbolic


def tidy(term: Expression, letter: Variable = k) -> Expression:
    """A term in one letter, without the "0 + 1·k" that building it leaves."""
    sympy, symbolic = _sympy()
    index = sympy.Symbol("k", positive=True) if letter is k else sympy.Symbol("x", real=True)
    return symbolic.from_sympy(symbolic.to_sympy(term, {letter: index}), {index: letter})


def limit(
    term: Expression, approaches: Sequence[tuple[Variable, Expression, int]]
) -> Expression | None:
    """The iterated limit, inner first; each approach has its side, ±1. None if unknown."""
    sympy, symbolic = _sympy()
    indices = [sympy.Dummy(positive=True) for _ in approaches]
    try:
        paths = {}
        for (variable, destination, side), index in zip(approaches, indices, strict=True):
            end = symbolic.to_sympy(destination)
            paths[variable] = sympy.sign(end) * index if end.is_infinite else end + side / index
        value = symbolic.to_sympy(term, paths)
        for index in indices:
            value = sympy.limit(value, index, sympy.oo)
        return symbolic.from_sympy(value)
    except GAVE_UP:
        return None


def tends_to_infinity(term: Expression) -> bool:
    infinity = expression(float("inf"))
    return limit(term, [(k, infinity, -1)]) is infinity


def needed_constant(part: Part, family: Family) -> Expression | None:
    """Solve an elementary comparison for its constant along `family`."""
    sympy, symbolic = _sympy()
    if not isinstance(part.conclusion, Comparison):
        return None
    index, loose = sympy.Symbol("k", positive=True), sympy.Dummy(positive=True)
    by_name = {getattr(key, "name", key): value for key, value in family.case.items()}
    try:
        symbols = {
            v: symbolic.to_sympy(expression(by_name[v.name]), {k: index}) for v in part.variables
        }
        symbols |= {c: 1 / loose if c.small else loose for c in part.constants}  # type: ignore[misc]
        difference = symbolic.to_sympy(part.conclusion.left - part.conclusion.right, symbols)
        roots = sympy.solve(difference, loose, check=False, simplify=False, rational=False)
        return symbolic.from_sympy(roots[0], {index: k}) if len(roots) == 1 else None
    except (*GAVE_UP, KeyError):
        return None


def path(destination: Expression, side: int, power: int) -> Expression:
    """The term in `k` by which a variable approaches `destination`."""
    if not value_of(destination).is_finite:
        return tidy(-side * k**power)
    return tidy(destination + side / k**power)
