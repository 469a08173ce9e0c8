"""The words in which reports describe verdicts, cases and constants."""

import re

from mdi_verify.records import ClaimRecord, ConstantBound, Growth, Verdict, repaired_id

MARKS: dict[Verdict, str] = {
    "proved": "∎",
    "supported": "✓",
    "suspect": "?",
    "refuted": "✗",
    "inconclusive": "–",
    "error": "!",
}
"""So that no verdict is told by colour alone."""

WORTH: dict[Verdict, str] = {
    "proved": "True on its whole domain, by exact or ball arithmetic.",
    "supported": "Survived a hard search. This is evidence, not proof.",
    "suspect": "Evidence is against it; no finite run settles it.",
    "refuted": "False: a stated case meets the hypotheses and breaks the conclusion.",
    "inconclusive": "Too few valid cases to say anything.",
    "error": "The check itself failed. Neither a pass nor a refutation.",
}

EVIDENCE = {
    "certified": (
        "Exact inputs; the failure is shown in rationals or Arb balls and confirmed by mpmath."
    ),
    "family": "A closed form with a symbolic limit, certified at each point below.",
    "statistical": "Found on one sample and confirmed on a fresh one by a finite-sample bound.",
}


def name_of(claim: ClaimRecord) -> str:
    """The claim's id without its document's prefix."""
    return claim["id"].removeprefix(claim["document"]["id"] + ".")


def heading(claim: ClaimRecord) -> str:
    return (claim["where"] or name_of(claim)) + (
        ", repaired" if repaired_id(claim) and claim["where"] else ""
    )


def bound_text(bound: ConstantBound) -> str:
    if "at_most" in bound:
        return f"{bound['name']} ≤ {bound['at_most']:g}"
    return f"{bound['name']} ≥ {bound.get('at_least', 0):g}"


def exponent_text(growth: Growth) -> str:
    if "measured" not in growth:
        return f"{growth['needed']:+.2f} (of the constant)".replace("-", "−")
    return f"{growth['measured']:.2f} against {growth['stated']:.2f}".replace("-", "−")


def side_text(value: str) -> str:
    """A range with one open end reads better as a bound."""
    if match := re.fullmatch(r"([\[(])(.*), (.*)[\])]", value):
        strict, low, high = match[1] == "(", match[2], match[3]
        if high == "∞" and low != "-∞":
            return f"{'>' if strict else '≥'} {low}"
        if low == "-∞" and high != "∞":
            return f"{'<' if strict else '≤'} {high}"
    return value


def first_sentence(text: str) -> str:
    return re.split(r"(?<=[^A-Z\s]\.)\s+(?=[A-Z])", text, maxsplit=1)[0]
