"""The language of claims under Python names: random variables, indices, vectors and matrices.

Use it beside `mdi_verify`, whose `E`, `P`, `Var`, `psi`, `Lp` and functions take these terms too.

>>> from mdi_verify import P, integer, real
>>> n, t, i = integer("n", at_least=1), real("t"), index("i")
>>> X = random_variable("X", n)
>>> P(Sum(X[i], i) >= t), independent(X)
(P(Σ_(i=1)^n X_i ≥ t), X₁, …, X_n independent)
"""

from collections.abc import Callable

from mdi_verify.claims.expressions import Call, Expression, Operand, expression
from mdi_verify.claims.language.arrays import Array, RandomVariable
from mdi_verify.claims.language.assumptions import NamedLaw, assumption, members, named_law
from mdi_verify.claims.language.indices import Index, for_each, index, range_of, reduction
from mdi_verify.claims.language.operators import IDENTITY, apply
from mdi_verify.claims.propositions import All, Proposition
from mdi_verify.errors import InvalidInput

__all__ = [
    "KL",
    "TV",
    "Beta",
    "Binomial",
    "Corr",
    "Cov",
    "Gamma",
    "Geometric",
    "Hypergeometric",
    "I",
    "Integral",
    "Max",
    "Min",
    "Multinomial",
    "Normal",
    "Poisson",
    "Product",
    "Sum",
    "array",
    "chi2",
    "conditional",
    "det",
    "distributed",
    "each",
    "entropy",
    "expm",
    "for_each",
    "fro",
    "iid",
    "independent",
    "index",
    "indicator",
    "inner",
    "inv",
    "lambda_max",
    "lambda_min",
    "loewner",
    "logm",
    "martingale",
    "median",
    "norm",
    "opnorm",
    "pairwise_independent",
    "positive_definite",
    "probability_vector",
    "psd",
    "random_variable",
    "random_variables",
    "sqrtm",
    "sub_exponential",
    "sub_gaussian",
    "symmetric",
    "tr",
]

Term = Callable[..., Expression]


def random_variable(name: str, *axes: Operand) -> Expression:
    """`random_variable("X")`; with a length n, X₁, …, Xₙ; with the pair (0, n), X₀, …, Xₙ."""
    return RandomVariable(name, axes).interned()


def random_variables(names: str, *axes: Operand) -> tuple[Expression, ...]:
    """`X, Y = random_variables("X Y")`, with any joint law that the hypotheses allow."""
    return tuple(random_variable(name, *axes) for name in names.replace(",", " ").split())


def array(name: str, *axes: Operand) -> Expression:
    """`array("a", n)` is any sequence or vector of n reals, and `array("A", m, n)` any matrix."""
    if not axes:
        raise InvalidInput(f'array needs a length, as in array("{name}", n)')
    return Array(name, axes)


def _reduction(kind: str) -> Term:
    def build(term: Operand, over: Index, low: Operand = None, high: Operand = None) -> Expression:
        """An end that is left out is that of the sequences which `over` indexes."""
        if low is None or high is None:
            first, last = range_of(over, expression(term))
            low, high = first if low is None else low, last if high is None else high
        return reduction(kind, term, over, low, high)

    return build


Sum, Product, Max, Min, Integral = map(_reduction, ("sum", "prod", "max", "min", "integral"))


def _operator(name: str) -> Term:
    return lambda *operands: apply(name, *operands)


Cov, Corr, median, indicator = map(_operator, ("Cov", "Corr", "median", "indicator"))
inner, tr, det, inv, opnorm, fro = map(_operator, ("inner", "tr", "det", "inv", "opnorm", "fro"))
expm, logm, sqrtm = map(_operator, ("expm", "logm", "sqrtm"))
lambda_max, lambda_min = map(_operator, ("lambda_max", "lambda_min"))
KL, TV, chi2, entropy = map(_operator, ("KL", "TV", "chi2", "entropy"))
I = IDENTITY  # noqa: E741


def norm(vector: Operand, p: Operand = 2) -> Expression:
    return apply("norm", vector, p)


def conditional(subject: Operand, *given: Operand) -> Expression:
    """E[X | Y], E[X | event], P(event | Y) or P(event | event), by the kinds of the arguments."""
    on_event = len(given) == 1 and isinstance(given[0], Proposition)
    if isinstance(subject, Proposition):
        if on_event:
            return apply("P_on", subject, *given)
        subject = indicator(subject)
    return apply("E_on" if on_event else "E_given", subject, *given)


def _law(name: str) -> Term:
    return lambda *parameters: named_law(name, *parameters)


Normal, Binomial, Poisson, Geometric = map(_law, ("Normal", "Binomial", "Poisson", "Geometric"))
Gamma, Beta, Multinomial = map(_law, ("Gamma", "Beta", "Multinomial"))
Hypergeometric = _law("Hypergeometric")


def distributed(X: Expression, law: Expression) -> Proposition:
    """X ∼ `law`, which is one of this module's laws or one such as `mdi_verify.Bernoulli(p)`."""
    if isinstance(law, Call) and law.quantity.is_law and law.quantity.general:
        law = law.quantity.general(*law.operands)
    if not isinstance(law, NamedLaw):
        raise InvalidInput(f"law must be a named law, such as Normal(0, 1), got `{law}`")
    return assumption("distributed", X, law)


def each(family: Expression) -> Expression:
    """All the entries of a random matrix, as the subjects of `independent` or `iid`."""
    return members(family, len(family.shape))


def _of_several(*names: str) -> Callable[..., Proposition]:
    def build(*subjects: Expression) -> Proposition:
        """One family stands for its members; each of several terms counts as a whole."""
        if len(subjects) == 1 and subjects[0].shape:
            subjects = (members(subjects[0]),)
        first, *others = (assumption(name, *subjects) for name in names)
        return All(first, *others).interned() if others else first

    return build


independent = _of_several("independent")
pairwise_independent = _of_several("pairwise_independent")
iid = _of_several("independent", "identically_distributed")


def martingale(family: Expression) -> Proposition:
    return assumption("martingale", members(family))


def sub_gaussian(X: Expression, variance_proxy: Operand = None) -> Proposition:
    if variance_proxy is None:
        return assumption("sub_gaussian", X)
    return assumption("variance_proxy", X, variance_proxy)


def symmetric(subject: Expression) -> Proposition:
    """A matrix equals its transpose; a random variable has the law of its negative."""
    return assumption("symmetric" if len(subject.shape) == 2 else "symmetric_law", subject)


def _assumption(name: str) -> Callable[..., Proposition]:
    return lambda *subjects: assumption(name, *subjects)


sub_exponential, probability_vector = map(_assumption, ("sub_exponential", "probability_vector"))
psd, positive_definite, loewner = map(_assumption, ("psd", "positive_definite", "loewner"))
