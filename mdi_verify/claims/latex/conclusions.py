"""Conclusions as typed claims: chains, memberships, O(…), and "with probability at least"."""

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.events import for_indices
from mdi_verify.claims.latex.formulas.speller import Speller
from mdi_verify.claims.latex.formulas.symbols import Symbols
from mdi_verify.claims.latex.formulas.tree import Node, Row, signs, split, walk
from mdi_verify.claims.latex.places import NotRead
from mdi_verify.claims.latex.prose.facts import Fact
from mdi_verify.claims.latex.prose.scopes import Scope

_ORDERS = {"O": ["<="], r"\Omega": [">="], r"\Theta": [">=", "<="]}


def claim_text(scope: Scope, symbols: Symbols) -> str:
    speller, conclusions, chance = Speller(symbols), scope.conclusions, scope.chance
    if scope.throughout:
        indices = scope.throughout.pieces[0].row
        texts = [for_indices(speller, indices, f.pieces[0].row, every=True) for f in conclusions]
    else:
        texts = [_comparison(speller, fact) for fact in conclusions]
    if escaped := speller.summed & symbols.used - set(symbols.kinds):
        raise NotRead(f"{min(escaped)} is used both inside and outside its sum.", conclusions[0].at)
    if chance is None:
        return " and ".join(texts)
    relation = ">=" if chance.trait == "at least" else "<="
    return f"P({' and '.join(texts)}) {relation} {speller.term(chance.pieces[0].row)}"


def _comparison(speller: Speller, fact: Fact) -> str:
    piece = fact.pieces[0]
    if piece.fault:
        raise piece.fault
    row, relations = piece.row, signs(piece.row, sp.STATING)
    if relations == [r"\in"]:
        member, interval = split(row, r"\in")
        return speller.within(member, interval, fact.at)
    if relations == ["="] and row[0].text == r"\lim":
        return _limit(speller, *split(row, "="))
    if len(relations) == 1 and (bound := _order_of_growth(speller, row, relations[0])):
        return bound
    if signs(row, ","):
        first = next(node for node in row if node.text == ",")
        if any(len(item) > 1 for item in split(row, ",", *sp.STATING)):
            speller.ambiguous("it is ambiguous what this comma separates", first)
    return speller.comparison(row, fact.at)


def _order_of_growth(speller: Speller, row: Row, relation: str) -> str:
    """f = g + O(h) is |f − g| ≤ C·h, for a new unspecified constant C."""
    left, right = split(row, relation)
    if len(right) < 2 or right[-2].text not in _ORDERS or right[-1].text != "(" or right[-2].sub:
        return ""
    *rest, order, size = right
    wanted, symbols = _ORDERS[order.text], speller.symbols
    is_one_way = len(wanted) == 1 and relation == wanted[0]
    if not (relation == "=" or is_one_way) or (rest and rest[-1].text != "+") or size.sup:
        raise NotRead("this order of growth is not understood.", order.at)
    if rest:
        left = [*left, Node("-", order.at), Node("(", order.at, [rest[:-1]], closer=")")]
    text = speller.term(left, order.at)
    is_signed = any(node.text == "-" for node in left) or any(
        n.text in (r"\sin", r"\cos") for n in walk(left)
    )
    if relation == "=" and is_signed:
        text = f"abs({text})"
    bounds = []
    for sign in wanted:
        symbols.constants.append(symbols.fresh(*("CKL" if sign == "<=" else ("c", "kappa"))))
        bounds.append(
            f"{text} {sign} {symbols.constants[-1]}*({speller.term(size.inside, size.at)})"
        )
    return " and ".join(bounds)


def _limit(speller: Speller, left: Row, right: Row) -> str:
    operator, *body = left
    letter, *goal = split(operator.sub, r"\to")
    if len(goal) != 1 or len(letter) != 1 or not letter[0].stem or any(n.sup for n in goal[0]):
        raise NotRead("this limit is not understood.", operator.at)
    name = letter[0].stem
    if name in ("k", "m", "n", "N"):
        speller.symbols.counts.add(name)
    speller.bound.append(name)
    term = speller.term(body, operator.at)
    speller.bound.pop()
    return f"limit({term}, {name}->{speller.term(goal[0], operator.at)}) = {speller.term(right)}"
