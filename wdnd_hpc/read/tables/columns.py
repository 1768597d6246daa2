"""Columns, known by the words of their titles."""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple, Self

_SIGNS = {"/": " per ", '"': " inch ", "″": " inch ", "”": " inch ", "ø": " diameter ", "⌀": " diameter "}


class Column(NamedTuple):
    place: int
    title: str
    words: str
    """The title as small ASCII words: "Unit-Cost (€/m)" is "unit cost per m"."""
    label: str = ""
    """What stands beside the number in every cell, such as "mm". It is among the words."""

    @classmethod
    def titled(cls, place: int, title: str, label: str = "") -> Self:
        spelt = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", f"{title[:200]} {label}").lower()
        parts = unicodedata.normalize("NFKD", spelt.translate(str.maketrans(_SIGNS)))
        letters = "".join(each for each in parts if not unicodedata.combining(each))
        return cls(place, title, " ".join(re.findall(r"[a-z]+|\d+", letters)), label)

    def says(self, pattern: str) -> bool:
        return bool(re.search(rf"\b(?:{pattern})\b", self.words))

    def unit(self, units: dict[str, float]) -> float | None:
        """The size of the unit that the title names, if it names just one."""
        sizes = {size for spelling, size in units.items() if self.says(spelling)}
        return sizes.pop() if len(sizes) == 1 else None


Wanted = Callable[[Column], bool]
