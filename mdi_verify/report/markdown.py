"""Summaries for a CI job's page or a pull request."""

import re
from collections.abc import Sequence

from mdi_verify.report.plain import headline, one_line, place_text
from mdi_verify.results.diff import Change
from mdi_verify.results.gate import as_expected, counted, verdict_counts
from mdi_verify.results.model import ResultRecord, Results

# GitHub drops a job summary of more than a megabyte.
_MOST_ROWS, _LONGEST_CELL = 100, 400


def render_summary(results: Results) -> str:
    run, claims = results["run"], results["claims"]
    selection = run["selection"]
    scope = f"{selection['selected']} of {counted(selection['found'], 'claim')} selected"
    if shard := selection["shard"]:
        scope += f" (shard {shard['index']}/{shard['count']})"
    blocks = [
        "## mdi-verify",
        f"**{inert(run['gate']['summary'])}**",
        f"{scope}; profile {inert(run['profile'])}, seed {run['seed']}.",
        *(inert(problem) for problem in run["problems"]),
    ]
    documents: dict[str, list[ResultRecord]] = {}
    for record in claims:
        documents.setdefault(record["document"]["id"], []).append(record)
    verdicts = list(verdict_counts(claims))
    counts = [
        [name, *(str(verdict_counts(records).get(verdict, 0)) for verdict in verdicts)]
        for name, records in documents.items()
    ]
    failures = [[r["id"], headline(r)] for r in claims if not as_expected(r, run["strict"])]
    missing = [[entry["id"], entry["reason"]] for entry in run["missing"]]
    errata = [
        [record["id"], erratum["explanation"]]
        for record in claims
        if (erratum := record["erratum"]) and record["verdict"] == "refuted"
    ]
    blocks += _section("Verdicts", ["Document", *verdicts], counts)
    blocks += _section("Failures", ["Claim", "Verdict"], failures)
    questions = [[place_text(r["source"]), r["message"]] for r in claims if "question" in r]
    unread = [[place_text(entry), entry["reason"]] for entry in run.get("unread", [])]
    blocks += _section("Questions", ["Place", "Question"], questions)
    blocks += _section("Not read", ["Place", "Reason"], unread)
    blocks += _section("Not checked", ["Claim", "Reason"], missing)
    blocks += _section("Recorded errata", ["Claim", "What is wrong"], errata)
    return "\n\n".join(blocks) + "\n"


def render_changes(changes: Sequence[Change]) -> str:
    blocks = ["## mdi-verify: changes", f"**{tally(changes)}**"]
    for title, regression in ("Regressions", True), ("Other changes", False):
        rows = [[c.claim, c.what, c.old, c.new] for c in changes if c.regression == regression]
        blocks += _section(title, ["Claim", "Change", "Old", "New"], rows)
    return "\n\n".join(blocks) + "\n"


def tally(changes: Sequence[Change]) -> str:
    if not changes:
        return "No changes."
    regressions = sum(change.regression for change in changes)
    return f"{counted(len(changes), 'change')}, {counted(regressions, 'regression')}."


def _section(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    if not rows:
        return []
    cells = [header, ["---"] * len(header), *([_cell(c) for c in row] for row in rows[:_MOST_ROWS])]
    blocks = [f"### {title}", "\n".join(f"| {' | '.join(row)} |" for row in cells)]
    if len(rows) > _MOST_ROWS:
        blocks.append(f"And {len(rows) - _MOST_ROWS} more.")
    return blocks


def _cell(text: str) -> str:
    return inert(text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…")


def inert(text: str) -> str:
    """`text` such that no markup, HTML, link, mathematics or table cell can begin in it."""
    line = one_line(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*_\[\]|~$#!@]|:(?=//)|(?<=www)\.", r"\\\g<0>", line)
