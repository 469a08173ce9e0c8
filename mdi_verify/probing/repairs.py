"""Repairs for a claim that fails: the usual slips, screened on its witnesses and then checked."""

import math
from collections.abc import Hashable, Iterator
from fractions import Fraction

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.propositions import Comparison, Limit, Proposition
from mdi_verify.claims.statement import Statement
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.judge import Trial
from mdi_verify.core.slack import APART
from mdi_verify.probing.bench import (
    Bench,
    Checked,
    Known,
    longer_search,
    margin,
    samples,
    variant_record,
)
from mdi_verify.probing.changes import Slip, scaled, slips
from mdi_verify.probing.conditions import missing_conditions
from mdi_verify.probing.sites import bound_place, quantity_of, sites
from mdi_verify.records import HOLDING, Variant
from mdi_verify.search.state import Search

_MOST_REPAIRS = 3
_MOST_SCREENED = 250
_ENOUGH_TO_TELL = 3  # cases
# A check that finds a witness ends early and counts 1; any other counts `_WHOLE_CHECK`.
_WORK, _WORK_AFTER_A_REPAIR, _WHOLE_CHECK = 24, 9, 3
_FAR_FETCHED = 3.65  # a larger slip that merely survives has likelier found a blind spot
_MUCH_LARGER = 1.05  # than the first repair, in the size of a slip
_ROUND_FACTORS = [Fraction(m) * 10**e for e in range(7) for m in (1, 2, 3, 4, 5, 6, 8)][1:]


def candidates(statement: Statement, has_witness: bool = True) -> list[Slip]:
    """The smallest first. `has_witness` is False for a failure by growth."""
    found = [*missing_conditions(statement, has_witness), *slips(statement)]
    return sorted(found, key=lambda slip: slip.size)[:_MOST_SCREENED]


def repairs(bench: Bench) -> Iterator[Variant]:
    """Up to three that hold, the smallest change first."""
    has_witness = bench.outcome.get("evidence") in ("certified", "statistical")
    settled: set[Hashable] = set()
    mended: list[tuple[Statement, list[Known]]] = []  # the repairs that add no hypothesis
    work, largest, needs_proof = _WORK, math.inf, False
    for slip in candidates(bench.statement, has_witness):
        if work <= 0 or slip.size > largest or len(settled) == _MOST_REPAIRS:
            break
        if slip.topic in settled or (settled and slip.is_remote):
            continue
        if not (statement := _screened(bench, slip)):
            continue
        keeps_domain = slip.collapse is None and set(statement.given) == set(bench.statement.given)
        keeps_domain &= slip.is_screened
        if keeps_domain and any(_follows(bench, statement, *earlier) for earlier in mended):
            continue
        checked = bench.check(statement)
        work -= 1 if checked.outcome.get("evidence") == "certified" else _WHOLE_CHECK
        is_proved = checked.outcome["verdict"] == "proved"
        is_credible = is_proved or not (needs_proof or slip.size > _FAR_FETCHED)
        if is_credible and _is_a_repair(bench, slip, statement, checked):
            # If a hypothesis was missing, a looser bound may only push the failure out of reach.
            needs_proof |= is_proved and not keeps_domain
            yield variant_record(slip.edit.text, statement, checked.outcome)
            settled.add(slip.topic)
            if keeps_domain:
                mended.append((statement, [*bench.against[:4], *samples(checked.searches, 4)]))
            work, largest = min(work, _WORK_AFTER_A_REPAIR), min(largest, slip.size + _MUCH_LARGER)
    if not settled:
        yield from _least_factor(bench)


def _screened(bench: Bench, slip: Slip) -> Statement | None:
    """The edited statement, unless a known case already tells against it."""
    statement = bench.edited(slip.edit)
    if not statement or _repetitions(statement) > _repetitions(bench.statement):
        return None
    for known, trial in bench.trials(statement, bench.against if slip.is_screened else ()):
        if trial.status in ("violated", "undefined") or trial.need > known.ceiling:
            return None
    return statement if bench.is_new(statement) else None


