"""Each rule, asked directly for a step: taken with its side condition, and refused without."""

import copy
import json

import pytest

from mdi_verify import P, exp, factorial, oo
from mdi_verify.claims.expressions import expression
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.claims.propositions import conjuncts
from mdi_verify.core.lemmas import certificates
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules import tonelli
from mdi_verify.core.proofs.budget import Inapplicable, metered
from mdi_verify.numbers.working import DEFAULT_BITS, precision
from mdi_verify.prover.lemmas import finiteness, prove_lemma, strategy
from mdi_verify.prover.lemmas.context import Context, Shared, attempt
from mdi_verify.prover.lemmas.side_goals import SideGoals

BOUNDED = "X_1..X_n independent; |X_i| <= 1"
STEPS = "M_0..M_n a martingale; |M_k - M_(k-1)| <= 1; |M_k| <= 9"
WALK = "max(|sum(X_i, i=1..k)|, k=1..n)"

# The rule, its arguments, hypotheses under which it applies, and a change after which it must not.
# An argument that starts with ~ is only made finite beforehand.
CASES = [
    ("given_finite", "E[X^2]", "E[X^2] <= 1", ("E[X^2] <= 1", "E[X^2] >= 1")),
    ("given_finite", "E[X]", "E[X] <= 1; X >= 0", ("X >= 0", "X <= 0")),
    ("given_finite", "E[X^2]", "E[X^2] < E[Y^2]", ("<", "<=")),
    ("given_finite", "E[X^2]", "c*E[X^2] <= 1; c > 0", ("c > 0", "c >= 0")),
    (
        "integrable",
        "E[X*Y] # ~E[X^2] # ~E[Y^2]",
        "E[X^2] = 1; E[Y^2] = 1",
        ("E[Y^2] = 1", "E[Y] = 1"),
    ),
    ("integrable", "E[exp(X)]", "|X| <= 1", ("|X| <= 1", "X >= 1")),
    ("integrable", "E[|X|^p]", "0 < X <= 1; p > 0", ("p > 0", "p < 0")),
    ("well_defined", "sum(1/a_i, i=1..n)", "a_i > 0", (">", ">=")),
    ("well_defined", "max(i, i=2..n)", "n integer >= 2", (">= 2", ">= 1")),
    ("dominated", "E[X^2] # 0 # 1", "|X| <= 1", ("<= 1", "<= 1 + 1e-40")),
    ("dominated", "sum(a_i, i=1..n) # 0 # 1", "0 <= a_i <= 1", ("1..n", "1..inf")),
    ("vanishing", "E[X] # 0 # ~E[X]", "E[X] = 0; X >= 0", ("X >= 0", "X >= -1")),
    ("one_term", "sum(a_i, i=1..n) # 1 # ~sum(a_i, i=1..n)", "a_i >= 0", (">= 0", ">= -1")),
    ("last_term", "sum(i, i=2..n) # ~sum(i, i=2..n)", "n integer >= 2", (">= 2", ">= 1")),
    ("logarithms", "prod(a_i, i=1..n) # ~prod(a_i, i=1..n)", "a_i > 0", (">", "!=")),
    ("has_mean", "Var(X) # ~Var(X)", "Var(X) < inf", ("< inf", "> 0")),
    ("tower", "E[X|Y] # ~E[X]", "|X| <= 1; Y a random variable", ("|X| <= 1", "X >= 1")),
    ("orlicz_to_mean", "psi2(X) # K # ~psi2(X)", "psi2(X) <= K; K > 0", ("K > 0", "K >= 0")),
    ("generating_function", "X # s", "X ~ Exponential(1); s < 1", ("s < 1", "s <= 2")),
    ("tail", "X # t # True", "X ~ Exponential(1); t >= 0", ("t >= 0", "t >= -1")),
    ("tail", "X # t # True", "X ~ Exponential(1); t >= 0", ("Exponential", "Poisson")),
    (
        "independent_product",
        "X*Y # Z # ~E[X*Y] # ~E[Z]",
        "X, Y, Z independent; |X| <= 1; |Y| <= 1; |Z| <= 1",
        ("independent", "pairwise independent"),
    ),
    (
        "independent_product",
        "X_1 # X_n # ~E[X_1] # ~E[X_n]",
        f"{BOUNDED}; n >= 2",
        (">= 2", ">= 1"),
    ),
    (
        "same_law",
        "E[X_1] # X_n # ~E[X_1]",
        "X_1..X_n iid; |X_i| <= 1",
        ("iid", "independent"),
    ),
    (
        "maximal",
        "max(M_k, k=1..n) # 1 # s # ~max(M_k, k=1..n) # ~E[exp(s*M_n)]",
        f"{STEPS}; s > 0",
        ("a martingale", "a supermartingale"),
    ),
    (
        "maximal",
        "max(|M_k|, k=1..n) # 1 # p # ~max(|M_k|, k=1..n) # ~E[|M_n|^p]",
        f"{STEPS}; p >= 1",
        ("p >= 1", "p >= 1/2"),
    ),
    (
        "maximal",
        f"{WALK} # 1 # 2 # ~{WALK} # ~E[|sum(X_i, i=1..n)|^2] # ~sum(sum(E[X_i], i=1..n), k=1..n)",
        f"{BOUNDED}; E[X_i] = 0",
        ("E[X_i] = 0", "E[X_i] = 1e-40"),
    ),
    (
        "orthogonal_sum",
        "sum(X_i, i=1..n) # ~sum(E[X_i] + E[X_i^2], i=1..n)",
        f"{BOUNDED}; E[X_i] = 0",
        ("independent", "identically distributed"),
    ),
    (
        "independent_product",
        "G_(1,1) # G_(1,n) # ~E[G_(1,1)] # ~E[G_(1,n)]",
        "G in R^(n x n); G_ij iid Rademacher; n >= 2",
        (">= 2", ">= 1"),
    ),
    (
        "independent_product",
        "G_(1,1)*G_(2,1) # G_(1,2) # ~E[G_(1,1)*G_(2,1)] # ~E[G_(1,2)]",
        "G in R^(n x n); G_ij iid Rademacher; n >= 2",
        ("iid", "pairwise independent"),
    ),
    (
        "only_term",
        "sum(1{i = 2}*i, i=1..n) # 2 # ~sum(1{i = 2}*i, i=1..n)",
        "n integer >= 2",
        (">= 2", ">= 1"),
    ),
    (
        "only_term",
        "sum(1{i = 2}*i, i=1..n) # 2 # ~sum(1{i = 2}*i, i=1..n)",
        "n integer >= 2",
        ("i = 2", "i >= 2"),
    ),
    ("from_above", "a_1 # y", "a in R^n; a_1 <= y", ("<= y", "<= y + 1e-40")),
    ("gamma_function", "a_1", "a in R^n; a_1 > 0", (">", ">=")),
    (
        "change_of_variable",
        "integral(exp(-x), x=0..inf) # c # 1 # ~integral(exp(-(c*x^1))*(c*1*x^(1 - 1)), x=0..inf)",
        "c > 0",
        ("exp(-x), x=0", "exp(-x), x=1"),
    ),
]


