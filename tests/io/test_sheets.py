"""One workbook, as openpyxl writes it and as LibreOffice saves it again in three formats.

Run this file as a script to make the copies in `cases/` again.
"""

import subprocess
from datetime import date, datetime, time, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree
from zipfile import ZipFile

import openpyxl
import polars as pl
import pytest

from hazard.batch import Limits, evaluate_file
from hazard.errors import LimitExceededError, UnreadableFileError
from hazard.io.sheets.xlsx_sieve import sifted
from hazard.io.tables import ReadOptions, read_table

CASES = Path(__file__).with_name("cases")
SAVED = [CASES / f"libreoffice.{ending}" for ending in ("xlsx", "xls", "ods")]
CELLS = {
    "0001": "0001",
    "11.10": "11.10",
    "0007": 7,
    "-3.79416666666667": -3.79416666666667,
    "0.3": 0.1 + 0.2,
    "1e-12": 1e-12,
    "123456789012": 123456789012,
    "NA": "NA",
    "a  &  <b>\né": "a  &  <b>\né",
    "true": True,
    "2024-01-02": date(2024, 1, 2),
    "2024-01-02 03:04:05": datetime(2024, 1, 2, 3, 4, 5),
    "03:04:05": time(3, 4, 5),
    "106:49:30": timedelta(hours=106, minutes=49, seconds=30),
    "#DIV/0!": "=1/0",
    "2": "=1+1",
}


def write(path):
    book = openpyxl.Workbook()
    book.active.title = "cells"
    for cell in ("code", *CELLS.values()):
        book.active.append([cell])
    book.active["A4"].number_format = "0000"
    for name in ("old", "sites"):
        sheet = book.create_sheet(name)
        for row in (
            ["Daftar aset"],
            [],
            ["Kode", "Koordinat", None, "Risiko"],
            [None, "Lintang", "Bujur"],
            ["007", -6.25, 106.85, "IV"],
            ["010", -2.99, 104.76],
            ["011", -2.99, 104.76, "II"],
        ):
            sheet.append([None, *row])
        for cells in ("B3:B4", "C3:D3", "E5:E6"):
            sheet.merge_cells(cells)
    book["old"].sheet_state = "hidden"
    book.create_sheet("empty")
    book.save(path)
    return path


@pytest.fixture(params=[None, *SAVED], ids=lambda path: path.name if path else "openpyxl")
def saved(request, tmp_path):
    return request.param or write(tmp_path / "openpyxl.xlsx")


@pytest.mark.parametrize("limits", [Limits(), Limits(100, 1_000_000)], ids=["", "limited"])
def test_cells_come_as_they_were_typed(saved, limits):
    expected = list(CELLS)
    if saved not in SAVED:
        expected[-2:] = ["=1/0", "=1+1"]  # nothing has calculated them
    assert read_table(saved, ["code"], limits=limits).text("code") == expected


def test_a_batch_finds_the_visible_sheet_and_fills_merged_cells(saved, tmp_path):
    summary = evaluate_file(saved, tmp_path / "out.parquet")
    assert summary.notes[0].en == 'The sheet read is "sites".'
    assert pl.read_parquet(tmp_path / "out.parquet")[:, :5].rows() == [
        ("007", -6.25, 106.85, "IV", "ok"),
        ("010", -2.99, 104.76, "IV", "ok"),
        ("011", -2.99, 104.76, "II", "ok"),
    ]


def test_a_vs30_that_is_an_error_gives_no_class(tmp_path):
    book = openpyxl.Workbook()
    for row in (["lat", "lon", "vs30"], [-7.8, 110.4, "#N/A"], [-7.8, 110.4, 200]):
        book.active.append(row)
    book.active["F9"].number_format = "000"  # a blank beyond the table
    book.save(tmp_path / "a.xlsx")
    evaluate_file(tmp_path / "a.xlsx", tmp_path / "out.parquet")
    assert pl.read_parquet(tmp_path / "out.parquet")["site_class_used"].to_list() == [None, "SD"]


