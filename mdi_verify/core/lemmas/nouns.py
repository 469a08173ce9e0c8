"""The library's nouns for laws and families of laws, written out for random variables."""

import dataclasses
from collections.abc import Callable
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.expressions import Call, Definition, Expression, Node, Quantity
from mdi_verify.claims.language.arrays import Array, RandomVariable
from mdi_verify.claims.language.assumptions import assumption, members
from mdi_verify.claims.language.indices import for_each, index, reduction
from mdi_verify.claims.language.lifting import LawVariable
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import Proposition
from mdi_verify.claims.terms import exp, log, oo
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.summaries import NOUNS, summary
from mdi_verify.core.lemmas.terms import mean, require
from mdi_verify.vocabulary import large_deviations, laws, orlicz, summands
from mdi_verify.vocabulary.law_domains import ANY_LAW, GUARANTEES

_I, _T = index("i"), index("t")
_OF_LAWS: dict[Quantity, Callable[..., Expression]] = {
    large_deviations.cgf: lambda x, s: log(mean(exp(s * x))),
    large_deviations.integrated_mgf: lambda x, s: mean(exp(s * x)),
}
_TWINS = NOUNS | {noun: dataclasses.replace(noun, general=f) for noun, f in _OF_LAWS.items()}
# Where one of these is infinite, it meets no hypothesis about it.
FINITE_PARAMETERS = ("sigma_opt", "nu_opt")


def guaranteed(x: Expression, domain: Any) -> list[Proposition]:
    """What holds of `x` if its law is in `domain`."""
    return [
        mean(x) == 0 if name == "centred" else assumption(name, x)
        for name in GUARANTEES.get(domain, ())
    ]


def domain_of(letter: Any) -> Any:
    """None, unless it is the same in every case."""
    return None if letter.operands else letter.domain(None)


class Glossary:
    """Rewrites the nouns of one part, before its laws become random variables and after.

    A sum of a family stands in between as a law of its own.
    """

    def __init__(self) -> None:
        self.assumed: list[Proposition] = []
        self.random: dict[Node, Expression] = {}  # what the random variables of laws are to be
        self._families: dict[Node, tuple[Expression, Expression]] = {}

    def of_laws(self, root: Node) -> Any:
        done: dict[Node, Node] = {}
        for node in ex.walk(root):
            done[node] = new = ex.rebuilt(node, tuple(done[o] for o in node.operands))
            if isinstance(new, Call) and (meaning := self._meaning(new)) is not None:
                done[node] = meaning
        return done[root]

    def _meaning(self, call: Call) -> Expression | None:
        noun, operands = call.quantity, call.operands
        if noun in _TWINS:
            return Call(_TWINS[noun], operands).interned()
        if noun is orlicz.tail_integral:
            p, alpha, factor = operands
            return reduction("integral", p * _T ** (p - 1) * factor * exp(-(_T**alpha)), _T, 0, oo)
        if noun is laws.sum_of:
            return self._copies(*operands)
        return self._of_summands(noun, *operands) if noun in _OF_SUMMANDS else None

    def _copies(self, law: Expression, n: Expression) -> Expression:
        """The law itself is that of the first copy."""
        require(isinstance(law, LawVariable) and isinstance(n, Scalar), "the copies have no form")
        is_count = n.is_integer and any(  # type: ignore[attr-defined]
            c.relation == ">=" and (tm.number(c.right) or 0) >= 1
            for c in n.conditions  # type: ignore[attr-defined]
        )
        require(is_count, "there may be no copy")
        if law not in self._families:
            family = self._family(law, n, domain_of(law))
            self.assumed.append(assumption("identically_distributed", members(family)))
            self.random[RandomVariable(law.name).interned()] = family[1]  # type: ignore[attr-defined]
        family, total = self._families[law]
        require(family.shape[0] is n, "there are two numbers of copies")
        return total

    def _family(self, letter: Any, n: Expression, domain: Any) -> Expression:
        family = RandomVariable(letter.name, [n]).interned()
        self.assumed.append(assumption("independent", members(family)))
        self.assumed += [for_each(h, _I, 1, n) for h in guaranteed(family[_I], domain)]
        total = LawVariable(f"Σ{letter.name}", ANY_LAW, "", "")
        self.random[RandomVariable(total.name).interned()] = reduction("sum", family[_I], _I, 1, n)
        self._families[letter] = family, total
        return family

    def _of_summands(self, noun: Quantity, letter: Any, *others: Expression) -> Expression:
        domain: Any = domain_of(letter) if isinstance(letter, Variable) else None
        require(domain is not None and domain in summands.INDEPENDENT, "they may be dependent")
        if letter not in self._families:
            length = Scalar(f"n({letter.name})", True, {"at_least": 1})
            self._family(letter, length, summands.INDEPENDENT[domain])
        family, total = self._families[letter]
        [n] = family.shape
        if noun in (summands.total, summands.count):
            return total if noun is summands.total else n
        if noun is summands.largest_psi:
            return reduction("max", apply("psi", family[_I], *others), _I, 1, n)
        if n not in self._families:
            self._families[n] = Array(f"α({letter.name})", [n]), n
            self.assumed.append(for_each(self._families[n][0][_I] > 0, _I, 1, n))
        alpha = self._families[n][0][_I]
        if noun is summands.largest_alpha:
            return reduction("max", alpha, _I, 1, n)
        return reduction("sum", summary("nu_opt", family[_I], alpha) ** 2, _I, 1, n)

    def of_variables(self, roots: list[Any]) -> list[Any]:
        """`roots`, the first of which is the conclusion, and then what the nouns assume."""
        for node in ex.walk(*roots) if self.random else ():
            sources = tm.random_leaves(node) if node.is_random else []
            is_alone = len(sources) < 2 or not any(leaf in self.random for leaf in sources)
            require(is_alone, "the joint law of a sum and another variable is unknown")
        roots = [_with_summaries(root) for root in roots]
        finite = [s < oo for s in _always_evaluated(roots[1:]) if tm.kind(s) in FINITE_PARAMETERS]
        return [ex.substitute(root, self.random) for root in (*roots, *finite)] + self.assumed


_OF_SUMMANDS = (
    summands.total,
    summands.count,
    summands.largest_psi,
    summands.largest_alpha,
    summands.sum_of_nu_squares,
)


def _with_summaries(root: Node) -> Any:
    """The logarithm of a probability has no random operand, so it is not yet a summary."""
    twin = NOUNS[large_deviations.log_chance]
    calls = [call for call in ex.find(Call, root) if call.quantity is twin]
    return ex.substitute(root, {call: summary(twin.name, *call.operands) for call in calls})


def _always_evaluated(roots: list[Any]) -> list[Any]:
    """The summaries in comparisons of numbers, other than in a branch, an alternative or a sum."""

    def enters(part: Node) -> bool:
        return isinstance(part, Call | Definition | tm.Comparison) or tm.kind(part) == "E"

    found = (part for root in roots for part in tm.parts(root, enters))
    return list(dict.fromkeys(part for part in found if isinstance(part, tm.Summary)))
