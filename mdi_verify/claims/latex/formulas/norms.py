"""Which norm a pair of double bars is, by its subscript and by what stands between them."""

import re

from mdi_verify.claims.latex.formulas.symbols import Spelling
from mdi_verify.claims.latex.formulas.tree import Node, flat, split
from mdi_verify.claims.latex.places import NotRead

_NORMS = {
    r"\\?(F|Fro|HS)": "fro",
    r"\\op|op|2\\to2": "opnorm",
    r"\\psi_\{1\}": "psi1",
    r"\\psi_\{2\}": "psi2",
}


def norm(speller: Spelling, node: Node) -> str:
    inside, order = speller.term(node.inside, node.at), node.sub
    kinds, written = speller.symbols.kinds_in(node.inside), flat(order)
    for pattern, name in _NORMS.items():
        if re.fullmatch(pattern, written):
            return f"{name}({inside})"
    if written == r"\TV" and len(pair := split(node.inside, "-")) == 2:
        return f"TV({speller.term(pair[0], node.at)}, {speller.term(pair[1], node.at)})"
    if len(order) == 1 and order[0].stem in ("L", "ell", "psi"):
        name = {"L": "Lp", "ell": "norm", "psi": "psi"}[order[0].stem]
        return f"{name}({inside}, {speller.term(order[0].sub or order[0].sup, node.at)})"
    if "vector" in kinds and "matrix" in speller.symbols.kinds_in(order):
        return f"sqrt(({inside})^T*({speller.term(order)})*({inside}))"
    if "vector" in kinds or (speller.symbols.open_world and not kinds):
        return f"norm({inside}, {speller.term(order)})" if order else f"norm({inside})"
    if "matrix" in kinds and written in ("", "2"):
        return f"opnorm({inside})"
    if "random" in kinds and "matrix" not in kinds and order:
        return f"Lp({inside}, {speller.term(order)})"
    raise NotRead("it is not said which norm this is, or of what kind of thing.", node.at)
