"""A typed claim is checked in a process of its own, which can be ended even inside native code."""

import multiprocessing
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput
from mdi_verify.plugin import limits
from mdi_verify.plugin.job import MEMORY_LIMIT
from mdi_verify.records import ClaimRecord, Verdict
from mdi_verify.results.model import TypedClaim

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

    from mdi_verify.search.state import Search

TIME_LIMIT, PROBE_TIME_LIMIT = 26.0, 56.0
LONGEST_TIME_LIMIT = 86_400
_SECONDS_BETWEEN_NEWS = 0.25
# Terms are read recursively, at several frames for each of up to 400 levels.
RECURSION_LIMIT = 6000


Send = Callable[[Any], None]


def send_records(typed: TypedClaim, send: Send, probe: bool = False) -> None:
    """Send the claim as it was understood, then news of the search as text, and its record."""
    from mdi_verify.claims.parsing import read_claim

    reading = read_claim(typed["claim"], typed["given"], typed["integers"], typed["constants"])
    claim = reading.claim

    from mdi_verify.results.recording import claim_record

    send(claim_record(claim, {"verdict": "error", "message": "", "witness": None}, 0))

    from mdi_verify.checkers.typed import outcomes

    searches: list[Search] = []
    finished = threading.Event()

    def keep_posted() -> None:
        while not finished.wait(_SECONDS_BETWEEN_NEWS):
            send(_news(searches))

    threading.Thread(target=keep_posted, daemon=True).start()
    try:
        for outcome in outcomes(claim, searches.extend):
            send(record := claim_record(claim, outcome, 0))
    finally:
        finished.set()
    if probe:
        from mdi_verify.probing import probed

        for fuller in probed(record, claim, Settings(), reading, searches):
            send(fuller)


def _news(searches: "list[Search]") -> str:
    """What searches that are still running have found."""
    trials = [trial for search in searches for trial in search.trials.copy().values()]
    if broken := [trial for search in searches for trial in search.violations]:
        return f"It seems to fail at {broken[0].case}, which was not yet confirmed."
    if valid := sum(trial.is_valid for trial in trials):
        return f"No counterexample was among the {valid} valid cases judged by then."
    return f"None of the {len(trials)} cases judged by then was valid." if trials else ""


def check_in_time(
    typed: TypedClaim,
    seconds: float = TIME_LIMIT,
    work: Callable[[TypedClaim, Send], None] = send_records,
) -> ClaimRecord:
    """The last record that `work` sends, or one that says why it did not finish."""
    start = time.monotonic()
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(work, typed, sender, seconds))  # type: ignore[attr-defined]
    process.start()
    sender.close()
    record, news = _unread(), ""
    try:
        while (left := start + seconds - time.monotonic()) > 0 and receiver.poll(left):
            message = receiver.recv()
            if message is None:
                break
            if isinstance(message, Exception):
                raise message
            record, news = (record, message) if isinstance(message, str) else (message, news)
        else:
            learnt = f"In a first search: {record['message']}" if record["message"] else news
            reason = f"The check did not finish in {seconds:g} seconds. {learnt}".strip()
            reason += " Allow more with --time-limit."
            record = _unfinished(record, "inconclusive" if learnt else "error", reason)
    except EOFError:
        record = _unfinished(record, "error", "The checking process ended without an answer.")
    except RuntimeError as failure:
        record = _unfinished(record, "error", str(failure))
    finally:
        process.kill()
        process.join()
        receiver.close()
    record["seconds"] = round(time.monotonic() - start, 3)
    return record


def _serve(
    work: Callable[[TypedClaim, Send], None], typed: TypedClaim, pipe: "Connection", seconds: float
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers an interruption
    if sys.platform != "win32":  # in case the parent is killed first
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(int(seconds) + limits.GRACE)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
    limits.collect_garbage_seldom()
    turn = threading.Lock()

    def send(message: Any) -> None:
        with turn:
            pipe.send(message)

    try:
        with limits.repeatable(), limits.memory_limit(MEMORY_LIMIT):
            work(typed, send)
    except InvalidInput as fault:
        send(fault)
    except Exception as failure:
        send(RuntimeError(f"{type(failure).__name__}: {failure}"))
    else:
        send(None)


def _unfinished(record: ClaimRecord, verdict: Verdict, message: str) -> ClaimRecord:
    """A search that was cut short is neither a pass nor a refutation. A probe is only shorter."""
    if "probe_note" in record:
        more = " Allow more with --time-limit." * ("--time-limit" in message)
        return {**record, "probe_note": record["probe_note"] + more}
    return {**_unread(), "statement": record["statement"], "verdict": verdict, "message": message}


def _unread() -> ClaimRecord:
    """The record of a claim that has not even been parsed."""
    return {
        "id": "check.claim",
        "verdict": "error",
        "message": "",
        "witness": None,
        "document": {"id": "check", "title": "A typed claim", "authors": "", "date": ""},
        "title": "",
        "where": "",
        "note": "",
        "step": False,
        "statement": {
            "variables": [],
            "constants": [],
            "definitions": [],
            "given": [],
            "conclusions": [],
        },
        "uses": [],
        "counterparts": [],
        "erratum": None,
        "repairs": None,
        "change": "",
        "seconds": 0,
    }
