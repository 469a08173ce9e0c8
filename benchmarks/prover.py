"""How many true statements the prover proves by itself, and at what cost.

python benchmarks/prover.py tests/prover/true_statements.jsonl [--work 1]
"""

import argparse
import json
import statistics
import time
from collections import Counter
from pathlib import Path

from mdi_verify.claims.parsing import parse_claim
from mdi_verify.prover import prove


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="statements, one JSON object to a line")
    parser.add_argument("--work", type=float, default=1, help="0.25 quick, 1 standard, 10 thorough")
    options = parser.parse_args()
    rows = [json.loads(line) for line in options.file.read_text(encoding="utf-8").splitlines()]
    tried: Counter[str] = Counter()
    proved: Counter[str] = Counter()
    seconds = []
    for row in rows:
        parts = parse_claim(row["claim"], row["given"], row["integers"]).statement.parts
        start = time.process_time()
        is_proved = all(prove(part, [], options.work).certificate for part in parts)
        if not row["truth"]:
            if is_proved:
                raise SystemExit(f"The false statement {row['id']} was proved.")
            continue
        seconds.append(time.process_time() - start)
        tried[row["kind"]] += 1
        proved[row["kind"]] += is_proved
        if not is_proved:
            print(f"not proved: {row['id']}")
    for kind, count in tried.items():
        print(f"{kind:20} {proved[kind]:3} of {count}")
    print(
        f"{proved.total()} of {tried.total()} true statements proved, and no false one; "
        f"CPU-seconds: median {statistics.median(seconds):.2f}, most {max(seconds):.1f}"
    )


if __name__ == "__main__":
    main()
