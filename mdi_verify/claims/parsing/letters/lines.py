"""From the lines of a claim to parsed phrases, and to the roles of their letters."""

import re
from collections.abc import Sequence

from mdi_verify.claims.parsing.letters.mentions import mentions
from mdi_verify.claims.parsing.letters.randomness import define_by_equations, random_letters
from mdi_verify.claims.parsing.letters.roles import Roles
from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.bars import with_inner_products
from mdi_verify.claims.parsing.syntax.grammar import parse
from mdi_verify.claims.parsing.syntax.names import FUNCTIONS, NUMBERS, Names
from mdi_verify.claims.parsing.syntax.operator_names import mark_operators
from mdi_verify.claims.parsing.syntax.phrases import Phrase, phrases_of
from mdi_verify.claims.parsing.syntax.shorthand import explicit
from mdi_verify.claims.parsing.syntax.tokens import at, bracketed, end_of_brackets, fault, outermost
from mdi_verify.claims.parsing.syntax.traits import Fragment
from mdi_verify.claims.parsing.syntax.words import (
    MATRIX_WORDS,
    NUMBER_WORDS,
    VECTOR_WORDS,
)
from mdi_verify.errors import InvalidInput

_SCALAR_FUNCTIONS = {*FUNCTIONS, "limit"}


def roles_of(sources: Sequence[Source], integers: set[str], constants: set[str]) -> Roles:
    """The first source is the claim."""
    phrases = phrases_of(sources)
    _check_declarations(phrases)
    # The ends of a family or of `for i=1..n` may be shared by several phrases.
    fragments = list(dict.fromkeys(f for phrase in phrases for f in (*phrase.terms, *phrase.sizes)))
    words = {word for phrase in phrases for word in phrase.words}
    has_arrays = bool(words & {"shape", "Normal", *VECTOR_WORDS, *MATRIX_WORDS})
    for fragment in fragments:
        fragment.tokens = with_inner_products(fragment.tokens, has_arrays)
    heads = [phrase.head.value for phrase in phrases if phrase.head]
    subjects = {s.tokens[0].value for p in phrases for s in p.subjects if len(s.tokens) == 1}
    subjects |= {run.letter.value for phrase in phrases for run in phrase.runs}
    declared = {*integers, *constants, *subjects, *heads}
    functions = [p.head.value for p in phrases if p.head and p.parameters]
    is_general = bool(words - set(NUMBER_WORDS)) or any(p.runs or p.spans for p in phrases)
    mark_operators(fragments, functions, declared, is_general)
    is_general |= any(map(_is_general, (token for f in fragments for token in f.tokens)))
    declared |= {name for phrase in phrases for name in phrase.parameters}
    if is_general:
        _mark_subscripts(fragments)
    names = Names([fragment.tokens for fragment in fragments], declared)
    lists = {fragment for phrase in phrases for fragment in (phrase.body, *phrase.guards)}
    bound = {f: phrase.bound for phrase in phrases for f in phrase.terms}
    for fragment in fragments:
        source = fragment.source
        tokens = names.resolved(source, fragment.tokens)
        fragment.tokens = explicit(source, tokens, integers, is_general, bound.get(fragment, ()))
        fragment.tree = parse(source, fragment.tokens, "clauses" if fragment in lists else "term")
    define_by_equations(phrases)
    roles = Roles(phrases, integers | constants, is_general)
    roles.random = random_letters(roles) if is_general else set()
    _attach_ranges(roles)
    _refuse_unbound_indices(roles)
    _refuse_bounds_for_every_value(roles)
    return roles


def _is_general(token: Token) -> bool:
    if token.kind == "FUNCTION":
        return token.value not in _SCALAR_FUNCTIONS and not token.value.startswith(":")
    return token.kind in ("SUB", "DOTS", "NORM")


def _check_declarations(phrases: Sequence[Phrase]) -> None:
    for phrase in phrases:
        declares = [t.token for t in phrase.traits if t.word in ("shape", "real", "constant")]
        declares += [t.token for t in phrase.traits if t.word in ("integer", "natural", "random")]
        if not phrase.line and (phrase.head or declares):
            problem = "give definitions and declarations with --given."
            raise fault(phrase.source, problem, declares or [phrase.head])  # type: ignore[list-item]
        names = [s.tokens[0] for s in phrase.subjects if len(s.tokens) == 1]
        for token in (phrase.head, *names) if phrase.line else ():
            if token and (token.value in NUMBERS or token.kind != "NAME"):
                raise fault(phrase.source, "this is a number. Choose another name.", [token])


