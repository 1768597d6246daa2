"""Decimal commas, which EPANET refuses."""

import re
from collections.abc import Iterator

from wdnd_hpc.read.inp.rows import HYDRAULIC_SECTIONS, LINK_SECTIONS, NODE_SECTIONS, InpFile, Row
from wdnd_hpc.read.numbers import is_ambiguous

_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+(?:[eE][+-]?\d+)?", re.ASCII)


def _numbers_with_commas(file: InpFile) -> Iterator[tuple[str, Row, int]]:
    ids = {row.tokens[0] for row in file.rows(*NODE_SECTIONS, *LINK_SECTIONS, "PATTERNS", "CURVES")}
    for section in [section for section in file.sections if section not in ("TITLE", "TAGS")]:
        for row in file.sections[section]:
            for place, token in enumerate(row.tokens):
                if "," in token and token not in ids and _DECIMAL_COMMA.fullmatch(token):
                    yield section, row, place


def _has_points(rows: list[Row], place: int) -> bool:
    return any("." in row.word(place) for row in rows)


def use_decimal_points(file: InpFile) -> list[tuple[Row, int]]:
    """Turn decimal commas into points, and return the rows and places that changed.

    1,200 may mean twelve hundred. It is a decimal only where other commas plainly are, and its column has no
    points.
    """
    found = list(_numbers_with_commas(file))
    commas_are_decimal = any(not is_ambiguous(row.tokens[place]) for _, row, place in found)
    doubtful: dict[tuple[str, int], Row] = {}
    for section, row, place in found:
        if section in HYDRAULIC_SECTIONS and is_ambiguous(row.tokens[place]):
            doubtful.setdefault((section, place), row)
    for (section, place), row in doubtful.items():
        if not commas_are_decimal or _has_points(file.sections[section], place):
            token = row.tokens[place]
            readings = f"{token.replace(',', '')} or {token.replace(',', '.')}"
            raise file.error(row, f"{token} is ambiguous: it could be {readings}. Write the one you mean.")
    for _, row, place in found:
        row.tokens[place] = row.tokens[place].replace(",", ".")
    return [(row, place) for _, row, place in found]
