"""Listing every case of a part whose domains are finite."""

from mdi_verify.claims.domains import Domain, Integers
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.cases import Case, decided
from mdi_verify.core.judge import HEAVY_COST
from mdi_verify.errors import NoValue

_MOST_CASES, _MOST_HEAVY_CASES = 5000, 50
ENUMERATION = "enumeration"


def all_cases(part: Part) -> list[Case] | None:
    """Every case, if they are few. Some may lie just outside an inexact end of a range."""
    most = _MOST_HEAVY_CASES if part.cost >= HEAVY_COST else _MOST_CASES
    cases = [Case({}, {})]
    for variable in part.variables:
        cases_so_far, cases = cases, []
        for case in cases_so_far:
            try:
                domain = variable.domain(case.evaluation())
            except NoValue:
                return None
            members = domain.members()
            if members is None or len(cases) + len(members) > most:
                return None
            if isinstance(variable, Scalar) and not _covers(domain, variable, case):
                return None
            domains = {**case.domains, variable: domain}
            cases += [Case({**case.raws, variable: raw}, domains) for raw in members]
    return cases


def _covers(domain: Domain, variable: Scalar, earlier: Case) -> bool:
    """Whether the integer just beyond each end of `domain` breaks the stated bound on that side."""
    if not isinstance(domain, Integers) or domain.low is None or domain.high is None:
        return False
    domains = {**earlier.domains, variable: domain}
    beyond = {">": domain.low - 1, "<": domain.high + 1}
    return all(
        decided(bound, Case({**earlier.raws, variable: beyond[bound.relation[0]]}, domains))
        is False
        for bound in variable.conditions
    )
