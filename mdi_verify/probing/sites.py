"""The places in a conclusion at which a term can be exchanged for another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims.edits import Edit
from mdi_verify.claims.language.indices import ForEach, Reduction
from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.statement import Part, Statement

_SHORT = 36  # characters of a term that is quoted whole


def assertions(*nodes: Any) -> Iterator[Any]:
    """The comparisons and limits that these conclusions assert."""
    for node in nodes:
        if isinstance(node, pr.Comparison | pr.Limit):
            yield node
        elif isinstance(node, pr.Conditional):
            yield from assertions(node.operands[0])
        elif isinstance(node, ForEach):
            yield from assertions(node.body)
        elif isinstance(node, pr.All | pr.AnyOf):
            yield from assertions(*node.operands)


def bound_place(assertion: Any) -> int:
    """Which side is the bound: the one with a constant, else the plainer one, else the right."""
    left, right = assertion.operands[:2]
    if isinstance(assertion, pr.Limit):
        return 0 if isinstance(right, ex.Literal) else 1
    if left.has_constants != right.has_constants:
        return int(right.has_constants)
    return 0 if Part(left).is_elementary and not Part(right).is_elementary else 1


def quantity_of(node: Any) -> Any:
    return getattr(node, "quantity", None)


def number_of(node: Any) -> Fraction | None:
    is_number = isinstance(node, ex.Literal) and isinstance(node.value, Fraction)
    return node.value if is_number else None


def shortened(node: Any) -> str:
    text = str(node)
    return text if len(text) <= _SHORT else text[: _SHORT - 1] + "…"


def in_conclusions(statement: Statement, replacements: dict[Any, Any]) -> Statement:
    conclusions = tuple(ex.substitute(node, replacements) for node in statement.conclusions)
    return Statement(conclusions, statement.given)


@dataclass(frozen=True, eq=False)
class Site:
    """Operand `place` of `parent`, somewhere in `assertion`."""

    assertion: Any
    parent: Any
    place: int
    on_bound_side: bool
    in_bound: bool  # reached by arithmetic and sums from the bound, or from an event's threshold
    in_exponent: bool = False
    in_definition: bool = False

    @property
    def term(self) -> Any:
        return self.parent.operands[self.place]

    @property
    def is_side(self) -> bool:
        return self.parent is self.assertion

    @property
    def noun(self) -> str:
        """What the whole side is called."""
        if getattr(self.assertion, "relation", "==") != "==":
            return "the bound"
        return "the right side" if self.place else "the left side"

    @property
    def is_exponent(self) -> bool:
        return quantity_of(self.parent) is ex.POWER and self.place == 1

    @property
    def is_argument(self) -> bool:
        """Of a quantity that is not elementary, as the order of a norm is."""
        if isinstance(self.parent, ex.Call):
            return not self.parent.quantity.elementary
        return isinstance(self.parent, Operator)

    def put(self, new: ex.Operand, text: str = "") -> Edit:
        """A compound term changes wherever that side has it; a letter or a number only here."""
        old, new = self.term, ex.expression(new)
        if not _inner_places(old) or isinstance(old, ex.Definition) or self.is_side:
            operands = self.parent.operands
            changed = self.parent.with_operands(
                (*operands[: self.place], new, *operands[self.place + 1 :])
            )
            if not text and (self.is_side or len(str(self.parent)) > _SHORT):
                where = "" if self.is_side else f", in {shortened(self.parent)}"
                text = f"{new} in place of {old}{where}"
            if not (self.is_side and _inner_places(old)) or isinstance(old, ex.Definition):
                old, new = self.parent, changed

        def apply(statement: Statement) -> Statement:
            if self.in_definition:
                return statement.substituted({old: new})
            if old is self.assertion:
                return in_conclusions(statement, {old: new})
            edited = {}
            for assertion in assertions(*statement.conclusions):
                operands = list(assertion.operands)
                side = bound_place(assertion) if self.on_bound_side else 1 - bound_place(assertion)
                operands[side] = ex.substitute(operands[side], {old: new})
                edited[assertion] = ex.rebuilt(assertion, tuple(operands))
            return in_conclusions(statement, edited)

        return Edit(text or f"{new} in place of {old}", apply)


def sites(statement: Statement) -> list[Site]:
    """From the outside in, the bound first. Only terms that are single numbers count."""
    found: dict[tuple[int, int, bool], Site] = {}
    # A name that only the bound uses is a piece of the bound.
    others = [a.operands[1 - bound_place(a)] for a in assertions(*statement.conclusions)]
    shared = set(ex.find(ex.Definition, *others, *statement.given))

    def visit(site: Site) -> None:
        key, term = (id(site.parent), site.place, site.on_bound_side), site.term
        if key in found:
            return
        found[key] = site
        for place in _inner_places(term):
            is_arithmetic = isinstance(term, Reduction | ex.Piecewise | ex.Definition) or (
                isinstance(term, ex.Call) and term.quantity.elementary
            )
            is_threshold = isinstance(term, pr.Comparison) and not term.operands[place].is_random
            in_definition = site.in_definition or (
                isinstance(term, ex.Definition) and not (site.in_bound and term not in shared)
            )
            visit(
                replace(
                    site,
                    parent=term,
                    place=place,
                    in_bound=not in_definition
                    and (is_threshold or (site.in_bound and is_arithmetic)),
                    in_exponent=site.in_exponent or (quantity_of(term) is ex.POWER and place == 1),
                    in_definition=in_definition,
                )
            )

    for is_bound in True, False:
        for assertion in assertions(*statement.conclusions):
            place = bound_place(assertion) if is_bound else 1 - bound_place(assertion)
            visit(Site(assertion, assertion, place, is_bound, is_bound))
    return [s for s in found.values() if isinstance(s.term, ex.Expression) and not s.term.shape]


def _inner_places(node: Any) -> Sequence[int]:
    """Subscripts, the ends of a sum and the bounds of a variable are not for editing."""
    if isinstance(node, Reduction):
        return range(3, 4)
    if isinstance(node, ex.Piecewise):
        return [*range(1, len(node.operands), 2), len(node.operands) - 1]
    if isinstance(node, ex.Call) and node.quantity.is_law:
        return range(0)
    is_open = isinstance(node, ex.Call | Operator | ex.Definition | pr.Comparison)
    return range(len(node.operands) if is_open else 0)
