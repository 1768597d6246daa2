"""Small networks for the tests of reading, checking and solving, and ways to vary them."""

import ctypes
import os
from importlib.util import find_spec
from pathlib import Path

from wdnd_hpc.epanet.library import library

INPUTS = Path(__file__).parent / "read" / "inputs"
WNTR_NETWORKS = Path(find_spec("wntr").origin).parent / "library" / "networks"

LOOP = (INPUTS / "clean.inp").read_text()
"""Four junctions on one loop. Its lowest pressure is 42.52 m."""

WORKS = """\
[JUNCTIONS]
S 5 0
A 10 10 day
B 12 15 day
C 8 12
D 2 8 day
E 2 0
F 1 4
[RESERVOIRS]
R 30
[TANKS]
T 48 3 0 6 12 0
[PIPES]
P0 R S 20 300 130
P1 A B 400 200 130 2 Open
P2 A C 400 200 130 0 CV
P3 B C 400 150 130
P4 B T 200 200 130
P5 D E 300 150 130
[PUMPS]
U S A HEAD lift
[VALVES]
V C D 150 PRV 35 0
W E F 150 FCV 50 0
[EMITTERS]
E 0.5
[CURVES]
lift 60 25
[PATTERNS]
day 0.5 1.0 1.5
[STATUS]
V 34
[CONTROLS]
LINK V 31 AT TIME 2
LINK V 28 IF NODE B BELOW 37.9
LINK U CLOSED IF NODE T ABOVE 5.5
[RULES]
RULE night
IF SYSTEM CLOCKTIME >= 4 AM
AND JUNCTION A PRESSURE ABOVE 10
AND SYSTEM DEMAND > 5
AND LINK P0 FLOW > 1
THEN VALVE V SETTING IS 26
PRIORITY 1
[TIMES]
Duration 6:00
[OPTIONS]
Units LPS
[END]
"""
"""Something of everything that the native engine leaves to EPANET."""


def changed(text, *pairs):
    """The text with each (old, new) replaced."""
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def with_section(section, text=LOOP):
    return changed(text, "[END]", f"{section}\n[END]")


def write(folder, content, name="town.inp"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def epanet_pressures(path):
    """The junctions' pressures in each period, from EPANET alone on the file as it is. None if it refuses."""
    epanet, project = library(), ctypes.c_void_p()
    seconds, count, sources, value = ctypes.c_long(1), ctypes.c_int(), ctypes.c_int(), ctypes.c_double()
    epanet.EN_createproject(ctypes.byref(project))
    periods = None
    if epanet.EN_open(project, os.fsencode(path), os.fsencode(os.devnull), b"") < 100:
        periods = {}
        epanet.EN_getcount(project, 0, ctypes.byref(count))
        epanet.EN_getcount(project, 1, ctypes.byref(sources))
        epanet.EN_setoption(project, 1, ctypes.c_double(1e-6))
        epanet.EN_openH(project)
        epanet.EN_initH(project, 0)
        while seconds.value:
            epanet.EN_runH(project, ctypes.byref(seconds))
            pressures = periods[seconds.value] = []
            for junction in range(1, count.value - sources.value + 1):
                epanet.EN_getnodevalue(project, junction, 11, ctypes.byref(value))
                pressures.append(value.value)
            epanet.EN_nextH(project, ctypes.byref(seconds))
        epanet.EN_closeH(project)
    epanet.EN_close(project)
    epanet.EN_deleteproject(project)
    return periods


_NUMBERS = b"0 -1 1 0.001 1e-300 1e14 999 1,5".split()
_AWKWARD = [
    *_NUMBERS,
    *b'1e400 nan inf 0x10 1,500 . - * 1:2:3:4:5 0:00:01 A R T P1 U V day lift " "a ; [ ] %s%n ~0'.split(),
    *b"[END] [PIPES] [TANKS] [RULES] [CURVES] [STATUS] [DEMANDS] [TIMES] [OPTIONS]".split(),
    *b"RULE IF THEN AND ELSE OPEN CLOSED CV GPV PSV PBV HEAD POWER SPEED PATTERN SYSTEM FILLTIME CMS".split(),
    *(b"\n", b"\r", b"\0", b"\xff\xfe", b"\xc3", b",", b"\t", b"=", b"x" * 2000, b"9" * 2000, b"1 " * 600),
]


def mangled(data, random):
    """A file with a few of its tokens, lines or bytes spoilt."""
    for _ in range(random.choice((1, 1, 2, 4))):
        lines = data.split(b"\n")
        row = random.randrange(len(lines))
        tokens = lines[row].split(b" ")
        place, cut = random.randrange(len(tokens)), random.randrange(len(lines[row]) + 1)
        before, after = tokens[:place], tokens[place + 1 :]
        if tokens[place][:1].isdigit() and random.random() < 0.7:  # likelier to get as far as the solver
            data = data.replace(lines[row], b" ".join([*before, random.choice(_NUMBERS), *after]), 1)
            continue
        lines[row] = random.choice(
            (
                b" ".join([*before, random.choice(_AWKWARD), *after]),
                b" ".join([*before, random.choice(_AWKWARD), *after]),
                b" ".join([*before, random.choice(data.split() or [b""]), *after]),
                b" ".join([*before, random.choice(_AWKWARD), *tokens[place:]]),
                b" ".join([*before, *after]),
                lines[row][:cut],
                lines[row][:cut] + random.choice(_AWKWARD) + lines[row][cut:],
                lines[row][:cut] + random.randbytes(2) + lines[row][cut:],
                lines[row] + b"\n" + random.choice(lines),
                b"",
            )
        )
        data = b"\n".join(lines)
    return data
