"""Terms of general claims, as the rules take them apart and put them together.

An *atom* is a term that the scalar prover cannot read: a random variable, an entry, a mean, a sum.
A *letter* is a declared name. Its bounds and axes are its operands, but no part of a term.
"""

import hashlib
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.expressions import Call, Definition, Expression, Literal, Node, Piecewise
from mdi_verify.claims.language.arrays import Entry, Indexed, RandomVariable
from mdi_verify.claims.language.indices import Binder, Index, Reduction, index, reduction
from mdi_verify.claims.language.operators import Operator, apply
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.core.proofs.budget import Inapplicable, remembered, spend
from mdi_verify.core.proofs.symbolic.terms import ONE, Term, variable

LETTERS = (Variable, RandomVariable)
ZERO = ex.expression(0)
FLIPPED = {"<": ">", "<=": ">=", "==": "==", "!=": "!=", ">=": "<=", ">": "<"}

_INTEGER_VALUED = ("floor", "ceiling")
_KEEP_INTEGERS = ("add", "subtract", "multiply", "negate", "abs", "min", "max")


class Extended(Proposition):
    """A comparison whose sides have values and are so related, though a term may be ±∞."""

    def __init__(self, comparison: Comparison) -> None:
        self.operands = (comparison,)


class Summary(Call):
    """A library's noun for a number that belongs to the law of its first operand."""

    is_random = False


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Inapplicable(otherwise)


def compared(left: Any, relation: str, right: Any) -> Comparison:
    return Comparison(left, relation, right).interned()


def plain_scalar(name: str, integer: bool = False) -> Scalar:
    return remembered(("scalar", name, integer), lambda: Scalar(name, integer, {}))


def kind(node: Node) -> str:
    """The name of the function, operator or reduction at the top of `node`, if there is one."""
    if isinstance(node, Call):
        is_known = node.quantity.elementary or isinstance(node, Summary) or _is_rounding(node)
        return node.quantity.name if is_known else ""
    if isinstance(node, Reduction):
        return node.kind
    return node.name if isinstance(node, Operator) else ""


def _is_rounding(call: Call) -> bool:
    from mdi_verify.claims.terms import ceiling, floor

    return call.quantity is floor or call.quantity is ceiling


def number(node: Node) -> Fraction | None:
    return node.value if isinstance(node, Literal) and isinstance(node.value, Fraction) else None


def infinite_sign(node: Node) -> int:
    """1 for the literal +∞, −1 for −∞, and otherwise 0."""
    if isinstance(node, Call) and node.quantity is ex.NEGATE:
        return -infinite_sign(node.operands[0])
    is_infinite = isinstance(node, Literal) and isinstance(node.value, float)
    return (1 if node.value > 0 else -1) if is_infinite else 0  # type: ignore[attr-defined]


def is_integer(node: Node) -> bool:
    """Whether its form shows it to be an integer."""
    if isinstance(node, Scalar):
        return node.is_integer
    if (value := number(node)) is not None:
        return value.denominator == 1
    if isinstance(node, Call) and kind(node) in _KEEP_INTEGERS:
        return all(map(is_integer, node.operands))
    return kind(node) in _INTEGER_VALUED


def is_atom(node: Node) -> bool:
    if isinstance(node, Call):
        return not node.quantity.elementary or bool(node.shape)
    is_readable = isinstance(node, Literal | Scalar | Definition | Piecewise)
    return isinstance(node, Expression) and not is_readable and kind(node) != "indicator"


def is_letter(atom: Node) -> bool:
    """Whether it is a random variable, or an entry of a declared family, vector or matrix."""
    return isinstance(atom.base if isinstance(atom, Entry) else atom, Indexed)


def parts(node: Node, enters: Callable[[Node], bool] = lambda _: True) -> Iterator[Any]:
    """`node` and what is in it, outer ones first. It looks only into those that it `enters`."""
    seen, waiting = set(), [node]
    while waiting:
        if id(part := waiting.pop()) not in seen:
            spend(1)
            seen.add(id(part))
            yield part
            if not isinstance(part, LETTERS) and enters(part):
                waiting += reversed(part.operands)


def surface(node: Node) -> list[Any]:
    """The parts of `node` that are inside no atom."""
    return remembered(("surface", node), lambda: list(parts(node, lambda p: not is_atom(p))))


def atoms(*roots: Node) -> list[Expression]:
    def own(root: Node) -> dict[str, Expression]:
        return remembered(("atoms", root), lambda: {key(p): p for p in surface(root) if is_atom(p)})

    return list({name: atom for root in roots for name, atom in own(root).items()}.values())


def is_total(term: Expression) -> bool:
    """Whether its form shows that it has a finite value wherever its atoms have."""

    def fits(part: Node) -> bool:
        if isinstance(part, Literal):
            return number(part) is not None
        if is_atom(part) or isinstance(part, Scalar | Definition):
            return not part.shape  # type: ignore[attr-defined]
        if kind(part) in ("divide", "power"):
            value = number(part.operands[1]) or 0
            return value != 0 if kind(part) == "divide" else value > 0 and value.denominator == 1
        return kind(part) in (*_KEEP_INTEGERS, "exp")

    return remembered(("total", term), lambda: all(map(fits, surface(term))))


def scalar_names(node: Node) -> frozenset[str]:
    return remembered(
        ("names", node), lambda: frozenset(p.name for p in parts(node) if isinstance(p, Scalar))
    )


