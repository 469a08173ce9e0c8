"""LaTeX, from one formula to a whole lemma, respelled as typed lines. It is never executed.

`prose` sorts the words and `formulas` into facts; `conditions` and `conclusions` write these as
typed lines, and `reading` puts them together with every reason to doubt the result.
"""

import re

_MARKED = re.compile(r"\\[A-Za-z|{(\[]|\w\w\s\$[^$]+\$|\$,?\s[a-z]{2}[^$]*\$")


def is_latex(text: str) -> bool:
    """It has a command, or words beside $…$. The typed grammar itself takes braces as brackets."""
    return bool(_MARKED.search(text))
