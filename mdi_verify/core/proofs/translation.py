"""From a part of a claim to goals: that each term is defined, and that the conclusion holds."""

import contextlib
import hashlib
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import fmpq

from mdi_verify.claims.expressions import Call, Definition, Expression, Literal, Node, find
from mdi_verify.claims.propositions import All, AnyOf, Comparison
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.proofs.budget import Inapplicable, spend
from mdi_verify.core.proofs.goals import Goal, goal
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.algebra import HALF
from mdi_verify.core.proofs.symbolic.regions import Region, region
from mdi_verify.core.proofs.symbolic.signs import AT_LEAST_NIL, NIL, NOT_NIL, POSITIVE, Signs
from mdi_verify.core.proofs.symbolic.terms import ONE, PI, Term, as_term, variable
from mdi_verify.core.proofs.wording import written

_LONGEST_PRODUCT = 24
Names = dict[str, tuple[str, Term] | None]


class Reader:
    """Reads terms on a region, which it narrows to where they are defined.

    In a hypothesis, a point where a term has no value is no case at all. Anywhere else, each
    condition for a value becomes one of `duties`, to be proved before it is relied on.

    Given `names`, it reads a floor or a value of Lambert's W as a new variable, which the region
    ties to the argument. `names` holds the variables in use, and what each new one stands for.
    """

    def __init__(
        self, where: Region, is_hypothesis: bool = False, names: Names | None = None
    ) -> None:
        self._names = names
        self.region, self._is_hypothesis = where, is_hypothesis
        self.duties: list[Goal] = []
        self._terms: dict[int, Term] = {}

    def difference(self, comparison: Comparison) -> tuple[Term, Signs]:
        difference = self.term(comparison.left) - self.term(comparison.right)
        return difference, sg.OF_RELATION[comparison.relation]

    def term(self, node: Expression) -> Term:
        if id(node) not in self._terms:
            spend(10)
            self._terms[id(node)] = self._read(node)
        return self._terms[id(node)]

    def _read(self, node: Expression) -> Term:
        if isinstance(node, Literal) and isinstance(node.value, Fraction):
            return as_term(node.value) * ONE
        if isinstance(node, Scalar):
            return variable(node.name)
        if isinstance(node, Definition):
            return self.term(node.operands[0])
        if isinstance(node, Call) and node.quantity.elementary:
            return self._call(node.quantity.name, *map(self.term, node.operands))
        raise Inapplicable("a term is not elementary")

    def _need(self, term: Term, signs: Signs, necessary: bool = True) -> None:
        """A condition that is not `necessary` for a value must be proved even in a hypothesis."""
        if not self.region.shows(term, signs):
            if not (necessary and self._is_hypothesis):
                self.duties.append(goal(term, signs, self.region))
            self.region = self.region.assuming(term, signs)

    def _inverse(self, term: Term) -> Term:
        self._need(term, NOT_NIL)
        return algebra.inverse(term, self.region)

    def _power(self, base: Term, exponent: Term) -> Term:
        if (value := exponent.rational) is not None:
            signs = (sg.ANY if value.q == 1 else AT_LEAST_NIL) & (NOT_NIL if value < 0 else sg.ANY)
            self._need(base, signs)
        else:
            if not self.region.is_integer(exponent):
                self._need(base, AT_LEAST_NIL, necessary=False)
            if self.region.signs(base) & NIL and not self.region.shows(exponent, AT_LEAST_NIL):
                self.duties.append(goal(exponent, AT_LEAST_NIL, self.region.assuming(base, NIL)))
        return algebra.general_power(base, exponent, self.region)

    def _gamma(self, term: Term) -> Term:
        self._need(term, POSITIVE, necessary=False)
        return algebra.exp(algebra.applied("lgamma", (term,), self.region))

    def _binomial(self, n: Term, k: Term) -> Term:
        for count in range(_LONGEST_PRODUCT):
            if k.rational == count:
                return math.prod(((n - j) * fmpq(1, j + 1) for j in range(count)), start=ONE)
        divisor = self._gamma(k + 1) * self._gamma(n - k + 1)
        return self._gamma(n + 1) * algebra.inverse(divisor, self.region)

    def _named(self, form: str, u: Term) -> str:
        if self._names is None:
            raise Inapplicable("a function has no closed form")
        name = form.format(written(u))
        while self._names.setdefault(name, (form, u)) != (form, u):
            name += "'"
        return name

    def _floor(self, u: Term) -> Term:
        if self.region.is_integer(u):
            return u
        n = variable(name := self._named("⌊{}⌋", u))
        whole = region(self.region.facts, self.region.integers | {name})
        self.region = whole.assuming(u - n, AT_LEAST_NIL).assuming(n + 1 - u, POSITIVE)
        return n

    def _lambert(self, u: Term) -> Term:
        self._need(u + algebra.exp(-ONE), AT_LEAST_NIL)
        w = variable(self._named("W({})", u))
        facts = [(w + 1, AT_LEAST_NIL), (w, self.region.signs(u)), (w * algebra.exp(w) - u, NIL)]
        self.region = self.region.assuming_all(facts)
        return w

    def _call(self, name: str, *operands: Term) -> Term:
        match name, operands:
            case "pi", []:
                return PI
            case "e", []:
                return algebra.exp(ONE)
            case "add", [u, v]:
                return u + v
            case "subtract", [u, v]:
                return u - v
            case "multiply", [u, v]:
                return u * v
            case "divide", [u, v]:
                return u * self._inverse(v)
            case "power", [u, v]:
                return self._power(u, v)
            case "binomial", [u, v]:
                return self._binomial(u, v)
            case "min" | "max", [u, *others]:
                for v in others:
                    gap = algebra.absolute(u - v, self.region)
                    u = (u + v + (gap if name == "max" else -gap)) * HALF
                return u
            case _, [u]:
                return self._function(name, u)
        raise Inapplicable(f"{name} is not known to the prover")

    def _function(self, name: str, u: Term) -> Term:
        if name == "log":
            self._need(u, POSITIVE)
        if name in ("asin", "acos"):
            self._need(1 + u, AT_LEAST_NIL)
            self._need(1 - u, AT_LEAST_NIL)
        match name:
            case "exp" | "log" | "abs" | "sin" | "cos" | "atan" | "asin" | "erfc":
                return algebra.applied(name, (u,), self.region)
            case "negate":
                return -u
            case "sqrt":
                return self._power(u, as_term(HALF))
            case "tan":
                return self._function("sin", u) * self._inverse(self._function("cos", u))
            case "acos":
                return PI * HALF - self._function("asin", u)
            case "sinh" | "cosh":
                return (algebra.exp(u) + algebra.exp(-u) * (1 if name == "cosh" else -1)) * HALF
            case "tanh":
                return 1 - algebra.inverse(algebra.exp(u * 2) + 1, self.region) * 2
            case "asinh":
                root = algebra.power(u * u + 1, HALF, self.region)
                return algebra.log(u + root, self.region)
            case "acosh":
                self._need(u - 1, AT_LEAST_NIL)
                return algebra.log(u + algebra.power(u * u - 1, HALF, self.region), self.region)
            case "atanh":
                return (self._function("log", 1 + u) - self._function("log", 1 - u)) * HALF
            case "floor" | "ceiling":
                return self._floor(u) if name == "floor" else -self._floor(-u)
            case "lambertw":
                return self._lambert(u)
            case "erf":
                return 1 - self._function("erfc", u)
            case "Phi":
                return self._function("erfc", -u * self._function("sqrt", as_term(HALF))) * HALF
            case "gamma" | "factorial":
                return self._gamma(u + 1 if name == "factorial" else u)
        raise Inapplicable(f"{name} is not known to the prover")


