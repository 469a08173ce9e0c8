"""Means, conditional means, sums and integrals: each is linear, and keeps inequalities."""

from mdi_verify.claims.expressions import Call, Definition, Expression
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Scope
from mdi_verify.core.lemmas.terms import kind, require


def range_of(scope: Scope, atom: Reduction, finite: bool = False, inhabited: bool = False) -> Scope:
    """The scope of any one value of the index. An integral must run upwards."""
    is_integral = atom.kind == "integral"
    ends = [end for end, sign in ((atom.low, -1), (atom.high, 1)) if tm.infinite_sign(end) != sign]
    require(len(ends) == 2 or not finite, "the range is infinite")
    require(is_integral or all(map(tm.is_integer, ends)), "an end is no integer")
    scope.real(*ends)
    if len(ends) == 2 and (inhabited or is_integral):
        scope.show(atom.low <= atom.high)
    return scope.inside(atom.low, atom.high, not is_integral)


class Measure:
    """The way in which `atom` adds up its `integrand`, which is a term of the scope `inner`.

    For a mean, a series or an integral, to be real is to converge absolutely.
    """

    def __init__(self, scope: Scope, atom: Expression) -> None:
        self.scope, self.atom, self.is_finite_sum = scope, atom, False
        if isinstance(atom, Reduction):
            require(atom.kind in ("sum", "integral"), "the term is not linear")
            self.inner = range_of(scope, atom)
            self.integrand = tm.opened(atom, self.inner.letter)
            self._is_bounded = not (tm.infinite_sign(atom.low) or tm.infinite_sign(atom.high))
            self.is_finite_sum = self._is_bounded and atom.kind == "sum"
        else:
            self.inner, self.integrand = scope, tm.integrand_of(atom)
            self._known = atom.operands[1:]
            are_letters = all(isinstance(given, RandomVariable) for given in self._known)
            require(are_letters, "the condition is not a random variable")

    def of(self, integrand: Expression) -> Expression:
        if isinstance(atom := self.atom, Reduction):
            require(self.is_finite_sum or not integrand.is_random, "the integrand is random")
            return tm.bound(atom.kind, integrand, self.inner.letter, atom.low, atom.high)
        return apply("E_given", integrand, *self._known) if self._known else tm.mean(integrand)

    def varies(self, term: Expression) -> bool:
        if isinstance(self.atom, Reduction):
            return self.inner.letter.name in tm.scalar_names(term)
        return not all(self._is_known(atom) for atom in tm.atoms(term) if atom.is_random)

    def _is_known(self, atom: Expression) -> bool:
        conditions = atom.operands[1:] if kind(atom) == "E_given" else (atom,)
        return all(any(given is known for known in self._known) for given in conditions)

    def linear(self, term: Expression) -> Expression:
        """What `term` adds up to, with sums and constant factors outside. A named term is whole."""
        match kind(term), term.operands:
            case _ if isinstance(term, Definition):
                return self._whole(term.operands[0])
            case _ if not self._is_split(term):
                return self._constant(term)
            case "add" | "subtract" | "negate", operands if isinstance(term, Call):
                return term.quantity(*map(self.linear, operands))
            case "multiply", [c, f] if not self._is_split(c):
                return self._factor(c) * self.linear(f)
            case "multiply", [f, c] if not self._is_split(c):
                return self.linear(f) * self._factor(c)
            case "divide", [f, c] if not self._is_split(c):
                self._factor(1 / c)
                return self.linear(f) / c
        return self._whole(term)

    def _is_split(self, term: Expression) -> bool:
        return self.varies(term) or bool(tm.named_terms(term))

    def _factor(self, term: Expression) -> Expression:
        require(
            self.is_finite_sum or kind(self.atom) == "E_given" or not term.is_random, "it is random"
        )
        self.scope.real(term)
        return term

    def _whole(self, integrand: Expression) -> Expression:
        atom = self.of(integrand)
        self.inner.real(integrand)
        is_finite = self.is_finite_sum or kind(atom) == "P" or self.scope.is_real_atom(atom)
        require(is_finite, "a term may not be integrable")
        return atom

    def _constant(self, term: Expression) -> Expression:
        if not isinstance(atom := self.atom, Reduction) or term is tm.ZERO:
            return self._factor(term)
        require(self._is_bounded, "a constant is not integrable")
        length = atom.high - atom.low
        if atom.kind == "sum":
            length = atom.high if tm.number(atom.low) == 1 else length + 1
            self.scope.show(length >= 0)
        return length * self._factor(term)


def integrate(scope: Scope, like: Expression, pointwise: Comparison) -> Proposition:
    """linearity and monotonicity"""
    measure, relation = Measure(scope, like), pointwise.relation
    require(relation != "!=", "a difference may add up to zero")
    measure.inner.show(pointwise)
    if relation in ("<", ">") and isinstance(like, Reduction):
        is_inhabited = measure.is_finite_sum and scope.is_evident(like.low <= like.high)
        relation += "" if is_inhabited else "="
    return tm.compared(measure.linear(pointwise.left), relation, measure.linear(pointwise.right))


def dominated(scope: Scope, atom: Expression, low: Expression, high: Expression) -> Proposition:
    """comparison with integrable terms"""
    measure = Measure(scope, atom)
    require(kind(atom) != "E_given", "a conditional mean is real by `tower` only")
    measure.of(measure.integrand)
    measure.inner.show(low <= measure.integrand)
    measure.inner.show(measure.integrand <= high)
    measure.linear(low)
    return atom <= measure.linear(high)


def absolutely(scope: Scope, atom: Expression) -> Proposition:
    """the triangle inequality"""
    measure = Measure(scope, atom)
    require(scope.is_real_atom(atom), "the term may not be integrable")
    return abs(atom) <= measure.of(abs(measure.integrand))


def vanishing(scope: Scope, atom: Expression, at: Expression) -> Proposition:
    """a term that is not negative and adds up to zero being zero

    A sum's term is taken `at` one index.
    """
    measure = Measure(scope, atom)
    require(kind(atom) in ("E", "P", "sum"), "the term may be positive at a point")
    measure.inner.show(measure.integrand >= 0)
    scope.show(atom <= 0)
    if not isinstance(atom, Reduction):
        return measure.integrand == 0
    require(scope.is_index(at, atom.low, atom.high), "the index is out of range")
    return tm.opened(atom, at) == 0


def interchange(scope: Scope, atom: Expression) -> Proposition:
    """changing the order of a finite sum and a mean or sum"""
    outer = Measure(scope, atom)
    total = outer.integrand
    require(kind(total) == "sum" and kind(atom) in ("E", "sum"), "there is no inner sum")
    require(not any(map(outer.varies, (total.low, total.high))), "the inner range varies")
    inner = range_of(scope, total, finite=True)
    # With the names exchanged: the inner index comes first now.
    each = Measure(inner, atom)
    term = each.of(tm.opened(each.integrand, inner.letter))
    inner.real(term)
    return atom == tm.bound("sum", term, inner.letter, total.low, total.high)


def tower(scope: Scope, conditional: Expression) -> Proposition:
    """the tower property"""
    require(kind(conditional) == "E_given", "the term is not a conditional mean")
    whole = tm.mean(Measure(scope, conditional).integrand)
    scope.real(whole)
    return tm.mean(conditional) == whole


def conditional_mean(scope: Scope, conditional: Expression) -> Proposition:
    """an integrable term having a conditional mean"""
    tower(scope, conditional)
    return conditional == conditional


RULES = integrate, dominated, absolutely, vanishing, interchange, tower, conditional_mean
