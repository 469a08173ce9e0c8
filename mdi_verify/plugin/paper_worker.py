"""The worker of a scan. Its claims come as typed lines, so it needs no copy of the paper."""

import functools
import time
from pathlib import Path
from typing import Any

from mdi_verify.plugin.hashing import digest, versions
from mdi_verify.plugin.loading import Located
from mdi_verify.plugin.worker import Worker, as_argument
from mdi_verify.records import AGAINST, Task, WrittenCase


class PaperWorker(Worker):
    @functools.cached_property
    def _tasks(self) -> dict[str, Task]:
        return {task["id"]: task for task in self.job.tasks or ()}

    def find(self) -> list[Located]:
        from mdi_verify.papers.questions import claim_of

        self.announce([])
        return [Located(claim_of(task), Path(self.job.paths[0])) for task in self._tasks.values()]

    def _fingerprint(self, entry: Located) -> str:
        """Of the statement as it was read, so that an edit elsewhere in the paper costs nothing."""
        task = self._tasks[entry.claim.id]
        return digest(task, self.job.paths, self._hashes.checker, self.job.settings, versions())

    def _keeps_witnesses(self, entry: Located) -> bool:
        return False

    def _verify(self, known: list[WrittenCase], entry: Located) -> list[Any]:
        from mdi_verify.papers.questions import claim_of, examine
        from mdi_verify.results.recording import claim_record

        task, start = self._tasks[entry.claim.id], time.perf_counter()
        added, outcome, question = examine(task, self.job.settings)
        record = claim_record(claim_of(task, added), outcome, time.perf_counter() - start)
        if question:
            record["question"] = question
        elif task["doubts"] and outcome["verdict"] in AGAINST:
            record["note"] = f"It fails on each reading, although {'; '.join(task['doubts'])}. "
        elif task["doubts"]:
            record["note"] = f"Checked as it was read, although {'; '.join(task['doubts'])}. "
        if added:
            record["note"] += f"Taken to go without saying: {', '.join(added)}."
        given = [*task["given"], *added]
        typed = {"claim": task["claim"], "given": given, "integers": [], "constants": []}
        return [{**record, "reproduce": self._reproduce(entry), "typed": typed}]

    def _command(self, entry: Located) -> list[str]:
        paper, *side_file = map(as_argument, self.job.paths)
        hints = ["--hints", *side_file] if side_file else []
        return ["scan", paper, *hints, *["--probe"] * self.job.probe]
