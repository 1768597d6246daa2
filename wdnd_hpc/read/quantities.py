"""Values that may carry a unit, such as "35 psi". Each kind is returned in the unit of a bare number."""

import re
from dataclasses import dataclass

from wdnd_hpc.epanet.units import FOOT, INCH
from wdnd_hpc.read.inp.times import seconds_in
from wdnd_hpc.read.numbers import PLAIN, plain_digits

_KPA = 1 / 9.80665
_GALLON, _IMPERIAL_GALLON = 3.785411784, 4.54609
_SPELLINGS = {
    "metres": "m",
    "meters": "m",
    "feet": "ft",
    "inch": "in",
    "inches": "in",
    '"': "in",
    "³": "3",
    "sec": "s",
}


@dataclass(frozen=True, eq=False)
class Kind:
    example: str
    units: dict[str, float]
    """The first is that of a bare number."""

    def __call__(self, value: object) -> object:
        """Anything but text is left for the caller to check. Raises `ValueError` with advice."""
        if not isinstance(value, str):
            return value
        text = plain_digits(value).strip()
        if not (number := PLAIN.match(text)) or text[number.end() :].startswith(","):
            raise ValueError(
                f'it must be a number, or one with a unit and a decimal point, like "{self.example}"'
            )
        unit = re.sub(
            "|".join(sorted(_SPELLINGS, key=len, reverse=True)),
            lambda found: _SPELLINGS[found[0]],
            "".join(text[number.end() :].lower().split()),
        )
        known = {name.lower(): size for name, size in self.units.items()}
        if not unit:
            raise ValueError(f'it must be a number, without quotes, or have a unit, like "{self.example}"')
        if unit not in known:
            raise ValueError(f"its unit must be one of {', '.join(self.units)}")
        return float(number[0]) * known[unit]


PRESSURE = Kind(
    "35 psi",
    {"m": 1.0, "ft": FOOT, "psi": 6.894757 * _KPA, "bar": 100 * _KPA, "kPa": _KPA, "MPa": 1000 * _KPA},
)
VELOCITY = Kind("6 ft/s", {"m/s": 1.0, "ft/s": FOOT, "fps": FOOT})
DIAMETER = Kind("6 in", {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 1000 * INCH, "ft": 1000 * FOOT})
GRADIENT = Kind(
    "10 ft/1000 ft",
    {"m/km": 1.0, "ft/1000ft": 1.0, "ft/kft": 1.0, "m/100m": 10.0, "m/m": 1000.0, "ft/ft": 1000.0, "%": 10.0},
)
FLOW = Kind(
    "1000 gpm",
    {"L/s": 1.0, "lps": 1.0, "L/min": 1 / 60, "lpm": 1 / 60, "m3/s": 1000.0, "m3/h": 1 / 3.6, "cmh": 1 / 3.6}
    | {
        "m3/d": 1 / 86.4,
        "cmd": 1 / 86.4,
        "MLD": 1e6 / 86400,
        "gpm": _GALLON / 60,
        "igpm": _IMPERIAL_GALLON / 60,
    }
    | {"cfs": 1000 * FOOT**3, "MGD": _GALLON * 1e6 / 86400},
)


def seconds_of(text: str) -> int:
    """A bare number could be hours, as in EPANET, or seconds, so it is refused."""
    seconds = None if PLAIN.fullmatch(text.strip()) or len(text) > 50 else seconds_in(text.strip().upper())
    if seconds is None:
        raise ValueError('it must be a time in quotes, like "18:00", "0:05" or "5 min"')
    return round(seconds)
