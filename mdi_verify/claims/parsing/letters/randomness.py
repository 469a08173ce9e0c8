"""Which letters are random: those declared so, and an undeclared X, Y, Z or W inside a mean."""

from mdi_verify.claims.language.assumptions import LAWS
from mdi_verify.claims.parsing.letters.mentions import mentions
from mdi_verify.claims.parsing.letters.roles import Roles
from mdi_verify.claims.parsing.syntax.operator_names import RANDOM_BY_DEFAULT
from mdi_verify.claims.parsing.syntax.phrases import Phrase
from mdi_verify.claims.parsing.syntax.words import MATRIX_WORDS, RANDOM_WORDS, VECTOR_WORDS


def random_letters(roles: Roles) -> set[str]:
    def stems(*words: str) -> set[str]:
        return set(map(roles.stem, roles.named_by(*words)))

    random = stems(*RANDOM_WORDS, *LAWS) | {
        letter[0]
        for phrase in roles.hypotheses
        for trait in phrase.traits
        for other in (trait.arguments if trait.word in ("independent_of", "copy_of") else ())
        if (letter := roles.letter_of(other.tree))
    }
    averages: dict[object, set[str]] = {}
    for phrase in roles.phrases:
        for mention in roles.mentioned(phrase):
            if mention.average:
                inside = averages.setdefault((phrase.line, mention.average), set())
                inside |= _written_out(roles, mention.name)
    shaped = stems("shape", *MATRIX_WORDS, *VECTOR_WORDS)
    numbers = stems("real", "integer", "natural", "constant", "depending_on") - shaped - random
    usual = set(filter(RANDOM_BY_DEFAULT.fullmatch, roles.names)) - numbers - roles.optioned
    averaged = usual & set().union(*averages.values())
    families = {name[0] for name in averaged - shaped if name[1:]}  # X_1 makes X_2 random too
    random |= {n for n in usual - shaped if n in averaged or (n[1:] and n[0] in families)}
    random |= {name for name in stems("symmetric") - shaped if name[0].islower()}
    # `X in R^n` gives only the shape of X, if a mean would else have nothing to average.
    return random.union(*(names & usual for names in averages.values() if not names & random))


def _written_out(roles: Roles, name: str) -> set[str]:
    """`name`, and the names in its definition."""
    found, waiting = set[str](), [name]
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            for phrase in filter(None, (roles.definitions.get((name, s)) for s in (False, True))):
                waiting += [mention.name for mention in roles.mentioned(phrase)]
    return found


def define_by_equations(phrases: list[Phrase]) -> None:
    """S = X + Y names a random variable; it does not say that the sum is some number S."""
    subjects = [(p, _stem(s.tokens[0].value)) for p in phrases if p.line for s in p.subjects]
    random = {stem for phrase, stem in subjects if phrase.words & {*RANDOM_WORDS, *LAWS}}
    taken = {stem for _, stem in subjects} | {_stem(p.head.value) for p in phrases if p.head}
    averaged = {_stem(m.name) for phrase in phrases for m in mentions(phrase) if m.average}
    for phrase in phrases:
        if not phrase.line or not phrase.body or phrase.head or phrase.spans:
            continue
        (name, *rest), [clause, *others] = phrase.body.tokens, phrase.body.tree.children
        is_square = [token.value for token in rest[:3]] == ["^", "2", "=="]
        is_equation = not others and len(clause.children) == 3
        is_equation = is_equation and (is_square or rest[0].value == "==")
        if is_equation and _is_total(name.value, phrase, phrases):
            phrase.head, phrase.body.tree, phrase.is_square = name, clause.children[2], is_square
            continue
        is_name = name.kind == "NAME" and not name.value.partition("_")[2].isdigit()
        if not is_equation or is_square or not is_name:
            continue
        stem, right = _stem(name.value), mentions(phrase)[1:]
        outside = {_stem(mention.name) for mention in right if not mention.average}
        is_new = stem in averaged - taken - {_stem(mention.name) for mention in right}
        is_norm = rest[1].value in ("psi1", "psi2", "psi") and not outside  # no case could meet it
        is_norm &= not any("_" in mention.name or mention.name == stem for mention in right)
        if (is_norm and name.value not in taken and "_" not in name.value) or (
            is_new and (outside & random or any(map(RANDOM_BY_DEFAULT.fullmatch, outside)))
        ):
            phrase.head, phrase.body.tree = name, clause.children[2]
            taken.add(stem)


def _is_total(name: str, equation: Phrase, phrases: list[Phrase]) -> bool:
    """In X = sum(X_i, i=1..n), the X on the left is a new number, and not the whole family."""
    found = mentions(equation)
    is_summed = any(m.name == f"{name}_{index}" for m in found for index in m.bound)
    taken = [*(p.head.value for p in phrases if p.head), *(m.name for m in found[1:])]
    return is_summed and name not in taken


def _stem(name: str) -> str:
    return name.partition("_")[0]
