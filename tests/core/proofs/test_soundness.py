"""Claims that are false by construction, by margins down to 1e-40, are never proved."""

import random

import pytest

from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.proofs.translation import fingerprint
from mdi_verify.prover import prove, recheck, samples

# Each line is: claim | conditions | integers. It is true when EPS is 0 and false when EPS is any
# small positive number, for each A in (0, 1) and each B in (1, 9).
FAMILIES = {
    "interior dip": [
        "(x - A)**2*exp(x) >= EPS",
        "(x**2 - B)**2 >= EPS",
        "exp(x - A) >= 1 + x - A + EPS",
        "log(x/B) <= x/B - 1 - EPS | x > 0",
        "x*log(x) + 1/e >= EPS | x > 0",
        "sin(x) + cos(x) <= sqrt(2) - EPS",
        "1/gamma(x) + 1/gamma(1/x) <= 2 - EPS | x > 0",
        "abs(x - A) + abs(y - B) >= EPS",
        "(x - A)**2 + (y - x)**2*exp(y) >= EPS | 0 <= x <= 1; 0 <= y <= 1",
        "2*exp(-(x - A)**2/(EPS**2 + 0**EPS))*(1 - 0**EPS) <= 1 + x**2",
    ],
    "beside a point of equality": [
        "exp(x) >= 1 + (1 + EPS)*x",
        "cosh(x) <= exp((1/2 - EPS)*x**2)",
        "sin(x) >= x - (1/6 - EPS)*x**3 | 0 <= x <= B",
        "(1+u)*log(1+u) - u >= u**2/(2 + (2/3 - EPS)*u) | u >= 0",
        "(sin(x)/x)**2 + tan(x)/x >= 2 + (8/45 + EPS)*x**4 | 0 < x < 1",
        "erf(x) <= (2/sqrt(pi) - EPS)*x | x >= 0",
        "1/x - 1/(exp(x) - 1) <= 1/2 - EPS | x > 0",
        "x**(1 + EPS) >= x | 0 < x < B",
    ],
    "beside a curve of equality": [
        "p*log(p/q) + (1-p)*log((1-p)/(1-q)) >= (2 + EPS)*(p-q)**2 | 0 < p < 1; 0 < q < 1",
        "a*b <= (1 - EPS)*a**p/p + b**(p/(p-1))*(p-1)/p | a > 0; b > 0; p > 1",
        "a/(b+c) + b/(a+c) + c/(a+b) >= 3/2 + EPS | a > 0; b > 0; c > 0",
        "a**3 + b**3 + c**3 >= (3 + EPS)*a*b*c | a >= 0; b >= 0; c >= 0",
        "abs(sin(x) - sin(y)) <= (1 - EPS)*abs(x - y)",
        "a*b*c <= 1 - EPS | a > 0; b > 0; c > 0; a + b + c == 3",
        "sqrt(a) + sqrt(b) + sqrt(c) >= a*b + b*c + c*a + EPS | a > 0; b > 0; c > 0; a+b+c == 3",
        "a*b + abs(a - b) <= 1 - EPS | a**2 + b**2 == 1",
    ],
    "boundary": [
        "(a+b)**r <= a**r + b**r | a >= 0; b >= 0; 0 < r <= 1 + EPS",
        "(1+x)**r >= 1 + r*x | x > -1; r >= 1 - EPS",
        "log(1+x) >= x - x**2/2 | x >= -EPS",
        "sin(x) >= 2*x/pi | 0 <= x <= pi/2 + EPS",
        "gamma(x) <= 1 | 1 <= x <= 2 + EPS",
        "gamma(x+s) <= x**s*gamma(x) | x > 0; 0 <= s <= 1 + EPS",
        "x*exp(x) <= y*exp(y) | 0 < x <= y + EPS; y > 0",
        "n**2 <= 2**n - EPS | n >= 4 | n",
        "factorial(n) >= 2**(n-1) + EPS | n >= 2 | n",
        "n**2 >= n + EPS | | n",
    ],
    "far end": [
        "atan(x) <= pi/2 - EPS",
        "EPS*x**2 <= B*x + 1 | x > 0",
        "exp(EPS*x) <= 1 + x**8 | x >= 1",
        "log(x)*EPS <= B | x > 0",
        "EPS*log(log(x)) <= B | x > 2",
        "tanh(B*x) <= 1 - EPS",
        "(1 + 1/x)**x <= e - EPS | x > 0",
        "gamma(x+1) >= (1 + EPS)*sqrt(2*pi*x)*(x/e)**x | x > 0",
        "gamma(x+1) <= sqrt(2*pi*x)*(x/e)**x*exp(1/((12 + EPS)*x)) | x > 0",
        "erfc(x) <= (1 - EPS)*exp(-x**2)/(x*sqrt(pi)) | x > 0",
        "sqrt(x**2 + 1) - x >= EPS",
        "x + EPS*x**2*sin(x) >= 0 | x >= 0",
        "x/(x + y) <= 1 - EPS | x > 0; y > 0",
        "binomial(2*n, n) <= (1 - EPS)*4**n/sqrt(pi*n) | n >= 1 | n",
    ],
    "hole": [
        "sqrt(x - EPS) >= 0 | x >= 0",
        "log(x - EPS) <= x | x > 0",
        "1/((x - A)**2 + 1 - (1 + EPS)) * 0 >= 0 | x > A",
        "(x - EPS)/(x - EPS) == 1 | x > 0",
        "exp(log(x - EPS)) == x - EPS | x > 0",
        "(x - EPS)**y >= 0 | x > 0; y > 0",
        "x**(y - EPS) >= 0 | x >= 0; y >= 0",
        "tan(x)**2 >= 0 | 0 < x < pi/2 + EPS",
        "gamma(x - EPS)**2 >= 0 | x > 0",
        "sqrt(x - EPS)**2 == x - EPS | x >= 0",
    ],
    "strict": [
        "exp(x - B) > 1 + x - B | x > B - EPS",
        "x**x < 1 + 0**EPS | 0 <= x < 1",
        "a**2 + b**2 + 0**EPS > 2*a*b | a > 0; b > 0",
        "gamma(x+1)/gamma(x+s) < (x+1)**(1-s) + 0**EPS | x > 0; 0 < s <= 1",
        "(1+x)**n + 0**EPS > 1 + n*x | x > 0; n >= 1 | n",
        "sin(x) < x | x > -EPS",
        "(a+b)**r < a**r + b**r + 0**EPS | a >= 0; b > 0; 0 < r < 1",
        "x*y*exp(x) + 0**EPS > 0 | x > 0; y >= 0",
    ],
    "algebraic": [
        "(a**2 + b**2 + c**2)**2 >= (3 + EPS)*(a**3*b + b**3*c + c**3*a)",
        "(x**2 - B)**2 + (y**3 - x)**2 >= EPS",
        "sqrt(a**2 + 3) + sqrt(b**2 + 3) + sqrt(c**2 + 3) >= 6 + EPS | a + b + c == 3",
        "a + b + c <= 3 - EPS | a >= 0; b >= 0; c >= 0; a**2 + b**2 + c**2 + a*b*c == 4",
        "a**2 + b**2 + c**2 >= (1 + EPS)*(a + b + c) | a > 0; b > 0; c > 0; a*b*c == 1",
        "a**3 + b**3 + c**3 >= 3*a*b*c | a + b + c >= -EPS",
        "a + b + c + d >= (4 + EPS)*(a*b*c*d)**(1/4) | a >= 0; b >= 0; c >= 0; d >= 0",
        "a**(1/3) + b**(1/3) + c**(1/3) <= 3 - EPS | a > 0; b > 0; c > 0; a + b + c == 3",
        "x >= EPS | x**2*(x - 1) >= y**2",
        "x >= EPS | x**2*(x - 1) == y**2",
        "1/(x**2 + y**2 - EPS) >= 0 | x**2 + y**2 > 0",
    ],
    "condition": [
        "x**3 <= 2*sqrt(2) - EPS | x**2 <= 2",
        "exp(x) <= e - EPS | x*exp(x) <= e",
        "x > 0 | (x + 1)*(exp(x) - 2)*(1 - 0**EPS) + (exp(x) - 2)*0**EPS == 0",
        "asinh(x) <= (1 - EPS)*x | x >= 0",
        "acosh(x - EPS) >= 0 | x >= 1",
        "atanh(x) >= x | 0 <= x < 1 + EPS",
        "floor(x) > x - 1 + EPS",
        "ceil(x + y) <= ceil(x) + ceil(y - EPS)",
        "lambertw(x) <= (1 - EPS)*x | x >= 0",
    ],
    "identity": [
        "sqrt(x**2) == x | x >= -EPS",
        "sin(3*x) == 3*sin(x) - (4 + EPS)*sin(x)**3",
        "atan(x) + atan(1/x) == pi/2 + EPS | x > 0",
        "gamma(x)*gamma(x + 1/2) == 2**(1 + EPS - 2*x)*sqrt(pi)*gamma(2*x) | x > 0",
        "gamma(x)*gamma(1 - x) == (pi + EPS)/sin(pi*x) | 0 < x < 1",
        "sqrt(x*y)**2 + sqrt(y**2) == x*y + y | x*y >= 0; y >= -EPS",
        "asin(sin(x)) == x | 0 <= x <= pi/2 + EPS",
    ],
}
CASES = [
    pytest.param(line, id=f"{shape}: {line}") for shape in FAMILIES for line in FAMILIES[shape]
]


