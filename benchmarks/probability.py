"""Verdicts and CPU seconds on statements of known truth, with nothing offered.

Each line of a file has "id", "claim", "given" and "truth". Start-up is not counted, unless
--command runs `mdi-verify check` itself, which has one seed and is timed by the clock.
"""

import argparse
import json
import re
import statistics
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

from mdi_verify.checkers.check import check
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput

DEFAULT = Path(__file__).parent / "data" / "probability.jsonl"
RIGHT = {True: ("proved", "supported"), False: ("refuted", "suspect")}


def checked(row: dict[str, Any], seed: int) -> tuple[str, str, float]:
    start = time.process_time()
    try:
        outcome = check(parse_claim(row["claim"], row["given"]), Settings(seed))
    except InvalidInput as error:
        return "unread", str(error), 0.0
    return outcome["verdict"], outcome["message"], time.process_time() - start


def commanded(row: dict[str, Any], seed: int) -> tuple[str, str, float]:
    given = [word for condition in row["given"] for word in ("--given", condition)]
    command = [sys.executable, "-m", "mdi_verify", "check", "--json", *given, "--", row["claim"]]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    record = json.loads(done.stdout or "{}")
    verdict, message = record.get("verdict", "unread"), record.get("message", done.stderr)
    return verdict, message, time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=DEFAULT)
    way = parser.add_mutually_exclusive_group()
    way.add_argument("--seeds", type=int, nargs="+", default=[0])
    way.add_argument("--command", action="store_true")
    parser.add_argument("-k", default="", help="a pattern that the start of an id must match")
    options = parser.parse_args()
    rows = [json.loads(line) for line in options.file.read_text(encoding="utf-8").splitlines()]
    counts, seconds, unsteady = {True: Counter[str](), False: Counter[str]()}, [], []
    for row in (row for row in rows if re.match(options.k, row["id"])):
        verdicts = set()
        for seed in options.seeds:
            verdict, message, cost = (commanded if options.command else checked)(row, seed)
            verdicts.add(verdict)
            counts[row["truth"]][verdict] += 1
            seconds.append(cost)
            mark = "" if verdict in RIGHT[row["truth"]] else "MISSED "
            print(f"{row['id']} {seed} {cost:5.2f} s  {mark}{verdict}: {message[:240]}", flush=True)
        unsteady += [row["id"]] * (len(verdicts) > 1)
    for truth, count in counts.items():
        print(f"{truth}: {dict(count)}")
    print(f"Seeds differ on: {', '.join(unsteady) or 'none'}")
    unit = "Seconds" if options.command else "CPU seconds"
    print(f"{unit}: median {statistics.median(seconds):.2f}, most {max(seconds):.2f}")


if __name__ == "__main__":
    main()
