"""The pytest plugin in the workers that the command line starts: it collects the job's claims."""

import json
import os
from typing import Any

import pytest

from mdi_verify.errors import InvalidInput
from mdi_verify.plugin.channel import sender
from mdi_verify.plugin.items import ClaimItem
from mdi_verify.plugin.job import Job
from mdi_verify.plugin.limits import ONE_THREAD, collect_garbage_seldom
from mdi_verify.plugin.loading import Located
from mdi_verify.plugin.messages import ORDERS, Orders
from mdi_verify.plugin.paper_worker import PaperWorker
from mdi_verify.plugin.selection import heaviest_first, in_dealing_order, require_sound, select
from mdi_verify.plugin.sources import Sources
from mdi_verify.plugin.worker import PROCESS_HASHES, Worker


def pytest_collection(session: pytest.Session) -> bool | None:
    """Takes the place of pytest's walk through folders, whose rules go by the names of files."""
    config: Any = session.config
    if not hasattr(config, "workerinput"):
        return None
    os.environ.update(ONE_THREAD)  # a remote worker does not inherit the controller's
    orders: Orders = json.loads(config.workerinput[ORDERS])
    job = Job(**orders["job"])
    kind = Worker if job.tasks is None else PaperWorker
    worker = kind(job, sender(config), Sources(), PROCESS_HASHES, orders["known"], orders["done"])
    try:
        entries = in_dealing_order(_own_claims(worker), config.workerinput["workercount"])
    except InvalidInput as fault:
        worker.send({"kind": "refusal", "reason": str(fault)})
        entries = []
    session.items = [
        ClaimItem.from_parent(session, name=e.claim.id, nodeid=e.claim.id, entry=e, worker=worker)
        for e in entries
    ]
    collect_garbage_seldom()
    config.hook.pytest_collection_finish(session=session)
    return True


def _own_claims(worker: Worker) -> list[Located]:
    job, found = worker.job, worker.find()
    selected = select(found, job)
    require_sound(selected, found, worker.sources)
    index, count = job.shard or (1, 1)
    own = heaviest_first(selected, job.power)[index - 1 :: count]
    worker.plan(len(found), selected, own)
    return own
