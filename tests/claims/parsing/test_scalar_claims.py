import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mdi_verify.claims.display import source
from mdi_verify.claims.evaluation import value_of
from mdi_verify.claims.parsing import parse_claim, parse_term, read_claim
from mdi_verify.claims.typesetting import typeset
from mdi_verify.errors import InvalidInput


def shown(*arguments):
    sections = typeset(parse_claim(*arguments).statement)
    return {name: [f["text"] for f in formulas] for name, formulas in sections.items() if formulas}


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("x^2 ≥ 2x − 1", "x**2 >= 2*x - 1"),
        ("2(a+b) ⩽ a×b·c", "2*(a+b) <= a*b*c"),
        ("(a+b)(a-b) = a² - b²", "(a+b)*(a-b) == a**2 - b**2"),
        ("ln(x) =< x⁻¹ + x^-1 + x¹⁰", "log(x) <= x**(-1) + x**(-1) + x**10"),
        ("||a|-|b|| <= |a - b|", "abs(abs(a) - abs(b)) <= abs(a - b)"),
        ("|x||y| >= 2|x| - |y - |x||", "abs(x)*abs(y) >= 2*abs(x) - abs(y - abs(x))"),
        ("n!>=2^n", "factorial(n) >= 2**n"),
        ("(2n)!/n! ≠ ½", "factorial(2*n)/factorial(n) != 1/2"),
        ("n!==1", "factorial(n) == 1"),
        ("√(x+1) > √x/2 + sqrt x", "sqrt(x+1) > sqrt(x)/2 + sqrt(x)"),
        ("sin x cos x <= sin^2(x) + cos²x", "sin(x)*cos(x) <= sin(x)**2 + cos(x)**2"),
        ("x ln x + xlog(x) > lnx + ln|x|", "x*log(x) + x*log(x) > log(x) + log(abs(x))"),
        ("xe^x >= e^-x + 2e", "x*exp(x) >= exp(-x) + 2*e"),
        ("2πx > 1e-3 + .5", "2*pi*x > 1/1000 + 1/2"),
        ("2xy^2 <= x^2 + y^4", "2*x*y**2 <= x**2 + y**4"),
        ("a^2b + abc >= b + c", "a**2*b + a*b*c >= b + c"),
        ("n 2^n <= (n+1)3^n", "n*2**n <= (n+1)*3**n"),
        ("x(1-x) <= 1/4", "x*(1-x) <= 1/4"),
        ("x₁x_2 < x_1 + x₂", "x_1*x_2 < x_1 + x_2"),
        ("αβ + λ > alpha + β + γ", "alpha*beta + lambda > alpha + beta + gamma"),
        ("Γ(x) > Φ(x) + arctan(x)", "gamma(x) > Phi(x) + atan(x)"),
        ("log2(x) < log_10(x)", "log(x)/log(2) < log(x)/log(10)"),
        ("1 - Phi(x) < 1 - erf(x)", "Phi(-x) < erfc(x)"),
        ("$x \u00a0<\u200b= x\u2009+\t1$.\r\n", "x <= x + 1"),
        ("\ufeff𝑥 ＜ ２[𝑥 + 1]", "x < 2*(x + 1)"),
        ("-x^2 <= 2^3^x - a/b/c", "-(x**2) <= 2**(3**x) - (a/b)/c"),
        ("max(0,5*x) >= 0", "max(0, 5*x) >= 0"),
    ],
)
def test_typed_forms_read_as_the_clean_form(typed, clean):
    assert shown(typed) == shown(clean)


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("a, b > 0", ["a > 0", "b > 0"]),
        ("a,b>0", ["a > 0", "b > 0"]),
        ("0 < a, b", ["a > 0", "b > 0"]),
        ("0 < a, b < 1", ["0 < a < 1", "0 < b < 1"]),
        ("a > 0, b < 1", ["a > 0", "b < 1"]),
        ("0 < a, b > 1", ["a > 0", "b > 1"]),
        ("0 < a and b < 1", ["a > 0", "b < 1"]),
        ("a, b > 0, a + b = 1", ["a > 0", "b > 0", "a + b == 1"]),
        ("a, b ∈ [0,1)", ["0 <= a < 1", "0 <= b < 1"]),
        ("0 < a < ∞; |b| <= 2", ["a > 0", "-2 <= b <= 2"]),
        ("a!=0", ["a != 0"]),
    ],
)
def test_lists_of_conditions(typed, clean):
    assert shown("a < b", [typed]) == shown("a < b", clean)


