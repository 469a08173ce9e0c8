"""Putting the shards of a run together into what one run would have given."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mdi_verify.core.settings import MOST_CLAIMS
from mdi_verify.errors import InvalidInput
from mdi_verify.results.files import POWER, read_power
from mdi_verify.results.gate import judged_power, judged_results
from mdi_verify.results.model import PowerResults, Results, Run, Shard


def merge_results(files: Mapping[Path, Results]) -> Results:
    claims = [record for file in files.values() for record in file["claims"]]
    run = _merged_run({path: file["run"] for path, file in files.items()})
    order = _order(files)
    accounted = Counter(entry["id"] for entry in [*claims, *run["missing"]])
    if repeated := [name for name, count in accounted.items() if count > 1]:
        raise InvalidInput(f"the shards are mismatched: {repeated[0]} is in more than one")
    run["missing"] += [
        {"id": name, "reason": "its shard is missing"} for name in order if name not in accounted
    ]
    return judged_results(run, sorted(claims, key=lambda record: order.get(record["id"], 0)))


def merge_power(files: Mapping[Path, PowerResults]) -> PowerResults:
    misses = [record for file in files.values() for record in file["near_misses"]]
    run = _merged_run({path: file["run"] for path, file in files.items()})
    order = _order(files)
    return judged_power(run, sorted(misses, key=lambda record: order.get(record["claim"], 0)))


def same_code(first: Run, second: Run) -> bool:
    return all(first[key] == second[key] for key in ("source_hash", "checker_hash"))


def power_in(folders: Sequence[Path], run: Run) -> tuple[PowerResults | None, list[str]]:
    """The near misses in `folders` that were run on the code of `run`; and why any were not."""
    files, notes = {}, []
    for path in dict.fromkeys(folder / POWER for folder in folders):
        try:
            if not path.is_file():
                continue
            if same_code((power := read_power(path))["run"], run):
                files[path] = power
            else:
                notes.append(f"{path} is left out: it was made from other code.")
        except InvalidInput as fault:
            notes.append(f"Near misses are left out: {fault}.")
    try:
        return merge_power(files) if files else None, notes
    except InvalidInput as fault:
        return None, [*notes, f"Near misses are left out: {fault}."]


def _order(files: Mapping[Path, Results] | Mapping[Path, PowerResults]) -> dict[str, int]:
    """The place of each claim in a sharded run; empty for a whole one, which is in order."""
    shard = files[next(iter(files))]["run"]["selection"]["shard"]
    return {name: place for place, name in enumerate(shard["claims"] if shard else ())}


def _merged_run(runs: Mapping[Path, Run]) -> Run:
    first_path, first = next(iter(runs.items()))
    if len(runs) == 1 and first["selection"]["shard"] is None:
        return first
    shards = {path: _shard(path, run) for path, run in runs.items()}
    count, common = shards[first_path]["count"], _common(first, shards[first_path])
    present: dict[int, Path] = {}
    for path, shard in shards.items():
        own = _common(runs[path], shard)
        if differences := [key for key in common if own[key] != common[key]]:
            raise InvalidInput(
                f"{first_path} and {path} are mismatched shards: "
                f"they differ in {', '.join(differences)}"
            )
        if (other := present.setdefault(shard["index"], path)) != path:
            raise InvalidInput(f"{other} and {path} are both shard {shard['index']}/{count}")
    problems = [problem for run in runs.values() for problem in run["problems"]]
    problems += [
        f"Shard {index}/{count} is missing."
        for index in range(1, count + 1)
        if index not in present
    ]
    selected = len(shards[first_path]["claims"])
    return {
        **first,
        "selection": {**first["selection"], "shard": None, "selected": selected},
        "missing": [entry for run in runs.values() for entry in run["missing"]],
        "problems": problems,
        "seconds": round(sum(run["seconds"] for run in runs.values()), 3),
    }


def _shard(path: Path, run: Run) -> Shard:
    shard = run["selection"]["shard"]
    if shard is None:
        raise InvalidInput(f"{path} is a whole run, not a shard; only shards can be merged")
    if not 1 <= shard["index"] <= shard["count"] <= MOST_CLAIMS:
        raise InvalidInput(f"{path} is shard {shard['index']}/{shard['count']}, which cannot be")
    return shard


def _common(run: Run, shard: Shard) -> dict[str, Any]:
    """What all the shards of one run share."""
    return {
        "seed": run["seed"],
        "profile": run["profile"],
        "--strict": run["strict"],
        "--blind": run.get("blind", False),
        "the claims' source": run["source_hash"],
        "the checker's source": run["checker_hash"],
        "number of shards": shard["count"],
        "selected claims": shard["claims"],
    }
