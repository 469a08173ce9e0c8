"""Reading and writing exact rationals."""

import functools
import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
from flint import fmpz

from mdi_verify.errors import InvalidInput

_WRITTEN = re.compile(r"([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eE]([+-]?\d{1,6}))?(?:/(\d+))?", re.ASCII)
# A float with more digits than this was computed, not typed.
_TYPED_DIGITS, _TYPED_SINGLE_DIGITS = 15, 5
_SIMPLE_DENOMINATOR = 10**6


def rational(value: object, name: str = "a number") -> Fraction:
    """`value` as an exact rational.

    A float means what its author typed: 0.1 is 1/10, and 1/3 is one third.

    >>> rational(0.1), rational(1 / 3), rational("2.5e-3")
    (Fraction(1, 10), Fraction(1, 3), Fraction(1, 400))
    """
    if type(value) is int:
        return Fraction(value)
    if isinstance(value, Fraction):
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0 and not np.ma.is_masked(value):
        value = value[()]
    if isinstance(value, numbers.Integral | np.bool_) and not isinstance(value, np.timedelta64):
        return Fraction(int(value))
    if isinstance(value, np.float32) and math.isfinite(value):
        short = Decimal(str(value))
        if len(short.normalize().as_tuple().digits) <= _TYPED_SINGLE_DIGITS:
            return Fraction(short)
    if isinstance(value, np.timedelta64):
        raise InvalidInput(f"{name} must be a number with no unit, got {value!r}")
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real) and math.isfinite(value):
        typed = typed_rational(float(value))
        return Fraction(repr(float(value))) if typed is None else typed
    if isinstance(value, str | Decimal) and (match := _WRITTEN.fullmatch(str(value).strip())):
        sign, whole, decimals, exponent, denominator = match.groups()
        # FLINT reads digits without Python's limit on their number.
        if divisor := int(fmpz(denominator or "1")):
            digits = Fraction(int(fmpz(whole + decimals)), divisor)
            scale = Fraction(10) ** (int(exponent or 0) - len(decimals))
            return -digits * scale if sign == "-" else digits * scale
    raise InvalidInput(f"{name} must be a finite real number, got {value!r}")


def is_written_rational(text: str) -> bool:
    return _WRITTEN.fullmatch(text.strip()) is not None


@functools.lru_cache(maxsize=4096)
def typed_rational(value: float) -> Fraction | None:
    """The short decimal or simple fraction that was rounded to `value`, if there is one."""
    if len(Decimal(repr(value)).normalize().as_tuple().digits) <= _TYPED_DIGITS - 2:
        return Fraction(repr(value))
    simple = Fraction(value).limit_denominator(_SIMPLE_DENOMINATOR)
    if float(simple) == value and abs(simple.numerator) * simple.denominator < 10**9:
        return simple
    if len(Decimal(repr(value)).normalize().as_tuple().digits) <= _TYPED_DIGITS:
        return Fraction(repr(value))
    return None


@functools.lru_cache(maxsize=4096)
def write_rational(value: Fraction | int) -> str:
    """A short exact string that `rational` and `fractions.Fraction` both read back.

    >>> [write_rational(Fraction(x)) for x in ("3/2", "4.0627", "1e-434", "2714")]
    ['3/2', '4.0627', '1e-434', '2714']
    """
    numerator, denominator = fmpz(value.numerator), fmpz(value.denominator)
    places = denominator.bit_length()
    shifted, remainder = divmod(abs(numerator) * fmpz(10) ** places, denominator)
    ratio = f"{numerator}/{denominator}" if denominator != 1 else str(numerator)
    if remainder or not numerator:
        return ratio
    text = str(shifted)
    digits = text.rstrip("0")
    exponent = len(text) - places - 1
    if -5 <= exponent < max(7, len(digits)):
        decimal = format(Decimal(f"{digits[0]}.{digits[1:]}e{exponent}"), "f")
    else:
        decimal = f"{digits[0]}.{digits[1:]}".rstrip(".") + f"e{exponent}"
    decimal = "-" + decimal if numerator < 0 else decimal
    return ratio if len(ratio) <= max(len(decimal), 4) else decimal


def rounded(value: Fraction, digits: int) -> Fraction:
    """`value` to `digits` significant decimal digits."""
    if not value:
        return value
    leading = math.floor(math.log10(abs(value.numerator)) - math.log10(value.denominator))
    unit = Fraction(10) ** (leading - digits + 1)
    return round(value / unit) * unit
