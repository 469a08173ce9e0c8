"""Words that only name a statement: "(Cantelli.)", or "The square root is monotone: …"."""

from mdi_verify.claims.latex.prose.phrases import RESTRICTS
from mdi_verify.claims.latex.prose.sentences import Sentence

_LONGEST = 14


def without_headline(listed: list[Sentence]) -> list[Sentence]:
    pieces = [piece for sentence in listed[:2] for piece in sentence][:_LONGEST]
    words = [piece.word for piece in pieces]
    closer = ")" if words[:1] == ["("] else ":"
    length = words.index(closer) + 1 if closer in words else 0
    headline = words[:length]
    if not length or not all(word.isalpha() or word in tuple("(),:") for word in headline):
        return listed
    if RESTRICTS.search(" ".join(headline)):
        return listed
    return [[piece for piece in sentence if piece not in pieces[:length]] for sentence in listed]
