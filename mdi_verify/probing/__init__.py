"""What a claim's hypotheses and numbers are for, and how a false claim can be mended.

Everything here proposes statements. Their verdicts come from the ordinary checker.
"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from mdi_verify.claims.claim import Claim
from mdi_verify.core.settings import Settings
from mdi_verify.probing.bench import Bench
from mdi_verify.probing.neighbours import neighbours
from mdi_verify.probing.repairs import repairs
from mdi_verify.records import AGAINST, HOLDING, ClaimRecord, Variant
from mdi_verify.search.state import Search

if TYPE_CHECKING:
    from mdi_verify.claims.parsing.reading import Reading

_UNFINISHED = "The probe was cut short, so this list is not complete."


def probed(
    record: ClaimRecord,
    claim: Claim,
    settings: Settings,
    reading: "Reading | None" = None,
    searches: Sequence[Search] = (),
) -> Iterator[ClaimRecord]:
    """`record` with more and more of its neighbours or repairs. The last one is complete.

    `reading` has the conditions as they were typed, and `searches` are those that gave `record`.
    """
    holds = record["verdict"] in HOLDING
    if not holds and record["verdict"] not in AGAINST:
        yield {**record, "probe_note": "Only a claim that holds or fails is probed."}
        return
    if not holds and claim.repairs:
        yield {**record, "probe_note": "No repairs are sought for a claim that is itself one."}
        return
    yield _with(record, [], _UNFINISHED)
    found: list[Variant] = []
    try:
        bench = Bench(claim, settings, record, searches)
        for variant in neighbours(bench, reading) if holds else repairs(bench):
            found.append(variant)
            yield _with(record, found, _UNFINISHED)
        note = " ".join(bench.notes)
    except Exception as failure:  # the claim's own verdict stands whatever becomes of the probe
        note = (
            f"The probe failed, so this list is not complete. {type(failure).__name__}: {failure}"
        )
    yield _with(record, found, note)


def _with(record: ClaimRecord, found: Sequence[Variant], note: str) -> ClaimRecord:
    result = record.copy()
    if record["verdict"] in HOLDING:
        result["neighbours"] = list(found)
    else:
        result["repairs"] = list(found)
    if note:
        result["probe_note"] = note
    return result
