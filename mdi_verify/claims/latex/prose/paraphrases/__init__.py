"""Words that stand for a formula, or only name one, put as that formula."""

import re

from mdi_verify.claims.latex.prose.paraphrases import comparisons, definitions
from mdi_verify.claims.latex.prose.paraphrases.matches import Match
from mdi_verify.claims.latex.prose.patterns import line_of
from mdi_verify.claims.latex.prose.sentences import Sentence

_LONGEST, _MOST_USES = 200, 8  # pieces of a sentence, and uses of one rule in it
_RULES = [
    (re.compile(pattern.replace("#", "[ⓝⓣ]")), rule)
    for pattern, rule in (*comparisons.RULES, *definitions.RULES)
]


def paraphrased(sentence: Sentence) -> Sentence:
    if len(sentence) > _LONGEST or all(piece.word for piece in sentence):
        return sentence
    line = line_of(sentence)
    for pattern, rule in _RULES:
        for _ in range(_MOST_USES):
            results = (rule(Match(found, sentence)) for found in pattern.finditer(line))
            if not (new := next(filter(None, results), None)):
                break
            sentence, line = new, line_of(new)
    return sentence
