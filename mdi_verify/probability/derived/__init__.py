"""Laws made from others: functions of one variable, and independent sums."""

from mdi_verify.probability.derived.powers import AbsolutePower, Exponentiated
from mdi_verify.probability.derived.sums import Sum
from mdi_verify.probability.derived.transformed import affine
from mdi_verify.probability.law import Constructions

Constructions.affine = affine
Constructions.absolute_power = AbsolutePower
Constructions.exponential = Exponentiated
Constructions.copies = lambda law, n: Sum([(law, n)])
