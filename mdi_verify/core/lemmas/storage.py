"""Steps as plain JSON data. Reading checks every field, and no step trusts what it is given.

Terms are rows of one table: a kind, a name, and the places of the operands among earlier rows.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms as fn
from mdi_verify.claims.expressions import Call, Definition, Expression, Literal, Node, Piecewise
from mdi_verify.claims.language.arrays import Entry, entry
from mdi_verify.claims.language.indices import REDUCTIONS, Index, Reduction, index, reduction
from mdi_verify.claims.language.operators import SIGNATURES, Operator, apply
from mdi_verify.claims.propositions import All, AnyOf, Comparison, Proposition
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Fact, Point, Scope
from mdi_verify.core.lemmas.summaries import summary
from mdi_verify.core.lemmas.terms import require
from mdi_verify.core.proofs.budget import Inapplicable, spend
from mdi_verify.core.proofs.storage import checked, count

_SIGNS = ex.ADD, ex.SUBTRACT, ex.MULTIPLY, ex.DIVIDE, ex.POWER, ex.NEGATE, ex.ABS
_OTHERS = fn.pi.quantity, fn.e.quantity, fn.floor, fn.ceiling  # type: ignore[attr-defined]
_FUNCTIONS = {q.name: q for q in (*_SIGNS, *_OTHERS, *fn.ELEMENTARY.values())}
_ARITIES = {"pi": 0, "e": 0, "binomial": 2} | {q.name: 2 for q in _SIGNS[:5]}
_NUMBER = re.compile(r"-?[0-9]{1,4000}(/[1-9][0-9]{0,4000})?")
_PLAIN = {Entry: "entry", All: "all", AnyOf: "any", Piecewise: "piecewise", tm.Extended: "extended"}


class Encoder:
    def __init__(self, facts: Sequence[Fact]) -> None:
        self.terms: list[list[Any]] = []
        self._places: dict[Node, int] = {}
        self._numbers = {fact: number for number, fact in enumerate(facts)}
        self.steps = [self._step(fact) for fact in facts]

    def _step(self, fact: Fact) -> dict[str, Any]:
        return {
            "rule": fact.rule,
            "scope": [
                [self._term(i.low), self._term(i.high), i.letter.is_integer]
                if isinstance(i, Point)
                else self._term(i)
                for i in fact.scope.locals
            ],
            "arguments": list(map(self._argument, fact.arguments)),
            "using": [self._numbers[premise] for premise in fact.using],
        }

    def _argument(self, argument: Any) -> Any:
        if isinstance(argument, Node):
            return {"term": self._term(argument)}
        if isinstance(argument, Fact):
            return {"step": self._numbers[argument]}
        return list(map(self._argument, argument)) if isinstance(argument, list) else argument

    def _term(self, node: Node) -> int:
        if node not in self._places:
            operands = () if isinstance(node, tm.LETTERS) else node.operands
            self.terms.append([*_heading(node), *map(self._term, operands)])
            self._places[node] = len(self.terms) - 1
        return self._places[node]


def _heading(node: Any) -> tuple[str, str]:
    if isinstance(node, tm.LETTERS):
        return "integer" if tm.is_integer(node) else "letter", node.name
    if isinstance(node, Literal):
        return "number", str(node.value)
    if isinstance(node, Call | Operator | Reduction):
        return type(node).__name__.lower(), tm.kind(node)
    if isinstance(node, Index | Definition):
        return type(node).__name__.lower(), node.name
    if isinstance(node, Comparison):
        return "comparison", node.relation
    require(type(node) in _PLAIN, "a term cannot be stored")
    return _PLAIN[type(node)], ""


class Decoder:
    def __init__(self, root: Scope, rows: list[Any]) -> None:
        self.facts: list[Fact] = []
        self._root = root
        self._terms: list[Any] = []
        for row in rows:
            spend(20)
            require(len(checked(row, list)) >= 2, "a stored term is malformed")
            operands = [_item(self._terms, place) for place in row[2:]]
            self._terms.append(self._built(row[0], checked(row[1], str), operands))

    def _built(self, kind: Any, name: str, operands: list[Any]) -> Node:
        are_terms = all(isinstance(operand, Expression) for operand in operands)
        match kind, operands:
            case "letter" | "integer", []:
                letters = self._root.session.reading.letters
                return (
                    letters[name] if name in letters else tm.plain_scalar(name, kind == "integer")
                )
            case "number", [] if name in ("inf", "-inf") or _NUMBER.fullmatch(name):
                return ex.expression(float(name) if "inf" in name else Fraction(name))
            case "index", []:
                return index(name)
            case "call", _ if name in _FUNCTIONS and are_terms and _has_arity(name, len(operands)):
                return _FUNCTIONS[name](*operands)
            case "summary", _ if are_terms:
                return summary(name, *operands)
            case "operator", _ if name in SIGNATURES:
                return apply(name, *operands)
            case "reduction", [bound, low, high, body] if name in REDUCTIONS and are_terms:
                return reduction(name, body, bound, low, high)
            case "entry", [base, _, *_] if are_terms:
                return entry(base, *operands[1:])
            case "definition", [meaning]:
                return fn.let(name, meaning)
            case "piecewise", [_, _, _, *_] if len(operands) % 2:
                branches = zip(operands[:-1:2], operands[1::2], strict=True)
                return fn.piecewise(*branches, otherwise=operands[-1])
            case "comparison", [left, right]:
                return tm.compared(left, name, right)
            case "all" | "any", [_, *_]:
                return (All if kind == "all" else AnyOf)(*operands).interned()
            case "extended", [Comparison() as comparison]:
                return tm.Extended(comparison).interned()
        raise Inapplicable("a stored term is malformed")

    def step(self, data: Any) -> tuple[Scope, str, list[Any], list[Fact]]:
        scope = self._root
        for local in checked(checked(data, dict).get("scope"), list):
            match local:
                case [low, high, bool(integer)]:
                    scope = scope.inside(self._term(low), self._term(high), integer)
                case _:
                    scope = scope.assuming(self._term(local, Proposition))
        arguments = list(map(self._argument, checked(data.get("arguments"), list)))
        offered = [_item(self.facts, number) for number in checked(data.get("using"), list)]
        return scope, checked(data.get("rule"), str), arguments, offered

    def _term(self, place: Any, wanted: type = Expression) -> Any:
        require(
            isinstance(term := _item(self._terms, place), wanted), "a term is of the wrong kind"
        )
        return term

    def _argument(self, data: Any) -> Any:
        match data:
            case {"term": place}:
                return self._term(place, Node)
            case {"step": number}:
                return _item(self.facts, number)
            case list():
                return list(map(self._argument, data))
        return data


def _has_arity(name: str, operands: int) -> bool:
    return operands >= 2 if name in ("min", "max") else operands == _ARITIES.get(name, 1)


def _item(items: Sequence[Any], place: Any) -> Any:
    return items[count(place, len(items) - 1)]
