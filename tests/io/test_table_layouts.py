"""Headers of several rows, merged cells and rows that are no data."""

import pytest
import xlsxwriter

from hazard.errors import UnreadableFileError
from hazard.io import decoding
from hazard.io.headings.sites import is_known_name
from hazard.io.tables import read_table, read_tables

LOG_WORDS = ("kedalaman", "dari", "sampai", "tebal", "n")


def read(folder, content, expected=is_known_name):
    (path := folder / "table.csv").write_text(content, encoding="utf-8")
    return read_table(path, expected)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("No,Koordinat,,Risiko\n,Lintang,Bujur,", "No|Lintang|Bujur|Risiko"),
        ("No,Lokasi,,Risiko\n,Koordinat,,\n,Lintang,Bujur,", "No|Lintang|Bujur|Risiko"),
        (
            "No,Koordinat,Koordinat,Risiko\nNo,Lat,Lon,Risiko",
            "No|Koordinat Lat|Koordinat Lon|Risiko",
        ),
        (",,,Kategori Risiko\nNo,Lat,Lon,", "No|Lat|Lon|Kategori Risiko"),
        (",,,Kelas\nNo,Lat,Lon,Situs", "No|Lat|Lon|Kelas Situs"),
        ("No,Lat,Lon,Kelas\n,,,Situs", "No|Lat|Lon|Kelas Situs"),
        ("No,Koordinat,,Risiko\n,Lat,Lon,Banjir", "No|Lat|Lon|Risiko Banjir"),
        ("No,Lintang,Bujur,Risiko\n,(LS),(BT),", "No|Lintang (LS)|Bujur (BT)|Risiko"),
        ("No,Koordinat,Ss,\n,,2012,2019", "No|Koordinat|Ss 2012|Ss 2019"),
        ("No,SNI 2012,,Koordinat\n,Ss,S1,", "No|SNI 2012 Ss|SNI 2012 S1|Koordinat"),
        ("No,,Koordinat,Risiko\n,Bujur,Lintang,", "No|Bujur|Koordinat Lintang|Risiko"),
        ("No,,Lintang,\n,D,M,S", "No|Lintang deg|Lintang min|Lintang sec"),
        ("Tahun,2024\nNo,Lat,Lon,Risiko", "No|Lat|Lon|Risiko"),
        ("DAFTAR ASET\nNo,Lat,Lon,Risiko", "No|Lat|Lon|Risiko"),
    ],
)
def test_the_rows_of_a_header_are_joined(header, names, tmp_path):
    table = read(tmp_path, f"{header}\n1,-6.9,107.6,4\n2,-7.2,112.7,3\n")
    assert table.columns == names.split("|")
    assert table.text("No") == ["1", "2"]


def test_titles_groups_and_units_are_kept_beside_the_names(tmp_path):
    content = "BH-01\n\nKedalaman (ft),,N,Berat\nDari,Sampai,,kN/m3\n0,1.5,4,17\n"
    table = read(tmp_path, content, LOG_WORDS)
    assert table.columns == ["Dari", "Sampai", "N", "Berat"]
    assert table.groups == {"Dari": ("Kedalaman (ft)",), "Sampai": ("Kedalaman (ft)",)}
    assert (table.units, table.titles) == ({"Berat": "kN/m3"}, ("BH-01",))
    assert table.notes[0].en == "The header is rows 3 to 4."
    assert table.unused(["Dari", "Sampai", "N"])[0].en == 'These columns are not used: "Berat".'


@pytest.mark.parametrize(
    "first", ["D,M,-6.9,107.6", "A,,,not surveyed", "A,-,-,unknown", ",,,remark"]
)
def test_a_first_row_without_figures_is_still_data(first, tmp_path):
    assert read(tmp_path, f"name,lat,lon,\n{first}\nB,-6.9,107.6,\n").rows == [2, 3]


@pytest.mark.parametrize(
    ("row", "kind"),
    [
        ("Σ,,10,12", "summary"),
        (",Jumlah,10,", "summary"),
        (",Total,10,12", "summary"),
        (",N rata-rata,,6.67", "summary"),
        (",,10,12", "summary"),
        ("No,Tanah,Tebal,N", "header"),
        ("Sumber: laporan lapangan,,,", "footnote"),
        ("\n,,Mengetahui,", "footnote"),
        ("3,Total,10,12", None),
        (",Total Buah,,", None),
        ("BH-02,,,", None),
    ],
)
def test_a_row_that_is_no_data_is_left_out_and_reported(row, kind, tmp_path):
    table = read(tmp_path, f"No,Tanah,Tebal,N\n1,Lanau,2,4\n2,Pasir,8,8\n{row}\n", LOG_WORDS)
    assert [odd.kind for odd in table.left_out] == ([kind] if kind else [])
    assert len(table) == (2 if kind else 3)
    assert any("Left out" in note.en for note in table.notes) == bool(kind)


