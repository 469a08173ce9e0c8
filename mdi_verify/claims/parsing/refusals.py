"""What can only be refused once every line is built."""

import re
from collections.abc import Sequence
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.operators import ANY_SIZE
from mdi_verify.claims.parsing.letters.registry import Letters
from mdi_verify.claims.parsing.nodes.building import Approach
from mdi_verify.claims.parsing.source import Source
from mdi_verify.claims.propositions import Limit
from mdi_verify.claims.variables import Scalar
from mdi_verify.errors import InvalidInput

_MOST_VARIABLES = 100
_MOST_NODES = 50_000


def check_letters(letters: Letters, integers: set[str], constants: set[str]) -> None:
    for option, declared in ("--integer", integers), ("--constant", constants):
        if missing := sorted(declared - letters.terms.keys() - letters.roles.indices):
            raise InvalidInput(
                f"{option} names {missing[0]}, which is not in the claim. Its variables are: "
                f"{', '.join(sorted(letters.terms)) or 'none'}."
            )
    if len(letters.terms) > _MOST_VARIABLES:
        raise InvalidInput(
            f"There are {len(letters.terms)} variables; the limit is {_MOST_VARIABLES}."
        )
    for name, term in letters.terms.items():
        stem, _, script = name.partition("_")
        is_array = stem in letters.axes or (
            stem in letters.defined and letters.defined[stem].term.shape
        )
        if is_array and re.fullmatch("[0-9]+|[a-z]", script) and name not in letters.roles.declared:
            raise InvalidInput(
                f"For an entry of {stem}, write {stem}_({script}); else rename {name}."
            )
        base = name.removesuffix("prime")
        if isinstance(term, Scalar) and base != name and base in letters.axes:
            raise InvalidInput(f"Write {base}^T for the transpose, or declare {base}'.")


def check_said(sources: Sequence[Source], said: Sequence[Sequence[Any]]) -> None:
    for source, nodes in zip(sources, said, strict=True):
        is_claim, inner = source is sources[0], list(ex.walk(*nodes))
        if is_claim and not nodes:
            problem = "∞ can only be the end of a range in a condition."
        elif _written_size(inner) > _MOST_NODES:
            problem = f"written out, this has more than {_MOST_NODES:,} parts."
        elif any(node is ANY_SIZE for node in inner):
            problem = "the size of I is not clear. Write I_n."
        elif any(isinstance(node, Approach) for node in inner) or (
            any(isinstance(node, Limit) for node in inner)
            and not (is_claim and len(nodes) == 1 and isinstance(nodes[0], Limit))
        ):
            problem = "a limit can only be the whole claim, as in limit(term, n->inf) = value."
        else:
            continue
        raise source.fault(problem, 0, len(source.text))


def _written_size(nodes: Sequence[ex.Node]) -> int:
    """Of the largest of `nodes`, which come operands first."""
    sizes: dict[ex.Node, int] = {}
    for node in nodes:
        sizes[node] = 1 + sum(sizes[operand] for operand in node.operands)
    return max(sizes.values(), default=0)
