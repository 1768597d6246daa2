"""Any mangled file gives a result or a clean error, in Python and in EPANET's C code alike."""

import random
from contextlib import suppress

import pytest

from tests.samples import LOOP, WORKS, mangled, write
from wdnd_hpc import InputError, check, load_problem
from wdnd_hpc.write.sized_inp import sized_inp

pytestmark = pytest.mark.filterwarnings("ignore::wdnd_hpc.errors.InputWarning")

OTHER_FILES = {
    "prices.csv": "Prices\nDiameter (mm) ;roughness ;Cost per m\n100 ;130 ;27,7\n150 ;140 ;1.040,5\n",
    "limits.csv": "node ,min_pressure ,max_pressure\nA ,20 ,60\nB , ,55.5\n",
    "design.csv": "pipe ,diameter_mm\nP1 ,300\nP2 ,200\n",
    "town.toml": (
        'network = "town.inp"\ncatalogue = "prices.csv"\npressure_limits = "limits.csv"\n'
        'min_pressure = 20\nfixed_pipes = [ "P4" , "P5" ]\n'
    ),
}


def spoilt_copies(text, count):
    return (mangled(text.encode(), random.Random(seed)) for seed in range(count))


@pytest.mark.parametrize("text", [LOOP, WORKS], ids=["loop", "works"])
def test_networks(text, tmp_path):
    read = 0
    for data in spoilt_copies(text, 300):
        try:
            problem = load_problem(write(tmp_path, data))
        except InputError as error:
            assert str(error).startswith(str(tmp_path / "town.inp"))  # noqa: PT017
            continue
        read += 1
        check(problem)
        sized = load_problem(write(tmp_path, sized_inp(problem, problem.uniform(8))))
        assert sized.network.diameter[sized.sized] == pytest.approx(0.2)
    assert 30 < read < 300


@pytest.mark.parametrize("name", OTHER_FILES)
def test_tables_and_problem_files(name, tmp_path):
    for other, text in {"town.inp": LOOP, **OTHER_FILES}.items():
        write(tmp_path, text, other)
    read = 0
    for data in spoilt_copies(OTHER_FILES[name], 100):
        write(tmp_path, data, name)
        with suppress(InputError):
            check(tmp_path / "town.toml", tmp_path / "design.csv")
            read += 1
    assert 0 < read < 100
