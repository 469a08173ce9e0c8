"""The shapes of results.json and power.json. The published schema is derived from these."""

from typing import Literal, NotRequired, TypedDict

from mdi_verify.records import ClaimRecord, NearMissRecord, Unread

FORMAT: Literal[1] = 1


class Shard(TypedDict):
    index: int  # from 1
    count: int
    claims: list[str]  # the ids in all the shards together, in document order


class Selection(TypedDict):
    paths: list[str]  # empty for the whole built-in catalogue
    keyword: str  # the -k expression, or ""
    ids: list[str]  # from --id
    shard: Shard | None
    found: int  # claims under the paths
    selected: int  # of those, the ones that this run had to check


class Missing(TypedDict):
    """A selected claim that has no result."""

    id: str
    reason: str


class ErrorBudget(TypedDict):
    """The most that the chance of a wrong statistical refutation can be."""

    run: float
    per_claim: float


class Gate(TypedDict):
    passed: bool
    exit_code: int
    summary: str  # one sentence
    failures: list[str]  # the ids of the claims that keep the gate from passing


class Run(TypedDict):
    seed: int
    profile: str
    complete: bool  # nothing is missing and there are no problems
    strict: bool  # any refutation fails the gate, even that of a recorded erratum
    blind: NotRequired[bool]  # offered cases, families, hints and kept witnesses were ignored
    selection: Selection
    missing: list[Missing]
    problems: list[str]  # sentences on faults of the run itself: a missing shard, an interruption
    unread: NotRequired[list[Unread]]  # this and the next are only from `scan`
    notes: NotRequired[list[str]]  # such as an input file that is missing
    gate: Gate
    error_budget: ErrorBudget
    versions: dict[str, str]  # of mdi-verify, Python and the numerical libraries
    source_hash: str  # of the claims files and the local modules that they import
    checker_hash: str  # of mdi-verify's own source
    seconds: float


class TypedClaim(TypedDict):
    """The arguments of `check`, as they were typed."""

    claim: str
    given: list[str]
    integers: list[str]
    constants: list[str]


class ResultRecord(ClaimRecord):
    reproduce: str  # a shell command that checks exactly this claim
    typed: NotRequired[TypedClaim]  # only from `check` and `scan`


class Results(TypedDict):
    """results.json. The claims are in document order."""

    format: Literal[1]
    run: Run
    claims: list[ResultRecord]


class PowerResults(TypedDict):
    """power.json. Its gate passes if every near miss was caught."""

    format: Literal[1]
    run: Run
    near_misses: list[NearMissRecord]
