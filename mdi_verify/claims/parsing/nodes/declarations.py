"""What a phrase asserts, for every value of its free indices."""

import itertools
from collections.abc import Iterator
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims import terms
from mdi_verify.claims.language.arrays import Entry, Indexed, entry, shifted
from mdi_verify.claims.language.assumptions import LAWS, assumption, members, named_law
from mdi_verify.claims.language.indices import Index, closed, for_each, innermost, range_of
from mdi_verify.claims.language.operators import apply, shape_text
from mdi_verify.claims.parsing.letters.registry import Letters
from mdi_verify.claims.parsing.nodes.laws import law_of
from mdi_verify.claims.parsing.nodes.operations import Builder
from mdi_verify.claims.parsing.syntax.phrases import Phrase
from mdi_verify.claims.parsing.syntax.traits import Trait
from mdi_verify.claims.parsing.syntax.words import PROCESS_WORDS
from mdi_verify.claims.variables import Scalar
from mdi_verify.errors import InvalidInput

_JOINT = {
    "iid": ("independent", "identically_distributed"),
    **{w: (w,) for w in ("independent", "pairwise_independent", "identically_distributed")},
}
_AS_SAID = ("sub_gaussian", "sub_exponential", "psd", "positive_definite")
_OF_ENTRIES: dict[str, Any] = {
    "positive": lambda x: [x > 0],
    "nonnegative": lambda x: [x >= 0],
    "integer": lambda x: [] if isinstance(x, Scalar) else [terms.floor(x) == x],
    "integer_valued": lambda x: [terms.floor(x) == x],
    "natural": lambda x: [x >= 1, *_OF_ENTRIES["integer"](x)],
    "event": lambda x: [(x == 0) | (x == 1)],
    "unit_variance": lambda x: [apply("Var", x) == 1],
    "integrable": lambda x: [apply("E", abs(x)) < terms.oo],
    "square_integrable": lambda x: [apply("E", x**2) < terms.oo],
    "signs": lambda x: [assumption("distributed", x, named_law("Rademacher"))],
}


def asserted(letters: Letters, phrase: Phrase) -> list[Any]:
    builder = Builder(phrase.source, letters).over(phrase)
    tokens = [token for fragment in phrase.terms for token in fragment.tokens]
    with phrase.source.pointing(tokens[0].start, tokens[-1].end):
        if phrase.body:
            links = builder.conditions(phrase.body.tree)
        else:
            links = list(_declared(builder, phrase))
        guards = []
        for guard in phrase.guards:
            builder.source = guard.source
            guards += builder.conditions(guard.tree)
        return [closed(_quantified(builder, link, links, guards)) for link in links]


def _quantified(builder: Builder, link: Any, links: list[Any], guards: list[Any]) -> Any:
    limits: list[tuple[Index, bool, ex.Expression]] = []
    stated = link
    for guard in guards:
        if not guard.free_indices:
            raise InvalidInput(f"`{guard}` is not about an index. Give it with --given")
        if limit := _limit(builder, guard):
            limits.append(limit)
        elif guard.free_indices & stated.free_indices:
            link = pr.AnyOf(~guard, link).interned()
    for binding in reversed(builder.bindings):
        if binding.index in link.free_indices:
            own = [stated] if ex.find(Entry, stated) else links
            ends = binding.ends or range_of(binding.index, pr.All(*own))
            low, high = (
                innermost([end, *(e for i, u, e in limits if i is binding.index and u is up)], up)
                for end, up in zip(ends, (True, False), strict=True)
            )
            link = for_each(link, binding.index, low, high)
    return link


def _limit(builder: Builder, guard: Any) -> tuple[Index, bool, ex.Expression] | None:
    """`i >= 2` as the index, whether it bounds it from below, and the bound."""
    if not isinstance(guard, pr.Comparison) or guard.relation[0] not in "<>":
        return None
    small, large = guard.operands[:: 1 if "<" in guard.relation else -1]
    gap = int("=" not in guard.relation)
    if isinstance(large, Index) and not small.free_indices:
        return large, True, shifted(builder.letters.whole(small), gap)
    if isinstance(small, Index) and not large.free_indices:
        return small, False, shifted(builder.letters.whole(large), -gap)
    return None


