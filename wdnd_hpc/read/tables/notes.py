"""What a table's title rows, notes and ignored cells say about units."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from wdnd_hpc.read.tables.columns import Column, says, without, words_of
from wdnd_hpc.read.tables.rows import Record
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.read.tables.units import PIECE, SUBJECTS, Quantity, Unit

_QUOTATION = re.compile(r'(?<!\w)["“]([^"”]*)["”]')
_PUNCTUATION = re.compile(r"[()\[\]:;=–]| - |(?<!\d)[.,]|[.,](?!\d)")
_BREAK = "stop"
"""The word that stands for punctuation."""
_OPENING = re.compile(rf"(?:^|\b(?:in|are|is|units?|{_BREAK}|{SUBJECTS}) )$")
_CLOSING = re.compile(rf"$| (?:{_BREAK}|of|g|gauge|head|water|h 2 o|wc|above|at|and|for|unless|throughout)\b")
_GENERAL = rf"all|the|values?|figures?|numbers?|units?|notes?|are|is|in|given|below|eur|usd|gbp|chf|{_BREAK}"
_HEDGE = r"not|convert\w*|was|were|former\w*|original\w*|previous\w*|except|add|plus|extra"
_NAMES_OF_PLACES = r"(?:node|junction)s?|from|to|start|end"


class Remark(NamedTuple):
    """A unit that is named outside the columns that are read."""

    record: Record
    text: str
    unit: Unit
    is_declared: bool
    """As in "in bar" or "(bar)", and unlike in "16 bar" or "Bar Hill"."""
    is_ours: bool
    """Declared of the quantity that is sought, or of the whole table."""
    is_foreign: bool
    """Said of another quantity."""


def _remarks(record: Record, text: str, quantity: Quantity) -> Iterator[Remark]:
    spelt = re.sub(r"(?i)(?<=[(\[])in\.?(?=[)\]])", "inch", _QUOTATION.sub(r"\1", text[:1000]))
    words = words_of(_PUNCTUATION.sub(f" {_BREAK} ", spelt))
    is_price = quantity.preposition == "per"
    for found, unit in quantity.find(words):
        before = words[: found.start()]
        subjects = re.findall(rf"\b(?:{SUBJECTS})\b", before)
        is_named = bool(subjects) and says(subjects[-1], quantity.subject)
        if is_price:  # as in "prices of all sizes per m"
            is_named = is_named or (says(before, quantity.subject) and not says(subjects[-1], "weights?"))
            if not is_named and (unit == PIECE or not says(found[0], "per")):
                continue
        elif before.endswith("per ") or (unit in quantity.unlikely and not is_named):
            continue
        is_general = not quantity.is_minor and not without(before, _GENERAL)
        is_declared = (
            says(found[0], "per|pro|par|por|je|each")
            if is_price
            else bool(_OPENING.search(before) and _CLOSING.match(words, found.end()))
        )
        if not is_declared and (unit in quantity.unlikely or (quantity.is_minor and not is_named)):
            continue
        is_ours = is_declared and (is_named or is_general) and not says(words, _HEDGE)
        is_foreign = not is_named and (bool(subjects) or quantity.is_minor)
        yield Remark(record, text, unit, is_declared, is_ours, is_foreign)


def noted_units(table: Table, quantity: Quantity) -> list[Remark]:
    """The units named in title rows, in notes, and in header cells that head no data."""
    texts = [(note, " ".join(note.cells) if table.delimiter == " " else note.text) for note in table.notes]
    texts += [
        (table.header, each.title)
        for each in table.columns
        if not table.is_filled(each) and not re.search(r"(?i)min|max|upper|lower|rough", each.title)
    ]
    return [remark for record, text in texts for remark in _remarks(record, text, quantity)]


def units_in_ignored_cells(
    table: Table, quantity: Quantity, also: list[Column]
) -> Iterator[tuple[int, Remark]]:
    """Each unit named in a cell that is not read or is in a column of `also`, with its row's place."""
    passed_over = {each.place for each in table.meanings if each not in also} | {
        each.place for each in (*table.columns, *table.unit_columns) if _is_of_something_else(each, quantity)
    }
    known: dict[str, list[Remark]] = {}
    for row, record in enumerate(table.records):
        for place, cell in enumerate(record.cells):
            if place not in passed_over and re.search(r'[A-Za-z"″]', cell):
                if cell not in known:
                    known[cell] = list(_remarks(record, cell, quantity))
                yield from ((row, remark._replace(record=record)) for remark in known[cell])


def _is_of_something_else(column: Column, quantity: Quantity) -> bool:
    """Rivals, which say the quantity's own subject, are judged by their values instead."""
    is_unit_column = column.says(r"units?") and column.says(quantity.subject)
    return column.says(f"{_NAMES_OF_PLACES}|{SUBJECTS}") and not is_unit_column
