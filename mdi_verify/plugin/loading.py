"""Importing claims files, whatever their names and wherever they lie."""

import importlib
import importlib.util
import sys
import traceback
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from mdi_verify.errors import InvalidInput
from mdi_verify.plugin.hashing import digest
from mdi_verify.plugin.sources import (
    CATALOGUE,
    INSTALLED,
    Sources,
    import_root,
    is_utf16,
    portable,
)

if TYPE_CHECKING:
    from mdi_verify.claims.claim import Claim
    from mdi_verify.claims.statement import Statement

_ROOTS: set[str] = set()  # what this module added to sys.path


@dataclass(frozen=True, eq=False)
class Located:
    claim: "Claim"
    file: Path

    @property
    def place(self) -> str:
        return f"{portable(self.file)}:{self.claim.line}"

    @property
    def is_built_in(self) -> bool:
        return self.file.is_relative_to(CATALOGUE)


def load(file: Path, sources: Sources) -> list[Located]:
    """The claims that `file` makes; `InvalidInput` if it does not import."""
    from mdi_verify.claims.claim import claims_in

    _add_to_path(import_root(file))
    for name, root in sources.roots(file):
        _add_to_path(root)
        if other := _other_holder(name, root):
            raise InvalidInput(
                f"{portable(file)} imports `{name}` from {root}, but that name is taken "
                f"by {other}; "
                "rename one of them, or add an __init__.py and import it as `from . import …`"
            )
    try:
        module = _already_imported(file) or _import(file)
    except KeyboardInterrupt:
        raise
    except BaseException as failure:  # even sys.exit() and pytest.skip() must not hide claims
        raise InvalidInput(_import_fault(file, failure, sources)) from failure
    return [Located(claim, file) for claim in claims_in(module)]


def former_wordings(name: str) -> list["Statement"]:
    """How earlier releases stated a claim of the catalogue."""
    file = CATALOGUE / "former_wordings" / "__init__.py"
    _add_to_path(import_root(file))
    module = _already_imported(file) or _import(file)
    return [statement for of, statement in module.WORDINGS if of == name]


def _add_to_path(root: Path) -> None:
    """Behind the libraries, which a file named sympy.py must not replace, and earlier roots.

    That is still ahead of editable installs, such as a checkout with its own properties/.
    """
    if str(root) not in sys.path:
        ahead = [i for i, e in enumerate(sys.path) if Path(e).name in INSTALLED or e in _ROOTS]
        sys.path.insert(ahead[-1] + 1 if ahead else len(sys.path), str(root))
        _ROOTS.add(str(root))
        importlib.invalidate_caches()


def _other_holder(name: str, root: Path) -> str | None:
    """What `import name` gives, if that is not the module of this name in `root`."""
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return "a module that is already imported"
    if spec is None or spec.origin is None:
        return None if spec and not (root / f"{name}.py").exists() else "something else"
    own = (root / f"{name}.py").resolve(), (root / name / "__init__.py").resolve()
    return None if Path(spec.origin).resolve() in own else spec.origin


def _already_imported(file: Path) -> ModuleType | None:
    """Under any name: pytest imports test files in its own ways."""
    for module in list(sys.modules.values()):
        origin = getattr(module, "__dict__", {}).get("__file__")
        if (
            isinstance(origin, str)
            and origin.endswith(file.name)
            and Path(origin).resolve() == file
        ):
            return module
    return None


def _import(file: Path) -> ModuleType:
    root = import_root(file)
    first = root / file.relative_to(root).parts[0]
    module = file.parent if file.name == "__init__.py" else file.with_suffix("")
    top, *inner = module.relative_to(root).parts
    if "." in top or _other_holder(top, root):
        top = f"_claims_{digest(str(first))}"
        if top not in sys.modules:
            _import_as(top, first / "__init__.py" if first.is_dir() else first)
    if any("." in part for part in inner):  # as in lemma_3.7.py
        package = importlib.import_module(".".join([top, *inner[:-1]]))
        return _import_as(f"{package.__name__}._{digest(file.name)}", file)
    return importlib.import_module(".".join([top, *inner]))


def _import_as(name: str, file: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(name, file)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
    return module


def _import_fault(file: Path, failure: BaseException, sources: Sources) -> str:
    files = sources.closure(file)
    if isinstance(failure, SyntaxError | ValueError) and (wide := list(filter(is_utf16, files))):
        return f"{portable(wide[0])} is saved as UTF-16, which Python cannot read; save it as UTF-8"
    local = {str(other) for other in files}
    frames = [f for f in traceback.extract_tb(failure.__traceback__) if f.filename in local]
    where = f" (at {portable(Path(frames[-1].filename))}:{frames[-1].lineno})" if frames else ""
    return f"{portable(file)} does not import{where}: {type(failure).__name__}: {failure}"
