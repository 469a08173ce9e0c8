import math
import types
from fractions import Fraction

import pytest

from mdi_verify import (
    Document,
    E,
    Rademacher,
    chain,
    constant,
    drop,
    exp,
    function,
    iff,
    let,
    piecewise,
    quantity,
    real,
    reals,
    replace,
    sqrt,
    tighten,
    when,
)
from mdi_verify.claims.claim import claims_in
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.statement import Statement
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import enclose

paper = Document("paper")
x, y = reals("x y")


def value(term, **values):
    return Evaluation({v: enclose(values[v.name]) for v in (x, y) if v.name in values})[term]


def test_equal_terms_are_one_object():
    assert exp(2 * x) + y is exp(2 * x) + y
    assert x + y is not y + x


def test_floats_mean_what_was_typed():
    assert value(x ** (1 / 3) + 0.1, x=8) == Fraction(21, 10)


@pytest.mark.parametrize(
    ("build", "advice"),
    [
        (lambda: 0 <= x <= 1, "chain"),
        (lambda: max(x, y), "maximum"),
        (lambda: x ^ 2, r"with \*\*"),
        (lambda: x + exp, "call it"),
        (lambda: paper.claim("a", E(2 * Rademacher() + Rademacher()) <= 1), "sum_of"),
        (lambda: math.exp(x), "functions of mdi_verify"),
        (lambda: x * math.pi, "rounded"),
        (lambda: x + math.nan, "finite"),
        (lambda: paper.claim("a", x + 1), "comparison"),
        (lambda: paper.claim("a", 1 <= 2), "comparison"),
        (lambda: paper.claim("a"), "conclusion"),
        (lambda: paper.claim("a b", x <= 1), "name"),
        (lambda: paper.claim("a", x <= real("x")), "two different variables"),
        (lambda: paper.claim("a", x <= 1, tries=[{y: 1}]), "does not have"),
        (lambda: paper.claim("a", x <= 1, near_misses=[replace(y, 1)]), "no such part"),
        (lambda: paper.claim("a", x <= 1, near_misses=[drop(x > 0)]), "no such hypothesis"),
        (lambda: real("z", at_least=0, above=0), "one of"),
        (lambda: constant("C", x + 1), "variables"),
    ],
)
def test_mistakes_are_named_with_their_fix(build, advice):
    with pytest.raises(InvalidInput, match=advice):
        build()


def test_only_the_chosen_branch_is_evaluated():
    assert value(piecewise((x >= 0, sqrt(x)), otherwise=-x), x=-4) == 4


def test_a_function_sees_the_case_and_its_argument():
    @quantity()
    def twice(f, start):
        return f(f(start))

    assert value(twice(function(lambda s: s * y + 1), x), x=2, y=3) == 22


def test_statements_split_into_parts():
    statement = Statement(
        (chain(0, "<=", x, "<", 1), when(y > 0, iff(x > 0, x * y > 0))), (x > -1,)
    )
    assert [(str(part.conclusion), len(part.given)) for part in statement.parts] == [
        ("0 ≤ x", 1),
        ("x < 1", 1),
        ("x·y > 0", 3),
        ("x > 0", 3),
    ]


def test_replacing_a_variable_reaches_bounds_names_and_constants():
    p = real("p", at_least=1)
    q, wider = real("q", at_least=p), real("p", at_least=0)
    edited = replace(p, wider).apply(Statement((let("s", p + q) <= constant("C", p),)))
    assert edited.variables[0] is wider
    assert edited.variables[1].operands[0] is wider
    assert len(edited.variables) == 2


@pytest.mark.parametrize("relation", ["<=", ">=", "=="])
@pytest.mark.parametrize("side", [-2, 0, 2])
def test_tightening_breaks_an_equality_case(relation, side):
    [conclusion] = tighten().apply(Statement((chain(x, relation, side),))).conclusions
    assert Evaluation({x: enclose(side)}).truth(conclusion) is False


def test_claims_are_filed_under_the_module_that_made_them():
    module = types.ModuleType("notes")
    vars(module).update(paper=paper, x=x, replace=replace)
    code = (
        "first = paper.claim('a', x <= 1, uses=['b', 'other:c'])\nfirst.repair(replace(x, 0 * x))"
    )
    exec(code, vars(module))
    first, repaired = claims_in(module)
    assert (first.line, first.uses) == (1, ("paper.b", "other.c"))
    assert (repaired.id, repaired.repairs) == ("paper.a.repaired", "paper.a")


def test_the_order_of_variables_does_not_depend_on_the_order_of_imports():
    def names(files):
        made = {"real": real}
        for file in files:
            made["__file__"] = f"{file}.py"
            exec(f"{file} = real('{file}')", made)
        return [variable.name for variable in Statement((made["a"] <= made["b"],)).variables]

    assert names("ab") == names("ba")