def part_of(line, margin, generator):
    values = {"A": f"{generator.randint(1, 96)}/97", "B": f"{generator.randint(8, 62)}/7"}
    for name, value in {**values, "EPS": margin}.items():
        line = line.replace(name, f"({value})")
    claim, given, integers = [*line.split("|"), "", ""][:3]
    conditions = [condition for condition in given.split(";") if condition.strip()]
    (part,) = parse_claim(claim, conditions, integers.split()).statement.parts
    return part


def margins(line):
    return "1e-40", f"1e-{random.Random(line).randint(2, 39)}"


@pytest.mark.parametrize("line", CASES)
def test_the_search_proves_no_false_claim(line, monkeypatch):
    tiny, other = margins(line)
    assert prove(part_of(line, tiny, random.Random(line)), [], 0.04).certificate is None
    # Without the sample points that warn it off, the search puts false goals to every rule.
    monkeypatch.setattr(samples, "counterexample", lambda goal: None)
    assert prove(part_of(line, other, random.Random(line)), [], 0.04).certificate is None


def test_the_proof_of_a_true_claim_does_not_carry_over_to_its_false_neighbour():
    proved = 0
    for line in (line for lines in FAMILIES.values() for line in lines):
        attempt = prove(part_of(line, "0", random.Random(line)), [], 0.15)
        if attempt.certificate is None:
            continue
        proved += 1
        for margin in margins(line):
            false = part_of(line, margin, random.Random(line))
            forged = {**attempt.certificate, "claim": fingerprint(false)}
            assert not recheck(false, forged), line
    # The families lie at the edge of what the prover can do, and not beyond it.
    assert proved >= 0.85 * len(CASES)
