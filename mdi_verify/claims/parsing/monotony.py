"""How a statement changes as a constant grows, from the signs and the monotony of its terms."""

from collections.abc import Callable
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims.language.arrays import Entry
from mdi_verify.claims.language.assumptions import Assumption
from mdi_verify.claims.language.indices import ForEach, Reduction
from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.statement import Statement
from mdi_verify.claims.variables import Scalar

_RISING = {
    *("add", "exp", "log", "sqrt", "asin", "atan", "sinh", "tanh", "erf", "Phi", "min", "max"),
    *("floor", "ceiling", "asinh", "acosh", "atanh", "lambertw"),
    *("E", "P", "indicator", "median", "tr", "lambda_max", "lambda_min"),
}
_FALLING = {"negate", "acos", "erfc"}
_KEEPING_SIGN = {
    *("asin", "atan", "sinh", "tanh", "erf", "asinh", "atanh", "lambertw", "floor", "ceiling"),
    *("E", "E_given", "E_on", "median", "tr", "lambda_max", "lambda_min", "add", "min"),
}
_NEVER_NEGATIVE = {
    *("abs", "exp", "sqrt", "cosh", "erfc", "Phi", "acos", "acosh", "pi", "e", "identity"),
    *("P", "P_on", "indicator", "Var", "psi", "Lp", "norm", "opnorm", "fro"),
    *("KL", "TV", "chi2", "entropy"),
}
_UNKNOWN = 0

Guess = Callable[[Any], int]


def _no_guess(_term: Any) -> int:
    return _UNKNOWN


class Monotony:
    """Signs and trends are 1, −1, or 0 where the form does not tell; neither is strict.

    `guess` gives the sign of a term whose form does not show it.
    """

    def __init__(
        self, statement: Statement, constant: ex.Constant, guess: Guess = _no_guess
    ) -> None:
        self._statement, self._constant = statement, constant
        self._guess: Guess = _no_guess
        self._floors: dict[Any, Any] = {}  # the numbers that terms are known to be at least
        self._signs: dict[Any, int] = {}
        self._trends: dict[Any, set[int]] = {}
        bounds = [c for v in statement.variables if isinstance(v, Scalar) for c in v.conditions]
        for condition in [*bounds, *statement.given] * 2:
            self._learn(condition)
        self._signs.clear()
        self._guess = guess  # only now, so that nothing is learnt from a guess

    def effects(self) -> set[int]:
        """For each place of the constant, 1 if the claim weakens as it grows."""
        found = set[int]()
        for part in self._statement.parts:
            found |= self._trend(part.conclusion)
            found |= {-trend for condition in part.given for trend in self._trend(condition)}
        return found

    def _learn(self, condition: Any) -> None:
        while isinstance(condition, ForEach):
            condition = condition.body
        if isinstance(condition, Assumption) and condition.name.startswith(("psd", "pos", "prob")):
            self._floors[_key(condition.operands[0])] = 0
        if isinstance(condition, pr.Comparison) and condition.relation[0] in "<>":
            small, large = condition.operands[:: 1 if "<" in condition.relation else -1]
            self._signs.clear()
            floor = getattr(small, "value", self._floors.get(_key(small)))
            floor = 0 if floor is None and self._known_sign(small) > 0 else floor
            if floor is not None:
                self._floors[_key(large)] = max(floor, self._floors.get(_key(large), floor))

    def _sign(self, term: Any) -> int:
        return self._known_sign(term) or self._guess(term)

    def _known_sign(self, term: Any) -> int:
        if term not in self._signs:
            is_known = self._floors.get(_key(term), -1) >= 0 or isinstance(term, ex.Constant)
            self._signs[term] = 1 if is_known else self._derived_sign(term)
        return self._signs[term]

    def _derived_sign(self, term: Any) -> int:
        if isinstance(term, ex.Literal):
            return -1 if term.value < 0 else 1
        name, operands = _name(term), term.operands
        if name in _NEVER_NEGATIVE:
            return 1
        if isinstance(term, ex.Definition | Reduction):
            sign = self._known_sign(operands[-1])
            return _UNKNOWN if sign < 0 and getattr(term, "kind", "") == "prod" else sign
        if name in ("multiply", "divide"):
            first, second = map(self._sign, operands)
            return first * second
        if name == "negate":
            return -self._sign(operands[0])
        if name == "power":
            is_even = isinstance(operands[1], ex.Literal) and operands[1].value % 2 == 0
            return int(is_even or self._known_sign(operands[0]) > 0)
        if name == "log":
            return self._side_of_one(operands[0])
        if name == "max" and any(self._known_sign(operand) > 0 for operand in operands):
            return 1
        if name in _KEEPING_SIGN:
            signs = set(map(self._known_sign, operands[: 1 if name.startswith("E") else None]))
            return signs.pop() if len(signs) == 1 else _UNKNOWN
        return _UNKNOWN

    def _side_of_one(self, term: Any) -> int:
        if isinstance(term, ex.Literal):
            return 1 if term.value >= 1 else -1
        if _name(term) == "add" and all(self._known_sign(o) > 0 for o in term.operands):
            return int(any(self._side_of_one(operand) > 0 for operand in term.operands))
        return int(self._floors.get(_key(term), 0) >= 1 or _name(term) in ("e", "pi"))

    def _trend(self, node: Any) -> set[int]:
        """One for each way in which the constant enters. An event rises if it gets likelier."""
        if node is self._constant:
            return {1}
        if node not in self._trends:
            self._trends[node] = {
                trend * self._slope(node, place)
                for place, operand in enumerate(node.operands)
                if operand.has_constants
                for trend in self._trend(operand)
            }
        return self._trends[node]

    def _slope(self, node: Any, place: int) -> int:
        name, operands = _name(node), node.operands
        if isinstance(node, pr.Comparison):
            return {"<": 1, ">": -1}.get(node.relation[0], _UNKNOWN) * (1 if place else -1)
        if isinstance(node, pr.All | pr.AnyOf | ex.Definition) or name in _RISING:
            return 1
        if isinstance(node, Reduction | ForEach):
            is_rising = getattr(node, "kind", "") != "prod" or self._sign(node.body) > 0
            return int(place == 3 and is_rising)
        if isinstance(node, Assumption):
            is_order = node.name.endswith("loewner") or node.name == "variance_proxy"
            return (
                (1 if place else -1) if is_order else int(node.name in ("psd", "positive_definite"))
            )
        if name in _FALLING or name == "subtract":
            return -1 if place or name != "subtract" else 1
        if name in ("multiply", "divide"):
            return self._sign(operands[1 - place]) * (-1 if place and name == "divide" else 1)
        if name == "power" and place:
            return self._side_of_one(operands[0]) or self._guess(operands[0] - 1)
        if name == "power":
            return self._sign(operands[1]) * int(self._sign(operands[0]) > 0)
        if name in ("abs", "cosh"):
            return self._sign(operands[0])
        return int(name in ("P_on", "E_on", "E_given") and not place)


def _name(term: Any) -> str:
    if isinstance(term, ex.Call):
        return term.quantity.name
    return term.name if isinstance(term, Operator) else ""


def _key(term: Any) -> Any:
    """What is said of a_i is taken for all of a."""
    return term.base if isinstance(term, Entry) else term
