"""Bounds on moment generating functions, as facts of the form E exp(u) ≤ exp(ψ)."""

from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.language.arrays import Entry
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.terms import exp, let, log
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.independence import families, increment
from mdi_verify.core.lemmas.rules.laws import stated_law
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import ZERO, kind, mean, require
from mdi_verify.prover.lemmas import expansion, forms, light_tails
from mdi_verify.prover.lemmas.context import Context, attempt
from mdi_verify.prover.lemmas.forms import ONE, minus, plus, times, whole

METHODS = ("stated", "range", "counting", "variance", "jumps", "least", "norm")


def extent(context: Context, x: Expression) -> tuple[Any, Any]:
    """The least and greatest values that the hypotheses give `x`, or None for each."""
    if kind(x) == "indicator":
        return ZERO, ONE
    context.real(x)
    ends: dict[int, Expression] = {}
    for h in context.comparisons(x):
        small, large = forms.upward(h).operands
        gaps = [large - small]
        if kind(small) == "abs":
            gaps = [large - small.operands[0], large + small.operands[0]]
        for gap in gaps if h.is_random and h.relation != "==" else ():
            if line := attempt(context.affine, gap, x):
                side = -1 if context.glance(line[0] > 0) else 1
                ends.setdefault(side, context.tidy(-line[1] / line[0]))
    return ends.get(-1), ends.get(1)


def bound(context: Context, u: Expression, method: str) -> Fact:
    if method in light_tails.KINDS:
        require(context.written(*light_tails.KINDS[method]), "the claim has no norm")
        is_sum = any(kind(a) == "sum" and a.is_random for a in tm.atoms(u))
        if not is_sum and (pair := next(light_tails.bounds(context, u, method), None)):
            return _shifted(context, u, *pair)
    parts = context.normal(u).split(u, forms.is_random)
    random = [(c, g) for c, g in parts if g is not ONE]
    rest = plus(*(c for c, g in parts if g is ONE))
    require(random, "nothing is random")
    if len(random) == 2 and (steps := attempt(_as_steps, context, random)):
        path, equation = steps
        return _shifted(context, u, _of_sum(context, path, True, method), rest, equation)
    if len(random) > 1:
        return _shifted(context, u, _of_several(context, random, method), rest)
    [(rate, x)] = random
    if kind(x) == "sum":
        measure, _ = context.measure(x)
        total: Any = measure.of(times(rate, measure.integrand))
        context.real(total, x)
        equation = context.integrated(total, "==", times(rate, whole(measure.integrand)))
        return _shifted(context, u, _of_sum(context, total, False, method), rest, equation)
    fact, centre = _of_one(context, rate, x, method)
    return _shifted(context, u, fact, plus(rest, times(rate, centre)))


def _shifted(context: Context, u: Expression, fact: Fact, shift: Expression, *by: Fact) -> Fact:
    """From a bound for u − shift, one for u."""
    inside, exponent = forms.unnamed(fact.statement.left).operands[0], exponent_of(fact)
    shift = context.tidy(shift)
    if shift is ZERO and tm.same(inside, exp(u)):
        return fact
    z, y, c = let("z", u), let("y", inside.operands[0]), let("c", shift)
    equal = context.follows(forms.unnamed(z == y + c), *by)
    each = context.lemma(exp(z) <= exp(c) * exp(y), z == y + c, by=[equal])
    scaled = _integrated(context, mean(exp(u)), exp(shift) * whole(inside), each)
    m, b = let("m", fact.statement.left), let("b", exponent)
    return context.chain(scaled, context.lemma(exp(c) * m <= exp(c + b), m <= exp(b), by=[fact]))


def _integrated(context: Context, atom: Expression, line: Expression, each: Fact) -> Fact:
    for part in tm.named_terms(line):
        context.real(mean(part.operands[0]))
    return context.step("dominated", atom, ZERO, line, using=[each])


def exponent_of(fact: Fact) -> Expression:
    return forms.unnamed(fact.statement.right).operands[0]


