"""The stronger neighbours of a claim that holds."""

import bisect
import functools
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.edits import Edit
from mdi_verify.claims.parsing.monotony import Monotony
from mdi_verify.claims.statement import Statement
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.cases import Case
from mdi_verify.numbers.rationals import rounded
from mdi_verify.probing.bench import (
    Bench,
    Checked,
    Known,
    longer_search,
    margin,
    samples,
    variant_record,
)
from mdi_verify.probing.changes import leading_number, power_of, raised, removals
from mdi_verify.probing.conditions import hypotheses, weakenings
from mdi_verify.probing.sites import Site, number_of, quantity_of, shortened, sites
from mdi_verify.records import AGAINST, HOLDING, Finding, Variant, Verdict
from mdi_verify.search.simplifying import simplest
from mdi_verify.search.state import Search

if TYPE_CHECKING:
    from mdi_verify.claims.parsing.reading import Reading

_FINDINGS: dict[Verdict, Finding] = {
    "refuted": "needed",
    "suspect": "probably needed",
    "proved": "not needed",
    "supported": "no counterexample found",
    "inconclusive": "undecided",
    "error": "undecided",
}
_EFFORT = 0.3  # for a change to the bound; a change to a hypothesis gets the claim's own
_MOST_CHECKS = 30  # of changes to the bound
_ENOUGH_TO_TELL = 6  # cases in which a change loosens the bound, and none in which it tightens it
_STEPS = [Fraction(n, 1000) for n in (1, 10, 25, 50, 75, 100, 150, 200, 250, 300, 400, 500, 750)]
_TENTH = _STEPS.index(Fraction(1, 10))
_MOST_SEARCHES = 3  # for one number
_WIDE_GAP = 4  # in steps; a narrower one is searched only in an elementary claim


def neighbours(bench: Bench, reading: "Reading | None") -> Iterator[Variant]:
    kept = []
    for hypothesis in hypotheses(bench.statement, reading):
        whole = _tried(bench, hypothesis.dropped)
        if whole:
            yield {**whole, "dropped": hypothesis.text}
        else:
            kept.append(hypothesis.text)
        for piece in () if whole and whole["verdict"] in HOLDING else hypothesis.pieces:
            yield from filter(None, [_tried(bench, piece)])
    if kept:
        bench.notes.append(
            f"Not dropped, as the rest implies or presupposes it: {'; '.join(kept)}."
        )
    for edit in weakenings(bench.statement):
        yield from filter(None, [_tried(bench, edit)])
    yield from _Bound(bench).neighbours()


def _tried(bench: Bench, edit: Edit) -> Variant | None:
    statement = bench.edited(edit)
    if not statement or _narrows(statement, bench.statement) or not bench.is_new(statement):
        return None
    return _record(bench, edit, statement, bench.check(statement))


def _narrows(statement: Statement, before: Statement) -> bool:
    """So it does to drop n ≥ 0, where a count with no bound is read as n ≥ 1."""

    def starts(of: Statement) -> dict[str, int]:
        return {
            letter.name: math.floor(end) + 1 if bound.relation == ">" else math.ceil(end)
            for letter in of.variables
            if isinstance(letter, Scalar) and letter.is_integer
            for bound in letter.conditions
            if bound.relation[0] == ">" and (end := number_of(bound.right)) is not None
        }

    old = starts(before)
    return any(start > old.get(name, start) for name, start in starts(statement).items())


def _record(bench: Bench, edit: Edit, statement: Statement, checked: Checked) -> Variant:
    outcome = checked.outcome
    record = variant_record(edit.text, statement, outcome)
    record["finding"] = _FINDINGS[outcome["verdict"]]
    if outcome["verdict"] == "error" and "is undefined at" in outcome["message"]:
        record["finding"] = "undefined somewhere"
    elif outcome["verdict"] == "supported" and not any(map(_holes, bench.searches)):
        for search in [search for search in checked.searches if _holes(search)][:1]:
            record["finding"] = "undefined somewhere"
            record["message"] = (
                f"Needed for the claim to have a value: it has none at {_plainest_hole(search)}. "
                "Where it has one, no counterexample was found."
            )
    return record


def _holes(search: Search) -> list[Case]:
    return [trial.case for trial in search.trials.values() if trial.status == "undefined"]


def _plainest_hole(search: Search) -> str:
    start = min(_holes(search), key=lambda case: case.complexity)
    case = simplest(start, lambda other: search.examine(other).status == "undefined", 20)
    return f"{case} ({search.examine(case).undefined})"


