"""LaTeX, from one formula to a whole lemma, respelled as typed lines. It is never executed.

`prose` sorts the words and `formulas` into facts; `conditions` and `conclusions` write these as
typed lines, and `reading` puts them together with every reason to doubt the result.
"""

import re

_LATEX = re.compile(r"\\[A-Za-z|{(\[]|[_^]\{|\w\w\s\$[^$]+\$|\$,?\s[a-z]{2}[^$]*\$")


def is_latex(text: str) -> bool:
    return bool(_LATEX.search(text))
