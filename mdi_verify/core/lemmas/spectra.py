"""The spectral theorem: functions of one symmetric matrix, in terms of its eigenvalues."""

from collections.abc import Iterator, Sequence
from typing import Any

from mdi_verify.claims import terms as fn
from mdi_verify.claims.expressions import Call, Definition, Expression, Node, expression
from mdi_verify.claims.language.arrays import Array, entry
from mdi_verify.claims.language.assumptions import Assumption
from mdi_verify.claims.language.indices import Index, for_each, reduction
from mdi_verify.claims.propositions import Proposition, conjuncts
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.proofs.budget import Inapplicable

SYMMETRIC = ("symmetric", "psd", "positive_definite")
_REDUCTIONS = {"tr": "sum", "det": "prod", "lambda_max": "max", "lambda_min": "min"}
_FUNCTIONS = {"expm": fn.exp, "logm": fn.log, "sqrtm": fn.sqrt}
_SIGNS = {"psd": ">=", "positive_definite": ">", "loewner": "<=", "strict_loewner": "<"}


class Spectra:
    """Each fixed matrix that is assumed symmetric gets a new letter for its eigenvalues."""

    def __init__(
        self, given: Sequence[Proposition], indices: Iterator[Index], letters: dict[str, Any]
    ) -> None:
        self._indices = indices
        self._eigenvalues: dict[Node, Array] = {}
        for h in conjuncts(given):
            is_symmetric = getattr(h, "name", "") in SYMMETRIC
            matrix = h.operands[0]
            if is_symmetric and isinstance(matrix, Array) and matrix not in self._eigenvalues:
                name = f"λ({matrix.name})"
                tm.require(name not in letters, "two letters have one name")
                letters[name] = self._eigenvalues[matrix] = Array(name, matrix.shape[:1])

    def meaning(self, node: Any) -> Node | None:
        """An equal term or an equivalent condition, if `node` speaks of one such matrix alone."""
        name = node.name if isinstance(node, Assumption) else tm.kind(node)
        if not self._eigenvalues or name not in (*_REDUCTIONS, *_SIGNS, "opnorm", "fro"):
            return None
        i, used = next(self._indices), dict[int, Array]()
        try:
            value, *others = [self._eigenvalue(matrix, i, used) for matrix in node.operands]
        except Inapplicable:
            return None
        if len(used) != 1:
            return None
        size = node.operands[0].shape[0]
        if name in _SIGNS:
            return for_each(
                tm.compared(value, _SIGNS[name], others[0] if others else 0), i, 1, size
            )
        if name == "fro":
            return fn.sqrt(reduction("sum", value**2, i, 1, size))
        if name == "opnorm":
            return reduction("max", abs(value), i, 1, size)
        return reduction(_REDUCTIONS[name], value, i, 1, size)

    def _eigenvalue(self, matrix: Expression, i: Index, used: dict[int, Array]) -> Expression:
        def of(operand: Expression) -> Expression:
            return self._eigenvalue(operand, i, used) if operand.shape else operand

        if matrix in self._eigenvalues:
            return entry(used.setdefault(id(matrix), self._eigenvalues[matrix]), i)
        match "transpose" if isinstance(matrix, Definition) else tm.kind(matrix), matrix.operands:
            case "identity", _:
                return expression(1)
            case "transpose", [a]:
                return of(a)
            case "inv", [a]:
                return 1 / of(a)
            case "matmul", [a, b]:
                return of(a) * of(b)
            case "matrix_power", [a, p]:
                return of(a) ** p
            case name, [a] if name in _FUNCTIONS:
                return _FUNCTIONS[name](of(a))
            case name, operands if name and isinstance(matrix, Call):
                return matrix.quantity(*map(of, operands))
        raise Inapplicable("the matrix is no function of a symmetric one")
