"""A paper's files, in a folder or an archive. Nothing outside is read, and nothing is written."""

import codecs
import contextlib
import gzip
import posixpath
import re
import tarfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path

from mdi_verify.errors import InvalidInput

MEGABYTE = 2**20
MOST_TEXT = 16 * MEGABYTE
MOST_UNPACKED, MOST_MEMBERS = 256 * MEGABYTE, 10_000
_SOURCES = (".tex", ".sty", ".cls", ".ltx", ".def", ".inc")
_BEGINS = re.compile(r"^[^%\n]*\\document(?:class|style)", re.MULTILINE)


class NotText(InvalidInput):
    pass


@dataclass
class Files:
    main: str
    folder: Path | None  # None for an archive, whose sources are all in `texts`
    texts: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    binary: set[str] = field(default_factory=set)  # named like sources, but not text

    def shown(self, name: str) -> str:
        """The name by which an editor, started where the scan was, finds the file."""
        return name if self.folder is None else (self.folder / name).as_posix()

    def is_outside(self, name: str) -> bool:
        if self.folder is None:
            return name.startswith(("/", "../"))
        return not (self.folder / name).resolve().is_relative_to(self.folder.resolve())

    def find(self, *candidates: str) -> str | None:
        """The first of these that is a file of the paper. Its text is then in `texts`."""
        for name in map(posixpath.normpath, candidates):
            if name not in self.texts and self.folder is not None:
                try:
                    if not self.is_outside(name) and (self.folder / name).is_file():
                        self.texts[name] = read_text(self.folder / name)
                except NotText:
                    self.binary.add(name)
                except InvalidInput:
                    raise
                except (OSError, ValueError, RuntimeError):  # no file can have such a name
                    continue
            if name in self.texts:
                return name
        return None


def open_paper(path: Path) -> Files:
    """`path` is the main file, or a folder or an archive in which to look for it."""
    if path.is_dir():
        files = Files("", path)
        for file in sorted(path.glob("*.tex")):
            files.find(file.name)
    elif not path.is_file():
        raise InvalidInput(
            f"{path} does not exist" if not path.exists() else f"{path} is not a file"
        )
    elif path.name.lower().endswith((".tar", ".gz", ".tgz")) or _start(path, 2) == b"\x1f\x8b":
        files = _unpacked(path)
    else:
        return Files(path.name, path.parent, {path.name: read_text(path)})
    sources = [name for name in files.texts if name.lower().endswith(".tex")]
    mains = [name for name in sources if _BEGINS.search(files.texts[name])]
    if not mains and len(sources) != 1:
        raise InvalidInput(f"{path} has no .tex file with a \\documentclass; name the main file")
    files.main, *others = sorted(
        mains or sources,
        key=lambda n: (n.count("/"), Path(n).stem not in ("main", "ms"), -len(files.texts[n])),
    )
    if others:
        files.notes.append(f"{files.main} was taken as the main file, and not {', '.join(others)}.")
    return files


def _start(path: Path, length: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(length)
    except OSError as error:
        raise InvalidInput(f"cannot read {path}: {error.strerror}") from None


def read_text(path: Path) -> str:
    return _decoded(_start(path, MOST_TEXT + 1), str(path))


def _decoded(data: bytes, name: str) -> str:
    if len(data) > MOST_TEXT:
        raise InvalidInput(f"{name} is larger than the limit of {MOST_TEXT // MEGABYTE} MB")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    elif b"\0" in data.rstrip(b"\0") or data.startswith(b"%PDF"):
        raise NotText(f"{name} is not LaTeX source, or is UTF-16 without a byte-order mark")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")  # which has all of Latin-1's letters
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unpacked(path: Path) -> Files:
    """The sources in a tar archive, or in a gzipped single file, as arXiv serves them."""
    # First, since the headers of an archive may be huge too, and are read whole.
    with contextlib.suppress(OSError, EOFError, zlib.error), gzip.open(path) as whole:
        if whole.seek(MOST_UNPACKED + 1) > MOST_UNPACKED:
            raise _too_large(path)
    try:
        if not tarfile.is_tarfile(path):
            with gzip.open(path) as single:
                text = _decoded(single.read(MOST_TEXT + 1), str(path))
            return Files("", None, {"main.tex": text})
        with tarfile.open(path, "r:gz" if _start(path, 2) == b"\x1f\x8b" else "r:") as archive:
            return _members(archive, path)
    except (OSError, EOFError, tarfile.TarError, zlib.error) as error:
        raise InvalidInput(f"{path} is not a sound archive: {error}") from None


def _too_large(path: Path) -> InvalidInput:
    return InvalidInput(
        f"{path} unpacks to more than the limit of {MOST_UNPACKED // MEGABYTE} MB and "
        f"{MOST_MEMBERS:,} files; unpack it yourself, and scan its main file"
    )


def _members(archive: tarfile.TarFile, path: Path) -> Files:
    files, size = Files("", None), 0
    for count, member in enumerate(archive, start=1):
        size += member.size
        if size > MOST_UNPACKED or count > MOST_MEMBERS:
            raise _too_large(path)
        name = posixpath.normpath(member.name)
        is_wanted = name.lower().endswith(_SOURCES) and not posixpath.basename(name).startswith(
            "._"
        )
        if member.isfile() and is_wanted and not name.startswith(("/", "../")):
            file = archive.extractfile(member)
            try:
                files.texts[name] = _decoded(file.read(MOST_TEXT + 1), name) if file else ""
            except NotText:
                files.binary.add(name)
    return files
