import numpy as np
import pytest

from tests.samples import LOOP, WORKS, changed, epanet_pressures, write
from wdnd_hpc import load_problem
from wdnd_hpc.write.sized_inp import differs_only_in_sizes, sized_inp

pytestmark = pytest.mark.filterwarnings("ignore::wdnd_hpc.errors.InputWarning")

MM_100, MM_1000 = 6, 15


def sized(folder, content, pipe_type=MM_100, **options):
    problem = load_problem(write(folder, content), fixed_pipes=["P2", "P3", "P4", "P5"], **options)
    return sized_inp(problem, problem.uniform(pipe_type))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "gbk"])
def test_only_the_diameter_and_roughness_change(tmp_path, encoding):
    remark = "主管" if encoding == "gbk" else "conduite\xa0maîtresse"
    text = changed(LOOP, "500 300 130 0 Open", f"500\t300.00\t90 0 Open ;300 {remark}", "Four", remark)
    text = (text + "after the end\0\0").replace("\n", "\r\n")

    assert sized(tmp_path, text.encode(encoding)) == changed(text, "300.00\t90", "100\t130").encode(encoding)


def test_columns_stay_lined_up(tmp_path):
    text = changed(LOOP, "500 300 130", "500   300.00     130.0")
    assert b"500   1000       130.0 0" in sized(tmp_path, text, MM_1000)


def test_a_file_in_us_units_gets_inches_and_millifeet(tmp_path):
    catalogue = write(tmp_path, "diameter_mm,cost_per_m,roughness\n304.8,1,0.1524\n", "prices.csv")
    text = changed(LOOP, "LPS", "GPM", "H-W", "D-W")
    assert sized(tmp_path, text, 0, catalogue=catalogue).decode() == changed(
        text, "500 300 130", "500 12 0.5"
    )


def test_pumps_valves_and_check_valves_stay_as_they_are(tmp_path):
    problem = load_problem(write(tmp_path, WORKS))
    design = np.array([10, 8, 10, 7, 8, 7], dtype=np.int16)
    assert sized_inp(problem, design).decode() == changed(WORKS, "400 200 130 0 CV", "400 300 130 0 CV")


def test_what_no_epanet_opens_is_mended_and_nothing_is_lost(tmp_path):
    text = "From the office\n" + changed(LOOP, "10.5 20", "10,5\xa020", "[TIMES]", "[NOTES]\nspring\n[TIMES]")
    data = text.replace("\n", "\r").encode("utf-16")
    assert not (epanet_pressures(write(tmp_path, data)) or {}).get(0)

    mended = sized(tmp_path, data)
    expected = changed(LOOP, "500 300", "500 100", "[TIMES]", ";[NOTES]\n;spring\n[TIMES]")
    assert mended.decode() == ";From the office\n" + expected
    assert epanet_pressures(write(tmp_path, mended))


def test_another_design_of_the_file_is_told_from_an_edit(tmp_path):
    problem = load_problem(write(tmp_path, changed(LOOP, "300 130 0 Open", "300.00 90;main")))
    designs = [sized_inp(problem, problem.uniform(row)) for row in (3, 10)]
    assert all(differs_only_in_sizes(problem, data) for data in designs)
    assert not differs_only_in_sizes(problem, designs[0].replace(b";main", b";trunk"))
    assert not differs_only_in_sizes(problem, b"[PIEPS]")
