"""Profiles and budgets. They count declared work, never seconds, so that runs repeat."""

from dataclasses import dataclass

from mdi_verify.errors import InvalidInput

RUN_RISK = 1e-6
"""The most that the chance of any wrong statistical refutation in a run may be."""
MOST_CLAIMS = 10_000
# A fixed share, so that a verdict does not depend on which other claims were selected.
CLAIM_RISK = RUN_RISK / MOST_CLAIMS

# For each profile: the work relative to the standard one, and the trials of a simulation.
_PROFILES = {"quick": (0.25, 400), "standard": (1.0, 1000), "thorough": (10.0, 1000)}
PROFILES = tuple(_PROFILES)


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    profile: str = "standard"

    def __post_init__(self) -> None:
        if self.profile not in _PROFILES:
            raise InvalidInput(
                f"profile must be one of {', '.join(PROFILES)}, got {self.profile!r}"
            )

    @property
    def work(self) -> float:
        return _PROFILES[self.profile][0]

    @property
    def trials(self) -> int:
        return _PROFILES[self.profile][1]
