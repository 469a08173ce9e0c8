"""Several sums as one, and the triangle inequality for it."""

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import let
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import kind, mean, require
from mdi_verify.prover.lemmas import expansion, forms, subscripts
from mdi_verify.prover.lemmas.context import Context, first, found
from mdi_verify.prover.lemmas.forms import whole


def as_one_sum(context: Context, term: Expression) -> Fact:
    """That `term`, a combination of sums over one range and of their means, is one sum."""
    means = [
        a for a in tm.atoms(term) if kind(a) == "E" and any(map(_is_sum, tm.atoms(*a.operands)))
    ]
    equations = [_mean_as_sum(context, atom) for atom in means]
    start = context.real(term).step("substitution", term, equations, False)
    if _is_sum(new := start.statement.right):
        return start
    parts = context.normal(new).split(new, _is_sum)
    require(parts and all(_is_sum(g) for _, g in parts), "the term is not linear in the sums")
    measure, inner = context.measure(parts[0][1])
    terms = [(c, tm.opened(g, inner.scope.letter)) for c, g in parts]  # type: ignore[arg-type]
    total = measure.of(forms.unnamed(forms.combination(terms)))
    spread = context.real(total).integrated(total, "==", forms.combination(terms))
    return context.chain(start, context.follows(new == total, spread))


def _is_sum(term: Expression) -> bool:
    return kind(term) == "sum"


def _mean_as_sum(context: Context, atom: Expression) -> Fact:
    inside = as_one_sum(context, atom.operands[0])
    total = inside.statement.right
    exchanged = expansion.interchanged(context, mean(total))
    if tm.same(total, atom.operands[0]):
        return exchanged
    return context.chain(context.integrated(atom, "==", whole(total), inside), exchanged)


def merged(context: Context, goal: Comparison, depth: int) -> Fact | None:
    """|u| ≤ b, where u is made of several sums. If b is a sum too, a term at a time."""
    small, large = forms.upward(goal).operands
    if kind(small) != "abs" or len(goal.relation) < 2 or tm.is_atom(u := small.operands[0]):
        return None
    if not any(_is_sum(atom) for atom in tm.atoms(u)):
        return None
    equal = as_one_sum(context, u)
    a, b = let("a", u), let("b", total := equal.statement.right)
    same = context.lemma(abs(a) <= abs(b), a == b, by=[equal])
    if not _is_sum(large):
        return context.chain(same, context.prove(abs(total) <= large, depth))

    def termwise(equation: Fact | None = None) -> Fact:
        bound = equation.statement.left if equation else large
        triangle = context.step("absolutely", total)
        measure, inner = context.measure(triangle.statement.right)
        term = tm.opened(bound, inner.scope.letter)
        claim = measure.integrand <= term
        if _is_sum(term):
            each = found(merged(inner, claim, depth))
        else:
            each = inner.glance(claim) or first(
                [
                    lambda: subscripts.on_and_off_diagonal(inner, claim),
                    lambda: inner.prove(claim, 0),
                ]
            )
        summed = context.integrated(measure.atom, "<=", whole(term), each)
        return context.chain(same, triangle, summed, *([equation] if equation else []))

    def transposed() -> Fact:
        require(_is_sum(large.body), "the bound is no double sum")
        exchanged = expansion.in_other_order(context, large)
        return termwise(context.follows(exchanged.statement.right == large, exchanged))

    context.real(large)
    return first([termwise, transposed])
