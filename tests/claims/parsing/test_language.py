import itertools
import json
import random
import re
import unicodedata
from pathlib import Path
from xml.etree import ElementTree

import pytest

from mdi_verify.checkers.typed import outcomes
from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.arrays import Array, RandomVariable
from mdi_verify.claims.language.assumptions import assumption, members, named_law
from mdi_verify.claims.language.indices import for_each, index, reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.parsing import parse_claim, read_claim, typed_lines
from mdi_verify.claims.statement import Statement
from mdi_verify.claims.terms import exp
from mdi_verify.claims.typesetting import typeset
from mdi_verify.claims.variables import Variable, integer, real
from mdi_verify.errors import InvalidInput

HERE = Path(__file__).parent
ROWS = map(
    json.loads, (HERE.parents[2] / "benchmarks/data/probability.jsonl").open(encoding="utf-8")
)
PROBABILITY = [" @ ".join([row["claim"], *row["given"]]) for row in ROWS]


def blocks(name):
    """The paragraphs of a file of cases, each as its lines. `@` comes before each condition."""
    text = re.sub(r"(?m)^#.*\n", "", (HERE / name).read_text(encoding="utf-8"))
    return [block.strip().split("\n") for block in text.strip().split("\n\n")]


def statement(line):
    claim, *given = line.split(" @ ")
    return parse_claim(claim, given).statement


def tree(node):
    """A node as plain data, in which a variable is known by its name and its range."""
    label = (node.name, getattr(node, "is_integer", None)) if isinstance(node, Variable) else None
    return type(node).__name__, label or node.label(), tuple(map(tree, node.operands))


def trees(found):
    return list(map(tree, found.conclusions)), set(map(tree, found.given))


def shown(line):
    sections = typeset(statement(line)).values()
    return " | ".join("; ".join(f["text"] for f in formulas) for formulas in sections if formulas)


def test_a_tail_bound_is_the_tree_that_the_nodes_build():
    n, t, i = integer("n", at_least=1), real("t", above=0), index("i")
    X, a = RandomVariable("X", [n]).interned(), Array("a", [n])
    built = Statement(
        (apply("P", reduction("sum", a[i] * X[i], i, 1, n) >= t) <= exp(-t / apply("norm", a, 2)),),
        (
            assumption("independent", members(X)),
            assumption("identically_distributed", members(X)),
            for_each(assumption("distributed", X[i], named_law("Normal", 0, 1)), i, 1, n),
        ),
    )
    typed = "P(sum(a_i*X_i, i=1..n) >= t) <= exp(-t/norm(a,2)) @ X_1..X_n iid Normal(0,1) @ t > 0"
    assert trees(statement(typed)) == trees(built)


@pytest.mark.parametrize(("line", "meaning"), blocks("readings.txt"))
def test_a_statement_is_printed_back_as_it_was_meant(line, meaning):
    assert shown(line) == meaning


@pytest.mark.parametrize("lines", blocks("variants.txt"), ids=lambda lines: lines[0])
def test_everyday_variants_give_one_tree(lines):
    for line in lines[1:]:
        assert trees(statement(line)) == trees(statement(lines[0])), line


@pytest.mark.parametrize(("line", "marked", "words"), blocks("refusals.txt"))
def test_a_refusal_points_at_the_place_and_says_what_to_write(line, marked, words):
    with pytest.raises(InvalidInput) as caught:
        statement(line)
    problem, *place = str(caught.value).splitlines()
    assert words in problem
    assert (place[0][place[1].index("^") : len(place[1])] if place else "-") == marked


READABLE = [
    *PROBABILITY,
    *(lines[0] for name in ("readings.txt", "variants.txt") for lines in blocks(name)),
]


@pytest.mark.parametrize("line", READABLE)
def test_printing_and_reading_again_gives_the_same_tree(line):
    first = statement(line)
    assert trees(parse_claim(*typed_lines(first)).statement) == trees(first)


def test_mathml_has_the_letters_and_digits_of_the_text():
    for line in PROBABILITY:
        for formula in itertools.chain(*typeset(statement(line)).values()):
            inside = "".join(ElementTree.fromstring(formula["mathml"]).itertext())
            plain = unicodedata.normalize("NFKC", formula["text"].replace("sqrt", ""))
            inside = unicodedata.normalize("NFKC", inside)
            assert re.findall(r"[^\W_]", inside) == re.findall(r"[^\W_]", plain)


def random_text(chance, kind, depth, bound=""):
    """A well-formed number, event, vector or matrix."""
    leaves = {
        "n": [
            "t",
            "2",
            "1/3",
            "-1",
            "n",
            "X",
            "Y",
            "a_1",
            *(f"{s}_{i}" for i in bound for s in "aZ"),
        ],
        "e": ["X > t", "0 <= Y < 1"],
        "v": ["a", "Z"],
        "m": ["A", "B"],
    }
    forms = {
        "n": "#n + #n|#n - (#n)|(#n)*(#n)|(#n)/(t + #n)|(t + #n)^(#n)|-(#n)|abs(#n)|floor(#n)|"
        "E[X*(#n)]|E[Y + #n ∣ X]|E[X + #n ∣ #e]|Var(X + #n)|P(#e)|P(#e ∣ #e)|1{#e}|psi2(X + #n)|"
        "max(#n, #n)|norm(#v, 3)|⟨#v, #v⟩|(#v)^T*(#m)*(#v)|tr(#m)|opnorm(#m)|"
        "sum(#b, @=1..n)|max(#b, @=2..n)|integral(#n, @=0..inf)",
        "e": "X + #n <= #n|(#e) and (#e)|(#e) or (#e)|not (#e)",
        "v": "#v + #v|(#n)*(#v)|(#m)*(#v)|-(#v)",
        "m": "#m - (#m)|(#m)*(#m)|(#m)^T|(#m)^2|inv(#m + t*I)|(#v)*(#v)^T|expm(#m)|(#m)/2",
    }
    if not depth:
        return chance.choice(leaves[kind])
    letter = "ijkl"[depth - 1]

    def inner(match):
        is_body = match[1] == "b"
        return random_text(
            chance, "n" if is_body else match[1], depth - 1, bound + letter * is_body
        )

    return re.sub("#(.)", inner, chance.choice(forms[kind].split("|")).replace("@", letter))