def test_subtotals_are_found_anywhere_in_a_long_file(tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 100_000)
    group = "Toko,-6.9,107.6,2\n" * 3000 + "Jumlah,,,6000\n"
    table = read(tmp_path, "nama,lat,lon,unit\n" + group * 3)
    assert [odd.row for odd in table.left_out] == [3002, 6003, 9004]


@pytest.mark.parametrize("header", ["no,lat,lon,alamat", '"no,lat,lon,alamat"'])
def test_whole_rows_in_quotes_are_split(header, tmp_path):
    table = read(tmp_path, f'{header}\n"1,-6.5,106.7,""Jl. A, Bogor"""\n2,-6.6,106.8,B\n')
    assert table.frame.rows() == [
        ("1", "-6.5", "106.7", "Jl. A, Bogor"),
        ("2", "-6.6", "106.8", "B"),
    ]


@pytest.mark.parametrize("block_bytes", [1, 30, 10_000])
def test_a_row_in_quotes_may_have_line_breaks(block_bytes, tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", block_bytes)
    content = (
        'id,note,lat,lon\n"1,""a, b"",-7.7,110.3"\n"2,""one"\n"two"",-7.8,110.4"\n'
        '"3,""one"\ntwo\n"three"",-7.6,110.5"\n4,"one\ntwo",-7.5,110.6\n'
    )
    table = read(tmp_path, content)
    assert table.text("note") == ["a, b", "one\ntwo", "one\ntwo\nthree", "one\ntwo"]
    assert table.text("lat") == ["-7.7", "-7.8", "-7.6", "-7.5"]


@pytest.mark.parametrize(
    "content",
    [
        "id;tempat;periode\n1;Tuban;2024-Q4\n2;Ngawi;2025-S1\n3;Blitar;2025-S2\n",
        "nama;tempat;jenjang\nA;Tuban;D3\nB;Ngawi;S1\nC;Blitar;D3\n",
        "id;koordinat;a;b\n1;Tuban;SS;S1\n2;Ngawi;;\n3;Blitar;;\n",
    ],
)
def test_a_row_of_data_with_an_expected_word_is_not_the_header(content, tmp_path):
    assert read(tmp_path, content).rows == [2, 3, 4]


@pytest.mark.parametrize(
    "title", ["Proyek,Gedung,Bandung\n", "Proyek:,Gedung,Bandung\n", "A,B,C\nTahun,2024,II\n"]
)
def test_a_title_as_wide_as_the_table_is_not_the_header(title, tmp_path):
    table = read(tmp_path, f'{title}no,nama,koordinat\n1,A,"-6.5, 106.7"\n')
    assert table.columns == ["no", "nama", "koordinat"]


def test_a_list_without_figures_keeps_its_first_row_as_the_header(tmp_path):
    table = read(tmp_path, "sekolah,kabupaten,jenis,ijazah\nA,Sleman,Desa,S1\nB,Agam,Kota,S1\n")
    assert table.text("kabupaten") == ["Sleman", "Agam"]


@pytest.mark.parametrize("fence", ["```json", "```"])
def test_json_in_a_code_fence_is_named_as_that(fence, tmp_path):
    with pytest.raises(UnreadableFileError, match="backticks"):
        read(tmp_path, fence + '\n[{"lat": -7.8, "lon": 110.4}]\n```\n')


def test_a_quoted_cell_is_not_taken_for_a_row(tmp_path):
    assert read(tmp_path, 'koordinat\n"-6.5, 106.7"\n').text("koordinat") == ["-6.5, 106.7"]
    assert read(tmp_path, 'name,lat,lon\n"Ruko 1, 2, 3",,\n').text("lat") == [None]


def test_merged_cells_count_for_each_row_and_every_sheet_can_be_read(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "log.xlsx") as book:
        for name in ("BH-1", "BH-2"):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 1, ["Tebal", "N"])
            sheet.merge_range("B2:B4", 4.5)
            sheet.write_column("C2", [4, 6, None, 9])
    tables = read_tables(path, LOG_WORDS)
    assert [table.sheet for table in tables] == ["BH-1", "BH-2"]
    assert tables[1].frame.rows() == [("4.5", "4"), ("4.5", "6"), (None, "9")]
    assert tables[1].merged == {"Tebal": [3]}


def test_a_heading_is_never_a_pattern(tmp_path):
    table = read(tmp_path, "^a$,*,lat,^.*$\n1,2, 3.5 ,4\n")
    assert table.frame.rows(named=True) == [{"^a$": "1", "*": "2", "lat": "3.5", "^.*$": "4"}]
    assert table.numbers("*").tolist() == [2]
