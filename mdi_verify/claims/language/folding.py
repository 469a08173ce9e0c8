"""Hypotheses gathered as a paper says them: "X₁, …, X_n i.i.d. Normal(0, 1)", "0 ≤ X_i ≤ 1"."""

import itertools
from collections.abc import Sequence
from typing import Any

from mdi_verify.claims.language.arrays import Entry, axes_of
from mdi_verify.claims.language.assumptions import ASSUMPTIONS, Assumption, Members
from mdi_verify.claims.language.indices import unnested
from mdi_verify.claims.language.notation import Layout, quantified
from mdi_verify.claims.layout import COMMA, Box, joined, row, words
from mdi_verify.claims.propositions import All, Comparison

_CLASSES = (
    "sub_gaussian",
    "sub_exponential",
    "symmetric_law",
    "symmetric",
    "psd",
    "positive_definite",
)


def folded(given: Sequence[Any], layout: Layout) -> list[Box]:
    waiting, boxes = list(given), []
    while waiting:
        first = waiting.pop(0)
        binders, body = unnested(first)
        if _name(first) in ("independent", "pairwise_independent"):
            boxes.append(_independence(first, waiting, layout))
            continue
        run = [body]
        while waiting and _goes_on(binders, run[-1], *unnested(waiting[0])):
            run.append(unnested(waiting.pop(0))[1])
        if len(run) == 1:
            boxes.append(layout(first))
        elif isinstance(body, Comparison):
            boxes.append(quantified(layout(All(*run)), binders, layout))
        else:
            said = "probability vectors" if body.name.startswith("prob") else ASSUMPTIONS[body.name]
            subjects = joined([layout(each.operands[0]) for each in run], COMMA)
            boxes.append(quantified(row(subjects, words(f" {said}")), binders, layout))
    return boxes


def _name(node: Any) -> str:
    return node.name if isinstance(node, Assumption) else ""


def _same(first: Sequence[Any], second: Sequence[Any]) -> bool:
    return list(map(id, first)) == list(map(id, second))


def _goes_on(binders: list[Any], last: Any, other_binders: list[Any], other: Any) -> bool:
    ranges = ([end for b in each for end in b.operands[:3]] for each in (binders, other_binders))
    if not _same(*ranges):
        return False
    if isinstance(last, Comparison) and isinstance(other, Comparison):
        return last.right is other.left and last.relation[0] == other.relation[0] in "<>"
    return _name(last) == _name(other) in (*_CLASSES, "probability_vector")


def _independence(first: Assumption, waiting: list[Any], layout: Layout) -> Box:
    """Takes from `waiting` what it says as well."""
    subjects, said = first.operands, ASSUMPTIONS[first.name]
    for place, other in enumerate(waiting):
        if _name(other) == "identically_distributed" and _same(other.operands, subjects):
            said = "i.i.d." if first.name == "independent" else f"{said}, identically distributed"
            del waiting[place]
            break
    ending: list[Box] = []
    common = [
        _said_of_each(subject, other) for subject, other in zip(subjects, waiting, strict=False)
    ]
    if len(common) == len(subjects) and all(body is not None for body in common):
        name, law = common[0].name, common[0].operands[1:]
        if all(body.name == name and _same(body.operands[1:], law) for body in common):
            del waiting[: len(subjects)]
            ending = [words(" "), layout(law[0]) if law else words(ASSUMPTIONS[name])]
    if said == "independent" and not ending:
        return layout(first)
    return row(joined(list(map(layout, subjects)), COMMA), words(f" {said}"), *ending)


def _said_of_each(subject: Any, condition: Any) -> Any:
    """The law or the class that `condition` gives alike to all of `subject`, or None."""
    binders, body = unnested(condition)
    if _name(body) not in ("distributed", *_CLASSES) or any(
        o.free_indices for o in body.operands[1:]
    ):
        return None
    about = body.operands[0]
    if not isinstance(subject, Members):
        return body if about is subject else None
    [family] = subject.operands
    if not isinstance(about, Entry) or about.base is not family or len(binders) != subject.depth:
        return None
    ends = itertools.chain(*axes_of(family)[: subject.depth])
    covers = _same([end for binder in binders for end in binder.operands[1:3]], list(ends))
    return body if covers and _same(about.subscripts, [b.index for b in binders]) else None
