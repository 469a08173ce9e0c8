"""Records as plain text, for the terminal, pytest's failures and the JUnit file."""

import re
from collections.abc import Sequence

from mdi_verify.records import AGAINST, HOLDING, ClaimRecord, SourcePlace, TypesetStatement, Unread
from mdi_verify.report.probes import probe_lines
from mdi_verify.writing import case_lines, case_text

# Controls, direction overrides, surrogates and non-characters: they drive terminals or break XML.
_UNSAFE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def visible(text: str) -> str:
    r"""`text` with characters that would act instead of showing written as escapes.

    >>> print(visible("\x1b[2Jcleared"))
    \x1b[2Jcleared
    """
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def one_line(text: str) -> str:
    """Also keeps a user's text from starting a line, where a CI runner may read it as an order."""
    return visible(re.sub(r"\s*\n\s*", " ", text))


def statement_lines(statement: TypesetStatement) -> list[str]:
    sections = {
        "for some positive": statement["constants"],
        "for all": statement["variables"],
        "where": statement["definitions"],
        "given": statement["given"],
    }
    lines = [
        f"{label} {', '.join(formula['text'] for formula in formulas)}"
        for label, formulas in sections.items()
        if formulas
    ]
    return [*lines, *(f"  {formula['text']}" for formula in statement["conclusions"])]


def headline(record: ClaimRecord) -> str:
    """The verdict and its reason; for an erratum, whether that was the expected one."""
    verdict: str = record["verdict"]
    if "evidence" in record:
        verdict += f" ({record['evidence']})"
    if record["erratum"] is not None:
        again = record["verdict"] == "refuted"
        verdict += ", a recorded erratum" if again else ", but recorded as an erratum"
    return one_line(f"{verdict}: {record['message']}")


def details(record: ClaimRecord) -> str:
    """All that a reader needs to follow up a verdict."""
    lines = [f"{record['id']} {headline(record)}", *statement_lines(record["statement"])]
    if "source" in record:
        lines.append(f"source: {place_text(record['source'])}")
    if record["witness"]:
        first, *others = case_lines(record["witness"])
        lines += [f"witness: {first}", *(f"         {line}" for line in others)]
    if sides := record.get("sides"):
        lines += [f"left side: {sides['left']}", f"right side: {sides['right']}"]
    if "reproduce" in record:
        lines.append(f"reproduce: {record.get('reproduce')}")
    return "\n  ".join(map(one_line, lines))


def place_text(place: SourcePlace) -> str:
    return f"{place['file']}:{place['line']}"


def scan_lines(claims: Sequence[ClaimRecord], unread: Sequence[Unread], verbose: bool) -> list[str]:
    """`file:line: message`, as compilers write it, in the order of the source."""
    entries: list[tuple[SourcePlace, list[str]]] = [
        (entry, [f"not read: {entry['reason']}"]) for entry in unread
    ]
    for record in claims:
        if verbose or record["verdict"] not in HOLDING or record.get("neighbours"):
            read = ", ".join(line.strip() for line in _reading(record["statement"]))
            entries.append((record["source"], [_finding(record), f"read as: {read}"]))
            if record["verdict"] in (*HOLDING, *AGAINST):
                entries[-1][1].extend(probe_lines(record))
            if question := record.get("question"):
                entries[-1][1].append(f"only a question, as {'; '.join(question['doubts'][:2])}")
    files = list(dict.fromkeys(place["file"] for place, _ in entries))
    entries.sort(key=lambda entry: (files.index(entry[0]["file"]), entry[0]["line"]))
    return [
        "\n  ".join(map(one_line, [f"{place_text(place)}: {first}", *rest]))
        for place, (first, *rest) in entries
    ]


def _finding(record: ClaimRecord) -> str:
    if "question" in record:
        return f"question: {record['question']['text']}"
    if record["witness"] and record.get("evidence") == "certified":
        return f"refuted: this fails at {case_text(record['witness'])}"
    return headline(record)


def _reading(statement: TypesetStatement) -> list[str]:
    lines, count = statement_lines(statement), len(statement["conclusions"])
    return [" and ".join(line.strip() for line in lines[-count:]), *lines[:-count]]
