import ast
import graphlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def module_of(name):
    """The longest start of a dotted name that is a module or a package."""
    parts = name.split(".")
    while not (ROOT.joinpath(*parts).is_dir() or ROOT.joinpath(*parts).with_suffix(".py").exists()):
        parts.pop()
    return tuple(parts)


@pytest.mark.parametrize("package", ["probability", "geometry"])
@pytest.mark.parametrize("depth", [None, 3], ids=["modules", "folders"])
def test_no_import_closes_a_circle(package, depth):
    """An import within a function, or for types alone, counts like any other."""
    needs = {}
    for file in (ROOT / "mdi_verify" / package).rglob("*.py"):
        parts = file.relative_to(ROOT).with_suffix("").parts
        own = tuple(part for part in parts if part != "__init__")[:depth]
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("mdi_verify"):
                used = {module_of(f"{node.module}.{alias.name}")[:depth] for alias in node.names}
                needs.setdefault(own, set()).update(used - {own})
    assert len(list(graphlib.TopologicalSorter(needs).static_order())) > 10
