"""Every place in a paper that asserts something, with what governs it."""

import bisect
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from mdi_verify.claims.latex.formulas.tree import stems
from mdi_verify.claims.latex.lines import LONGEST_STATEMENT
from mdi_verify.claims.latex.prose.facts import Fact, Gap
from mdi_verify.claims.latex.prose.scopes import Scope, Statement, read_statement
from mdi_verify.claims.latex.prose.sentences import Piece, sentences
from mdi_verify.papers import steps
from mdi_verify.papers.expansion import Expanded
from mdi_verify.papers.files import Files
from mdi_verify.papers.standing import Standing
from mdi_verify.papers.structure import Block, blocks, label_in

_MOST_BEFORE_A_PROOF = 3  # sentences, between it and its statement
_TELLING_TITLE = re.compile(
    r"(?i)[<>]|\\(?:[lg]eq?|in)(?![a-z])|\b(?:case|under|assum\w+|regime|false|wrong|disprove)\b"
)
_AFTERWORD = re.compile(r"\\end\{[^{}]*\}\s*(?:\\noindent\s*)?(?:[Hh]ere|where)\b[^.$]{0,20}\$")
_ENVIRONMENT = re.compile(r"\\(begin|end)\{([^{}]*)\}")
_ASSUMPTION = re.compile("(?i)assum|hypoth|condition|setting|convention")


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
    walker = _Walker(paper, files, standing)
    for block in blocks(paper):
        try:
            yield from walker.statement(block) if block.role == "statement" else walker.text(block)
        except Exception as fault:  # one odd block must not cost a paper all the others
            passage = walker.whole(block)
            passage.left_out = [Gap("", 0, problem=failure_text(fault))]
            yield passage


def failure_text(fault: Exception) -> str:
    return f"the reader failed on it, with {type(fault).__name__}: {fault}."


class _Walker:
    def __init__(self, paper: Expanded, files: Files, standing: Standing) -> None:
        self._paper, self._files, self._standing = paper, files, standing
        self._names: Counter[str] = Counter()
        self._last: tuple[str, Statement] | None = None  # what a proof here would be of

    def _unique(self, name: str, numbered: bool) -> str:
        name = re.sub(r"[^\w.]+", "-", name).strip("-.") or "statement"
        self._names[name] += 1
        count = self._names[name]
        return self._unique(f"{name}-{count}", False) if numbered or count > 1 else name

    def whole(self, block: Block) -> Passage:
        name = self._unique(block.label or block.heading.lower(), not block.label)
        return Passage(name, block, block.start, block.end, block.start, block.label, [])

    def statement(self, block: Block) -> Iterator[Passage]:
        passage, text = self.whole(block), self._paper.text[block.body : block.end]
        self._last = None
        if len(text) > LONGEST_STATEMENT:
            problem = f"it is longer than the limit of {LONGEST_STATEMENT:,} characters."
            passage.left_out = [Gap("", 0, problem=problem)]
        else:
            statement = read_statement(text, sentences(text))
            passage.scopes, passage.left_out = statement.scopes, statement.left_out
            self._last = passage.name, statement
            for scope in (*statement.scopes, statement.setting):
                if _TELLING_TITLE.search(block.title):
                    scope.doubts.append("its title may restrict it")
                if _AFTERWORD.match(self._paper.text, block.end):
                    scope.doubts.append("the sentence after it may say more of its letters")
        yield passage

    def text(self, block: Block) -> Iterator[Passage]:
        text, in_proof = self._paper.text[block.body : block.end], block.role == "proof"
        listed = sentences(text)
        owner, facts, is_narrowed, earlier = str(block.role), list[Fact](), True, frozenset[str]()
        if in_proof and self._last and not re.search(r"ref\b|\bof\b", block.title):
            owner, statement = self._last
            setting = statement.scopes[0] if len(statement.scopes) == 1 else statement.setting
            unsure = setting.gaps or setting.doubts or setting.veto or setting.chance
            facts, is_narrowed = setting.facts, bool(unsure) or setting is statement.setting
            earlier = earlier.union(*(gap.mentions for gap in setting.gaps))
        if in_proof or len(listed) > _MOST_BEFORE_A_PROOF:
            self._last = None
        edges = [
            match
            for match in _ENVIRONMENT.finditer(text)
            if _ASSUMPTION.match(self._paper.theorems.get(match[2], match[2]))
        ]
        for sentence in listed:
            narrows = steps.narrows(sentence)
            is_narrowed |= narrows
            for step in steps.steps_in(text, sentence, in_proof):
                start, end, at = (
                    block.body + i for i in (step.formula.start, step.formula.end, step.at)
                )
                name, label = self._unique(f"{owner}.step", True), _label(text, step.formula)
                yield Passage(
                    name,
                    block,
                    start,
                    end,
                    at,
                    label,
                    [step.scope],
                    [],
                    step,
                    facts,
                    is_narrowed,
                    earlier,
                )
            if narrows:
                earlier = earlier.union(*(stems(piece.row) for piece in sentence))
            if not in_proof:
                file, line = self._paper.place(block.body + sentence[0].start)
                where = f"{self._files.shown(file)}:{line}"
                self._standing.hear(text, sentence, where, block.section)
                passed = bisect.bisect(edges, sentence[-1].start, key=lambda edge: edge.start())
                if passed and edges[passed - 1][1] == "begin":
                    self._standing.assume(sentence, where)


def _label(text: str, formula: Piece) -> str | None:
    """That of the display in which the formula stands."""
    near = max(formula.start - 200, 0)
    opening = max(text.rfind(sign, near, formula.start) for sign in (r"\begin{", "$", r"\["))
    return label_in(text[opening : formula.end]) if formula.display and opening >= 0 else None
