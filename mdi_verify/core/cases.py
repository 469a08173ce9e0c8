"""A case: exact data for every variable of a part."""

from __future__ import annotations

import functools
import json
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify.claims.domains import Domain, Reals
from mdi_verify.claims.domains.base import Path, Raw, leaf_at, with_leaf, write
from mdi_verify.claims.evaluation import Evaluation, value_of
from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.numbers.functions import floor
from mdi_verify.numbers.rationals import is_written_rational
from mdi_verify.numbers.working import DEFAULT_BITS, precision
from mdi_verify.probability.sampling import Sampling, using
from mdi_verify.records import WrittenCase
from mdi_verify.writing import case_text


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
        ways = self.range.directions(self.value)
        return max([0.0, *(log10(k) for way in ways if (k := way.progress(self.value)) > 0)])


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

    def choose(variable: Variable, domain: Domain) -> Raw:
        if variable.name in by_name:
            try:
                return _read(variable, domain, by_name[variable.name])
            except InvalidInput as error:
                raise InvalidInput(f"{variable.name}: {error}") from None
        if not partial:
            raise InvalidInput(f"no value is given for {variable.name}")
        return domain.landmarks()[0]

    try:
        return assemble(variables, choose)
    except NoSuchCase:
        raise InvalidInput("these values leave a variable with no range") from None


def _read(variable: Variable, domain: Domain, data: Any) -> Raw:
    """As `domain.read`, but a real variable may also be a closed form, such as sqrt(2) or pi."""
    if isinstance(variable, Scalar) and isinstance(data, str) and not is_written_rational(data):
        from mdi_verify.claims.parsing import parse_term  # the grammar is slow to load

        data = parse_term(data)
    if isinstance(variable, Scalar) and not variable.is_integer and isinstance(data, Expression):
        # An irrational end lies just outside the rational range that stands for the interval.
        ends = [bound.right for bound in variable.conditions if "=" in bound.relation]
        if any(end is data for end in ends) and not value_of(data).is_exact:
            return data
    return domain.read(data)


def all_cases(variables: Sequence[Variable], most: int) -> list[Case] | None:
    """Every case, if the domains are finite and there are at most `most`."""
    cases = [Case({}, {})]
    for variable in variables:
        cases_so_far, cases = cases, []
        for case in cases_so_far:
            try:
                values = case.evaluation()
                domain = variable.domain(values)
                if isinstance(variable, Scalar) and _may_lack_an_end(variable, values):
                    return None
            except NoValue:
                return None
            members = domain.members()
            if members is None or len(cases) + len(members) > most:
                return None
            domains = {**case.domains, variable: domain}
            cases += [Case({**case.raws, variable: raw}, domains) for raw in members]
    return cases


def _may_lack_an_end(variable: Scalar, values: Evaluation) -> bool:
    """Whether an inexact bound, such as ln 8/ln 2, may be an integer that its range leaves out."""
    return not all(floor(values.number(bound)).is_tight for bound in variable.operands)


def simpler_cases(case: Case, fixed: Sequence[Variable] = ()) -> Iterator[Case]:
    """Cases that differ from `case` in one variable and are simpler."""
    for variable, raw in case.raws.items():
        if variable in set(fixed):
            continue
        candidates = []
        for other in case.domains[variable].simpler(raw):
            try:
                candidates.append(case.changed({variable: other}))
            except NoSuchCase:
                continue
        simpler = [c for c in candidates if c.complexity[0] < case.complexity[0]]
        yield from sorted(simpler, key=lambda candidate: candidate.complexity)


def simplest(
    case: Case, keeps: Callable[[Case], bool], attempts: int, fixed: Sequence[Variable] = ()
) -> Case:
    """Simplify `case` step by step while `keeps` stays true, within `attempts` calls of it."""
    seen = {case.key}
    while True:
        for candidate in simpler_cases(case, fixed):
            if len(seen) > attempts:
                return case
            if candidate.key not in seen:
                seen.add(candidate.key)
                if keeps(candidate):
                    case = candidate
                    break
        else:
            return case
