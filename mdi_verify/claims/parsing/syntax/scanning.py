"""From characters to tokens. Every way of writing a symbol gets one spelling here."""

import re
import unicodedata
from collections.abc import Iterator

from mdi_verify.claims.parsing.source import Source, Token, is_invisible
from mdi_verify.claims.parsing.syntax.words import word_at
from mdi_verify.errors import InvalidInput

MOST_CHARACTERS = 10_000

_SPELLINGS = {
    ("RELATION", "<="): "<= =< ≤ ⩽ ≦",
    ("RELATION", ">="): ">= ≥ ⩾ ≧",
    ("RELATION", "=="): "== = ≡",
    ("RELATION", "!="): "!= ≠ <> =/=",
    ("RELATION", "<"): "<",
    ("RELATION", ">"): ">",
    ("RELATION", "⪯"): "⪯ ≼",
    ("RELATION", "⪰"): "⪰ ≽",
    ("RELATION", "≺"): "≺",
    ("RELATION", "≻"): "≻",
    ("RELATION", "≲"): "≲ <~ ⪅",
    ("RELATION", "≳"): "≳ >~ ⪆",
    ("SIGN", "+"): "+",
    ("SIGN", "-"): "- − – ‐ ‑ ‒",
    ("TIMES", "*"): "* × · ⋅ ∙ ∗ •",
    ("TIMES", "/"): "/ ÷ ⁄ ∕",
    ("POWER", "^"): "** ^ ˆ",
    ("BANG", "!"): "!",
    ("BAR", "|"): "| ∣ │",
    ("OPEN", "("): "(",
    ("OPEN", "["): "[",
    ("OPEN", "{"): "{",
    ("CLOSE", "}"): "}",
    ("CLOSE", ")"): ") ⟩ 〉 ⌋ ⌉",
    ("CLOSE", "]"): "]",
    ("COMMA", ","): ",",
    ("AND", "and"): "&& & ∧ ; ∩",
    ("OR", "or"): "∨ ∪",
    ("NOT", "not"): "¬",
    ("FOR", "for"): "∀",
    ("DOTS", ".."): ".. ... … ⋯",
    ("ARROW", "->"): "-> →",
    ("TILDE", "~"): "~ ∼",
    ("DEFINE", ":="): ":= ≔",
    ("WORD", "independent_of"): "⊥ ⫫",
    ("FUNCTION", "E"): "𝔼",
    ("FUNCTION", "P"): "ℙ",
    ("FUNCTION", "sum"): "∑",
    ("FUNCTION", "prod"): "∏",
    ("FUNCTION", "integral"): "∫",
    ("SET", "R"): "ℝ",
    ("SET", "Z"): "ℤ",
    ("SET", "N"): "ℕ",
    ("NAME", "T"): "⊤",
    ("IN", "in"): "∈",
    ("FUNCTION", "sqrt"): "√",
    ("NAME", "oo"): "∞",
}
_SYMBOLS = {s: meaning for meaning, spellings in _SPELLINGS.items() for s in spellings.split()}
_BRACKETS = {"⟨": "inner", "〈": "inner", "⌊": "floor", "⌈": "ceiling"}
USE_GIVEN = "give each condition with --given, and only the conclusion as the claim."
_REFUSED = {
    "\\": "this is LaTeX that cannot be read here. Write plain text, such as (a + b)/2 <= sqrt(x).",
    **dict.fromkeys(["⇒", "⟹", "⇔", "⟺", "<=>"], USE_GIVEN),
    "=>": f"`=>` is ambiguous. Write >= for ≥; for an implication, {USE_GIVEN}",
    "!!": "a double factorial is not supported. For a factorial of a factorial, write (n!)!.",
    **dict.fromkeys(
        ["<<", ">>", "≪", "≫", "≈", "≍"],
        "this relation has no exact meaning. Write a bound such as f <= C*g, with --constant C.",
    ),
    "±": "check each sign as a claim of its own.",
}
_WORDS = {
    **{"and": "AND", "or": "OR", "not": "NOT", "in": "IN", "for": "FOR", "forall": "FOR"},
    **dict.fromkeys(
        ["if", "iff", "when", "whenever", "where", "with", "given", "then", "implies"], "PROSE"
    ),
}
_SYMBOL = re.compile("|".join(map(re.escape, sorted([*_SYMBOLS, *_REFUSED], key=len)[::-1])))
# The subscript of a norm that is a name and not a number: F, op, psi2, L^p.
_NAMED_NORM = re.compile(
    r"_(?P<open>[({] *)?(?:(?P<name>Fro|F|HS|op|TV)(?![A-Za-z])"
    r"|(?P<family>psi|ψ|L)[_^]?(?P<inner>[({])?(?P<order>[0-9.]+|[₀-₉]|[A-Za-zα-ω]+|∞)(?(inner)[)}]))"
    r"(?(open) *[)}])"
)
_NORMS = {"Fro": "fro", "F": "fro", "HS": "fro", "op": "opnorm", "TV": "tv", "L": "Lp"}
_POSITIVE_PART = re.compile(
    r"₊|_\+|[_^](?:\{\+\}|\(\+\))|(?:\^\+|⁺)(?= *(?:[])}<>=≤≥,*/]|[-+] |$))"
)
_SURELY = re.compile(r"(?<![A-Za-z])(?:a\.s\b\.?|almost surely)")
_NUMBER = re.compile(r"(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-−+]?[0-9]+)?")
_NAME = re.compile(
    r"(?P<stem>[A-Za-z]+|[Α-Ωα-ω])(?P<index>[0-9]+|_[0-9]+|_[A-Za-z][A-Za-z0-9]*|[₀-₉ₐ-ₜᵢⱼ]+)?"
    r"(?P<prime>['′])?"
)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱˣʸᵃᵇᶜᵏᵐᵖʳˢᵗ"
_SUPERSCRIPT = re.compile(f"[{_RAISED}]+")
_INVISIBLE_TIMES = "\u2062"


