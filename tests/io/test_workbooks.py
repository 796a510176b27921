from datetime import date

import openpyxl
import pytest
import xlsxwriter

from hazard.errors import UnreadableFileError
from hazard.io.tables import ReadOptions, read_table

SITES = [("name", "lat", "lon"), ("A", -2.99, 104.76), ("B", 3.59, 98.67)]
NOTES = [("Read me",), ("lat", "the lat of a site")]


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def test_the_table_is_found_on_a_later_sheet_below_a_title(tmp_path):
    offset = [(), (None, "Sites"), *((None, *row) for row in SITES)]
    table = read_table(workbook(tmp_path / "a.bin", notes=NOTES, data=offset), ["lat", "lon"])
    assert table.frame.rows() == [("A", "-2.99", "104.76"), ("B", "3.59", "98.67")]
    assert table.rows == [4, 5]


def test_two_tables_need_a_choice(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Jawa=SITES, Bali=SITES[:2])
    with pytest.raises(UnreadableFileError, match=r'"Jawa", "Bali" .* `sheet`'):
        read_table(path, ["lat", "lon"])
    assert len(read_table(path, ["lat", "lon"], ReadOptions(sheet="bali"))) == 1
    with pytest.raises(UnreadableFileError, match='no sheet "Papua"'):
        read_table(path, ["lat", "lon"], ReadOptions(sheet="Papua"))


def test_cells_come_as_they_were_typed(tmp_path):
    book = openpyxl.Workbook()
    cells = ["code", "0001", 7, -3.79416666666667, 1e-12, "NA", "#DIV/0!", "=1+1", date(2024, 1, 2)]
    for cell in cells:
        book.active.append([cell])
    book.active["A3"].number_format = "0000"
    book.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx", ["code"]).text("code") == [
        *("0001", "0007", "-3.79416666666667", "1e-12", "NA", "#DIV/0!", "=1+1", "2024-01-02")
    ]


def test_a_stored_number_is_not_taken_for_thousands_among_decimal_commas(tmp_path):
    path = workbook(tmp_path / "a.xlsx", data=[("vs",), (1.234,), ("2,5",), ("1.234",)])
    assert read_table(path, ["vs"]).numbers("vs").tolist() == [1.234, 2.5, 1234]
