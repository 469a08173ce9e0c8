"""Sets of signs, as bits. "u ≥ 0" says that the sign of u lies in `POSITIVE | NIL`."""

from typing import TypeAlias

from flint import fmpq

from mdi_verify.core.proofs.symbolic.intervals import Interval
from mdi_verify.core.proofs.symbolic.terms import Exponent

Signs: TypeAlias = int

NEGATIVE, NIL, POSITIVE = 1, 2, 4
AT_MOST_NIL, AT_LEAST_NIL, NOT_NIL, ANY = 3, 6, 5, 7
SINGLE = (NEGATIVE, NIL, POSITIVE)
OF_RELATION = {"<": 1, "==": 2, "<=": 3, ">": 4, "!=": 5, ">=": 6}
RELATION = {signs: relation for relation, signs in OF_RELATION.items()}


def within(signs: Signs, allowed: Signs) -> bool:
    return not signs & ~allowed


def negated(signs: Signs) -> Signs:
    return signs & NIL | (signs & NEGATIVE) << 2 | (signs & POSITIVE) >> 2


def scaled(signs: Signs, factor: fmpq | int) -> Signs:
    return signs if factor > 0 else negated(signs) if factor else NIL


def of_product(left: Signs, right: Signs) -> Signs:
    return (
        (right if left & POSITIVE else 0)
        | (negated(right) if left & NEGATIVE else 0)
        | (NIL if left & NIL else 0)
    )


def of_sum(left: Signs, right: Signs) -> Signs:
    cancels = left & negated(right)
    return (left | right) & NOT_NIL | (NIL if cancels else 0)


def of_power(base: Signs, exponent: Exponent) -> Signs:
    """The signs of a power where it is defined."""
    if exponent < 0:
        base &= NOT_NIL
    if exponent.denominator != 1:
        return base & AT_LEAST_NIL
    return base if exponent % 2 else (base | negated(base)) & AT_LEAST_NIL


def of_interval(values: Interval) -> Signs:
    return (
        (0 if values.low >= 0 else NEGATIVE)
        | (0 if values.high <= 0 else POSITIVE)
        | (0 if values.low > 0 or values.high < 0 else NIL)
    )
