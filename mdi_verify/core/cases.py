"""A case: exact data for every variable of a part."""

from __future__ import annotations

import contextlib
import functools
import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify.claims.domains import Domain, Integers, Reals
from mdi_verify.claims.domains.base import Path, Raw, leaf_at, with_leaf, write
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import Expression, Node, find, substitute
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.roots import read_with_roots
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.core.ties import tie_truth
from mdi_verify.errors import Imprecise, InvalidInput, NoValue, OutOfReach, Undefined
from mdi_verify.numbers.rationals import is_written_rational
from mdi_verify.numbers.working import DEFAULT_BITS, precision
from mdi_verify.probability.sampling import Sampling, using
from mdi_verify.records import WrittenCase
from mdi_verify.writing import case_text

_ANY_REAL, _ANY_INTEGER = Reals(), Integers()


class NoSuchCase(Exception):
    """The values chosen so far leave a later variable nothing to range over."""


@dataclass(frozen=True, eq=False)
class Leaf:
    """One number inside a case."""

    variable: Variable
    path: Path
    range: Reals
    value: Fraction
    kinds: tuple[str, ...]  # of the records that the path passes through

    @property
    def key(self) -> tuple[Any, ...]:
        """The same for the corresponding number of another case."""
        return self.variable.name, self.path, self.kinds

    @functools.cached_property
    def decades(self) -> float:
        """How many orders of magnitude the number is from ordinary."""
        return _decades(self.range, self.value)


@functools.lru_cache(maxsize=4096)  # neighbouring cases share most of their numbers
def _decades(span: Reals, value: Fraction) -> float:
    return max(
        [0.0, *(log10(k) for way in span.directions(value) if (k := way.progress(value)) > 0)]
    )


def log10(value: Fraction) -> float:
    return math.log10(value.numerator) - math.log10(value.denominator)


@dataclass(frozen=True, eq=False)
class Case:
    raws: dict[Variable, Raw]
    domains: dict[Variable, Domain]

    @functools.cached_property
    def written(self) -> WrittenCase:
        return {variable.name: write(raw) for variable, raw in self.raws.items()}

    @functools.cached_property
    def key(self) -> str:
        return json.dumps(self.written)

    @functools.cached_property
    def complexity(self) -> tuple[float, str]:
        """Smaller is simpler to read: shorter, then nearer to ordinary sizes."""
        return len(self.key) + 2 * sum(leaf.decades**0.7 for leaf in self.leaves), self.key

    @functools.cached_property
    def leaves(self) -> list[Leaf]:
        return [
            Leaf(variable, path, leaf, leaf_at(raw, path), _kinds(raw, path))
            for variable, raw in self.raws.items()
            for path, leaf in self.domains[variable].leaves(raw)
        ]

    @functools.cached_property
    def decades(self) -> float:
        return max((leaf.decades for leaf in self.leaves), default=0.0)

    def __str__(self) -> str:
        return case_text(self.written) or "the one case"

    def evaluation(self) -> Evaluation:
        """The variables' values at the working precision."""
        values = Evaluation()
        for variable, raw in self.raws.items():
            domain = (
                self.domains[variable] if isinstance(variable, Scalar) else variable.domain(values)
            )
            values.known[variable] = domain.build(raw)
        return values

    def restricted(self, *nodes: Node) -> Case:
        """The part of this case on which `nodes` depend."""
        if find(RandomVariable, *nodes):  # its law is not among its operands
            return self
        needed = set(find(Variable, *nodes))
        return Case({v: raw for v, raw in self.raws.items() if v in needed}, self.domains)

    def changed(self, changes: Mapping[Variable, Raw]) -> Case:
        """This case with other data for some variables; later ones are brought into range."""

        def choose(variable: Variable, domain: Domain) -> Raw:
            raw = changes.get(variable, self.raws[variable])
            if domain is self.domains[variable]:
                return raw
            if isinstance(domain, Reals) and isinstance(raw, Fraction) and not domain.contains(raw):
                raw = domain.fit(raw)
            try:
                return domain.read(raw)
            except InvalidInput:
                raise NoSuchCase from None

        return assemble(list(self.raws), choose)

    def with_leaves(self, values: Sequence[tuple[Leaf, Raw]]) -> Case:
        changes: dict[Variable, Raw] = {}
        for leaf, value in values:
            raw = changes.get(leaf.variable, self.raws[leaf.variable])
            changes[leaf.variable] = with_leaf(raw, leaf.path, value)
        return self.changed(changes)


