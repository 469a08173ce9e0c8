import pytest
from scipy import stats

from mdi_verify import Document, real
from mdi_verify.checkers.check import check
from mdi_verify.core.settings import Settings
from mdi_verify.vocabulary.laws import E, P, Var, mgf, sum_of

t = real("t", above=0, below=5)


@pytest.mark.parametrize(
    ("statement", "holds"),
    [
        (E(stats.poisson(3)) == Var(stats.poisson(3)), True),
        (E(stats.geom(0.25)) == Var(stats.geom(0.25)), False),
        (P(sum_of(stats.expon(), 3) >= t) <= 3 / t, True),
        (mgf(stats.norm(), t) <= 1 + t**2, False),
    ],
)
def test_a_claim_takes_a_scipy_distribution(statement, holds):
    verdict = check(Document("scipy").claim("law", statement), Settings())["verdict"]
    assert verdict in (("proved", "supported") if holds else ("refuted",))
