"""Columns, known by the words of their titles."""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple, Self

_SIGNS = str.maketrans(
    {"/": " per ", "μ": " micro ", "ø": " diameter ", "⌀": " diameter ", "∅": " diameter "}
    | dict.fromkeys('"″”', " inch ")
)
_BRACKETED_INCH = re.compile(r"(?<=[(\[])in\.?(?=[)\]])")


def words_of(text: str) -> str:
    """The text as small ASCII words and numbers: "Unit-Cost (€/5.8m)" is "unit cost per 5.8 m"."""
    spelt = _BRACKETED_INCH.sub("inch", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())
    parts = unicodedata.normalize("NFKD", spelt.translate(_SIGNS))
    letters = "".join(each for each in parts if not unicodedata.combining(each))
    return " ".join(re.findall(r"[a-z]+|[0-9]+(?:[.,][0-9]+)*", letters))


def says(words: str, pattern: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", words))


def without(words: str, pattern: str) -> str:
    return " ".join(re.sub(rf"\b(?:{pattern})\b", " ", words).split())


class Column(NamedTuple):
    place: int
    title: str
    words: str
    label: str = ""
    """What stands beside the number in every cell, such as "mm". It is among the words."""

    @classmethod
    def titled(cls, place: int, title: str, label: str = "") -> Self:
        return cls(place, title, words_of(f"{title[:200]} {label}"), label)

    def says(self, pattern: str) -> bool:
        return says(self.words, pattern)


Wanted = Callable[[Column], bool]
