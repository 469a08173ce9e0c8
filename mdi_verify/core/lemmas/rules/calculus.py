"""Integrals and series that have an antiderivative, and those that are gamma functions."""

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.propositions import Proposition
from mdi_verify.claims.terms import exp, gamma, oo
from mdi_verify.core.lemmas import scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.measures import Measure
from mdi_verify.core.lemmas.scopes import Scope
from mdi_verify.core.lemmas.terms import require
from mdi_verify.core.proofs.analysis.calculus import derivative, smoothness
from mdi_verify.core.proofs.analysis.expansion import Approach
from mdi_verify.core.proofs.analysis.limits import limit
from mdi_verify.core.proofs.goals import goal
from mdi_verify.core.proofs.symbolic.regions import Region
from mdi_verify.core.proofs.symbolic.signs import NIL
from mdi_verify.core.proofs.symbolic.terms import Term
from mdi_verify.core.proofs.translation import Reader


class Line:
    """Real terms in the letter of `inner`, in the normal form, with that letter free to move."""

    def __init__(self, scope: Scope, inner: Scope, *terms: Expression) -> None:
        point = inner.points[-1]
        moving = [
            a for a in tm.atoms(*terms) if a.is_random or point.letter.name in tm.scalar_names(a)
        ]
        require(not moving, "a term is not elementary")
        self._scope, self._ends = scope, {-1: point.low, 1: point.high}
        self.abstract = scalar.Abstraction()
        letter = self.abstract(point.letter)
        self.name = letter.name
        about = (*terms, *(end for end in self._ends.values() if not tm.infinite_sign(end)))
        given = list(map(self.abstract, scope.bearing_on(*about)))
        integers = [n for n, m in self.abstract.meanings.items() if tm.is_integer(m)]
        self.outside = scalar.region_of(given, set(integers) - {self.name})
        between = map(self.abstract, point.conditions(point.letter))
        self.inside = scalar.region_of([*given, *between], set(integers) - {self.name})

    def term(self, node: Expression, where: Region) -> Term:
        reader = Reader(where)
        term = reader.term(self.abstract(node))
        self._scope.ask(reader.duties)
        return term

    def limit(self, term: Term, side: int) -> Term:
        """At the lower end for −1, and at the upper for 1."""
        end = self._ends[side]
        if tm.infinite_sign(end):
            approach = Approach(self.name, None, side)
        else:
            approach = Approach(self.name, self.term(end, self.outside), -side)
        value = limit(term, approach, self.outside)
        require(isinstance(value, Term), "the limit is infinite")
        return value  # type: ignore[return-value]


def antiderivative(
    scope: Scope, atom: Reduction, primitive: Expression, value: Expression
) -> Proposition:
    """the fundamental theorem of calculus

    The integrand is known to be integrable, or keeps one sign and so is if the limits exist.
    """
    require(atom.kind == "integral", "the term is not an integral")
    measure = Measure(scope, atom)
    inner, f = measure.inner, measure.integrand
    scope.real(value)
    if not (tm.infinite_sign(atom.low) or tm.infinite_sign(atom.high)):
        scope.assuming(atom.low >= atom.high).show(value == 0)
    inner.real(f, primitive)
    require(
        scope.is_real_atom(atom) or inner.shows(f >= 0) or inner.shows(f <= 0), "it may diverge"
    )
    line = Line(scope, inner, f, primitive, value)
    term = line.term(primitive, line.inside)
    scope.ask([goal(part, signs, line.inside) for part, signs in smoothness(term, line.name)])
    slope = derivative(term, line.name, line.inside)
    rise = line.limit(term, 1) - line.limit(term, -1)
    scope.ask([goal(slope - line.term(f, line.inside), NIL, line.inside)])
    scope.ask([goal(rise - line.term(value, line.outside), NIL, line.outside)])
    return atom == value


def telescoping(
    scope: Scope, atom: Reduction, primitive: Expression, end: Expression
) -> Proposition:
    """telescoping

    Each term is the rise of `primitive` from the index before. In a series no term is negative,
    and `primitive` tends to `end`.
    """
    require(atom.kind == "sum" and not tm.infinite_sign(atom.low), "the sum has no first term")
    measure = Measure(scope, atom)
    inner, f = measure.inner, measure.integrand

    def at(value: Expression) -> Expression:
        return tm.plugged(primitive, inner.letter, value)

    inner.show(f == primitive - at(inner.letter - 1))
    scope.real(at(atom.low - 1), end)
    if measure.is_finite_sum:
        scope.show(atom.low - 1 <= atom.high)
        scope.show(end == at(atom.high))
    else:
        inner.show(f >= 0)
        line = Line(scope, inner, f, primitive, end)
        far = line.limit(line.term(primitive, line.inside), 1)
        scope.ask([goal(far - line.term(end, line.outside), NIL, line.outside)])
    return atom == end - at(atom.low - 1)


def adjacent(scope: Scope, atom: Reduction, middle: Expression) -> Proposition:
    """splitting the range"""
    require(atom.kind in ("sum", "integral") and not middle.is_random, "the term is not linear")
    require(atom.kind == "integral" or tm.is_integer(middle), "the place is no integer")
    after = middle + 1 if atom.kind == "sum" else middle
    first = atom.with_operands((atom.index, atom.low, middle, atom.body))
    second = atom.with_operands((atom.index, after, atom.high, atom.body))
    scope.real(middle, first, second)
    if tm.infinite_sign(atom.low) >= 0:
        scope.show(atom.low <= after)
    if tm.infinite_sign(atom.high) <= 0:
        scope.show(middle <= atom.high)
    return atom == first + second


def euler_integral(scope: Scope, argument: Expression) -> Expression:
    t = scope.inside(tm.ZERO, oo, integer=False).letter
    return tm.bound("integral", t ** (argument - 1) * exp(-t), t, 0, oo)


def gamma_function(scope: Scope, argument: Expression) -> Proposition:
    """the definition of the gamma function"""
    require(not argument.is_random, "the argument is random")
    scope.show(argument > 0)
    return euler_integral(scope, argument) == gamma(argument)


def substituted(scope: Scope, atom: Reduction, scale: Expression, order: Expression) -> Expression:
    """The integral over the positive numbers, in u with scale·u^order for its variable."""
    u = scope.inside(tm.ZERO, oo, integer=False).letter
    body = tm.opened(atom, scale * u**order) * (scale * order * u ** (order - 1))
    return tm.bound("integral", body, u, 0, oo)


def change_of_variable(
    scope: Scope, atom: Reduction, scale: Expression, order: Expression
) -> Proposition:
    """a change of variable"""
    is_half_line = atom.low is tm.ZERO and tm.infinite_sign(atom.high) > 0
    require(atom.kind == "integral" and is_half_line, "the range is not the half-line")
    require(not (atom.is_random or scale.is_random or order.is_random), "a term is random")
    for positive in scale, order:
        scope.check_letters(positive)
        scope.show(positive > 0)
    other = substituted(scope, atom, scale, order)
    scope.real(other)
    return atom == other


RULES = antiderivative, telescoping, adjacent, gamma_function, change_of_variable
