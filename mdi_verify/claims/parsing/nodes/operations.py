"""Events, comparisons, means, norms and the other named operations."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims import terms
from mdi_verify.claims.language.arrays import Entry, Indexed, axes_of, entry
from mdi_verify.claims.language.assumptions import assumption
from mdi_verify.claims.language.indices import REDUCTIONS, index, reduction
from mdi_verify.claims.language.operators import SIGNATURES, apply
from mdi_verify.claims.parsing.nodes.building import Approach, Clause, Piece
from mdi_verify.claims.parsing.nodes.information import as_information, without_double_negation
from mdi_verify.claims.parsing.nodes.lists import propositions
from mdi_verify.claims.parsing.nodes.scopes import Scope
from mdi_verify.claims.parsing.source import Token
from mdi_verify.claims.parsing.syntax.names import FUNCTIONS
from mdi_verify.claims.parsing.syntax.operator_names import AVERAGES
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.errors import InvalidInput

_ORDERS = {"⪯": "loewner", "⪰": "loewner", "≺": "strict_loewner", "≻": "strict_loewner"}
_DECLARE_ARRAYS = 'Declare vectors and matrices, as in --given "x in R^n" or "A in R^(n x n)".'


class Builder(Scope):
    def meaning(self, tree: Any) -> Piece:
        built = self.build(tree)
        return built if isinstance(built, Piece) else self._term_or_event(built)

    def conditions(self, tree: Any) -> list[pr.Proposition]:
        return propositions(self.source, self.build(tree), self._compared_by_entries)

    def _compared_by_entries(self, left: Piece, relation: str, right: Piece) -> Any:
        """The hypothesis x >= 0 about a vector is said of each entry."""
        sides = [left, right]
        for place, (vector, other) in enumerate([sides, sides[::-1]]):
            is_vector = isinstance(vector.term, Indexed | Entry) and len(vector.term.shape) == 1
            is_bound = other.is_number and relation[0] in "<>"
            if is_vector and is_bound and self.source.role != "the claim":
                sides[place] = replace(vector, term=entry(vector.term, self.spare_index()))
        return self._compared(sides[0], relation, sides[1])

    def _compared(self, left: Piece, relation: str, right: Piece) -> Any:
        with self.source.pointing(min(left.start, right.start), max(left.end, right.end)):
            return self.compared(ex.expression(left.term), relation, ex.expression(right.term))

    def compared(self, left: ex.Expression, relation: str, right: ex.Expression) -> Any:
        if relation in _ORDERS:
            if not left.shape and not right.shape:
                raise InvalidInput(f"{relation} compares matrices. {_DECLARE_ARRAYS}")
            return assumption(_ORDERS[relation], *(left, right)[:: 1 if relation in "⪯≺" else -1])
        if relation in "≲≳":
            name = self.letters.unused("C" if relation == "≲" else "c")
            return self.compared(
                left, "<=" if relation == "≲" else ">=", terms.constant(name) * right
            )
        if isinstance(left, Approach) and relation == "==":
            term, *ends = left.operands
            return pr.tends(term, right, *zip(ends[::2], ends[1::2], strict=True))
        return pr.Comparison(left, relation, right).interned()

    def spare_index(self, *others: ex.Node) -> Any:
        taken = {getattr(node, "name", "") for node in ex.walk(*others)} | self.roles.numbers
        taken |= {binding.index.name for binding in self.bindings}
        return index(next((name for name in "ijklrsuvw" if name not in taken), "iota"))

    def reduction(self, tree: Any) -> Piece:
        piece = super().reduction(tree)
        return replace(piece, term=as_information(piece.term, self.roles.distributions))

    def signed(self, items: list[Any]) -> Piece:
        piece = super().signed(items)
        if not self.roles.distributions:
            return piece
        return replace(piece, term=without_double_negation(piece.term))

    def membership(self, items: list[Any]) -> Clause:
        member, _, opener, *values, closer = items
        values = values[::2]
        if opener.value == "{":
            is_vector = len(getattr(member.term, "shape", ())) == 1
            if is_vector and all(value.is_number for value in values):  # x in {0, 1}^n
                member = replace(member, term=entry(member.term, self.spare_index(member.term)))
            options = [self._compared(member, "==", value) for value in values]
            either = pr.AnyOf(*options).interned() if options[1:] else options[0]
            return Clause([Piece(either, *self._extent([member, *values], closer))], [])
        if len(values) != 2:
            raise self.source.fault("an interval has two ends.", opener.start, closer.end)
        relations = ["<=" if end.value in "[]" else "<" for end in (opener, closer)]
        return Clause([values[0], member, values[1]], relations, is_interval=True)

    def negation(self, items: list[Any]) -> Clause:
        event = self._event(items[1:])
        with self.source.pointing(items[0].start, event.end):
            return Clause([Piece(~event.term, *self._extent([event], items[0]))], [])

    def _event(self, items: list[Any]) -> Piece:
        clauses = [self._as_event(clause) for clause in items[::2]]
        items = [*items]
        items[::2] = clauses
        if all(c.relations or isinstance(c.sides[0].term, pr.Proposition) for c in clauses):
            items[1::2] = [t.like("AND") if t.kind == "COMMA" else t for t in items[1::2]]
        start, end, depth = self._extent([side for clause in clauses for side in clause.sides])
        with self.source.pointing(start, end):
            if not (links := propositions(self.source, items, self._compared)):
                raise InvalidInput("∞ can only be the end of a range")
            event = pr.All(*links).interned() if links[1:] else pr.proposition(links[0])
        return Piece(event, start, end, depth)

    def _as_event(self, clause: Clause) -> Clause:
        """An event that is only declared is kept as its indicator."""
        side = clause.sides[0]
        letter = side.term.base if isinstance(side.term, Entry) else side.term
        if clause.relations or getattr(letter, "name", "") not in self.roles.events:
            return clause
        return Clause([replace(side, term=self.compared(side.term, "==", ex.expression(1)))], [])

    def _is_event(self, items: list[Any]) -> bool:
        clauses = map(self._as_event, items[::2])
        return any(c.relations or isinstance(c.sides[0].term, pr.Proposition) for c in clauses)

    def _term_or_event(self, items: list[Any]) -> Piece:
        if len(items) == 1 and not items[0].relations:
            return items[0].sides[0]
        if not self._is_event(items):
            raise self.source.fault("expected an operator here.", items[1].start, items[1].end)
        return self._event(items)

    def _terms(self, items: list[Any]) -> list[Piece]:
        for item in items:
            if isinstance(item, Clause) and item.relations:
                problem = "expected a term, not a comparison. Its indicator is 1{…}."
                raise self.source.fault(problem, item.sides[0].start, item.sides[-1].end)
            if isinstance(item, Token) and item.kind != "COMMA":
                raise self.source.fault("expected a comma.", item.start, item.end)
        return [clause.sides[0] for clause in items[::2]]

    def bracketed(self, items: list[Any]) -> Piece:
        opener, inside, closer, *subscripts = items
        piece = replace(self._term_or_event(inside), start=opener.start, end=closer.end)
        return self.entry(piece, subscripts[0]) if subscripts else piece

    def absolute(self, items: list[Any]) -> Piece:
        if getattr(items[1].term, "shape", ()):
            problem = "this is a vector or a matrix. Write norm(…), det(…), or an entry as |a_i|."
            raise self.source.fault(problem, items[0].start, items[2].end)
        return super().absolute(items)

    def power(self, items: list[Any]) -> Piece:
        base, sign, exponent = items
        is_array = bool(getattr(base.term, "shape", ()))
        if self.source.text[exponent.start : exponent.end].strip("({})") in ("T", "⊤", "ᵀ"):
            if is_array:
                return self._applied("transpose", [base], exponent)
            if self.roles.is_general and not self.roles.has_a_value("T"):
                problem = f"this is a number, which has no transpose. {_DECLARE_ARRAYS}"
                raise self.source.fault(problem, base.start, exponent.end)
        if is_array and exponent.term is ex.expression(Fraction(1, 2)):
            return self._applied("sqrtm", [base], exponent)
        is_root = isinstance(base.term, ex.Definition) and base.term.name in self.letters.roots
        if is_root and exponent.term is ex.expression(2):
            return replace(base, term=base.term.operands[0].operands[0], end=exponent.end)
        return super().power([base, sign, exponent])

    def call(self, items: list[Any]) -> Piece:
        subscripts = items.pop() if isinstance(items[-1], list) else []
        function, _, inside, *rest, closer = items
        name = function.value
        if name == "P" and rest and not self._is_event(rest[1]):
            indicator = self._applied("indicator", [self._event(inside)])
            piece = self._conditioned(function.like("FUNCTION", "E"), [indicator], rest[1], closer)
        elif name in ("P", "indicator"):
            for part in inside, *rest[1:]:
                if not self._is_event(part):
                    problem = 'expected an event, such as X >= t. To name one, give "A := X >= t".'
                    raise self.source.fault(problem, function.start, closer.end)
            events = [self._event(part) for part in (inside, *rest[1:])]
            piece = self._applied("P_on" if rest else name, events, function, closer)
        elif rest:
            piece = self._conditioned(function, self._terms(inside), rest[1], closer)
        else:
            piece = self._called(function, self._terms(inside), closer)
        return self.entry(piece, subscripts) if subscripts else piece

    def _called(self, function: Token, arguments: list[Piece], closer: Token) -> Piece:
        name, first = function.value, arguments[0]
        rank = len(getattr(first.term, "shape", ()))
        if name.startswith(":"):
            use = replace(function, end=closer.end)
            return self.defined(self.roles.definitions[name[1:], False], use, arguments)
        if name in REDUCTIONS and len(arguments) == 1 and rank == 1 and name != "integral":
            bound = self.spare_index(first.term)
            total = reduction(name, entry(first.term, bound), bound, *axes_of(first.term)[0])
            return Piece(total, *self._extent(arguments, function, closer))
        if name.startswith("log_") or name in FUNCTIONS:
            return self._function(function, arguments, closer)
        if name in (*REDUCTIONS, "limit"):
            example = {"integral": "x=a..b", "limit": "n->inf"}.get(name, "i=1..n")
            problem = f"an index is missing. Write {name}(term, {example})."
            raise self.source.fault(problem, function.start, closer.end)
        if name == "bars" and not self.roles.is_general:
            return self._built(ex.ABS, [self._built(ex.ABS, arguments)], function, closer)
        return self._applied(name, arguments, function, closer)

    def _conditioned(
        self, function: Token, arguments: list[Piece], given: list[Any], closer: Token
    ) -> Piece:
        on_event = self._is_event(given)
        conditions = [self._event(given)] if on_event else self._terms(given)
        start, end, depth = self._extent([*arguments, *conditions], function, closer)

        def mean(term: Any) -> ex.Expression:
            return apply("E_on" if on_event else "E_given", term, *(c.term for c in conditions))

        for piece in conditions:
            self._check_random([piece], piece.start, piece.end)
        self._check_random(arguments, start, end)
        with self.source.pointing(start, end):
            operands = [ex.expression(argument.term) for argument in arguments]
            if len(operands) != 1 + (function.value == "Cov"):
                raise InvalidInput(f"{function.value} does not take {len(operands)} arguments")
            if function.value == "E":
                return Piece(mean(operands[0]), start, end, depth)
            first, *second = (operand - mean(operand) for operand in operands)
            return Piece(mean(first * second[0] if second else first**2), start, end, depth + 3)

    def _applied(self, name: str, arguments: list[Piece], *marks: Token | Piece) -> Piece:
        start, end, depth = self._extent(arguments, *marks)
        if name in AVERAGES:
            self._check_random(arguments, start, end)
        with self.source.pointing(start, end):
            return Piece(_operation(name, [piece.term for piece in arguments]), start, end, depth)

    def _check_random(self, arguments: list[Piece], start: int, end: int) -> None:
        letters = ex.find(Scalar, *(piece.term for piece in arguments))
        for letter in letters:
            if letter.name[0] in "XYZW" and letter.name not in self.roles.declared:
                problem = f'say what {letter.name} is, as in --given "{letter.name} := …".'
                raise self.source.fault(problem, start, end)
        if not any(piece.term.is_random for piece in arguments):
            names = [n.name for p in arguments for n in ex.find(Variable, p.term)] or ["X"]
            name = next((name for name in names if name[0].isupper()), names[-1])
            raise self.source.fault(
                f'nothing here is random. Declare what is, as in --given "{name} random". Only X, '
                "Y, Z and W are random without that.",
                start,
                end,
            )


def _operation(name: str, operands: list[Any]) -> ex.Expression:
    first, *others = operands
    rank = len(getattr(first, "shape", ()))
    if name in ("psi1", "psi2") and not others:
        return apply("psi", first, int(name[-1]))
    if name == "std":
        return terms.sqrt(apply("Var", *operands))
    if name == "logdet":
        return terms.log(_operation("det", operands))
    if name == "tv":
        return apply("norm", first, 1) / 2
    if name in ("norm", "bars"):
        order = others[0] if others else ex.expression(2)
        if len(others) > 1 or (isinstance(order, ex.Literal) and order.value <= 0):
            raise InvalidInput("write norm(a, p), with p > 0 or p = inf")
        if rank == 1 and len(order.shape) == 2:  # ‖x‖_A
            return terms.sqrt(
                apply("matmul", apply("matmul", apply("transpose", first), order), first)
            )
        if rank == 2 and order is not ex.expression(2):
            raise InvalidInput("the norms of a matrix are opnorm(A) and fro(A)")
        if rank == 0 and first.is_random and others:
            return apply("Lp", first, order)
        name, operands = ("opnorm", [first]) if rank == 2 else ("norm", [first, order])
    if name not in SIGNATURES:
        raise InvalidInput(f"{name} takes 1 argument, not {len(operands)}")
    if rank == 0 and name in ("KL", "entropy"):
        raise InvalidInput(
            f"`{first}` is a number. Declare it a probability vector or, for coins, define the "
            'function, as in --given "kl(p,q) := p*log(p/q) + (1-p)*log((1-p)/(1-q))".'
        )
    if rank == 0 and SIGNATURES[name].takes[0] in ("vector", "matrix", "square", "array"):
        raise InvalidInput(f"`{first}` is a number, which {name} does not take. {_DECLARE_ARRAYS}")
    return apply(name, *operands)