def test_limits_and_damage_are_refused_in_every_format(saved, tmp_path):
    with pytest.raises(LimitExceededError, match="limit of 15"):
        read_table(saved, ["code"], limits=Limits(rows=15))
    with pytest.raises(UnreadableFileError, match="no table"):
        read_table(saved, options=ReadOptions(sheet="empty"))
    (path := tmp_path / "cut").write_bytes(saved.read_bytes()[:3000])
    with pytest.raises(UnreadableFileError, match="damaged"):
        read_table(path)


def altered(source, target, old, new):
    with ZipFile(source) as original, ZipFile(target, "w") as copy:
        assert any(old in original.read(name) for name in original.namelist())
        for name in original.namelist():
            copy.writestr(name, original.read(name).replace(old, new))
    return target


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'<c r="A', b'<c  r = "A'),
        (b' t="e"', b" t='e'"),
        (b'<c r="A', b'<c xmlns:x="urn:x" x:r="'),
        (b"<row r=", b'<!-- <c r="XFD1048576"><v>1</v></c> --><row r='),
        (b'uniqueCount="', b'uniqueCount="99999999'),
        (b"><", b">\n  <"),
    ],
    ids=["spaces", "single quotes", "no addresses", "comments", "a false count", "indented"],
)
def test_any_spelling_of_the_xml_gives_the_same_cells(old, new, tmp_path):
    path = altered(SAVED[0], tmp_path / "a.xlsx", old, new)
    assert read_table(path, ["code"], ReadOptions(sheet="cells")).text("code") == list(CELLS)


def test_only_the_special_cells_of_a_usual_sheet_are_parsed():
    with ZipFile(SAVED[0]) as book:
        xml, strings = map(book.read, ("xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"))
    cells = ElementTree.fromstring(sifted(xml, strings, (), Limits(100, 1_000_000)))
    assert [cell.findtext("v") for cell in cells] == ["#DIV/0!"]


@pytest.mark.parametrize(
    "rows",
    [
        '<row r="1"><c r="A1"><v>1</v></c><c r="ZZ999"><v>1</v></c></row>',
        "<row><c><v>1</v></c><c r='ZZ999'><v>1</v></c></row>",
        '<row r="999">' + "<c><v>1</v></c>" * 200 + "</row>",
        '<row r="999">' + "<c><v>1</v></c><!--</row>-->" * 200 + "</row>",
        '<row r="999" xmlns:x="urn:x">' + "<x:c><v>1</v></x:c>" * 200 + "</row>",
        "<row/>" * 999 + '<row><c r="ZZ1"/><c><v>1</v></c></row>' * 2,
    ],
    ids=["far", "single quotes", "no addresses", "comments", "prefixes", "rows without numbers"],
)
def test_a_sheet_that_may_be_too_large_is_parsed_whole(rows):
    xml = f"<sheetData>{rows}</sheetData>".encode()
    assert sifted(xml, b"<sst/>", (), Limits(unpacked_bytes=1_000_000)) is None


@pytest.mark.parametrize("repeated", [b"row table:number-rows", b"cell table:number-columns"])
def test_repeats_cannot_make_an_ods_file_fill_the_memory(repeated, tmp_path):
    tag = b"<table:table-" + repeated.split()[0]
    start = tag + (b" office:value-type" if b"cell" in tag else b" table:style-name")
    repeats = start.replace(tag, b"<table:table-" + repeated + b'-repeated="2000000000"')
    with ZipFile(SAVED[2]) as original, ZipFile(path := tmp_path / "a.ods", "w") as copy:
        copy.writestr("content.xml", original.read("content.xml").replace(start, repeats, 1))
    with pytest.raises(LimitExceededError, match="cells"):
        read_table(path)


def test_a_web_page_named_xls_is_named_as_one(tmp_path):
    (path := tmp_path / "a.xls").write_text("<table><tr><td>lat</td></tr></table>")
    with pytest.raises(UnreadableFileError, match="It is HTML"):
        read_table(path)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        source = write(Path(folder, "libreoffice.xlsx"))
        for copy in SAVED:
            profile = f"-env:UserInstallation={Path(folder).as_uri()}"
            convert = ["--headless", "--convert-to", copy.suffix[1:], "--outdir", CASES]
            subprocess.run(["soffice", profile, *convert, source], check=True)
