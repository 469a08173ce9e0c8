"""Families of laws for a claim's random variables to range over."""

import weakref
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify import probability as laws
from mdi_verify.claims.domains import Built, Domain, Lists, OneOf, Reals
from mdi_verify.claims.expressions import Expression, Quantity
from mdi_verify.claims.language.lifting import LawVariable
from mdi_verify.claims.terms import let
from mdi_verify.claims.variables import Variable, variable
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, compare
from mdi_verify.numbers.functions import sqrt
from mdi_verify.probability import FiniteLaw, Law

_VALUE = Reals()
_WEIGHT = Reals(above=0, landmarks=[1, "1/10", "1/1000"])
# Values with their weights: a constant, a fair coin, an unfair sign, and a rare large value.
_SHAPES: list[list[tuple[int, int | str]]] = [
    [(1, 1)],
    [(1, 1), (0, 1)],
    [(1, 1), (-1, 4)],
    [(1, 1), (-1, 1), (10, "1/1000")],
]

GUARANTEES: weakref.WeakKeyDictionary[Domain, tuple[str, ...]] = weakref.WeakKeyDictionary()
"""What a proof may assume of every law of a domain: "centred", or the name of an assumption."""


def _theta(**upper_end: Any) -> Reals:
    return Reals(above=0, landmarks=["1/10", "1/1000"], push=True, **upper_end)


def weighted_atoms(atoms: list[dict[str, Enclosure]]) -> FiniteLaw:
    return FiniteLaw.proportional([a["value"] for a in atoms], [a["weight"] for a in atoms])


def finite_laws(longest: int = 5, values: Reals = _VALUE) -> Built:
    """Laws with up to `longest` atoms, written as values with weights in any proportion."""
    atom = Built("atom", dict, value=values, weight=_WEIGHT)
    usable = [
        [{"value": value, "weight": weight} for value, weight in shape]
        for shape in _SHAPES
        if len(shape) <= longest and all(values.searches(Fraction(value)) for value, _ in shape)
    ]
    landmarks = usable if len(usable) > 1 else ()
    return Built("finite", weighted_atoms, atoms=Lists(atom, 1, longest, landmarks=landmarks))


def _joint(outcomes: list[dict[str, Enclosure]]) -> tuple[FiniteLaw, ...]:
    total = sum(outcome["weight"] for outcome in outcomes)
    return FiniteLaw.joint(
        [(outcome["x"], outcome["y"]) for outcome in outcomes],
        [outcome["weight"] / total for outcome in outcomes],
    )


@dataclass(frozen=True, eq=False)
class Changed:
    """Builds `change(law, **parts named in more)`, where `option` builds the law from the rest."""

    option: Built
    change: Callable[..., Law]
    more: tuple[str, ...]

    def __call__(self, **parts: Any) -> Law:
        extra = {name: parts.pop(name) for name in self.more}
        return self.change(self.option.make(**parts), **extra)


def _changed(domain: OneOf, change: Callable[..., Law], **more: Domain) -> OneOf:
    """The laws `change(law, **values of more)`, under the same kinds."""

    def rebuilt(option: Any) -> Built:
        return Built(option.kind, Changed(option, change, tuple(more)), **option.parts, **more)

    return OneOf(*map(rebuilt, domain.options.values()))


def less_its_mean(law: Law) -> Law:
    return law - law.mean()


def centred(domain: Built | OneOf) -> OneOf:
    """Each law of `domain` less its mean."""
    moved = _changed(OneOf(domain), less_its_mean)
    GUARANTEES[moved] = (*GUARANTEES.get(domain, ()), "centred")
    return moved


def of_unit_variance(law: Law) -> Law:
    if not compare(variance := law.variance(), ">", 0):
        raise OutOfReach("a constant cannot be scaled to unit variance")
    return (law - law.mean()) / sqrt(variance)


def standardised(domain: Built | OneOf) -> OneOf:
    """Each law of `domain` moved and scaled to mean 0 and variance 1. Constants are skipped."""
    return _changed(OneOf(domain), of_unit_variance)


def times(law: Law, scale: Enclosure) -> Law:
    return law * scale


def scaled(domain: Built | OneOf) -> OneOf:
    """Each law of `domain` times any positive number."""
    scales = Reals(above=0, landmarks=[1], push=True)
    return _changed(OneOf(domain), times, scale=scales)


GAUSSIAN = Built("gaussian", laws.gaussian)
RADEMACHER = Built("rademacher", laws.rademacher)
UNIFORM = Built("uniform", laws.uniform)
SPARSE = Built("sparse", laws.sparse, theta=_theta(at_most=1))
SKEWED = Built("skewed", laws.skewed, theta=_theta(below=1))
BERNOULLI = Built("bernoulli", laws.bernoulli, theta=_theta(at_most=1))
LAPLACE = Built("laplace", laws.laplace)
EXPONENTIAL = Built("exponential", laws.exponential)
WEIBULL = Built(
    "weibull", laws.weibull, shape=Reals(above=0, search=("1/100", 100), landmarks=[2, "1/2"])
)
STUDENT = Built(
    "student", laws.student_t, degrees=Reals(above=2, search=(None, 100), landmarks=[3])
)
FINITE = finite_laws()

ENSEMBLES = OneOf(GAUSSIAN, RADEMACHER, UNIFORM, SPARSE, SKEWED)
"""Centred sub-Gaussian laws of unit variance."""
DISCRETE = OneOf(FINITE, scaled(OneOf(RADEMACHER, BERNOULLI, SPARSE, SKEWED)))
"""Finite laws, with the families that make inequalities tight. All is exact and fast here."""
SUB_GAUSSIAN = OneOf(DISCRETE, scaled(OneOf(GAUSSIAN, UNIFORM)))
SUB_GAUSSIAN_SHAPES = OneOf(FINITE, BERNOULLI, ENSEMBLES)
"""The same laws without a scale of their own, for a claim that normalises them."""
SUB_EXPONENTIAL = OneOf(SUB_GAUSSIAN, scaled(OneOf(LAPLACE, EXPONENTIAL)))
ANY_LAW = OneOf(SUB_EXPONENTIAL, scaled(OneOf(WEIBULL, STUDENT)))
JOINT = Built(
    "joint",
    _joint,
    outcomes=Lists(Built("outcome", dict, x=_VALUE, y=_VALUE, weight=_WEIGHT), 1, 4),
)
"""Pairs of finite variables on one sample space, with any dependence."""

_COORDINATES = [
    Quantity("first", lambda pair: pair[0], r"\text{the first of }#1"),
    Quantity("second", lambda pair: pair[1], r"\text{the second of }#1"),
]


_CLASSES: dict[Domain, str] = {
    ANY_LAW: "",
    SUB_GAUSSIAN: "sub_gaussian",
    SUB_EXPONENTIAL: "sub_exponential",
}
GUARANTEES.update({domain: (name,) for domain, name in _CLASSES.items() if name})
GUARANTEES[SUB_GAUSSIAN_SHAPES] = GUARANTEES[SUB_GAUSSIAN]


def law(name: str, domain: Domain = ANY_LAW, *, meaning: str = "a random variable") -> Variable:
    """A random variable whose law ranges over `domain`."""
    return LawVariable(name, domain, meaning, _CLASSES.get(domain))


def joint_laws(first: str, second: str, domain: Domain = JOINT) -> tuple[Expression, Expression]:
    """`X, Y = joint_laws("X", "Y")`: two variables with any joint law, named "XY" in a case."""
    pair = variable(first + second, domain, meaning="a pair of random variables with any joint law")
    return let(first, _COORDINATES[0](pair)), let(second, _COORDINATES[1](pair))
