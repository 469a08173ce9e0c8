"""Pairs up brackets and bars, and hangs each script on the symbol before it."""

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.tree import Node, flat
from mdi_verify.claims.latex.places import NotRead

_CLOSERS = {
    "(": ")]",  # either may close an interval
    "[": "])",
    r"\{": r"\}",
    r"\langle": r"\rangle",
    r"\lfloor": r"\rfloor",
    r"\lceil": r"\rceil",
}
_CLOSING = {")", "]", r"\}", r"\rangle", r"\rfloor", r"\rceil"}
_BARS = ("|", r"\|")
_WHOLE_TERMS = ("!", r"\frac", r"\sqrt", r"\binom", r"\infty")
_MOST_OPEN = 40


def paired(items: list[Node]) -> list[Node]:
    r"""A bar without a partner becomes `\mid`."""
    opened = [Node("", 0, [[]])]
    for node in items:
        row = opened[-1].inside
        if len(opened) > _MOST_OPEN:
            raise NotRead(f"this is nested more than {_MOST_OPEN} levels deep.", node.at)
        if node.parts and node.text not in ("^", "_"):
            row.append(node)
        elif node.text in ("^", "_", "'"):
            _attach(row, node)
        elif node.text in _BARS and node.side == "m":
            row.append(Node(r"\mid", node.at))
        elif node.text in _BARS and _closes(node, opened[-1]):
            _close(opened, node)
        elif node.text in _CLOSERS or node.text in _BARS:
            opened.append(Node(node.text, node.at, [[]], side=node.side))
        elif node.text in _CLOSING:
            _give_up_bars(opened)
            if node.text not in _CLOSERS.get(opened[-1].text, ""):
                raise NotRead("this bracket has no partner.", node.at)
            _close(opened, node)
        else:
            row.append(node)
    _give_up_bars(opened)
    if len(opened) > 1:
        raise NotRead("this bracket is never closed.", opened[-1].at)
    return opened[0].inside


def _attach(row: list[Node], script: Node) -> None:
    if not row:
        raise NotRead("this script has nothing before it.", script.at)
    base = row[-1]
    if script.text == "'" or flat(script.inside) == r"\prime":
        base.primes += 1
    elif base.sup if script.text == "^" else base.sub:
        raise NotRead("this is a second script on one symbol.", script.at)
    elif script.text == "^":
        base.sup = script.inside
    else:
        base.sub = script.inside


def _closes(bar: Node, opener: Node) -> bool:
    if opener.text != bar.text or not opener.inside or bar.side == "l":
        return False
    if bar.side == "r":
        return True
    if len(opener.inside) == 1 and opener.inside[0].text == "*":  # the norm itself, ‖·‖
        return True
    last = opener.inside[-1]
    ends_term = last.closer or last.stem or last.is_number or last.text in _WHOLE_TERMS
    is_named = last.text[1:].isalpha() and last.text not in {**sp.FUNCTIONS, **sp.AVERAGES}
    return bar.side == opener.side and bool(ends_term or (is_named and not last.sub))


def _close(opened: list[Node], closer: Node) -> None:
    group = opened.pop()
    group.closer = closer.text
    if group.text in _BARS and group.inside[0].text == "+":
        raise NotRead("these bars can be paired in two ways. Use \\left and \\right.", group.at)
    if group.text == "|" and flat(group.inside).isdigit():  # as in |2|x| - 1|
        raise NotRead("these bars can be paired in two ways. Use \\left and \\right.", group.at)
    if group.text == "|" and len(group.inside) == 1 and flat(group.inside).endswith("|"):
        group = Node(r"\|", group.at, group.inside[0].parts or [group.inside], closer=r"\|")
    opened[-1].inside.append(group)


def _give_up_bars(opened: list[Node]) -> None:
    while opened[-1].text in _BARS:
        bar = opened.pop()
        doubled = bar.inside and bar.inside[0].text == r"\mid"  # as in KL(p||q)
        opened[-1].inside.extend([Node(r"\mid", bar.at), *bar.inside[bool(doubled) :]])