def _declared(builder: Builder, phrase: Phrase) -> Iterator[pr.Proposition]:
    subjects = [ex.expression(builder.build(subject.tree).term) for subject in phrase.subjects]
    if "entries" in phrase.words:
        subjects = [_any_entry(builder, subject) for subject in subjects]
    for trait in phrase.traits:
        with phrase.source.pointing(trait.token.start, trait.token.end):
            values = [builder.build(a.tree).term for a in trait.arguments if trait.word != "shape"]
            if trait.word in _JOINT or trait.word in PROCESS_WORDS:
                yield from _of_all(phrase, trait.word, subjects)
                continue
            if trait.word == "uncorrelated":
                yield from _uncorrelated(builder, subjects)
                continue
            for subject in subjects:
                yield from _of_each(builder, phrase, trait, subject, values)


def _any_entry(builder: Builder, term: ex.Expression) -> ex.Expression:
    indices: list[Index] = []
    for _ in term.shape:
        indices.append(builder.spare_index(term, *indices))
    return entry(term, *indices) if indices else term


def _family(term: ex.Expression) -> tuple[ex.Expression, int]:
    """X_i as X and 1. Any other term is no family, and has the depth 0."""
    scripts = term.subscripts if isinstance(term, Entry) else ()
    if scripts and all(isinstance(s, Index) for s in scripts) and len(set(scripts)) == len(scripts):
        return term.operands[0], len(scripts)
    return term, 0


def _of_all(phrase: Phrase, word: str, subjects: list[ex.Expression]) -> Iterator[pr.Proposition]:
    families = list(map(_family, subjects))
    if (
        len(families) == 1
        and not families[0][1]
        and subjects[0].shape
        and not subjects[0].free_indices
    ):
        depth = 1 if word in PROCESS_WORDS else len(subjects[0].shape)
        families = [(subjects[0], depth)]
    listed = [members(term, depth) if depth else term for term, depth in families]
    is_partial = phrase.guards or any(
        span.ends and not _covers(span, families) for span in phrase.spans
    )
    if is_partial or any(subject.free_indices for subject in listed):
        raise InvalidInput("say this of a whole family, as in `X_1..X_n independent`")
    if word in PROCESS_WORDS:
        if not all(depth for _, depth in families):
            raise InvalidInput("say this of a family, as in `M_0..M_n a martingale`")
        yield from (assumption(word, subject) for subject in listed)
        return
    if len(listed) == 1 and not families[0][1]:
        raise InvalidInput(
            "this needs several variables, as in `X, Y independent` or `X_1..X_n iid`"
        )
    for subject in listed:
        if not subject.is_random:
            raise InvalidInput(f"`{subject}` is not random")
    yield from (assumption(name, *listed) for name in _JOINT[word])


def _uncorrelated(builder: Builder, subjects: list[ex.Expression]) -> Iterator[pr.Proposition]:
    family, depth = _family(subjects[0])
    if len(subjects) > 1 and not any(subject.free_indices for subject in subjects):
        yield from (apply("Cov", *pair) == 0 for pair in itertools.combinations(subjects, 2))
    elif len(subjects) == 1 and len(family.shape) == 1:
        i = subjects[0].operands[1] if depth else builder.spare_index(family)
        j = builder.spare_index(family, i)
        yield (i == j) | (apply("Cov", entry(family, i), entry(family, j)) == 0)
    else:
        raise InvalidInput("say this of several variables, or of one family")


