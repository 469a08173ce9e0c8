"""Both sides of a comparison along one variable, as data for a plot."""

import math
from fractions import Fraction

from mdi_verify.claims.display import text
from mdi_verify.claims.domains import Reals
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.statement import variables_of
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.cases import Case, NoSuchCase
from mdi_verify.core.judge import Trial
from mdi_verify.core.needs import looseness
from mdi_verify.errors import NoValue
from mdi_verify.numbers import Enclosure, compare
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.rationals import rounded
from mdi_verify.numbers.working import DEFAULT_BITS
from mdi_verify.records import Plot, Series
from mdi_verify.search.state import Search
from mdi_verify.search.thresholds import threshold_of

_POINTS, _HEAVY_POINTS = 32, 9
_LONGEST_LABEL = 44
_LARGEST_SIZE = 8


def sides_plot(search: Search, through: Trial, along: Expression | None) -> Plot | None:
    """`along` is the author's choice of variable; a costly claim is plotted only if it has one."""
    comparison = search.part.conclusion
    scalars = [v for v in variables_of(comparison) if isinstance(v, Scalar)]
    if along is not None:
        scalars = [
            variable for variable in scalars if variable.name == getattr(along, "name", None)
        ]
    elif search.is_heavy or search.part.constants:
        return None
    elif search.part.stated.is_general:  # what a case costs grows with its sizes
        sizes = [through.case.raws[v] for v in scalars if v.is_integer]
        is_small = all(isinstance(size, Fraction) and size <= _LARGEST_SIZE for size in sizes)
        scalars = [variable for variable in scalars if is_small and not variable.is_integer]
    if (
        not scalars
        or not isinstance(comparison, Comparison)
        or (comparison.relation == "==" and through.status != "violated")
    ):
        return None
    variable = next((v for v in reversed(scalars) if not v.is_integer), scalars[-1])
    span, centre = through.case.domains[variable], through.case.raws[variable]
    if (
        not isinstance(span, Reals)
        or not isinstance(centre, Fraction)
        or not 1e-100 < abs(centre or Fraction(1)) < 1e100
    ):
        return None
    xs, x_log = _abscissas(
        span, centre, _HEAVY_POINTS if search.is_heavy else _POINTS, variable.is_integer
    )
    rows = [(x, sides) for x in xs if (sides := _sides_at(search, through, variable, x))]
    if len(rows) < 4:
        return None
    values = [side for _, sides in rows for side in sides]
    sizes = [log_size(value) for value in values if value.estimate != 0]
    # A tail belongs on a log scale, as does anything that spans orders of magnitude.
    y_log = (
        not any(compare(v.estimate, "<", 0) for v in values)
        and bool(sizes)
        and (threshold_of(search) is not None or max(sizes) - min(sizes) > math.log(100))
    )
    others = Case({v: raw for v, raw in through.case.raws.items() if v is not variable}, {})
    return {
        "kind": "sides",
        "caption": f"Both sides against {text(variable)}"
        + (f", at {others}." if others.raws else "."),
        "x_label": text(variable),
        "y_label": "value",
        "x_log": x_log,
        "y_log": y_log,
        "series": [
            _series(text(side), default, [(x, sides[i]) for x, sides in rows], x_log, y_log)
            for i, (side, default) in enumerate(
                zip(comparison.operands, ("left side", "right side"), strict=True)
            )
        ],
    }


def _abscissas(
    span: Reals, centre: Fraction, count: int, whole: bool
) -> tuple[list[Fraction], bool]:
    shares = [Fraction(i, count) for i in range(count + 1)]
    ordinary = span.ordinary(Fraction(1, 100)) <= centre <= span.ordinary(Fraction(1))
    on_log_axis = centre > 0 and (not ordinary or (whole and span.high is None))
    if on_log_axis:
        xs = [
            span.fit(
                rounded(max(centre, Fraction(32 * whole)) * Fraction(1000 ** (float(s) - 0.5)), 3)
            )
            for s in shares
        ]
    else:
        # Stay clear of an open end, where a side may run off the scale.
        first, last = Fraction(span.low_open, 2 * count), 1 - Fraction(span.high_open, 2 * count)
        xs = [span.ordinary(min(max(share, first), last)) for share in shares]
    return sorted(
        {x for x in (*xs, centre) if span.contains(x) and (x > 0 or not on_log_axis)}
    ), on_log_axis


def _sides_at(
    search: Search, through: Trial, variable: Scalar, x: Fraction
) -> list[Enclosure] | None:
    def sides(values: Evaluation) -> list[Enclosure] | None:
        if not all(values.truth(hypothesis) for hypothesis in search.judge.hypotheses):
            return None
        if search.part.constants:
            values = values.with_constants(
                looseness(through.need if math.isfinite(through.need) else 0)
            )
        return [values.number(side) for side in search.part.conclusion.operands]

    try:
        return search.judge.inspect(
            through.case.changed({variable: x}), search.sampling(), DEFAULT_BITS, sides
        )
    except (NoSuchCase, NoValue):
        return None


def _series(
    label: str, default: str, points: list[tuple[Fraction, Enclosure]], x_log: bool, y_log: bool
) -> Series:
    def height(value: Enclosure) -> float | None:
        y = log_size(value) / math.log(10) if y_log else float(value)
        usable = abs(y) < 1e100 and not (y_log and compare(value.estimate, "<", 0))
        return float(f"{y:.6g}") if usable else None

    drawn = [(x, value, y) for x, value in points if (y := height(value)) is not None]
    series: Series = {
        "label": label if len(label) <= _LONGEST_LABEL else default,
        "x": [float(f"{math.log10(x) if x_log else float(x):.6g}") for x, _, _ in drawn],
        "y": [y for _, _, y in drawn],
    }
    if any(value.statistical for _, value, _ in drawn):
        series["low"] = [height(value.lower) for _, value, _ in drawn]
        series["high"] = [height(value.upper) for _, value, _ in drawn]
    return series
