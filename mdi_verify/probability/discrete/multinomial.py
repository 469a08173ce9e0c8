"""The joint law of the counts of several kinds in independent trials."""

import math
from collections.abc import Iterator, Sequence

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.probability.discrete.finite import FiniteLaw
from mdi_verify.probability.discrete.integer_laws import MOST_ATOMS

_MOST_ENTRIES = 100 * MOST_ATOMS


def joint_counts(n: int, chances: Sequence[Enclosure]) -> tuple[FiniteLaw, ...]:
    outcomes = math.comb(min(n, MOST_ATOMS) + len(chances) - 1, len(chances) - 1)
    if outcomes > MOST_ATOMS or outcomes * len(chances) > _MOST_ENTRIES:
        raise OutOfReach(f"{n} trials with {len(chances)} kinds have too many outcomes to list")
    return FiniteLaw.joint(*zip(*shares(n, chances), strict=True))


def shares(n: int, chances: Sequence[Enclosure]) -> Iterator[tuple[tuple[int, ...], Enclosure]]:
    """Each way to share n trials among the kinds, with its probability."""
    partial: list[tuple[int, tuple[int, ...], Enclosure]] = [(n, (), enclose(1))]
    for weight in chances[:-1]:
        earlier, partial = partial, []
        for left, counts, chance in earlier:
            for k in range(left + 1):
                partial.append((left - k, (*counts, k), chance))
                if k < left:
                    chance = chance * weight * (left - k) / (k + 1)
    return (((*counts, left), chance * chances[-1] ** left) for left, counts, chance in partial)
