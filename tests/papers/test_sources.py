"""Files as they come, and the author's macros."""

import gzip
import io
import tarfile

import pytest

from mdi_verify.errors import InvalidInput
from mdi_verify.papers import files
from mdi_verify.papers.reading import read_paper

LEMMA = "\\begin{lemma}[Hölder]\\label{a}\nFor $x > 0$, % so it is\n$x < x + 1$.\n\\end{lemma}\n"


def claims(path):
    return [entry.task["claim"] for entry in read_paper(path).entries]


def archive(path, members):
    with tarfile.open(path, "w:gz") as tar:
        for name, text in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(text.encode())
            tar.addfile(info, io.BytesIO(text.encode()))
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding, newline):
    (tmp_path / "p.tex").write_bytes(f"é\n\n{LEMMA}".replace("\n", newline).encode(encoding))
    [entry] = read_paper(tmp_path / "p.tex").entries
    assert (entry.source["line"], entry.source["label"], entry.title) == (3, "a", "Hölder")
    assert entry.excerpt == LEMMA.strip()


@pytest.mark.parametrize(
    "hidden",
    [
        "% " + LEMMA.replace("\n", " ") + "\n",
        rf"\iffalse \ifx\a\b \fi {LEMMA} \fi",
        rf"\newif\iflong \longtrue \iflong \else {LEMMA} \fi",
        rf"\begin{{verbatim}}{LEMMA}\end{{verbatim}}",
        rf"\begin{{comment}}{LEMMA}\end{{comment}}",
        r"\verb|\begin{lemma}%|",
    ],
)
def test_hidden_text_is_not_read(project, hidden):
    paper = read_paper(project.write("p.tex", hidden + LEMMA + r"\end{document}" + LEMMA))
    assert (len(paper.entries), paper.unread) == (1, [])


@pytest.mark.parametrize(
    ("definition", "use", "claim"),
    [
        (r"\newcommand{\f}[2][2]{#2^#1}", r"\f{x} \le \f[3]x", "x^2 <= x^3"),
        (r"\def\f#1#2{#1+#2}\let\g\f\def\f{9}", r"\g x1 \le \f", "x + 1 <= 9"),
        (r"\let\old\log\renewcommand\log{2\old}", r"\log x \le x", "2*log(x) <= x"),
        (
            r"\DeclarePairedDelimiter\m\lvert\rvert",
            r"\m*{x} \le \m[\big]{2x}",
            "abs(x) <= abs(2*x)",
        ),
        (r"\DeclareMathOperator*{\ch}{cosh}", r"x \le \ch x", "x <= cosh(x)"),
        (r"\NewDocumentCommand\f{O{2}m}{#1#2}", r"x \le \f{x}", "x <= 2*x"),
    ],
)
def test_macros_from_a_local_style_file_are_expanded(project, definition, use, claim):
    project.write("own.sty", definition)
    text = rf"\usepackage{{amsmath,own}}\begin{{lemma}}For $x>0$, ${use}$.\end{{lemma}}"
    assert claims(project.write("p.tex", text)) == [claim]


def test_inputs_are_followed_and_those_not_read_are_named(project):
    project.write("secret.tex", LEMMA)
    project.write("paper/parts/one.tex", f"\n{LEMMA}")
    (project.folder / "paper/link.tex").symlink_to(project.folder / "secret.tex")
    text = "\\input{gone}\n\\input{../secret}\n\\input link\n\\include{parts/one}"
    paper = read_paper(project.write("paper/p.tex", text))
    [entry] = paper.entries
    assert entry.source["file"].endswith("paper/parts/one.tex")
    assert entry.source["line"] == 2
    assert [note.split("p.tex:")[1] for note in paper.notes] == [
        "1: the input gone is not in the paper's folder",
        "2: the input ../secret lies outside the paper's folder",
        "3: the input link is not in the paper's folder",
    ]


