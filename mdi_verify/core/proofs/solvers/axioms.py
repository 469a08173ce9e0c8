"""What z3 is told about the functions that it does not know."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from mdi_verify.core.proofs.symbolic.signs import (
    AT_LEAST_NIL,
    AT_MOST_NIL,
    NEGATIVE,
    NIL,
    POSITIVE,
    Signs,
)
from mdi_verify.core.proofs.symbolic.terms import Atom, Term

Clause: TypeAlias = Sequence[tuple[Term, Signs]]
"""At least one of these sign conditions holds."""

_INCREASING = {"exp": 1, "log": 1, "atan": 1, "asin": 1, "digamma": 1, "erfc": -1}
_MOST_PAIRS = 12


def _same_sign(left: Term, right: Term) -> Iterator[Clause]:
    yield (left, AT_MOST_NIL), (right, POSITIVE)
    yield (left, AT_LEAST_NIL), (right, NEGATIVE)
    yield (left, POSITIVE | NEGATIVE), (right, NIL)


def definitions(atom: Atom) -> Iterator[Clause]:
    """The exact meaning of an absolute value, and the plainest facts about other atoms."""
    value = atom.term
    if atom.kind == "abs":
        yield (atom.argument, NEGATIVE), (value - atom.argument, NIL)
        yield (atom.argument, AT_LEAST_NIL), (value + atom.argument, NIL)
    elif atom.kind in ("sin", "cos"):
        sine, cosine = (Atom(kind, atom.argument).term for kind in ("sin", "cos"))
        yield [(sine * sine + cosine * cosine - 1, NIL)]
    elif atom.kind in ("exp", "erfc", "zeta"):
        yield [(value, POSITIVE)]
    elif atom.kind == "pow" and atom.arguments[0].rational == -1:
        yield (value - 1, NIL), (value + 1, NIL)


def tangents(atom: Atom) -> Iterator[Clause]:
    """Comparisons of a function with its tangent, and with other simple rational bounds."""
    if not atom.variables or not atom.arguments:
        return
    y, u = atom.term, atom.argument
    match atom.kind:
        case "exp":
            yield from _same_sign(u, y - 1)
            yield (y - 1 - u, POSITIVE), (u, NIL)
            yield (1 - y * (1 - u), POSITIVE), (u, NIL)
        case "log":
            yield from _same_sign(u - 1, y)
            yield (u - 1 - y, POSITIVE), (u - 1, NIL)
            yield (u * y - u + 1, POSITIVE), (u - 1, NIL)
        case "sin":
            yield from _same_sign(u, u - y)
            yield from _same_sign(u, u + y)
        case "cos":
            yield [(y - 1 + u * u * Fraction(1, 2), AT_LEAST_NIL)]
        case "atan":
            yield from _same_sign(u, y)
            yield from _same_sign(u, u - y)
        case "digamma":
            yield [(Atom("log", u).term - y, POSITIVE)]


def monotonicity(atoms: Sequence[Atom]) -> Iterator[Clause]:
    pairs = (
        (a, b)
        for a, b in itertools.combinations(atoms, 2)
        if a.kind == b.kind and a.kind in _INCREASING and (a.variables or b.variables)
    )
    for a, b in itertools.islice(pairs, _MOST_PAIRS):
        yield from _same_sign(a.argument - b.argument, (a.term - b.term) * _INCREASING[a.kind])
