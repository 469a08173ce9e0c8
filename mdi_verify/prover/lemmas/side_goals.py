"""The scalar prover, rationed and with a memory, as the oracle of a search."""

import contextlib
from collections.abc import Iterator

from mdi_verify.core.proofs.budget import Inapplicable, at_most
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.steps import Proof
from mdi_verify.prover.search import Search

_BRIEF, _FULL = 15_000, 700_000


class SideGoals:
    def __init__(self) -> None:
        self.proofs: dict[Goal, Proof] = {}
        self._failed: dict[Goal, int] = {}
        self._ration = _FULL
        self._search = Search(1)

    @contextlib.contextmanager
    def briefly(self, times: int = 1) -> Iterator[None]:
        ration, self._ration = self._ration, min(self._ration, _BRIEF * times)
        try:
            yield
        finally:
            self._ration = ration

    def __call__(self, goal: Goal) -> None:
        if goal in self.proofs:
            return
        if self._failed.get(goal, 0) < self._ration:
            self._failed[goal] = self._ration
            with at_most(self._ration):
                if proof := self._search.prove(goal, is_claim=False):
                    self.proofs[goal] = proof
                    return
        raise Inapplicable("a side goal was not proved")
