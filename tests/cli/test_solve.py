import json
import os
import pty
import shutil
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.samples import LOOP, changed, write
from wdnd_hpc.cli import main

COMMAND = [sys.executable, "-m", "wdnd_hpc", "solve", "town.inp", "--algorithm", "ils+"]


@pytest.fixture
def town(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write(tmp_path, LOOP)


@pytest.fixture
def solve(town, capsys):
    def run(*arguments, problem="town.inp"):
        try:
            status = main(["solve", problem, "--algorithm", "ils+", "--max-tests", "500", *arguments])
        except SystemExit as usage:
            status = usage.code
        return status, *capsys.readouterr()

    return run


def test_json_has_the_promised_fields_and_a_seed_repeats(solve):
    first, again = (json.loads(solve("--json", "--seed", "7", "--fixed-pipes", "P1")[1]) for _ in range(2))

    assert set(first) == {
        *("cost", "feasible", "diameters_mm", "min_pressure_m", "max_velocity_m_s", "algorithm", "engine"),
        *("seed", "iterations", "tested", "feasible_tested", "feasibility_rate", "hydraulic_solves"),
        *("cpu_seconds", "wall_seconds", "actions", "tanks", "warnings", "eased"),
    }
    assert (first["engine"], first["tested"], first["seed"]) == ("native", 500, 7)
    assert list(first["diameters_mm"]) == ["P2", "P3", "P4", "P5"]
    assert {key for key in first if first[key] != again[key]} <= {"cpu_seconds", "wall_seconds"}


def test_the_summary_of_a_forced_choice(solve, tmp_path):
    """The feed needs 300 mm to stay under 2 m/s, and the rest hold at 150 mm but not at 20."""
    write(tmp_path, changed(LOOP, "400 200", "400 300"))
    write(tmp_path, "diameter_mm,cost_per_m\n150,10\n300,30\n", "prices.csv")
    status, out, err = solve("--catalogue", "prices.csv", "--max-velocity", "2.5")

    assert status == 0
    assert "native engine" in err
    assert "Cost: 31,000.00" in out
    assert "Saving: 16,000.00 (34.0%)" in out
    rows = [line.split() for line in out.splitlines()]
    assert ["150", "4", "1,600.0", "16,000.00"] in rows
    assert ["300", "1", "500.0", "15,000.00"] in rows
    assert "Tightest: junction B has" in out


@pytest.mark.parametrize(("plot", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<?xml")])
def test_every_output_is_written_and_passes_check(solve, town, capsys, plot, start):
    cost = json.loads(solve("--json", "--out", "sized.inp", "--table", "pipes.csv", "--plot", plot)[1])[
        "cost"
    ]

    for arguments in (["sized.inp"], ["town.inp", "--design", "pipes.csv"]):
        assert main(["check", *arguments, "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["cost"] == cost
    assert town.with_name(plot).read_bytes().startswith(start)
    assert {path.name for path in town.parent.iterdir()} == {"town.inp", "sized.inp", "pipes.csv", plot}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--out ./town.inp", "would replace the input"),
        ("--out link.inp", "would replace the input"),
        ("--table town.inp --replace-input", "would replace an input"),
        ("--out a --table a", "both"),
        ("--out nowhere/a.inp", "no folder nowhere"),
        ("--table .", "is a folder"),
        ("--plot a.bmp", ".png, .pdf or .svg"),
        ("--catalogue gone.csv", "gone.csv: there is no such file"),
        ("--time-limit 0", "time limit"),
        ("--time-limit nan", "time limit"),
        ("--max-tests -1", "limit on tests"),
        ("--seed -1", "seed"),
        ("--min-pressure inf", "minimum pressure"),
        ("--min-pressure 20,5", "decimal point"),
        ("--max-velocity 0", "maximum velocity"),
        ("--algorithm ilss", "Did you mean 'ils'"),
    ],
)
def test_bad_options_are_refused_before_any_search(solve, town, arguments, message):
    town.with_name("link.inp").symlink_to(town)
    status, out, err = solve(*arguments.split())

    assert (status, out) == (2, "")
    assert message in err
    assert "Sizing" not in err
    assert town.read_text() == LOOP


def test_the_network_behind_a_problem_file_is_replaced_only_when_asked(solve, town):
    write(town.parent, 'network = "town.inp"', "town.toml")
    assert solve("--out", "town.inp", problem="town.toml")[0] == 2
    assert solve("--out", "town.inp", "--replace-input", problem="town.toml")[0] == 0
    assert town.read_text() != LOOP


def test_an_algorithm_is_found_in_the_working_folder(solve, town, monkeypatch):
    monkeypatch.setattr(sys, "path", [each for each in sys.path if each not in ("", ".")])
    write(town.parent, "from wdnd_hpc.search.anneal import Anneal as Mine", "beside_the_town.py")
    status, out, _ = solve("--algorithm", "beside_the_town:Mine", "--max-tests", "5", "--json")
    assert (status, json.loads(out)["algorithm"]) == (0, "beside_the_town:Mine")


def test_with_no_design_it_says_why_and_writes_nothing(solve, town):
    status, out, err = solve("--min-pressure", "49", "--out", "sized.inp", "--json")
    assert (status, json.loads(out)["feasible"], json.loads(out)["cost"]) == (1, False, None)
    assert "Junction B is too high" in err
    assert list(town.parent.iterdir()) == [town]


def test_a_file_that_cannot_be_written_does_not_lose_the_result(solve):
    if not os.access("/dev/full", os.W_OK):
        pytest.skip("there is no /dev/full to stand for a full disk")
    status, out, err = solve("--out", "/dev/full", "--json")
    assert (status, json.loads(out)["feasible"]) == (2, True)
    assert "No space left" in err


def test_ctrl_c_on_a_terminal_ends_the_bar_and_keeps_the_best(town):
    screen, terminal = pty.openpty()
    command = [*COMMAND, "--time-limit", "20", "--out", "sized.inp", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"best cost" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=60)[0])
    with suppress(OSError):
        shown += os.read(screen, 100_000)
    os.close(screen)

    assert (process.returncode, result["feasible"]) == (75, True)
    assert b"%|" in shown
    assert b"Stopped early" in shown
    assert main(["check", "sized.inp"]) == 0


def test_a_signal_while_the_files_are_written_finishes_them_and_counts_as_a_stop(solve, monkeypatch):
    def write_after_a_signal(path, data):
        signal.raise_signal(signal.SIGTERM)
        path.write_bytes(data)

    monkeypatch.setattr("wdnd_hpc.cli.solve_outputs.write_atomically", write_after_a_signal)
    status, out, _ = solve("--out", "sized.inp", "--json")

    assert (status, json.loads(out)["feasible"]) == (75, True)
    assert main(["check", "sized.inp"]) == 0


def test_odd_paths_a_read_only_folder_and_an_ascii_terminal_with_light_imports(tmp_path):
    folder, scratch = tmp_path / "réseau 管网", tmp_path / "临时"
    for each in (folder, scratch):
        each.mkdir()
    write(folder, LOOP.replace("B ", "北 "))
    folder.chmod(0o555)
    environment = {"TMPDIR": str(scratch), "PYTHONIOENCODING": "ascii", "PYTHONPROFILEIMPORTTIME": "1"}
    command = [*COMMAND, "--max-tests", "50", "--out", tmp_path / "sized 一.inp"]
    if os.geteuid() == 0 and shutil.which("setpriv"):  # or root could write there all the same
        command = ["setpriv", "--bounding-set=-dac_override", *command]

    done = subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "sized 一.inp").exists()
    assert [path.name for path in (*folder.iterdir(), *scratch.iterdir())] == ["town.inp"]
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numba" in imported
    assert imported & {"wntr", "pandas", "networkx", "matplotlib", "h5py", "mpi4py"} == set()


@pytest.mark.parametrize(("flag", "name"), [("--out", "pipes.csv"), ("--table", "pipes.xlsx")])
def test_an_output_named_for_another_format_is_refused(tmp_path, capsys, flag, name):
    assert main(["solve", str(write(tmp_path, LOOP)), flag, str(tmp_path / name)]) == 2
    assert f"{name} would be" in capsys.readouterr().err
