"""What a probe found, in words and as lines of plain text."""

from collections.abc import Iterator

from mdi_verify.records import ClaimRecord, Variant
from mdi_verify.writing import case_text

NO_REPAIR = "No small change was found that makes it hold."
ONLY_SUPPORTED = "A repair that is only supported survived the search, and may still be false."
NOT_A_PROOF = "“No counterexample found” may be slack in the claim, or a blind spot of the check."


def suggested(record: ClaimRecord) -> list[Variant] | None:
    """The repairs that a probe found; None if none were sought."""
    return record["repairs"] if isinstance(record["repairs"], list) else None


def has_survivors(record: ClaimRecord) -> bool:
    return any(v.get("finding") == "no counterexample found" for v in record.get("neighbours", []))


def reason(neighbour: Variant) -> str:
    """What the finding rests on, where that is not a single case."""
    if neighbour.get("finding") == "no counterexample found":
        return ""
    is_case = neighbour["witness"] and neighbour.get("evidence") != "family"
    return "" if is_case else neighbour["message"]


def probe_lines(record: ClaimRecord) -> Iterator[str]:
    if neighbours := record.get("neighbours"):
        yield "Stronger neighbours, and whether what each takes away is needed:"
        width = max(len(neighbour["finding"]) for neighbour in neighbours)
        for neighbour in neighbours:
            yield f"  {neighbour['finding']:{width}}  {neighbour['change']}"
            why = reason(neighbour)
            if not why and neighbour["witness"]:
                why = f"fails at {case_text(neighbour['witness'])}"
            if why:
                yield f"  {'':{width}}    {why}"
        if has_survivors(record):
            yield NOT_A_PROOF
    elif "neighbours" in record and "probe_note" not in record:
        yield "It has no hypothesis to drop, and no bound to tighten."
    if repairs := suggested(record):
        yield "Suggested repairs, the smallest change first:"
        for repair in repairs:
            yield f"  {repair['verdict']:9}  {repair['change']}"
            if repair["statement"]["conclusions"] != record["statement"]["conclusions"]:
                yield from (f"{'':15}{f['text']}" for f in repair["statement"]["conclusions"])
        if any(repair["verdict"] == "supported" for repair in repairs):
            yield ONLY_SUPPORTED
    elif repairs is not None and "probe_note" not in record:
        yield NO_REPAIR
    if "probe_note" in record:
        yield record["probe_note"]