def test_random_claims_survive_printing():
    chance = random.Random(0)
    given = ["a in R^n", "Z random in R^n", "A, B in R^(n x n)", "X, Y random", "t real"]
    for _ in range(80):
        first = parse_claim(f"{random_text(chance, 'n', 3)} <= E[X]", given).statement
        assert trees(parse_claim(*typed_lines(first)).statement) == trees(first), first.conclusions


def test_garbled_text_gives_a_claim_or_a_refusal():
    chance, outcomes = random.Random(0), set()
    texts = [re.findall(r" @ |[A-Za-z]+|\.\.\.?|[<>:]=|.", line) for line in READABLE]
    for _ in range(500):
        pieces, other = list(chance.choice(texts)), chance.choice(texts)
        here, there = chance.randrange(len(pieces)), chance.randrange(len(other))
        pieces[here : here + chance.randrange(4)] = other[there : there + chance.randrange(4)]
        try:
            words = shown("".join(pieces))
            outcomes.add("read")
        except InvalidInput as refusal:
            words = str(refusal)
            outcomes.add("refused")
        assert words.replace("\n", "").isprintable()
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    ("line", "small"),
    [
        ("P(|X| > t) <= C*exp(-c*t^2/psi2(X)^2) @ C, c absolute constants", {"c"}),
        ("E[exp(s*X)] <= exp(C*s^2) @ |s| <= c/psi1(X) @ C, c absolute constants", {"c"}),
        ("P(X > -K*log(p)) <= p @ 0 < p < 1 @ K an absolute constant", set()),
        ("P(X > K*log(p)) >= p @ 0 < p < 1 @ K an absolute constant", set()),
        ("P(X > K*log(1/p)) >= p @ 0 < p < 1 @ K an absolute constant", {"K"}),
        ("K*I ⪯ A @ A psd n x n @ K an absolute constant", {"K"}),
        ("sum(1/t, t=1..n) ≳ log(n)", {"c"}),
        ("sum(1/t, t=1..n) ≲ log(n) @ n >= 2", set()),
        ("K*n <= n*log(n) @ n > 0 @ log(n) >= 3 @ K an absolute constant", {"K"}),
        ("K*(n - 9) <= n*log(n) @ log(n) >= 30 @ K an absolute constant", {"K"}),
    ],
)
def test_the_direction_of_a_constant(line, small):
    assert {c.name for c in ex.find(ex.Constant, *statement(line).roots) if c.small} == small


def test_each_line_keeps_its_conditions_and_can_be_dropped():
    given = ["X_1..X_n iid", "0 <= X_i <= 1", "n >= 2", "t real"]
    reading = read_claim("P(sum(X_i, i=1..n) > t) <= 1", given)
    assert [(line.text, len(line.conditions)) for line in reading.lines] == list(
        zip(given, [2, 2, 1, 0], strict=True)
    )
    for place in 1, 2:
        others = given[:place] + given[place + 1 :]
        expected = parse_claim("P(sum(X_i, i=1..n) > t) <= 1", others).statement
        assert trees(reading.without(reading.lines[place]).statement) == trees(expected)


@pytest.mark.parametrize(
    ("claim", "given", "words"),
    [
        ("sum(" * 7 + "1" + "".join(f", {i}=1..n)" for i in "ijklstu") + " > 0", [], "6 indices"),
        ("a_1 > 0", ["a in R^10000000000"], "1,000,000,000"),
        ("a_(1,1,1,1) > 0", [], "4 subscripts"),
        ("f20(x) > 0", ["f0(x) := x", *(f"f{k + 1}(x) := f{k}(x)^2" for k in range(20))], "large"),
        (
            "f9(x) > 0",
            ["f0(x) := x", *(f"f{k + 1}(x) := f{k}(f{k}(f{k}(x)))" for k in range(9))],
            "large",
        ),
        ("Var(X + " * 40 + "X" + " | Y)" * 40 + " > 0", [], "50,000 parts"),
        ("Σ_i " * 101 + "a_i > 0", [], "100 such signs"),
        ("x > 0", ["x > 0"] * 201, "200 lines"),
    ],
)
def test_limits_are_refused_at_once(claim, given, words):
    with pytest.raises(InvalidInput, match=words):
        parse_claim(claim, given)


def test_an_equation_of_matrices_can_be_a_hypothesis():
    claim = parse_claim("tr(Q) >= 0", ["Q in R^(n x n)", "Q^T*Q = I"])
    assert list(outcomes(claim))[-1]["verdict"] == "refuted"  # by Q = −I