def test_archives_are_read_in_memory(tmp_path):
    members = {"./ms.tex": r"\documentclass{article}\input{s/a}\input{../b}", "s/a.tex": LEMMA}
    assert claims(archive(tmp_path / "a.tar.gz", {**members, "../b.tex": LEMMA})) == ["x < x + 1"]
    (tmp_path / "2401.00001").write_bytes(gzip.compress(LEMMA.encode()))
    assert claims(tmp_path / "2401.00001") == ["x < x + 1"]
    assert len(list(tmp_path.iterdir())) == 2


def test_an_oversized_archive_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MOST_UNPACKED", files.MEGABYTE)
    big = archive(tmp_path / "a.tgz", {"p.tex": LEMMA, "data.txt": "0" * 2 * files.MEGABYTE})
    with pytest.raises(InvalidInput, match="limit of 1 MB"):
        read_paper(big)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("\\def\\a{\\b}\\def\\b{\\a}\n\\a", r"p.tex:2: the macro \\a is recursive"),
        (r"\newcommand\a[1]{\a{#1#1}}\a{x}", "limit of 100,000 tokens"),
        (r"\input{p}", "cycle: p.tex → p.tex"),
        (r"\newcommand{\a}{x", "never closed"),
        ("% mdi: assume x > 0\n", "p.tex:1: expected `given"),
        ("%PDF-1.5", "not LaTeX"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(project, text, problem):
    with pytest.raises(InvalidInput, match=problem):
        read_paper(project.write("p.tex", text))


def test_a_stray_dollar_spoils_one_statement_only(project):
    paper = read_paper(project.write("p.tex", r"\begin{lemma} For $x > 0, {\end{lemma}" + LEMMA))
    assert (len(paper.entries), len(paper.unread)) == (1, 1)


@pytest.mark.parametrize(
    "text", [r"\ifdefined\x\endinput\fi" + LEMMA, r"\newif\ifa\unless\ifa" + LEMMA + r"\fi"]
)
def test_a_guard_hides_nothing(tmp_path, text):
    (tmp_path / "p.tex").write_text(text, encoding="utf-8")
    assert claims(tmp_path / "p.tex") == ["x < x + 1"]


def test_a_verbatim_block_that_is_never_closed_is_named(tmp_path):
    closed = "\\begin{comment}\\end{comment}"
    (tmp_path / "p.tex").write_text(f"{closed}\n\\begin{{verbatim}}\n{LEMMA}", encoding="utf-8")
    [note] = read_paper(tmp_path / "p.tex").notes
    assert note.endswith("p.tex:2: a verbatim block has no end, and hides the rest of the file")
    (tmp_path / "p.tex").write_text(LEMMA + closed, encoding="utf-8")
    assert read_paper(tmp_path / "p.tex").notes == []


def test_a_switch_that_is_never_closed_is_named(tmp_path):
    (tmp_path / "p.tex").write_text("\\iffalse\n" + LEMMA, encoding="utf-8")
    [note] = read_paper(tmp_path / "p.tex").notes
    assert note.endswith(r"p.tex:1: an \if has no \fi, and hides the rest of the file")


def test_a_binary_member_is_named_and_costs_nothing_else(tmp_path):
    members = {"P.TEX": r"\documentclass{a}\input{b}" + LEMMA, "b.tex": "a\0b"}
    paper = read_paper(archive(tmp_path / "p.tgz", members))
    assert (len(paper.entries), paper.notes) == (1, ["P.TEX:1: the input b is not text"])


def test_headers_and_inputs_count_towards_the_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MOST_UNPACKED", 20_000)
    monkeypatch.setattr(files, "MOST_TEXT", 100)
    with pytest.raises(InvalidInput, match="unpacks to more than the limit"):
        read_paper(archive(tmp_path / "p.tgz", {"a" * 30_000 + ".tex": ""}))
    (tmp_path / "p.tex").write_text(r"\input{big}")
    (tmp_path / "big.tex").write_text("a" * 101)
    with pytest.raises(InvalidInput, match="larger than the limit"):
        read_paper(tmp_path / "p.tex")
