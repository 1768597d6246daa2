import warnings

import pytest

from tests.samples import LOOP, write
from wdnd_hpc import InputWarning, load_problem
from wdnd_hpc.model import HeadLossLaw
from wdnd_hpc.read.catalogue import read_catalogue
from wdnd_hpc.read.design import read_design
from wdnd_hpc.read.pressure_limits import read_pressure_limits


@pytest.fixture(autouse=True)
def _no_unexpected_warning():
    with warnings.catch_warnings(action="error", category=InputWarning):
        yield


@pytest.fixture(scope="module")
def loop(tmp_path_factory):
    return load_problem(write(tmp_path_factory.mktemp("loop"), LOOP))


@pytest.fixture
def catalogue(tmp_path):
    return lambda content: read_catalogue(write(tmp_path, content, "prices"), HeadLossLaw.HAZEN_WILLIAMS)


@pytest.fixture
def least(tmp_path, loop):
    """The least pressures at A and B."""
    return lambda content: read_pressure_limits(write(tmp_path, content, "limits"), loop.network, 20)[0][:2]


@pytest.fixture
def design(tmp_path, loop):
    """The diameters in mm, where every pipe has the same cells."""

    def read(header, cells):
        rows = "".join(f"P{number},{cells}\n" for number in range(1, 6))
        return read_design(write(tmp_path, f"{header}\n{rows}", "design"), loop).diameter * 1000

    return read
