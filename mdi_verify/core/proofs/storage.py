"""Terms and arguments of steps as plain JSON data. Reading checks every field."""

import re
from typing import Any, TypeVar

from flint import fmpq, fmpz

from mdi_verify.core.proofs.budget import Inapplicable, spend
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic.regions import Region
from mdi_verify.core.proofs.symbolic.terms import Atom, Term, as_exponent, as_term, total, variable

Value = TypeVar("Value")

_RATIONAL = re.compile(r"(-?[0-9]{1,5000})(?:/([1-9][0-9]{0,5000}))?")
_ARITIES = {"pi": 0, "pow": 2, "zeta": 2} | dict.fromkeys(
    ("group", "abs", "exp", "log", "sin", "cos", "atan", "asin", "erfc", "lgamma", "digamma"), 1
)


def write_term(term: Term) -> Any:
    """[[coefficient, [atom, exponent], …], …], where an atom is a name or [kind, term, …]."""

    def of_atom(atom: Atom) -> Any:
        return atom.name or [atom.kind, *map(write_term, atom.arguments)]

    spend(5 * len(term))
    return [[str(c), *([of_atom(a), str(e)] for a, e in m)] for m, c in term.parts.items()]


def read_term(data: Any, region: Region) -> Term:
    """Some term. A step may rely on nothing about it that it has not checked."""

    def of_power(data: Any) -> Term:
        match data:
            case [str(name), exponent] if name.strip():
                base = variable(name)
            case [[str(kind), *arguments], exponent] if _ARITIES.get(kind) == len(arguments):
                terms = tuple(read_term(argument, region) for argument in arguments)
                if kind == "zeta":
                    one_of(terms[0].rational, range(2, 40))
                base = algebra.applied(kind, terms, region)
            case _:
                raise Inapplicable("a stored term is malformed")
        return algebra.power(base, as_exponent(_rational(exponent)), region)

    def of_monomial(data: Any) -> Term:
        coefficient, *powers = checked(data, list) or [None]
        result = as_term(_rational(coefficient))
        for power in powers:
            result *= of_power(power)
        return result

    return total(map(of_monomial, checked(data, list)))


def _rational(data: Any) -> fmpq:
    if not (match := _RATIONAL.fullmatch(checked(data, str))):
        raise Inapplicable("a stored number is malformed")
    return fmpq(fmpz(match[1]), fmpz(match[2] or "1"))


def checked(data: Any, kind: type[Value]) -> Value:
    if type(data) is not kind:
        raise Inapplicable(f"expected a {kind.__name__}")
    return data


def one_of(data: Any, choices: Any) -> Any:
    """The member of `choices` that equals `data`."""
    for choice in choices:
        if data is not None and choice == data:
            return choice
    raise Inapplicable("a stored value is out of range")


def count(data: Any, most: int) -> int:
    if not 0 <= checked(data, int) <= most:
        raise Inapplicable("a stored number is out of range")
    return int(data)
