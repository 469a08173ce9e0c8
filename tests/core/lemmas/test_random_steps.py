"""Steps taken at random, with whatever the rules conclude checked in small explicit models."""

import inspect
import itertools
import math
import operator
import random
from fractions import Fraction

import pytest

from mdi_verify.claims import terms as fn
from mdi_verify.claims.expressions import Definition, Expression, Literal, expression
from mdi_verify.claims.language.arrays import Entry, shifted
from mdi_verify.claims.language.indices import Reduction, index, reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.claims.propositions import All, AnyOf, Comparison, Proposition
from mdi_verify.core.lemmas import certificates, rules
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Fact, Point, Scope
from mdi_verify.core.proofs.budget import metered
from mdi_verify.numbers.working import DEFAULT_BITS, precision
from mdi_verify.prover.lemmas import finiteness, strategy
from mdi_verify.prover.lemmas.context import Context, Shared, attempt
from mdi_verify.prover.lemmas.side_goals import SideGoals

GIVEN = "a in R^n; a_i >= 0; t >= 0; |X_i| <= 1; E[X_i] = 0; 0 <= Y <= 1; M_0..M_n a martingale"
ORDERS = {"<": [-1], "<=": [-1, 0], "==": [0], "!=": [-1, 1], ">=": [0, 1], ">": [1]}
FUNCTIONS = {
    **{"add": operator.add, "subtract": operator.sub, "multiply": operator.mul, "abs": abs},
    **{"divide": operator.truediv, "power": operator.pow, "negate": operator.neg, "exp": math.exp},
    **{"log": math.log, "sqrt": math.sqrt, "max": max, "min": min, "indicator": Fraction},
    **{"floor": math.floor, "ceiling": math.ceil},
}
REDUCTIONS = {"sum": sum, "prod": math.prod, "max": max, "min": min}
# The models have no named laws, ψ norms or integrals.
TRIED = {
    *("follows", "substitution", "instance", "induction", "well_defined", "integrable"),
    *("integrate", "dominated", "absolutely", "vanishing", "interchange", "tower", "variance"),
    *(
        "last_term",
        "empty",
        "one_term",
        "only_term",
        "attained",
        "logarithms",
        "telescoping",
        "adjacent",
    ),
    *("independent_product", "independent_sum", "martingale_sum", "orthogonal_sum", "maximal"),
}


def models(pairwise):
    """Each letter as a function of its subscripts and of one of the equally likely outcomes."""
    for n, t, a in (1, 0, [0]), (1, 2, [3]), (2, 1, [0, 2]), (3, Fraction(1, 2), [1, 2, 0]):
        outcomes = list(itertools.product([-1, 1], repeat=min(n, 2) if pairwise else n))
        signs = [[*w, math.prod(w)][:n] for w in outcomes]
        steps = [[w[0], *(s * (1 + w[0]) for s in w[1:]), 0][:n] for w in outcomes]
        values = {"n": [n] * len(signs), "t": [t] * len(signs), "Y": [w[0] > 0 for w in signs]}
        for i in range(1, n + 1):
            values["X", i] = [Fraction(w[i - 1], i) for w in signs]
            values["a", i] = [a[i - 1]] * len(signs)
        for i in range(n + 1):
            values["M", i] = [sum(w[:i], 1) for w in steps]
        yield {name: list(map(Fraction, column)) for name, column in values.items()}


def compare(left, relation, right):
    if isinstance(left + right, float) and math.isclose(left, right, abs_tol=1e-9):
        return True
    return (left > right) - (left < right) in ORDERS[relation]


def value(node, model, bound):
    """The value at each outcome. A term with no value raises."""
    size = len(model["n"])

    def of(part):
        return value(part, model, bound)

    def mean(column):
        return [sum(column) / len(column)] * size

    if node in bound or isinstance(node, Literal):
        return [Fraction(bound[node]) if node in bound else node.value] * size
    if isinstance(node, tm.LETTERS):
        return model[node.name]
    if isinstance(node, Entry):
        return model[node.base.name, of(node.subscripts[0])[0]]
    if isinstance(node, Reduction):
        places = range(int(of(node.low)[0]), int(of(node.high)[0]) + 1)
        terms = [value(node.body, model, {**bound, node.index: i}) for i in places]
        return [REDUCTIONS[node.kind]([term[w] for term in terms]) for w in range(size)]
    columns = [[x if isinstance(x, float) else Fraction(x) for x in of(o)] for o in node.operands]
    rows = list(zip(*columns, strict=True))
    if isinstance(node, Comparison):
        return [compare(left, node.relation, right) for left, right in rows]
    if isinstance(node, All | AnyOf):
        return list(map(all if isinstance(node, All) else any, rows))
    if isinstance(node, Definition | tm.Extended):
        return columns[0]
    match tm.kind(node):
        case "E" | "P":
            return mean(columns[0])
        case "Var":
            return mean([(x - mean(columns[0])[0]) ** 2 for x in columns[0]])
        case "E_given":
            return [mean([x for x, y in rows if y == known])[0] for _, known in rows]
    return [FUNCTIONS[tm.kind(node)](*row) for row in rows]


