"""Notation that a paper may give a meaning of its own."""

import re
from typing import NamedTuple


class Convention(NamedTuple):
    doubt: str
    signs: tuple[str, ...]  # a sentence that sets it up has all of these patterns
    usual: str  # and not this one, which shows that the meaning is ours
    touches: str  # the typed claims that it matters to

    def is_set_by(self, sentence: str) -> bool:
        found = all(re.search(sign, sentence) for sign in self.signs)
        return found and not re.search(self.usual, sentence)


CONVENTIONS = [
    Convention(
        "Φ may not be the normal distribution function", (r"\\Phi",), "normal|gauss", r"Phi\("
    ),
    Convention(
        "logarithms may be to another base",
        (r"\blog|entrop", r"\bbase\b|binary log|in bits"),
        r"base e\b|natural",
        r"log\(|KL\(|entropy\(",
    ),
    Convention(
        "the paper may have its own logarithm",
        (r"\\log[^ _]{0,4}:=|(?:^| )\\log (?:for|to|is|denotes|stands|means)\b",),
        r"base e\b|natural|concave|increasing|monoton",
        r"log\(|KL\(|entropy\(",
    ),
    Convention(
        "H may not be the entropy in nats",
        (r"\bH\(\S*\)(?::?=\S*\\log_| (?:be|denotes)\b)",),
        r"^(?!.*\\log_).*entropy",
        r"entropy\(",
    ),
    Convention(
        "Γ may not be the gamma function",
        (r"\\Gamma\(\S*\)(?::=| (?:be|denotes)\b)",),
        r"gamma function|\\int",
        r"gamma\(",
    ),
    Convention(
        "e may not be Euler's number",
        (r"(?:let|fix|where) e(?:\\in|[<>]| (?:be|is|denotes?)\b)",),
        "euler|base|natural",
        r"\be\b",
    ),
    Convention(
        "π may be a variable",
        (r"(?:let|fix|where|and) \\pi(?:\\in|[<>]| (?:be|is|denotes?|the)\b)",),
        "circle",
        r"(?<!2\*)\bpi\b",
    ),
    Convention(
        "the paper may have its own norm",
        (r"(?:^| )\\\|\w\\\|(?: |:=)", r"\b(?:write|denot|stand)|:="),
        r"euclid|operator|spectral|_\{2\}",
        r"norm\([^,]*\)",
    ),
    Convention(
        "the paper defines its own ψ norms",
        (r"\\\|_\{\\psi_\S*\}\}:?=",),
        r"\\inf\S*<=2",
        r"psi\d?\(",
    ),
    Convention(
        "the paper defines its own total variation",
        (r"\\TV\S*=",),
        r"=(?:\\frac\{1\}\{2\}|1/2|\\sup|\\max)",
        r"\bTV\(",
    ),
    Convention(
        "the paper defines its own norm",
        (r"\\\|\*\\\|(?!_)",),
        "euclid|operator|spectral",
        r"norm\([^,]*\)",
    ),
    Convention(
        "the constants of ≲ and O(…) may depend on other things",
        (r"≲|O\(", r"\bdepend(?:ing|s)? |logarithmic|polylog"),
        "not depend",
        "≲|≳|absolute",
    ),
]
