"""Whether a run passes, and the exit code that says so."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, get_args

from mdi_verify.records import AGAINST, HOLDING, ClaimRecord, NearMissRecord, Verdict
from mdi_verify.results.model import FORMAT, Gate, PowerResults, Results, Run

PASSED, FAILED, BAD_INPUT, INCOMPLETE = 0, 1, 2, 3


def as_expected(record: ClaimRecord, strict: bool = False) -> bool:
    """Whether the claim holds, or is a recorded erratum that was refuted again.

    Nobody has vouched for a scanned claim, so it need only not be found false.
    """
    if "source" in record:
        return record["verdict"] not in (*AGAINST, "error")
    if record["erratum"] is None:
        return record["verdict"] in HOLDING
    return record["verdict"] == "refuted" and not strict


def verdict_counts(records: Iterable[ClaimRecord]) -> dict[Verdict, int]:
    counts = Counter(record["verdict"] for record in records)
    return {verdict: counts[verdict] for verdict in get_args(Verdict) if counts[verdict]}


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def judged_results(run: Run, claims: Sequence[Any]) -> Results:
    """The results, with `complete` and `gate` worked out afresh."""
    failures = [record["id"] for record in claims if not as_expected(record, run["strict"])]
    total = counted(len(claims), "claim")
    if "unread" in run:
        finding = scan_finding(run, claims)
    elif not failures:
        errata = sum(record["erratum"] is not None for record in claims)
        finding = f"{len(claims)} of {total} held"
        if errata:
            refuted = counted(errata, "recorded erratum was", "recorded errata were")
            finding = f"{refuted} refuted again, and every other claim held"
    elif run["strict"]:
        finding = f"{len(failures)} of {total} did not pass, and in a strict run no erratum does"
    else:
        finding = f"{len(failures)} of {total} did not come out as expected"
    return {
        "format": FORMAT,
        "run": _with_gate(run, claims, failures, finding),
        "claims": list(claims),
    }


def scan_finding(run: Run, claims: Sequence[ClaimRecord]) -> str:
    found = counted(run["selection"]["found"] + len(run["unread"]), "statement")
    if not claims:
        return f"nothing was checked, of {found} found"
    counts = [f"{count} {verdict}" for verdict, count in verdict_counts(claims).items()]
    questions = sum("question" in record for record in claims)
    asked = f"; {counted(questions, 'question')}" * bool(questions)
    return f"checked {len(claims)} of {found} found ({', '.join(counts)}){asked}"


def judged_power(run: Run, near_misses: Sequence[NearMissRecord]) -> PowerResults:
    missed = [record["claim"] for record in near_misses if not record["caught"]]
    total = counted(len(near_misses), "near miss", "near misses")
    finding = f"{len(near_misses) - len(missed)} of {total} caught"
    return {
        "format": FORMAT,
        "run": _with_gate(run, near_misses, list(dict.fromkeys(missed)), finding),
        "near_misses": list(near_misses),
    }


def _with_gate(run: Run, records: Sequence[Any], failures: list[str], finding: str) -> Run:
    complete = not run["missing"] and not run["problems"]
    errors = sum(record["verdict"] == "error" for record in records)
    code = INCOMPLETE if errors or not complete else FAILED if failures else PASSED
    if "unread" in run and complete and any(record["verdict"] in AGAINST for record in records):
        code = FAILED  # a statement that was too hard to check hides no finding in a paper
    clauses = [finding]
    if errors:
        clauses.append(f"{counted(errors, 'check')} ended in an error")
    if not complete:
        clauses.append("the run is incomplete")
    gate: Gate = {
        "passed": code == PASSED,
        "exit_code": code,
        "summary": f"The gate {'failed' if code else 'passed'}: {'; '.join(clauses)}.",
        "failures": failures,
    }
    return {**run, "complete": complete, "gate": gate}