def _of_several(context: Context, random: list[tuple[Expression, Expression]], method: str) -> Fact:
    first, rest = times(*random[0]), plus(*(times(*pair) for pair in random[1:]))
    facts = [bound(context, part, method) for part in (first, rest)]
    product = context.step("independent_product", exp(first), exp(rest))
    each = context.follows(exp(first + rest) <= exp(first) * exp(rest))
    whole_mean = _integrated(context, mean(exp(first + rest)), whole(exp(first) * exp(rest)), each)
    m, n = (let(name, fact.statement.left) for name, fact in zip("mn", facts, strict=True))
    a, b = (let(name, exponent_of(fact)) for name, fact in zip("ab", facts, strict=True))
    last = context.lemma(m * n <= exp(a + b), m >= 0, n >= 0, m <= exp(a), n <= exp(b), by=facts)
    return context.chain(whole_mean, product, last)


def _as_steps(context: Context, random: list[tuple[Expression, Any]]) -> Any:
    """c·(M_n − M_m) as a sum of steps."""
    (c, last), (_, start) = random
    require(isinstance(last, Entry) and isinstance(start, Entry), "these are not two members")
    require(
        any(last.base is start.base is family for family in families(context.scope, "martingale")),
        "no martingale",
    )
    if not context.scope.is_evident(start.subscripts[0] <= last.subscripts[0]):
        (_, start), (c, last) = random
    family, low, high = last.base, context.tidy(start.subscripts[0] + 1), last.subscripts[0]
    k = context.scope.inside(low, high).letter
    total = tm.bound("sum", c * (family[k] - family[k - 1]), k, low, high)
    return total, context.step("telescoping", total, c * family[k], c * last)


def _of_sum(context: Context, total: Reduction, is_path: bool, method: str) -> Fact:
    measure, inner = context.measure(total)
    term = measure.integrand
    if not is_path and not families(context.scope, "martingale", "martingale_differences"):
        for largest in context.mentioned("max") if method in light_tails.KINDS else ():
            if context.can_be_real(largest):
                inner.learn(attempt(inner.step, "one_term", largest, inner.scope.letter))
        each = bound(inner, term, method)
        return context.step("independent_sum", total, exponent_of(each), using=[each])
    require(method == "range", "only the range of a step is used")
    step = increment(context.scope, inner.scope, term)
    rate, _ = inner.affine(term, step)
    each, exponent, gain = _below_chord(inner, rate, step, ZERO)
    each = inner.chain(inner.follows(exp(term) <= each.statement.left), each)
    return context.step("martingale_sum", total, exponent, gain, using=[each])


def _of_one(
    context: Context, rate: Expression, x: Expression, method: str
) -> tuple[Fact, Expression]:
    """A bound for rate·(x − centre), and the centre."""
    context.real(x)
    require(method not in light_tails.KINDS, "the variable has no norm")
    if method == "itself":
        same = expansion.like_the_first(context, own := mean(exp(rate * x)))
        value = same.statement.right if same else own
        above = context.follows(value <= exp(log(value)))
        return context.chain(same, above) if same else above, ZERO
    law = stated_law(context.scope, x)
    if method == "stated" and law and law.mgf:
        for condition in law.mgf(rate)[0]:
            context.needing(condition)
        fact = context.step("generating_function", x, rate)
        value = fact.statement.right
        above = context.follows(value <= (value if kind(value) == "exp" else exp(log(value))))
        return context.chain(fact, above), ZERO
    if method == "stated":
        context.step("variance_proxy", x, ZERO)
        return context.step("variance_proxy", x, rate), mean(x)
    if (
        law
        and method in ("range", "counting")
        and (trials := attempt(_of_trials, context, rate, x, method))
    ):
        return trials, ZERO
    low, high = extent(context, x)
    require(low is not None or high is not None, "the variable is not bounded")
    centre, is_mean = expansion.mean_of(context, x)
    for end, relation in (low, ">="), (high, "<="):
        if end is not None:
            beside = context.integrated(mean(x), relation, end)
            context.learn(context.follows(tm.compared(centre, relation, end), beside, is_mean))
    if method in ("variance", "jumps"):
        return _by_variance(context, rate, x, centre, is_mean, method == "jumps"), centre
    if method == "counting":
        return _counting(context, rate, x, centre, is_mean), ZERO
    return _by_range(context, rate, x, centre, is_mean), centre


