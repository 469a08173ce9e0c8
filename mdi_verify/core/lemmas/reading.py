"""A claim with its definitions written out, so that only sums and means of numbers are left.

Whatever has no such form stays as it is. No rule applies to it, so no proof can use it.
"""

import functools
import itertools
from collections.abc import Sequence
from typing import Any

from mdi_verify.claims import terms as fn
from mdi_verify.claims.expressions import Call, Definition, Expression, Node
from mdi_verify.claims.language.arrays import (
    ONE,
    Entry,
    Indexed,
    axes_of,
    entry,
    offset_of,
    shifted,
)
from mdi_verify.claims.language.assumptions import (
    Assumption,
    Members,
    assumption,
    members,
    named_law,
)
from mdi_verify.claims.language.indices import Index, Reduction, for_each, index, reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import All, Proposition, conjuncts
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scalar import region_of
from mdi_verify.core.lemmas.spectra import Spectra
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.proofs.translation import Reader

_OF_CHANCE = ("E", "Lp", "Corr", "P_on", "E_on")
_ENTRYWISE = ("add", "subtract", "negate", "multiply", "divide")


class Reading:
    """`given` follows from the part's hypotheses, and `conclusion` implies its conclusion."""

    def __init__(self, part: Part, by_eigenvalues: bool = False) -> None:
        letters = [node for node in part.nodes if isinstance(node, tm.LETTERS)]
        self.letters: dict[str, Any] = {letter.name: letter for letter in letters}
        tm.require(len(self.letters) == len(letters), "two letters have one name")
        taken = {node.name for node in part.nodes if isinstance(node, Index)} | {*self.letters}
        names = (stem + "′" * primes for primes in itertools.count() for stem in "ijkl")
        self._indices = (index(name) for name in names if name not in taken)
        self._spectra = Spectra(part.given if by_eigenvalues else (), self._indices, self.letters)
        bounds = [c for letter in letters if isinstance(letter, Scalar) for c in letter.conditions]
        stated = [h for h in conjuncts(part.given) if isinstance(h, Assumption)]
        self._probability_vectors = {
            h.operands[0] for h in stated if h.name == "probability_vector"
        }
        self._region = region_of((*bounds, *conjuncts(part.given)), ())
        self.given = conjuncts([self.unfolded(h) for h in (*bounds, *part.given)])
        self.conclusion = self.unfolded(part.conclusion)

    def unfolded(self, root: Node) -> Any:
        def change(node: Node) -> Node | None:
            if isinstance(node, Definition):
                return self.unfolded(node.operands[0])
            try:
                meaning = self._spectra.meaning(node)
                meaning = self._meaning(node) if meaning is None else meaning
            except Inapplicable:
                return None
            return None if meaning is None else self.unfolded(meaning)

        return tm.rewritten(root, change)

    def _meaning(self, node: Any) -> Node | None:
        if isinstance(node, Assumption):
            return self._assumed(node)
        if not isinstance(node, Expression) or node.shape:
            return None
        return self._of_chance(node) if tm.kind(node) in _OF_CHANCE else self._of_arrays(node)

    def _over(self, what: str, size: Expression, body: Any) -> Expression:
        i = next(self._indices)
        return reduction(what, body(i), i, ONE, size)

    def _of_chance(self, node: Expression) -> Expression | None:
        match tm.kind(node), node.operands:
            case "E", [f] if tm.kind(f) == "indicator":
                return tm.mean(f)
            case "Lp", [x, p] if not tm.infinite_sign(p):
                return self._root(tm.mean(abs(x) ** p), p)
            case "Corr", [x, y]:
                return apply("Cov", x, y) / fn.sqrt(apply("Var", x) * apply("Var", y))
            case "P_on", [a, b]:
                return apply("P", a & b) / apply("P", b)
            case "E_on", [f, b]:
                return tm.mean(f * apply("indicator", b)) / apply("P", b)
        return None

    def _root(self, power: Expression, order: Expression) -> Expression:
        tm.require(self._region.shows(*Reader(self._region).difference(order > 0)), "no such norm")
        return power ** (1 / order)

    def _of_arrays(self, node: Expression) -> Expression | None:
        at, total = self._at, functools.partial(self._over, "sum")
        match tm.kind(node), node.operands:
            case "norm", [a, p] if tm.infinite_sign(p) > 0:
                return self._over("max", a.shape[0], lambda i: abs(at(a, i)))
            case "norm", [a, p] if tm.number(p) == 1:
                return total(a.shape[0], lambda i: abs(at(a, i)))
            case "norm", [a, p] if tm.number(p) == 2:
                return fn.sqrt(total(a.shape[0], lambda i: at(a, i) ** 2))
            case "norm", [a, p]:
                return self._root(total(a.shape[0], lambda i: abs(at(a, i)) ** p), p)
            case "inner", [a, b] if len(a.shape) == 1:
                return total(a.shape[0], lambda i: at(a, i) * at(b, i))
            case "inner", [a, b]:
                rows, columns = a.shape
                return total(rows, lambda i: total(columns, lambda j: at(a, i, j) * at(b, i, j)))
            case "fro", [a]:
                return fn.sqrt(apply("inner", a, a))
            case "tr", [a]:
                return total(a.shape[0], lambda i: at(a, i, i))
            case "matmul", _:
                return at(node, ONE, ONE)
            case "TV", [p, q]:
                return total(p.shape[0], lambda i: abs(at(p, i) - at(q, i))) / 2
            case "chi2" | "KL" | "entropy" as name, vectors:
                return total(vectors[0].shape[0], lambda i: self._share(name, vectors, i))
        return None

    def _share(self, name: str, vectors: Sequence[Expression], i: Index) -> Expression:
        """One term of a divergence or an entropy. It has no value at a negative entry."""
        p, q = self._at(vectors[0], i), self._at(vectors[-1], i)
        if name == "chi2":
            share = (p - q) ** 2 / q
        else:
            share = _times_log(p, p / q) if name == "KL" else -_times_log(p, p)
        if all(vector in self._probability_vectors for vector in vectors):
            return share
        return fn.piecewise(((p >= 0) & (q >= 0), share), otherwise=fn.sqrt(p) + fn.sqrt(q))

    def _at(self, array: Expression, row: Expression, column: Expression = ONE) -> Expression:
        """An entry, counted from 1. A vector is a column, and a number is its only entry."""
        if isinstance(array, Definition):
            return self._at(array.operands[0], row, column)
        if isinstance(array.base if isinstance(array, Entry) else array, Indexed):
            starts = [offset_of(low) for low, _ in axes_of(array)]
            tm.require(all(base is None for base, _ in starts), "an axis starts at a letter")
            places = zip((row, column), starts, strict=False)
            return entry(array, *(shifted(at, start - 1) for at, (_, start) in places))
        match tm.kind(array), array.operands:
            case name, operands if name in _ENTRYWISE and isinstance(array, Call):
                return array.quantity(
                    *(self._at(o, row, column) if o.shape else o for o in operands)
                )
            case "transpose", [a]:
                return self._at(a, column, row)
            case "matmul", [a, b] if len(a.shape) == 1:
                return self._at(a, row) * self._at(b, ONE, column)
            case "matmul", [a, b]:
                return self._over(
                    "sum", a.shape[1], lambda k: self._at(a, row, k) * self._at(b, k, column)
                )
            case "sum", _ if isinstance(array, Reduction):
                body = self._at(array.body, row, column)
                return reduction("sum", body, array.index, array.low, array.high)
            case "E", [a]:
                return apply("E", self._at(a, row, column))
        raise Inapplicable("the entries have no formula")

    def _assumed(self, node: Assumption) -> Proposition | None:
        """An equivalent condition, so that it may stand as a conclusion too."""
        subject, i = node.operands[0], next(self._indices)
        match node.name, len(subject.shape), node.operands[-1]:
            case "probability_vector", _, _:
                signs = for_each(self._at(subject, i) >= 0, i, 1, subject.shape[0])
                return All(
                    signs, self._over("sum", subject.shape[0], lambda j: self._at(subject, j)) == 1
                )
            case "sub_gaussian" | "sub_exponential", 0, _ if not isinstance(subject, Members):
                return apply("psi", subject, 2 if node.name == "sub_gaussian" else 1) < fn.oo
            case "distributed", 1, law if isinstance(subject, Indexed) and _is_standard(law):
                each = assumption("distributed", entry(subject, i), named_law("Normal", 0, 1))
                independent = assumption("independent", members(subject))
                return All(independent, for_each(each, i, *subject.axes[0]))
        return None


def _is_standard(law: Any) -> bool:
    return (
        law.name == "Normal"
        and law.operands[0] is tm.ZERO
        and tm.kind(law.operands[1]) == "identity"
    )


def _times_log(weight: Expression, argument: Expression) -> Expression:
    return fn.piecewise((weight == 0, 0), otherwise=weight * fn.log(argument))
