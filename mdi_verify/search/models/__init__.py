"""The search for counterexamples to claims with random variables, indices and arrays.

Hypotheses build the cases, floats screen them in batches, and only exact arithmetic judges them.
"""

from mdi_verify.search.models.coverage import covered
from mdi_verify.search.models.exploration import Exploration

__all__ = ["Exploration", "covered"]
