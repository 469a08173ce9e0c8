"""Comparisons in words: "the variance of X is at most 1", "AB + BA is positive definite"."""

import re

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.tree import flat, signs, split
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.paraphrases.matches import OPENS, Match, Rules, meaning
from mdi_verify.claims.latex.prose.sentences import Sentence

_RELATIONS = {
    "<=": "at most|no (?:more|larger|greater) than|(?:less|smaller) than or equal to"
    "|bounded (?:from )?above by|upper bounded by",
    ">=": "at least|no (?:less|smaller) than|(?:greater|larger) than or equal to"
    "|bounded (?:from )?below by|lower bounded by",
    "<": "(?:strictly )?(?:less|smaller) than",
    ">": "(?:strictly )?(?:greater|larger) than",
    "=": "equal to|exactly",
}
_QUANTITIES = {
    r"\Var(\A)": "variance",
    r"\E[\A]": "mean|expectation|expected value",
    r"\E[(\A)^2]": "second moment",
    r"\tr(\A)": "trace",
    r"\det(\A)": "determinant",
    r"\lambda_{\max}(\A)": "largest eigenvalue",
    r"\lambda_{\min}(\A)": "smallest eigenvalue",
}
_QUANTITY = f"(?P<of>{'|'.join(_QUANTITIES.values())})"
_BOUND = f"(?:(?P<relation>{'|'.join(_RELATIONS.values())}) )?(?P<right>#)"
_CLOSES = r"(?= (?:(?:[,;]|and|for|then|if|when|whenever|almost|with|where) |$))"
_CONCLUDES = "^(?:(?:.* )?then |for (?:(?!if |then |where |let |suppose |assume ).)* , )"


def _template(match: Match) -> str:
    left = meaning(_QUANTITIES, match["of"], r"\A")
    return rf"{left}{meaning(_RELATIONS, match['relation'], '=')}\B"


def _comparison(match: Match) -> Sentence | None:
    is_bare = not match.before and not re.search(r"\b(?:for|if|whenever)\b", match.after)
    if is_bare or not (match["relation"] or match["equals"] or match["of"]):
        return None  # a sentence that says no more may be a hypothesis
    row = match.formula(_template(match), match.row("left"), match.row("right"))
    return match.replaced(0, row)


def _property(match: Match) -> Sentence | None:
    before = match.sentence[: match.span("said").start]
    named = [piece.row for piece in before if forms.names_in(piece.row)]
    subject = match.row("left") or (named or [match.formula("X'")])[0]
    if len(forms.names_in(subject)) > 1 or (named[1:] and not match["left"]):
        return None
    row = match.formula(_template(match), subject, match.row("right"))
    return match.replaced("said", *["satisfies"] * (not match["left"]), row)


def _order(match: Match) -> Sentence:
    template = r"\A\succeq0" if re.search("semi|psd", match["kind"]) else r"\A\succ0"
    return match.replaced("said", "then", match.formula(template, match.row("term")))


def _sub_gaussian(match: Match) -> Sentence | None:
    term, letter = match.row("term"), match.formula(r"\theta'")
    head, body = forms.defined_by(term) or ([], term)
    if not body or signs(body, (",", *sp.STATING)):
        return None
    template = r"\E[\exp(\C\cdot(\A-\E[\A]))]\le\exp(\frac{(\C)^2\cdot(\B)}{2})"
    bound = match.formula(template, body, match.row("proxy"), letter)
    return match.replaced("said", bound, "for", "real", letter, *("where", term) * bool(head))


def _confidence(match: Match) -> Sentence | None:
    """With probability 1 − δ means at least that, unless it is one branch of a law."""
    row = match.row("chance")
    if flat(row) != r"1-\delta" or "probability" in match.before + match.after:
        return None
    return match.replaced("chance", "at", "least", row)


def _growth(match: Match) -> Sentence | None:
    """An O(…) is of large values anyway, so "as n → ∞" only says of which letter."""
    letter, *goal = split(match.row("limit"), r"\to")
    has_order = any(signs(piece.row, ("O", r"\Omega", r"\Theta")) for piece in match.sentence)
    if [*map(flat, goal)] != [r"\infty"] or len(letter) != 1 or not has_order:
        return None
    return match.replaced(0, "for", match.formula(r"\A\ge2", letter))


_DEFINITE = "(?P<kind>positive (?:semi ?)?definite|psd)"
RULES: Rules = [
    (
        f"{OPENS}(?:the {_QUANTITY} of )?(?P<left>#) (?:is|(?P<equals>equals)) (?:always )?"
        f"{_BOUND}{_CLOSES}",
        _comparison,
    ),
    (
        "^(?:(?:any|every) (?:(?!if |then |that |which |who).)*?|.*then (?=# has))"
        f"(?P<said>(?:(?<=then )(?P<left>#) )?has (?:an? )?{_QUANTITY} {_BOUND}) $",
        _property,
    ),
    (f"{_CONCLUDES}(?P<said>(?P<term>#) is (?:also )?{_DEFINITE}) $", _order),
    (f"^if .* {_DEFINITE} , (?P<said>(?:then )?so is (?P<term>#)) $", _order),
    (
        f"{_CONCLUDES}(?P<said>(?P<term>[ⓝⓣⓢ]) is (?:also )?sub ?gaussian with "
        "(?:variance (?:proxy|factor)|proxy variance) (?P<proxy>#)) $",
        _sub_gaussian,
    ),
    ("(?:with probability|wp) (?P<chance>ⓣ)", _confidence),
    (r"\bas (?P<limit>ⓢ)", _growth),
]
