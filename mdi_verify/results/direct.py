"""Checking one claim from a script or a notebook."""

from typing import Any, cast

from mdi_verify.claims.claim import Claim
from mdi_verify.claims.notebook import record_html
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput
from mdi_verify.records import ClaimRecord


class Result(dict[str, Any]):
    """A record that a notebook displays as typeset mathematics."""

    def _repr_html_(self) -> str:
        return record_html(cast(ClaimRecord, self))


def verify(claim: Claim, *, profile: str = "standard", seed: int = 0) -> ClaimRecord:
    """The claim's verdict and evidence, as one element of `claims` in results.json."""
    from mdi_verify.results import recording  # stating claims does not need the checkers

    if not isinstance(claim, Claim):
        raise InvalidInput(f"claim must be made by Document.claim, got `{claim}`")
    return cast(ClaimRecord, Result(recording.verify(claim, Settings(seed, profile))))