def _mark_subscripts(fragments: Sequence[Fragment]) -> None:
    """a[i] is a_i, and (A*B)_ij has two subscripts. Neither is a product."""
    for fragment in fragments:
        tokens = fragment.tokens
        for index in reversed(range(len(tokens))):
            token, opener = tokens[index], at(tokens, index + 1)
            if token.kind == "SUB" and re.fullmatch("[ijkl]{2}", opener.value):
                row, column = (opener.like("NAME", letter) for letter in opener.value)
                tokens[index + 1 : index + 2] = bracketed([row, opener.like("COMMA", ","), column])
            if token.kind != "NAME" or opener.value != "[" or opener.start != token.end:
                continue
            inside = tokens[index + 2 : end_of_brackets(tokens, index + 1) - 1]
            is_plain = all(
                t.kind in ("SIGN", "COMMA", "NUMBER") or t.value in "ijklstnm" for t in inside
            )
            if is_plain and len(outermost(inside)) == len(inside) and token.value not in FUNCTIONS:
                tokens.insert(index + 1, opener.like("SUB"))


def _refuse_unbound_indices(roles: Roles) -> None:
    """The b_i of sum(a_i, i=1..n) + b_i has more likely slipped out of the sum than not."""
    explained = roles.sizes | roles.declared
    for phrase in roles.hypotheses:
        explained |= {mention.name for mention in roles.mentioned(phrase)} - {*roles.free(phrase)}
    for phrase in (phrase for phrase in roles.phrases if not phrase.line and not phrase.spans):
        bound = {mention.name for mention in mentions(phrase) if mention.role == "index"}
        for mention in roles.mentioned(phrase):
            if mention.name in bound - explained:
                raise fault(
                    phrase.source,
                    f"the index {mention.name} is not bound here. Move this into the sum, or use "
                    "another letter.",
                    [mention.token],
                )


def _refuse_bounds_for_every_value(roles: Roles) -> None:
    """`P(X > t) <= exp(-t)` is meant for every t if the claim has none, but is read for one."""
    settled = roles.optioned | roles.random | roles.sequences
    bounds = []
    for phrase in roles.phrases:
        is_condition = phrase.line and phrase.body and not phrase.head
        if is_condition and all(t.value != "==" for f in phrase.terms for t in f.tokens):
            own = {*roles.free(phrase), *phrase.bound}
            bounds.append([m for m in roles.mentioned(phrase) if m.name not in own])
        elif not phrase.words or phrase.words - {"integer", "natural", "positive", "nonnegative"}:
            settled |= {mention.name for mention in roles.mentioned(phrase)}
            settled |= {phrase.head.value} if phrase.head else set()
    for found in bounds:
        outside = {mention.name for mention in found if not mention.average} - settled
        for mention in found:
            if mention.average and mention.name in outside:
                name = mention.name
                raise InvalidInput(
                    f"A condition has {name}, which the claim has not. It cannot be stated for "
                    f"every {name}. Bound a norm instead, as in psi1(X) <= K; for "
                    f'one value, add --given "{name} real".'
                )


def _attach_ranges(roles: Roles) -> None:
    """A line such as `1 <= i <= n` or `i != j` belongs to the hypotheses that have its indices."""
    free = {phrase: set(roles.free(phrase)) for phrase in roles.hypotheses}
    unclaimed = set().union(*free.values()) - roles.numbers
    for phrase, own in free.items():
        indices = {mention.name for mention in roles.mentioned(phrase)} & unclaimed
        if not phrase.body or own or phrase.spans or not indices:
            continue
        owners = [other for other in free if indices <= free[other]]
        if not owners:
            raise phrase.body.fault("say on one line what this is about, as in `… for i != j`.")
        for other in owners:
            other.guards.append(phrase.body)
        roles.phrases.remove(phrase)
