"""A failure is a refutation only if the whole statement was understood."""

import random
import re
from pathlib import Path

import pytest

from mdi_verify.core.settings import Settings
from mdi_verify.papers.questions import examine
from mdi_verify.papers.reading import read_paper

VARIED = Path(__file__).parents[2] / "benchmarks" / "data" / "varied.tex"
FALSE_BELOW_ZERO = r"$e^{-t} \le 1 - t + t^2/2$"


def lemma(text):
    return f"\\begin{{lemma}}\\label{{a}}\n{text}\n\\end{{lemma}}\n"


def outcomes(project, text, side_file=None):
    paper = read_paper(project.write("p.tex", text), side_file)
    found = [examine(entry.task, Settings(profile="quick")) for entry in paper.entries]
    return [question["text"] if question else outcome["verdict"] for _, outcome, question in found]


def test_a_statement_that_introduces_its_letters_is_refuted(project):
    assert outcomes(project, lemma(f"For all real $t$, {FALSE_BELOW_ZERO}.")) == ["refuted"]


@pytest.mark.parametrize(
    "text",
    [
        lemma(f"We have {FALSE_BELOW_ZERO}."),
        lemma(f"For every admissible real $t$, {FALSE_BELOW_ZERO}."),
        "Throughout, $t$ is a positive time. " + lemma(f"For all real $t$, {FALSE_BELOW_ZERO}."),
        "All numbers are assumed positive. " + lemma(f"For all real $t$, {FALSE_BELOW_ZERO}."),
        "Let $t$ be the time. " + lemma(f"If $t^2 < 4$, then {FALSE_BELOW_ZERO}."),
        rf"\begin{{proof}} Now use {FALSE_BELOW_ZERO}. \end{{proof}}",
    ],
)
def test_a_witness_to_a_doubtful_reading_is_a_question(project, text):
    [question] = outcomes(project, text)
    assert re.fullmatch(r"this fails at t = -\S+; is t ≥ 0 meant\?", question)


def test_a_standing_assumption_is_used_only_where_the_statement_is_silent(project):
    setting = r"Throughout, let $t \ge 0$. "
    assert outcomes(project, setting + lemma(f"{FALSE_BELOW_ZERO}.")) == ["proved"]
    [question] = outcomes(project, setting + lemma(f"For real $t$, {FALSE_BELOW_ZERO}."))
    assert question.endswith("is t ≥ 0 meant?")
    assert outcomes(project, setting + lemma(r"For real $t$, $t^2 \le t$.")) == ["refuted"]


def test_a_step_is_refuted_only_while_its_proof_has_assumed_nothing(project):
    statement = lemma(r"For $a, b > 0$, $(a+b)^2 \ge a^2$.")
    chain = r"\begin{align} (a+b)^2 &\ge a^2 + 2ab \\ &\ge a^2 + b^2. \end{align}\end{proof}"
    assert outcomes(project, rf"{statement}\begin{{proof}}{chain}")[1:] == ["proved", "refuted"]
    narrowed = outcomes(project, rf"{statement}\begin{{proof}}We may take $b \le a$. {chain}")
    assert narrowed[2].startswith("this fails at")


def test_a_stray_variable_is_named(project):
    [question] = outcomes(project, r"\[ (a+b)^2 = a^2 + 2ac + b^2 \]")
    assert question.endswith("c is on one side only; is that meant?")


def test_comments_and_the_side_file_supply_what_is_missing(project):
    plain = lemma(f"{FALSE_BELOW_ZERO}.")
    assert outcomes(project, f"% mdi: given t >= 0\n{plain}") == ["proved"]
    assert outcomes(project, lemma(f"{FALSE_BELOW_ZERO}. % mdi: given $t \\le 1$")) != ["proved"]
    assert outcomes(project, f"% mdi: skip\n{plain}% mdi: given t real\n{plain}") == ["refuted"]
    assert outcomes(project, plain, project.write("p.mdi", "a: given t >= 0")) == ["proved"]
    uses_f = lemma("% mdi: define f(x) = x^2\nFor $y > 0$, $f(y) \\le f(y + 1)$.")
    assert outcomes(project, uses_f) == ["proved"]


def test_no_open_statement_of_the_varied_paper_is_refuted():
    entries = [e for e in read_paper(VARIED).entries if (e.source["label"] or "open")[:4] == "open"]
    assert len(entries) > 10
    sure = [entry.task for entry in entries if not entry.task["doubts"]]
    verdicts = {task["id"]: examine(task, Settings(profile="quick"))[1]["verdict"] for task in sure}
    assert not {"refuted", "suspect"} & set(verdicts.values()), verdicts


def test_damaged_statements_are_read_or_listed_but_never_lost(project):
    chance = random.Random(0)
    preamble, _, body = VARIED.read_text(encoding="utf-8").partition(r"\begin{document}")
    statements = re.findall(r"(?s)\\label\{\w+:[\w-]+\}(.*?)\\end\{(?:lem|thm|prp)\}", body)
    damaged = []
    for number in range(300):
        tokens = re.findall(r"(?s)\\[A-Za-z]+|\{[^{}]*\}|\w+|.", chance.choice(statements))
        loose = [index for index, token in enumerate(tokens) if token not in "{}"]
        tokens[chance.choice(loose)] = chance.choice(["", " " + tokens[chance.choice(loose)]])
        damaged.append(rf"\begin{{lem}}\label{{{number}}}{''.join(tokens)} {{}}{{}}\end{{lem}}")
    paper = read_paper(project.write("p.tex", preamble + "\n".join(damaged)))
    places = [*(entry.source for entry in paper.entries), *paper.unread]
    assert [entry for entry in paper.unread if "the reader failed" in entry["reason"]] == []
    assert {place["label"] for place in places} >= set(map(str, range(300)))


