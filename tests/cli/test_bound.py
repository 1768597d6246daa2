import json
import math
import signal
import subprocess
import sys

import numpy as np
import pytest

from tests.random_networks import random_inp
from tests.samples import WORKS, changed, write
from wdnd_hpc import lower_bound
from wdnd_hpc.cli import main
from wdnd_hpc.cli.bound_summary import sentence

LINE = """\
[JUNCTIONS]
A 0 10
B 0 10
[RESERVOIRS]
R 30
[PIPES]
P R A 1000 100 130
Q A B 1000 100 130
[OPTIONS]
Units LPS
"""
"""By hand: in 150 mm, P loses 9.5 m and Q 2.6 m, which is too much. So P needs 200 mm and Q 150 mm."""
OPTIMUM = 1000 * (116 + 61)


@pytest.fixture(scope="module")
def proved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proved")
    network, proof = write(folder, LINE), folder / "proof"
    assert main(["bound", str(network), "--certificate", str(proof)]) == 0
    return network, proof


def run(capsys, *arguments):
    capsys.readouterr()
    return main(list(map(str, arguments))), *capsys.readouterr()


def altered(proof, folder, **changes):
    with np.load(proof) as stored:
        np.savez(
            folder / "altered.npz",
            **{name: changes.get(name, lambda same: same)(stored[name]) for name in stored},
        )
    return folder / "altered.npz"


def test_the_summary_and_its_proof(proved, capsys):
    assert run(capsys, "bound", proved[0])[:2] == (
        0,
        "No design that holds costs less than 177,000.00. A design that holds costs just that.\n",
    )
    status, out, _ = run(capsys, "bound", proved[0], "--verify", proved[1], "--json")
    assert (status, json.loads(out)) == (
        0,
        {"lower_bound": OPTIMUM, "infeasible": False, "claimed": OPTIMUM, "verified": True},
    )


def test_where_no_design_holds(proved, capsys):
    fields = json.loads(run(capsys, "bound", proved[0], "--min-pressure", 31, "--json")[1])
    assert (fields["lower_bound"], fields["infeasible"], fields["optimal"]) == (None, True, False)


def test_a_network_with_pumps_says_why_its_bound_is_weak(tmp_path, capsys):
    status, out, err = run(capsys, "bound", write(tmp_path, WORKS), "--json")
    assert status == 0
    assert "pumps" in json.loads(out)["reason"]
    assert json.loads(out)["reason"] in err


@pytest.mark.parametrize(
    "changes", [{"lower_bound": lambda claim: claim + 1000}, {"delivery": np.zeros_like, "side": np.negative}]
)
def test_a_claim_is_not_trusted(proved, tmp_path, capsys, changes):
    status, out, _ = run(
        capsys, "bound", proved[0], "--verify", altered(proved[1], tmp_path, **changes), "--json"
    )
    assert (status, json.loads(out)["verified"]) == (1, False)
    assert json.loads(out)["lower_bound"] <= OPTIMUM


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"head": lambda head: head * math.nan}, "not all numbers"),
        ({"water": lambda water: water[..., :3]}, "do not fit the network"),
        ({"group": lambda group: group - 9}, "do not fit the junctions"),
        ({"states": lambda states: states + 1}, "does not have"),
        (
            {"splits": lambda _: np.array([[5, -1, 0]]), "split_at": lambda _: np.zeros(1)},
            "split 0 does not fit",
        ),
        ({"states": lambda states: states + 0.5}, "damaged"),
        ({"format": lambda _: 2}, "format 2"),
    ],
)
def test_a_flawed_certificate_is_refused(proved, tmp_path, capsys, changes, message):
    status, _, err = run(capsys, "bound", proved[0], "--verify", altered(proved[1], tmp_path, **changes))
    assert status == 2
    assert message in err


def test_a_file_that_is_cut_short_or_of_another_kind_is_refused(proved, tmp_path, capsys):
    np.save(tmp_path / "one.npy", np.zeros(3))
    whole = proved[1].read_bytes()
    for content in (b"", LINE, whole[:-40], whole[:300] + whole[400:], (tmp_path / "one.npy").read_bytes()):
        status, _, err = run(capsys, "bound", proved[0], "--verify", write(tmp_path, content, "proof"))
        assert (status, "is not a certificate" in err) == (2, True)


def test_a_certificate_is_tied_to_its_problem(proved, tmp_path, capsys):
    for problem in [proved[0], "--min-pressure", 19], [write(tmp_path, changed(LINE, "B 0 10", "B 0 9"))]:
        status, _, err = run(capsys, "bound", *problem, "--verify", proved[1])
        assert (status, "another problem" in err) == (2, True)


def test_bad_flags(proved, capsys):
    network, proof = proved
    for flags, message in (
        (["--certificate", network], "would replace an input"),
        (["--certificate", network.parent / "no" / "proof"], "there is no folder"),
        (["--verify", proof, "--time-limit", 1], "only checks"),
        (["--time-limit", 0], "above zero"),
    ):
        status, _, err = run(capsys, "bound", network, *flags)
        assert (status, message in err) == (2, True)


def test_ctrl_c_keeps_the_bound_and_its_proof(tmp_path, capsys):
    network, proof = write(tmp_path, random_inp(1, junctions=30, chords=12)), tmp_path / "proof"
    command = [
        sys.executable,
        "-m",
        "wdnd_hpc",
        "bound",
        network,
        "--time-limit",
        "200",
        "--certificate",
        proof,
        "--json",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if "lower bound" in line)
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=120)
    assert process.returncode == 75
    checked = json.loads(run(capsys, "bound", network, "--verify", proof, "--json")[1])
    assert checked["lower_bound"] == json.loads(out)["lower_bound"]


def test_solve_prints_the_gap(proved, capsys):
    assert "Proved optimal" in run(capsys, "solve", proved[0], "--max-tests", 2000, "--bound")[1]
    fields = json.loads(run(capsys, "solve", proved[0], "--max-tests", 2000, "--bound", "--json")[1])
    assert (fields["cost"], fields["lower_bound"], fields["gap_percent"]) == (OPTIMUM, OPTIMUM, 0)


def test_words_round_on_the_safe_side():
    assert (
        sentence(966.669, 1000)
        == "No design that holds costs less than 966.66, so at most 3.34% can be saved."
    )


def test_from_python(proved):
    seen = []
    assert lower_bound(proved[0], on_progress=seen.append).lower_bound == OPTIMUM
    assert [each.lower_bound for each in seen] == sorted(each.lower_bound for each in seen)
    assert lower_bound(proved[0], on_progress=lambda _: True).lower_bound == 18_000
