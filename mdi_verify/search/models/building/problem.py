"""A part, read for building: its letters in order, and the hypotheses that each one meets."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims.language.arrays import (
    ONE,
    Array,
    Entry,
    Indexed,
    RandomVariable,
    axes_of,
    entry,
)
from mdi_verify.claims.language.assumptions import Assumption, Members, NamedLaw
from mdi_verify.claims.language.indices import Index, for_each, index, reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.statement import Part
from mdi_verify.claims.terms import oo, sqrt
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.search.models.building import conditions as cs
from mdi_verify.search.models.building.conditions import Condition, Rule, letter_of, occurrences
from mdi_verify.search.models.building.walks import Walk
from mdi_verify.search.models.floats.averages import VarianceProxy
from mdi_verify.search.models.floats.scope import name_of

PROCESSES = ("martingale", "supermartingale", "submartingale", "martingale_differences")
_ANY_ENTRY = index("·")


def _plain(root: Any, by_entries: bool = False) -> Any:
    """Without names for terms. With `by_entries`, norms and inner products of letters are sums."""
    done: dict[Any, Any] = {}
    for node in ex.walk(root):
        is_letter = isinstance(node, Variable | RandomVariable | ex.Constant)
        new = node if is_letter else ex.rebuilt(node, tuple(done[o] for o in node.operands))
        if isinstance(new, ex.Definition):
            new = new.operands[0]
        elif by_entries and name_of(new) == "inner" and all(map(_is_vector, new.operands)):
            left, right = (entry(vector, _ANY_ENTRY) for vector in new.operands)
            new = reduction("sum", left * right, _ANY_ENTRY, *new.operands[0].axes[0])
        elif by_entries and name_of(new) == "norm" and _is_vector(vector := new.operands[0]):
            size, order, ends = abs(entry(vector, _ANY_ENTRY)), new.operands[1], vector.axes[0]
            if order is oo:
                new = reduction("max", size, _ANY_ENTRY, *ends)
            else:
                new = reduction("sum", size**order, _ANY_ENTRY, *ends) ** (1 / order)
        elif name_of(new) == "Lp" and new.operands[1] is ex.expression(2):
            new = sqrt(apply("E", new.operands[0] ** 2))
        elif name_of(new) == "power" and new.operands[1] is ex.expression(2):
            base = new.operands[0]
            new = base.operands[0] ** 2 if name_of(base) == "abs" else new
        elif isinstance(new, Assumption) and new.name == "variance_proxy":
            new = VarianceProxy(new.operands[0]).interned() <= new.operands[1]
        done[node] = new
    return done[root]


def _is_vector(term: Any) -> bool:
    return isinstance(term, Indexed) and len(term.axes) == 1 and term.axes[0][0] is ONE


def as_number(covariance: Any) -> Any:
    """s, if `covariance` is s times the identity; otherwise the matrix itself."""
    identities = [node for node in ex.walk(covariance) if name_of(node) == "identity"]
    is_round = identities and not any(letter.shape for letter in occurrences(covariance))
    return ex.substitute(covariance, dict.fromkeys(identities, ONE)) if is_round else covariance


def _parameter_conditions(law: NamedLaw) -> Iterator[Any]:
    if not law.operands:
        return
    first, *others = law.operands
    if law.name in ("Bernoulli", "Binomial", "Geometric"):
        chance = law.operands[-1]
        yield from (chance > 0 if law.name == "Geometric" else chance >= 0, chance <= 1)
    if law.name in ("Binomial", "Multinomial"):
        yield first >= 1
    if law.name == "Multinomial":
        yield Assumption("probability_vector", (others[0],)).interned()
    elif law.name == "Normal":
        variance = as_number(others[0])
        yield Assumption("psd", (variance,)).interned() if variance.shape else variance > 0
    elif law.name == "Uniform":
        yield first < others[0]
    elif law.name == "Hypergeometric":
        yield from (first >= 1, others[0] >= 0, others[1] >= 1, others[0] <= first)
        yield others[1] <= first
    elif law.name not in ("Bernoulli", "Binomial", "Geometric"):
        yield from (parameter > 0 for parameter in law.operands)


class Problem:
    """Nothing here depends on names, or on the order of declarations and hypotheses."""

    def __init__(self, part: Part, pinned: Mapping[Any, Fraction] | None = None) -> None:
        self.walk: Walk | None = None  # set if the part stands for a claim about a martingale
        self.pinned = dict(pinned or {})  # the values of what the constants may depend on
        by_entries = any(node.is_random for node in part.nodes)  # so that copies can be counted
        given = [_plain(hypothesis, by_entries) for hypothesis in part.given]
        self.conclusion = _plain(part.conclusion, by_entries)
        escapes = [~hypothesis for hypothesis in given if hypothesis.has_constants]
        self.assertion = pr.AnyOf(*escapes, self.conclusion) if escapes else self.conclusion
        self.has_constants = self.assertion.has_constants
        self.concludes_finiteness = _says_finite(self.conclusion)  # which floats cannot tell
        self.nodes = list(ex.walk(*given, self.conclusion))
        letters = [node for node in self.nodes if isinstance(node, Variable | RandomVariable)]
        given = [hypothesis for hypothesis in given if not hypothesis.has_constants]
        given += [_plain(c) for v in letters if isinstance(v, Scalar) for c in v.conditions]
        self.letters = self._ranked(letters, given)
        marks = {letter: rank for rank, letter in enumerate(self.letters)}
        found = cs.unchained([condition for node in given for condition in cs.conditions_of(node)])
        found.sort(key=lambda condition: cs.fingerprint(condition.body, marks))

        self.random = [letter for letter in self.letters if letter.is_random]
        self.arrays = [letter for letter in self.letters if isinstance(letter, Array)]
        ends = [end for letter in self.random + self.arrays for end in letter.operands]
        ends += [node.operands[0] for node in self.nodes if name_of(node) == "identity"]
        self.sizes = [v for v in self.letters if any(v in occurrences(end) for end in ends)]
        self.is_endless = any(end is oo for end in ends)
        indices = dict.fromkeys(node for node in self.nodes if isinstance(node, Index))
        self.index_axes = {bound: axis for axis, bound in enumerate(indices, 1)}

        self.laws: dict[Any, Condition] = {}
        self.depths: dict[Any, int] = defaultdict(int)  # of the axes along which it is independent
        self.apart: set[frozenset[Any]] = set()
        self.pairwise: list[Any] = []
        self.alike: set[Any] = set()  # the families whose members have one law
        self.twins: dict[Any, Any] = {}
        self.symmetric: set[Any] = set()
        self.processes: dict[Any, str] = {}
        self.conditions: list[Condition] = []
        for condition in found:
            self._read(condition)
        self.conditioners = [
            letter
            for letter in self.random
            for node in self.nodes
            if name_of(node) == "E_given"
            and any(letter in occurrences(o) for o in node.operands[1:])
        ]
        self.order, self.rules = self._ordered()

    def _ranked(self, letters: list[Any], given: list[Any]) -> list[Any]:
        def role(letter: Any) -> tuple[str, list[str]]:
            known: dict[Any, str] = {}
            prints = sorted(cs.fingerprint(node, {letter: 0}, known) for node in given)
            return cs.fingerprint(self.assertion, {letter: 0}, known), prints

        return sorted(letters, key=role)

    def _read(self, condition: Condition) -> None:
        body = condition.body
        name = body.name if isinstance(body, Assumption) else ""
        if not name or name in (*cs.FORMS, *cs.ORDERS):
            self.conditions.append(condition)
            return
        subjects = [[v for v in self.random if v in occurrences(s)] for s in body.operands]
        flat = [letter for letter in self.random if any(letter in set(s) for s in subjects)]
        families = [s for s in body.operands if isinstance(s, Members)]
        if name.endswith("independent"):
            for family in families:
                letter = letter_of(family.operands[0])
                self.depths[letter] = max(self.depths[letter], family.depth)
            for first, second in itertools.combinations(subjects, 2):
                for a, b in itertools.product(first, second):
                    self.apart.add(frozenset([a, b]))
                    if a is b:
                        self.depths[a] = len(a.shape)
            self.pairwise += flat if name != "independent" else []
        elif name == "identically_distributed":
            self.alike |= {letter_of(family.operands[0]) for family in families}
            self.twins |= {v: flat[0] for v in flat[1:] if len(v.shape) == len(flat[0].shape)}
        elif name == "distributed" and isinstance(letter_of(body.operands[0]), RandomVariable):
            self.laws[letter_of(body.operands[0])] = condition
            for needed in _parameter_conditions(body.operands[1]):
                if occurrences(needed):
                    loops = [loop for loop in condition.loops if loop.index in needed.free_indices]
                    self.conditions.append(Condition(tuple(loops), needed))
        elif name == "symmetric_law":
            self.symmetric |= set(flat)
        elif name in PROCESSES:
            self.processes[flat[0]] = name
            if name == "martingale_differences" and len(flat[0].shape) == 1:
                centred = apply("E", entry(flat[0], _ANY_ENTRY)) == 0
                self.conditions += cs.conditions_of(for_each(centred, _ANY_ENTRY, *flat[0].axes[0]))
                self.index_axes.setdefault(_ANY_ENTRY, len(self.index_axes) + 1)

    @property
    def leaders(self) -> dict[Any, Any]:
        """For each single variable of open law, one with a stated law on which it may depend."""
        single = [letter for letter in self.random if not letter.shape]
        return {
            letter: leader
            for letter in single
            for leader in reversed(single)
            if letter not in self.laws and leader in self.laws
            if frozenset([letter, leader]) not in self.apart
        }

    def _ordered(self) -> tuple[list[Any], dict[Any, list[Rule]]]:
        """Each hypothesis is met by the last of its letters; so choose, from the end, who can."""
        open_ones = [c for c in self.conditions if not _says_finite(c.body)]
        for condition in list(open_ones):
            random = [letter for letter in condition.letters if letter.is_random]
            if len(random) == 1 and random[0] in self.twins:
                moved = ex.substitute(condition.body, {random[0]: self.twins[random[0]]})
                open_ones.append(Condition(condition.loops, moved))
        left = [letter for letter in self.letters if letter not in {*self.sizes, *self.pinned}]
        order, rules = [], {}
        while left:
            needed = {v for x in left if x in self.laws for v in self.laws[x].letters if v is not x}
            needed |= {self.twins[x] for x in left if x in self.twins and x not in self.laws}
            options = []
            for rank, letter in enumerate(left):
                own = [self._rule(c, letter) for c in open_ones if letter in occurrences(c.body)]
                shared = [r for r in own if len(set(r.condition.letters) & set(left)) > 1]
                cost = sum(self._cost(rule, letter) for rule in shared)
                kind = 2 * letter.is_random + bool(letter.shape)
                is_whole = getattr(letter, "is_integer", False)
                options.append(((letter in needed, cost, kind, len(shared), is_whole, rank), own))
            (*_, rank), own = min(options, key=lambda option: option[0])
            letter = left.pop(rank)
            order.append(letter)
            rules[letter] = own
            open_ones = [c for c in open_ones if letter not in occurrences(c.body)]
        return order[::-1], rules

    def _rule(self, condition: Condition, letter: Any) -> Rule:
        if letter in self.laws or letter in self.twins:
            return Rule("luck", condition)
        return cs.rule_for(condition, letter, letter in self.processes)

    def _cost(self, rule: Rule, letter: Any) -> int:
        condition, cost = rule.condition, cs.COSTS[rule.way]
        if rule.way != "recurrence" and any(
            self._rule(condition, other).way == "recurrence" for other in condition.letters
        ):
            return 20
        if not condition.is_equation:
            return cost
        if rule.way == "bound" and not letter.is_random:
            is_short = condition.body.free_indices - rule.place.free_indices
            of_moments = any(other.is_random for other in condition.letters)
            if condition.body.is_random or (is_short and not of_moments):
                return 50
        return 10 * cost + 5 * getattr(letter, "is_integer", False)

    def can_collapse(self, size: Any) -> bool:
        """Whether only single entries are named along `size`, of copies or of sequences."""
        along = {
            v
            for v in self.random + self.arrays
            if any(size in occurrences(end) for end in v.operands)
        }
        for letter in along:
            if (
                len(letter.shape) > 1
                or letter.shape[0] is not size
                or axes_of(letter)[0][0] is not ONE
            ):
                return False
            if self.processes.get(letter, "martingale_differences") != "martingale_differences":
                return False
        for node in ex.walk(self.assertion, *(condition.body for condition in self.conditions)):
            if isinstance(node, Entry):
                subscript = node.subscripts[0]
                if node.base in along and not isinstance(subscript, Index) and subscript is not ONE:
                    return False
            elif any(operand in along for operand in node.operands):
                return False
        return bool(along)


def _says_finite(body: Any) -> bool:
    return isinstance(body, pr.Comparison) and any(side is oo for side in body.operands)
