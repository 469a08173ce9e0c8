"""The side of a run that gathers results. It imports no claims and no numerical library."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mdi_verify.core.settings import CLAIM_RISK, RUN_RISK
from mdi_verify.plugin.hashing import Hashes, versions
from mdi_verify.plugin.job import Job
from mdi_verify.plugin.messages import Code, Finished, Message, Plan, Started, out_of_time
from mdi_verify.plugin.sources import Sources
from mdi_verify.results import counterexamples
from mdi_verify.results.gate import judged_power, judged_results
from mdi_verify.results.journal import Entry, Journal
from mdi_verify.results.model import PowerResults, Results, Run, Shard


class Recorder:
    """Holds the workers to their plan: a claim with no result from today's code never passes.

    `show` is told how many claims are done, and of how many.
    """

    def __init__(
        self,
        job: Job,
        journal: Journal | None = None,
        show: Callable[[int, int], None] = lambda done, total: None,
    ) -> None:
        self.job, self._journal, self._show = job, journal, show
        self.plan: Plan | None = None
        self.records: dict[str, list[Any]] = {}
        self.refusals: list[str] = []  # bad input
        self.problems: list[str] = []  # these make the run incomplete
        self.notes: list[str] = []  # these do not
        self.reused = 0
        self._hashes = Hashes()
        self._source_hash = self._checker_hash = ""
        self._earlier: dict[str, Entry] = {}
        self._stale: dict[str, str] = {}
        self._running: dict[str, tuple[Started, float]] = {}
        self._importing: dict[str, str] = {}
        self._planned: set[str] = set()
        self._start = time.monotonic()

    def expect(self, files: list[Path], sources: Sources) -> None:
        """Fix the code that the workers must have."""
        self._source_hash = self._hashes.of_files(sources.closure(*files))
        self._checker_hash = self._hashes.checker

    def resume(self) -> dict[str, str]:
        """The fingerprints of earlier results, for the workers to compare with their own."""
        entries = self._journal.resume() if self._journal else {}
        self._earlier = {
            name: entry
            for name, entry in entries.items()
            if not self._changed(entry["other_modules"])
        }
        return {name: entry["fingerprint"] for name, entry in self._earlier.items()}

    def receive(self, worker: str, message: Message, arrived: float | None = None) -> None:
        if message["kind"] == "code":
            self._compare_code(worker, message)
        elif message["kind"] == "importing":
            self._importing[worker] = message["file"]
        elif message["kind"] == "refusal":
            self._planned.add(worker)
            if worker not in self._stale and message["reason"] not in self.refusals:
                self.refusals.append(message["reason"])
        elif message["kind"] == "plan":
            self._planned.add(worker)
            if self.plan is None or worker not in self._stale:
                self._adopt(worker, message)
        elif message["kind"] == "started":
            self._running[worker] = message, arrived or time.monotonic()
        else:
            self._finish(worker, message)

    def lose(self, worker: str) -> bool:
        """Record a worker's death. False if it died so early that a new one would die too."""
        if worker in self._running:
            started, since = self._running.pop(worker)
            seconds = time.monotonic() - since
            message = (
                f"{out_of_time(started['seconds'])} Its worker had to be ended."
                if seconds >= started["seconds"]
                else "The worker was lost during the check: it was killed, crashed in native "
                "code, ran out of memory, or lost its connection."
            )
            self._fail(started, message, seconds)
        elif worker not in self._planned:
            file = self._importing.get(worker)
            doing = f"importing {file}" if file else "starting"
            self.problem(f"Worker {worker} was lost while {doing}: it was killed, crashed or hung.")
            return False
        return True

    def problem(self, text: str) -> None:
        if text not in self.problems:
            self.problems.append(text)

    def results(self) -> Results:
        return judged_results(self._run(), self._ordered())

    def power(self) -> PowerResults:
        return judged_power(self._run(), self._ordered())

    def _adopt(self, worker: str, plan: Plan) -> None:
        if self.plan not in (None, plan) and not self._stale:
            self.problem(f"Worker {worker} found other claims in the same files than the others.")
        self.plan = plan
        self._show_progress()

    def _compare_code(self, worker: str, code: Code) -> None:
        if not self._source_hash:  # under plain pytest, only the workers know which files count
            files = [Path(name).resolve() for name in code["files"]]
            self.expect([file for file in files if file.is_file()], Sources())
        if code["checker_hash"] != self._checker_hash:
            self._mark_stale(worker, "mdi-verify itself")
        elif code["source_hash"] != self._source_hash:
            self._mark_stale(worker, "the claims")

    def _mark_stale(self, worker: str, what: str) -> None:
        self._stale[worker] = (
            f"Worker {worker} is stale: its code for {what} does not have the hash of the code "
            "here. Update its copy, and restart any server that it runs in."
        )
        self.problem(self._stale[worker])

    def _changed(self, digests: dict[str, str]) -> list[str]:
        return [name for name, d in digests.items() if self._hashes.of_file(Path(name)) != d]

    def _finish(self, worker: str, message: Finished) -> None:
        name, records = message["id"], message["records"]
        if worker not in self._stale and (changed := self._changed(message["other_modules"])):
            self._mark_stale(worker, changed[0])
        if records is None:
            self.records[name] = self._earlier[name]["records"]
            self.reused += 1
            self._show_progress()
            return
        started, since = self._running.pop(worker)
        if worker in self._stale:
            self._fail(started, self._stale[worker], time.monotonic() - since)
            return
        self.records[name] = records
        try:
            if message["keep"]:
                counterexamples.keep(Path(message["file"]), name, message["keep"])
        except OSError as error:
            self.notes.append(f"The counterexample to {name} could not be kept: {error}.")
        try:
            if self._journal and all(record["verdict"] != "error" for record in records):
                self._journal.add(
                    {
                        "id": name,
                        "fingerprint": message["fingerprint"],
                        "other_modules": message["other_modules"],
                        "records": records,
                    }
                )
        except OSError as error:
            self.notes.append(f"This run cannot be resumed: {error}.")
            self._journal = None
        self._show_progress()

    def _fail(self, started: Started, message: str, seconds: float) -> None:
        record = {**started["blank"], "message": message, "seconds": round(seconds, 3)}
        self.records[started["id"]] = [record]
        self._show_progress()

    def _show_progress(self) -> None:
        assert self.plan is not None
        self._show(len(self.records), len(self.plan["own"]))

    def _ordered(self) -> list[Any]:
        assert self.plan is not None
        return [record for name in self.plan["own"] for record in self.records.get(name, ())]

    def _run(self) -> Run:
        assert self.plan is not None
        job, plan = self.job, self.plan
        shard: Shard | None = None
        if job.shard is not None:
            shard = {"index": job.shard[0], "count": job.shard[1], "claims": plan["selected"]}
        reason = "the run stopped early" if self.problems else "no result came from a worker"
        return {
            "seed": job.seed,
            "profile": job.profile,
            "complete": False,  # this and the gate are settled with the records
            "strict": job.strict,
            "blind": job.blind,
            "selection": {
                "paths": job.paths,
                "keyword": job.keyword,
                "ids": job.ids,
                "shard": shard,
                "found": plan["found"],
                "selected": len(plan["own"]),
            },
            "missing": [{"id": i, "reason": reason} for i in plan["own"] if i not in self.records],
            "problems": self.problems + self.refusals,
            "gate": {"passed": False, "exit_code": 3, "summary": "", "failures": []},
            "error_budget": {"run": RUN_RISK, "per_claim": CLAIM_RISK},
            "versions": versions(),
            "source_hash": self._source_hash,
            "checker_hash": self._checker_hash,
            "seconds": round(time.monotonic() - self._start, 3),
        }
