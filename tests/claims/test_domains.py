import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mdi_verify import Built, Choice, Integers, Lists, OneOf, Reals, pi, real
from mdi_verify.claims.domains.base import leaf_at, write
from mdi_verify.core.cases import read_case
from mdi_verify.errors import InvalidInput

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=40)
UNIT = Reals(above=0, below=1)
DOMAINS = [
    Reals(),
    UNIT,
    Reals(at_most=-5),
    Reals(above="1e-9", at_most="2e-9"),
    Reals(at_least=3, at_most=3),
    Reals(above=0, search=("1/100", 50)),
    Integers(),
    Integers(above="5/2", below=7),
    Integers(at_least=10**6),
    OneOf(
        Built("none", dict),
        Built("pair", dict, size=Integers(at_least=1), side=Choice({"left": 0})),
        Lists(UNIT),
    ),
]


@pytest.mark.parametrize("domain", DOMAINS)
@seeded
@given(data=st.data(), step=st.floats(-9, 9))
def test_drawn_moved_and_simplified_values_are_members(domain, data, step):
    raw = data.draw(domain.strategy())
    for member in raw, *domain.landmarks(), *list(domain.simpler(raw))[-3:]:
        assert domain.read(json.loads(json.dumps(write(member)))) == member
    for path, leaf in domain.leaves(raw):
        assert leaf.searches(leaf.moved(leaf_at(raw, path), step))


def test_draws_span_the_scales():
    sizes = []

    @settings(seeded, max_examples=300)
    @given(Reals(above=0).strategy())
    def record(value):
        sizes.append(value)

    record()
    assert min(sizes) < Fraction(1, 10**150)
    assert max(sizes) > 10**150


@pytest.mark.parametrize(
    ("domain", "data"),
    [
        (UNIT, "1"),
        (UNIT, "x"),
        (Integers(), "1/2"),
        (DOMAINS[-1], "triple"),
        (DOMAINS[-1], {"kind": "pair"}),
        (DOMAINS[-1], []),
        (DOMAINS[-1], 3),
    ],
)
def test_outsiders_are_rejected(domain, data):
    with pytest.raises(InvalidInput):
        domain.read(data)


def test_an_irrational_bound_is_never_overstepped():
    angle = real("angle", at_most=pi)
    assert read_case([angle], {"angle": "3.14159265358979323846"})
    with pytest.raises(InvalidInput, match="angle"):
        read_case([angle], {"angle": "3.14159265358979323847"})
