"""The quantities that tables hold, and the spellings of their units."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from wdnd_hpc.epanet.units import FOOT, INCH
from wdnd_hpc.read.numbers import is_ambiguous, read_with
from wdnd_hpc.read.tables.columns import without, words_of


class Unit(NamedTuple):
    name: str
    size: float
    """In SI. NaN for a unit that is recognised only so that it is not taken for another."""


Found = tuple[re.Match[str], Unit]

METRES, FEET = Unit("m", 1.0), Unit("ft", FOOT)
MILLIMETRES, INCHES = Unit("mm", 0.001), Unit("inches", INCH)
PIECE = Unit("piece", 0.0)
"""Its length is in another column."""

CURRENCY = r"(?:[$€£¥₹₽]|EUR|USD|GBP|CHF)"
_METRE, _FOOT = "m|meters?|metres?|metros?|mtrs?|lm|ml|lfm", "ft|foot|feet|lf"
_KPA = 1 / 9.80665
_LENGTHS = {
    r"micro m|um|microns?|micromet\w+": Unit("µm", 1e-6),
    r"mm|millimet\w+": MILLIMETRES,
    r"cm|centimet\w+": Unit("cm", 0.01),
    "inch|inches|zoll|in$": INCHES,
    "millifeet|millifoot|mft": Unit("millifeet", FOOT / 1000),
    _METRE: METRES,
    _FOOT: FEET,
}
_PRESSURES = {
    r"(?:bar|psi|k ?pa) ?a(?:bs\w*)?|atm|atmospheres?|m ?bar|millibars?|h ?pa|pascals?|torr|(?:mm|in) ?hg"
    r"|(?:k ?gf?|k ?n|n|lbf?s?) (?:per )?(?:sq )?(?:[cm]?m|in|ft)(?: 2)?"
    r"|(?:mm|cm|in|inch|inches) (?:of )?(?:h 2 o|water|wc|wg|ws)": Unit("another unit", math.nan),
    "k ?pag?|kilopascals?": Unit("kPa", _KPA),
    "m ?pa|megapascals?": Unit("MPa", 1000 * _KPA),
    "pa": Unit("Pa", _KPA / 1000),
    "psig?": Unit("psi", 6.894757 * _KPA),
    "bars?|barg": Unit("bar", 100 * _KPA),
    "m|meters?|metres?|metros?|mh|mca|mwc|mce|mws": METRES,
    "ft|feet|foot": FEET,
}
_LITRES, _CUBIC_METRES = r"(?:l|lit(?:er|re)s?)", r"(?:m 3|cubic met(?:er|re)s?)"
_GALLON = 231 * INCH**3
LITRES_A_SECOND = Unit("L/s", 0.001)
_FLOWS = {
    r"(?:imp\w*|uk|i) ?(?:gpm|mgd|gal\w* per \w+)": Unit("another unit", math.nan),
    rf"{_LITRES} (?:per )?(?:s|sec|second)|lps": LITRES_A_SECOND,
    rf"{_LITRES} (?:per )?min(?:ute)?|lpm": Unit("L/min", 0.001 / 60),
    rf"{_CUBIC_METRES} (?:per )?(?:s|sec|second)|cms": Unit("m³/s", 1.0),
    rf"{_CUBIC_METRES} (?:per )?(?:h|hr|hour)|cmh": Unit("m³/h", 1 / 3600),
    rf"{_CUBIC_METRES} (?:per )?(?:d|day)|cmd": Unit("m³/d", 1 / 86400),
    r"(?:us ?)?(?:gpm|gal\w* per min(?:ute)?)": Unit("gpm", _GALLON / 60),
    "mgd": Unit("MGD", 1e6 * _GALLON / 86400),
    "mld|ml per d(?:ay)?": Unit("ML/d", 1000 / 86400),
    "cfs|ft 3 per s": Unit("cfs", FOOT**3),
}
_RUNS = {_METRE: METRES, _FOOT: FEET, r"km|kilomet\w+": Unit("km", 1000.0), "yd|yards?": Unit("yd", 3 * FOOT)}
_COUNTS = {"one": 1, "six": 6, "ten": 10, "twelve": 12, "twenty": 20, "hundred": 100, "thousand": 1000}
_PIECES = r"(?:length|pipe|piece|pc|stick|joint|coil|roll|bar|stange|stuck)s?"
_RUN = (
    rf"(?:(?P<count>\d{{1,3}} 000|\d[\d.,]*|{'|'.join(_COUNTS)}) )?(?:linear |lineal |lin |running )?"
    rf"(?P<run>{'|'.join(_RUNS)})"
)
_PER = "(?:per|pro|par|por|je|for)"
_PRICE_BASES = [  # the first that fits decides
    rf"\b{_PER} (?:{_PIECES} (?:of )?(?=\d)|unit (?:length )?(?:in )?)?{_RUN}\b(?P<power> [23]\b)?",
    rf"\b(?=\d){_RUN} {_PIECES}\b",
    rf"\b(?:{_PER} {_PIECES}|each|ea)\b",
]
_FILLER = r"in(?! ?$)|of|water|head|column|gauge|g|h 2 o|2 o|wc|ws|ca|ce|eur|usd|gbp|chf|rs"


def spelt(spellings: dict[str, Unit], words: str) -> Iterator[Found]:
    units = list(spellings.values())
    for found in re.finditer(rf"\b(?:{'|'.join(f'({each})' for each in spellings)})\b", words):
        yield found, units[(found.lastindex or 0) - 1]


def _count(text: str) -> float:
    """A length like 1.000 or 1,000 is in thousands; any other with three decimals could be either."""
    if is_ambiguous(text):
        return float(text[:-4]) * 1000 if text.endswith("000") else math.nan
    return _COUNTS.get(text) or read_with(".", text) or read_with(",", text) or math.nan


def _price_basis(found: re.Match[str]) -> Unit:
    parts = found.groupdict()
    if "run" not in parts:
        return PIECE
    _, run = next(spelt(_RUNS, parts["run"]))
    count = math.nan if parts.get("power") else _count(parts["count"] or "1")
    return run if count == 1 else Unit(f"{count:g} {run.name}", count * run.size)


def _price_bases(words: str) -> Iterator[Found]:
    for pattern in _PRICE_BASES:
        if matches := list(re.finditer(pattern, words)):
            yield from ((found, _price_basis(found)) for found in matches)
            return


@dataclass(frozen=True)
class Quantity:
    subject: str
    """The words by which a note or a column of units refers to it."""
    find: Callable[[str], Iterator[Found]]
    advice: str
    preposition: str = "in"
    unlikely: tuple[Unit, ...] = ()
    """Units that are taken to be of something else, unless they are said to be of this."""
    is_minor: bool = False
    """Whether what is said of no column in particular is taken to be of another."""

    def named_in(self, words: str) -> set[Unit]:
        return {unit for _, unit in self.find(words)}

    def spelt_by(self, cell: str) -> Unit | None:
        """The unit, if the cell holds that and nothing more."""
        words = without(words_of(cell[:60]), _FILLER)
        for text in (words, f"per {words}") if self.preposition == "per" else (words,):
            for found, unit in self.find(text):
                if not without(text.replace(found[0], "", 1), f"{_PIECES}|per"):
                    return unit if self.preposition == "per" or found[0] == text else None
        return None


DIAMETER = Quantity(
    r"diam\w*|dia|dn|sizes?|bores?|dimensions?|\w*durchmesser|[io] ?d",
    partial(spelt, _LENGTHS),
    "Call it diameter_mm or diameter_inches.",
    unlikely=(METRES, FEET),
)
WALL = replace(DIAMETER, subject=r"walls?|thick\w*", advice="Call it wall_mm or wall_inches.", is_minor=True)
ROUGHNESS = replace(WALL, subject=r"ro?ug\w*|rauh\w*", advice="Call it roughness_mm or roughness_millifeet.")
LENGTH = Quantity("lengths?", partial(spelt, _RUNS), "Call it length_m or length_ft.", is_minor=True)
PRICE = Quantity(
    r"(?:unit)?(?:cost|price)s?|rates?|prix|couts?|preise?|kosten|precios?|cost[oe]|custo|preco|prezz[oi]",
    _price_bases,
    "Say what length it is for, as in 'price per m', 'price per ft' or 'price per 100 m'.",
    preposition="per",
)
PRESSURE = Quantity(
    r"\w*pressures?|press|limits?|heads?|p?min(?:imum|ima)?|p?max(?:imum|ima)?|\w*druck|pressions?|presion",
    partial(spelt, _PRESSURES),
    "Call it min_pressure_m or max_pressure_m for metres of head above the junction, "
    "or put (ft), (psi), (kPa) or (bar) in place of _m.",
)
FLOW = Quantity(r"(?:fire)?flows?|demands?|q", partial(spelt, _FLOWS), "Call it flow (L/s) or flow (gpm).")
OTHER_LENGTHS = r"lengths?|elev\w*|levels?|heights?|depths?|cover|ground|altitudes?|distances?|coordinates?"
_OTHER_SUBJECTS = rf"{OTHER_LENGTHS}|flows?|demands?|veloc\w*|weights?|ratings?"
SUBJECTS = "|".join(
    [*(each.subject for each in (DIAMETER, WALL, ROUGHNESS, PRICE, PRESSURE)), _OTHER_SUBJECTS]
)


def is_unit(cell: str) -> bool:
    return len(cell) <= 60 and any(each.spelt_by(cell) for each in (DIAMETER, PRESSURE, PRICE, FLOW))
