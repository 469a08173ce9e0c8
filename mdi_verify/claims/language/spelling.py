"""How the nodes of this package are typed, so that `check` reads them back."""

from collections.abc import Callable
from typing import Any

from mdi_verify.claims.expressions import Call, Expression, Node
from mdi_verify.claims.language.arrays import Entry, axes_of, entry
from mdi_verify.claims.language.assumptions import ASSUMPTIONS, LAWS, Assumption, Members, NamedLaw
from mdi_verify.claims.language.indices import ForEach, Reduction, index, unnested
from mdi_verify.claims.language.operators import Operator

Source = Callable[[Any], str]

_POWERS = ("transpose", "matrix_power")
_PRODUCTS = ("matmul", "multiply")
_PATTERNS = {
    **{"E": "E[{}]", "E_given": "E[{} | {}]", "E_on": "E[{} | {}]", "P_on": "P({} | {})"},
    **{"indicator": "1{{{}}}", "distributed": "{} ~ {}"},
    **{"loewner": "{} ⪯ {}", "strict_loewner": "{} ≺ {}"},
    "variance_proxy": "{} sub-Gaussian with variance proxy {}",
}


def language_source(node: Node, source: Source) -> str:
    """`source` spells the operands."""
    if isinstance(node, Entry):
        base, scripts = _closed(node.base, source), ", ".join(map(source, node.subscripts))
        is_short = base.isalpha() and len(scripts) == 1 and (scripts.islower() or scripts.isdigit())
        return f"{base}_{scripts}" if is_short else f"{base}_({scripts})"
    if isinstance(node, Reduction):
        return f"{node.kind}({source(node.body)}, {_span(node, source)})"
    if isinstance(node, ForEach):
        binders, body = unnested(node)
        return f"{source(body)} for {', '.join(_span(binder, source) for binder in binders)}"
    if isinstance(node, Members):
        [family] = node.operands
        if node.depth == 1 and hasattr(family, "axes"):
            return "..".join(source(entry(family, end)) for end in axes_of(family)[0])
        return source(entry(family, *map(index, "ijk"[: node.depth])))
    assert isinstance(node, NamedLaw | Operator | Assumption)
    operands = list(map(source, node.operands))
    if isinstance(node, NamedLaw):
        if node.name == "Gamma" or (node.name == "Normal" and operands[1] in ("sigma", "sd")):
            operands = [
                f"{key}={text}" for key, text in zip(LAWS[node.name], operands, strict=True)
            ]
        return f"{node.name}({', '.join(operands)})" if operands else node.name
    if node.name in _PATTERNS:
        return _PATTERNS[node.name].format(operands[0], ", ".join(operands[1:]))
    if isinstance(node, Assumption):
        return f"{', '.join(operands)} {ASSUMPTIONS[node.name]}"
    if node.name == "identity":
        return f"I_{operands[0]}" if operands[0].isdigit() or operands[0] in "nmdk" else "I"
    if node.name == "transpose":
        return f"{_closed(node.operands[0], source)}^T"
    if node.name == "matrix_power":
        exponent = "(T + 0)" if operands[1] == "T" else _closed(node.operands[1], source)
        return f"{_closed(node.operands[0], source)}^{exponent}"
    if node.name == "matmul":
        left, right = node.operands
        first = operands[0] if _name(left) in (*_POWERS, *_PRODUCTS) else _closed(left, source)
        return f"{first}*{operands[1] if _name(right) in _POWERS else _closed(right, source)}"
    return f"{node.name}({', '.join(operands)})"


def _span(binder: Any, source: Source) -> str:
    return f"{source(binder.index)}={source(binder.low)}..{source(binder.high)}"


def _name(term: Expression) -> str:
    if isinstance(term, Call):
        return term.quantity.name
    return term.name if isinstance(term, Operator) else ""


def _closed(term: Expression, source: Source) -> str:
    """In brackets, unless it is a single name or ends in a bracket of its own."""
    text = source(term)
    is_call = isinstance(term, Operator | Entry) and _name(term) not in (*_POWERS, *_PRODUCTS)
    return text if is_call or text.replace("_", "").isalnum() else f"({text})"
