"""How terms and propositions are typeset."""

import dataclasses
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims.language.assumptions import Assumption
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.language.notation import NODES, language_layout
from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.language.spelling import language_source
from mdi_verify.claims.layout import (
    COMMA,
    Box,
    as_text,
    bracketed,
    from_notation,
    is_single,
    joined,
    operator,
    row,
    symbol,
    words,
)
from mdi_verify.numbers.rationals import write_rational

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BINDING = {
    ex.ADD: _SUM,
    ex.SUBTRACT: _SUM,
    ex.NEGATE: _SUM,
    ex.MULTIPLY: _PRODUCT,
    ex.DIVIDE: _PRODUCT,
    ex.POWER: _POWER,
}
_SOURCE_SIGNS = {
    ex.ADD: " + ",
    ex.SUBTRACT: " - ",
    ex.MULTIPLY: "*",
    ex.DIVIDE: "/",
    ex.POWER: "**",
}
_TYPED_BINDING = {"matmul": _PRODUCT, "transpose": _POWER, "matrix_power": _POWER}
_MINUS = Box("mo", "−")


def text(node: ex.Node) -> str:
    return as_text(layout(node))


def layout(node: Any, small: bool = False) -> Box:
    """`small` marks a script, where fractions are set on one line."""
    if isinstance(node, ex.Call):
        return _call(node, small)
    if isinstance(node, NODES):
        return language_layout(node, layout, small)
    if isinstance(node, ex.Literal):
        return _literal(node.value, small)
    if isinstance(node, ex.Constant) and node.operands and "_" not in node.name:
        parameters = joined([layout(operand) for operand in node.operands], Box("mo", ","))
        return Box("msub", children=(symbol(node.name), parameters))
    if isinstance(node, ex.Piecewise):
        return _piecewise(node)
    if isinstance(node, ex.Function):
        return joined([layout(operand, small) for operand in node.operands], operator("↦"))
    if isinstance(node, ex.Expression):
        name = node.name  # type: ignore[attr-defined]
        return from_notation(name) if set(name) & set("{‖|") else symbol(name)
    return _assertion(node)


def _binding(node: ex.Node) -> int:
    if isinstance(node, ex.Literal) and isinstance(node.value, Fraction):
        written = write_rational(node.value)
        return _SUM if node.value < 0 else _PRODUCT if set("/e") & set(written) else _ATOM
    if isinstance(node, Reduction):
        return _SUM  # so that it is plain where its term ends
    return _BINDING.get(node.quantity, _ATOM) if isinstance(node, ex.Call) else _ATOM


def _within(node: ex.Node, least: int, small: bool) -> Box:
    box = layout(node, small)
    return box if _binding(node) >= least else bracketed(box)


def _literal(value: Any, small: bool) -> Box:
    if isinstance(value, Fraction | float) and value < 0:
        return row(_MINUS, _literal(-value, small))
    if isinstance(value, float):
        return Box("mi", "∞")
    if not isinstance(value, Fraction):
        return words(str(value))
    written = write_rational(value)
    if "/" in written:
        top, bottom = written.split("/")
        return _fraction(Box("mn", top), Box("mn", bottom), small)
    if "e" in written:
        mantissa, exponent = written.split("e")
        power = Box("msup", children=(Box("mn", "10"), _literal(Fraction(exponent), True)))
        return power if mantissa == "1" else row(Box("mn", mantissa), Box("mo", "·"), power)
    return Box("mn", written)


def _fraction(top: Box, bottom: Box, small: bool) -> Box:
    if not small:
        return Box("mfrac", children=(top, bottom))
    over, under = (b if is_single(b) or b.tag == "msup" else bracketed(b) for b in (top, bottom))
    return row(over, Box("mo", "/"), under)


def _call(node: ex.Call, small: bool) -> Box:
    quantity, operands = node.quantity, node.operands
    if quantity in (ex.ADD, ex.SUBTRACT):
        sign = operator("+" if quantity is ex.ADD else "−")
        return row(layout(operands[0], small), sign, _within(operands[1], _PRODUCT, small))
    if quantity is ex.NEGATE:
        return row(_MINUS, _within(operands[0], _PRODUCT, small))
    if quantity is ex.MULTIPLY:
        return _product(operands[0], operands[1], small)
    if quantity is ex.DIVIDE:
        return _fraction(layout(operands[0], small), layout(operands[1], small), small)
    if quantity is ex.POWER:
        base = layout(operands[0], small)
        base = base if _binding(operands[0]) == _ATOM and is_single(base) else bracketed(base)
        return Box("msup", children=(base, layout(operands[1], True)))
    if quantity.notation is None:
        arguments = [layout(operand, small) for operand in operands]
        return row(
            Box("mi", quantity.name),
            bracketed(joined(arguments, COMMA) if arguments else words("")),
        )
    boxes = [
        layout(operand, small or _in_script(quantity.notation, index))
        for index, operand in enumerate(operands, start=1)
    ]
    return from_notation(quantity.notation, boxes)


def _in_script(notation: str, index: int) -> bool:
    before = notation.partition(f"#{index}")[0]
    opened = before.count("_{") + before.count("^{")
    return before.endswith(("_", "^")) or (opened > 0 and before.count("{") > before.count("}"))


