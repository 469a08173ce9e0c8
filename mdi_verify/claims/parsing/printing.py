"""A whole statement as the lines that would be typed for it."""

from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.display import source
from mdi_verify.claims.language.arrays import ONE, Indexed, RandomVariable
from mdi_verify.claims.language.assumptions import Members
from mdi_verify.claims.language.indices import closed
from mdi_verify.claims.statement import Statement
from mdi_verify.claims.variables import Scalar
from mdi_verify.errors import InvalidInput


class _Name(ex.Expression):
    """Stands for a definition, which `source` would write out."""

    def __init__(self, definition: ex.Definition) -> None:
        self.name, self.__dict__["shape"] = definition.name, definition.shape


def typed_lines(statement: Statement) -> tuple[str, list[str]]:
    """The claim and the conditions from which `parse_claim` makes `statement`.

    >>> from mdi_verify.claims.parsing import parse_claim
    >>> typed_lines(parse_claim("Var(X) ≤ ¼", ["X ∈ [0, 1]"]).statement)
    ('Var(X) <= 1/4', ['X random', '0 <= X', 'X <= 1'])
    """
    roots = statement.roots
    definitions = ex.find(ex.Definition, *roots)
    names = {definition: _Name(definition) for definition in definitions}

    def spelled(node: Any) -> str:
        return source(ex.substitute(node, names))

    lines, taken = [], {definition.name for definition in definitions}
    for letter in *statement.variables, *ex.find(RandomVariable, *roots):
        lines.append(_declaration(letter, getattr(letter, "name", "") in taken))
        lines += map(spelled, letter.conditions if isinstance(letter, Scalar) else ())
    for constant in ex.find(ex.Constant, *roots):
        parameters = ", ".join(map(source, constant.operands))
        kind = f"a constant depending on {parameters}" if parameters else "an absolute constant"
        lines.append(f"{constant.name} {kind}")
    lines += [f"{named.name} := {spelled(named.operands[0])}" for named in definitions]
    lines += [spelled(closed(condition)) for condition in statement.given]
    return " and ".join(map(spelled, statement.conclusions)), lines


def _declaration(letter: Any, is_taken: bool) -> str:
    """`is_taken` if the bare letter names a definition, as in X := sum(X_i, i=1..n)."""
    if isinstance(letter, Scalar):
        return f"{letter.name} {'integer' if letter.is_integer else 'real'}"
    if not isinstance(letter, Indexed):
        raise InvalidInput(f"{letter.name} ranges over a domain that cannot be typed")
    subject, sizes = letter.name, letter.shape
    is_family = len(sizes) > 2 or any(a[0] is not ONE or source(a[1]) == "inf" for a in letter.axes)
    if is_family or is_taken:
        subject, sizes = source(Members(letter, 1)), sizes[1:]
    kind = " random" if letter.is_random else "" if sizes else " real"
    return subject + kind + f" in R^({' x '.join(map(source, sizes))})" * bool(sizes)
