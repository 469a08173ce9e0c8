"""How many statements the prover of lemmas proves by itself, with no search before it.

Each line of a file has "id", "claim", "given" and "truth". Every proof is checked again.
"""

import argparse
import json
import statistics
import time
from fractions import Fraction
from pathlib import Path
from typing import Any

from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.lemmas.certificates import proves
from mdi_verify.core.needs import constant_values
from mdi_verify.prover.lemmas import prove_lemma

CONSTANT = Fraction(16)


def tried(row: dict[str, Any]) -> tuple[bool, float]:
    stated = parse_claim(row["claim"], row["given"]).statement.parts
    parts = [part.substituted(constant_values(part.constants, CONSTANT)) for part in stated]
    start = time.process_time()
    certificates = [prove_lemma(part).certificate for part in parts]
    seconds = time.process_time() - start
    if all(certificates) and not all(map(proves, parts, certificates)):
        raise SystemExit(f"{row['id']}: the proof does not check")
    return all(certificates), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    for file in parser.parse_args().files:
        rows = [json.loads(line) for line in file.read_text(encoding="utf-8").splitlines()]
        results = [(row, *tried(row)) for row in rows]
        for truth in True, False:
            own = [(row["id"], proved) for row, proved, _ in results if row["truth"] == truth]
            wrong = " ".join(name for name, proved in own if proved != truth)
            count = sum(proved for _, proved in own)
            print(f"{file.name}: {count} of {len(own)} {str(truth).lower()} proved. {wrong}")
        failed = [seconds for _, proved, seconds in results if not proved] or [0.0]
        median = statistics.median(seconds for _, _, seconds in results)
        print(
            f"CPU seconds: median {median:.1f}; of the failed attempts, "
            f"median {statistics.median(failed):.1f} and most {max(failed):.1f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