def _kinds(raw: Raw, path: Path) -> tuple[str, ...]:
    if not path:
        return ()
    return (raw["kind"] if isinstance(raw, dict) else "list", *_kinds(raw[path[0]], path[1:]))


def assemble(variables: Sequence[Variable], choose: Callable[[Variable, Domain], Raw]) -> Case:
    """The case in which each variable, in turn, takes what `choose` picks from its domain."""
    needed = {earlier for variable in variables for earlier in variable.depends_on}
    raws, domains, values = {}, {}, Evaluation()
    with precision(DEFAULT_BITS, "arb"), using(Sampling()) as source:
        for variable in variables:
            try:
                domains[variable] = domain = variable.domain(values)
                if isinstance(domain, Reals) and domain.is_empty:
                    raise NoSuchCase
                raws[variable] = choose(variable, domain)
                if variable in needed:
                    values.known[variable] = domain.build(raws[variable])
            except NoValue:
                raise NoSuchCase from None
    if source.streams:
        raise InvalidInput("a variable's range must not depend on a simulation")
    return Case(raws, domains)


def read_case(
    variables: Sequence[Variable], data: Mapping[Any, Any], partial: bool = False
) -> Case:
    """The case that `data` describes, by variable or by name; `InvalidInput` if there is none.

    With `partial`, a variable that is left out takes its first landmark.
    """
    by_name = {key.name if isinstance(key, Variable) else key: raw for key, raw in data.items()}

    raws: dict[Variable, Raw] = {}
    domains: dict[Variable, Domain] = {}

    def choose(variable: Variable, domain: Domain) -> Raw:
        if variable.name not in by_name and not partial:
            raise InvalidInput(f"no value is given for {variable.name}")
        given = by_name[variable.name] if variable.name in by_name else domain.landmarks()[0]
        try:
            raws[variable], domains[variable] = _read(variable, domain, given), domain
            if not all(decided(c, Case(raws, domains)) for c in stated_ranges([variable])):
                raise InvalidInput(f"{write(raws[variable])} is outside the variable's range")
        except InvalidInput as error:
            raise InvalidInput(f"{variable.name}: {error}") from None
        return raws[variable]

    try:
        return assemble(variables, choose)
    except NoSuchCase:
        raise InvalidInput("these values leave a variable with no range") from None


def _read(variable: Variable, domain: Domain, data: Any) -> Raw:
    """As `domain.read`, but a real variable may also be a closed form, such as sqrt(2) or pi."""
    if not isinstance(variable, Scalar):
        return domain.read(data)
    if isinstance(data, str) and not is_written_rational(data):
        data = read_with_roots(data, read_term)
    # A domain only stands in for the range, so `read_case` compares with the stated bounds.
    return (_ANY_INTEGER if variable.is_integer else _ANY_REAL).read(data)


def read_term(text: str, names: Mapping[str, Expression]) -> Expression:
    """The elementary term `text`, whose only letters are `names`. Nothing is executed."""
    from mdi_verify.claims.parsing import parse_claim, parse_term  # the grammar is slow to load

    if not names:
        return parse_term(text)
    match parse_claim(f"({text}) <= 0").statement.conclusions:
        case [Comparison(left=term)] if all(v.name in names for v in find(Variable, term)):
            return substitute(term, {v: names[v.name] for v in find(Variable, term)})
    raise InvalidInput(f"expected a term in {', '.join(names)}, got {text!r}")


def stated_ranges(variables: Sequence[Variable]) -> list[Comparison]:
    return [c for v in variables if isinstance(v, Scalar) for c in v.conditions]


def decided(condition: Comparison, case: Case) -> bool | None:
    """The truth of `condition` in `case`, at whatever precision that takes, or by algebra."""
    needed = case.restricted(condition)
    for bits in DEFAULT_BITS, 1024, 4096, 32768:
        with precision(bits, "arb"), using(Sampling()), contextlib.suppress(Imprecise):
            try:
                truth = needed.evaluation().truth(condition)
            except (OutOfReach, Undefined):
                return None
            if truth is None and bits == 1024:
                truth = tie_truth(condition, needed.raws)
            if truth is not None or (bits > DEFAULT_BITS and not Part(condition).is_elementary):
                return truth
    return None
