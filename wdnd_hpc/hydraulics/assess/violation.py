"""A limit that is missed, and how to say so."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from wdnd_hpc.hydraulics.assess.observed import Finding
from wdnd_hpc.model import Network
from wdnd_hpc.model.limits import Fault
from wdnd_hpc.text.clock import clock
from wdnd_hpc.text.units import SI, UnitSystem

Kind: TypeAlias = Literal[
    "min_pressure", "max_pressure", "max_velocity", "max_gradient", "unsolved",
    "min_diameter", "max_diameter", "same_size",
    "tank_empty", "tank_overfilled", "tank_level", "cut_off",
    "valve_flow", "valve_pressure", "valve_impossible", "pump_flow", "pump_head",
]  # fmt: skip

NO_PRESSURE = -1000.0
"""Metres. Below this a figure says only that the water cannot get there."""

_SENTENCES = {
    "min_pressure": "junction {id} has {value:,.3f} {unit} of pressure {when} (at least {limit:g})",
    "max_pressure": "junction {id} has {value:,.3f} {unit} of pressure {when} (at most {limit:g})",
    "max_velocity": "pipe {id} runs at {value:,.3f} {unit} {when} (at most {limit:g})",
    "max_gradient": "pipe {id} loses {value:,.3f} {unit} {when} (at most {limit:g})",
    "unsolved": "EPANET's hydraulics do not converge {when}",
    "min_diameter": "pipe {id} is laid at {value:g} {unit} (at least {limit:g})",
    "max_diameter": "pipe {id} is laid at {value:g} {unit} (at most {limit:g})",
    "same_size": "pipe {id} is not treated like the first pipe of its same_size group",
    "tank_empty": "tank {id} is empty from {time}{case}, and the simulation goes on drawing from it",
    "tank_overfilled": "tank {id} is full from {time}{case}, and goes on taking water with no overflow",
    "tank_level": "tank {id} ends at a level of {value:,.3f} {unit} (at least {limit:.3f})",
    "cut_off": "junction {id} has a demand {when}, but every way to it is closed",
    "valve_flow": "flow-control valve {id} passes {value:,.2f} {unit} {when} (it is set to {limit:,.2f})",
    "valve_pressure": "valve {id} cannot hold its pressure {when}",
    "valve_impossible": "valve {id} is made to pass a flow that it could not {when}",
    "pump_flow": "pump {id} runs beyond the end of its curve {when}, at {value:,.2f} {unit}",
    "pump_head": "pump {id} cannot lift the water {when}",
}
_QUANTITIES = {
    **dict.fromkeys(("min_pressure", "max_pressure"), "pressure"),
    **dict.fromkeys(("min_diameter", "max_diameter"), "diameter"),
    **dict.fromkeys(("valve_flow", "pump_flow"), "flow"),
    **{"max_velocity": "velocity", "max_gradient": "gradient"},
}
"""The fields of `UnitSystem`. Any other value is a length."""
_KINDS: dict[Fault, Kind] = {
    Fault.OVERDRAWN: "tank_empty",
    Fault.OVERFILLED: "tank_overfilled",
    Fault.CUT_OFF: "cut_off",
    Fault.FALSE_FLOW: "valve_impossible",
    Fault.LOW_AT_END: "tank_level",
    Fault.STARVED: "valve_flow",
    Fault.BEYOND_CURVE: "pump_flow",
    Fault.CANNOT_LIFT: "pump_head",
    Fault.CANNOT_HOLD: "valve_pressure",
}
_REMARKS = {
    Fault.DRAINED: "tank {id} runs empty {when}",
    Fault.SPILLS: "tank {id} overflows {when}",
    Fault.DRY_EMITTER: "the emitter at {id} stands above the grade line {when}. EPANET would draw water in "
    "through it, which is not counted here",
    Fault.HUGE_LIFT: "pump {id}, of constant power, lifts {value:,.0f} m {when}. Give it its curve",
}
_AT_NODES = (
    Fault.OVERDRAWN,
    Fault.OVERFILLED,
    Fault.CUT_OFF,
    Fault.LOW_AT_END,
    Fault.DRAINED,
    Fault.SPILLS,
    Fault.DRY_EMITTER,
)


def _when(time: int, case: str | None) -> str:
    return f"at {clock(time)}" if case is None else f"in the case '{case}'"


@dataclass(frozen=True)
class Violation:
    """A limit at one node or link, and the worst value there."""

    kind: Kind
    id: str | None
    """The node or link. None where the hydraulics do not converge."""
    time_s: int
    """From the start of the simulation."""
    value: float | None
    """Metres of pressure or level, m/s, m/km, mm or L/s."""
    limit: float | None
    case: str | None = None
    """None in the normal day."""

    def __str__(self) -> str:
        return self.in_units(SI)

    def in_units(self, units: UnitSystem) -> str:
        """The sentence, with its figures in these units."""
        when, case = _when(self.time_s, self.case), f" in the case '{self.case}'" * (self.case is not None)
        if self.kind == "min_pressure" and (self.value or 0) < NO_PRESSURE:
            return f"junction {self.id} cannot be supplied {when}"
        own, shown = (getattr(each, _QUANTITIES.get(self.kind, "length")) for each in (SI, units))
        value, limit = (
            None if each is None else each * (own.size / shown.size) for each in (self.value, self.limit)
        )
        unit = "m a kilometre" if shown is SI.gradient else shown.name
        return _SENTENCES[self.kind].format(
            id=self.id, value=value, limit=limit, unit=unit, when=when, time=clock(self.time_s), case=case
        )


def _name(network: Network, found: Finding) -> str:
    return (network.node_ids if found.fault in _AT_NODES else network.link_ids)[found.place]


def is_violation(found: Finding) -> bool:
    return found.counts and found.fault in _KINDS


def as_violation(network: Network, found: Finding, case: str | None) -> Violation:
    kind = _KINDS[found.fault]
    value, limit = {
        "tank_level": (found.value, found.limit),
        "valve_flow": (found.value * 1000, found.limit * 1000),
        "pump_flow": (found.value * 1000, None),
    }.get(kind, (None, None))
    return Violation(kind, _name(network, found), found.time, value, limit, case)


def remark(network: Network, found: Finding, case: str | None) -> str:
    """A sentence for a finding that fails no design."""
    if found.fault in _KINDS:
        text = str(as_violation(network, found, case))
    else:
        text = _REMARKS[found.fault].format(
            id=_name(network, found), when=_when(found.time, case), value=found.value
        )
    return f"{text[0].upper()}{text[1:]}."
