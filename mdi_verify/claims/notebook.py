"""Statements and verdicts as HTML with MathML, which a notebook typesets."""

from collections.abc import Sequence
from html import escape

from mdi_verify.records import ClaimRecord, Formula, TypesetStatement
from mdi_verify.writing import case_lines


def statement_html(name: str, statement: TypesetStatement) -> str:
    def listed(label: str, formulas: Sequence[Formula]) -> str:
        inline = "; ".join(f"<math>{formula['mathml']}</math>" for formula in formulas)
        return f"<div>{label} {inline}</div>" if formulas else ""

    return "".join(
        [
            f"<div><b>{escape(name)}</b></div>",
            listed("for some positive", statement["constants"]),
            listed("for all", statement["variables"]),
            listed("where", statement["definitions"]),
            listed("given", statement["given"]),
            *(
                f'<math display="block"><mrow>{formula["mathml"]}</mrow></math>'
                for formula in statement["conclusions"]
            ),
        ]
    )


def record_html(record: ClaimRecord) -> str:
    evidence = f" ({record['evidence']})" if "evidence" in record else ""
    html = statement_html(record["id"], record["statement"])
    html += f"<p><b>{record['verdict']}{evidence}</b>: {escape(record['message'])}</p>"
    if record["witness"]:
        lines = ["witness:", *case_lines(record["witness"])]
        if sides := record.get("sides"):
            lines += [f"left side:  {sides['left']}", f"right side: {sides['right']}"]
        html += "<pre>" + escape("\n".join(lines)) + "</pre>"
    return html
