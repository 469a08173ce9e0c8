"""Definitions in words, as "let S be their sum" is, and words that only name a definition."""

import itertools
import re
from dataclasses import replace

from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, split, walk
from mdi_verify.claims.latex.prose import forms, phrases
from mdi_verify.claims.latex.prose.paraphrases.matches import OPENS, Match, Rules, meaning
from mdi_verify.claims.latex.prose.patterns import line_of
from mdi_verify.claims.latex.prose.sentences import Sentence

_AGGREGATES = {
    r"\A=\sum_{i=1}^{\B}\C": "sum|partial sums",
    r"\A=\frac{1}{\B}\sum_{i=1}^{\B}\C": "(?:(?:empirical|sample) )?average"
    "|(?:(?:empirical|sample|arithmetic) )?mean",
    r"\A=\max_{1\le i\le\B}\C": "maximum",
    r"\A=\min_{1\le i\le\B}\C": "minimum",
}
_AGGREGATE = f"(?P<of>{'|'.join(_AGGREGATES.values())})"
_NAMED = "(?P<name>ⓝ) (?:(?:be|is|are|denotes?) )?"
_COUNTED = "independent|iid|random|standard|fair|pairwise|uncorrelated"
_OF = f" of(?: the)?(?: (?P<count>ⓝ)(?= (?:{_COUNTED})))?"
_NOUN = r"(?:the|their|its) (?:ⓝ th |(?!of |is |be |are |and |or |for |with |then )[a-z]+ ){1,4}?"
_MORE_THAN_A_NAME = re.compile(
    r"probabilit|number of|integer|negative|positive|convex|creasing|definite|unit|eigen|rank"
    r"|parameter|projecti|step|rate\b|size|weight|distribution|dimension|variable$|optim|mi[sz]er"
)
_DEFINING = re.compile(r"\b(?:let|define|where|write|set|put|denote|with)\b(?!.* then )")


def _family(pieces: Sentence) -> tuple[Node, forms.Name] | None:
    """The one sequence that these introduce: a letter of it, and its name."""
    found = {
        name.stem: (node, name)
        for piece in reversed(pieces)
        for name in forms.subjects(piece.row)
        for node in walk(piece.row)
        if name.is_sequence and node.stem == name.stem
    }
    return found.popitem()[1] if len(found) == 1 else None


def _aggregate(match: Match, letter: Node, top: Row) -> list[Node]:
    entry = replace(letter, sub=match.formula("i"))
    return match.formula(meaning(_AGGREGATES, match["of"]), match.row("name"), top, [entry])


def _top(match: Match, family: forms.Name) -> Row:
    name, *others = match.row("name")
    low, high = family.ends or (match.formula("1"), [])
    if others or flat(low) != "1":
        return []
    return name.sub * (flat(name.sub) in tuple("kmnt")) if "partial" in match["of"] else high


def _their(match: Match) -> Sentence | None:
    family = _family(match.sentence[: match.span().start])
    if not family or match["of"] == "mean" or not (top := _top(match, family[1])):
        return None
    return match.replaced(0, _aggregate(match, family[0], top))


def _of_what_follows(match: Match) -> Sentence | None:
    """The sum "of n independent signs" brings in the signs, if the words do not name them."""
    rest = match.sentence[match.span().stop :]
    listed = list(itertools.takewhile(lambda p: p.word not in ("let", "then", "for"), rest))
    count, opening = match.row("count"), ["for"] * match[0].startswith("the")
    if match["of"] == "mean" and not count:
        return None  # it may be an expectation
    if re.search("ⓝ and [ⓝⓣ] (?:[,;]|$)", line_of(listed)) or match.row("name")[1:] or count[1:]:
        return None
    if family := _family(listed):
        top = _top(match, family[1]) if family[1].ends else count
        if not top or flat(count) not in ("", flat(top)):
            return None
        return match.replaced(0, *opening, _aggregate(match, family[0], top), "with")
    if not count or "partial" in match["of"]:
        return None
    [letter], members = match.formula(r"\xi'"), match.formula(r"\xi'_1,\dots,\xi'_\A", count)
    return match.replaced(0, *opening, _aggregate(match, letter, count), "with", members)


def _apposition(match: Match) -> Sentence | None:
    """The "binary entropy" beside the definition of h(p) is only its name."""
    head, body = forms.defined_by(match.row("formula")) or ([], [])
    words = match["name"].strip().removesuffix(" of the random variables")
    is_composite = head[1:] or any(n.sub or n.text in (r"\E", r"\Var") for n in walk(body))
    if not is_composite or phrases.RESTRICTS.search(words) or _MORE_THAN_A_NAME.search(words):
        return None
    if re.match(" (?:satisf|obeys?)", match.after) and not re.search(
        r"\b(?:if|that) $", match.before
    ):
        return match.replaced("name", "for")
    return match.replaced("name") if _DEFINING.search(match.before) else None


def _count(match: Match) -> Sentence | None:
    """Let X_1, …, X_n be n independent variables: this says n twice."""
    tops = {flat(name.ends[1]) for name in forms.subjects(match.row("family")) if name.ends}
    return match.replaced("count") if tops == {flat(match.row("count"))} else None


def _start(match: Match) -> Sentence | None:
    """Let M_0 = 0, M_1, …, M_n be: this gives a first value, and then the list."""
    first, *others = split(match.row("list"), ",")
    named = [side for side in split(first, "=") if forms.names_in(side)]
    listed = [node for item in (*named, *others) for node in (*match.formula(","), *item)][1:]
    if len(named) != 1 or not any(name.ends for name in forms.names_in(listed)):
        return None
    return match.replaced(0, first, "let", listed)


RULES: Rules = [
    (f"{_NAMED}their {_AGGREGATE}(?= (?:[,;]|and|then|$))", _their),
    (f"{_NAMED}(?:an?|the) {_AGGREGATE}{_OF}", _of_what_follows),
    (f"^the {_AGGREGATE} (?P<name>ⓝ){_OF}", _of_what_follows),
    (
        f"(?P<formula>ⓢ) (?P<name>(?:be|is|denotes?|for) {_NOUN}"
        "(?:of (?:the )?(?:random variables |ⓝ (?:and ⓝ )?(?:s )?))?)(?=(?:[,;]|and|then) |$)",
        _apposition,
    ),
    (
        f"(?:{OPENS}|(?<=define )|(?<=and ))(?P<name>{_NOUN}(?:of ⓝ )?)(?P<formula>ⓢ)",
        _apposition,
    ),
    (
        "(?:(?<=with )|(?<=and ))(?P<name>differences|increments|partial sums|total [a-z]+) "
        "(?P<formula>ⓢ)",
        _apposition,
    ),
    (
        "(?P<family>[ⓝⓢ]) (?:be|are|denote) (?:any )?(?P<count>ⓝ)(?= [a-z])(?! (?:sub|wise|dim))",
        _count,
    ),
    ("(?<=let )(?P<list>ⓢ)(?= be )", _start),
]
