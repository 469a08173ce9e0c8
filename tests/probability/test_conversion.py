"""What people already have, as laws: SciPy's distributions, mappings, arrays and tables."""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

from mdi_verify import geometry
from mdi_verify import probability as laws
from mdi_verify.errors import InvalidInput
from mdi_verify.probability import FiniteLaw, as_law, large_deviations, tail_bounds
from mdi_verify.probability.exact_matrix import ExactMatrix
from mdi_verify.probability.quadratic_forms import quadratic_form
from mdi_verify.probability.variance_proxies import variance_proxy

FROZEN = [
    stats.norm,
    stats.norm(1, scale=2),
    stats.uniform(1, 2),
    stats.expon(scale=3),
    stats.laplace(1, 2),
    stats.gamma(a=2.5, loc=1),
    stats.erlang(3),
    stats.chi2(3),
    stats.chi(3),
    stats.rayleigh(0, 2),
    stats.maxwell(),
    stats.halfnorm(),
    stats.foldnorm(1.5),
    stats.lognorm(0.5, scale=2),
    stats.pareto(3),
    stats.loguniform(1, 5),
    stats.t(5, 1, 2),
    stats.beta(2, 3, -1, 2),
    stats.arcsine(),
    stats.powerlaw(2),
    stats.weibull_min(2),
    stats.weibull_max(2),
    stats.bernoulli(0.3),
    stats.binom(30, 0.3, loc=2),
    stats.poisson(4),
    stats.geom(0.2),
    stats.nbinom(3, 0.4),
    stats.hypergeom(30, 10, 7),
    stats.randint(1, 7),
    stats.rv_discrete(values=([1, 5, 9], [0.2, 0.5, 0.3])),
]


@pytest.mark.parametrize("twin", FROZEN, ids=lambda twin: getattr(twin, "dist", twin).name)
def test_a_known_family_becomes_the_exact_law(twin):
    law, x = as_law(twin), twin.ppf(0.7)
    assert not law.mean().statistical
    found = law.mean(), law.variance(), law.probability(">", x)
    assert list(map(float, found)) == pytest.approx([twin.mean(), twin.var(), twin.sf(x)], 1e-8)


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="this SciPy is too old")
def test_the_newer_objects_and_their_arithmetic_are_exact():
    gamma = stats.make_distribution(stats.gamma)(a=2.5)
    for twin in (
        stats.Normal(),
        stats.Normal(mu=-1, sigma=2),
        stats.Uniform(a=-3, b=2),
        stats.Binomial(n=12, p=0.25),
        stats.make_distribution(stats.poisson)(mu=3),
        1 - 2 * gamma,
        stats.abs(stats.Normal() + 1),
        stats.exp(stats.Normal() / 2),
        stats.Normal() ** 2,
    ):
        tail = as_law(twin).probability(">", x := twin.icdf(0.8))
        assert not tail.statistical
        assert float(tail) == pytest.approx(twin.ccdf(x))
    mixture = stats.Mixture([stats.Normal(), gamma])
    tail = as_law(mixture).probability(">", 1)
    assert tail.statistical
    assert tail.lower < float(mixture.ccdf(1)) < tail.upper


def test_any_other_distribution_is_simulated_and_says_so():
    class Impostor(stats.rv_continuous):
        def _ppf(self, level):
            return np.sqrt(level)

    for twin, mean in (stats.triang(0.2), 0.4), (Impostor(a=0, b=1, name="uniform"), 2 / 3):
        law = as_law(twin)
        assert repr(law).startswith("a simulation of ")
        assert law.mean().statistical
        assert mean - 0.03 < law.mean().lower < mean < law.mean().upper < mean + 0.03
    bound = tail_bounds.hoeffding_bound(stats.triang(0.2), 5, copies=20).bound
    assert float(bound) == pytest.approx(math.exp(-2 * 25 / 20))


def test_calls_that_expect_a_law_take_a_distribution():
    normal, coin = stats.norm(), stats.bernoulli(0.5)
    assert variance_proxy(coin) == Fraction(1, 4)
    assert float(large_deviations.rate_function(normal, 3)) == pytest.approx(4.5)
    assert large_deviations.cgf_domain(stats.expon())[1] == 1
    assert tail_bounds.bernstein_bound([coin, {0: 0.5, 1: 0.5}], 1).exact == Fraction(1, 2)
    assert laws.independent_sum([coin, normal]).variance() == Fraction(5, 4)
    assert float(laws.mgf_constant(coin, 1)) == pytest.approx(1 / math.log(2 * math.e - 1))
    assert quadratic_form([[2, 1], [1, 2]], normal).mean() == 4
    assert geometry.induced_norm(normal, [3, 4], 2) == 5
    assert float((geometry.random_matrix(coin, 4) @ [1]).norm(1).mean()) == 2
    rounded = geometry.LpEmbedding(2, stats.uniform(-math.sqrt(3), math.sqrt(12)))
    assert np.abs(rounded.draw(100, 100).matrix).max() == pytest.approx(math.sqrt(3) / 10, 1e-3)