def _two_point(context: Context, p: Expression, h: Expression) -> Fact:
    """1 − p + p·exp(h) ≤ exp(p·h + h²/8), for named terms p and h."""
    y, r = let("y", 1 - p + p * exp(h)), let("r", p * h + h**2 / 8)
    logged = context.lemma(log(1 - p + p * exp(h)) <= p * h + h**2 / 8, p >= 0, p <= 1)
    positive = context.lemma(1 - p + p * exp(h) > 0, p >= 0, p <= 1)
    return context.lemma(y <= exp(r), y > 0, log(y) <= r, by=[logged, positive])


def _of_trials(context: Context, rate: Expression, x: Expression, method: str) -> Fact:
    """For a binomial law, a bound on each factor of its generating function."""
    fact = context.step("generating_function", x, rate)
    require(kind(fact.statement.right) == "power", "the law is not binomial")
    base, count = fact.statement.right.operands
    p, h = let("p", context.tidy((base - 1) / (exp(rate) - 1))), let("h", rate)
    if method == "range":
        factor = _two_point(context, p, h)
    else:
        factor = context.lemma(1 + let("w", p * (exp(h) - 1)) <= exp(let("w", p * (exp(h) - 1))))
    y, r, n = (
        let("y", base),
        let("r", forms.unnamed(factor.statement.right).operands[0]),
        let("n", count),
    )
    factor = context.chain(context.follows(base <= forms.unnamed(factor.statement.left)), factor)
    return context.chain(
        fact, context.lemma(y**n <= exp(n * r), y > 0, n >= 0, y <= exp(r), by=[factor])
    )


def _below_chord(
    context: Context, rate: Expression, x: Expression, centre: Expression
) -> tuple[Fact, Expression, Expression]:
    """exp(rate·(x − centre)) ≤ exp(exponent) + gain·(x − centre): the fact, exponent and gain."""
    low, high = extent(context, x)
    require(low is not None and high is not None, "the variable is not bounded")
    width = context.tidy(high - low)
    h, z, p = let("h", rate * width), let("z", (x - low) / width), let("p", (centre - low) / width)
    at_ends = exp(-p * h), exp((1 - p) * h)
    chord = context.lemma(exp(h * (z - p)) <= (1 - z) * at_ends[0] + z * at_ends[1], z >= 0, z <= 1)
    raised = _two_point(context, p, h)
    middle = context.lemma(
        (1 - p) * at_ends[0] + p * at_ends[1] <= exp(h**2 / 8),
        1 - p + p * exp(h) <= exp(p * h + h**2 / 8),
        by=[raised],
    )
    a, b, c, e = (
        let(*pair) for pair in zip("abce", (*at_ends, exp(h**2 / 8), exp(h * (z - p))), strict=True)
    )
    conditions = e <= (1 - z) * a + z * b, (1 - p) * a + p * b <= c
    fact = context.lemma(e <= c + (b - a) * (z - p), *conditions, by=[chord, middle])
    exponent, gain = forms.unnamed(h**2 / 8), forms.unnamed((b - a) / width)
    start = context.follows(exp(rate * minus(x, centre)) <= forms.unnamed(e))
    return (
        context.then(context.chain(start, fact), exp(exponent) + gain * minus(x, centre)),
        exponent,
        gain,
    )


