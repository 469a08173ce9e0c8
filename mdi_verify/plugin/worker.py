"""The side of a run that imports claims and checks them."""

import contextlib
import dataclasses
import functools
import shlex
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from mdi_verify.plugin import limits
from mdi_verify.plugin.hashing import Hashes, LateModules, digest, versions
from mdi_verify.plugin.job import Job
from mdi_verify.plugin.loading import Located, load
from mdi_verify.plugin.messages import Message, out_of_time
from mdi_verify.plugin.selection import checks_in
from mdi_verify.plugin.sources import Sources, portable
from mdi_verify.records import Outcome, WrittenCase
from mdi_verify.results.files import dumps

PROCESS_HASHES = Hashes()
"""A server that outlives a run keeps its imported modules, so it must keep their hashes too."""

_LEAST_IMPORT_TIME = 120  # seconds; the first file also waits for the numerical libraries
_MOST_RECHECKS = 3


class Worker:
    """`known` holds kept counterexamples, and `done` the fingerprints of results to reuse."""

    def __init__(
        self,
        job: Job,
        send: Callable[[Message], None],
        sources: Sources,
        hashes: Hashes,
        known: Mapping[str, list[WrittenCase]],
        done: Mapping[str, str],
        stderr: int = 2,
    ) -> None:
        self.job, self.send, self.sources = job, send, sources
        self._hashes, self._known, self._done, self._stderr = hashes, known, done, stderr
        self._late_modules = LateModules(hashes)
        self._fingerprints: dict[Path, str] = {}
        self._hashed: set[Path] = set()

    def announce(self, files: Sequence[Path]) -> None:
        closure = self.sources.closure(*files)
        self._hashed.update(closure)
        self.send(
            {
                "kind": "code",
                "files": [portable(file) for file in files],
                "source_hash": self._hashes.of_files(closure),
                "checker_hash": self._hashes.checker,
            }
        )

    def find(self) -> list[Located]:
        """All the claims of the job's paths."""
        files = []
        try:
            files = self.sources.claims_files(self.job.paths)
        finally:  # a worker that lacks a path is stale; the path is not bad input
            self.announce(files)
        return [entry for file in files for entry in self.load(file)]

    def load(self, file: Path) -> list[Located]:
        self.send({"kind": "importing", "file": portable(file)})
        code = self._hashes.of_files(self.sources.closure(file)), self._hashes.checker
        settings = self.job.settings, self.job.blind
        self._fingerprints[file] = digest(code, portable(file), settings, versions())
        seconds = max(self.job.seconds_for(1), _LEAST_IMPORT_TIME)
        with limits.repeatable(), limits.watchdog(seconds, self._stderr):
            entries = load(file, self.sources)
        return list(map(_blinded, entries)) if self.job.blind else entries

    def plan(self, found: int, selected: Sequence[Located], own: Sequence[Located]) -> None:
        ids, mine = [entry.claim.id for entry in selected], {entry.claim.id for entry in own}
        self.send(
            {"kind": "plan", "found": found, "selected": ids, "own": [i for i in ids if i in mine]}
        )

    def run(self, entry: Located) -> list[Any] | None:
        """Check one claim, and send and return its records. None means that they are reused."""
        name, fingerprint = entry.claim.id, self._fingerprint(entry) + "+probe" * self.job.probe
        earlier = self._known.get(name, []) if self._keeps_witnesses(entry) else []
        known, records = list(earlier), None
        if self._done.get(name) != fingerprint:
            work = self._near_misses if self.job.power else functools.partial(self._verify, known)
            records = self._guarded(entry, work)
            if self.job.probe:
                records = [self._probed(entry, records[0])]
        self.send(
            {
                "kind": "finished",
                "id": name,
                "records": records,
                "file": portable(entry.file),
                "fingerprint": fingerprint,
                "other_modules": self._late_modules.digests(self._hashed),
                "keep": known if known != earlier else [],
            }
        )
        return records

    def _fingerprint(self, entry: Located) -> str:
        return self._fingerprints[entry.file]

    def _keeps_witnesses(self, entry: Located) -> bool:
        return not (entry.is_built_in or self.job.blind)

    def _guarded(self, entry: Located, work: Callable[[Located], list[Any]]) -> list[Any]:
        """The records that `work` gives, or one that says why it gave none."""
        seconds = self.job.seconds_for(checks_in(entry, self.job.power) or 1)
        blank, start = self._blank(entry), time.perf_counter()
        self.send({"kind": "started", "id": entry.claim.id, "blank": blank, "seconds": seconds})
        try:
            with (
                limits.repeatable(),
                limits.time_limit(seconds, self._stderr),
                limits.memory_limit(self.job.memory_limit),
            ):
                records = work(entry)
            dumps(records, None)  # a NaN must spoil one record, not the whole file
            return records
        except KeyboardInterrupt:
            raise
        except limits.OutOfTime:
            message = out_of_time(seconds)
        except MemoryError:
            message = "The check ran out of memory."
        except BaseException as failure:  # sys.exit() and pytest.skip() are no way to pass
            message = f"{type(failure).__name__}: {failure}"
        return [{**blank, "message": message, "seconds": round(time.perf_counter() - start, 3)}]

    def _verify(self, known: list[WrittenCase], entry: Located) -> list[Any]:
        """A new counterexample is added to `known`.

        The claim is then checked again with it, so that this run's record is the next run's.
        """
        from mdi_verify.results.recording import verify

        record = verify(entry.claim, self.job.settings, known)
        for _ in range(_MOST_RECHECKS if self._keeps_witnesses(entry) else 0):
            witness = record["witness"]
            if not witness or witness in known or record.get("evidence") == "family":
                break
            known.insert(0, witness)
            again = verify(entry.claim, self.job.settings, known)
            if again["verdict"] != "refuted":
                break
            record = {**again, "seconds": round(record["seconds"] + again["seconds"], 3)}
        return [{**record, "reproduce": self._reproduce(entry)}]

    def _probed(self, entry: Located, record: Any) -> Any:
        """The probe has its own time limit, so running out of it leaves the verdict as it is."""
        from mdi_verify.claims.parsing import read_claim
        from mdi_verify.probing import probed

        seconds, start = self.job.seconds_for(1), time.perf_counter()
        blank, claim, reading = self._blank(entry), entry.claim, None
        self.send({"kind": "started", "id": claim.id, "blank": blank, "seconds": seconds})
        with (
            contextlib.suppress(limits.OutOfTime),
            limits.repeatable(),
            limits.time_limit(seconds, self._stderr),
            limits.memory_limit(self.job.memory_limit),
        ):
            if typed := record.get("typed"):  # a scan may have added conditions
                reading = read_claim(typed["claim"], typed["given"])
                claim = dataclasses.replace(claim, statement=reading.claim.statement)
            for fuller in probed(record, claim, self.job.settings, reading):
                record = fuller
        return {**record, "seconds": round(record["seconds"] + time.perf_counter() - start, 3)}

    def _near_misses(self, entry: Located) -> list[Any]:
        from mdi_verify.results.recording import verify_near_misses

        return verify_near_misses(entry.claim, self.job.settings)

    def _blank(self, entry: Located) -> dict[str, Any]:
        from mdi_verify.results.recording import claim_record

        outcome: Outcome = {"verdict": "error", "message": "", "witness": None}
        if self.job.power:
            miss = {"claim": entry.claim.id, "change": "its near misses", "caught": False}
            return {**miss, **outcome, "seconds": 0.0}
        return {**claim_record(entry.claim, outcome, 0.0), "reproduce": self._reproduce(entry)}

    def _reproduce(self, entry: Located) -> str:
        settings = ["--profile", self.job.profile, "--seed", str(self.job.seed)]
        settings += ["--blind"] * self.job.blind
        # A folder of its own, so that it does not replace the report that quotes it.
        out = ["--out", "reports/one-claim"]
        return shlex.join(
            ["mdi-verify", *self._command(entry), "--id", entry.claim.id, *settings, *out]
        )

    def _command(self, entry: Located) -> list[str]:
        command = "probe" if self.job.probe else "run"
        return [command] if entry.is_built_in else [command, as_argument(portable(entry.file))]


def as_argument(path: str) -> str:
    return f"./{path}" if path.startswith("-") else path


def _blinded(entry: Located) -> Located:
    return dataclasses.replace(entry, claim=dataclasses.replace(entry.claim, tries=(), hints=()))
