import pytest

from tests.samples import LOOP, WORKS, changed, write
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
@pytest.mark.parametrize(
    ("text", "cause"), [(WORKS, "tanks"), (MANNING, "Chezy-Manning"), (CUT_OFF, "cut off")]
)
def test_what_native_does_not_model_goes_to_epanet_or_is_refused(tmp_path, text, cause):
    problem = load_problem(write(tmp_path, text))
    name, reason = choose_engine("auto", problem)
    assert name == "epanet"
    assert cause in reason
    with pytest.raises(InputError, match=cause):
        choose_engine("native", problem)


def test_too_dense_a_mesh_goes_to_epanet(tmp_path, monkeypatch):
    parallel = "".join(f"X{k} A B 400 200 130\n" for k in range(6))
    problem = load_problem(write(tmp_path, changed(LOOP, "[PIPES]\n", "[PIPES]\n" + parallel)))
    monkeypatch.setattr(choice, "MOST_OPERATIONS", 5)
    assert choose_engine("auto", problem) == (
        "epanet",
        "the native engine does not model so dense a mesh of loops",
    )


def test_an_unknown_engine_is_refused(tmp_path):
    with pytest.raises(InputError, match="no engine 'fast'"):
        choose_engine("fast", load_problem(write(tmp_path, LOOP)))
