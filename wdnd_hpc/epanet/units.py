"""The units of an input file, with EPANET's own rounded constants."""

from dataclasses import dataclass

from wdnd_hpc.model import HeadLossLaw

FOOT = 0.3048
INCH = 0.0254
PSI_PER_FOOT = 0.4333
KPA_PER_PSI = 6.895
KW_PER_HP = 0.7457
HEAD_TIMES_FLOW_PER_HP = 8.814 * FOOT**4
WATER_VISCOSITY = 1.1e-5 * FOOT**2

PER_CFS = {
    "CFS": 1.0,
    "GPM": 448.831,
    "MGD": 0.64632,
    "IMGD": 0.5382,
    "AFD": 1.9837,
    "LPS": 28.317,
    "LPM": 1699.0,
    "MLD": 2.4466,
    "CMH": 101.94,
    "CMD": 2446.6,
}
"""Flow units in a cubic foot a second, in the order of their codes."""
US_FLOW_UNITS = ("CFS", "GPM", "MGD", "IMGD", "AFD")


@dataclass(frozen=True)
class Units:
    """What one of the file's units is in SI."""

    flow: float
    length: float
    diameter: float
    roughness: float

    @classmethod
    def of(cls, flow_unit: str, law: HeadLossLaw) -> "Units":
        length, diameter = (FOOT, INCH) if flow_unit in US_FLOW_UNITS else (1.0, 0.001)
        roughness = length / 1000 if law is HeadLossLaw.DARCY_WEISBACH else 1.0
        return cls(FOOT**3 / PER_CFS[flow_unit], length, diameter, roughness)
