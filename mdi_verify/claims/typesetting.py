"""A whole statement as formulas: ranges, definitions, hypotheses and conclusions."""

from mdi_verify.claims.display import layout
from mdi_verify.claims.expressions import Constant, Definition, find
from mdi_verify.claims.language.arrays import Indexed, RandomVariable
from mdi_verify.claims.language.folding import folded
from mdi_verify.claims.language.indices import closed
from mdi_verify.claims.language.notation import declaration
from mdi_verify.claims.layout import Box, as_text, formula, operator, row, words
from mdi_verify.claims.propositions import RELATIONS
from mdi_verify.claims.statement import Part, Statement
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.numbers.rationals import rational, write_rational
from mdi_verify.records import TypesetStatement


def _range(variable: Variable | RandomVariable) -> Box:
    if isinstance(variable, Indexed):
        return declaration(variable, layout)
    name = layout(variable)
    if not isinstance(variable, Scalar):
        return row(name, words(f" {variable.meaning}")) if variable.meaning else name
    conditions = variable.conditions
    if not conditions:
        return row(name, operator("∈"), Box("mi", "ℤ" if variable.is_integer else "ℝ"))
    box = layout(conditions[-1])
    if len(conditions) == 2:
        mirrored = RELATIONS[conditions[0].relation.replace(">", "<")]
        box = row(layout(conditions[0].right), operator(mirrored), box)
    return row(words("integer "), box) if variable.is_integer else box


def range_text(variable: Variable) -> str:
    return as_text(_range(variable))


def typeset(statement: Statement) -> TypesetStatement:
    roots, given = statement.roots, list(map(closed, statement.given))
    is_general = any(Part(root).is_general for root in roots)
    letters: list[Variable | RandomVariable] = [*statement.variables, *find(RandomVariable, *roots)]
    return {
        "variables": [formula(_range(variable)) for variable in letters],
        "constants": [formula(layout(constant)) for constant in find(Constant, *roots)],
        "definitions": [
            formula(row(layout(named), operator("="), layout(named.operands[0])))
            for named in find(Definition, *roots)
        ],
        "given": list(map(formula, folded(given, layout) if is_general else map(layout, given))),
        "conclusions": [formula(layout(conclusion)) for conclusion in statement.conclusions],
    }


def search_limits(statement: Statement) -> list[str]:
    """Where the search was confined to less than the stated range."""
    return [
        f"{layout_name} {sign} {write_rational(rational(end))}"
        for variable in statement.variables
        if isinstance(variable, Scalar) and (layout_name := as_text(layout(variable)))
        for sign, end in zip("≥≤", variable.search["search"], strict=True)
        if end is not None
    ]