def test_a_formula_is_checked_where_it_has_a_value(project):
    assert outcomes(project, lemma(r"For all real $x$, $\log(1+x) \le x$.")) == ["proved"]
    assert outcomes(project, lemma(r"For $x \ge 0$, $x + 1/x \ge 3$.")) == ["refuted"]


def test_a_function_from_the_text_is_used_but_refutes_nothing(project):
    setting = r"Let $h(u) = u^2$. "
    assert outcomes(project, setting + lemma(r"For $x \ge 1$, $h(x) \ge x$.")) == ["proved"]
    [question] = outcomes(project, setting + lemma(r"For $x \ge 0$, $h(x) \ge x$."))
    assert question.startswith("this fails at x = ")


def test_an_index_takes_no_meaning_from_the_text(project):
    statement = lemma(r"For $a \in \mathbb R^n$ with $a_i > 0$ for all $i$, $\sum_i a_i \le 1$.")
    assert outcomes(project, r"Consider $i \ne j$. " + statement) == ["refuted"]


def test_the_example_paper_has_its_two_slips_and_no_other():
    entries = read_paper(VARIED.parents[2] / "examples/paper/paper.tex").entries
    found = {e.source["line"]: examine(e.task, Settings(profile="quick")) for e in entries}
    assert [line for line, f in found.items() if f.outcome["verdict"] == "refuted"] == [22, 36]
    assert [line for line, finding in found.items() if finding.question] == [38]


REAL = f"For real $t$, {FALSE_BELOW_ZERO}."
LOG = lemma(r"For $x \ge 2$, $\log x \ge 1$.")


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{lemma}[for $t \ge 0$] " + REAL + r"\end{lemma}",
        lemma(f"Nonnegative arguments: {REAL}"),
        lemma(f"Disprove: {REAL}"),
        lemma(REAL) + r"Here $t \ge 0$.",
        lemma(f"Assume (a) and (b). {REAL}"),
        lemma(f"Suppose the inequality holds. {REAL}"),
        lemma(f"By independence, {REAL}"),
        lemma(rf"Let $t$ be a real number satisfying \cite[Eq. 3]{{x}}. Then {FALSE_BELOW_ZERO}."),
        lemma(rf"Let $t$ be real. \input{{missing}} Then {FALSE_BELOW_ZERO}."),
        r"\begin{assumption} $t \ge 0$. \end{assumption}" + lemma(REAL),
        "Let $X$ be symmetric. " + lemma(r"If $X$ is integrable, then $\mathbb EX = 0$."),
        r"We write $\log$ for $\log_2$. " + LOG,
        r"Let $\log x := \max(1, \ln x)$. " + LOG,
        r"Let $e \in (0,1)$ be the error. " + lemma(r"For $x \ge 0$, $e x \le x$."),
        r"Let $\Gamma(x)$ be the cost. " + lemma(r"For $x \ge 1$, $\Gamma(x) \le x$."),
        lemma(r"For $x > 0$, $\log(1+x) \le c\sqrt x$ for a constant $c > 0$."),
        lemma(r"Let $A$ be a positive $n \times n$ matrix. Then $\det A \ge 0$."),
        lemma(r"For $x \ge 0$, $[x] \le \lfloor x \rfloor$."),
        r"\ifx\a\b \def\lo{0} \else \def\lo{-5} \fi"
        + lemma(rf"For $t \ge \lo$, {FALSE_BELOW_ZERO}."),
    ],
)
def test_what_was_passed_over_or_set_elsewhere_leaves_a_doubt(project, text):
    paper = read_paper(project.write("p.tex", text))
    assert paper.entries or paper.unread
    assert all(entry.task["doubts"] for entry in paper.entries)


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        (r"For $x \ge 2$, $1/2x \ge x$.", "refuted"),
        (r"For $x \ge 2$, $1/2x \ge 1$.", "is 1/2*x ≥ 1 meant?"),
        (r"For $p \ge q > 0$, $\log p/q \ge 0$.", "is log(p/q) ≥ 0 meant?"),
        (r"If $X \sim N(0, \sigma)$, $\sigma > 0$, then $\mathbb EX^2 \le 1$.", "refuted"),
    ],
)
def test_what_has_two_readings_is_refuted_only_if_both_fail(project, text, outcome):
    [found] = outcomes(project, lemma(text))
    assert found.endswith(outcome)


def test_the_letters_of_an_explanation_restrict_nothing(project):
    setting = r"We say that $t$ is tame if $t \ge 0$. "
    [entry] = read_paper(project.write("p.tex", setting + lemma(r"If $t < 1$, $t^2 < 1$."))).entries
    assert entry.task["doubts"] == []


def test_a_comment_that_reaches_nothing_is_named(project):
    [note] = read_paper(project.write("p.tex", lemma(REAL) + "\n% mdi: skip\n")).notes
    assert note.endswith("p.tex:5: no statement follows this comment")