def random_leaves(node: Node) -> list[Expression]:
    """The random variables and entries on which the value of `node` depends."""

    def is_leaf(part: Node) -> bool:
        return isinstance(part.base if isinstance(part, Entry) else part, RandomVariable)

    return [p for p in parts(node, lambda p: p.is_random and not is_leaf(p)) if is_leaf(p)]


def rewritten(root: Node, change: Callable[[Any], Any]) -> Any:
    """`root`, with each outermost part for which `change` gives a node replaced by that."""
    done: dict[int, Node] = {}

    def visit(node: Node) -> Node:
        if id(node) not in done:
            spend(4)
            new = change(node)
            if new is None and not isinstance(node, LETTERS):
                new = ex.rebuilt(node, tuple(map(visit, node.operands)))
            done[id(node)] = node if new is None else new
        return done[id(node)]

    return visit(root)


def plugged(root: Node, old: Node, new: Expression) -> Any:
    """`root` with `new` for a letter or a free index. No binder may capture `new`."""

    def change(node: Node) -> Node | None:
        if isinstance(node, Binder) and node.index is old:
            ends = (plugged(end, old, new) for end in (node.low, node.high))
            return ex.rebuilt(node, (old, *ends, node.body))
        return new if node is old else None

    return rewritten(root, change)


def replaced(root: Node, atom: Expression, new: Expression) -> Any:
    """`root` with `new` for `atom`, wherever that is inside no other atom."""
    return rewritten(root, lambda p: (new if same(p, atom) else p) if is_atom(p) else None)


def opened(binder: Binder, value: Expression) -> Any:
    """The body of a sum or of "for each", at one value of its index."""
    return remembered(("opened", binder, value), lambda: plugged(binder.body, binder.index, value))


def bound(what: str, body: Expression, letter: Scalar, low: Any, high: Any) -> Expression:
    """The sum, product, extreme or integral of `body` over `letter`."""
    name, taken = letter.name, {part.name for part in parts(body) if isinstance(part, Index)}
    while name in taken:
        name += "′"
    return reduction(what, plugged(body, letter, index(name)), index(name), low, high)


def mean(integrand: Expression) -> Expression:
    is_event = kind(integrand) == "indicator"
    return apply("P", integrand.operands[0]) if is_event else apply("E", integrand)


def integrand_of(atom: Expression) -> Expression:
    require(kind(atom) in ("E", "P", "E_given"), "the term is not a mean")
    return apply("indicator", atom.operands[0]) if kind(atom) == "P" else atom.operands[0]


def same(first: Node, second: Node) -> bool:
    return first is second or key(first) == key(second)


def key(node: Node) -> str:
    """Two terms have one key if they differ by the laws of a ring and the names of indices."""
    return remembered(("key", node), lambda: _digest(_description(node)))


def _digest(description: object) -> str:
    spend(10)
    return hashlib.blake2b(ascii(description).encode(), digest_size=16).hexdigest()


def _description(node: Node) -> object:
    if isinstance(node, Comparison):
        left, relation, right = node.left, node.relation, node.right
        if relation in (">", ">="):
            left, relation, right = right, FLIPPED[relation], left
        return relation, key(left), key(right)
    if isinstance(node, Extended):
        return id(node)  # ±∞ does not obey the laws of a ring
    if not isinstance(node, Expression):
        return _leaf(node)
    leaves: set[str] = set()
    # What cancels is listed too, since it may have no value.
    return _polynomial(node, leaves).text, sorted(leaves)


def _polynomial(node: Expression, leaves: set[str]) -> Term:
    def leaf(description: object) -> Term:
        leaves.add(name := _digest(description))
        return variable(name)

    def inner(operand: Expression) -> Term:
        return _polynomial(operand, leaves)

    if (value := number(node)) is not None:
        return ONE * value
    match "let" if isinstance(node, Definition) else kind(node), node.operands:
        case "let", [u]:
            return inner(u)
        case "add", [u, v]:
            return inner(u) + inner(v)
        case "subtract", [u, v]:
            return inner(u) - inner(v)
        case "negate", [u]:
            return -inner(u)
        case "multiply", [u, v]:
            return inner(u) * inner(v)
        case "divide", [u, v]:
            divisor = number(v)
            return inner(u) * (1 / divisor if divisor else leaf(("reciprocal", key(v))))
        case "power", [u, v] if (times := number(v)) in (1, 2, 3, 4, 6, 8):
            is_even_size = times % 2 == 0 and kind(u) == "abs"
            return inner(u.operands[0] if is_even_size else u) ** int(times)
    return leaf(remembered(("leaf", node), lambda: _leaf(node)))


def _leaf(node: Node) -> object:
    if isinstance(node, LETTERS):
        return type(node).__name__, node.name, getattr(node, "is_integer", None)
    if isinstance(node, Binder):
        body = opened(node, plain_scalar(f"\0{_height(node)}"))
        return type(node).__name__, node.label(), key(node.low), key(node.high), key(body)
    label = (kind(node) or id(node)) if isinstance(node, Call) else node.label()
    return type(node).__name__, label, [key(operand) for operand in node.operands]


def _height(node: Node) -> int:
    """How deeply binders are nested in `node`."""

    def compute() -> int:
        operands = () if isinstance(node, LETTERS) else node.operands
        return isinstance(node, Binder) + max(map(_height, operands), default=0)

    return remembered(("height", node), compute)


def named_terms(node: Node) -> list[Definition]:
    """The outermost terms of `node` that carry a name."""
    found = parts(node, lambda part: not is_atom(part) and not isinstance(part, Definition))
    return [part for part in found if isinstance(part, Definition)]
