"""How the nodes of this package are typeset."""

from collections.abc import Callable, Sequence

from mdi_verify.claims.expressions import Expression, Node, walk
from mdi_verify.claims.language.arrays import (
    ONE,
    Entry,
    Indexed,
    RandomVariable,
    axes_of,
    entry,
    shifted,
)
from mdi_verify.claims.language.assumptions import ASSUMPTIONS, LAWS, Assumption, Members, NamedLaw
from mdi_verify.claims.language.indices import ForEach, Reduction, unnested
from mdi_verify.claims.language.operators import SIGNATURES, Operator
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
from mdi_verify.claims.propositions import AnyOf
from mdi_verify.claims.terms import oo

Layout = Callable[..., Box]
NODES = (Entry, Reduction, ForEach, Operator, Assumption, NamedLaw, Members)

_SIGNS = {"sum": "Σ", "prod": "Π", "integral": "∫"}
_SPACE = Box("mspace", plain=" ")
_WITH_KEYS = ("Gamma", "Exponential", "Laplace")  # books differ on their parameters
_IN_SCRIPT = ("psi", "Lp", "norm", "matrix_power")


def language_layout(node: Node, layout: Layout, small: bool) -> Box:
    """`layout` typesets the operands."""
    if isinstance(node, Entry):
        base = layout(node.base, small)
        subscripts = joined([layout(s, True) for s in node.subscripts], Box("mo", ","))
        return Box("msub", children=(base if is_single(base) else bracketed(base), subscripts))
    if isinstance(node, Reduction):
        return _reduction(node, layout, small)
    if isinstance(node, ForEach):
        return _for_each(node, layout)
    if isinstance(node, Operator):
        return _operator(node, layout, small)
    if isinstance(node, Members):
        return _members(node, layout)
    boxes = [layout(operand) for operand in node.operands]
    if isinstance(node, NamedLaw):
        name = Box("mi", node.name)
        if node.name in _WITH_KEYS:
            boxes = [
                row(words(f"{key} "), box) for key, box in zip(LAWS[node.name], boxes, strict=True)
            ]
        elif boxes and getattr(node.operands[-1], "name", "") == "identity":
            boxes[-1] = Box("msub", children=(boxes[-1], layout(node.operands[-1].shape[0], True)))
        return row(name, bracketed(joined(boxes, COMMA))) if boxes else name
    assert isinstance(node, Assumption)
    notation = ASSUMPTIONS[node.name]
    if node.name == "independent" and len(boxes) == 2 and any(s.shape for s in node.operands):
        notation = r"#1\text{ independent of }#2"
    if "#" in notation:
        return from_notation(notation, boxes)
    return row(joined(boxes, COMMA), words(f" {notation}"))


def _for_each(node: ForEach, layout: Layout) -> Box:
    binders, body = unnested(node)
    guards = []
    while isinstance(body, AnyOf) and len(body.operands) == 2 and _is_guard(body.operands[0]):
        guards.append(layout(~body.operands[0]))
        body = body.operands[1]
    box = quantified(layout(body), binders, layout)
    return row(box, words(" with "), joined(guards, COMMA)) if guards else box


def _is_guard(condition: Node) -> bool:
    """Whether it speaks of the indices alone, as i = j does."""
    return bool(condition.free_indices) and not any(isinstance(n, NODES) for n in walk(condition))


def quantified(box: Box, binders: Sequence[ForEach], layout: Layout) -> Box:
    spans = [
        row(layout(binder.index), operator("="), _run(binder.low, binder.high, layout))
        for binder in binders
    ]
    return row(box, words(" for "), joined(spans, words(" and "))) if spans else box


def _run(first: Expression, last: Expression, layout: Callable[[Expression], Box]) -> Box:
    second, dots = shifted(first, 1), Box("mo", "…")
    if last is second or last is oo:
        return joined([layout(first), layout(second), *[dots] * (last is oo)], COMMA)
    return joined([layout(first), dots, layout(last)], COMMA)


def _members(node: Members, layout: Layout) -> Box:
    [family] = node.operands
    if node.depth > 1:
        return row(words("the entries of "), layout(family))
    return _run(*axes_of(family)[0], lambda place: layout(entry(family, place)))


def _is_sum(node: Node) -> bool:
    return getattr(getattr(node, "quantity", None), "name", "") in ("add", "subtract", "negate")


def _reduction(node: Reduction, layout: Layout, small: bool) -> Box:
    index, low, high = (layout(operand, True) for operand in node.operands[:3])
    body = layout(node.body, small)
    body = bracketed(body) if _is_sum(node.body) else body
    if node.kind in ("max", "min"):
        span = joined([low, index, high], Box("mo", "≤"))
        return row(Box("msub", children=(Box("mi", node.kind), span)), _SPACE, body)
    below = low if node.kind == "integral" else row(index, Box("mo", "="), low)
    sign = Box("msubsup", children=(Box("mo", _SIGNS[node.kind]), below, high))
    if node.kind == "integral":
        return row(sign, _SPACE, body, _SPACE, Box("mi", "d"), index)
    return row(sign, _SPACE, body)


def _operator(node: Operator, layout: Layout, small: bool) -> Box:
    boxes = [
        layout(operand, small or (place == 1 and node.name in _IN_SCRIPT))
        for place, operand in enumerate(node.operands)
    ]
    if node.name == "matmul":
        factors = (
            bracketed(box) if _is_sum(operand) or isinstance(operand, Reduction) else box
            for operand, box in zip(node.operands, boxes, strict=True)
        )
        return joined(list(factors), Box("mspace", plain="·"))
    if node.name == "E_given":
        boxes = [boxes[0], joined(boxes[1:], COMMA)]
    return from_notation(SIGNATURES[node.name].notation, boxes)


def declaration(letter: Indexed, layout: Layout) -> Box:
    """What a letter ranges over, as in "A ∈ ℝ^(m×n)" or "random variables X₁, …, X_n"."""
    name, is_random = symbol(letter.name), isinstance(letter, RandomVariable)
    if not letter.axes:
        return row(words("random variable "), name)
    sizes: tuple[Expression, ...] = letter.shape
    first, last = letter.axes[0]
    if len(sizes) > 2 or first is not ONE or last is oo or (is_random and len(sizes) == 1):
        name, sizes = _members(Members(letter, 1), layout), sizes[1:]
    opening = words("random " if sizes else "random variables ") if is_random else words("")
    if is_random and not sizes:
        return row(opening, name)
    space = Box("mi", "ℝ")
    if sizes:
        boxes = [layout(size, True) for size in sizes]
        if len(boxes) > 1:
            boxes = [box if is_single(box) else bracketed(box) for box in boxes]
        space = Box("msup", children=(space, joined(boxes, Box("mo", "×"))))
    return row(*([opening] if as_text(opening) else []), name, operator("∈"), space)