def takes(rule, arguments, given):
    """Whether the core takes the step. The terms are read as the sides of extra conclusions."""
    texts = [text.strip() for text in arguments.split("#")]
    terms = [text.lstrip("~") for text in texts if text != "True"]
    claim = parse_claim(" and ".join(f"{term} != 77" for term in terms), given.split("; "))
    (whole,) = claim.statement.conclusions
    part = claim.statement.parts[0]
    part = type(part)(whole, part.given)
    with precision(DEFAULT_BITS, "arb"), metered(5_000_000):
        side_goals = SideGoals()
        root = certificates.root_scope(part, False, side_goals)
        context = Context(root, Shared(side_goals, strategy.prove, finiteness.make_real))
        sides = iter(c.left for c in conjuncts(root.session.reading.conclusion))
        values = [True if text == "True" else next(sides) for text in texts]
        pairs = list(zip(texts, values, strict=True))
        for term in (value for text, value in pairs if text[0] == "~"):
            context.can_be_real(term)
        return attempt(context.step, rule, *(v for text, v in pairs if text[0] != "~")) is not None


@pytest.mark.parametrize(("rule", "arguments", "given", "change"), CASES)
def test_a_rule_needs_its_side_condition(rule, arguments, given, change):
    assert takes(rule, arguments, given)
    assert not takes(rule, arguments.replace(*change), given.replace(*change))


def context_of(claim, given):
    (part,) = parse_claim(claim, given).statement.parts
    side_goals = SideGoals()
    root = certificates.root_scope(part, False, side_goals)
    return Context(root, Shared(side_goals, strategy.prove, finiteness.make_real)), part.conclusion


@pytest.fixture
def meter():
    with precision(DEFAULT_BITS, "arb"), metered(5_000_000):
        yield


def test_a_fact_of_an_empty_range_or_of_a_case_does_not_leave_it(meter):
    context, claim = context_of("n >= 2", ["a in R^n", "a_i > 0"])
    for scope in context.scope.inside(tm.ZERO + 2, claim.left), context.scope.assuming(claim):
        fact = context.at(scope).follows(claim)
        assert not certificates.concludes(context.scope, fact)
        with pytest.raises(Inapplicable):
            context.step("follows", claim, [fact], False)


def test_nothing_random_is_assumed_or_chosen(meter):
    context, claim = context_of("X >= 0", ["E[X] = 0"])
    with pytest.raises(Inapplicable):
        context.scope.assuming(claim)
    inner = context.at(context.scope.inside(tm.ZERO - 1, tm.ZERO + 1, integer=False))
    general = inner.follows(inner.scope.letter < 1)
    assert context.step("instance", general, tm.ZERO)
    for value in claim.left / (1 + abs(claim.left)), tm.ZERO + 1:
        with pytest.raises(Inapplicable):
            context.step("instance", general, value)


