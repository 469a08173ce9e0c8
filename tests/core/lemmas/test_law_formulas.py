"""The closed forms that the core trusts, against SciPy."""

import math
from fractions import Fraction

import pytest
from scipy import stats

from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import expression
from mdi_verify.core.lemmas.rules.laws import LAWS, MOST_MOMENTS

SCIPY = {
    "Normal": (["1/2", 4], stats.norm(0.5, 2)),
    "Gamma": (["5/2", "1/2"], stats.gamma(2.5, scale=0.5)),
    "Exponential": ([3], stats.expon(scale=1 / 3)),
    "ChiSquare": ([3], stats.chi2(3)),
    "Binomial": ([11, "1/4"], stats.binom(11, 0.25)),
    "Bernoulli": (["1/4"], stats.bernoulli(0.25)),
    "Rademacher": ([], stats.rv_discrete(values=([-1, 1], [0.5, 0.5]))()),
    "Poisson": (["3/2"], stats.poisson(1.5)),
    "Geometric": (["3/4"], stats.geom(0.75)),
    "Uniform": ([-1, 3], stats.uniform(-1, 4)),
    "Laplace": (["3/2"], stats.laplace(scale=1.5)),
    "Beta": ([2, "7/2"], stats.beta(2, 3.5)),
}


def value(term):
    return float(Evaluation()[expression(term)])


@pytest.mark.parametrize("name", LAWS)
def test_the_formulas_of_a_law(name):
    parameters, truth = SCIPY[name]
    law = LAWS[name](*(expression(Fraction(parameter)) for parameter in parameters))
    low, high = (max(min(end, 400), -400) for end in truth.support())

    def mean(f):
        if hasattr(truth.dist, "pdf"):
            return truth.expect(f, lb=low, ub=high, points=[0.5, 0.9], limit=200)
        return sum(f(k) * truth.pmf(k) for k in range(int(low), int(high) + 1))

    for k in range(1, MOST_MOMENTS + 1):
        assert value(law.moment(k)) == pytest.approx(mean(lambda x, k=k: x**k), rel=1e-6, abs=1e-6)
    at = expression(Fraction(1, 5))
    if law.mgf:
        assert value(law.mgf(at)[1]) == pytest.approx(mean(lambda x: math.exp(x / 5)))
    if law.tail:
        assert value(law.tail(at)[1]) == pytest.approx(truth.sf(0.2))
    if law.density:
        assert value(law.density[2](at)) == pytest.approx(truth.pdf(0.2))
        assert tuple(map(value, law.density[:2])) == truth.support()
