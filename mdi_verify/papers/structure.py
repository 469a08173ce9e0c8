"""The expanded text as a row of blocks: statements, proofs, and the text between them."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from pylatexenc import latexwalker, macrospec

from mdi_verify.papers.expansion import Expanded

_STATEMENTS = re.compile(
    r"(?i)(theorem|thm|theo|lemma|lem|proposition|prop|corollary|coro?|claim|fact|observation"
    r"|conjecture|inequality|sublemma|exercise)\*?"
)
_NOT_STATEMENTS = re.compile(
    r"(?i)def|d.fin|assum|hypoth|condition|notation|convention|rem|note|exa|exe?mp|problem"
    r"|question|algorithm|setting|model|case|step|proof|ack|axiom"
)
_PROOFS = re.compile(r"(?i)\w*proof\w*\*?|pf")
_CUTS = re.compile(r"\\begin\{([^{}]*)\}|\\(?:chapter|section)\b")
_LABEL = re.compile(r"\\label\s*\{([^{}]*)\}")


@dataclass
class Block:
    role: Literal["statement", "proof", "text"]
    start: int  # of \begin
    body: int
    end: int  # of the body
    heading: str = ""  # "Lemma"
    title: str = ""
    label: str | None = None
    section: int = 0


def blocks(paper: Expanded) -> Iterator[Block]:
    """The text is cut before each statement and proof, so a stray $ or brace spoils only one."""
    text = paper.text
    begin = max(text.find(r"\begin{document}"), 0)
    cuts = [m for m in _CUTS.finditer(text, begin) if not m[1] or _role(m[1], paper) != "text"]
    ends = [*(cut.start() for cut in cuts), len(text)]
    yield Block("text", begin, begin, ends[0])
    section = 0
    for cut, end in zip(cuts, ends[1:], strict=True):
        rest = cut.start()
        if cut[1]:
            block = _environment(paper, cut[1], cut.start(), end)
            block.section, rest = section, block.end
            yield block
        else:
            section += 1
        yield Block("text", rest, rest, end, section=section)


def _role(name: str, paper: Expanded) -> Literal["statement", "proof", "text"]:
    if _PROOFS.fullmatch(name):
        return "proof"
    if name in paper.theorems:
        heading = re.sub(r"\\(?:protect|text\w+|bf|sc)\b|\W", "", paper.theorems[name])
        return "text" if _NOT_STATEMENTS.match(heading) else "statement"
    return "statement" if _STATEMENTS.fullmatch(name) or name.startswith("restatable") else "text"


def _environment(paper: Expanded, name: str, start: int, end: int) -> Block:
    source, is_restated = paper.text[start:end], name.startswith("restatable")
    context = macrospec.LatexContextDb()
    context.add_context_category(
        "paper",
        macros=[macrospec.MacroSpec("label", "{")],
        environments=[macrospec.EnvironmentSpec(name, "[{{" if is_restated else "[")],
    )
    context.set_unknown_macro_spec(macrospec.MacroSpec(""))
    context.set_unknown_environment_spec(macrospec.EnvironmentSpec(""))
    heading = paper.theorems.get(name, name)
    heading = heading if heading.isalpha() else name.rstrip("*")
    block = Block(
        _role(name, paper), start, start + len(rf"\begin{{{name}}}"), end, heading.capitalize()
    )
    try:
        walker = latexwalker.LatexWalker(source, context, tolerant_parsing=True)
        node = walker.get_latex_environment(0)[0]
    except (latexwalker.LatexWalkerError, RecursionError):
        return block
    title, *names = node.nodeargd.argnlist if node.nodeargd else [None]
    block.title = " ".join(title.latex_verbatim()[1:-1].split()) if title else ""
    if names and names[0]:
        block.heading = names[0].latex_verbatim().strip("{}").capitalize()
    if node.nodelist:
        block.body = start + node.nodelist[0].pos
    if (closing := source.rfind(rf"\end{{{name}}}", 0, node.len)) >= 0:
        block.end = start + closing
    block.body = min(block.body, block.end)
    labels = itertools.chain(map(_label, node.nodelist), _LABEL.findall(source, 0, node.len))
    block.label = next(filter(None, labels), None)
    return block


def _label(node: Any) -> str | None:
    is_label = node.isNodeType(latexwalker.LatexMacroNode) and node.macroname == "label"
    match = _LABEL.match(node.latex_verbatim()) if is_label else None
    return match[1] if match else None


def label_in(text: str) -> str | None:
    match = _LABEL.search(text)
    return match[1] if match else None