def test_names_that_other_systems_reserve_are_variables():
    variables = parse_claim("N + S + E + I < beta*lambda + gamma + eps").statement.variables
    assert {v.name for v in variables} == {"N", "S", "E", "I", "beta", "lambda", "gamma", "eps"}


@pytest.mark.parametrize(
    ("text", "marked", "words"),
    [
        ("1/2x < 1", "/2x", "(1/2)*x or 1/(2*x)"),
        ("x < 0,5", ",", "decimal point"),
        ("x < 1 000", "000", "sign is missing"),
        (r"x < \nabla y", "\\", "not understood"),
        ("x^-1/2 <= 1/2", "1/", "x^(1/2)"),
        ("arccoth x <= x", "arccoth", "not a known word"),
        ("x > 0 iff y > 0", "iff", "--given"),
        ("x < PI", "PI", "write pi"),
        ("f(x) > 0", "f", "not a known function"),
        ("zeta(x) > 1", "zeta", "not a known function"),
        ("xy <= x^2", "xy", "x*y"),
        ("ab + bc > 0", "ab", "a*b"),
        ("a + b + c + d + e > 0", "e", "exp(1)"),
        ("sech(a) < 1", "sech", "not a known function"),
        ("x2 >= x", "x2", "x^2"),
        ("sin 2x < 1", "sin 2x", "where the argument"),
        ("log x/x < 1", "log x/", "where the argument"),
        ("sin^-1(x) < 2", "sin^-", "inverse"),
        ("e^2x > 0", "2x", "exponent"),
        ("x^1/2 > 0", "1/", "x^(1/2)"),
        ("|a|b|c| > 0", "|a|b|c|", "two ways"),
        ("n!=n*(n-1)!", "!=", "factorial"),
        ("x => 1", "=>", ">="),
        ("x > 0 for x > 1", "for", "--given"),
        ("(x + 1 > 0", "(", "never closed"),
        ("x + * 2 > 0", "*", "expected a number"),
        ("x + 1", "x + 1", "not a comparison"),
        ("log(x, 2) > 0", "log(x, 2)", "takes 1 argument"),
        ("x > 1/0", "1/0", "undefined"),
        ("x < 9^9^9^9", "9^9^9", "too large"),
        ("x < 1e999999999", "1e999999999", "too large"),
        ("x < (10^9)!", "(10^9)!", "too large"),
        ("х > 0", "х", "CYRILLIC"),
        ("__import__('os') > 0", "_", "no meaning"),
    ],
)
def test_refusals_point_at_the_place(text, marked, words):
    with pytest.raises(InvalidInput) as caught:
        parse_claim(text)
    problem, quoted, carets = str(caught.value).splitlines()
    assert words in problem
    assert quoted[carets.index("^") : len(carets)] == marked


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["x" + " " * 10_000 + "> 0"], "10,000"),
        (["(" * 101 + "x" + ")" * 101 + " > 0"], "100 levels"),
        (["|" * 2000 + "x" + "|" * 2000 + " > 0"], "100 levels"),
        (["x^" * 3000 + "x > 0"], "100 levels"),
        (["-" * 5000 + "x > 0"], "100 levels"),
        (["√" * 5000 + "x > 0"], "100 levels"),
        ([" $ "], "empty"),
        (["n > 0", [], ["m"]], "--integer names m"),
        (["x < C", [], [], ["c"]], "--constant names c"),
        (["x < C", ["C > 2"], [], ["C"]], "restricts a constant"),
        (["a + e > 0", ["a, e > 0"]], "2.718"),
        (["a < c", ["0 < a, b < c"]], "comma is ambiguous"),
        (["C*x <= sin(x) <= C*x", ["0 < x < 1"], [], ["C"]], "large in some cases"),
    ],
)
def test_bad_input(arguments, words):
    with pytest.raises(InvalidInput, match=words):
        parse_claim(*arguments)