def scan(source: Source) -> list[Token]:
    if len(source.text) > MOST_CHARACTERS:
        raise InvalidInput(
            f"{source.role.capitalize()} has {len(source.text):,} characters, and the limit is "
            f"{MOST_CHARACTERS:,}. Split it, or write it in Python."
        )
    places = [i for i, c in enumerate(source.text) if c == _INVISIBLE_TIMES or not is_invisible(c)]
    text = "".join(_plain(source.text[i]) for i in places)
    # What surrounds a formula in a sentence: dollars, quotes and closing punctuation.
    start = len(text) - len(text.lstrip(" $`\"'“‘"))
    closers = ' $`"”.,;' + "'’" * any(quote in text[:start] for quote in "'‘")
    text = _SURELY.sub(lambda match: " " * len(match[0]), text)
    text = text if text.rstrip().endswith("...") else text.rstrip(closers)
    if len(text) <= start:
        raise InvalidInput(f"{source.role.capitalize()} is empty. Write one such as x^2 >= 0.")
    return list(_tokens(source, text, places, start))


def _plain(character: str) -> str:
    """An italic, bold or full-width character as the ordinary one."""
    if character.isspace():
        return " "
    if character == _INVISIBLE_TIMES:
        return "*"
    plain = unicodedata.normalize("NFKC", character)
    kind = unicodedata.decomposition(character)
    is_script = kind.startswith(("<super>", "<sub>"))
    is_set = "DOUBLE-STRUCK CAPITAL" in unicodedata.name(character, "")
    return character if len(plain) != 1 or is_script or is_set else plain


def _tokens(source: Source, text: str, places: list[int], at: int) -> Iterator[Token]:
    def token(kind: str, value: str, length: int) -> Token:
        return Token(kind, value, places[at], places[at + length - 1] + 1)

    while at < len(text):
        character, length = text[at], 1
        if character in " $":
            pass
        elif match := _NUMBER.match(text, at):
            yield token("NUMBER", match[0].replace("−", "-"), length := len(match[0]))
        elif found := word_at(text, at):
            yield token("WORD", found[0], length := found[1])
        elif match := _NAME.match(text, at):
            yield token(_WORDS.get(match[0], "NAME"), _spelled(match), length := len(match[0]))
        elif match := _POSITIVE_PART.match(text, at):
            yield token("BANG", "+", length := len(match[0]))
        elif character == "_" and at and text[at - 1] in "|‖∥∣":
            match = _NAMED_NORM.match(text, at)
            name = match and _NORMS.get(match["name"] or match["family"], "psi")
            yield token("NORM", name or "norm", length := len(match[0]) if match else 1)
            if match and (order := match["order"]):
                lowered = unicodedata.normalize("NFKC", order)
                yield from _tokens(source, lowered, places[slice(*match.span("order"))], 0)
        elif character in "₁₂ₚ" and at and text[at - 1] in "|‖∥∣":
            yield token("NORM", "norm", 1)
            yield from _tokens(source, unicodedata.normalize("NFKC", character), places[at:], 0)
        elif character == "_" and at and text[at - 1] not in " _":
            yield token("SUB", "_", 1)
        elif character in "‖∥":
            yield from [token("BAR", "‖", 1)] * 2
        elif character in _BRACKETS:
            yield from (token("FUNCTION", _BRACKETS[character], 1), token("OPEN", "(", 1))
        elif character == "ᵀ":
            yield from (token("POWER", "^", 1), token("NAME", "T", 1))
        elif match := _SUPERSCRIPT.match(text, at):
            length = len(match[0])
            if text[match.end() :].lstrip().startswith(("^", "**")) or re.match(
                r"!(?!=[^=])", text[match.end() :]
            ):
                raise source.fault("this is ambiguous. Add brackets.", places[match.end()])
            lowered = unicodedata.normalize("NFKC", text[at : at + length])
            yield token("POWER", "^", length)
            yield token("OPEN", "(", length)
            yield from _tokens(source, lowered, places[at : at + length], 0)
            yield token("CLOSE", ")", length)
        elif unicodedata.decomposition(character).startswith("<fraction>") and character != "⅟":
            yield token("NUMBER", unicodedata.normalize("NFKC", character).replace("⁄", "/"), 1)
        elif text.startswith("!==", at):
            yield token("BANG", "!", 1)
        elif match := _SYMBOL.match(text, at):
            length = len(match[0])
            if match[0] in _REFUSED:
                raise source.fault(_REFUSED[match[0]], places[at], places[at] + length)
            yield token(*_SYMBOLS[match[0]], length)
        else:
            described = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
            raise source.fault(f"this character ({described}) has no meaning here.", places[at])
        at += length


def _spelled(name: re.Match[str]) -> str:
    """α is alpha, and x₁ is x_1, and X' is Xprime."""
    stem, index = name["stem"], name["index"] or ""
    if not stem.isascii():
        letter = unicodedata.name(stem, "? ?").split()[-1].replace("LAMDA", "LAMBDA")
        stem = letter.lower() if stem.islower() else letter.capitalize()
    stem += "prime" * bool(name["prime"])
    return stem + (index if index.isascii() else "_" + unicodedata.normalize("NFKC", index))


def is_greek(name: str) -> bool:
    try:
        unicodedata.lookup(f"GREEK SMALL LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")
    except KeyError:
        return False
    return name[1:].islower()
