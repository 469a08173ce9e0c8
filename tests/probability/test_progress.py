import io

import numpy as np
import pytest

from mdi_verify.geometry import GaussianProjection, deviation, least_dimension
from mdi_verify.probability import progress
from mdi_verify.probability.trace_estimation import hutchinson

CALLS = {
    "hutchinson": lambda: hutchinson(np.eye(3), 10),
    "deviation": lambda: deviation(np.eye(3), 2, trials=5),
    "least_dimension": lambda: least_dimension(GaussianProjection(), np.eye(3), 0.9, trials=20),
}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize(("is_terminal", "wait"), [(True, 0), (False, 0), (True, 1000)])
def test_only_a_long_call_on_a_terminal_shows_a_bar(monkeypatch, name, is_terminal, wait):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr("sys.stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "QUIET_SECONDS", wait)
    CALLS[name]()
    assert name in screen.getvalue() if is_terminal and not wait else not screen.getvalue()
