"""The first screen: counts, and the findings in order of weight."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from mdi_verify.records import ClaimRecord, DocumentRecord, Verdict, repaired_id
from mdi_verify.report.reliance import Reliance
from mdi_verify.report.wording import is_loose, weighty
from mdi_verify.results.gate import as_expected


@dataclass
class Chapter:
    """A document and its claims, in its own order."""

    document: DocumentRecord
    claims: list[ClaimRecord]

    @property
    def printed(self) -> list[ClaimRecord]:
        return [claim for claim in self.claims if not repaired_id(claim)]

    @property
    def counts(self) -> Counter[Verdict]:
        return Counter(claim["verdict"] for claim in self.printed)


def chapters(claims: Sequence[ClaimRecord]) -> list[Chapter]:
    found: dict[str, Chapter] = {}
    for claim in claims:
        document = claim["document"]
        found.setdefault(document["id"], Chapter(document, [])).claims.append(claim)
    return list(found.values())


def findings(
    claims: Sequence[ClaimRecord], reliance: Reliance
) -> list[tuple[str, list[ClaimRecord]]]:
    """Headed groups, weightiest first. Within one, what more results rest on comes first."""

    def weight(claim: ClaimRecord) -> tuple[bool, bool, bool, int]:
        extraction = bool(claim["erratum"] and claim["erratum"]["extraction"])
        return (
            claim["verdict"] != "refuted",
            claim["step"],
            extraction,
            -len(reliance.dependents(claim["id"])),
        )

    errata = [claim for claim in claims if claim["verdict"] == "refuted" and claim["erratum"]]
    is_scan = any("source" in claim for claim in claims)
    groups = [
        (
            "Findings" if is_scan else "Not as expected",
            [claim for claim in claims if not as_expected(claim)],
        ),
        ("Questions", [claim for claim in claims if "question" in claim]),
        ("False statements", [claim for claim in weighty(errata) if not claim["step"]]),
        ("False proof steps", [claim for claim in weighty(errata) if claim["step"]]),
        ("Loose wording", list(filter(is_loose, errata))),
    ]
    return [(title, sorted(group, key=weight)) for title, group in groups if group]


def version_pairs(reliance: Reliance) -> list[tuple[ClaimRecord, ClaimRecord]]:
    """Each claim beside its counterpart in another version, once."""
    pairs = {
        frozenset((claim["id"], other)): (claim, reliance.claims[other])
        for claim in reversed(reliance.claims.values())
        for other in claim["counterparts"]
        if other in reliance.claims
    }
    order = {claim_id: position for position, claim_id in enumerate(reliance.claims)}
    in_order = (sorted(pair, key=lambda claim: order[claim["id"]]) for pair in pairs.values())
    return sorted(
        ((first, second) for first, second in in_order),
        key=lambda pair: [order[c["id"]] for c in pair],
    )
