"""Where cases come from: the domains' landmarks, then Hypothesis."""

import contextlib
import itertools
import math
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction

from hypothesis import strategies as st

from mdi_verify.claims.domains import Domain, Reals
from mdi_verify.claims.domains.base import Draw, Raw
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.core.cases import Case, NoSuchCase, assemble
from mdi_verify.probability.sampling import stable_seed
from mdi_verify.search.property_tests import Enough, falsify
from mdi_verify.search.state import Search

DRAW_COST = 1.5  # the declared milliseconds that Hypothesis spends on a case
_BIT = st.booleans()
_BITS_PER_CASE, _BITS_PER_DRAW = 8, 3
_MOST_SHRINKS = 200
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


def _bytes_from(draw: st.DrawFn, seed: int) -> Draw:
    """Bytes for one case, of which Hypothesis chooses only booleans.

    Into draws of any other type it mixes the literals of whatever modules happen to be imported,
    so that a seed would not repeat. Booleans are dear, so a few of them pick each group of bytes
    from a seeded table, in which all false stands for zeros: that is what shrinking works toward.
    """

    def number(bits: int) -> int:
        return sum(draw(_BIT) << place for place in range(bits))

    table, places = number(_BITS_PER_CASE), itertools.count()

    def four_bytes() -> bytes:
        place, entry = next(places), number(_BITS_PER_DRAW)
        return (stable_seed(seed, table, place, entry) % 2**32 if entry else 0).to_bytes(4)

    return four_bytes


@st.composite
def _cases(draw_bit: st.DrawFn, search: Search, seed: int) -> Case | None:
    parameters, draw = set(search.parameters), _bytes_from(draw_bit, seed)
    earlier: list[Fraction] = []

    def choose(variable: Variable, domain: Domain) -> Raw:
        is_parameter = variable in parameters
        has_twin = earlier and isinstance(domain, Reals)
        way, which, how, _ = draw() if is_parameter or has_twin else bytes(4)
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


def run_property(search: Search, examples: int, round_number: int = 0) -> None:
    """Run the part as a Hypothesis property; what it finds is left in `search`."""
    seed = stable_seed(search.settings.seed, search.name, round_number)
    shrinks = iter(range(min(2 * examples, _MOST_SHRINKS)))

    def breaks(case: Case | None) -> bool:
        if search.violations and next(shrinks, None) is None:
            raise Enough
        return case is not None and search.examine_or_mend(case).status == "violated"

    falsify(_cases(search, seed), breaks, seed, examples)
