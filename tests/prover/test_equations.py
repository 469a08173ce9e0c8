"""Claims under equations that cannot be solved for a variable."""

import pytest

from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.proofs.translation import fingerprint
from mdi_verify.prover import prove, recheck

# With a, b = 2, −1 and x, y = 1, 3, the sums a·xᵏ + b·yᵏ are −1, −7, −25, −79, −241.
SUMS = [f"a*x^{k} + b*y^{k} = {2 - 3**k}" for k in range(1, 5)]


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("a*x^5 + b*y^5 = -241 + EPS", SUMS),
        ("x + y >= 6 + EPS", ["x > 0", "y > 0", "2*sqrt(x*y)*(x - y) = 3*(x + y)"]),
        ("x^2 = x + 1 + EPS", ["x > 0", "2 < x^2 < 4", "1/x - floor(1/x) = x - floor(x)"]),
    ],
)
def test_the_claim_is_proved_and_its_neighbour_is_not(claim, given):
    true, false = (
        parse_claim(claim.replace("EPS", margin), given).statement.parts[0]
        for margin in ("0", "10^(-40)")
    )
    assert recheck(true, certificate := prove(true, [], 1).certificate)
    assert not recheck(false, {**certificate, "claim": fingerprint(false)})
    assert not prove(false, [], 0.25).certificate
