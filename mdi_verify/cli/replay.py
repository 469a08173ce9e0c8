"""`replay`: check recorded witnesses and proofs again, against claims that come from code."""

import dataclasses
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mdi_verify.cli import options
from mdi_verify.cli.check_process import RECURSION_LIMIT
from mdi_verify.cli.terminal import echo
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput, NotRedone
from mdi_verify.plugin import limits
from mdi_verify.plugin.job import MEMORY_LIMIT, Job
from mdi_verify.report.plain import one_line
from mdi_verify.results.files import as_results, read_json, require_shape
from mdi_verify.results.gate import FAILED, INCOMPLETE, PASSED, counted
from mdi_verify.results.model import ResultRecord

if TYPE_CHECKING:
    from mdi_verify.claims.claim import Claim
    from mdi_verify.plugin.loading import Located


def replay_command(
    file: Annotated[Path, typer.Argument(metavar="RESULTS.json")],
    name: Annotated[str | None, typer.Argument(metavar="[ID]", help="Only this claim.")] = None,
    paths: Annotated[
        list[str] | None,
        typer.Option(
            "--claims", metavar="PATH", help="Where the claims are; by default, the catalogue."
        ),
    ] = None,
    time_limit: options.TimeLimit = None,
) -> None:
    """Check a file's witnesses and proofs again. Nothing in the file is executed."""
    records, settings = _read(file)
    job = Job(paths or [], seed=settings.seed, profile=settings.profile, time_limit=time_limit)

    from mdi_verify.checkers.replay import has_evidence
    from mdi_verify.plugin.selection import suggestion

    if name is not None:
        ids = [record["id"] for record in records]
        if name not in ids:
            raise InvalidInput(f"{file} has no record of {name}{suggestion(name, ids)}")
        records = [records[ids.index(name)]]
    records = [record for record in records if has_evidence(record)]
    if not records:
        raise InvalidInput(f"nothing to replay: {name or file} has no witness and no proof")
    codes = [_replay(*pair, job) for pair in zip(_claims(records, job), records, strict=True)]
    echo(f"{codes.count(PASSED)} of {counted(len(codes), 'record')} confirmed.")
    raise typer.Exit(max(codes))


def _read(file: Path) -> tuple[list[ResultRecord], Settings]:
    """A run's results, or the one record that `check --json` prints."""
    data = read_json(file)
    if isinstance(data, dict) and "typed" in data:
        return [require_shape(data, ResultRecord, file, "record")], Settings()
    results = as_results(data, file)
    return results["claims"], Settings(results["run"]["seed"], results["run"]["profile"])


def _claims(records: list[ResultRecord], job: Job) -> Iterator["Claim"]:
    """The claim of each record: typed text is parsed, and any other is looked up by its id."""
    from mdi_verify.plugin.selection import find_claims

    coded = [record["id"] for record in records if "typed" not in record]
    claims = {entry.claim.id: entry for entry in find_claims(job.paths)} if coded else {}
    if unknown := [name for name in coded if name not in claims]:
        where = ", ".join(job.paths) or "the built-in catalogue"
        raise InvalidInput(
            f"{unknown[0]} is not in {where}; say where its code is with --claims PATH"
        )
    for record in records:
        yield _parsed(record) if "typed" in record else _as_worded(claims[record["id"]], record)


def _as_worded(entry: "Located", record: ResultRecord) -> "Claim":
    """The claim, or if the catalogue has restated it, the former wording that the record has."""
    from mdi_verify.claims.typesetting import typeset
    from mdi_verify.plugin.loading import former_wordings

    claim = entry.claim
    if entry.is_built_in and typeset(claim.statement) != record["statement"]:
        for statement in former_wordings(claim.id):
            if typeset(statement) == record["statement"]:
                return dataclasses.replace(claim, statement=statement, near_misses=())
    return claim


def _parsed(record: ResultRecord) -> "Claim":
    from mdi_verify.claims.parsing import read_claim
    from mdi_verify.claims.typesetting import typeset

    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
    typed = record["typed"]
    reading = read_claim(typed["claim"], typed["given"], typed["integers"], typed["constants"])
    is_current = typeset(reading.claim.statement) == record["statement"]
    claim = reading.claim if is_current else reading.as_first_released
    return dataclasses.replace(claim, id=record["id"])


def _replay(claim: "Claim", record: ResultRecord, job: Job) -> int:
    """Print whether the evidence stands, and give the exit code for that."""
    seconds = job.seconds_for(1)
    try:
        with limits.repeatable(), limits.time_limit(seconds), limits.memory_limit(MEMORY_LIMIT):
            fault = _fault(claim, record, job.settings)
    except NotRedone as reason:
        echo(one_line(f"UNSURE {claim.id}: the proof could not be redone here, since {reason}"))
        return INCOMPLETE
    except (Exception, limits.OutOfTime) as failure:
        echo(one_line(f"ERROR  {claim.id}: {type(failure).__name__}: {failure}").rstrip(": "))
        return INCOMPLETE
    if fault:
        echo(one_line(f"FAILED {claim.id}: {fault}"))
        return FAILED
    evidence = "refutation" if record["verdict"] == "refuted" else "proof"
    partly = " of some parts" if evidence == "proof" and record["verdict"] != "proved" else ""
    if "follows" in record and "proofs" not in record:
        evidence, partly = "derivation", " from earlier claims"
    echo(f"ok     {claim.id}: the {evidence}{partly} stands")
    return PASSED


def _fault(claim: "Claim", record: ResultRecord, settings: Settings) -> str | None:
    from mdi_verify.checkers.replay import replay
    from mdi_verify.claims.typesetting import typeset

    if typeset(claim.statement) != record["statement"]:
        return "the recorded statement is not the claim's; one of them was changed"
    return replay(claim, record, settings)
