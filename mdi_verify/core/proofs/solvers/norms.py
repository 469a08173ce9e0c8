"""Polynomials that vanish wherever a term with quotients, roots and absolute values does."""

import math
from collections.abc import Sequence
from typing import Any

from flint import fmpq

from mdi_verify.core.proofs.budget import Inapplicable, pay_first
from mdi_verify.core.proofs.solvers.cylinders import coefficients, irreducible, resultant
from mdi_verify.core.proofs.solvers.smt import ALGEBRAIC
from mdi_verify.core.proofs.symbolic.polynomials import ring
from mdi_verify.core.proofs.symbolic.terms import Atom, Exponent, Term, size

_MOST_ROOT, _MOST_DEGREE = 6, 200


def is_radical(term: Term) -> bool:
    return all(
        atom.kind in ALGEBRAIC and e.denominator <= _MOST_ROOT and size(e) <= _MOST_DEGREE
        for atom, e in term.powers
    )


class Norms:
    """Each root is an unknown, until it is multiplied away with its conjugates.

    The first unknowns are the variables. One that stands under a root is a power of its unknown,
    and `degrees` says which.
    """

    def __init__(self, terms: Sequence[Term], names: Sequence[str]) -> None:
        variables = [Atom("variable", name=name) for name in names]
        self._roots = dict.fromkeys(variables, 1)
        for atom, exponent in (power for term in terms for power in term.powers):
            self._roots[atom] = math.lcm(self._roots.get(atom, 1), exponent.denominator)
        # Inner atoms come first, so to remove an unknown brings in only earlier ones.
        self._unknowns = [a for a, root in self._roots.items() if a.kind != "group" or root > 1]
        self.context = ring(len(self._unknowns))
        self.degrees = [self._roots[atom] for atom in variables]

    def of(self, term: Term) -> list[Any]:
        """Irreducible polynomials, one of which is zero wherever `term` is."""
        factors = self._factors([self._fraction(term)[0]])
        for index in reversed(range(len(self.degrees), len(self._unknowns))):
            freed = [self._without(p, index) for p in factors if p.degrees()[index]]
            factors = [p for p in factors if not p.degrees()[index]] + self._factors(freed)
        return factors

    def _factors(self, polynomials: Sequence[Any]) -> list[Any]:
        if any(p.is_zero() or p.total_degree() > _MOST_DEGREE for p in polynomials):
            raise Inapplicable("a norm is zero, or too large")
        return irreducible(polynomials)

    def _without(self, polynomial: Any, index: int) -> Any:
        atom, unknown = self._unknowns[index], self.context.gen(index)
        (top, bottom), root = self._fraction(atom.argument), self._roots[atom]
        if atom.kind == "abs":
            top, bottom, root = _times(top, top), _times(bottom, bottom), 2 * root
        parts = coefficients(polynomial, index)
        most = max(parts) // root
        reduced: Any = sum(
            _times(part, *[top] * (k // root), *[bottom] * (most - k // root))
            * unknown ** (k % root)
            for k, part in parts.items()
        )
        if reduced.degrees()[index] <= 0:
            return reduced
        if reduced.degrees()[index] > 1:
            return resultant(reduced, bottom * unknown**root - top, index)
        line = coefficients(reduced, index)
        offset = -line.get(0, 0 * unknown)
        return _times(bottom, *[offset] * root) - _times(top, *[line[1]] * root)

    def _fraction(self, term: Term) -> tuple[Any, Any]:
        """A numerator, and a denominator that is not zero where `term` is defined."""
        top, bottom = self.context.constant(0), self.context.constant(1)
        for monomial, coefficient in term.parts.items():
            pairs = [self._power(*power) for power in monomial]
            upper = _times(self.context.constant(coefficient), *(pair[0] for pair in pairs))
            lower = _times(self.context.constant(fmpq(1)), *(pair[1] for pair in pairs))
            shared = bottom.gcd(lower)
            top = _times(top, lower / shared) + _times(upper, bottom / shared)
            bottom = _times(bottom, lower / shared)
        return top, bottom

    def _power(self, atom: Atom, exponent: Exponent) -> tuple[Any, Any]:
        one = self.context.constant(1)
        count = int(size(exponent) * self._roots[atom])
        if atom in self._unknowns:
            pair = self.context.gen(self._unknowns.index(atom)) ** count, one
        else:
            top, bottom = self._fraction(atom.argument)
            pair = _times(one, *[top] * count), _times(one, *[bottom] * count)
        return pair if exponent > 0 else (pair[1], pair[0])


def _times(first: Any, *others: Any) -> Any:
    for other in others:
        pay_first(2 + len(first) * len(other) / 30)
        first = first * other
    return first