def test_a_term_that_cancels_must_still_have_a_value(meter):
    _, claim = context_of("E[X + log(X) - log(X)] = E[X]", ["E[X] = 0"])
    assert not tm.same(claim.left, claim.right)


def test_a_closed_form_does_not_prove_itself(meter):
    context, _ = context_of("E[exp(s*X)] = exp(exp(s) - 1)", ["X ~ Poisson(1)", "s real"])
    letters = context.scope.session.reading.letters
    assert context.step("generating_function", letters["X"], 2 * letters["s"])
    with pytest.raises(Inapplicable, match="may not prove"):
        context.step("generating_function", letters["X"], letters["s"])


def places(data, path=()):
    yield path
    if isinstance(data, dict | list):
        for step in data if isinstance(data, dict) else range(len(data)):
            yield from places(data[step], (*path, step))


def test_no_damage_to_a_certificate_makes_it_prove_a_false_claim_or_crash():
    claim = "P(X >= t) <= E[X]/t"
    (true,), (false,) = (
        parse_claim(claim, [bound, "t > 0", "E[X] = 1"]).statement.parts
        for bound in ("X >= 0", "X >= -1")
    )
    certificate = json.loads(json.dumps(prove_lemma(true).certificate))
    assert certificates.proves(true, certificate)
    assert not certificates.proves(true, {**certificate, "steps": certificate["steps"][:-1]})
    for number, (*path, last) in enumerate(list(places(certificate))[1:]):
        damaged = holder = copy.deepcopy(certificate)
        for step in path:
            holder = holder[step]
        holder[last] = [None, 0, 1, 2, -1, "sum", [], {}, True, 10**9, {"term": 0}][number % 11]
        assert not certificates.proves(false, damaged)
        assert certificates.proves(true, damaged) in (True, False)


def exchanged(rule, scopes, integral, term, given, bound, *arguments):
    """Whether the core takes a step of Tonelli's theorem, with `bound` in the new letter."""
    context, claim = context_of(f"{term} >= 77", given)
    inner = context.at(scopes(context.scope))
    y, bound = claim.left, bound(inner.scope.letter)
    context.can_be_real(tm.mean(y), integral(context.scope, bound))
    s = inner.scope.letter
    each = {
        "layer_cake": lambda: P(y > arguments[1] * s) <= bound,
        "gaussian_mixture": lambda: tm.mean(exp(s * y)) <= bound,
        "exponential_series": lambda: abs(tm.mean(y**s)) <= factorial(s) * bound,
    }[rule]()
    inner.learn(attempt(inner.prove, each, 2))
    return attempt(context.step, rule, y, *arguments, bound) is not None


def test_the_layer_cake_needs_a_sign_a_tail_bound_and_convergence(meter):
    def step(law, bound, order=1):
        one, order = expression(1), expression(order)

        def integral(scope, bound):
            return tonelli.layered(scope, order, bound)

        return exchanged("layer_cake", tonelli.layers, integral, "X", [law], bound, order, one)

    assert step("X ~ Exponential(1)", lambda t: exp(-t))
    assert not step("X ~ Laplace(1)", lambda t: exp(-t))
    assert not step("X ~ Exponential(1 - 1e-40)", lambda t: exp(-t))
    assert not step("X ~ Exponential(1)", lambda t: 1 / t)
    assert not step("X ~ Exponential(1)", lambda t: exp(-t), order=-1)


def test_the_gaussian_mixture_needs_every_rate_and_convergence(meter):
    def step(law, v):
        return exchanged(
            "gaussian_mixture", tonelli.rates, tonelli.mixed, "X", [law], lambda s: exp(s**2 / v)
        )

    assert step("X ~ Normal(0, 1/2)", 4)
    assert not step("X ~ Normal(0, 1/2 + 1e-40)", 4)
    assert not step("X ~ Normal(0, 1)", 2)
    assert not step("X ~ Laplace(1/100)", 4)


def test_the_exponential_series_needs_every_moment_and_convergence(meter):
    def step(given, ratio):
        def series(scope, bound):
            return tm.bound("sum", bound, tonelli.orders(scope).letter, 2, oo)

        ratio = expression(ratio)
        return exchanged(
            "exponential_series", tonelli.orders, series, "X", given, lambda k: ratio**k
        )

    assert step(["X = 0", "X a random variable"], 0.5)
    assert not step(["X = 0", "X a random variable"], 1)
    assert not step(["X >= 0", "E[X^2] <= 1e-40"], 0.5)


def test_indices_are_exchanged_only_where_they_are_equal(meter):
    context, claim = context_of("a_1 >= 0", ["a in R^n"])
    a = claim.left.base
    inner = context.at(context.scope.inside(*a.axes[0]))
    i, one = inner.scope.letter, expression(1)
    assert attempt(inner.assuming(i == 1).step, "equal_index", a[i], i, one)
    assert not attempt(inner.assuming(i <= 2).step, "equal_index", a[i], i, one)
    assert not attempt(inner.assuming(i == 1).step, "equal_index", a[i + 1], i, one)
