"""What a probe finds, and its CPU seconds, on typed statements or on the catalogue's errata.

Each line of a file has "id", "claim", "given" and "truth". Start-up is not counted.
"""

import argparse
import json
import re
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mdi_verify.checkers.check import check
from mdi_verify.claims.claim import Claim
from mdi_verify.claims.parsing import read_claim
from mdi_verify.core.settings import Settings
from mdi_verify.plugin.selection import find_claims
from mdi_verify.probing import probed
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=DEFAULT)
    parser.add_argument("--errata", action="store_true", help="in place of a file")
    parser.add_argument("-k", default="", help="a pattern for the id and truth, such as 'false'")
    options = parser.parse_args()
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
