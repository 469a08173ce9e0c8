"""Every place in a paper that asserts something, with what governs it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from mdi_verify.claims.latex.formulas.tree import stems
from mdi_verify.claims.latex.lines import LONGEST_STATEMENT
from mdi_verify.claims.latex.prose.facts import Fact, Gap
from mdi_verify.claims.latex.prose.scopes import Scope, read_statement
from mdi_verify.claims.latex.prose.sentences import sentences
from mdi_verify.papers import steps
from mdi_verify.papers.expansion import Expanded
from mdi_verify.papers.files import Files
from mdi_verify.papers.standing import Standing
from mdi_verify.papers.structure import Block, blocks, label_in


@dataclass
class Passage:
    name: str
    block: Block
    start: int  # in the expanded text, as are `end` and `at`
    end: int
    at: int
    label: str | None
    scopes: list[Scope]
    left_out: list[Gap] = field(default_factory=list)
    step: steps.Step | None = None
    inherited: list[Fact] = field(default_factory=list)  # from the statement that is being proved
    is_narrowed: bool = True  # the proof so far may have assumed more than that statement does
    earlier: frozenset[str] = frozenset()  # the letters that the text so far may have restricted


def passages(paper: Expanded, files: Files, standing: Standing) -> Iterator[Passage]:
    """In order. `standing` has heard the text before a passage by the time that it is given."""
    names: Counter[str] = Counter()

    def unique(name: str, numbered: bool) -> str:
        name = re.sub(r"[^\w.]+", "-", name).strip("-.") or "statement"
        names[name] += 1
        return unique(f"{name}-{names[name]}", False) if numbered or names[name] > 1 else name

    proved: tuple[str, Scope | None] = "", None
    for block in blocks(paper):
        text = paper.text[block.body : block.end]
        if block.role == "statement":
            name = unique(block.label or block.heading.lower(), not block.label)
            passage = Passage(name, block, block.start, block.end, block.start, block.label, [])
            proved = name, None
            if len(text) > LONGEST_STATEMENT:
                problem = f"it is longer than the limit of {LONGEST_STATEMENT:,} characters."
                passage.left_out = [Gap("", 0, problem=problem)]
            else:
                statement = read_statement(text, sentences(text))
                passage.scopes, passage.left_out = statement.scopes, statement.left_out
                proved = (
                    name,
                    statement.scopes[0]
                    if len(statement.scopes) == 1
                    else replace(statement.setting, doubts=["parts"]),
                )
            yield passage
            continue
        in_proof = block.role == "proof"
        owner, setting = (
            proved if in_proof and not re.search(r"ref\b|\bof\b", block.title) else ("", None)
        )
        is_narrowed = setting is None or bool(
            setting.gaps or setting.doubts or setting.veto or setting.chance
        )
        listed = sentences(text)
        earlier = frozenset[str]().union(*(gap.mentions for gap in setting.gaps) if setting else ())
        for sentence in listed:
            is_narrowed = is_narrowed or steps.narrows(sentence)
            for step in steps.steps_in(text, sentence, in_proof):
                start, end = block.body + step.formula.start, block.body + step.formula.end
                opening = max(
                    text.rfind(s, max(step.formula.start - 200, 0), step.formula.start)
                    for s in (r"\begin{", "$", r"\[")
                )
                label = (
                    label_in(text[max(opening, 0) : step.formula.end])
                    if step.formula.display and opening >= 0
                    else None
                )
                name = unique(f"{owner or block.role}.step", True)
                yield Passage(
                    name,
                    block,
                    start,
                    end,
                    block.body + step.at,
                    label,
                    [step.scope],
                    [],
                    step,
                    setting.facts if setting else [],
                    is_narrowed,
                    earlier,
                )
            if steps.narrows(sentence):
                earlier = earlier.union(*(stems(piece.row) for piece in sentence))
            if not in_proof:
                file, line = paper.place(block.body + sentence[0].start)
                standing.hear(text, sentence, f"{files.shown(file)}:{line}", block.section)
        if in_proof or len(listed) > 3:
            proved = "", None
