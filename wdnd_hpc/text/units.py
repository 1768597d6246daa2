"""The units in which results are shown. Inside, and in JSON, everything is SI."""

from typing import Any, NamedTuple

_FOOT, _INCH = 0.3048, 0.0254


class Measure(NamedTuple):
    name: str
    size: float
    """In SI units; for a pressure, in metres of water."""

    def of(self, value: Any) -> Any:
        """A number or an array, from SI."""
        return value / self.size

    def show(self, value: float, form: str = "z,.2f") -> str:
        return f"{self.of(value):{form}} {self.name}"

    def key(self, stem: str) -> str:
        """A column's title, such as velocity_m_s."""
        return f"{stem}_{self.name.lower().replace('/', '_').replace(' ', '')}"


class UnitSystem(NamedTuple):
    pressure: Measure
    length: Measure
    diameter: Measure
    roughness: Measure
    """Under Darcy-Weisbach."""
    flow: Measure
    velocity: Measure
    gradient: Measure


SI = UnitSystem(
    pressure=Measure("m", 1.0),
    length=Measure("m", 1.0),
    diameter=Measure("mm", 0.001),
    roughness=Measure("mm", 0.001),
    flow=Measure("L/s", 0.001),
    velocity=Measure("m/s", 1.0),
    gradient=Measure("m/km", 0.001),
)
US = UnitSystem(
    pressure=Measure("psi", 6.894757 / 9.80665),
    length=Measure("ft", _FOOT),
    diameter=Measure("in", _INCH),
    roughness=Measure("millifeet", _FOOT / 1000),
    flow=Measure("gpm", 231 * _INCH**3 / 60),
    velocity=Measure("ft/s", _FOOT),
    gradient=Measure("ft/1000 ft", 0.001),
)
UNIT_SYSTEMS = {"si": SI, "us": US}
