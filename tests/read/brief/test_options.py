import numpy as np
import pytest

from tests.read.brief.samples import brief
from tests.samples import LOOP, changed, with_section, write
from wdnd_hpc import InputError, InputWarning
from wdnd_hpc.model.options import Option

RELINE = "reline = { cost_per_m = 25, roughness = 145 }"


def chosen(problem):
    return [problem.network.link_ids[link] for link in problem.options.pipes]


def keeping_all_but(selection):
    return f'[[pipes]]\nids = ["*"]\noptions = ["keep"]\n[[pipes]]\n{selection}\noptions = ["size"]\n'


@pytest.mark.parametrize(
    ("selection", "pipes"),
    [
        ('ids = ["P2", "P?"]', ["P1", "P2", "P3", "P4", "P*"]),
        ('ids = ["P*"]', ["P*"]),
        ('ids = "P2"', ["P2"]),
        ('tag = "CI"', ["P1", "P3"]),
        ('file = "listed.csv"', ["P2", "P4"]),
        ('file = "bare.csv"', ["P3", "P4"]),
    ],
)
def test_pipes_are_chosen_by_id_pattern_tag_or_file(tmp_path, selection, pipes):
    write(tmp_path, "Pipe ID;Street\nP4;High Street\nP2;Mill Lane\n", "listed.csv")
    write(tmp_path, "P3\r\nP4\r\n", "bare.csv")
    network = with_section(
        "[TAGS]\nLINK P1 CI\nLINK P3 CI\nLINK P2 PVC\nNODE A CI", changed(LOOP, "P5 ", "P* ")
    )
    assert chosen(brief(tmp_path, keeping_all_but(selection), network)) == pipes


def test_rungs_rise_in_capacity_and_the_shorter_ladder_repeats_its_top(tmp_path):
    settings = (
        '[[pipes]]\nids = ["P2"]\noptions = ["duplicate", "reline", "keep", '
        f'"omit"]\n{RELINE}\nmax_diameter = "6 in"'
    )
    problem = brief(tmp_path, settings)
    length = problem.network.length

    assert [str(Option(each)) for each in problem.ladders.option[1]] == [
        "omit",
        "keep",
        "reline",
        "duplicate",
        "duplicate",
    ]
    assert (problem.pipe_costs[1] / length[1]).tolist() == [0, 0, 25, 20, 30]
    assert (problem.pipe_costs[0] / length[0]).tolist() == [20, 30, 45, 80, 80]
    assert problem.network.link_ids[-1] == "P2-dup"


def test_a_later_table_overrides_only_the_keys_that_it_gives(tmp_path):
    tables = (
        '[[pipes]]\nids = ["P1", "P2"]\noptions = ["omit", "size"]\n[[pipes]]\nids = ["P2"]\nmin_diameter '
        "= 200"
    )
    diameters = brief(tmp_path, f"min_diameter = 150\n{tables}").ladders.diameter * 1000
    assert [np.unique(row).tolist() for row in diameters[:3]] == [
        [0, 150, 200, 300],
        [0, 200, 300],
        [150, 200, 300],
    ]


def test_a_group_is_one_decision_with_one_price(tmp_path):
    problem = brief(tmp_path, '[[pipes]]\nids = ["P2", "P4"]\nsame_size = true')
    assert problem.sized.tolist() == [0, 1, 2, 4]
    assert problem.pipe_costs[1, 0] == 20 * problem.network.length[[1, 3]].sum()


def test_a_pattern_leaves_fixed_pipes_fixed(tmp_path):
    assert "P1" not in chosen(
        brief(tmp_path, 'fixed_pipes = ["P1"]\n[[pipes]]\nids = ["*"]\noptions = ["omit", "size"]')
    )


def test_a_controlled_pipe_loses_the_options_that_it_cannot_have(tmp_path):
    network = with_section("[CONTROLS]\nLINK P5 CLOSED AT TIME 1")
    with pytest.warns(InputWarning, match="line 5: pipe P5 cannot have the option omit"):
        problem = brief(tmp_path, '[[pipes]]\nids = ["*"]\noptions = ["omit", "size"]', network)
    assert problem.options.allow(Option.OMIT).tolist() == [True] * 4 + [False]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('ids = ["P1", "Q*"]', r"line 6: the pattern 'Q\*' matches no pipe"),
        ('ids = ["P11"]', "line 6: the network has no pipe 'P11'. Did you mean 'P1'"),
        ('tag = "CI"', "line 6: no pipe has the tag 'CI'"),
        ('options = ["keep"]', "line 5: .* just one of ids, tag and file"),
        ('ids = ["P1"]\noptions = []', "line 7: options cannot be"),
        ('ids = ["P1"]\noptions = ["replace"]', "line 7: options cannot be 'replace'"),
        ('ids = ["P1"]\noptions = ["reline"]', "line 7: pipe P1 may be relined, but has no reline"),
        (
            'ids = ["P1"]\nmin_diameter = 300\nmax_diameter = 200',
            "line 8: min_diameter .* is above max_diameter",
        ),
        ('ids = ["P1"]\nmax_diameter = 12', "line 7: the catalogue, with sizes from 100 to 300 mm, has none"),
        ('ids = ["P1"]\nmax_diameter = "12 psi"', "line 7: .* unit must be one of mm"),
        ('ids = ["P1", "P2"]\nsame_size = true', "line 7: pipes P1 and P2 share one choice, but differ"),
        (
            'ids = ["P1"]\nmin_pressure = 20',
            "line 7: the key 'min_pressure' has no meaning in the table 'pipes'",
        ),
    ],
)
def test_a_faulty_table_is_refused_with_its_line(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        brief(
            tmp_path,
            f'[[pipes]]\nids = ["P2"]\n[[pipes]]\n{table}' + '\n[[pipes]]\nids = ["P2"]\nmin_diameter = 150',
        )


def test_a_placeholder_cannot_be_kept(tmp_path):
    with pytest.raises(InputError, match="line 5: pipe P1 cannot have the option keep"):
        brief(
            tmp_path, '[[pipes]]\nids = ["P1"]\noptions = ["keep", "size"]', changed(LOOP, "500 300", "500 0")
        )


@pytest.mark.parametrize(
    ("keyword", "text", "bare"),
    [
        ("min_pressure", "35 psi", 24.6074),
        ("min_pressure", "2.5bar", 25.4929),
        ("min_pressure", "100 Feet", 30.48),
        ("max_velocity", "5 ft/s", 1.524),
    ],
)
def test_values_may_carry_units(tmp_path, keyword, text, bare):
    for problem in (brief(tmp_path, f'{keyword} = "{text}"'), brief(tmp_path, "", **{keyword: text})):
        assert np.max(getattr(problem.limits, keyword)) == pytest.approx(bare, abs=1e-4)
