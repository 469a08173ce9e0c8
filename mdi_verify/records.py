"""The shapes of result data. Plain JSON types only, so any layer may import this cheaply."""

from typing import Any, Literal, NotRequired, TypeAlias, TypedDict

Verdict: TypeAlias = Literal["proved", "supported", "suspect", "refuted", "inconclusive", "error"]
Evidence: TypeAlias = Literal["certified", "family", "statistical"]
Finding: TypeAlias = Literal[
    "needed",
    "probably needed",
    "not needed",
    "no counterexample found",
    "undefined somewhere",
    "undecided",
]
WrittenCase: TypeAlias = dict[str, Any]
"""Variable names to exact data: strings, and lists and objects of strings."""

HOLDING: tuple[Verdict, ...] = ("proved", "supported")
AGAINST: tuple[Verdict, ...] = ("refuted", "suspect")


class Formula(TypedDict):
    text: str
    mathml: str  # the content of a <math> element


class TypesetStatement(TypedDict):
    variables: list[Formula]  # "for all …"
    constants: list[Formula]  # "for some positive …"
    definitions: list[Formula]  # "where …"
    given: list[Formula]
    conclusions: list[Formula]


class Sides(TypedDict):
    """One comparison in one case, with values that a reader can redo by hand."""

    comparison: Formula
    left: str
    right: str
    relation: str
    values: dict[str, str]  # named terms and constants


class CaseCounts(TypedDict):
    tried: int
    valid: int  # met every hypothesis and was evaluated
    ties: int  # of the valid: equal to the highest precision
    undecided: int  # of the valid: enclosures too wide to compare
    telling: NotRequired[int]  # of the valid: the claim could have failed, and was seen not to
    failed: NotRequired[int]  # skipped, since a quantity failed at an extreme scale


class Tightest(TypedDict):
    case: WrittenCase
    sides: Sides
    slack: float  # ln(larger side / smaller side) where both have one sign


class ConstantBound(TypedDict):
    """A bound on the best possible constant, and the case that forces it."""

    name: str
    at_least: NotRequired[float]
    at_most: NotRequired[float]
    estimate: NotRequired[float]  # only for a statistical bound
    where: WrittenCase  # the values of what the constant may depend on
    case: WrittenCase
    statistical: bool
    part: int
    conclusion: NotRequired[str]  # of that part
    provided: NotRequired[str]  # limits on the other constants, if the bound needs any


class Growth(TypedDict):
    """Fitted exponents as one parameter is pushed toward infinity."""

    parameter: str
    where: WrittenCase
    reached: str
    needed: float  # of the needed constant: 0 if the bound is tight, positive if it is false
    measured: NotRequired[float]  # of the side without the constant
    stated: NotRequired[float]  # of the side with it


class FamilyPoint(TypedDict):
    at: str
    value: str  # certified: a constant that is too small, or the term of a limit


class FamilyEvidence(TypedDict):
    index: str
    case: WrittenCase
    closed_form: Formula
    limit: str
    points: list[FamilyPoint]
    derived: NotRequired[bool]  # False if, beyond the points, the closed form is the author's word
    source: NotRequired[str]  # the closed form, as `replay` reads it


class OpposedCase(TypedDict):
    """It fails for every constant from `constant` upward, and the witness for every smaller one."""

    part: int
    witness: WrittenCase
    constant: str


class Statistics(TypedDict):
    trials: int  # per simulated case
    risk: float  # the most that this claim adds to the chance of a wrong refutation
    could_miss: NotRequired[str]  # for a pass: the violation that could have gone unseen


class Proof(TypedDict):
    part: int
    method: str
    steps: list[str]  # for a reader
    certificate: Any  # for `replay`
    constant: NotRequired[str]  # the value at which an unspecified constant was shown to serve


class Series(TypedDict):
    """On a log axis the numbers are base-10 logarithms, since values leave the float range."""

    label: str
    x: list[float]
    y: list[float]
    low: NotRequired[list[float | None]]  # a confidence band; None where it is unbounded
    high: NotRequired[list[float | None]]


class Plot(TypedDict):
    kind: Literal["sides", "growth"]
    caption: str
    x_label: str
    y_label: str
    x_log: bool
    y_log: bool
    series: list[Series]