def holds(statement, places, model, bound):
    if not places:
        return all(value(statement, model, bound))
    first, *rest = places
    if not isinstance(first, Point):
        is_idle = any(map(tm.infinite_sign, first.operands))
        is_met = is_idle or value(first, model, bound)[0]
        return not is_met or holds(statement, rest, model, bound)
    low, high = (int(value(end, model, bound)[0]) for end in (first.low, first.high))
    cases = ({**bound, first.letter: i} for i in range(low, high + 1))
    return all(holds(statement, rest, model, case) for case in cases)


class Proposer:
    """Arguments of the kinds that rules take, with indices that shadow and ranges that run out."""

    def __init__(self, seed, root, facts):
        self.random, self.root, self.facts = random.Random(seed), root, facts
        self.letters = root.session.reading.letters

    def pick(self, *choices):
        return self.random.choice(choices)

    def ends(self, indices):
        n = self.letters["n"]
        low, high = self.pick(1, 1, 1, 1, 2, 0), self.pick(n, n, n, n, n - 1, 1, *indices)
        return expression(low), expression(high)

    def scope(self):
        scope = self.root
        for _ in range(self.pick(0, 0, 0, 1, 1, 2)):
            scope = scope.inside(*self.ends([point.letter for point in scope.points]))
        return self.pick(scope, scope, scope, scope.assuming(self.letters["t"] > 0))

    def place(self, indices):
        return expression(self.pick(1, self.letters["n"], *indices, *indices[-1:] * 5))

    def term(self, indices, depth):
        at, letters = self.place(indices), self.letters
        if depth == 0:
            family = letters[self.pick(*"XXXaaM")]
            others = 0, 1, letters["t"], letters["Y"], at, letters["M"][at] - letters["M"][at - 1]
            return expression(self.pick(*[family[at]] * 7, *others))
        if self.random.random() < 0.4:
            return self.atom(indices, depth - 1)
        u, v = self.term(indices, depth - 1), self.term(indices, 0)
        return self.pick(u, u + v, u - v, u * v, u / v, abs(u), u**2, fn.exp(v))

    def reduced(self, indices, depth):
        i = index(self.pick("i", "j"))
        low, high = self.ends([outer for outer in indices if outer is not i])
        kind = self.pick("sum", "sum", "sum", "sum", "max", "max", "min", "prod")
        return reduction(kind, self.term([*indices, i], self.pick(0, depth)), i, low, high)

    def atom(self, indices, depth):
        u, v = self.term(indices, depth), self.term(indices, 0)
        means = apply("E", u), apply("E", u), apply("Var", u), apply("P", v > 0)
        conditional = apply("E_given", u, self.letters["Y"])
        return self.pick(*means, conditional, *[self.reduced(indices, depth)] * 4)

    def argument(self, name, kind, scope):
        indices, n = [point.letter for point in scope.points], self.letters["n"]
        own = [*indices, scope.inside(expression(1), n).letter]
        wider = self.pick(indices, own)
        if kind is Reduction:
            return self.reduced(indices, self.pick(1, 2))
        if name in ("atom", "like"):
            return self.atom(indices, self.pick(0, 1))
        if name in ("at", "value", "middle", "first", "last"):
            return shifted(self.place(indices), self.pick(0, 0, 0, 1, -1))
        if kind is Expression:
            return self.pick(expression(self.pick(0, 1, 2)), self.term(wider, self.pick(0, 0, 1)))
        if kind in (Comparison, Proposition):
            right = self.pick(0, 1, self.term(wider, 0))
            return tm.compared(self.term(wider, 1), self.pick(*ORDERS, "<=", ">="), right)
        fact = self.random.choice(self.facts[-30:])
        return fact if kind is Fact else self.pick(True, False) if kind is bool else [fact]

    def arguments(self, rule, scope):
        """Where chance alone would seldom fit a rule, terms of its shape at which it is sharp."""
        outer, n = [point.letter for point in scope.points], self.letters["n"]
        letter, i, k = scope.inside(expression(1), n).letter, index("i"), index("k")
        u = self.pick(self.letters["X"][letter], self.term([letter], self.pick(0, 1)))
        low, high = self.pick((expression(1), n), self.ends(outer))
        total = tm.bound("sum", u, letter, low, high)
        match rule:
            case "independent_sum":
                return [total, fn.log(apply("E", fn.exp(u)))]
            case "orthogonal_sum":
                return [total]
            case "martingale_sum":
                step = self.letters["M"][letter] - self.letters["M"][letter - 1]
                total = tm.bound("sum", fn.log(1 + self.pick(u, step) / 4), letter, low, high)
                return [total, expression(0), expression(Fraction(1, 4))]
            case "maximal":
                walk = reduction("sum", self.term([self.pick(i, i, k)], 0), i, 1, k)
                path = self.pick(walk, self.letters["M"][k], self.term([k], 1))
                largest = reduction("max", self.pick(path, abs(path)), k, low, high)
                return [largest, *(expression(self.pick(1, 2, Fraction(1, 2))) for _ in range(2))]
            case "telescoping":
                rise = tm.bound("sum", u - tm.plugged(u, letter, letter - 1), letter, low, high)
                return [rise, u, tm.plugged(u, letter, high)]
            case "interchange":
                j = index("j")
                inner = reduction("sum", self.term([j, i], 1), i, *self.ends([j, j]))
                return [self.pick(apply("E", total), reduction("sum", inner, j, low, high))]
            case "tower":
                return [apply("E_given", self.term(outer, 1), self.letters["Y"])]
        wanted = list(inspect.signature(rules.RULES[rule]).parameters.values())[1:]
        return [self.argument(p.name, p.annotation, scope) for p in wanted]


