"""From a paper's files to the tasks of a scan, and the list of what was not read."""

import bisect
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mdi_verify.claims.latex.places import NotRead
from mdi_verify.errors import InvalidInput
from mdi_verify.papers import directives
from mdi_verify.papers.directives import Directive
from mdi_verify.papers.expansion import expand
from mdi_verify.papers.files import open_paper
from mdi_verify.papers.passages import Passage, failure_text, passages
from mdi_verify.papers.standing import Standing
from mdi_verify.papers.tasks import shortened, task_of
from mdi_verify.papers.tokens import Place
from mdi_verify.records import DocumentRecord, SourcePlace, Task, Unread

_MOST_QUOTED_LINES, _LONGEST_QUOTE = 16, 1500


@dataclass
class Entry:
    """A task, and what its record is to say of where it came from."""

    task: Task
    source: SourcePlace
    excerpt: str
    where: str
    title: str
    is_step: bool


@dataclass
class Paper:
    document: DocumentRecord
    entries: list[Entry] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_paper(path: Path, side_file: Path | None = None) -> Paper:
    return _Reader(path, side_file).read()


class _Reader:
    def __init__(self, path: Path, side_file: Path | None) -> None:
        self.files = open_paper(path)
        self.text = expand(self.files)
        self.standing = Standing()
        self.comments = list(directives.comments(self.text, self.files))
        self.side = list(directives.side_file(side_file)) if side_file else []
        self.used: set[Directive] = set()
        self.lines = {name: text.split("\n") for name, text in self.files.texts.items()}
        name = re.sub(r"\W+", "-", Path(self.files.main).stem).strip("-") or "paper"
        title = re.search(
            r"\\title\s*(?:\[[^\]]*\])?\{((?:[^{}]|\{[^{}]*\}){1,300})\}", self.text.text
        )
        self.paper = Paper(
            {"id": name, "title": _plain(title[1]) if title else "", "authors": "", "date": ""}
        )
        self.offsets = [comment.offset or 0 for comment in self.comments]
        self.body = max(self.text.text.find(r"\begin{document}"), 0)

    def read(self) -> Paper:
        paper, done = self.paper, self.body
        everywhere = (
            self.comments[: bisect.bisect_right(self.offsets, self.body)] if self.body else []
        )
        own: list[Directive] = []
        for passage in passages(self.text, self.files, self.standing):
            if passage.end > done:  # the steps of one chain share their comments
                own = self._comments_for(passage, done)
                done = passage.end
            self._read(
                passage,
                [*everywhere, *own, *filter(lambda d: self._aims_at(d, passage), self.side)],
            )
        for directive in self.side:
            if directive not in self.used and directive.target:
                raise InvalidInput(
                    f"{directive.origin}: no statement has the label or place {directive.target}"
                )
        paper.notes = self.files.notes + [
            f"{self.files.shown(file)}:{line}: {problem}"
            for (file, line), problem in self.text.missing
        ]
        idle = [c for c in self.comments if c not in self.used and c not in everywhere]
        paper.notes += [f"{c.origin}: no statement follows this comment" for c in idle]
        return paper

    def _comments_for(self, passage: Passage, done: int) -> list[Directive]:
        """Those inside it, on its last line, or between it and the passage before."""
        last = self.text.place(passage.end)
        found = []
        for comment in self.comments[bisect.bisect_left(self.offsets, done) :]:
            if (comment.offset or 0) > passage.end and comment.place != last:
                break
            if comment not in self.used:
                found.append(comment)
        self.used.update(found)
        return found

    def _aims_at(self, directive: Directive, passage: Passage) -> bool:
        first, last = self.text.place(passage.start), self.text.place(passage.end)
        file, _, line = directive.target.rpartition(":")
        is_here = (
            line.isdecimal()
            and len(line) < 9
            and first.line <= int(line) <= last.line
            and file in ("", first.file, self.files.shown(first.file))
        )
        names = "", passage.label, passage.name, f"{self.paper.document['id']}.{passage.name}"
        if is_here or directive.target in names:
            self.used.add(directive)
            return True
        return False

    def _read(self, passage: Passage, orders: Sequence[Directive]) -> None:
        place = self.text.place(passage.at)
        source: SourcePlace = {
            "file": self.files.shown(place.file),
            "line": place.line,
            "label": passage.label,
        }
        excerpt, block = self._excerpt(passage, place), passage.block
        where = (
            block.heading
            if not passage.step
            else "Quoted inequality"
            if passage.step.is_quoted
            else "Step"
        )
        where += f" {passage.label}" * bool(passage.label)

        def leave(reason: str) -> None:
            self.paper.unread.append(
                {**source, "reason": reason, "where": where, "excerpt": excerpt}
            )

        if skips := [order for order in orders if order.verb == "skip"]:
            leave(
                f"skipped at {skips[0].origin}" + f": {skips[0].text}" * bool(skips[0].text) + "."
            )
            return
        for number, scope in enumerate(passage.scopes, start=1):
            name = f"{self.paper.document['id']}.{passage.name}" + f".{number}" * (
                len(passage.scopes) > 1
            )
            try:
                task = task_of(
                    name, passage, scope, [order.text for order in orders], self.standing
                )
            except NotRead as fault:
                leave(fault.problem)
            except InvalidInput as fault:
                leave(_reason(fault))
            except Exception as fault:  # one odd statement must not cost a paper all the others
                leave(failure_text(fault))
            else:
                title = "" if passage.step else _plain(block.title)
                self.paper.entries.append(
                    Entry(task, source, excerpt, where, title, bool(passage.step))
                )
        for gap in passage.left_out:
            leave(
                gap.problem
                or (
                    f"`{shortened(gap.words)}` is not understood."
                    if gap.words
                    else "it has no comparison to check."
                )
            )

    def _excerpt(self, passage: Passage, place: Place) -> str:
        """The source's own lines: the whole statement, or the step with the line before it."""
        first, last = self.text.place(passage.start), self.text.place(passage.end)
        low, high = first.line, last.line if last.file == place.file else place.line
        if passage.step and passage.step.formula.display:
            low, high = max(low, place.line - 1), min(high, place.line + 1)
        lines = self.lines[place.file][min(low, place.line) - 1 : max(high, place.line)]
        text = "\n".join(line[:_LONGEST_QUOTE] for line in lines[:_MOST_QUOTED_LINES])
        return text[:_LONGEST_QUOTE] + " …" * (
            len(lines) > _MOST_QUOTED_LINES or len(text) > _LONGEST_QUOTE
        )


def _reason(fault: InvalidInput) -> str:
    """A refusal of the typed grammar on one line, without its list of all the functions."""
    problem, *quoted = re.sub(r"^In [^:]*, at character \d+: ", "", str(fault)).split("\n")
    problem = problem.partition(" The functions are")[0]
    return f"in `{quoted[0].strip()}`, {problem}" if quoted else problem


def _plain(latex: str) -> str:
    latex = re.sub(r"\\(?:cite\w*|thanks|label|footnote)(?:\[[^\]]*\])*\{[^{}]*\}", "", latex)
    return " ".join(
        re.sub(r"\\(?:[A-Za-z]+(?=\s*\{)|[Ll]arge|bf|\\)|[{}$~]", " ", latex).split()
    ).strip(", ")
