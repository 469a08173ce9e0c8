"""SciPy's distributions as laws: exact where the family is known here, and otherwise simulated."""

import ast
import contextlib
import math
import operator
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.numbers import enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import named
from mdi_verify.probability.discrete.finite import FiniteLaw
from mdi_verify.probability.discrete.integer_laws import MOST_ATOMS
from mdi_verify.probability.law import Law
from mdi_verify.probability.simulation.simulated import Simulated


def _whole_numbers(low: float, high: float) -> Law:
    if high - low > MOST_ATOMS:
        raise LookupError
    return FiniteLaw(range(int(low), int(high)))


# The name in scipy.stats, that of the newer object, and the law from the shape parameters.
_FAMILIES: list[tuple[str, str, Callable[..., Law]]] = [
    ("norm", "Normal", lambda mu=0, sigma=1: named.gaussian(mu, sigma)),
    ("norm", "StandardNormal", named.gaussian),
    ("uniform", "Uniform", lambda a=0, b=1: named.uniform(a, b)),
    ("expon", "Exponential", named.exponential),
    ("laplace", "Laplace", named.laplace),
    ("gamma", "Gamma", lambda a: named.gamma_law(a)),
    ("erlang", "Erlang", lambda a: named.gamma_law(a)),
    ("chi2", "ChiSquared", lambda df: named.chi_square(df)),
    ("chi", "Chi", lambda df: named.chi_square(df).sqrt()),
    ("rayleigh", "Rayleigh", lambda: named.chi_square(2).sqrt()),
    ("maxwell", "Maxwell", lambda: named.chi_square(3).sqrt()),
    ("halfnorm", "HalfNormal", lambda: abs(named.gaussian())),
    ("foldnorm", "FoldedNormal", lambda c: abs(named.gaussian(c))),
    ("lognorm", "LogNormal", lambda s: named.gaussian(0, s).exp()),
    ("pareto", "Pareto", lambda b: named.exponential(b).exp()),
    ("loguniform", "LogUniform", lambda a, b: named.uniform(fn.log(a), fn.log(b)).exp()),
    ("t", "StudentT", lambda df: named.student_t(df)),
    ("cauchy", "Cauchy", lambda: named.student_t(1)),
    ("beta", "Beta", named.beta_law),
    ("arcsine", "Arcsine", lambda: named.beta_law("1/2", "1/2")),
    ("powerlaw", "PowerLaw", lambda a: named.beta_law(a, 1)),
    ("weibull_min", "Weibull", lambda c: named.weibull(c)),
    ("weibull_max", "ReflectedWeibull", lambda c: -named.weibull(c)),
    ("bernoulli", "Bernoulli", lambda p: named.bernoulli(p)),
    ("binom", "Binomial", lambda n, p: named.binomial_law(n, p)),
    ("poisson", "Poisson", lambda mu: named.poisson(mu)),
    ("geom", "Geometric", lambda p: named.geometric(p)),
    ("nbinom", "NegativeBinomial", lambda n, p: (named.geometric(p) - 1).sum_of(n)),
    ("hypergeom", "Hypergeometric", lambda M, n, N: named.hypergeometric(M, n, N)),
    ("randint", "UniformDiscrete", _whole_numbers),
]
_BY_NAME = {name: make for *names, make in _FAMILIES for name in names}
_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    "abs": abs,
    "exp": lambda law: law.exp(),
    ast.USub: operator.neg,
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_CHECKED_LEVELS = (0.03, 0.4, 0.9)


def is_distribution(value: Any) -> bool:
    """Whether it is one of SciPy's distributions of one variable, old or new."""
    stats = sys.modules.get("scipy.stats")  # slow to import, and loaded if `value` comes from it
    if stats is None or isinstance(value, type):
        return False
    is_classic = isinstance(getattr(value, "dist", value), stats.rv_continuous | stats.rv_discrete)
    return is_classic or all(hasattr(value, method) for method in ("icdf", "ccdf", "sample"))


def from_scipy(given: Any, name: str) -> Law:
    is_classic = not hasattr(given, "icdf")
    if is_classic and not hasattr(given, "dist"):
        if given.numargs:
            raise InvalidInput(f"{name} needs its parameters: write {given.name}({given.shapes})")
        given = given()
    text = _written(given) if is_classic else " ".join(str(given).split())
    low, high = given.support()
    if np.ndim(low) or np.isnan(low):
        raise InvalidInput(f"{name} must have one valid value for each parameter, got {text}")
    with contextlib.suppress(LookupError, InvalidInput, NoValue, SyntaxError, TypeError):
        return _classic(given) if is_classic else _recognised(given, text)

    def draw(generator: np.random.Generator, trials: int) -> Any:
        if is_classic:
            return given.rvs(size=trials, random_state=generator)
        return given.sample(trials, rng=generator)

    return Simulated(draw, low=_outward(low, -1), high=_outward(high, 1), name=text)


def _written(frozen: Any) -> str:
    arguments = [*map(str, frozen.args), *(f"{key}={x}" for key, x in frozen.kwds.items())]
    return f"{frozen.dist.name}({', '.join(arguments)})"


def _outward(end: float, side: int) -> float:
    """An end of a support, which SciPy may have rounded."""
    return float(end) if end == np.round(end) else end + side * 4 * math.ulp(end)


def _classic(frozen: Any) -> Law:
    family, stats = frozen.dist, sys.modules["scipy.stats"]
    names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
    shapes = dict(zip(names, frozen.args, strict=False)) | frozen.kwds
    shift, scale = shapes.pop("loc", 0), shapes.pop("scale", 1)
    if hasattr(family, "xk"):
        return FiniteLaw.proportional(family.xk, family.pk) + enclose(shift)
    # A class of the user's own may bear a standard name.
    kind = type(family)
    if kind is not type(vars(stats).get(family.name)):
        raise LookupError
    return _BY_NAME[family.name](**shapes) * enclose(scale) + enclose(shift)


def _recognised(given: Any, text: str) -> Law:
    """A newer distribution shows its make-up only in its text, which is a formula."""
    law = _read(ast.parse(text, mode="eval").body)
    # Anyone may choose that text, so it is believed only if the distribution functions agree.
    for level in _CHECKED_LEVELS:
        x = float(given.icdf(level))
        if not abs(float(law.probability("<=", x)) - float(given.cdf(x))) < 1e-9:
            raise LookupError
    return law


def _read(node: ast.expr) -> Any:
    match node:
        case ast.Constant(value=int() | float() as value):
            return enclose(value)
        case ast.UnaryOp():
            return _FUNCTIONS[type(node.op)](_read(node.operand))
        case ast.BinOp():
            return _FUNCTIONS[type(node.op)](_read(node.left), _read(node.right))
        case ast.Call(func=ast.Name(id=name), args=[inner]):
            return _FUNCTIONS[name](_read(inner))
        case ast.Call(func=ast.Name(id=name), args=[]):
            return _BY_NAME[name](**{str(each.arg): _read(each.value) for each in node.keywords})
    raise LookupError
