"""Small changes to a conclusion. They make a true claim stronger, and mend a false one."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims import terms
from mdi_verify.claims.edits import Edit, replace
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.language.lifting import LawVariable
from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.statement import Part, Statement
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.vacuity import probabilities
from mdi_verify.probing.sites import (
    Site,
    assertions,
    in_conclusions,
    number_of,
    quantity_of,
    shortened,
    sites,
)

_PRODUCTS, _SUMS = (ex.MULTIPLY, ex.DIVIDE), (ex.ADD, ex.SUBTRACT)
_HALF = Fraction(1, 2)
_OTHER_STRICTNESS = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}


@dataclass(frozen=True, eq=False)
class Slip:
    """An edit that may mend a claim. The likelier and smaller it is, the lower is `size`.

    Slips of one `topic` say much the same. An added condition leaves room for the claim only if
    `collapse` can still be refuted under it.
    """

    edit: Edit
    size: float
    topic: Hashable
    collapse: pr.Proposition | None = None
    is_screened: bool = True  # False if no single case can tell against it
    is_remote: bool = False  # it changes what is bounded, and so what the claim is about


def removals(site: Site) -> Iterator[tuple[Any, Edit]]:
    """Each factor, divisor or term that stands directly here, and the edit that removes it."""
    quantity = quantity_of(site.term)
    if quantity not in (*_PRODUCTS, *_SUMS):
        return
    for place, piece in enumerate(site.term.operands):
        rest = site.term.operands[1 - place]
        if quantity in _SUMS:
            if quantity_of(piece) in _SUMS and place == 0:
                continue
            word, rest = "term", -rest if quantity is ex.SUBTRACT and place == 0 else rest
        elif quantity_of(piece) in _PRODUCTS or piece.has_constants:
            continue
        else:
            word = "divisor" if quantity is ex.DIVIDE and place == 1 else "factor"
            rest = 1 / rest if quantity is ex.DIVIDE and place == 0 else rest
            if quantity_of(piece) is ex.NEGATE:
                piece, rest = piece.operands[0], -rest
            elif (value := number_of(piece)) is not None and value < 0:
                piece, rest = ex.expression(-value), -rest
            if number_of(piece) == 1:
                continue
        where = "" if site.is_side or len(str(piece)) > 8 else f" of {shortened(site.term)}"
        yield piece, site.put(rest, f"without the {word} {piece}{where}")


def power_of(term: Any) -> tuple[Any, Any] | None:
    """The base and the exponent of a power or a square root."""
    if quantity_of(term) is terms.sqrt:
        return term.operands[0], ex.expression(_HALF)
    return term.operands if quantity_of(term) is ex.POWER else None


def raised(base: Any, exponent: Any, factor: Fraction) -> Any:
    """`base` to the power `exponent` times `factor`."""
    if (value := number_of(exponent)) is None:
        return base ** scaled(exponent, factor)
    value *= factor
    return base if value == 1 else terms.sqrt(base) if value == _HALF else base**value


def leading_number(term: Any) -> Any:
    """The number with which a product begins, or None."""
    while quantity_of(term) in (*_PRODUCTS, ex.NEGATE):
        term = term.operands[0]
    return term if number_of(term) is not None else None


def scaled(term: Any, factor: Fraction) -> Any:
    """`factor * term`, with the factor taken into a leading number."""
    if (value := number_of(term)) is not None:
        return ex.expression(value * factor)
    if quantity_of(term) is ex.NEGATE:
        return -scaled(term.operands[0], factor)
    if leading_number(term) is None:
        return term / (1 / factor) if factor.numerator == 1 else factor * term
    first, second = scaled(term.operands[0], factor), term.operands[1]
    is_idle = number_of(first) == 1 and term.quantity is ex.MULTIPLY
    return second if is_idle else term.with_operands((first, second))


def slips(statement: Statement) -> Iterator[Slip]:
    """What people get wrong in a conclusion."""
    yield from _relations(statement)
    places = sites(statement)
    yield from _dependences(statement, places)
    letters = [v for v in statement.variables if isinstance(v, Scalar)]
    divisors = [s.term for s in places if quantity_of(s.parent) is ex.DIVIDE and s.place == 1]
    orders = [s.term for s in places if s.is_argument and quantity_of(s.term) is ex.DIVIDE]
    for site in places:
        is_identity = getattr(site.assertion, "relation", "==") == "=="
        is_remote = not (site.in_bound or site.on_bound_side or is_identity)
        remoteness = 0 if site.in_bound else 0.3 if is_identity else 1.4
        remoteness += site.in_definition
        found = [*_in_place(site), *_in_size(site), *_lost_letters(site, letters, divisors)]
        if site.is_argument and (number_of(site.term) is not None or site.term in set(letters)):
            is_count = getattr(site.term, "is_integer", False)
            others = dict.fromkeys([*(v for v in letters if v.is_integer == is_count), *orders])
            found += [(site.put(new), 2.2, "letter") for new in others if new is not site.term]
        for edit, size, kind in found:
            topic = kind if kind == "size" else (kind, id(site.term))
            yield Slip(edit, size + remoteness, topic, is_remote=is_remote)


def _in_place(site: Site) -> Iterator[tuple[Edit, float, str]]:
    """A stray factor, a wrong exponent or sign, a lost square."""
    term, quantity = site.term, quantity_of(site.term)
    for piece, edit in removals(site):
        is_number = number_of(piece) is not None and quantity in _PRODUCTS
        is_stray = quantity in _PRODUCTS and not (piece.is_random or isinstance(piece, LawVariable))
        size = 1.8 if is_number else 2.15 if is_stray else 2.8
        yield edit, size, "size" if is_number else "removal"
    if power := power_of(term):
        value = number_of(power[1])
        steps = [(value + step) / value for step in (-1, 1) if value + step] if value else []
        for factor in _HALF, Fraction(2), *steps:
            is_plain = value is not None and value * factor == 1
            yield site.put(raised(*power, factor)), 1.7 if is_plain else 2.7, "power"
    elif (
        (site.is_side or quantity_of(site.parent) in (*_PRODUCTS, *_SUMS))
        and quantity not in (*_PRODUCTS, *_SUMS, ex.NEGATE, terms.exp)
        and not (isinstance(term, ex.Literal) or term.has_constants or site.in_exponent)
    ):
        yield site.put(term**2), 2.4 if quantity_of(site.parent) in _SUMS else 1.6, "power"
        yield site.put(terms.sqrt(term)), 2.7, "power"
    if quantity in _SUMS:
        other = ex.SUBTRACT if quantity is ex.ADD else ex.ADD
        yield site.put(other(*term.operands)), 2.4, "sign"
    elif quantity is ex.NEGATE:
        yield site.put(term.operands[0]), 2.4, "sign"
    elif quantity in (terms.minimum, terms.maximum):
        other = terms.maximum if quantity is terms.minimum else terms.minimum
        yield site.put(other(*term.operands)), 1.9, "extreme"
        yield site.put(sum(term.operands[1:], term.operands[0])), 1.95, "extreme"
    elif quantity is ex.DIVIDE and quantity_of(site.parent) is terms.log:
        yield site.put(term.operands[1] / term.operands[0]), 1.1, "ratio"


def _is_scalable(site: Site) -> bool:
    """Whether it is the whole bound. A term that tends to 0 does so whatever its factor."""
    vanishes = isinstance(site.assertion, pr.Limit) and number_of(site.assertion.operands[1]) == 0
    return site.is_side and site.on_bound_side and not vanishes


def _in_size(site: Site) -> Iterator[tuple[Edit, float, str]]:
    """A wrong number, or a lost one."""
    term, value = site.term, number_of(site.term)
    if site.is_exponent and value is not None:
        return
    is_absorbed = site.assertion.has_constants and not site.in_exponent
    if value and not is_absorbed:
        moves = {Fraction(round(value)): 1.9} if value.denominator > 2 else {}
        moves |= {2 * value: 1.98, value / 2: 2.1, 4 * value: 3.4, value / 4: 3.4}
        for near in math.floor(value) + 1, math.ceil(value) - 1:
            moves.setdefault(Fraction(near), 3.0)
        yield from ((site.put(new), size, "size") for new, size in moves.items() if new)
    is_whole, outer = _is_scalable(site), quantity_of(site.parent)
    if value is None and not is_absorbed and (is_whole or outer in (terms.exp, terms.sqrt)):
        size = 1.95 if outer is terms.sqrt else 2.0 if is_whole else 2.2
        for factor in Fraction(2), _HALF:
            text = f"{site.noun} times {factor}" if is_whole and len(str(term)) > 24 else ""
            yield site.put(scaled(term, factor), text), size, "size"
    if is_whole and not is_absorbed and not probabilities(Part(site.assertion)):
        yield site.put(term + 1, f"1 added to {shortened(term)}"), 3.0, "size"
        yield site.put(term - 1, f"1 taken from {shortened(term)}"), 3.0, "size"
    if is_absorbed and outer is terms.exp and not term.has_constants:
        taken = {getattr(node, "name", "") for node in ex.walk(site.assertion)}
        name = next(name for name in ("c", "c_0", "c_1", "c_2", "kappa") if name not in taken)
        new = terms.constant(name, small=True) * term
        yield site.put(new, f"a small constant {name} in the exponent"), 2.0, "size"


def _lost_letters(
    site: Site, letters: list[Scalar], divisors: list[Any]
) -> Iterator[tuple[Edit, float, str]]:
    if _is_scalable(site) and number_of(site.term) != 0:
        for letter in dict.fromkeys([*letters, *divisors]):
            if not (isinstance(letter, ex.Literal) or letter.has_constants or letter.free_indices):
                size = 3.1 if getattr(letter, "is_integer", False) else 2.5  # n mends too much
                yield site.put(letter * site.term, f"{site.noun} times {letter}"), size, "factor"
                yield (
                    site.put(site.term / letter, f"{site.noun} divided by {letter}"),
                    2.5,
                    "factor",
                )


def _relations(statement: Statement) -> Iterator[Slip]:
    def turned(old: Any, relation: str, size: float, where: str = "") -> Slip:
        new = pr.Comparison(old.left, relation, old.right).interned()
        text = f"{pr.RELATIONS[relation]} in place of {pr.RELATIONS[old.relation]}{where}"
        return Slip(Edit(text, lambda s: in_conclusions(s, {old: new})), size, id(old))

    found = [a for a in assertions(*statement.conclusions) if isinstance(a, pr.Comparison)]
    for old in (comparison for comparison in found if not comparison.left.shape):
        where = f", in {shortened(old)}" * (len(found) > 1)
        if old.relation in ("<", ">"):
            yield turned(old, old.relation + "=", 1, where)
        if old.relation == "==":
            yield from (turned(old, relation, 2.3, where) for relation in ("<=", ">="))
        elif old.relation != "!=" and not old.has_constants:
            yield turned(old, old.relation.translate(str.maketrans("<>", "><")), 1.5, where)
    for chance in ex.find(Operator, *found):
        event = chance.operands[0]
        if chance.name == "P" and (other := _OTHER_STRICTNESS.get(getattr(event, "relation", ""))):
            yield turned(event, other, 1.3, f", in the event {shortened(event)}")


def _dependences(statement: Statement, places: list[Site]) -> Iterator[Slip]:
    """A constant that depends on an exponent or an order after all, but not on everything."""
    orders = [
        site.term
        for site in places
        if site.in_exponent or (site.is_argument and site.place and _is_norm(site.parent))
    ]
    letters = [*statement.variables, *ex.find(RandomVariable, *statement.roots)]
    for old in ex.find(ex.Constant, *statement.conclusions):
        for letter in ex.find(Scalar, *orders) if len(letters) > len(old.operands) + 1 else ():
            if letter not in set(old.operands):
                new = terms.constant(old.name, *old.operands, letter, small=old.small)
                edit = replace(old, new).described(f"{old} may depend on {letter}")
                yield Slip(edit, 2.6, id(old), is_screened=False)


def _is_norm(term: Any) -> bool:
    return (quantity_of(term) or term).name in ("psi", "Lp", "norm")
