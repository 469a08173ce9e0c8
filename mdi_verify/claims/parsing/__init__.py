"""Claims and terms from text, as people type or paste it. The text is never executed.

Characters become tokens (`scanning`), a line becomes `phrases`, and their terms become trees
(`shorthand`, `grammar`). All the lines together settle each letter's role and `axes`; only then
are the nodes built (`building`, `scopes`, `operations`, `declarations`).
"""

from mdi_verify.claims.parsing.printing import typed_lines
from mdi_verify.claims.parsing.reading import parse_claim, parse_term, read_claim

__all__ = ["parse_claim", "parse_term", "read_claim", "typed_lines"]
