"""`mdi-verify check` beside plain Hypothesis and z3, on inequalities whose truth is known.

    python benchmarks/inequalities.py [FILE.jsonl ...]

It prints a Markdown table, and exits with 1 if `check` gave a wrong verdict.
"""

import argparse
import json
import math
import multiprocessing
import operator
import resource
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

import hypothesis
import z3
from hypothesis import strategies as st

from mdi_verify.checkers.check import searches
from mdi_verify.claims import expressions as ex
from mdi_verify.claims.claim import Claim
from mdi_verify.claims.evaluation import value_of
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.cases import read_case
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput

Row = Mapping[str, Any]
Functions = Mapping[str, Callable[..., Any]]

EXAMPLES = 1000
Z3_SECONDS = 10
ARITHMETIC: Functions = {
    **{"add": operator.add, "subtract": operator.sub, "multiply": operator.mul},
    "divide": operator.truediv,
    "negate": operator.neg,
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"==": operator.eq, "!=": operator.ne},
}
IN_FLOATS: Functions = {
    **vars(math),
    **ARITHMETIC,
    **{"power": math.pow, "abs": abs, "min": min, "max": max, "number": float},
    **{"pi": lambda: math.pi, "e": lambda: math.e, "factorial": lambda n: math.gamma(n + 1)},
    "Phi": lambda x: math.erfc(-x / math.sqrt(2)) / 2,
    "binomial": lambda n, k: math.gamma(n + 1) / math.gamma(k + 1) / math.gamma(n - k + 1),
}
IN_Z3: Functions = {
    **ARITHMETIC,
    **{"power": operator.pow, "abs": z3.Abs, "sqrt": z3.Sqrt, "number": z3.RealVal},
    **{"min": lambda a, b: z3.If(a < b, a, b), "max": lambda a, b: z3.If(a > b, a, b)},
}


def evaluated(node: Any, values: Mapping[str, Any], functions: Functions) -> Any:
    if isinstance(node, Scalar):
        return values[node.name]
    if isinstance(node, ex.Literal):
        return functions["number"](node.value)
    name = node.relation if isinstance(node, Comparison) else node.quantity.name
    return functions[name](*(evaluated(operand, values, functions) for operand in node.operands))


def parsed(row: Row) -> tuple[Claim, list[Any], list[Any], list[Any]]:
    """The claim, its variables, all its conditions, and its comparisons."""
    claim = parse_claim(row["claim"], row["given"], row["integers"])
    statement = claim.statement
    variables = ex.find(Scalar, *statement.variables)
    conditions = [*(c for variable in variables for c in variable.conditions), *statement.given]
    return claim, variables, conditions, [part.conclusion for part in statement.parts]


def by_mdi_verify(row: Row) -> str:
    options = [("--given", c) for c in row["given"]] + [("--integer", n) for n in row["integers"]]
    words = [row["claim"], *(word for option in options for word in option), "--json"]
    command = [sys.executable, "-m", "mdi_verify", "check", *words]
    return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)["verdict"]


def by_hypothesis(row: Row) -> str:
    """Floats within the fixed bounds, a filter for the other conditions, and no tolerance."""
    claim, variables, conditions, conclusions = parsed(row)

    def strategy(variable: Scalar) -> st.SearchStrategy[Any]:
        ends = {
            "min_value" if ">" in bound.relation else "max_value": float(value_of(bound.right))
            for bound in variable.conditions
            if not ex.find(Scalar, bound.right)
        }
        if variable.is_integer:
            return st.integers(**{key: int(end) for key, end in ends.items()})
        return st.floats(allow_nan=False, allow_infinity=False, **ends)  # type: ignore[arg-type]

    def breaks(values: Mapping[str, Any]) -> bool:
        try:
            return all(evaluated(c, values, IN_FLOATS) for c in conditions) and not all(
                evaluated(c, values, IN_FLOATS) for c in conclusions
            )
        except (ArithmeticError, ValueError):
            return False

    cases = st.fixed_dictionaries({variable.name: strategy(variable) for variable in variables})
    settings = hypothesis.settings(max_examples=EXAMPLES, database=None, derandomize=True)
    try:
        found = hypothesis.find(cases, breaks, settings=settings)
    except hypothesis.errors.NoSuchExample:
        return "supported"
    for search in searches(claim, Settings()):
        try:
            case = read_case(search.part.variables, {n: Fraction(v) for n, v in found.items()})
        except InvalidInput:
            break
        if search.examine(case).status == "violated":
            return "refuted"
    return "spurious"  # the counterexample is rounding or overflow


def by_z3(row: Row) -> str:
    """In a process of its own, since z3 does not always heed its time limit."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            return pool.apply_async(z3_verdict, [row]).get(Z3_SECONDS)
        except multiprocessing.TimeoutError:
            return "inconclusive"


def z3_verdict(row: Row) -> str:
    _, variables, conditions, conclusions = parsed(row)
    values = {
        v.name: z3.ToReal(z3.Int(v.name)) if v.is_integer else z3.Real(v.name) for v in variables
    }
    solver = z3.Solver()
    try:
        solver.add(*(evaluated(condition, values, IN_Z3) for condition in conditions))
        solver.add(z3.Not(z3.And(*(evaluated(c, values, IN_Z3) for c in conclusions))))
    except KeyError:  # z3 has no such function
        return "inconclusive"
    return {"sat": "refuted", "unsat": "proved"}.get(str(solver.check()), "inconclusive")


TOOLS = {"mdi-verify": by_mdi_verify, "Hypothesis": by_hypothesis, "z3": by_z3}


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return children.ru_utime + children.ru_stime + time.process_time()


def measure(file: Path, tool: str) -> Counter[str]:
    """Print the table's row, and on the error stream each result."""
    rows = [json.loads(line) for line in file.read_text(encoding="utf-8").splitlines()]
    counts, seconds = Counter[str](), []
    for row in rows:
        start = cpu_seconds()
        verdict = TOOLS[tool](row)
        seconds.append(cpu_seconds() - start)
        print(tool, row["id"], row["truth"], verdict, f"{seconds[-1]:.1f}", file=sys.stderr)
        if verdict in ("inconclusive", "error"):
            counts["undecided"] += 1
        elif row["truth"]:
            counts[verdict if verdict in ("proved", "supported") else "accused"] += 1
        elif verdict != "spurious":
            counts["refuted" if verdict == "refuted" else "passed"] += 1
    true = sum(row["truth"] for row in rows)
    cells: list[object] = [file.stem, tool, f"{counts['refuted']}/{len(rows) - true}"]
    cells += [f"{counts['proved']}/{true}", counts["passed"], counts["accused"]]
    cells += [counts["undecided"], f"{statistics.median(seconds):.1f}", f"{max(seconds):.1f}"]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--tool", action="append", choices=list(TOOLS))
    arguments = parser.parse_args()
    print(
        "| File | Tool | False, refuted | True, proved | False, passed | True, refuted "
        "| No answer | Median s | Most s |\n" + "|---" * 9 + "|"
    )
    wrong = 0
    for file in arguments.files or sorted(Path(__file__).parent.glob("data/*.jsonl")):
        for tool in arguments.tool or TOOLS:
            counts = measure(file, tool)
            wrong += (counts["passed"] + counts["accused"]) * (tool == "mdi-verify")
    sys.exit(wrong > 0)


if __name__ == "__main__":
    main()