def _repetitions(statement: Statement) -> int:
    """Terms such as x ≤ x, x − x and min(x, x), which nobody means."""
    return sum(
        len(node.operands) == 2 and node.operands[0] is node.operands[1]
        for node in ex.walk(*statement.conclusions)
        if isinstance(node, Comparison)
        or quantity_of(node) in (ex.SUBTRACT, ex.DIVIDE, terms.minimum, terms.maximum)
    )


def _follows(bench: Bench, statement: Statement, repair: Statement, cases: list[Known]) -> bool:
    """Whether it seems to say no more than an earlier repair, being nowhere tighter."""
    before = {id(known): margin(t) for known, t in bench.trials(repair, cases) if t.is_valid}
    gains = [
        margin(trial) - before[id(known)]
        for known, trial in bench.trials(statement, cases)
        if trial.is_valid and id(known) in before
    ]
    return len(gains) >= _ENOUGH_TO_TELL and not any(gain < -1e-5 for gain in gains)


def _is_a_repair(bench: Bench, slip: Slip, statement: Statement, checked: Checked) -> bool:
    if checked.outcome["verdict"] not in HOLDING:
        return False
    if slip.collapse is not None and not _leaves_room(bench, slip.collapse, statement):
        return False
    return all(_says_something(s) or _says_something(longer_search(s)) for s in checked.searches)


def _leaves_room(bench: Bench, collapse: Proposition, statement: Statement) -> bool:
    """False for E[X] = 0 beside X ≥ 0, and for x ≤ 1 beside x ≥ 1."""
    letters = {v.name: v for v in statement.variables}
    renamed = {v: letters[v.name] for v in bench.statement.variables if v.name in letters}
    # A part knows only the variables that it mentions, yet the others' ranges restrict it too.
    ranges = [c for v in statement.variables if isinstance(v, Scalar) for c in v.conditions[:1]]
    collapsed = Statement((ex.substitute(collapse, renamed),), (*statement.given, *ranges))
    return bench.refutes(collapsed)


def _says_something(search: Search) -> bool:
    """Whether in some case the bound is not vacuous, and not met by the signs alone."""

    def counts(trial: Trial) -> bool:
        return math.isfinite(trial.need) if search.part.constants else trial.slack < APART

    is_limit = isinstance(search.part.conclusion, Limit)
    return is_limit or search.part.negated or any(map(counts, search.telling()))


def _least_factor(bench: Bench) -> Iterator[Variant]:
    """The least round factor on the bound that serves, if the needed one does not keep growing."""
    sides = [site for site in sites(bench.statement) if site.is_side and site.on_bound_side]
    for site in sides[:2]:
        relation = getattr(site.assertion, "relation", "==")
        if relation[0] not in "<>" or any(root.has_constants for root in bench.statement.roots):
            continue
        is_upper = (relation[0] == "<") == (bound_place(site.assertion) == 1)
        unspecified = site.put(terms.constant("C′", small=not is_upper) * site.term)
        if not (statement := bench.edited(unspecified)):
            continue
        outcome, searches = bench.check(statement)
        if outcome["verdict"] not in HOLDING:
            continue
        searches = list(map(longer_search, searches)) if "proofs" in outcome else searches
        need = max((trial.need for search in searches for trial in search.valid()), default=0)
        for factor in [f for f in _ROUND_FACTORS if math.log(f) >= need - 1e-5][:3]:
            text = f"the bound {'times' if is_upper else 'divided by'} {factor}"
            edit = site.put(scaled(site.term, factor if is_upper else 1 / factor), text)
            slip = Slip(edit, math.inf, "size")
            if statement := _screened(bench, slip):
                checked = bench.check(statement)
                if _is_a_repair(bench, slip, statement, checked):
                    yield variant_record(text, statement, checked.outcome)
                    return
