"""When words said of one letter reach its neighbour: "let a ≥ 0 and b ≥ 0 be integers"."""

import re
from collections.abc import Sequence

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.tree import Row, flat, signs
from mdi_verify.claims.latex.prose import phrases
from mdi_verify.claims.latex.prose.facts import Fact
from mdi_verify.claims.latex.prose.forms import Name

_PLURAL = r"(?:integers|numbers|reals|variables|rvs|vectors|matrices|independent|iid)\b(?! of)"
_FOLLOWS = re.compile(rf"(?:be|are) (?:(?!an? |and )[a-zⓓ]+ ){{0,4}}?{_PLURAL}")
_WEIGHTS = ("a", "b", "c", "w")
_NUMBERS = ("t", "s", "c", "k", "n", "p", "q", "lambda", "delta", "theta")


def are_alike(these: Sequence[Name], those: Sequence[Name]) -> bool:
    """As a and b are, or X and Z, but not n and x."""
    if not these or not those or len(letters := these[-1].stem + those[0].stem) != 2:
        return False
    return ord(letters[1]) - ord(letters[0]) == 1 or set(letters) <= set("UVWXYZ")


def are_one_subject(these: Sequence[Name], those: Sequence[Name], rest: str) -> bool:
    """As in "let X ≥ 0 and Y be centred", but not in "let K > 0 and X be centred"."""
    first, second = ([Name(name.stem[0]) for name in names] for names in (these, those))
    are_capitals = all(name.stem.isupper() for name in (*first, *second))
    is_singular = re.match("(?:be|is) an? ", rest)
    return are_capitals and are_alike(first, second) and not is_singular


def are_plural(traits: Sequence[Fact]) -> bool:
    return any(re.search(_PLURAL, trait.words) for trait in traits)


def reach_on(traits: Sequence[Fact], last: Fact, row: Row) -> bool:
    """A plural wants a second name, of which the same sort of thing is said."""
    if len(last.names) != 1 or last.names[0].is_sequence or not last.states:
        return False
    words, before = " ".join(trait.words for trait in traits), last.pieces[0].row
    if "vectors" in words or "matrices" in words:
        return flat(before[1:]) == flat(row[1:])
    is_random = bool(re.search("variables|rvs|independent|iid", words))
    return is_random or signs(before, sp.STATING) == signs(row, sp.STATING)


def past_aside(first: list[Name], last: list[Name]) -> list[Name]:
    """In "X ~ Beta(a, b), a, b > 0, has mean μ", what is random is X."""
    is_aside = all(name.stem.islower() and not name.index for name in last)
    return first if is_aside and first and first[0].stem[0].isupper() else last


def reaches_back(rest: str, earlier: Sequence[Name], last: Sequence[Name]) -> bool:
    """Whether the verb that `rest` begins with is of the `earlier` names as well as the `last`."""
    if _FOLLOWS.match(rest) and len(last) == 1 and not last[0].is_sequence:
        is_numeric = re.search("^[a-z ]*?(?:integers|numbers|reals)", rest)
        return bool(is_numeric) or are_alike(earlier, last)
    is_plural = re.match(
        "(?:that |which )?(?:be|are|have) (?!an? [^f]|the )|with [a-z ]{0,25}entries", rest
    )
    return are_alike(earlier, last) and bool(is_plural)


def stops_short(trait: Fact, names: Sequence[Name]) -> bool:
    """In "for integrable X and t", t is a number; and in "for psd A and x", x is no matrix."""
    are_capitals = all(name.stem[0].isupper() for name in trait.names)
    if trait.trait in ("psd", "positive definite", "symmetric", "matrix", "invertible"):
        return are_capitals and all(name.stem.islower() for name in names)
    are_numbers = all(name.stem in _NUMBERS and not name.index for name in names)
    are_weights = all(name.stem in _WEIGHTS for name in names)
    are_weights &= not any(name.stem in _WEIGHTS for name in trait.names)
    return trait.trait in phrases.RANDOM and ((are_capitals and are_numbers) or are_weights)
