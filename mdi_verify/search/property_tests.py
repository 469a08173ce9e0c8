"""Running a Hypothesis property so that one seed gives one result."""

import contextlib
from collections.abc import Callable
from typing import TypeVar

import hypothesis
from hypothesis.strategies import SearchStrategy

Drawn = TypeVar("Drawn")


class Enough(BaseException):
    """Ends a property at once. Hypothesis would catch an `Exception`, and shrink it."""


class _Violation(Exception):
    """Tells Hypothesis that the property failed, so that it shrinks the case."""


def falsify(
    strategy: SearchStrategy[Drawn], breaks: Callable[[Drawn], bool], seed: int, examples: int
) -> None:
    """Draws until `breaks` is true, and then shrinks, which Hypothesis would cap by the clock.

    So `breaks` must raise `Enough` after a count of calls. It also keeps what is found.
    """

    # Every setting is explicit, or the CI variable would change the draws.
    @hypothesis.seed(seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
        report_multiple_bugs=False,
        verbosity=hypothesis.Verbosity.quiet,
        print_blob=False,
        backend="hypothesis",
    )
    @hypothesis.given(strategy)
    def holds(drawn: Drawn) -> None:
        try:
            is_broken = breaks(drawn)
        except Exception as failure:  # a broken check must not be shrunk as if it were a violation
            failures.append(failure)
            raise Enough from None
        if is_broken:
            raise _Violation

    failures: list[Exception] = []
    with contextlib.suppress(_Violation, Enough, hypothesis.errors.Unsatisfiable):
        holds()
    if failures:
        raise failures[0]
