"""What a run is asked to do, as plain data that can be sent to a worker."""

import math
from dataclasses import dataclass, field

from mdi_verify.core.settings import MOST_CLAIMS, Settings
from mdi_verify.errors import InvalidInput
from mdi_verify.records import Task

TIME_LIMIT = 300
"""Seconds for one claim, unless the profile asks for more than the standard work."""
MEMORY_LIMIT = 4096
"""Megabytes that a worker may grow by while it checks one claim."""

_LONGEST_LIMIT = 10**7  # well within what the system's timers can count


@dataclass(frozen=True)
class Job:
    paths: list[str] = field(default_factory=list)  # none means the built-in catalogue
    keyword: str = ""
    ids: list[str] = field(default_factory=list)
    shard: tuple[int, int] | None = None
    seed: int = 0
    profile: str = "standard"
    strict: bool = False
    power: bool = False  # check the near misses instead of the claims
    probe: bool = False  # add to each record the claim's neighbours, or its repairs
    blind: bool = False  # ignore offered cases, families, hints and kept counterexamples
    time_limit: float | None = None
    memory_limit: int = MEMORY_LIMIT
    tasks: list[Task] | None = None  # of a scan, whose `paths` name the paper and any side file

    def __post_init__(self) -> None:
        Settings(self.seed, self.profile)
        if self.shard is not None and not 1 <= self.shard[0] <= self.shard[1] <= MOST_CLAIMS:
            raise InvalidInput(
                f"a shard is I/N with 1 <= I <= N <= {MOST_CLAIMS}, "
                f"got {self.shard[0]}/{self.shard[1]}"
            )
        for name, limit in ("time", self.time_limit), ("memory", self.memory_limit):
            if limit is not None and not 0 < limit < math.inf:
                raise InvalidInput(f"the {name} limit must be a positive number, got {limit}")

    @property
    def settings(self) -> Settings:
        return Settings(self.seed, self.profile)

    def seconds_for(self, checks: int) -> float:
        each = self.time_limit or TIME_LIMIT * max(self.settings.work, 1)
        return min(each * checks, _LONGEST_LIMIT)
