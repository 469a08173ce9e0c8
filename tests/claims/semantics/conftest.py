import math
from fractions import Fraction

import pytest

from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.cases import read_case
from mdi_verify.core.judge import Judge
from mdi_verify.numbers import precision
from mdi_verify.probability import Sampling, using


class Typed:
    """Typed terms and claims in one case. Hypotheses are separated by semicolons."""

    def case(self, claim, given, data):
        lines = [line for line in given.split(";") if line.strip()]
        part = parse_claim(claim, lines).statement.parts[0].numeric
        if "laws" not in data and part.variables and part.variables[-1].name == "laws":
            domain = read_case(part.variables, data, partial=True).domains[part.variables[-1]]
            data = {**data, "laws": [{"kind": "stated", "of": list(domain.spans)}]}
        return part, read_case(part.variables, data)

    def value(self, term, given="", engine="arb", **data):
        part, case = self.case(f"{term} <= 12345", given, data)
        with precision(192, engine), using(Sampling()):
            return case.evaluation().number(part.conclusion.left)

    def status(self, claim, given="", **data):
        part, case = self.case(claim, given, data)
        return Judge(part).trial(case, Sampling).status

    def agrees(self, expected, term, given="", within=1e-9, **data):
        """A rational must come out exactly. Otherwise both engines must be near, and Arb narrow."""
        for engine in "arb", "mpmath":
            value = self.value(term, given, engine, **data)
            if isinstance(expected, Fraction | int) or math.isinf(expected):
                assert value == expected, engine
                continue
            assert not value.statistical
            for end in (value.lower, value.upper) if engine == "arb" else [value.estimate]:
                assert float(end) == pytest.approx(
                    float(expected), rel=within if engine == "arb" else 1e-6, abs=0
                ), engine

    @staticmethod
    def table(of, *rows, kind="table", **more):
        """Each row is its values and then its weight."""
        values, weights = [row[:-1] for row in rows], [row[-1] for row in rows]
        return {"kind": kind, "of": of.split(), "values": values, "weights": weights, **more}

    def copies(self, of, *rows):
        return self.table(of, *rows, kind="copies")

    @staticmethod
    def named(of, law, *parameters, **more):
        return {"kind": "named", "of": of.split(), "law": law, "parameters": parameters, **more}


@pytest.fixture(scope="session")
def typed():
    return Typed()
