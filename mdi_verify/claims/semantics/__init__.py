"""What indices, arrays and random variables mean in one case, computed exactly.

Every refutation of a general claim rests on this package. Where it has no sound method it raises
`OutOfReach`; it never estimates without a bound.
"""

from mdi_verify.claims.semantics.cases.arrays import array_domain
from mdi_verify.claims.semantics.lowering import general_value, numeric

__all__ = ["array_domain", "general_value", "numeric"]