@pytest.fixture
def facts(monkeypatch):
    """All that the rules conclude during a test."""
    found, take = [], rules.apply
    monkeypatch.setattr(rules, "apply", lambda *step: found.append(take(*step)) or found[-1])
    with precision(DEFAULT_BITS, "arb"), metered(1e9):
        yield found


def start(seed, pairwise, facts, oracle):
    given = [*GIVEN.split("; "), f"X_1..X_n {'pairwise ' * pairwise}independent", "|M_k| <= 9"]
    (part,) = parse_claim("E[Y*M_n*X_1] <= t + a_1", given).statement.parts
    proposer = Proposer(seed, certificates.root_scope(part, False, oracle), facts)
    rules.apply(proposer.root, "follows", [proposer.letters["t"] >= 0, [], False])
    return proposer


@pytest.mark.parametrize("pairwise", [False, True])
def test_side_conditions_that_a_model_meets_make_the_conclusion_hold(pairwise, facts, monkeypatch):
    def is_met(scope, statement):
        try:
            return holds(statement, scope.locals, current[-1], {})
        except (ArithmeticError, KeyError, ValueError):
            return False

    monkeypatch.setattr(Scope, "show", lambda s, claim, *_: tm.require(is_met(s, claim), "false"))
    monkeypatch.setattr(Scope, "is_real_atom", lambda s, atom: is_met(s, atom == atom))
    current, used = [], set()
    for seed, model in enumerate(models(pairwise)):
        current.append(model)
        facts.clear()
        proposer = start(seed + 4 * pairwise, pairwise, facts, None)
        for rule in sorted(TRIED) * 15 + sorted(TRIED - used) * 80 * (seed > 1):
            scope = proposer.scope()
            attempt(rules.apply, scope, rule, proposer.arguments(rule, scope))
        for fact in facts:
            assert is_met(fact.scope, fact.statement), (fact.rule, fact.statement)
        used |= {fact.rule for fact in facts}
    assert TRIED - used <= ({"independent_product", "independent_sum"} if pairwise else set())


@pytest.mark.parametrize("pairwise", [False, True])
def test_what_follows_from_the_hypotheses_holds_in_every_model(pairwise, facts):
    with (oracle := SideGoals()).briefly():
        proposer = start(pairwise, pairwise, facts, oracle)
        for rule in sorted(TRIED) * 3:
            shared = Shared(oracle, strategy.prove, finiteness.make_real, facts[-5:])
            context = Context(proposer.scope(), shared)
            arguments = proposer.arguments(rule, context.scope)
            for term in (a for a in arguments if isinstance(a, Expression | Comparison)):
                context.can_be_real(term)
            attempt(context.step, rule, *arguments)
    assert len(facts) > 100
    for fact, model in itertools.product(facts, models(pairwise)):
        assert holds(fact.statement, fact.scope.locals, model, {}), (fact.rule, fact.statement)
