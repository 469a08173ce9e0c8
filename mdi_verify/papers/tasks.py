"""One scope of a passage as a task: its typed lines, and every reason to doubt them."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mdi_verify.claims.latex.lines import with_conditions
from mdi_verify.claims.latex.places import NotRead
from mdi_verify.claims.latex.prose.scopes import Scope
from mdi_verify.claims.latex.reading import Reading, read_scope
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.errors import InvalidInput
from mdi_verify.papers.passages import Passage
from mdi_verify.papers.standing import Standing
from mdi_verify.records import OtherReading, Task

_MOST_CHOICES = 2


def task_of(
    name: str, passage: Passage, scope: Scope, orders: Sequence[str], standing: Standing
) -> Task:
    """If its only doubts are between a few readings, it comes with all of them."""
    task, choices = _task(name, passage, scope, orders, standing)
    if not 0 < len(choices) <= _MOST_CHOICES or set(task["doubts"]) - set(choices):
        return task
    others: list[OtherReading] = []
    for count in range(1, len(choices) + 1):
        for turned in map(frozenset, itertools.combinations(choices, count)):
            try:
                other, _ = _task(name, passage, replace(scope, turned=turned), orders, standing)
            except InvalidInput:
                return task
            if set(other["doubts"]) - set(choices):
                return task
            others.append(
                {"claim": other["claim"], "given": other["given"], "cautions": other["cautions"]}
            )
    return {**task, "others": others}


def _task(
    name: str, passage: Passage, scope: Scope, orders: Sequence[str], standing: Standing
) -> tuple[Task, list[str]]:
    scope, typed = with_conditions(scope, orders)
    if not any(":=" in line for line in typed):
        scope = standing.with_functions(scope)
    section = passage.block.section

    def read(scope: Scope) -> Reading:
        return _step_reading(passage, scope, typed) if passage.step else read_scope(scope, typed)

    reading = read(scope)
    loose = reading.letters - reading.bound
    if assumed := standing.facts(loose, section):
        scope = replace(scope, facts=[*assumed, *scope.facts])
        reading = read(scope)
    _require_standalone(reading, bool(passage.step))
    parse_claim(reading.plain_claim, reading.plain_given)
    doubts, cautions = [*_doubts(reading), *standing.doubts(reading, section)], reading.cautions
    elsewhere = standing.facts(reading.letters, section)
    constants = {name for fact in elsewhere if fact.names_constant for name in fact.names}
    elsewhere = [fact for fact in elsewhere if not constants.intersection(fact.names)]
    if others := [fact for fact in (*elsewhere, *passage.inherited) if fact not in scope.facts]:
        try:
            wider = read_scope(replace(scope, facts=[*others, *scope.facts]), typed)
            lines = *wider.plain_given, *wider.cautions
            cautions = [line for line in lines if line not in reading.plain_given]
        except NotRead:
            doubts.append("what the paper assumes elsewhere of its letters was not understood")
    is_balanced = reading.is_identity and all(reading.sides)
    task: Task = {
        "id": name,
        "claim": reading.plain_claim,
        "given": reading.plain_given,
        "cautions": cautions,
        "doubts": list(dict.fromkeys(doubts)),
        "loose": sorted(loose),
        "stray": sorted(reading.sides[0] ^ reading.sides[-1]) if is_balanced else [],
    }
    return task, reading.choices


def _step_reading(passage: Passage, scope: Scope, typed: Sequence[str]) -> Reading:
    """The statement's hypotheses govern the letters that the step's own conditions leave open."""
    assert passage.step is not None
    own = {
        n.stem
        for fact in scope.facts
        for n in fact.names
        if fact.trait or not fact.states or len(fact.mentions) == 1 or passage.step.is_universal
    }
    inherited = [
        fact for fact in passage.inherited if not {n.stem for n in fact.names} & own or fact.trait
    ]
    reading = read_scope(replace(scope, facts=[*inherited, *scope.facts]), typed)
    own |= set(re.findall("[A-Za-z]+", " ".join(typed)))
    borrowed = sorted(reading.letters - own - reading.free)
    reused = (
        []
        if passage.step.is_universal or typed
        else sorted(own & reading.letters & passage.earlier)
    )
    if narrowed := borrowed * (passage.is_narrowed or passage.step.is_quoted) + reused:
        reading.doubts.append(f"the text around it may assume more of {', '.join(narrowed)}")
    if reading.is_identity and re.search(r"\d\.\d", reading.plain_claim):
        reading.doubts.append("a decimal in an identity may be rounded")
    return reading


def _require_standalone(reading: Reading, is_step: bool) -> None:
    """Sides with different letters say how these are related, which the paper alone can know."""
    for left, right in itertools.pairwise(reading.sides):
        open_ = (left ^ right) - reading.related if is_step else (left ^ right) & reading.free
        is_bare = is_step and not re.search(r"[a-z]\(", reading.plain_claim)
        is_range = not left & right and (open_ & reading.alone or is_bare or reading.is_identity)
        if len(open_) > 1 or (is_range and open_ & reading.free):
            raise NotRead(f"it rests on what the paper says of {', '.join(sorted(open_))}.", 0)


def _doubts(reading: Reading) -> Iterator[str]:
    yield from (f"`{shortened(gap.words)}` was not understood" for gap in reading.gaps)
    yield from (problem for problem, _ in reading.ambiguities)
    yield from reading.doubts
    if reading.free:
        yield f"the statement does not introduce {', '.join(sorted(reading.free))}"


def shortened(words: str) -> str:
    return words if len(words) <= 80 else words[:80] + "…"