def _covers(span: Any, families: list[tuple[Any, int]]) -> bool:
    """Whether `for i=1..n` only repeats the indices that the families have."""
    typed = ["".join(token.value for token in end.tokens) for end in span.ends]
    return all(
        any(typed == [str(end).replace(" ", "") for end in axis] for axis in term.axes)
        for term, _ in families
        if isinstance(term, Indexed)
    )


def _of_each(
    builder: Builder, phrase: Phrase, trait: Trait, subject: ex.Expression, values: list[Any]
) -> Iterator[pr.Proposition]:
    word, (family, depth) = trait.word, _family(subject)
    whole = family if phrase.is_about_whole(depth) else subject
    if word in LAWS or word == "standard_normal":
        subject = whole if word == "Multinomial" else subject
        if word == "standard_normal":
            subject = _any_entry(builder, subject) if subject.shape[1:] else subject
            unit = apply("identity", *subject.shape) if subject.shape else 1
            law = named_law("Normal", 0, unit)
        else:
            law = law_of(builder.letters, word, trait.keys, values, subject)
        yield assumption("distributed", subject, law)
    elif word in _OF_ENTRIES and not isinstance(subject, ex.Constant):
        for end in values:  # of k in {1..n}
            builder.letters.whole(end)
        yield from _OF_ENTRIES[word](_any_entry(builder, subject))
    elif word in _AS_SAID:
        if word != "sub_gaussian" or "variance_proxy" not in phrase.words:
            yield assumption(word, subject)
    elif word == "probability_vector":
        yield assumption(word, whole)
    elif word == "symmetric":
        yield assumption("symmetric" if len(subject.shape) == 2 else "symmetric_law", subject)
    elif word == "variance_proxy":
        yield assumption(word, subject, *values)
    elif word in ("centred", "mean", "variance"):
        if word == "variance" and "sub_gaussian" in phrase.words:
            raise InvalidInput("write `with variance proxy …`, or give Var(…) in a line of its own")
        moment = apply("Var" if word == "variance" else "E", subject)
        yield moment == (values[0] if values else 0)
    elif word == "unit_vector":
        yield apply("norm", subject, 2) == 1
    elif word == "orthogonal":
        is_lower = phrase.subjects[0].tokens[0].value[0].islower()
        if (is_lower or phrase.subjects[1:]) and not phrase.words & {"shape", "matrix"}:
            raise InvalidInput("write `Q orthogonal n x n` of matrices, and <x, y> = 0 of vectors")
        yield apply("matmul", apply("transpose", subject), subject) == apply(
            "identity", subject.shape[1]
        )
    elif word == "invertible":
        yield apply("det", subject) != 0
    elif word in ("nondecreasing", "nonincreasing"):
        at = subject.subscripts[0] if depth else builder.spare_index(subject)  # type: ignore[attr-defined]
        pair = entry(family, at), entry(family, at + 1)
        yield builder.compared(pair[0], "<=" if word == "nondecreasing" else ">=", pair[1])
    elif word in ("independent_of", "copy_of"):
        yield (independence := _independence(phrase, subject, values))
        if word == "copy_of":
            yield assumption("identically_distributed", *independence.operands)
    elif word == "shape" and not isinstance(family, Indexed):
        sizes = [builder.build(size.tree).term for size in trait.arguments]
        if any(a is not b for a, b in itertools.zip_longest(sizes, subject.shape)):
            raise InvalidInput(f"`{subject}` is {shape_text(subject)}")


def _independence(phrase: Phrase, subject: Any, others: list[Any]) -> pr.Proposition:
    if len(others) > 1 or len(phrase.subjects) > 1:
        raise InvalidInput(
            "this takes one variable or family on each side. Say `X, Y, Z independent`, or make "
            "them the entries of one family"
        )
    [other] = others
    # X_1..X_n is the whole family, and so is an X_i with no i on the other side.
    if phrase.runs or not subject.free_indices & other.free_indices:
        subject, other = _family(subject)[0], _family(other)[0]
    if not other.is_random:
        raise InvalidInput(f"`{other}` is not random")
    return assumption("independent", subject, other)
