"""The claim and the conditions of `check`, any of which may be LaTeX, as typed lines."""

from collections.abc import Sequence
from dataclasses import replace

from mdi_verify.claims.latex import is_latex
from mdi_verify.claims.latex.lines import LONGEST_STATEMENT, delimited, with_conditions
from mdi_verify.claims.latex.places import NotRead, places, unmarked
from mdi_verify.claims.latex.prose.quantifiers import QUANTIFIED
from mdi_verify.claims.latex.prose.scopes import Scope, read_statement
from mdi_verify.claims.latex.reading import Reading, as_in_latex, read_scope
from mdi_verify.claims.parsing.source import Source


def respelled(sources: Sequence[Source]) -> list[Source]:
    """The claim, and then its conditions, including those that its words gave.

    What a scan would only doubt is refused here, since the user is at hand to say what is meant.
    """
    try:
        reading = _read(sources)
        for gap in reading.gaps:
            raise NotRead(gap.problem or f"`{gap.words}` is not understood.", gap.at)
        for problem, at in reading.ambiguities:
            raise NotRead(f"{problem}. Add brackets.", at)
        if QUANTIFIED in " ".join(reading.doubts):
            raise NotRead("a hypothesis with its own `for all` cannot be stated.", 0)
    except NotRead as fault:
        source, start = _holder(sources, fault.at)
        raise source.fault(fault.problem, fault.at - start) from None
    typed = [
        replace(source, text=as_in_latex(source.text))
        for source in sources
        if not is_latex(source.text)
    ]
    lines = [("the claim", reading.claim), *(("a condition", line) for line in reading.given)]
    own = {source.text for source in typed}
    read = [_placed(line, role, sources) for role, line in lines if line and line not in own]
    return [*read, *typed] if reading.claim else [*typed, *read]


def _read(sources: Sequence[Source]) -> Reading:
    texts, start = [], 0
    for source in sources:
        if len(source.text) > LONGEST_STATEMENT:
            raise NotRead(
                f"this is longer than the limit of {LONGEST_STATEMENT:,} characters.", start
            )
        texts.append(" " * start * is_latex(source.text) + source.text)
        start += len(source.text) + 1
    claim, *conditions = texts
    scope = Scope(claim, [])
    if is_latex(claim):
        statement = read_statement(claim, delimited(claim))
        for gap in statement.left_out:
            problem = (
                f"`{gap.words}` is not understood." if gap.words else "there is no comparison."
            )
            raise NotRead(gap.problem or problem, gap.at)
        scope, *others = statement.scopes
        if others:
            problem = "this conclusion has conditions of its own. Check it by itself."
            raise NotRead(problem, others[0].conclusions[0].at)
    return read_scope(*with_conditions(scope, conditions), open_world=True)


def _holder(sources: Sequence[Source], at: int) -> tuple[Source, int]:
    """The source that has this place, and where it begins, if they are laid end to end."""
    start = 0
    for source in sources[:-1]:
        if at <= start + len(source.text):
            return source, start
        start += len(source.text) + 1
    return sources[-1], start


def _placed(line: str, role: str, sources: Sequence[Source]) -> Source:
    origins = places(line)
    original, start = _holder(sources, max(origins))
    return Source(unmarked(line), role, original, [max(at - start, 0) for at in origins])
