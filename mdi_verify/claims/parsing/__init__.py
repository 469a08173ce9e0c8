"""Claims and terms from text, as people type or paste it. The text is never executed.

The lines become trees (`syntax`). All of them together settle what the `letters` are and their
`sizes`, and only then are the `nodes` built.
"""

from mdi_verify.claims.parsing.printing import typed_lines
from mdi_verify.claims.parsing.reading import parse_claim, parse_term, read_claim

__all__ = ["parse_claim", "parse_term", "read_claim", "typed_lines"]
