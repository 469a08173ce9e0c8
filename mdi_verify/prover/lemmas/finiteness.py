"""Showing that a term is finite, or else that the claim holds where it is not."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules import infinity
from mdi_verify.core.lemmas.rules.definitions import centred_product
from mdi_verify.core.lemmas.rules.laws import MOST_MOMENTS, stated_law
from mdi_verify.core.lemmas.rules.measures import range_of
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.summaries import LEAST
from mdi_verify.core.lemmas.terms import Extended, kind, mean, require
from mdi_verify.prover.lemmas import expansion, forms, moments, norms
from mdi_verify.prover.lemmas.context import Context, attempt, first

Action = Callable[[], Any]


def make_real(context: Context, atom: Expression) -> None:
    if tm.is_letter(atom):
        if atom.is_random:
            context.once("letter", atom, lambda: _learn_of(context, atom))
    elif not context.is_real(atom):
        context.once("real", atom, lambda: first(_ways(context, atom)))
    require(context.is_real(atom), "a term may not be finite")
    if not tm.is_letter(atom):
        context.once("sign", atom, lambda: _learn_sign(context, atom))


def _ways(context: Context, atom: Any) -> Iterator[Action]:
    step = context.step
    if isinstance(atom, Reduction):
        context.real(atom.low, atom.high)
        inner = context.at(range_of(context.ready(), atom))
        if not inner.can_be_real(tm.opened(atom, inner.scope.letter)):
            return
    elif kind(atom) == "E_given":
        context.real(mean(atom.operands[0]))
        yield lambda: step("conditional_mean", atom)
        return
    else:
        require(kind(atom), "nothing is known of the term")
        context.real(*atom.operands)
    if kind(atom) in ("floor", "ceiling"):
        yield lambda: context.learn(step("rounding", atom))
    if kind(atom) not in ("E", "Var", "Cov", "psi", *LEAST):
        yield lambda: step("well_defined", atom)
    yield lambda: _by_hypothesis(context, atom)
    if kind(atom) in ("Var", "Cov"):
        yield lambda: context.real(centred_product(atom)).step("variance", atom)
    if kind(atom) == "psi" and not tm.is_letter(atom.operands[0]):
        yield lambda: norms.finite(context, atom)
    if kind(atom) == "E":
        yield lambda: _by_parts(context, atom)
    yield lambda: expansion.one_step(context, atom)
    if kind(atom) == "E":
        yield lambda: moments.conditional_jensen(context, atom)
        yield lambda: _by_envelope(context, atom)


def _by_hypothesis(context: Context, atom: Expression) -> Fact:
    with context.shared.side_goals.briefly():
        stated = context.scope.hypotheses(atom)
        require(any(kind(p) == kind(atom) for h in stated for p in tm.parts(h)), "no hypothesis")
        return context.step("given_finite", atom)


def _by_parts(context: Context, atom: Expression) -> Fact:
    if fact := attempt(context.step, "integrable", atom):
        return fact
    _learn_moments(context, atom.operands[0])
    return context.step("integrable", atom)


def _learn_moments(context: Context, term: Any) -> None:
    for atom in tm.atoms(term):
        if isinstance(atom, Reduction) and atom.is_random:
            inner = context.at(range_of(context.ready(), atom))
            _learn_moments(inner, tm.opened(atom, inner.scope.letter))
        elif atom.is_random and tm.is_letter(atom):
            context.real(atom)
            context.once("moments", atom, functools.partial(_moments_of, context, atom))


def _moments_of(context: Context, x: Expression) -> None:
    """Bring what is assumed of `x` into the form of finite moments."""
    if stated_law(context.scope, x):
        context.step("moment", x, MOST_MOMENTS)
        return
    if context.scope.assumptions("variance_proxy", about=x):
        attempt(context.step, "variance_proxy", x, tm.ZERO)
    for order in 2, 1:
        if attempt(_by_hypothesis, context, norm := apply("psi", x, order)):
            norms.moments_of(context, norm)
            return
    spread = apply("Var", x)
    if attempt(_by_hypothesis, context, spread):
        context.step("has_mean", spread)
        context.step("variance", spread)
    for atom in stated_means(context, x):
        leaves = tm.random_leaves(atom.operands[0])
        if len(leaves) == 1 and tm.same(leaves[0], x) and attempt(_given, context, atom):
            _recentre(context, atom, x)
    if context.is_real(spread):
        _recentre(context, centred_product(spread), x)
    for order in 4, 2, 1:
        expansion.like_the_first(context, mean(x**order if order > 1 else x))


def _given(context: Context, atom: Expression) -> bool:
    context.real(*atom.operands)
    return context.is_real(atom) or bool(_by_hypothesis(context, atom))


def _recentre(context: Context, moment: Expression, x: Expression) -> None:
    """From a finite moment of x − c, that of x."""
    f = moment.operands[0]
    base, order = f.operands if kind(f) == "power" else (f, forms.ONE)
    base = base.operands[0] if kind(base) == "abs" else base
    if tm.number(order) in (1, 2, 3, 4) and kind(base) == "subtract" and base.operands[0] is x:
        context.step("absolutely", moment)
        cover = 2**order * (forms.whole(abs(f)) + abs(base.operands[1]) ** order)
        attempt(context.step, "dominated", mean(abs(x) ** order), tm.ZERO, cover)


def stated_means(context: Context, about: Expression) -> list[Expression]:
    stated = [h for h in context.scope.hypotheses(about) if isinstance(h, Comparison)]
    return [atom for atom in tm.atoms(*stated) if kind(atom) == "E" and not atom.shape]


def envelope(context: Context, atom: Expression) -> tuple[Expression, list[Fact]]:
    """1, plus the size of each integrand that is known to be integrable."""
    leaves = set(map(tm.key, tm.random_leaves(atom.operands[0])))
    known = [a for fact in context.known for a in tm.atoms(fact.statement) if kind(a) == "E"]
    stated = [
        a for a in stated_means(context, atom) if a is not atom and attempt(_given, context, a)
    ]
    means = {tm.key(a): a for a in (*stated, *known) if context.is_real(a)}
    near = [
        a for a in means.values() if leaves >= set(map(tm.key, tm.random_leaves(a.operands[0])))
    ]
    facts = [context.step("absolutely", a) for a in near[:3]]
    return forms.plus(1, *(forms.whole(abs(a.operands[0])) for a in near[:3])), facts


def _by_envelope(context: Context, atom: Expression) -> Fact:
    bound, _ = envelope(context, atom)
    with context.shared.side_goals.briefly(8):
        return context.step("dominated", atom, -bound, bound)


def _learn_of(context: Context, x: Expression) -> None:
    """What the law of `x` says of its parameters and its values."""
    if law := stated_law(context.scope, x):
        for which, condition in enumerate(law.proper):
            if not context.scope.is_evident(condition):  # type: ignore[arg-type]
                context.learn(context.step("parameters", x, which))
        for which, _ in enumerate(law.support(x)):
            context.learn(context.step("support", x, which))


def _learn_sign(context: Context, atom: Any) -> None:
    if kind(atom) in ("max", "min"):
        inner = context.at(range_of(context.ready(), atom))
        for sign in atom > 0, atom >= 0:
            if each := inner.glance(tm.replaced(sign, atom, tm.opened(atom, inner.scope.letter))):
                context.learn(context.step("attained", sign, atom, using=[each]))
                return
    elif kind(atom) == "prod":
        context.learn(context.follows(atom > 0, expansion.as_exponential(context, atom)))
    elif kind(atom) in ("E", "sum", "integral", "E_given"):
        measure, inner = context.measure(atom)
        for relation in ">", ">=":
            if each := inner.glance(tm.compared(measure.integrand, relation, 0)):
                context.learn(context.integrated(atom, relation, tm.ZERO, each))
                return


def with_infinities(
    context: Context, goal: Comparison, prove: Callable[[Context, Any], Fact]
) -> Fact:
    """Prove `goal` where its terms are finite by `prove`, and see that it holds where not."""
    if not any(map(tm.infinite_sign, tm.surface(goal))) and context.can_be_real(goal):
        return prove(context, goal)
    statement = Extended(goal).interned()
    # A logarithm of a probability is often what bounds a rate function.
    if context.mentioned("log_chance", "rate") and (chances := context.mentioned("P")):
        context.real(chances[0])
        return context.by_cases(statement, chances[0] > 0, lambda c: _extended(c, statement, prove))
    return _extended(context, statement, prove)


def _extended(context: Context, statement: Any, prove: Callable[[Context, Any], Fact]) -> Fact:
    goal = statement.operands[0]
    small, large = forms.upward(goal).operands
    doubtful = [
        atom
        for atom in tm.atoms(large, small)
        if not infinity.holds_infinity(atom) and not context.can_be_real(atom)
        if kind(atom) != "log_chance"
    ]
    harmless = [
        a
        for a in doubtful
        if forms.trend(large - small, a) > 0 or (kind(a) == "psi" and forms.contains(large, a))
    ]

    def settled() -> Fact:
        with context.shared.side_goals.briefly():
            rest = infinity.finite_form(context.ready(), goal)
        facts = [] if rest is None else [prove(context, rest)]
        return context.step("with_infinities", statement, using=facts)

    def again(case: Context) -> Fact:
        for atom in tm.atoms(large):
            if kind(atom) == "E" and case.glance(atom <= 0):
                case.learn(attempt(case.step, "vanishing", atom, tm.ZERO))
        return _extended(case, statement, prove)

    def both_ways() -> Fact:
        halves = (Extended(a <= b).interned() for a, b in (goal.operands, goal.operands[::-1]))
        return context.step(
            "both_ways", statement, using=[_extended(context, h, prove) for h in halves]
        )

    def actions() -> Iterator[Action]:
        if goal.relation == "==" and doubtful:
            yield from (settled, both_ways)
            return
        if harmless:
            yield lambda: _split(context, statement, harmless[0], prove)
            return
        # A factor of ∞ may be zero.
        for atom in tm.atoms(large) if any(map(tm.infinite_sign, tm.surface(large))) else ():
            is_size = context.glance(atom >= 0) and kind(large) not in ("add", "subtract")
            if is_size and not context.glance(atom > 0) and not context.glance(atom <= 0):
                yield functools.partial(context.by_cases, statement, atom > 0, again)
                return
        yield settled
        if doubtful:
            yield lambda: _split(context, statement, doubtful[0], prove)
        for letter in tm.surface(large) if infinity.holds_infinity(large) else ():
            if isinstance(letter, Scalar) and not any(
                context.glance(case) for case in (letter != 0, letter == 0)
            ):
                yield functools.partial(context.by_cases, statement, letter != 0, again)
                return

    return first(actions())


def _split(
    context: Context, statement: Any, atom: Any, prove: Callable[[Context, Any], Fact]
) -> Fact:
    while not isinstance(atom, Reduction) and not context.can_be_real(*atom.operands):
        atom = next(a for a in tm.atoms(*atom.operands) if not context.can_be_real(a))
    cover = envelope(context, atom)[0] if kind(atom) == "E" else tm.ZERO
    cover = cover if tm.named_terms(cover) else tm.ZERO
    facts = [
        _extended(context, infinity.at_infinity(statement, atom, sign), prove)
        for sign in sorted(infinity.possible_infinities(context.ready(), atom, cover))
    ]
    finite = context.at(infinity.finite_case(context.scope, atom))
    finite.real(atom)
    facts.append(_extended(finite, statement, prove))
    return context.step("finite_or_not", statement, atom, cover, using=facts)
