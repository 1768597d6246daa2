"""What programs may rely on. Add to these lists, but never take from them or reorder them."""

import inspect
import re
from dataclasses import fields
from operator import attrgetter

import pytest

import wdnd_hpc
from tests.samples import INPUTS
from wdnd_hpc.campaign.plan.settings import CampaignFile
from wdnd_hpc.campaign.results.reader import COLUMNS
from wdnd_hpc.cli import COMMANDS, main

PROBLEM_FLAGS = "catalogue min-pressure max-velocity pressure-limits fixed-pipes"
PROBLEM_FLAGS += " pressure-at allow-existing tank-levels time-step min-diameter max-gradient"
CAMPAIGN_KEYS = (
    "instances algorithms seeds time_limits max_tests engine results checkpoint_every variants bound_time"
)
VIEW_FLAGS = "plot map junction-table geojson crs units"
FLAGS = {
    "solve": f"{PROBLEM_FLAGS} algorithm engine time-limit max-tests seed out table replace-input json "
    f"jobs checkpoint bound {VIEW_FLAGS}",
    "check": f"{PROBLEM_FLAGS} design json {VIEW_FLAGS}",
    "bound": f"{PROBLEM_FLAGS} time-limit certificate verify json",
    "sweep": f"{CAMPAIGN_KEYS.replace('_', '-')} jobs shard wall-time retry-failed dry-run job-file",
    "status": "verify",
    "export": "designs instance algorithm seed time-limit max-tests",
    "report": "out baseline algorithms draw",
    "generate": "pipes suite names meshedness zones seed out",
    "slurm": "array cores time generic mem-per-cpu",
}
PARAMETERS = {
    "load_problem": f"source {PROBLEM_FLAGS.replace('-', '_')}",
    "solve": "problem algorithm engine time_limit max_tests seed on_progress",
    "check": "problem design",
    "lower_bound": "problem time_limit known_cost certificate on_progress",
    "write_inp": "problem result path",
    "load_results": "folder",
    "Engine.test": "self design",
    "Engine.violation": "self design",
    "Engine.change_each": "self design pipes step kept",
}
FIELDS = {
    "Result": "cost feasible diameters_mm min_pressure_m max_velocity_m_s algorithm engine seed iterations "
    "tested feasible_tested hydraulic_solves cpu_seconds wall_seconds design reason actions warnings tanks",
    "Verdict": "feasible cost min_pressure_m max_velocity_m_s violations warnings tanks hydrants",
    "Violation": "kind id time_s value limit case",
    "Bound": "lower_bound optimal reason cpu_seconds wall_seconds",
    "Progress": "share_done cpu_seconds tested cost",
}
OTHER_NAMES = "Design Engine InputError InputWarning NoFeasibleDesignError Problem Search State"
EXPORTED = (
    "instance algorithm seed time_limit max_tests status engine cost feasible min_pressure_m "
    "max_velocity_m_s iterations tested feasible_tested feasibility_rate hydraulic_solves cpu_seconds "
    "wall_seconds flag stored_cost lower_bound"
)
PROBLEM_MEMBERS = (
    "name sized cost pipe_costs uniform catalogue.diameter catalogue.cost_per_m catalogue.roughness "
    "limits.min_pressure limits.max_pressure limits.max_velocity network.node_ids network.junction_count "
    "network.elevation network.demand network.source_head network.link_ids network.start network.end "
    "network.length"
)


@pytest.mark.parametrize("command", sorted({*FLAGS, *COMMANDS}))
def test_flags(capsys, command):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    usage = capsys.readouterr().out.partition("\n\n")[0]
    assert set(re.findall(r"--([a-z-]+)", usage)) == set(FLAGS[command].split())


def test_python_names_parameters_and_fields():
    assert set(wdnd_hpc.__all__) == {*OTHER_NAMES.split(), *FIELDS, *(n for n in PARAMETERS if "." not in n)}
    for name, parameters in PARAMETERS.items():
        assert list(inspect.signature(attrgetter(name)(wdnd_hpc)).parameters) == parameters.split()
    for name, members in FIELDS.items():
        assert [field.name for field in fields(getattr(wdnd_hpc, name))] == members.split()


def test_the_members_of_a_problem():
    problem = wdnd_hpc.load_problem(INPUTS / "clean.inp")
    assert [name for name in PROBLEM_MEMBERS.split() if attrgetter(name)(problem) is None] == []


def test_campaign_keys_and_exported_columns():
    assert list(CampaignFile.model_fields) == CAMPAIGN_KEYS.split()
    assert list(COLUMNS) == EXPORTED.split()