@pytest.mark.parametrize("convert", [FiniteLaw, as_law])
@pytest.mark.parametrize(
    "given",
    [
        {1: 0.2, 2: 0.8},
        Counter([2, 2, 1, 2, 2]),
        pd.Series({1: 0.2, 2: 0.8}),
        pd.Series([2, 2, 1, 2, 2]).value_counts(normalize=True),
        pd.Series([2, 2, 1, 2, 2], index=list("abcde")),
        pd.Series([2, 2, 1, 2, 2], dtype="Int64"),
        pd.DataFrame([2, 2, 1, 2, 2]),
        pd.Series({1: Fraction(1, 5), 2: Fraction(4, 5)}),
        pd.Series([2, 2, 1, 2, 2]).value_counts(normalize=True).to_frame(),
        pd.DataFrame({"x": [2, 2, 1, 2, 2]}).value_counts(normalize=True),
        np.array([[2, 2, 1, 2, 2]], np.float32),
    ],
    ids=lambda given: type(given).__name__,
)
def test_labels_are_never_taken_for_values(convert, given):
    assert (convert(given).mean(), convert(given).variance()) == (Fraction(9, 5), Fraction(4, 25))


def test_tables_are_read_by_their_entries():
    frame = pd.DataFrame([[1, 2], [3, 8]])
    assert ExactMatrix(frame).trace() == 9
    assert geometry.Vector(frame[[1]]).norm(1) == 10
    assert [law.mean() for law in FiniteLaw.joint(frame)] == [2, 5]
    assert [law.mean() for law in FiniteLaw.joint({(0, 4): 0.25, (4, 0): 0.75})] == [3, 1]
    assert laws.independent_sum(frame).variance() == 1 + 9
    assert FiniteLaw.proportional({1: 1, 2: 4}).mean() == Fraction(9, 5)


def test_a_series_of_weights_keeps_its_labels():
    assert FiniteLaw.proportional(pd.Series([1, 1, 1, 5]).value_counts()).mean() == 2
    with pytest.raises(InvalidInput, match="weights must have its labels in the same order"):
        FiniteLaw(pd.Series({"a": 1, "b": 2}), pd.Series({"b": 0.8, "a": 0.2}))


def test_several_laws_are_read_alike_in_every_form():
    rows = np.array([[0, 1], [1, 0], [0, 0]])
    for form in np.array, pd.DataFrame, sparse.csr_array:
        assert tail_bounds.hoeffding_bound(form(rows), 1).exact == Fraction(1, 9)
    assert tail_bounds.hoeffding_bound([[0, 1, 1, 0]], 1, copies=2).exact == Fraction(1, 4)
    coins = (laws.bernoulli(p) for p in (0.1, 0.2))
    assert list(tail_bounds.hoeffding_bound(coins, [0.5, 1]).exact * 100) == [28, 2]


def test_a_law_whose_mean_is_not_bounded_has_only_the_trivial_chernoff_bound():
    assert float(tail_bounds.chernoff_bound(stats.logistic(), 1).bound) == 1


def test_booleans_single_precision_and_rounded_weights():
    assert as_law(np.array([True, False, False])).mean() == Fraction(1, 3)
    assert as_law(np.float32([0.1, 0.2])).probability("<=", 0.1) == Fraction(1, 2)
    points = np.arange(201)
    masses = stats.binom(200, 0.3).pmf(points)
    for weights in masses, masses.astype(np.float32):
        assert float(FiniteLaw(points, weights).mean()) == pytest.approx(60)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (stats.gamma, "needs its parameters"),
        (stats.norm([0, 1]), "one valid value"),
        (stats.norm(0, -1), "one valid value"),
        ({0: 0.5, 1: 0.499}, "sum to 1"),
        (pd.Series([1, 1, 2]).value_counts(), "counts or a sample"),
        (pd.Series([1, 1, 2]).value_counts().to_frame(), "counts or a sample"),
        (pd.DataFrame({"x": [1, 1, 2]}).groupby("x").size(), "counts or a sample"),
        (pd.Series({0: 0.2, 1: 0.8}), "chances of 0, 1, … or a sample"),
        (pd.Series([1, 2, 3]).value_counts(normalize=True).round(3), "sum to 1"),
        (pd.DataFrame(np.eye(2)), "one row or column"),
        (pd.Series([1, None]), "real number"),
    ],
)
def test_what_is_not_one_law_is_refused(given, message):
    with pytest.raises(InvalidInput, match=f"^X .*{message}"):
        as_law(given, "X")
