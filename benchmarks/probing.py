"""What a probe finds, and its CPU seconds, on typed statements or on the catalogue's errata.

Each line of a file has "id", "claim", "given" and "truth". Start-up is not counted.
--matches counts the errata whose recorded repair is among the suggestions.
"""

import argparse
import contextlib
import json
import re
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mdi_verify.checkers.check import check
from mdi_verify.claims import expressions as ex
from mdi_verify.claims.claim import Claim
from mdi_verify.claims.parsing import read_claim
from mdi_verify.claims.statement import Statement
from mdi_verify.claims.typesetting import range_text, typeset
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.plugin.selection import find_claims
from mdi_verify.probing import probed
from mdi_verify.probing.repairs import candidates
from mdi_verify.probing.sites import number_of, quantity_of
from mdi_verify.report.probes import probe_lines, suggested
from mdi_verify.results.recording import claim_record
from mdi_verify.search.state import Search

DEFAULT = Path(__file__).parent / "data" / "probability.jsonl"


def typed(file: Path) -> Iterator[tuple[str, Claim, Any, str]]:
    for row in map(json.loads, file.read_text(encoding="utf-8").splitlines()):
        reading = read_claim(row["claim"], row["given"])
        yield f"{row['id']} {str(row['truth']).lower()}", reading.claim, reading, ""


def errata() -> Iterator[tuple[str, Claim, Any, str]]:
    claims = [entry.claim for entry in find_claims([])]
    recorded = {claim.repairs: claim.change for claim in claims}
    for claim in claims:
        if claim.erratum:
            yield claim.id, claim, None, f"recorded: {recorded.get(claim.id)}"


def _flat(node: Any, quantity: Any) -> Iterator[str]:
    if quantity_of(node) is quantity:
        for operand in node.operands:
            yield from _flat(operand, quantity)
    elif quantity is ex.MULTIPLY and quantity_of(node) is ex.NEGATE:
        yield from ("−", *_flat(node.operands[0], quantity))
    elif not (quantity is ex.MULTIPLY and number_of(node) == 1):
        yield _spelling(node)


def _spelling(node: Any) -> str:
    """The same whatever the order of terms and factors."""
    quantity = ex.MULTIPLY if quantity_of(node) is ex.NEGATE else quantity_of(node)
    if quantity in (ex.ADD, ex.MULTIPLY):
        parts = sorted(_flat(node, quantity))
        return parts[0] if len(parts) == 1 else f"{quantity.name}{parts}"
    if quantity is None and not hasattr(node, "relation") and not isinstance(node, ex.Definition):
        return str(node)
    head = quantity.name if quantity else getattr(node, "relation", "")
    return f"{head}{[_spelling(operand) for operand in node.operands]}"


def _meaning(statement: Statement) -> list[set[str]]:
    ranges = {str(c) for v in statement.variables for c in getattr(v, "conditions", ())}
    given = {str(condition) for condition in statement.given} - ranges
    conclusions = set(map(_spelling, statement.conclusions))
    return [set(map(range_text, statement.variables)), given, conclusions]


def _ways_to(repaired: Statement, statement: Statement) -> Iterator[Any]:
    """As typeset, the candidates that say what `repaired` says."""
    wanted = _meaning(repaired)
    for slip in candidates(statement):
        with contextlib.suppress(InvalidInput, NoValue):
            if _meaning(edited := slip.edit.apply(statement)) == wanted:
                yield typeset(edited)


def count_matches(pattern: str) -> None:
    """A probe ends at a match, and is not started if no candidate is one."""
    claims, start = [entry.claim for entry in find_claims([])], time.process_time()
    repaired = {claim.repairs: claim.statement for claim in claims}
    matches = []
    for claim in (claim for claim in claims if claim.erratum and re.search(pattern, claim.id)):
        is_match, searches, lines = False, list[Search](), ["No candidate is the recorded repair."]
        if wanted := list(_ways_to(repaired[claim.id], claim.statement)):
            plain = claim_record(claim, check(claim, watch=searches.extend), 0)
            for record in probed(plain, claim, Settings(), None, searches):
                if is_match := any(r["statement"] in wanted for r in suggested(record) or ()):
                    break
            lines = [f"{r['verdict']:9}  {r['change']}" for r in suggested(record) or ()]
        matches.append(is_match)
        print(f"{claim.id}: {'match' if is_match else 'none'}", *lines, sep="\n  ", flush=True)
    print(
        f"{sum(matches)} of {len(matches)} match, in {time.process_time() - start:.0f} CPU seconds"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=DEFAULT)
    parser.add_argument("--errata", action="store_true", help="in place of a file")
    parser.add_argument("-k", default="", help="a pattern for the id and truth, such as 'false'")
    parser.add_argument("--matches", action="store_true", help="count them, among the errata")
    options = parser.parse_args()
    if options.matches:
        count_matches(options.k)
        return
    seconds, mended = [], 0
    for name, claim, reading, remark in errata() if options.errata else typed(options.file):
        if re.search(options.k, name):
            start, searches = time.process_time(), list[Search]()
            record = claim_record(claim, check(claim, watch=searches.extend), 0)
            *_, record = probed(record, claim, Settings(), reading, searches)
            seconds.append(time.process_time() - start)
            mended += bool(suggested(record))
            heading = f"{name}: {record['verdict']}, {seconds[-1]:.1f} s {remark}"
            print(heading, *probe_lines(record), sep="\n  ", flush=True)
    if seconds:
        print(f"{len(seconds)} claims, {mended} with a repair; CPU seconds: ", end="")
        print(f"median {statistics.median(seconds):.1f}, most {max(seconds):.1f}")


if __name__ == "__main__":
    main()
