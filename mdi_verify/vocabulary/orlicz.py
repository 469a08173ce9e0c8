"""Terms for comparing the descriptions of an Orlicz norm."""

from mdi_verify import probability
from mdi_verify.claims.domains import Built
from mdi_verify.claims.expressions import Quantity
from mdi_verify.claims.terms import quantity
from mdi_verify.numbers import Enclosure, functions
from mdi_verify.probability.summaries import tail_integral as integrals

FULL_TAIL = Built("exponential plus ln 2", lambda: probability.exponential() + functions.log(2))
"""The law whose tail is the whole of min(1, 2·exp(−t)). It makes bounds from tails sharp."""

_LEAST = r"\text{the least }K\text{ with }"

tail_constant = Quantity(
    "tail_constant",
    probability.tail_constant,
    _LEAST + r"P(|#1| ≥ u) ≤ 2 exp(−(u/K)^{#2})\text{ for all }u ≥ 0",
    cost=3,
)
moment_constant = Quantity(
    "moment_constant",
    probability.moment_constant,
    _LEAST + r"‖#1‖_{L^{q}} ≤ K q^{1/#(2)}\text{ for all }q ≥ #2",
    cost=2,
)
mgf_constant = Quantity(
    "mgf_constant",
    probability.mgf_constant,
    _LEAST + r"E[exp(|s #1|^{#2})] ≤ exp((K s)^{#2})\text{ for all }0 ≤ s < 1/K",
    cost=2,
)


@quantity(r"(∫_{0}^{∞} #(1) t^{#1−1} #(3) exp(−t^{#2}) dt)", cost=4)
def tail_integral(p: Enclosure, alpha: Enclosure, factor: Enclosure) -> Enclosure:
    """The bound on E|X|^p that the tail bound factor·exp(−t^α) gives."""
    return factor * integrals.tail_integral(p, alpha)
