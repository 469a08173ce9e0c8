import ast
import collections
import graphlib
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "mdi_verify"
VERDICT = ast.dump(ast.Constant("verdict"))
LAYERS = [
    "errors",
    "records",
    "writing",
    "numbers",
    "probability",
    "geometry",
    "claims",
    "vocabulary",
    "core",
    "prover",
    "search",
    "checkers",
    "probing",
    "papers",
    "results",
    "report",
    "plugin",
    "cli",
]


def module_name(file):
    return ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


TREES = {module_name(f): ast.parse(f.read_text(encoding="utf-8")) for f in PACKAGE.rglob("*.py")}


def imported(tree):
    """The modules of this project that are imported anywhere in `tree`."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0
            names = [f"{node.module}.{alias.name}" for alias in node.names]
            names = [name if name in TREES else node.module for name in names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name for name in names if name.split(".")[0] in ("mdi_verify", "properties"))


def modules_of(*layers):
    return {name: tree for name, tree in TREES.items() if [*name.split("."), ""][1] in layers}


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    allowed = modules_of(*LAYERS[: LAYERS.index(layer) + 1])
    assert modules_of(layer)
    assert {
        (name, used)
        for name, tree in modules_of(layer).items()
        for used in imported(tree)
        if used not in allowed and used != "mdi_verify"
    } == set()


def test_the_core_imports_nothing_that_proposes():
    proposing = modules_of("search", "prover", "checkers")
    assert {used for tree in modules_of("core").values() for used in imported(tree)}.isdisjoint(
        proposing
    )


def test_the_packages_that_check_have_no_import_circles():
    """Neither among modules, nor among the subpackages and modules of any one package."""
    graph = collections.defaultdict(set)
    for name, tree in modules_of("core", "prover", "search", "checkers").items():
        for used in imported(tree):
            graph[name].add(used)
            here, there = name.split("."), used.split(".")
            fork = next((i for i, (a, b) in enumerate(zip(here, there, strict=False)) if a != b), 0)
            if fork:
                graph[tuple(here[: fork + 1])].add(tuple(there[: fork + 1]))
    graphlib.TopologicalSorter(graph).prepare()


def verdicts_made(tree):
    """Where "proved" or "refuted" is stored, returned or passed on, and not merely compared."""
    for node in ast.walk(tree):
        match node:
            case ast.Dict(keys=keys, values=values):
                made = [
                    v for key, v in zip(keys, values, strict=True) if ast.dump(key or v) == VERDICT
                ]
            case ast.Assign(value=value) | ast.AnnAssign(value=value) | ast.Return(value=value):
                is_pair = (
                    isinstance(value, ast.Tuple) and not ast.unparse(node).split()[0].isupper()
                )
                made = value.elts if is_pair else [value]
            case ast.Call(args=arguments, keywords=keywords):
                made = [*arguments, *(keyword.value for keyword in keywords)]
            case ast.IfExp(body=body, orelse=otherwise):
                made = [body, otherwise]
            case _:
                made = []
        yield from (v.lineno for v in made if getattr(v, "value", None) in ("proved", "refuted"))


def test_only_the_core_says_proved_or_refuted():
    layers = LAYERS[LAYERS.index("numbers") : LAYERS.index("results") + 1]
    makers = {name for name, tree in modules_of(*layers).items() if any(verdicts_made(tree))}
    assert {name.rpartition(".")[0] for name in makers} == {"mdi_verify.core.evidence"}
