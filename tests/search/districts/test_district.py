import numpy as np
import pytest

from wdnd_hpc import solve
from wdnd_hpc.hydraulics.parts import engine_for_part, hydraulics_of
from wdnd_hpc.search.districts.district import cut_out
from wdnd_hpc.search.districts.partition import partition
from wdnd_hpc.search.districts.survey import Survey


def survey_of(problem, design):
    engine = engine_for_part(problem)
    for _ in range(4):  # one solve goes only as far as its verdict needs
        engine.violation(design)
    return Survey(problem, design, hydraulics_of(engine), holds=engine.test(design))


@pytest.fixture(scope="module")
def result(mesh):
    return solve(mesh, max_tests=40)


def test_a_survey_keeps_continuity_and_has_epanets_extremes(mesh, result):
    survey, network = survey_of(mesh, result.design), mesh.network
    inflow = np.zeros((network.node_count, network.period_count))
    np.add.at(inflow, network.end, survey.flow)
    np.subtract.at(inflow, network.start, survey.flow)
    assert inflow[: network.junction_count] == pytest.approx(network.demand.T, abs=1e-6)
    assert survey.lowest.min() == pytest.approx(result.min_pressure_m, abs=0.002)
    assert survey.speed.max() == pytest.approx(result.max_velocity_m_s, abs=0.002)


def test_each_district_has_the_pressures_of_the_whole_and_pipes_of_its_own(mesh, result):
    survey, sized = survey_of(mesh, result.design), []
    pressure = dict(zip(mesh.network.node_ids, survey.lowest, strict=False))
    number = partition(survey, 150, False, np.random.default_rng(1))
    assert number.min() == 0
    assert number.max() >= 2
    for each in range(number.max() + 1):
        district = cut_out(survey, number == each, margin=0.02)
        sized += district.decisions.tolist()
        for part in (district.problem, district.core):
            junctions = part.network.node_ids[: part.network.junction_count]
            expected = [pressure[junction] for junction in junctions]
            assert survey_of(part, district.design).lowest == pytest.approx(expected, abs=0.002)
        assert engine_for_part(district.problem).test(district.design)
    assert len(sized) == len(set(sized)) > 0.8 * len(mesh.sized)


def test_a_repair_takes_in_the_faults_and_leaves_the_rest(mesh):
    design = mesh.uniform(len(mesh.catalogue) - 1)
    last = int(mesh.network.demand.max(axis=0).argmax())
    design[(mesh.network.start == last) | (mesh.network.end == last)] = 0
    survey = survey_of(mesh, design)
    number = partition(survey, 100, True, np.random.default_rng(1))
    assert survey.is_missed[last]
    assert number[last] >= 0
    assert (number[mesh.network.start] == number[mesh.network.end])[survey.is_too_fast].all()
    assert (number < 0).mean() > 0.3
