"""Laws, their tails and norms, and finite-sample bounds."""

from mdi_verify.probability.conversion import as_law
from mdi_verify.probability.derived.sums import independent_sum
from mdi_verify.probability.discrete.finite import FiniteLaw
from mdi_verify.probability.law import Law
from mdi_verify.probability.named import (
    bernoulli,
    beta_law,
    binomial_law,
    chi_square,
    exponential,
    gamma_law,
    gaussian,
    geometric,
    hypergeometric,
    laplace,
    multinomial,
    poisson,
    rademacher,
    skewed,
    sparse,
    student_t,
    uniform,
    weibull,
)
from mdi_verify.probability.sampling import Sampling, using
from mdi_verify.probability.simulation.confidence import (
    clopper_pearson,
    dkw_radius,
    mean_lower_bound,
    psi_lower_bound,
)
from mdi_verify.probability.simulation.simulated import Simulated
from mdi_verify.probability.summaries.orlicz_constants import (
    mgf_constant,
    moment_constant,
    tail_constant,
)

__all__ = [
    "FiniteLaw",
    "Law",
    "Sampling",
    "Simulated",
    "as_law",
    "bernoulli",
    "beta_law",
    "binomial_law",
    "chi_square",
    "clopper_pearson",
    "dkw_radius",
    "exponential",
    "gamma_law",
    "gaussian",
    "geometric",
    "hypergeometric",
    "independent_sum",
    "laplace",
    "mean_lower_bound",
    "mgf_constant",
    "moment_constant",
    "multinomial",
    "poisson",
    "psi_lower_bound",
    "rademacher",
    "skewed",
    "sparse",
    "student_t",
    "tail_constant",
    "uniform",
    "using",
    "weibull",
]
