"""The words in which reports describe verdicts, cases and constants."""

import re
from collections.abc import Sequence
from typing import Any

from mdi_verify.records import (
    ClaimRecord,
    ConstantBound,
    FamilyEvidence,
    Growth,
    Verdict,
    repaired_id,
)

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
    "proved": "True on its whole domain, by exact or ball arithmetic or by checked lemma rules.",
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


def is_loose(claim: ClaimRecord) -> bool:
    return bool(claim["erratum"] and claim["erratum"].get("loose"))


def weighty(claims: Sequence[ClaimRecord]) -> list[ClaimRecord]:
    return [claim for claim in claims if not is_loose(claim)]


def loose_last(claims: Sequence[ClaimRecord]) -> list[ClaimRecord]:
    return sorted(claims, key=is_loose)


def bound_text(bound: ConstantBound) -> str:
    limit = f"≤ {bound['at_most']:g}" if "at_most" in bound else f"≥ {bound.get('at_least', 0):g}"
    return f"{bound['name']} {limit}" + (f" if {bound['provided']}" if "provided" in bound else "")


def bounds_by_part(claim: ClaimRecord) -> list[tuple[str, list[ConstantBound]]]:
    """Each part's bounds, under its conclusion if there are several to tell apart."""
    parts: dict[int, list[ConstantBound]] = {}
    for bound in claim.get("constants", []):
        parts.setdefault(bound["part"], []).append(bound)
    return [
        (bounds[0].get("conclusion", f"part {index + 1}") if len(parts) > 1 else "", bounds)
        for index, bounds in parts.items()
    ]


def family_shown(family: FamilyEvidence) -> FamilyEvidence:
    """With another letter for the index, if the claim has a variable of that name."""
    old, case, form = family["index"], family["case"], family["closed_form"]
    if old not in case:
        return family
    new = next((letter for letter in "jirswz" if letter not in case), f"{old}′")

    def renamed(data: Any) -> Any:
        if isinstance(data, dict):
            return {key: value if key == "kind" else renamed(value) for key, value in data.items()}
        if isinstance(data, list):
            return list(map(renamed, data))
        return re.sub(rf"\b{re.escape(old)}\b", new, data) if isinstance(data, str) else data

    return {**family, "index": new, "case": renamed(case), "closed_form": renamed(form)}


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
