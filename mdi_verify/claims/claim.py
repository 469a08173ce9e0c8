"""Claims, and the documents that hold them."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from mdi_verify.claims.edits import Edit
from mdi_verify.claims.expressions import Expression, Node, Operand, expression
from mdi_verify.claims.notebook import statement_html
from mdi_verify.claims.origin import top_level_frame
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.statement import Statement
from mdi_verify.claims.typed import read_in, statement_of
from mdi_verify.claims.typesetting import typeset
from mdi_verify.claims.variables import Scalar, Variable, integer
from mdi_verify.errors import InvalidInput

_NAME = re.compile(r"\w[\w.\-]*")
_REGISTER = "__mdi_verify_claims__"

k = integer("k", at_least=1)
"""The index of a `Family`; it tends to infinity."""


@dataclass(frozen=True)
class Erratum:
    """A record that a claim is false as printed. The gate then expects `refuted`.

    `consequence` says whether the results that rest on it survive. `extraction` marks a fault
    that may come from text extraction and not from the author, and `loose` one of wording
    only, where the intended reading is true.
    """

    explanation: str
    consequence: str = ""
    extraction: bool = False
    loose: bool = False


@dataclass(frozen=True, eq=False)
class Family:
    """Cases offered against a claim with an unspecified constant or a limit.

    Against a constant, `case` gives each variable in terms of `k`, and `closed_form` is a term in
    `k` that the needed constant (the inverse of a small one) is at least. Against a limit, `case`
    fixes the other variables, and `closed_form` is a term in the limit's own variables that the
    claim's expression approaches. For an elementary claim the closed form may be left out.
    """

    case: Mapping[Any, Any]
    closed_form: Operand = None

    def __post_init__(self) -> None:
        if self.closed_form is not None:
            object.__setattr__(self, "closed_form", expression(self.closed_form))


@dataclass(frozen=True, eq=False)
class Use:
    """A hint: an earlier claim, with a term or a text for some of its letters, by name.

    It holds the claim itself, which had to exist first. So no claim can come to rest on itself.
    """

    claim: Claim
    terms: Mapping[str, Expression | str]
    where: tuple[Comparison | str, ...] = ()


@dataclass(frozen=True, eq=False)
class Claim:
    """One statement of a document. Make it with `Document.claim`."""

    id: str
    document: Document
    statement: Statement
    title: str = ""
    where: str = ""
    note: str = ""
    step: bool = False
    uses: tuple[str, ...] = ()
    counterparts: tuple[str, ...] = ()
    erratum: Erratum | None = None
    tries: tuple[Mapping[Any, Any] | Family, ...] = ()
    near_misses: tuple[Edit, ...] = ()
    hints: tuple[Any, ...] = ()
    plot: Expression | None = None
    effort: float = 1
    curves: int = 24
    repairs: str | None = None
    change: str = ""
    line: int = 0
    remark: str = ""

    def __post_init__(self) -> None:
        for edit in self.near_misses:
            if not isinstance(edit, Edit):
                raise InvalidInput(
                    f"{self.id}: a near miss is an edit such as tighten(), got `{edit}`"
                )
            edit.apply(self.statement)
        if self.erratum is not None and not isinstance(self.erratum, Erratum):
            raise InvalidInput(f"{self.id}: erratum must be an Erratum, got {self.erratum!r}")
        if not self.effort > 0:
            raise InvalidInput(f"{self.id}: effort must be positive, got {self.effort!r}")
        if not isinstance(self.curves, int) or self.curves < 0:
            raise InvalidInput(f"{self.id}: curves must be a count, got {self.curves!r}")
        used = [hint for hint in self.hints if isinstance(hint, Use)]
        cited = dict.fromkeys([*self.uses, *(use.claim.id for use in used)])
        object.__setattr__(self, "uses", tuple(cited))

    def _repr_html_(self) -> str:
        return statement_html(self.id, typeset(self.statement))

    def repair(
        self,
        change: Edit,
        *,
        title: str = "",
        note: str = "",
        uses: Sequence[str] | None = None,
        tries: Sequence[Mapping[Any, Any] | Family] = (),
        near_misses: Sequence[Edit] = (),
        hints: Sequence[Any] = (),
    ) -> Claim:
        """Add `<id>.repaired`. It must also withstand the cases that were offered against this."""
        return _registered(
            dataclasses.replace(
                self,
                id=f"{self.id}.repaired",
                statement=change.apply(self.statement),
                title=title or self.title,
                note=note,
                remark="",
                uses=self.uses if uses is None else self.document.qualified(uses),
                counterparts=(),
                erratum=None,
                tries=(*self.tries, *_listed(tries)),
                near_misses=_listed(near_misses),
                hints=_listed(hints),
                repairs=self.id,
                change=change.text,
            )
        )


@dataclass(frozen=True)
class Document:
    """A paper or a set of notes. `id` is the prefix of its claims' ids."""

    id: str
    title: str = ""
    authors: str = ""
    date: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.id, str) or not _NAME.fullmatch(self.id):
            raise InvalidInput(
                f"a document's id is letters, digits, '-', '_' and '.', got {self.id!r}"
            )

    def qualified(self, names: Sequence[str | Claim]) -> tuple[str, ...]:
        """Full ids: a name is in this document unless it is written "other:name"."""
        return tuple(
            name.id
            if isinstance(name, Claim)
            else name.replace(":", ".", 1)
            if ":" in name
            else name
            if name.startswith(f"{self.id}.")
            else f"{self.id}.{name}"
            for name in _listed(names)
        )

    def claim(
        self,
        name: str,
        *conclusions: Node | str,
        given: Proposition | str | Sequence[Proposition | str] = (),
        title: str = "",
        where: str = "",
        note: str = "",
        step: bool = False,
        uses: Sequence[str | Claim] = (),
        counterparts: Sequence[str | Claim] = (),
        erratum: Erratum | None = None,
        tries: Sequence[Mapping[Any, Any] | Family] = (),
        near_misses: Sequence[Edit] = (),
        hints: Sequence[Any] = (),
        plot: Scalar | str | None = None,
        effort: float = 1,
        curves: int = 24,
        remark: str = "",
    ) -> Claim:
        """State that `conclusions` hold for all values of their variables that meet `given`.

        Both are terms, or both are text as `mdi-verify check` reads it.
        `where` is the place in the source, and `step` marks a step of a proof. `uses` names the
        claims that its proof cites, and `counterparts` its twins in another version. `tries`
        offers cases, as {variable: value} or a `Family`; `hints` are for the prover; both are
        checked and never trusted. `plot` is the variable to draw both sides against,
        `effort` multiplies the search budget, and `curves` is how many cases a part with a
        constant may spend on moving its numbers together. `remark` is for the findings: slack in
        a bound, or a gap in its proof.
        """
        if not isinstance(name, str) or not _NAME.fullmatch(name):
            raise InvalidInput(f"a claim's name is letters, digits, '-', '_' and '.', got `{name}`")
        statement = statement_of(conclusions, _listed(given))
        variables = {variable.name: variable for variable in statement.variables}
        if isinstance(plot, str) and plot not in variables:
            raise InvalidInput(f"{name}: plot names `{plot}`, which the claim does not have")
        names = set(variables)
        if any(part.is_general for part in statement.parts):
            names.add("laws")
        for offered in _listed(tries):
            for key in offered.case if isinstance(offered, Family) else offered:
                if (key.name if isinstance(key, Variable) else key) not in names:
                    raise InvalidInput(
                        f"{name}: tries names `{key}`, which the claim does not have"
                    )
        for hint in _listed(hints):
            for term in (*hint.terms.values(), *hint.where) if isinstance(hint, Use) else ():
                read_in(statement, term)  # reports a bad one where it was written
        claim = Claim(
            id=f"{self.id}.{name}",
            document=self,
            statement=statement,
            title=title,
            where=where,
            note=note,
            step=step,
            uses=self.qualified(uses),
            counterparts=self.qualified(counterparts),
            erratum=erratum,
            tries=_listed(tries),
            near_misses=_listed(near_misses),
            hints=_listed(hints),
            plot=variables[plot] if isinstance(plot, str) else plot,
            effort=effort,
            curves=curves,
            remark=remark,
        )
        return _registered(claim)


def _listed(items: Any) -> tuple[Any, ...]:
    """A lone item counts as a list of one."""
    return tuple(items) if isinstance(items, list | tuple) else (items,)


def _registered(claim: Claim) -> Claim:
    """File `claim` under the module whose top-level code is running."""
    if (frame := top_level_frame()) is not None:
        claim = dataclasses.replace(claim, line=frame.f_lineno)
        frame.f_globals.setdefault(_REGISTER, []).append(claim)
    return claim


def claims_in(module: ModuleType) -> list[Claim]:
    """The claims that importing `module` made, in order."""
    return list(vars(module).get(_REGISTER, ()))
