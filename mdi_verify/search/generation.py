"""Where cases come from: the domains' landmarks, then Hypothesis."""

import contextlib
import itertools
import math
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from unittest import mock

import hypothesis
from hypothesis import strategies as st
from hypothesis.internal.conjecture import providers
from hypothesis.internal.constants_ast import Constants

from mdi_verify.claims.domains import Domain, Reals
from mdi_verify.claims.domains.base import Raw
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.core.cases import Case, NoSuchCase, assemble
from mdi_verify.probability.sampling import stable_seed
from mdi_verify.search.state import Search

DRAW_COST = 1.5  # the declared milliseconds that Hypothesis spends on a case
_WAYS = st.binary(min_size=3, max_size=3)
_NEARNESS = [Fraction(0), Fraction(0), *(Fraction(s, 10**n) for n in (2, 8, 30) for s in (1, -1))]


def settings_of(variable: Variable, domain: Domain) -> list[Raw]:
    """The values at which a constant that depends on `variable` is measured."""
    named = len(variable.search["landmarks"]) if isinstance(variable, Scalar) else 0
    return domain.landmarks()[: named or 3]


def landmark_cases(search: Search, count: int) -> Iterator[Case]:
    """Combinations of landmarks, simplest first: all of them if they number at most `count`."""
    variables, parameters = search.part.variables, set(search.parameters)
    sizes: dict[Variable, int] = dict.fromkeys(variables, 4)

    def build(indices: Sequence[int]) -> Iterator[Case]:
        chosen = dict(zip(variables, indices, strict=True))

        def choose(variable: Variable, domain: Domain) -> Raw:
            options = (
                settings_of(variable, domain) if variable in parameters else domain.landmarks()
            )
            if not options:
                raise NoSuchCase
            sizes[variable] = len(options)
            return options[chosen[variable] % len(options)]

        with contextlib.suppress(NoSuchCase):
            yield assemble(variables, choose)

    yield from build([0] * len(variables))
    if math.prod(sizes.values()) <= count:
        for indices in sorted(itertools.product(*map(range, sizes.values())), key=sum):
            yield from build(indices)
        return
    # Columns that each run through all landmarks in turn. No seed: every run meets these cases.
    shuffler = random.Random(0)
    columns = [
        [index for _ in range(0, count, size) for index in shuffler.sample(range(size), size)]
        for size in sizes.values()
    ]
    for indices in itertools.islice(zip(*columns, strict=False), count):
        yield from build(indices)


@st.composite
def _cases(draw: st.DrawFn, search: Search) -> Case | None:
    parameters = set(search.parameters)
    earlier: list[Fraction] = []

    def choose(variable: Variable, domain: Domain) -> Raw:
        is_parameter = variable in parameters
        way, which, how = draw(_WAYS) if is_parameter or earlier else (0, 0, 0)
        if is_parameter and way % 8 < 7 and (options := settings_of(variable, domain)):
            return options[which % len(options)]
        raw = domain.drawn(draw)
        if isinstance(domain, Reals):
            # Equality cases, and their neighbours, are where inequalities are tight.
            if earlier and way % 6 == 5:
                twin = earlier[which % len(earlier)] * (1 + _NEARNESS[how % len(_NEARNESS)])
                raw = twin if domain.searches(twin) else raw
            earlier.append(raw)
        return raw

    try:
        return assemble(search.part.variables, choose)
    except NoSuchCase:
        return None


class _Violation(Exception):
    """Tells Hypothesis that the property failed, so that it shrinks the case."""


def run_property(search: Search, examples: int, round_number: int = 0) -> None:
    """Run the part as a Hypothesis property; what it finds is left in `search`."""
    # Shrinking is capped by a count of cases, since Hypothesis would cap it by the clock.
    most_trials = len(search.trials) + 3 * examples

    # Every setting is explicit, or the CI variable would change the draws.
    @hypothesis.seed(stable_seed(search.settings.seed, search.name, round_number))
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
    @hypothesis.given(_cases(search))
    def holds(case: Case | None) -> None:
        if (
            case is None
            or failures
            or (len(search.trials) >= most_trials and case.key not in search.trials)
        ):
            return
        try:
            status = search.examine_or_mend(case).status
        except Exception as failure:  # a broken check must not be shrunk as if it were a violation
            failures.append(failure)
            return
        if status == "violated":
            raise _Violation

    failures: list[Exception] = []
    # Hypothesis mixes in literals from whatever local modules happen to be imported.
    no_literals = mock.patch.object(providers, "_get_local_constants", Constants)
    with no_literals, contextlib.suppress(_Violation, hypothesis.errors.Unsatisfiable):
        try:
            holds()
        except hypothesis.errors.Flaky:
            if not failures:
                raise
    if failures:
        raise failures[0]
