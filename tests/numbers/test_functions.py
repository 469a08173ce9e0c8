import math
from fractions import Fraction

import pytest
from scipy import special

from mdi_verify.errors import Undefined
from mdi_verify.numbers import compare, enclose, functions
from mdi_verify.numbers.working import precision

INVERSES = [
    (functions.asinh, math.asinh, functions.sinh, ["-1e30", "-1e-30", "0.7"]),
    (functions.acosh, math.acosh, functions.cosh, ["1.25", "1e40"]),
    (functions.atanh, math.atanh, functions.tanh, ["-0.9375", "1e-40", "0.5"]),
    (
        functions.lambertw,
        lambda x: special.lambertw(x).real,
        lambda w: w * functions.exp(w),
        ["-0.36", "1e-30", "1", "1e100"],
    ),
]


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize(("function", "in_floats", "forward", "points"), INVERSES)
def test_an_inverse_function_has_the_known_values(engine, function, in_floats, forward, points):
    with precision(256, engine):
        for x in map(Fraction, points):
            value = function(x)
            assert float(value) == pytest.approx(in_floats(float(x)), rel=1e-13, abs=0)
            assert compare(abs(forward(value) / x - 1), "<", Fraction(1, 10**60))


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
def test_the_ends_of_their_domains(engine):
    with precision(128, engine):
        assert functions.acosh(1) == functions.lambertw(0) == functions.atanh(0) == 0
        for function, outside in zip(
            (functions.acosh, functions.atanh, functions.lambertw),
            ("0.999", "1", "-0.368"),
            strict=True,
        ):
            with pytest.raises(Undefined):
                function(enclose(outside))
