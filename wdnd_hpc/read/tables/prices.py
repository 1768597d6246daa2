"""A catalogue's prices, brought to a metre of pipe."""

import re

import numpy as np

from wdnd_hpc.model import Floats
from wdnd_hpc.read.tables.columns import Column, says, words_of
from wdnd_hpc.read.tables.pipe_columns import is_cost, with_implied_per
from wdnd_hpc.read.tables.stated_units import Units, accept, ambiguous_unit, find_units, warn_of_other_units
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.read.tables.units import CURRENCY, LENGTH, PIECE, PRICE
from wdnd_hpc.text.messages import count_of, quoted

_SCALED_CURRENCY = re.compile(rf"\b[kKM] ?{CURRENCY}|[$€£¥₹₽](?:[kKM]\b|'?000)")
_SCALE = r"(?<!per )(?:thousands?|millions?|lakhs?)"
_ADJUSTMENT = r"labou?r|install\w*|laying|excavation|trench\w*|discount|rebate|rabatt|surcharge|total|net"
_SIGNS = {"€": "EUR", "£": "GBP", "$": "USD"}


def read_costs(table: Table, names: Column | None = None) -> Floats:
    """For a metre. The column of `names` may say that a price is for something else."""
    column = table.one(is_cost, _is_for_a_length, lambda each: not _is_a_multiplier(each))
    if _is_scaled(column.title) or column.says(r"per (m|ft) [23]"):
        raise table.error(
            table.header, f"{quoted(column.title)} is not a plain price for a length. {PRICE.advice}"
        )
    units = _units(table, column)
    accept(table, column, PRICE, units, "the price")
    cost = np.array(table.numbers(column)) / _lengths(table, column, units)
    table.refuse(column, cost < 0, "cannot be negative")
    _refuse_mixed_currencies(table, column)
    warn_of_other_units(table, column, PRICE, units, [names] if names else [])
    _warn_of_doubts(table, column, cost)
    return cost


def _is_for_a_length(column: Column) -> bool:
    """Whether it is for a metre, a foot or a kilometre, which beats a price for a coil or a piece."""
    return any(
        unit.name.isalpha() and unit != PIECE for unit in PRICE.named_in(with_implied_per(column).words)
    )


def _is_a_multiplier(column: Column) -> bool:
    """As where "Price" is 1200, "Per" is 100 and "Unit" is m."""
    return bool(re.fullmatch(r"(price |cost )?per|price (unit|basis|quantity)|preiseinheit", column.words))


def _is_scaled(text: str) -> bool:
    return bool(_SCALED_CURRENCY.search(text)) or says(words_of(text), _SCALE)


def _units(table: Table, column: Column) -> Units:
    units = find_units(table, with_implied_per(column), PRICE)
    is_per_something_else = column.says(r"per(?! unit\b)") and not PRICE.named_in(column.words)
    if units is None or is_per_something_else:
        raise ambiguous_unit(table, column, PRICE)
    for other in filter(_is_a_multiplier, table.unread()):
        if other != column and table.has_numbers(other):
            rule = f"only 1 is understood. Remove that column. {PRICE.advice[:-1]}"
            table.refuse(other, np.array(table.numbers(other, {"": 1})) != 1, rule)
            table.meanings[other] = ""
    return units


def _lengths(table: Table, column: Column, units: Units) -> Floats:
    """The metres of pipe that each row's price buys."""
    is_piece = units.sizes == PIECE.size
    if not is_piece.any():
        return units.sizes
    length = table.find(lambda each: each.says(r"lengths?|lange|longueur") and not is_cost(each))
    if length is None:
        raise table.error(
            table.records[int(is_piece.argmax())],
            f"{quoted(column.title)} is for a piece of unknown length. Add a column length_m, or remove "
            "the row if it is not a pipe.",
        )
    if (length_units := find_units(table, length, LENGTH)) is None:
        raise ambiguous_unit(table, length, LENGTH)
    accept(table, length, LENGTH, length_units, "a piece's length")
    metres = np.array(table.numbers(length, {"": 0, "-": 0})) * length_units.sizes
    table.refuse(length, is_piece & (metres < 0.01), "a price for a piece needs its length")
    return np.where(is_piece, metres, units.sizes)


def _refuse_mixed_currencies(table: Table, column: Column) -> None:
    stated = [each for each in table.columns if each.says("currency|wahrung|devise|moneda")]
    first = ""
    for record in table.records:
        text = " ".join(record.cell(each.place) for each in (column, *table.unit_columns, *stated))
        if found := re.search(CURRENCY, text):
            currency = _SIGNS.get(found[0], found[0])
            if currency != (first := first or currency):
                raise table.error(
                    record, f"this price is in {currency}, but others in {first}. Use one currency."
                )


def _warn_of_doubts(table: Table, column: Column, cost: Floats) -> None:
    if (is_free := cost == 0).any():
        table.warn(
            table.records[int(is_free.argmax())],
            f"{quoted(column.title)} is 0 in {count_of(int(is_free.sum()), 'row')}, so such pipes "
            "come free and will be laid wherever they fit. Remove the row if the size is not on offer.",
        )
    for note in table.notes:
        if _is_scaled(note.text):
            table.warn(note, f"{quoted(note.text)} is ignored: costs are in the same money as the prices.")
    for other in table.unread():
        is_rival = is_cost(other) or other.says(_ADJUSTMENT)
        if is_rival and (table.has_numbers(other) or other.says("discount|rebate|rabatt")):
            table.warn_of_rival(other, column)
