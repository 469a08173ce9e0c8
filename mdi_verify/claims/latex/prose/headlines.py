"""Words that only name a statement: "(Cantelli.)", or "The square root is monotone: …"."""

import re

from mdi_verify.claims.latex.prose.phrases import RESTRICTS
from mdi_verify.claims.latex.prose.sentences import Sentence

_LONGEST = 14
_LINKS = {"for", "in", "on", "with", "probability"}
_NARROW = re.compile(
    r"\b(?:(?:non)?negative|positive|integers?|unit|convex|\w+creasing|definite)\b"
)


def without_headline(listed: list[Sentence]) -> list[Sentence]:
    pieces = [piece for sentence in listed[:2] for piece in sentence][:_LONGEST]
    words = [piece.word for piece in pieces]
    closer = ")" if words[:1] == ["("] else ":"
    length = words.index(closer) + 1 if closer in words else 0
    headline = words[:length]
    if not length or not all(word.isalpha() or word in tuple("(),:") for word in headline):
        return listed
    spoken, is_linked = " ".join(headline), bool(_LINKS.intersection(headline))
    if RESTRICTS.search(spoken) or (_NARROW.search(spoken) and (is_linked or length <= 4)):
        return listed
    # A whole sentence may sum up a statement that then begins afresh, with its own hypotheses.
    is_summary = length > 5 and not _LINKS.intersection(headline[:2])
    if is_linked and not (is_summary and {"for", "if", "let"} & {*words[length : length + 1]}):
        return listed
    return [[piece for piece in sentence if piece not in pieces[:length]] for sentence in listed]
