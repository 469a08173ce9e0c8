"""How much `scan` reads and catches, and how its reading time grows with a paper's length.

Run from the top of the repository: python benchmarks/scanning.py
"""

import json
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

from mdi_verify.papers.reading import read_paper

HERE = Path(__file__).parent
PREAMBLE = r"""\documentclass{article}
\newtheorem{lemma}{Lemma}
\newcommand{\E}{\mathbb E}
\renewcommand{\P}{\mathbb P}
\def\R{\mathbb R}
\let\eps\varepsilon
\newcommand{\half}[1]{\frac{#1}{2}}
\DeclareMathOperator{\Var}{Var}
\DeclareMathOperator{\tr}{tr}
\begin{document}
"""
MACROS = {
    r"\mathbb E": r"\E ",
    r"\mathbb P": r"\P ",
    r"\mathbb R": r"\R ",
    r"\varepsilon": r"\eps",
    r"\frac12": r"\half{1}",
    r"\operatorname{Var}": r"\Var ",
    r"\operatorname{tr}": r"\tr ",
}


def corpus_body() -> str:
    """The `latex` fields of probability.jsonl as lemmas that use macros."""
    lemmas = []
    for line in (HERE / "data" / "probability.jsonl").read_text(encoding="utf-8").splitlines():
        row = json.loads(line)
        text = row["latex"]
        for spelled, macro in MACROS.items():
            text = text.replace(spelled, macro)
        label = f"{str(row['truth']).lower()}:{row['id']}"
        lemmas.append(f"\\begin{{lemma}}\\label{{{label}}}\n{text}\n\\end{{lemma}}\n")
    return "".join(lemmas)


def tally(paper: Path, out: Path) -> None:
    command = [sys.executable, "-m", "mdi_verify", "scan", str(paper), "--out", str(out)]
    subprocess.run([*command, *sys.argv[1:]], capture_output=True, check=False)
    results = json.loads((out / "results.json").read_bytes())
    outcomes = [(e["label"], "not read") for e in results["run"]["unread"]]
    for claim in results["claims"]:
        verdict = "question" if "question" in claim else claim["verdict"]
        outcomes.append((claim["source"]["label"], verdict))
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    print(paper.name)
    for label, outcome in outcomes:
        truth = (label or "step").partition(":")[0]
        counts[truth][outcome] += 1
        if (outcome in ("refuted", "suspect")) != (truth == "false"):
            print(f"  {label}: {outcome}")
    for truth, count in sorted(counts.items()):
        print(f"  {truth}: {', '.join(f'{n} {outcome}' for outcome, n in count.most_common())}")


def reading_seconds(folder: Path, copies: int) -> float:
    paper = folder / "long.tex"
    paper.write_text(PREAMBLE + corpus_body() * copies, encoding="utf-8")
    start = time.process_time()
    read_paper(paper)
    return time.process_time() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        corpus = folder / "corpus.tex"
        corpus.write_text(PREAMBLE + corpus_body() + "\\end{document}\n", encoding="utf-8")
        for paper in corpus, HERE / "data" / "varied.tex":
            tally(paper, folder / "out")
        _, short, long = (reading_seconds(folder, copies) for copies in (1, 2, 16))
        print(f"Reading a paper 8 times as long takes {long / short:.1f} times as long.")


if __name__ == "__main__":
    main()
