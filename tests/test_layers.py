import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "mdi_verify"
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
    "results",
    "report",
    "plugin",
    "cli",
]


def imported_layers(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                package, layer, *_ = f"{node.module}.{alias.name}".split(".")
                if package in ("mdi_verify", "properties"):
                    yield layer


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    files = [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]
    assert files
    allowed = set(LAYERS[: LAYERS.index(layer) + 1])
    assert {
        (file.name, used) for file in files for used in imported_layers(file) if used not in allowed
    } == set()
