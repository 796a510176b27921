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


def test_a_stored_number_is_not_taken_for_thousands_among_decimal_commas(tmp_path):
    path = workbook(tmp_path / "a.xlsx", data=[("vs",), (1.234,), ("2,5",), ("1.234",)])
    assert read_table(path, ["vs"]).numbers("vs").tolist() == [1.234, 2.5, 1234]
