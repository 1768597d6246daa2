"""Numbers as people write them: with a decimal point or comma, and perhaps with thousands set apart."""

import re
from collections.abc import Iterable

PLAIN = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:(?:[{other} '\u2019]\d{{3}})+|(?:,\d\d)+,\d{{3}}))(?:[{mark}]\d*)?"
        r"(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_FULL_WIDTH = {0xFF0B + place: each for place, each in enumerate("+,-./0123456789")} | {0x2212: "-"}


def plain_digits(text: str) -> str:
    """The text with ASCII for a typeset minus sign, and for the wide digits of East Asian keyboards."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def is_ambiguous(text: str) -> bool:
    """Whether it is like 1,234 or 1.234, which are each read in two ways."""
    return bool(_EITHER_WAY.fullmatch(text))


def read_with(mark: str, text: str) -> float | None:
    """The number, given its decimal mark, or None if the text is not one."""
    if not _SPELLINGS[mark].fullmatch(text):
        return None
    plain = re.sub(rf"[^\deE+\-{mark}]", "", text).replace(mark, ".")
    return float(plain) if PLAIN.fullmatch(plain) else None


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks of those numbers that can be read in only one way."""
    marks: set[str] = set()
    for text in texts:
        possible = [mark for mark in ".," if read_with(mark, text) is not None]
        if len(possible) == 1:
            marks.update(possible)
    return marks
