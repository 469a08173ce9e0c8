"""`check`: one typed claim, its verdict, and the witness or the proof."""

import functools
import json
import shlex
from collections.abc import Iterator
from typing import Annotated

import typer

from mdi_verify.cli.check_process import (
    LONGEST_TIME_LIMIT,
    PROBE_TIME_LIMIT,
    TIME_LIMIT,
    check_in_time,
    send_records,
)
from mdi_verify.cli.options import Probe
from mdi_verify.cli.terminal import echo
from mdi_verify.errors import InvalidInput
from mdi_verify.records import AGAINST, HOLDING, ClaimRecord, Sides, TypesetStatement, WrittenCase
from mdi_verify.report.plain import headline, one_line, statement_lines, visible
from mdi_verify.report.probes import probe_lines
from mdi_verify.report.wording import bound_text
from mdi_verify.results.gate import BAD_INPUT, FAILED, INCOMPLETE, PASSED
from mdi_verify.results.model import TypedClaim
from mdi_verify.writing import case_lines, case_text


def check_command(
    claim: Annotated[str, typer.Argument(metavar="CLAIM", help="Such as 'P(X >= t) <= E(X)/t'.")],
    given: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CONDITION", help="A hypothesis, declaration or definition. Repeatable."
        ),
    ] = None,
    integer: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A variable that is an integer.")
    ] = None,
    constant: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="An unspecified positive constant.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the record that results.json would hold.")
    ] = False,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help=f"Then stop, and say what was learnt so far; {TIME_LIMIT:g} by default, and "
            f"{PROBE_TIME_LIMIT:g} with --probe.",
        ),
    ] = None,
    probe: Probe = False,
) -> None:
    """Prove or refute one inequality or identity, for all values that meet the conditions."""
    typed = TypedClaim(
        claim=claim, given=given or [], integers=integer or [], constants=constant or []
    )
    if time_limit is None:
        time_limit = PROBE_TIME_LIMIT if probe else TIME_LIMIT
    try:
        if not 0 < time_limit <= LONGEST_TIME_LIMIT:
            raise InvalidInput(
                f"--time-limit takes seconds, above 0 and up to {LONGEST_TIME_LIMIT:,}, "
                f"not {time_limit:g}."
            )
        record = check_in_time(typed, time_limit, functools.partial(send_records, probe=probe))
    except InvalidInput as fault:
        typer.echo(visible(f"Error: {fault}"), err=True)  # on several lines, for the caret
        raise typer.Exit(BAD_INPUT) from None
    if as_json:
        whole = {**record, "reproduce": _command(typed) + " --probe" * probe, "typed": typed}
        echo(json.dumps(whole, indent=1, allow_nan=False))
    else:
        echo("\n".join(map(one_line, _lines(record))))
        if probe:
            echo("\n".join(map(one_line, ["", *probe_lines(record)])))
        elif record["verdict"] in AGAINST:
            echo("Add --probe to look for a small change that makes it hold.")
    against = record["verdict"] in AGAINST
    raise typer.Exit(PASSED if record["verdict"] in HOLDING else FAILED if against else INCOMPLETE)


def _command(typed: TypedClaim) -> str:
    options = {
        "--given": typed["given"],
        "--integer": typed["integers"],
        "--constant": typed["constants"],
    }
    words = [word for option, values in options.items() for v in values for word in (option, v)]
    return shlex.join(["mdi-verify", "check", typed["claim"], *words])


def _lines(record: ClaimRecord) -> Iterator[str]:
    yield from statement_lines(_with_semicolons(record["statement"]))
    yield ""
    witness = record["witness"] or {}
    if any(not isinstance(value, str) for value in witness.values()):  # too long to say twice
        yield headline(record).replace(f"at {case_text(witness)}", "in this case")
        yield from _case_lines("witness", witness)
    else:
        yield headline(record)
        yield from _case_lines("witness", witness) if witness else ()
    if family := record.get("family"):
        yield f"  family: {case_text(family['case'])}"
    if sides := record.get("sides"):
        yield from _side_lines(sides, record)
    for proof in record.get("proofs", []):
        if record["verdict"] != "proved" or len(record["proofs"]) > 1:
            yield f"  comparison {proof['part'] + 1} is proved:"
        if "constant" in proof:
            yield f"  with each large constant {proof['constant']}, and each small one its inverse:"
        yield from (f"  {step}" for step in proof["steps"])
    for bound in record.get("constants", []):
        yield f"  needs {bound_text(bound)}, at {case_text(bound['case'])}"
    if record["verdict"] == "supported":
        yield from (f"  covered: {sentence}" for sentence in record.get("covered", []))
        yield from (f"  proved on: {piece}" for piece in record.get("proved_on", []))
        if (tightest := record.get("tightest")) and "constants" not in record:
            yield from _case_lines("tightest case", tightest["case"])
            yield from _side_lines(tightest["sides"], record)


def _case_lines(label: str, case: WrittenCase) -> Iterator[str]:
    opening = f"  {label}: "
    for place, line in enumerate(case_lines(case)):
        yield (" " * len(opening) if place else opening) + line


def _with_semicolons(statement: TypesetStatement) -> TypesetStatement:
    """Commas alone would not tell where "X₁, …, X_n independent" ends."""
    result = statement.copy()
    for section in "variables", "definitions", "given":
        texts = [formula["text"] for formula in statement[section]]
        if any(", " in text for text in texts):
            result[section] = [{"text": "; ".join(texts), "mathml": ""}]
    return result


def _side_lines(sides: Sides, record: ClaimRecord) -> Iterator[str]:
    if sides["comparison"] not in record["statement"]["conclusions"]:
        yield f"  in: {sides['comparison']['text']}"
    yield f"  left side:  {sides['left']}"
    yield f"  right side: {sides['right']}"
    yield from (f"  {name}: {value}" for name, value in sides["values"].items())
