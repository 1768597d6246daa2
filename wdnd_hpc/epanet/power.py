"""Pumps whose power is in kW, which some builds of EPANET 2.3 take for 1.341 times as much."""

from collections.abc import Callable

from wdnd_hpc.epanet.units import FOOT, HEAD_TIMES_FLOW_PER_HP, KW_PER_HP, US_FLOW_UNITS

PROBE = """\
[JUNCTIONS]
J 0 28.317
[RESERVOIRS]
R 0
[PUMPS]
P R J POWER 1
[OPTIONS]
UNITS LPS
[REPORT]
MESSAGES NO
[END]
"""
_TRUE_HEAD = HEAD_TIMES_FLOW_PER_HP / KW_PER_HP / FOOT**3


def with_true_power(text: str, head_in_probe: Callable[[], float]) -> str:
    """A tidied file with each such pump made weaker, if this library would make it too strong."""
    before, heading, rest = text.partition("[PUMPS]\n")
    pumps, bracket, after = rest.partition("[VALVES]")
    is_in_hp = any(f"\nUNITS {unit}\n" in after for unit in US_FLOW_UNITS)
    if is_in_hp or " POWE" not in pumps.upper() or text == PROBE or head_in_probe() < 1.1 * _TRUE_HEAD:
        return text
    rows = [line.split() for line in pumps.splitlines()]
    for row in rows:
        for place in range(3, len(row), 2):
            if row[place].upper().startswith("POWE"):
                row[place + 1] = repr(float(row[place + 1]) * KW_PER_HP)
    return before + heading + "".join(f"{' '.join(row)}\n" for row in rows) + bracket + after
