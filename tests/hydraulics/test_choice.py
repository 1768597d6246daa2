import subprocess
import sys

import pytest

from tests.samples import LOOP, WORKS, changed, write
from wdnd_hpc import solve
from wdnd_hpc.errors import InputError
from wdnd_hpc.hydraulics import choice
from wdnd_hpc.hydraulics.choice import choose_engine
from wdnd_hpc.load import load_problem

MANNING = changed(LOOP, "H-W", "C-M", " 130 ", " 0.011 ")
CUT_OFF = changed(
    LOOP, "[JUNCTIONS]\n", "[JUNCTIONS]\nZ 0 0\n", "[PIPES]\n", "[PIPES]\nX A Z 400 200 130 0 Closed\n"
)


def test_auto_is_native_for_plain_pipes(tmp_path):
    assert choose_engine("auto", load_problem(write(tmp_path, LOOP)))[0] == "native"


@pytest.mark.filterwarnings("ignore::wdnd_hpc.errors.InputWarning")
@pytest.mark.parametrize("text", [WORKS, MANNING, CUT_OFF], ids=["works", "Manning", "cut off"])
def test_auto_is_native_for_other_parts_too(tmp_path, text):
    result = solve(load_problem(write(tmp_path, text)), max_tests=60)
    assert (result.engine, result.feasible) == ("native", True)


def test_plain_pipes_do_not_load_the_kernels_for_other_parts(tmp_path):
    program = (
        f"import sys, wdnd_hpc as w; w.solve(w.load_problem({str(write(tmp_path, LOOP))!r}), max_tests=30);"
        "print([name for name in sys.modules if '.operated' in name])"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.parametrize("text", [LOOP, MANNING], ids=["plain", "Manning"])
def test_too_dense_a_mesh_goes_to_epanet_or_is_refused(tmp_path, monkeypatch, text):
    parallel = "".join(f"X{k} A B 400 200 {130 if text == LOOP else 0.011}\n" for k in range(6))
    problem = load_problem(write(tmp_path, changed(text, "[PIPES]\n", "[PIPES]\n" + parallel)))
    monkeypatch.setattr(choice, "MOST_OPERATIONS", 1)
    with pytest.raises(InputError, match="so dense a mesh"):
        choose_engine("native", problem)
    assert choose_engine("auto", problem) == (
        "epanet",
        "the native engine does not model so dense a mesh of loops",
    )


def test_an_unknown_engine_is_refused(tmp_path):
    with pytest.raises(InputError, match="no engine 'fast'"):
        choose_engine("fast", load_problem(write(tmp_path, LOOP)))
