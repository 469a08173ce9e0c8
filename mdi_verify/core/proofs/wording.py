"""Terms, conditions and goals as a mathematician would write them."""

from flint import fmpq

from mdi_verify.claims.propositions import RELATIONS
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.polynomials import factorise
from mdi_verify.core.proofs.symbolic.regions import Region
from mdi_verify.core.proofs.symbolic.signs import Signs
from mdi_verify.core.proofs.symbolic.terms import (
    ONE,
    ZERO,
    Atom,
    Exponent,
    Monomial,
    Term,
    as_base,
    as_term,
)

_NAMES = {"log": "ln", "lgamma": "lnΓ", "digamma": "ψ", "zeta": "ζ"}
_LONGEST = 240


def written(term: Term) -> str:
    return _shortened(_sum(term))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST].rsplit(' ', 1)[0]} …"


def _sum(term: Term) -> str:
    parts = sorted(term.parts.items(), key=lambda part: (part[1] < 0, not part[0]))
    text = "".join(f" {'−' if c < 0 else '+'} {_product(m, abs(c))}" for m, c in parts)
    return "0" if not text else text[3:] if text[1] == "+" else f"−{text[3:]}"


def _product(monomial: Monomial, coefficient: fmpq) -> str:
    exponents: dict[Atom | None, Term] = {}
    for atom, exponent in monomial:
        base, share = _as_power(atom) if atom.kind == "exp" else (atom, ONE)
        exponents[base] = exponents.get(base, ZERO) + share * exponent
    top = [_digits(coefficient.p)] if coefficient.p != 1 else []
    bottom = [_digits(coefficient.q)] if coefficient.q != 1 else []
    for base, power in exponents.items():
        if base is not None and (value := power.rational) is not None and value < 0:
            bottom.append(_power(base, -power))
        else:
            top.append(_power(base, power))
    divisor = "·".join(bottom) if len(bottom) < 2 else f"({'·'.join(bottom)})"
    return ("·".join(top) or "1") + (f"/{divisor}" if bottom else "")


def _digits(whole: object) -> str:
    text = str(whole)
    return text if len(text) <= 60 else f"{text[:20]}…({len(text)} digits)"


def _as_power(atom: Atom) -> tuple[Atom | None, Term]:
    """The base and exponent of an exponential; None stands for e."""
    if len(atom.argument) == 1:
        ((monomial, coefficient),) = atom.argument.parts.items()
        for factor, exponent in monomial:
            if factor.kind == "log" and exponent == 1:
                rest = tuple(power for power in monomial if power[0] != factor)
                return as_base(factor.argument), Term({rest: coefficient})
        if atom.argument.atom and atom.argument.atom.kind == "lgamma":
            return Atom("Γ", atom.argument.atom.argument), ONE
    return None, atom.argument


def _power(base: Atom | None, exponent: Term | Exponent) -> str:
    exponent = as_term(exponent)
    if base is None:
        return "e" if exponent == ONE else f"exp({_sum(exponent)})"
    if exponent == ONE:
        return _atom(base)
    text = f"({_atom(base)})" if base.kind == "pow" else _atom(base)
    return f"√{text}" if exponent.rational == fmpq(1, 2) else f"{text}^{_bracketed(exponent)}"


def _bracketed(term: Term) -> str:
    text = _sum(term)
    return text if text.isalnum() or (term.atom and term.atom.kind == "abs") else f"({text})"


def _atom(atom: Atom) -> str:
    match atom.kind:
        case "variable":
            return atom.name
        case "pi":
            return "π"
        case "group":
            return _bracketed(atom.argument)
        case "abs":
            return f"|{_sum(atom.argument)}|"
        case "pow":
            return "^".join(map(_bracketed, atom.arguments))
    return f"{_NAMES.get(atom.kind, atom.kind)}({', '.join(map(_sum, atom.arguments))})"


def condition(term: Term, signs: Signs) -> str:
    """The comparison with no minus sign on either side."""
    left = Term({m: c for m, c in term.parts.items() if c > 0})
    right = left - term
    if len(term.atoms) == 1 and term.atoms[0].kind == "variable" and len(term.powers) == 1:
        slope = next(reversed(term.parts.values()))
        right = as_term(-term.parts.get((), fmpq()) / slope)
        left, signs = term * (1 / slope) + right, sg.scaled(signs, slope)
    elif not left.variables and right.variables:
        left, right, signs = right, left, sg.negated(signs)
    return f"{written(left)} {RELATIONS[sg.RELATION[signs]]} {written(right)}"


def described(region: Region) -> str:
    """The conditions, with the two bounds of a variable in one chain."""
    texts = []
    chains: dict[str, dict[bool, tuple[str, str]]] = {}
    for fact, signs in sorted(region.facts.items(), key=lambda fact: sorted(fact[0].variables)):
        text = condition(fact, signs)
        name, relation, *bound = text.split(" ")
        if name in fact.variables and len(fact.powers) == len(bound) == 1 and relation in "<≤>≥":
            chains.setdefault(name, {})[relation in "<≤"] = relation, bound[0]
        else:
            texts.append(text)
    return ", ".join([*(_between(name, ends) for name, ends in chains.items()), *texts])


def _between(name: str, ends: dict[bool, tuple[str, str]]) -> str:
    if len(ends) == 1:
        return " ".join([name, *next(iter(ends.values()))])
    relation, low = ends[False]
    return " ".join([low, "<" if relation == ">" else "≤", name, *ends[True]])


def power_written(coefficient: Term, base: Term, exponent: Term) -> str:
    """coefficient·base^exponent, not multiplied out."""
    factors = [_bracketed(coefficient)] if coefficient != ONE else []
    return (
        _shortened("·".join([*factors, _power(as_base(base), exponent)]))
        if exponent
        else written(coefficient)
    )


def factored(term: Term) -> str:
    coefficient, powers = factorise(term)
    return _shortened("−" * (coefficient < 0) + _product(tuple(powers.items()), abs(coefficient)))


def stated(goal: Goal) -> str:
    claim = condition(goal.term, goal.allowed)
    return f"{claim} for {described(goal.region)}" if goal.region.facts else claim
