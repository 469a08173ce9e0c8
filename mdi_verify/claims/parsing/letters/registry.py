"""The one node of each letter, and which numbers have to be integers."""

import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.language.arrays import Array, Axis, RandomVariable
from mdi_verify.claims.language.indices import Index
from mdi_verify.claims.parsing.letters.roles import Roles
from mdi_verify.claims.parsing.syntax.scanning import is_greek
from mdi_verify.claims.variables import Scalar, integer, real
from mdi_verify.errors import InvalidInput

MOST_ENTRIES = 10**9
_KEEPING_INTEGERS = ex.ADD, ex.SUBTRACT, ex.MULTIPLY, ex.NEGATE, ex.POWER, ex.ABS


class AxesUnknown(Exception):
    """A sequence was asked for before its length was settled."""


class Letters:
    def __init__(self, roles: Roles, integers: set[str], constants: set[str]) -> None:
        self.roles, self.integers = roles, set(integers)
        self.constants: dict[str, list[str]] = {name: [] for name in constants}
        self.reals: set[str] = set()  # declared so
        self.counts: set[str] = set()  # at least 1, unless a condition says otherwise
        self.lengths: set[str] = set()  # at least 1
        self.axes: dict[str, list[Axis]] = {}
        self.indexed = {stem for stem in roles.sequences if not roles.is_also_a_number(stem)}
        self.terms: dict[str, Any] = {}
        self.defined: dict[str, Any] = {}
        self.roots: set[str] = set()  # the sigma of sigma^2 := …
        self.matrices: set[str] = set()
        self.expansions = 0
        self._taken = set(roles.names)

    def __getitem__(self, name: str) -> Any:
        if name not in self.terms:
            self.terms[name] = self._made(name)
        return self.terms[name]

    def _made(self, name: str) -> ex.Expression:
        if name in self.constants:
            parameters, self.constants[name] = self.constants[name], []  # so that none is its own
            return terms.constant(name, *(self[parameter] for parameter in parameters))
        if name in self.indexed and name not in self.axes:
            raise AxesUnknown(name)
        if name in self.roles.random:
            return RandomVariable(name, self.axes.get(name, ())).interned()
        if name in self.axes:
            return Array(name, self.axes[name])
        return integer(name) if name in self.integers else real(name)

    def unused(self, *preferred: str) -> str:
        """A name that the text does not have."""
        numbered = (f"{preferred[0]}_{number}" for number in itertools.count(1))
        name = next(n for n in itertools.chain(preferred, numbered) if n not in self._taken)
        self._taken.add(name)
        return name

    def whole(self, term: ex.Expression, counts: bool = True) -> ex.Expression:
        """`term`, whose variables are from now on integers and, if it `counts`, positive."""
        if term.is_random:
            raise InvalidInput(f"`{term}` is random, but a subscript or a range has to be fixed.")
        while named := ex.find(ex.Definition, term):
            term = ex.substitute(term, {named[0]: named[0].operands[0]})
        for name in self._whole_names(term, term):
            self.integers.add(name)
            self.counts |= {name} if counts else set()
        return term

    def length(self, term: ex.Expression) -> ex.Expression:
        term = self.whole(term)
        if isinstance(term, Scalar):
            self.lengths.add(term.name)
        if isinstance(term, ex.Literal) and not 1 <= term.value <= MOST_ENTRIES:
            raise InvalidInput(f"a length is from 1 to {MOST_ENTRIES:,}, or a letter.")
        return term

    def _whole_names(self, term: Any, root: ex.Expression) -> Iterator[str]:
        quantity = getattr(term, "quantity", None)
        if quantity in (*_KEEPING_INTEGERS, terms.minimum, terms.maximum):
            for operand in term.operands:
                yield from self._whole_names(operand, root)
        elif isinstance(term, Scalar) and (
            term.name in self.integers or self._may_count(term.name)
        ):
            yield term.name
        elif not (
            quantity in (terms.floor, terms.ceiling)
            or isinstance(term, Index)
            or isinstance(value := getattr(term, "value", None), float)
            or (isinstance(value, Fraction) and value.denominator == 1)
        ):
            raise InvalidInput(
                f"`{root}` has to be an integer here. Write floor(…) or ceil(…), or declare its "
                "letters as integers."
            )

    def _may_count(self, name: str) -> bool:
        return name not in self.reals and (not is_greek(name) or name in ("tau", "nu"))