class Outcome(TypedDict):
    """What checking a statement found."""

    verdict: Verdict
    message: str  # the reason for the verdict, in a sentence or two
    witness: WrittenCase | None
    evidence: NotRequired[Evidence]
    part: NotRequired[int]  # the part that the witness breaks
    sides: NotRequired[Sides]  # at the witness
    family: NotRequired[FamilyEvidence]
    opposed: NotRequired[OpposedCase]
    digits: NotRequired[int]  # to which the sides of an identity agreed, where they were not exact
    example: NotRequired[WrittenCase]  # the counterexample that a claim says exists
    cases: NotRequired[CaseCounts]
    search_limits: NotRequired[list[str]]
    covered: NotRequired[list[str]]  # the sizes, laws and ranges that a search of models tried
    tightest: NotRequired[Tightest]
    constants: NotRequired[list[ConstantBound]]
    growth: NotRequired[list[Growth]]
    statistics: NotRequired[Statistics]
    proofs: NotRequired[list[Proof]]  # of the parts that were proved
    follows: NotRequired[list[Proof]]  # of parts, from earlier claims that are only supported
    proved_on: NotRequired[list[str]]  # pieces of the domain that were proved
    plots: NotRequired[list[Plot]]


class DocumentRecord(TypedDict):
    id: str
    title: str
    authors: str
    date: str


class ErratumRecord(TypedDict):
    explanation: str
    consequence: str
    extraction: bool
    loose: NotRequired[bool]  # a fault of wording only


class SourcePlace(TypedDict):
    file: str
    line: int
    label: str | None  # of the environment around it


class Unread(SourcePlace):
    """A statement that a scan found and did not check."""

    reason: str
    where: str  # "Lemma", "Step"
    excerpt: str


class Question(TypedDict):
    """A failure that refutes nothing, since the statement may not have been read as meant."""

    text: str
    case: WrittenCase | None
    doubts: list[str]
    sides: NotRequired[Sides]


class OtherReading(TypedDict):
    claim: str
    given: list[str]
    cautions: list[str]


class Task(TypedDict):
    """A statement that a scan has read, as typed lines."""

    id: str
    claim: str
    given: list[str]
    cautions: list[str]  # conditions that may go without saying, so a refutation must meet them
    doubts: list[str]  # if there is one, a failure is only a question
    loose: list[str]  # the letters that the statement does not itself introduce
    stray: list[str]  # the letters on one side only of an identity
    others: NotRequired[list[OtherReading]]  # if these fail too, the doubts do not matter


class Variant(TypedDict):
    """A stronger neighbour or a repair that a probe derived, with its own verdict."""

    change: str
    verdict: Verdict
    witness: WrittenCase | None
    message: str
    statement: TypesetStatement
    evidence: NotRequired[Evidence]
    finding: NotRequired[Finding]  # of a neighbour: on what the change takes away
    dropped: NotRequired[str]  # the condition, as it was given, that the change drops


class ClaimRecord(Outcome):
    """One element of `claims` in results.json."""

    id: str
    document: DocumentRecord
    title: str
    where: str
    note: str
    step: bool
    statement: TypesetStatement
    uses: list[str]
    counterparts: list[str]
    erratum: ErratumRecord | None
    # The id of the claim that this one repairs. After a probe of a claim that fails: its repairs.
    repairs: str | list[Variant] | None
    change: str  # what the repair changes
    remark: NotRequired[str]  # on slack in the bound, or a gap in its proof
    source: NotRequired[SourcePlace]  # this and the next two are only from `scan`
    excerpt: NotRequired[str]  # the lines of the source
    question: NotRequired[Question]
    neighbours: NotRequired[list[Variant]]  # after a probe of a claim that holds
    probe_note: NotRequired[str]  # what a probe left undone
    seconds: float


class NearMissRecord(TypedDict):
    """One element of `near_misses` in power.json."""

    claim: str
    change: str
    caught: bool
    verdict: Verdict
    message: str
    witness: WrittenCase | None
    seconds: float


def repaired_id(record: ClaimRecord) -> str | None:
    """The id of the claim that this one repairs."""
    return record["repairs"] if isinstance(record["repairs"], str) else None
