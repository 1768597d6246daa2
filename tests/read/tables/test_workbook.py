import io
import zipfile

import openpyxl
import pytest

from wdnd_hpc import InputError, InputWarning

PRICES = [["Price list"], [], ["Name", "Bore (mm)", "Price per m"], ["a", 51.4, 1.125], ["b", "90", 1250]]
LIMITS = [["node", "min_pressure"], ["A", 3], ["B", 2]]


def workbook(change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_one_workbook_holds_prices_and_limits(catalogue, least):
    data = workbook(Cover=[["Our town"]], Pipes=PRICES, Junctions=LIMITS)
    found = catalogue(data)
    assert found.diameter == pytest.approx([0.0514, 0.09])
    assert (found.cost_per_m.tolist(), found.names) == ([1.125, 1250], ("a", "b"))
    assert least(data).tolist() == [3, 2]


def test_a_unit_in_the_cells_format_or_the_sheets_name_counts(least):
    def show_bar(book):
        for cell in ("B2", "B3"):
            book["Limits"][cell].number_format = '0.0 "bar"'

    for data in (workbook(show_bar, Limits=LIMITS), workbook(**{"Pressures (bar)": LIMITS})):
        assert least(data) == pytest.approx([30.59, 20.39], abs=0.005)


def test_of_two_sheets_none_is_guessed(catalogue):
    with pytest.raises(InputError, match="which of the sheets 'PE', 'Iron'"):
        catalogue(workbook(PE=PRICES, Iron=PRICES))
    hidden = workbook(lambda book: setattr(book["Iron"], "sheet_state", "hidden"), PE=PRICES[:4], Iron=PRICES)
    assert len(catalogue(hidden)) == 1


def test_a_hidden_row_is_warned_of(catalogue):
    data = workbook(lambda book: setattr(book["PE"].row_dimensions[5], "hidden", True), PE=PRICES)
    with pytest.warns(InputWarning, match="sheet 'PE', row 5: rows that are hidden"):
        assert len(catalogue(data)) == 2


def test_a_formula_without_a_result_is_not_taken_for_an_empty_cell(least):
    with pytest.raises(InputError, match="row 4: 'min_pressure' is a formula with no stored result"):
        least(workbook(Limits=[*LIMITS, ["C", "=B2*2"]]))


def archive(name):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as opened:
        opened.writestr(name, "text")
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (workbook(PE=PRICES)[:-200], "damaged workbook"),
        (archive("content.xml"), "OpenDocument"),
        (archive("prices.csv"), "not an .xlsx workbook"),
        (b"\xd0\xcf\x11\xe0 and so on", r"\.xls or other old Office file"),
    ],
    ids=["cut short", "ods", "zip", "xls"],
)
def test_other_files_are_refused_by_their_kind(catalogue, data, message):
    with pytest.raises(InputError, match=message):
        catalogue(data)