def test_long_flat_terms_keep_their_value():
    alternating = "".join(f"{'+-'[n % 2]}{n}" for n in range(2001))
    assert value_of(parse_term(alternating)) == 1000
    assert value_of(parse_term("7" + "*6/3/2" * 1200)) == 7


def test_conditions_become_ranges():
    assert shown("u + v < w", ["0 < u < v <= 1", "w > u + 1", "u*v < w"]) == {
        "variables": ["0 < u < 1", "u < v ≤ 1", "w > u + 1"],
        "given": ["u·v < w"],
        "conclusions": ["u + v < w"],
    }


def test_an_integer_takes_any_bound_but_older_records_keep_their_form():
    reading = read_claim("n > 2", ["e <= n <= 2^k"], ["n", "k"])
    new, old = (typeset(c.statement) for c in (reading.claim, reading.as_first_released))
    assert [f["text"] for f in new["variables"]] == ["k ∈ ℤ", "integer e ≤ n ≤ 2^k"]
    assert [f["text"] for f in old["given"]] == ["e ≤ n", "n ≤ 2^k"]


def test_a_word_that_is_a_variable_somewhere_is_one_everywhere():
    assert shown("2size mean <= size^2", ["mean > 0"]) == shown(
        "2*size*mean <= size^2", ["mean > 0"]
    )


def test_every_part_keeps_the_variables_that_restrict_it():
    parts = parse_claim("x < 1 < y + 5", ["x < y < 1"]).statement.parts
    assert [[v.name for v in part.variables] for part in parts] == [["x", "y"]] * 2


@pytest.mark.parametrize(
    ("text", "conditions", "small"),
    [
        ("sin(x) <= K*x", ["0 < x < 1"], False),
        ("K*x <= sin(x)", ["0 < x < 1"], True),
        ("x/K <= sin(x)", ["0 < x < 1"], False),
        ("erfc(x) <= exp(-K*x^2)", ["x > 0"], True),
        ("x^3 <= exp(x)", ["x >= K"], False),
        ("x^2 <= x", ["0 < x < K", "K > 0"], True),
    ],
)
def test_direction_of_a_constant(text, conditions, small):
    [constant] = parse_claim(text, conditions, [], ["K"]).statement.parts[0].constants
    assert constant.small is small


@pytest.mark.parametrize(
    ("text", "value"),
    [("(1 + sqrt(5))/2", (1 + 5**0.5) / 2), ("-pi/3", -math.pi / 3), ("2**(-1/3)", 2 ** (-1 / 3))],
)
def test_closed_forms_are_read_back(text, value):
    term = parse_term(text)
    assert float(value_of(term)) == pytest.approx(value)
    assert parse_term(source(term)) is term


_FRAGMENTS = "x y 2 0 1e5 . , + - * / ^ ! | ( ) [ ] < = ² ½ √ sin max gamma e oo in or _ \x1b"


@settings(max_examples=400, derandomize=True, database=None, deadline=None)
@given(st.lists(st.sampled_from([*_FRAGMENTS.split(), " "]), max_size=9).map("".join))
def test_any_text_is_read_or_refused_in_printable_words(text):
    for arguments in (f"{text} < y",), ("x < y", [text]):
        try:
            words = str(shown(*arguments))
        except InvalidInput as refusal:
            words = str(refusal)
        assert words.replace("\n", "").isprintable()
