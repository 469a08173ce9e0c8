from mdi_verify import Document, constant, integer, let, quantity, real, sqrt
from mdi_verify.checkers.check import searches
from mdi_verify.core.cases import read_case
from mdi_verify.core.settings import Settings
from mdi_verify.search.generation import run_property
from mdi_verify.vocabulary.law_domains import SUB_GAUSSIAN, law
from mdi_verify.vocabulary.laws import Lp, psi, sum_of


def search_of(*conclusions):
    [search] = searches(Document("d").claim("c", *conclusions), Settings())
    return search


def test_a_term_is_computed_once_for_each_value_of_its_own_variables():
    calls = []

    @quantity()
    def cube(x):
        calls.append(int(x))
        return x**3

    x, y = real("x"), real("y")
    search = search_of(cube(x) <= y)
    cases = [read_case([x, y], {"x": a, "y": b}) for a in (2, 3) for b in (7, 9, 30)]
    statuses = [search.examine(case).status for case in cases]
    assert statuses == ["violated", "holds", "holds", "violated", "violated", "holds"]
    assert calls == [2, 3]
    search.referee.trial(cases[0])
    assert calls == [2, 3, 2], "the core must compute it again"


def test_remembering_changes_no_trial():
    X, n = law("X", SUB_GAUSSIAN), integer("n", at_least=1, search=(None, 6))
    K = let("K", psi(X, 2), watch=True)
    search = search_of(Lp(sum_of(X, n), 2) <= constant("C") * n * sqrt(K**2 + 1))
    run_property(search, 40)
    assert len(search.valid()) > 10
    for trial in search.valid():
        fresh = search.referee.trial(trial.case)
        assert (trial.status, trial.need, trial.watched) == (
            fresh.status,
            fresh.need,
            fresh.watched,
        )
