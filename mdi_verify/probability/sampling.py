"""What a simulation may use: randomness, a number of trials, and a share of the error budget."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.probability.arguments import brief, count, exact, level_of


@dataclass
class RiskLedger:
    """Shares out a total error probability over any number of confidence bounds."""

    total: float
    bounds: int = 0

    def next_level(self) -> float:
        # The sum of 1/(j(j+1)) over j ≥ 1 is 1.
        self.bounds += 1
        return self.total / (self.bounds * (self.bounds + 1))


@dataclass
class Sampling:
    """The source of every simulation made while it is current.

    Each confidence bound fails with probability at most `level`, or, given a `ledger`, all of
    them together fail with probability at most its total.
    """

    seed: int | str = 0
    trials: int = 10_000
    level: float = 1e-6
    ledger: RiskLedger | None = None
    streams: int = field(default=0, init=False)

    def __post_init__(self) -> None:
        self.trials, self.level = count(self.trials, "trials", 2), level_of(self.level)
        if type(self.seed) is not int and not isinstance(self.seed, str):
            self.seed = int(exact(self.seed, "seed"))

    def new_generator(self) -> np.random.Generator:
        """A stream that is independent of every earlier one."""
        self.streams += 1
        return np.random.Generator(np.random.SFC64(stable_seed(self.seed, self.streams)))

    def next_level(self) -> float:
        """The error probability that the caller may spend on one confidence interval."""
        return self.ledger.next_level() if self.ledger else self.level


class NoSampling(Sampling):
    """Refuses every simulation, so that whatever is computed under it is certain."""

    def new_generator(self) -> np.random.Generator:
        raise OutOfReach("this quantity can only be simulated")


def stable_seed(*parts: object) -> int:
    """A seed that depends on the text of `parts` alone, in any process on any machine."""
    return int.from_bytes(hashlib.sha256(repr(parts).encode()).digest()[:16])


_current = [Sampling()]


def current_sampling() -> Sampling:
    return _current[-1]


@contextmanager
def using(source: Sampling) -> Iterator[Sampling]:
    if not isinstance(source, Sampling):
        raise InvalidInput(f"source must be a Sampling, got {brief(source)}")
    _current.append(source)
    try:
        yield source
    finally:
        _current.pop()
