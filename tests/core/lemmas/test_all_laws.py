"""A claim about laws must not become a weaker one when it is read for random variables."""

import pytest

from mdi_verify import E, Exponential, Gaussian, Laplace, Uniform, law, let
from mdi_verify.claims.statement import Statement
from mdi_verify.core.lemmas.all_laws import general_form
from mdi_verify.prover.lemmas import prove_lemma


def is_proved(conclusion):
    (part,) = Statement((conclusion,)).parts
    return prove_lemma(part, work=0.2).certificate is not None


def test_two_laws_with_one_name_stay_two():
    narrow, wide = let("X", Gaussian(0, 1)), let("X", Gaussian(0, 2))
    assert is_proved(E(narrow**2) <= E(wide**2))
    assert not is_proved(E(wide**2) <= E(narrow**2))
    assert not is_proved(E(law("X") ** 2) <= E(narrow**2))
    assert not is_proved(E(law("X") * narrow) <= 1)


@pytest.mark.parametrize("make", [Laplace, Uniform, Exponential])
def test_a_law_with_default_parameters_is_left_to_the_search(make):
    (part,) = Statement((E(let("U", make()) ** 2) <= 3,)).parts
    assert general_form(part) is None
