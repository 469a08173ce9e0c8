"""Checking that a set of claims is sound as a whole, and choosing and ordering those to run."""

import contextlib
import difflib
import graphlib
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from mdi_verify.core.settings import MOST_CLAIMS
from mdi_verify.errors import InvalidInput
from mdi_verify.plugin.job import Job
from mdi_verify.plugin.loading import Located, load
from mdi_verify.plugin.sources import CATALOGUE, Sources, import_root

Item = TypeVar("Item")


def find_claims(paths: Sequence[str]) -> list[Located]:
    """All the claims under `paths`, or in the catalogue, in document order."""
    sources = Sources()
    found = [entry for file in sources.claims_files(paths) for entry in load(file, sources)]
    require_distinct(found)
    return found


def require_distinct(found: Sequence[Located]) -> None:
    first: dict[str, Located] = {}
    for entry in found:
        if (other := first.setdefault(entry.claim.id, entry)) is not entry:
            raise InvalidInput(
                f"two claims share the id {entry.claim.id}, at {other.place} and {entry.place}; "
                "rename one"
            )


def require_sound(selected: Sequence[Located], found: Sequence[Located], sources: Sources) -> None:
    """Ids are distinct, and what the selected claims use exists and has no cycle."""
    require_distinct(found)
    if len(selected) > MOST_CLAIMS:
        raise InvalidInput(
            f"{len(selected)} claims are selected, but a run's error budget covers at most "
            f"{MOST_CLAIMS}; check them in several runs"
        )
    known = {entry.claim.id: entry for entry in found}
    reached, uses, widened = list(selected), {}, False
    for entry in reached:
        if entry.claim.id in uses:
            continue
        uses[entry.claim.id] = entry.claim.uses
        for name in entry.claim.uses:
            if name not in known and not widened:
                known, widened = {**_neighbours(found, sources), **known}, True
            if name not in known:
                raise InvalidInput(
                    f"{entry.claim.id} ({entry.place}) uses the unknown id {name}"
                    f"{suggestion(name, known)}"
                )
            reached.append(known[name])
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        raise InvalidInput(f"`uses` forms a cycle: {' -> '.join(error.args[1][::-1])}") from None


def _neighbours(found: Sequence[Located], sources: Sources) -> dict[str, Located]:
    """The other claims of the same packages or folders, which a lone file may rightly cite."""
    files = set()
    for entry in {entry.file: entry for entry in found}.values():
        root = import_root(entry.file)
        top = CATALOGUE if entry.is_built_in else root / entry.file.relative_to(root).parts[0]
        files |= {top if top.is_dir() else root}
    neighbours: dict[str, Located] = {}
    for file in sources.claims_files([str(folder) for folder in files]):
        with contextlib.suppress(InvalidInput):  # it was not asked for, so it may be broken
            neighbours |= {entry.claim.id: entry for entry in load(file, sources)}
    return neighbours


def suggestion(name: str, ids: Iterable[str]) -> str:
    ids = list(ids)
    close = [i for i in ids if i.endswith(f".{name}")] or difflib.get_close_matches(name, ids, 1)
    return f"; did you mean {close[0]}?" if close else ""


def keyword_filter(keyword: str) -> Callable[[str], bool]:
    """pytest's -k language, matched against ids."""
    from _pytest.mark.expression import Expression

    if not keyword.strip():
        return lambda name: True
    try:
        expression = Expression.compile(keyword)
    except SyntaxError as error:
        raise InvalidInput(
            f"-k {keyword!r} is malformed at column {error.offset}: {error.msg}"
        ) from None
    return lambda name: expression.evaluate(lambda word, /, **_: word.lower() in name.lower())


def select(found: Sequence[Located], job: Job) -> list[Located]:
    """The claims that -k and --id ask for. There is at least one."""
    where = ", ".join(job.paths) or "the built-in catalogue"
    ids = [entry.claim.id for entry in found]
    if not found:
        raise InvalidInput(f"nothing is selected: there are no claims in {where}")
    for name in job.ids:
        if name not in ids:
            raise InvalidInput(f"there is no claim {name} in {where}{suggestion(name, ids)}")
    matches = keyword_filter(job.keyword)
    wanted = set(filter(matches, job.ids or ids))
    if not wanted:
        raise InvalidInput(f"nothing is selected: -k {job.keyword!r} matches no claim in {where}")
    return [entry for entry in found if entry.claim.id in wanted]


def heaviest_first(entries: Sequence[Located], power: bool) -> list[Located]:
    from mdi_verify.checkers.check import expected_work

    def work(entry: Located) -> float:
        return expected_work(entry.claim) * (checks_in(entry, power))

    return sorted(entries, key=lambda entry: -work(entry))


def checks_in(entry: Located, power: bool) -> int:
    """How many searches it takes. To derive a near miss, the claim itself is checked first."""
    if not power:
        return 1
    return 0 if entry.claim.erratum else len(entry.claim.near_misses) or 2


def in_dealing_order(heavy_first: Sequence[Item], workers: int) -> list[Item]:
    """The order in which each worker starts on one of the heaviest items.

    xdist first deals each worker two neighbouring items, and the second waits behind the first.
    With fewer than two each, it deals one at a time.

    >>> in_dealing_order([9, 8, 7, 3, 2, 1], workers=2)
    [9, 1, 8, 2, 7, 3]
    """
    if len(heavy_first) < 2 * workers:
        return list(heavy_first)
    pairs = zip(heavy_first[:workers], reversed(heavy_first), strict=False)
    return [*(item for pair in pairs for item in pair), *heavy_first[workers:-workers]]
