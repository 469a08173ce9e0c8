"""Adding and multiplying means, of which some may be infinite or missing."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.chance.ranges import hull
from mdi_verify.claims.semantics.formulas import Formula, Value
from mdi_verify.errors import OutOfReach, Undefined
from mdi_verify.numbers import compare


class NoMean(Undefined):
    """Both the positive and the negative part have infinite mean."""


def is_finite_mean(mean: Value) -> bool:
    return isinstance(mean, Formula) or mean.is_finite


def mean_of_sum(means: Sequence[Callable[[], Value]]) -> Value:
    """The mean of a sum from those of its terms, unless infinite ones might cancel."""
    found, failures = [], []
    for mean in means:
        try:
            found.append(mean())
        except NoMean as failure:
            failures.append(failure)
    if len(failures) == 1 and all(map(is_finite_mean, found)):
        raise failures[0]
    if failures:
        raise OutOfReach("terms with no mean may cancel")
    return sum_of_means(found)


def sum_of_means(means: Sequence[Value]) -> Value:
    wild = [mean for mean in means if not is_finite_mean(mean)]
    if len(wild) > 1 and not any(all(compare(mean, side, 0) for mean in wild) for side in "<>"):
        raise OutOfReach("infinite means may cancel")
    return fm.total(means)


def mean_of_product(means: Sequence[Value], factors: Sequence[Value]) -> Value:
    if not all(map(is_finite_mean, means)) and not all(compare(hull(x), ">=", 0) for x in factors):
        raise OutOfReach("a product has a factor with no finite mean")
    return fm.product(means)
