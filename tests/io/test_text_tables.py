import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard.errors import InvalidInputError, UnreadableFileError
from hazard.io import decoding
from hazard.io.tables import ReadOptions, read_table

CLEAN = "name,lat,lon\nCafé,-2.99,104.76\nB,3.59,98.67\n"
ROWS = [("Café", "-2.99", "104.76"), ("B", "3.59", "98.67")]


def read(folder, content, expected=("lat", "lon"), **options):
    (path := folder / "table.csv").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    return read_table(path, expected, ReadOptions(**options))


FORMS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    **{repr(mark): CLEAN.replace(",", mark) for mark in (";", "\t", "|", ", ", "  ")},
    **{
        repr(end): CLEAN.replace("\n", end)
        for end in ("\r\n", "\r", ",\n", "\n\n", "\n,,\n", "\n \n")
    },
    "no last line end": CLEAN.strip(),
    "NUL in a name": CLEAN.replace("name", "name\0"),
    "ctrl-z": CLEAN + "\x1a",
    "quoted": '"name","lat","lon"\n"Café","-2.99","104.76"\n"B" , "3.59", "98.67"\n',
    "separator after data only": CLEAN.replace("76", "76,").replace("67", "67,"),
    "title": "Sites by lat and lon,,\nYear,2024\n\n" + CLEAN,
    "comments": "# lat, lon; from a GPS\n" + CLEAN,
    "excel hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "fence": f"```csv\n{CLEAN}```\n",
    "two header rows": CLEAN.replace("name,", "name,Position,\n,"),
    "units": CLEAN.replace("lon\n", "lon\n,(°),(°)\n"),
    "column numbers": CLEAN.replace("lon\n", "lon\n(1),(2),(3)\n"),
    "totals": CLEAN + "Total,0.60,203.43\n",
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_as_people_save_it_equals_the_clean_one(form, tmp_path):
    table = read(tmp_path, FORMS[form])
    assert table.columns == ["name", "lat", "lon"]
    assert table.frame.rows() == ROWS


def test_rows_have_the_numbers_that_a_spreadsheet_shows(tmp_path):
    table = read(tmp_path, 'Title\n\nname,lat,lon\n,deg,deg\n"two\nlines",1.5,100\n\nB,2.5,101\n')
    assert table.rows == [5, 7]
    assert table.units == {"lat": "deg", "lon": "deg"}


def test_a_site_named_total_and_a_first_row_of_dashes_are_data(tmp_path):
    assert len(read(tmp_path, CLEAN + "Total,-6.2,106.8\n")) == 3
    assert len(read(tmp_path, "lat,lon\n-,-\n1.5,100\n")) == 2


def test_a_row_of_data_with_expected_words_is_not_the_header(tmp_path):
    assert len(read(tmp_path, "id,lat,note\n7,lat unknown,lon unknown\n8,1.5,\n")) == 2
    assert len(read(tmp_path, "name,a\nA,1.5\nlat unknown,-\nB,2.5\n")) == 3


def test_stray_quotes_never_swallow_other_rows(tmp_path):
    table = read(tmp_path, 'name,lat,lon\n"Open,1,100\n"A" B,2,101\n')
    assert table.text("lat") == ["1", "2"]
    table = read(tmp_path, 'name,lat,lon\nA,2°59\'24" S,100\n"B, C",3°1\'2" S,101\n"D,4,102\n')
    assert table.text("name") == ["A", "B, C", '"D']
    assert table.text("lat") == ["2°59'24\" S", "3°1'2\" S", "4"]


CELL = st.text('ab ,;"\né', max_size=6).map(lambda text: f"x{text}x")


@pytest.mark.slow
@given(
    st.lists(st.tuples(CELL, CELL), min_size=1, max_size=12),
    st.sampled_from(",;\t"),
    st.integers(1, 60),
)
def test_any_regular_csv_is_read_back_wherever_its_blocks_end(tmp_path_factory, rows, mark, size):
    csv.writer(text := io.StringIO(), delimiter=mark).writerows([("lat", "lon"), *rows])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decoding, "BLOCK_BYTES", size)
        assert read(tmp_path_factory.getbasetemp(), text.getvalue()).frame.rows() == rows


def test_a_nameless_column_is_kept_if_any_row_uses_it(tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 30)
    table = read(tmp_path, "lat,lon,,,lat\n" + "1.5,100,,,2\n" * 20 + "1.5,100,,late,2\n")
    assert table.columns == ["lat", "lon", "column_4", "lat (2)"]
    assert table.text("column_4")[-1] == "late"


def test_one_windows_byte_in_utf8_spoils_nothing(tmp_path):
    table = read(tmp_path, CLEAN.encode().replace(b"B,", b"\xc9tang,"))
    assert table.text("name") == ["Café", "Étang"]


@pytest.mark.parametrize(("name", "encoding"), [("Москва", "cp1251"), ("北京大厦", "gbk")])
def test_another_code_page_is_not_guessed(name, encoding, tmp_path):
    content = CLEAN.replace("Café", name).encode(encoding)
    with pytest.raises(UnreadableFileError, match=r"Line 2 .* `encoding`"):
        read(tmp_path, content)
    assert read(tmp_path, content, encoding=encoding).text("name")[0] == name


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (
            ["1,5", "1.200", "1.234,5", "1 234,5", "-", "2 m"],
            [1.5, 1200, 1234.5, 1234.5, np.nan, 2],
        ),
        (
            ["1.5", "1.200", "1,200", "1,234.5", "−1e2", "n/a"],
            [1.5, 1.2, 1200, 1234.5, -100, np.nan],
        ),
        (["0,312", "1,131", "1.200.000"], [0.312, 1.131, 1.2e6]),
    ],
)
def test_numbers_follow_the_decimal_mark_that_the_file_shows(cells, numbers, tmp_path):
    table = read(tmp_path, "name;vs\n" + "".join(f"a;{cell}\n" for cell in cells), ["vs"])
    np.testing.assert_array_equal(table.numbers("vs", units=["m"]), numbers)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("1.200", "decimals or for thousands"), ("inf", "not a number"), ("ca 5", "not a number")],
)
def test_a_doubtful_number_is_refused_with_its_row(cell, cause, tmp_path):
    with pytest.raises(UnreadableFileError, match=f'row 3, column "vs", .*{cause}'):
        read(tmp_path, f"name;vs\na;300\nb;{cell}\n", ["vs"]).numbers("vs")


def test_options_override_detection(tmp_path):
    table = read(tmp_path, "lat;lon\na:b\n1.200:2\n", separator=":", header_row=2, decimal=",")
    assert table.numbers("a").tolist() == [1200]
    assert read(tmp_path, "a,b\n1,2\n", header_row=0).text("column_1") == ["a", "1"]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (b"", {}, "empty"),
        (b",,\n,,\n", {}, "no table"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), {}, "has a password"),
        (b"%PDF-1.7\n", {}, "is not CSV"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        (b"lat,lon\n1,5,100\n", {}, "Row 2: .* more cells"),
        (CLEAN, {"header_row": 9}, "no row 9"),
        (CLEAN, {"encoding": "ascii"}, 'not "ascii" text'),
        (CLEAN, {"encoding": "zip"}, "not a valid encoding"),
        (CLEAN, {"separator": "ab"}, "not a valid separator"),
    ],
)
def test_a_refusal_names_its_cause(content, options, cause, tmp_path):
    with pytest.raises(InvalidInputError, match=cause):
        read(tmp_path, content, **options)