class _Bound:
    """Changes to the bound. Which way one goes is seen from the cases at hand."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._last_check = bench.checks + _MOST_CHECKS
        self._margins: dict[str, float | None] = {}

    @functools.cached_property
    def _cases(self) -> list[Known]:
        searches = self._bench.searches
        if "proofs" in self._bench.outcome:
            searches = list(map(longer_search, searches))
        return samples(searches, 5)

    def neighbours(self) -> Iterator[Variant]:
        places = [
            site
            for site in sites(self._bench.statement)
            if site.in_bound and getattr(site.assertion, "relation", "==")[0] in "<>"
        ]
        jobs = [functools.partial(self._number, *n) for site in places for n in _numbers(site)]
        edits = [
            edit
            for site in places
            for piece, edit in removals(site)
            if number_of(piece) is None or quantity_of(site.term) in (ex.ADD, ex.SUBTRACT)
        ]
        edits += [edit for site in places for edit in _exponents(self._bench.statement, site)]
        jobs += [functools.partial(self._change, edit) for edit in edits]
        for done, job in enumerate(jobs):
            if self._bench.checks >= self._last_check:
                left = len(jobs) - done
                self._bench.notes.append(f"Changes to the bound that were not tried: {left}.")
                return
            yield from job()

    def _change(self, edit: Edit) -> Iterator[Variant]:
        bench = self._bench
        if not (statement := bench.edited(edit)) or not bench.is_new(statement):
            return
        tighter, looser = self._compared(statement, self._cases)
        if not tighter and looser >= _ENOUGH_TO_TELL:
            return
        outcome, searches = checked = bench.check(statement, _EFFORT, tighter[:3])
        is_stronger = tighter or outcome["verdict"] in AGAINST
        if is_stronger or self._compared(statement, samples(searches, 5))[0]:
            yield _record(bench, edit, statement, checked)

    def _number(self, moved: Callable[[Fraction], Edit], upward: bool) -> Iterator[Variant]:
        """The nearest value that fails, and a nearer one that survives if there is one."""
        bench = self._bench
        edits = [moved(1 + step if upward else 1 - step) for step in _STEPS]
        statements = functools.cache(lambda step: bench.edited(edits[step]) or bench.statement)
        tighter, looser = self._compared(statements(_TENTH), self._cases)
        if looser and not tighter:
            return

        def breaking(step: int) -> list[Known]:
            trials = bench.trials(statements(step), [*bench.against[:4], *tighter[:5]])
            return next(([known] for known, trial in trials if trial.status == "violated"), [])

        def nearest(end: int) -> int:
            return bisect.bisect_left(range(end), True, key=lambda step: bool(breaking(step)))

        checked: dict[int, Checked] = {}
        failing = nearest(len(_STEPS))
        is_cheap = all(part.is_elementary for part in bench.statement.parts)
        survives, gap = -1, 1 if is_cheap else _WIDE_GAP
        for _ in range(_MOST_SEARCHES):
            is_open = failing - survives > gap and (is_cheap or failing > _TENTH + 2)
            if not is_open or (checked and failing == len(_STEPS)):
                break
            step = (survives + failing) // 2 if checked else failing - 1
            step = _TENTH if not checked and failing > _TENTH + 2 else step
            checked[step] = bench.check(statements(step), _EFFORT)
            if checked[step].outcome["verdict"] == "refuted":
                failing = nearest(step)
            else:
                survives = step
        if failing < len(_STEPS) and failing not in checked:
            checked[failing] = bench.check(statements(failing), _EFFORT, breaking(failing))
        refuted = sorted(step for step in checked if checked[step].outcome["verdict"] == "refuted")
        for step in refuted[:1] + [survives] * bool(survives >= 0 and (tighter or refuted)):
            yield _record(bench, edits[step], statements(step), checked[step])

    def _compared(self, statement: Statement, cases: Sequence[Known]) -> tuple[list[Known], int]:
        """The cases that `statement` makes tighter, the tightest first, and how many it loosens."""
        tighter, looser = [], 0
        for known, trial in self._bench.trials(statement, cases):
            before, after = self._margin_in_claim(known), margin(trial)
            if not trial.is_valid or before is None:
                continue
            if not math.isclose(before, after, rel_tol=1e-6, abs_tol=1e-6 * (after >= 0)):
                tighter += [(after, known)] * (after < before)
                looser += after > before
        return [known for _, known in sorted(tighter, key=lambda pair: pair[0])], looser

    def _margin_in_claim(self, known: Known) -> float | None:
        if (key := repr(known)) not in self._margins:
            trials = self._bench.trials(self._bench.statement, [known])
            self._margins[key] = next((margin(t) for _, t in trials if t.is_valid), None)
        return self._margins[key]


def _numbers(site: Site) -> Iterator[tuple[Callable[[Fraction], Edit], bool]]:
    """A number of the bound, or its unwritten factor 1: how to scale it, and in which direction."""
    term, value = site.term, number_of(site.term)

    def moved(factor: Fraction) -> Edit:
        if value is None:
            return site.put(factor * term, f"the bound times {float(factor):g}")
        new = rounded(abs(value) * factor, 4)
        where = "" if site.is_side else f", in {shortened(site.parent)}"
        old, way = ex.expression(abs(value)), "raised" if factor > 1 else "lowered"
        return site.put(new if value > 0 else -new, f"{old} {way} to {_decimal(new)}{where}")

    is_unwritten = site.is_side and leading_number(term) is None
    if (value or is_unwritten) and not (site.in_exponent or site.assertion.has_constants):
        yield from ((moved, upward) for upward in (False, True))


def _decimal(value: Fraction) -> str:
    return f"{float(value):g}" if 1e-4 <= value < 1e6 else str(ex.expression(value))


def _exponents(statement: Statement, site: Site) -> Iterator[Edit]:
    """By a tenth; by half beside a constant, whose growth has to be seen."""
    if not (power := power_of(site.term)) or power[0].has_constants:
        return
    base, value = power[0], number_of(power[1])
    step = Fraction(1, 2 if site.assertion.has_constants else 10)
    if value is not None and value.denominator == 1 and not _is_never_negative(statement, base):
        if value % 2:
            return
        base = abs(base)
    for factor in 1 - step, 1 + step:
        yield site.put(raised(base, power[1], factor))


def _is_never_negative(statement: Statement, term: Any) -> bool:
    """So it is if a claim that bounds by a multiple of `term` weakens as the multiple grows."""
    multiple: Any = terms.constant("C′")
    claim = Statement((ex.expression(0) <= multiple * term,), statement.given)
    return Monotony(claim, multiple).effects() == {1}
