"""EPANET alone on the text of a file in litres and metres, with nothing of ours but the library's path."""

import ctypes
import os
import re
import tempfile
from functools import cache
from importlib.metadata import PackageNotFoundError, files
from pathlib import Path
from typing import NamedTuple

from wdnd_hpc.epanet.library import library_path

NODE_VALUES = {
    "elevation": 0,
    "demand": 9,
    "head": 10,
    "least": 18,
    "volume": 24,
    "most": 25,
    "overflows": 26,
}
LINK_VALUES = {"flow": 8, "velocity": 9, "loss": 10, "state": 16}


@cache
def newer_library():
    """The path of EPANET 2.3.5, or None."""
    try:
        return next(str(file.locate()) for file in files("owa-epanet") if str(file) == "epanet/libepanet2.so")
    except PackageNotFoundError:
        return None


class Step(NamedTuple):
    time: int
    length: int
    nodes: dict
    links: dict
    converged: bool

    def pressure(self, node):
        return self.nodes[node]["head"] - self.nodes[node]["elevation"]


def _read(epanet, project, kind, properties, ids):
    value, found = ctypes.c_double(), {}
    for index, name in enumerate(ids, 1):
        found[name] = {}
        for key, code in properties.items():
            getattr(epanet, f"EN_get{kind}value")(project, index, code, ctypes.byref(value))
            found[name][key] = value.value
    return found


def _ids(epanet, project, kind, code):
    count, name = ctypes.c_int(), ctypes.create_string_buffer(64)
    epanet.EN_getcount(project, code, ctypes.byref(count))
    return [
        (getattr(epanet, f"EN_get{kind}id")(project, index + 1, name), name.value.decode())[1]
        for index in range(count.value)
    ]


def simulate(text, newer=False, units="LPS"):
    """Every step, tightly converged."""
    epanet, project = ctypes.CDLL(newer_library() if newer else library_path()), ctypes.c_void_p()
    if newer and units == "LPS":  # 2.3.5 takes kilowatts for 1.341 times as many
        text = re.sub(r"(?i)(?<= POWER )\s*([\d.]+)", lambda found: str(float(found[1]) * 0.7457), text)
    epanet.EN_createproject(ctypes.byref(project))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "it.inp").write_text(text, encoding="latin-1")
        assert epanet.EN_open(project, os.fsencode(f"{folder}/it.inp"), os.fsencode(os.devnull), b"") < 100
    for option, value in ((0, 300), (1, 1e-6)):
        epanet.EN_setoption(project, option, ctypes.c_double(value))
    epanet.EN_openH(project)
    epanet.EN_initH(project, 0)
    nodes, links = _ids(epanet, project, "node", 0), _ids(epanet, project, "link", 2)
    time, length, steps = ctypes.c_long(), ctypes.c_long(1), []
    while length.value:
        code = epanet.EN_runH(project, ctypes.byref(time))
        state = (
            _read(epanet, project, "node", NODE_VALUES, nodes),
            _read(epanet, project, "link", LINK_VALUES, links),
        )
        epanet.EN_nextH(project, ctypes.byref(length))
        steps.append(Step(time.value, length.value, *state, converged=code != 1 and code < 100))
    epanet.EN_closeH(project)
    epanet.EN_close(project)
    epanet.EN_deleteproject(project)
    return steps


def keeps_count(steps, tank, flow_unit=0.001):
    """Whether no step takes a tank past empty, or past full with no overflow, by over two seconds' flow."""
    for step in steps:
        node = step.nodes[tank]
        due = node["volume"] + node["demand"] * flow_unit * max(step.length - 2, 0)
        if due < node["least"] - 0.01 or (due > node["most"] + 0.01 and not node["overflows"]):
            return False
    return True


def water_from_nothing(steps, tank, flow_unit=0.001):
    """The most by which the volume that a tank has given exceeds what it held, as a share of its capacity."""
    first = steps[0].nodes[tank]
    volume, worst = first["volume"], 0.0
    for step in steps:
        volume = min(volume + step.nodes[tank]["demand"] * flow_unit * step.length, first["most"])
        worst = max(worst, first["least"] - volume)
    return worst / (first["most"] - first["least"])
