import math

import pytest

from tests.read.brief.samples import brief
from tests.samples import LOOP, changed, with_section, write
from wdnd_hpc import InputError, InputWarning

DAY = changed(LOOP, "Duration 0", "Duration 5\n[OPTIONS]\nPattern day")


def test_a_case_has_the_days_pressures_unless_it_starts_afresh(tmp_path):
    write(tmp_path, "node,min_pressure,max_pressure\nB,25,70\n", "day.csv")
    write(tmp_path, "node,min_pressure\nC,5\n", "case.csv")
    tables = (
        '[[cases]]\npressure_limits = "case.csv"\n[[cases]]\nmin_pressure = 10\npressure_limits = "case.csv"'
    )
    inherited, fresh = (
        each.limits for each in brief(tmp_path, f'pressure_limits = "day.csv"\n{tables}').cases
    )

    assert (inherited.min_pressure.tolist(), inherited.max_pressure[1]) == ([20, 25, 5, 20], 70)
    assert (fresh.min_pressure.tolist(), fresh.max_pressure[1]) == ([10, 10, 5, 10], math.inf)
    assert inherited.max_velocity == math.inf


def test_a_case_is_at_the_peak_or_at_its_time_even_where_that_repeats_an_earlier_one(tmp_path):
    tables = '[[cases]]\n[[cases]]\nat = "3:30"\ndemand_factor = 2\nextra_demand = { A = "600 L/min" }'
    problem = brief(tmp_path, tables, DAY)
    peak, late = problem.cases
    base = problem.network.demand[1]

    assert (peak.time, peak.demand.tolist()) == (7200, pytest.approx(1.5 * base))
    assert late.demand.tolist() == pytest.approx(2 * 0.5 * base + [0.01, 0, 0, 0])


def test_hydrants_may_have_their_own_flows(tmp_path):
    write(tmp_path, "Junction,Flow (gpm)\nD,1000\nB,\n", "hydrants.csv")
    [fires] = brief(tmp_path, '[fire]\nflow = 16\nhydrants = "hydrants.csv"').cases
    assert (fires.names, fires.flow.tolist()) == (
        ("fire at D", "fire at B"),
        pytest.approx([0.0630902, 0.016]),
    )


def test_outages_leave_out_and_list_the_pipes_that_a_customer_cannot_lose(tmp_path):
    network = with_section("[JUNCTIONS]\nE 0 0\n[PIPES]\nP6 D E 10 100 130")
    with pytest.warns(InputWarning, match="leaves out 1 pipe .*: P1."):
        [outages] = brief(tmp_path, "[outages]", network).cases
    assert outages.names == tuple(f"pipe P{number} out" for number in range(2, 7))


def test_a_pipe_that_may_be_duplicated_is_no_lifeline(tmp_path):
    [outages] = brief(
        tmp_path, '[[pipes]]\nids = ["P1"]\noptions = ["keep", "duplicate"]\n[outages]\npipes = ["P1"]'
    ).cases
    assert outages.names == ("pipe P1 out", "pipe P1-dup out")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("[fire]\nmin_pressure = 14", "line 3: .* needs a flow"),
        ('[fire]\nflow = 16\nhydrants = ["R"]', "line 5: R is not a junction"),
        ('[fire]\nflow = 16\nhydrants = "all"', "line 5: there is no file"),
        ("[[fire]]\nflow = 16", "single brackets"),
        ('[cases]\nname = "x"', "double brackets"),
        ('[[cases]]\nat = "18:00"', "line 4: 18:00 is after the end"),
        ("[[cases]]\nat = 18", "line 4: at cannot be '18'"),
        ("[[cases]]\nextra_demand = { Z = 1 }", "line 4: the network has no junction 'Z'"),
        ('[[cases]]\nclosed = ["P9"]', "line 4: the network has no link 'P9'"),
        ('[[cases]]\nname = "x"\n[[cases]]\nname = "x"', "line 6: there are two cases called 'x'"),
    ],
)
def test_a_faulty_case_is_refused_with_its_line(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        brief(tmp_path, settings)