def goals_of(part: Part, as_written: bool = False) -> Iterator[tuple[Goal, bool]]:
    """Goals that together prove `part`, each with whether it only shows that a term is defined.

    An alternative need not be defined where an earlier one holds. So unless `as_written`, those
    with the fewest conditions for a value are read first.
    """
    names = [v.name for v in part.variables]
    if part.negated or part.constants or not part.is_elementary or len(set(names)) < len(names):
        raise Inapplicable("the part is not elementary")
    scalars = [v for v in part.variables if isinstance(v, Scalar)]
    whole = region({}, frozenset(v.name for v in scalars if v.is_integer))
    hypotheses = [*(c for v in scalars for c in v.conditions), *part.given]
    # Conditions with no function in them come first: they are what makes the others readable.
    hypotheses.sort(key=lambda h: not _is_plain(h))
    conclusion = part.conclusion if as_written else _guards_first(part.conclusion, whole)
    yield from _assuming(whole, hypotheses, conclusion, dict.fromkeys(names))


def _guards_first(node: Node, where: Region) -> Node:
    if not isinstance(node, All | AnyOf):
        return node

    def duties(option: Node) -> int:
        reader = Reader(where)
        with contextlib.suppress(Inapplicable):
            for comparison in find(Comparison, option):
                reader.difference(comparison)
        return len(reader.duties)

    operands = [_guards_first(operand, where) for operand in node.operands]
    return node.with_operands(
        tuple(sorted(operands, key=duties) if isinstance(node, AnyOf) else operands)
    )