def _product(left: ex.Node, right: ex.Node, small: bool) -> Box:
    negated = isinstance(left, ex.Literal) or getattr(left, "quantity", None) is ex.NEGATE
    first, second = (
        layout(left, small) if negated else _within(left, _PRODUCT, small),
        _within(right, _PRODUCT, small),
    )
    after_slash = getattr(left, "quantity", None) is ex.DIVIDE or "/" in as_text(first)[-4:]
    if small and after_slash and not is_single(first):
        first = bracketed(first)
    elif first.tag == "mfrac":
        first = dataclasses.replace(first, plain=f"({as_text(first)})")
    digit_follows = as_text(second)[0].isdigit()
    between = Box("mo", "·") if digit_follows else Box("mspace", plain="·")
    return row(first, between, second)


def _piecewise(node: ex.Piecewise) -> Box:
    *branches, otherwise = map(layout, node.operands)
    pairs = [
        (value, row(words(" if "), condition))
        for condition, value in zip(branches[::2], branches[1::2], strict=True)
    ]
    pairs.append((otherwise, words(" otherwise")))
    rows = tuple(
        Box("mtr", children=tuple(Box("mtd", children=(cell,)) for cell in pair)) for pair in pairs
    )
    table = Box("mtable", children=rows, plain="; ".join(map(as_text, rows)))
    return row(Box("mo", "{"), table, Box("mo", "", plain="}"))


def _assertion(node: ex.Node) -> Box:
    operands = node.operands
    if isinstance(node, pr.Comparison):
        return joined([layout(side) for side in operands], operator(pr.RELATIONS[node.relation]))
    if isinstance(node, pr.All):
        return _conjunction(operands)
    if isinstance(node, pr.AnyOf):
        return joined([_clause(operand) for operand in operands], words(" or "))
    if isinstance(node, pr.Conditional):
        return row(layout(operands[0]), words(" when "), _conjunction(operands[1:]))
    if isinstance(node, pr.Equivalence):
        return joined([_clause(operand) for operand in operands], operator("⟺"))
    if isinstance(node, pr.Counterexample):
        opening = "no constant gives " if node.has_constants else "some case breaks "
        return row(words(opening), layout(operands[0]))
    assert isinstance(node, pr.Limit)
    arrows = [joined([layout(v), layout(to)], operator("→")) for v, to in node.approaches]
    limit = joined([layout(side) for side in operands[:2]], operator("→"))
    return row(limit, words(" as "), joined(arrows, words(", then ")))


def _clause(node: ex.Node) -> Box:
    return layout(node) if isinstance(node, pr.Comparison) else bracketed(layout(node))


def _conjunction(operands: tuple[Any, ...]) -> Box:
    boxes: list[Box] = []
    for previous, operand in zip((None, *operands), operands, strict=False):
        linked = isinstance(previous, pr.Comparison) and isinstance(operand, pr.Comparison)
        if linked and previous.right is operand.left:  # type: ignore[union-attr]
            boxes += [operator(pr.RELATIONS[operand.relation]), layout(operand.right)]
        else:
            boxes += [words(" and "), _clause(operand)]
    return row(*boxes[1:])


def source(node: Any) -> str:
    """A term or a condition as it is typed for `mdi-verify check`."""

    def within(operand: ex.Node, least: int) -> str:
        binding = _ATOM if isinstance(operand, Reduction) else _binding(operand)
        if isinstance(operand, Operator):
            binding = _TYPED_BINDING.get(operand.name, _ATOM)
        return source(operand) if binding >= least else f"({source(operand)})"

    if isinstance(node, NODES):
        return language_source(node, source)
    if isinstance(node, pr.All | pr.AnyOf):
        clauses = (
            source(c) if isinstance(c, pr.Comparison | Assumption) else f"({source(c)})"
            for c in node.operands
        )
        return (" and " if isinstance(node, pr.All) else " or ").join(clauses)
    if isinstance(node, pr.Limit):
        arrows = ", ".join(f"{source(letter)}->{source(end)}" for letter, end in node.approaches)
        return f"limit({source(node.operands[0])}, {arrows}) == {source(node.operands[1])}"
    if isinstance(node, ex.Literal) and isinstance(node.value, float):
        return str(node.value)
    if isinstance(node, pr.Comparison):
        return f"{source(node.left)} {node.relation} {source(node.right)}"
    if isinstance(node, ex.Literal) and isinstance(node.value, Fraction):
        return write_rational(node.value)
    if isinstance(node, ex.Definition):
        return f"({source(node.operands[0])})"
    if not isinstance(node, ex.Call):
        return getattr(node, "name", None) or text(node)
    quantity, operands = node.quantity, node.operands
    if quantity is ex.NEGATE:
        return "-" + within(operands[0], _POWER)
    if quantity in _SOURCE_SIGNS:
        binding = _BINDING[quantity]
        left = within(operands[0], _ATOM if quantity is ex.POWER else binding)
        return left + _SOURCE_SIGNS[quantity] + within(operands[1], binding + 1)
    return f"{quantity.name}({', '.join(map(source, operands))})" if operands else quantity.name
