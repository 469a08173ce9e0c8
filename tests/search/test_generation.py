import subprocess
import sys

CHECK = """
from mdi_verify import Document, quantity, reals
from mdi_verify.checkers.check import searches
from mdi_verify.core.settings import Settings
from mdi_verify.search.generation import run_property

a, b = reals("a b")
[search] = searches(Document("d").claim("c", quantity()(abs)(a) >= a - b**2), Settings())
run_property(search, 150)
print(*search.trials, sep="\\n")
"""
USERS_TEST = """
import literals
from hypothesis import given, settings, strategies as st

@settings(max_examples=200, database=None)
@given(st.binary(min_size=4, max_size=4), st.integers(0, 7), st.booleans())
def test(data, number, flag):
    pass

test()
"""


def test_a_users_earlier_hypothesis_test_changes_no_draw(tmp_path):
    (tmp_path / "literals.py").write_text('VALUES = b"RIFF", b"WAVE", b"GIF", 5, 1234, 0.25\n')

    def cases(program):
        command = [sys.executable, "-c", program]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout

    alone = cases(CHECK)
    assert not list(tmp_path.glob(".hypothesis/constants"))
    assert len(alone.splitlines()) > 80
    assert cases(USERS_TEST + CHECK) == alone