def _by_range(
    context: Context, rate: Expression, x: Expression, centre: Expression, is_mean: Fact
) -> Fact:
    """Hoeffding's lemma, from the chord of the exponential."""
    low, high = extent(context, x)
    require(low is not None and high is not None, "the variable is not bounded")
    atom, width = mean(exp(rate * minus(x, centre))), context.tidy(high - low)
    limit = exp((rate * width) ** 2 / 8)

    def spread(case: Context) -> Fact:
        each, _, gain = _below_chord(case, rate, x, centre)
        fact = _integrated(case, atom, limit + gain * minus(whole(x), centre), each)
        return case.chain(fact, _at_the_mean(case, limit, gain, is_mean))

    def constant(case: Context) -> Fact:
        level = case.follows(x == centre, case.follows(centre <= high), case.follows(centre >= low))
        return _integrated(case, atom, limit, case.follows(atom.operands[0] <= limit, level))

    return context.by_cases(atom <= limit, width > 0, spread, constant)


def _at_the_mean(context: Context, level: Expression, gain: Expression, is_mean: Fact) -> Fact:
    """level + gain·(E x − centre) ≤ level"""
    c, g, m, centre = (
        let(*pair) for pair in zip("cgmz", (level, gain, *is_mean.statement.operands), strict=True)
    )
    return context.lemma(c + g * (m - centre) <= c, m == centre, by=[is_mean])


def _exponential(context: Context, fact: Fact, excess: Expression) -> Fact:
    """From E exp(u) ≤ 1 + excess, that it is at most exp(excess)."""
    w = let("w", excess)
    return context.chain(fact, context.lemma(1 + w <= exp(w)))


def _counting(
    context: Context, rate: Expression, x: Expression, centre: Expression, is_mean: Fact
) -> Fact:
    """For a variable between 0 and b, the generating function of a Poisson law."""
    low, high = extent(context, x)
    require(low is ZERO and high is not None, "the variable is not a count")
    h, z = let("h", rate * high), let("z", forms.over(x, high))
    gain = (exp(rate * high) - 1) / high
    chord = context.lemma(exp(h * z) <= 1 + (exp(h) - 1) * z, z >= 0, z <= 1)
    each = context.then(
        context.chain(context.follows(exp(rate * x) <= forms.unnamed(exp(h * z))), chord),
        1 + gain * x,
    )
    fact = _integrated(context, mean(exp(rate * x)), 1 + gain * whole(x), each)
    fact = context.chain(fact, context.follows(fact.statement.right <= 1 + gain * centre, is_mean))
    return _exponential(context, fact, gain * centre)


def _by_variance(
    context: Context,
    rate: Expression,
    x: Expression,
    centre: Expression,
    is_mean: Fact,
    is_sharp: bool,
) -> Fact:
    """Bernstein's bound or Bennett's sharper one, from a quadratic above the exponential."""
    low, high = extent(context, x)
    y = minus(x, centre)
    size = rate if context.glance(rate >= 0) else -rate if context.glance(rate <= 0) else abs(rate)
    end = low if kind(size) == "negate" and size is not rate else high
    require(end is not None, "the variable is not bounded")
    reach = context.tidy(end - centre if end is high else centre - end)
    if (
        tm.atoms(reach)
        and low is not None
        and high is not None
        and not all(map(tm.is_letter, tm.atoms(reach)))
    ):
        reach = context.tidy(high - low)
    z, c = let("z", rate * y), let("c", size * reach)
    if is_sharp:
        bend, conditions = (exp(c) - 1 - c) / c**2, [c > 0]
    else:
        context.needing(size * reach < 3)
        bend, conditions = 1 / (2 * (1 - c / 3)), [c >= 0, c < 3]
    quadratic = context.lemma(exp(z) <= 1 + z + z**2 * bend, z <= c, *conditions)
    gain = rate**2 * forms.unnamed(bend)
    line = 1 + gain * whole(y**2) + rate * minus(whole(x), centre)
    fact = _integrated(
        context, mean(exp(rate * y)), line, context.then(quadratic, forms.unnamed(line))
    )
    excess = gain * mean(y**2)
    return _exponential(
        context, context.chain(fact, _at_the_mean(context, 1 + excess, rate, is_mean)), excess
    )