def _is_plain(node: Node) -> bool:
    if isinstance(node, Comparison):
        return all(isinstance(side, Literal | Scalar) for side in node.operands)
    return False


def _assuming(
    where: Region, hypotheses: Sequence[Node], conclusion: Node, names: Names
) -> Iterator[tuple[Goal, bool]]:
    for index, hypothesis in enumerate(hypotheses):
        later = hypotheses[index + 1 :]
        if not isinstance(hypothesis, Comparison):
            options = [[o] for o in hypothesis.operands]
            for option in options if isinstance(hypothesis, AnyOf) else [hypothesis.operands]:
                yield from _assuming(where, [*option, *later], conclusion, names)
            return
        reader = Reader(where, is_hypothesis=True, names=names)
        try:
            condition = reader.difference(hypothesis)
        except Inapplicable:
            continue  # such as x < ∞; to do without a hypothesis is always safe
        yield from ((duty, True) for duty in reader.duties)
        where = reader.region.assuming(*condition)
    yield from _concluding(where, [conclusion], names)


def _concluding(
    where: Region, options: Sequence[Node], names: Names
) -> Iterator[tuple[Goal, bool]]:
    """Goals to show that one of `options` holds, and that each up to that one is defined."""
    first, *later = options
    if isinstance(first, AnyOf):
        yield from _concluding(where, [*first.operands, *later], names)
    elif isinstance(first, All):
        for operand in first.operands:
            yield from _concluding(where, [operand, *later], names)
    elif isinstance(first, Comparison):
        reader = Reader(where, names=names)
        try:
            term, signs = reader.difference(first)
        finally:
            yield from ((duty, True) for duty in reader.duties)
        if later:
            yield from _concluding(reader.region.assuming(term, sg.ANY & ~signs), later, names)
        else:
            yield goal(term, signs, reader.region), False
    else:
        raise Inapplicable("the conclusion is not a comparison")


def fingerprint(part: Part) -> str:
    """A digest of exactly what `part` says."""
    places = {id(node): place for place, node in enumerate(part.nodes)}

    def label(node: Node) -> object:
        if isinstance(node, Scalar):
            return node.name, node.is_integer, node.bound_kinds
        if isinstance(node, Literal) and isinstance(node.value, Fraction):
            return hex(node.value.numerator), hex(node.value.denominator)
        return node.quantity.name if isinstance(node, Call) else node.label()

    rows = [(type(n).__name__, label(n), [places[id(o)] for o in n.operands]) for n in part.nodes]
    roots = [places[id(root)] for root in (part.conclusion, *part.given)]
    return hashlib.sha256(ascii((rows, roots, part.negated)).encode()).hexdigest()
