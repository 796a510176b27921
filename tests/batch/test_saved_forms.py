"""Site lists as offices keep them. The expected positions are by arithmetic and by pyproj."""

import pandas as pd
import polars as pl
import pytest

from hazard import lookup
from hazard.batch import evaluate_file, evaluate_table
from hazard.batch.locating import read_coordinates
from hazard.errors import InvalidInputError, UnreadableFileError
from hazard.io.headings.positions import is_position_heading
from hazard.io.tables import read_table
from tests.batch.running import CASES, column, positions, run

TOWERS = [(-6.87819, 107.55567), (-7.77, 110.41333)]
OFFICES = [(-6.91, 107.61), (-7.26, 112.74)]
POSITIONS = {
    "dms-columns/ls-bt-over-d-m-s.xlsx": TOWERS,
    "dms-columns/menit-detik-beside.csv": TOWERS,
    "dms-columns/der-men-det.xlsx": TOWERS,
    "dms-columns/hemisphere-in-next-cell.xlsx": [(-0.9312, 100.3905), (3.5801, 98.6612)],
    "dms-columns/derajat-menit-detik-lu-ls.xlsx": [(-0.92, 100.375), (3.58056, 98.66139)],
    "merged-cells/risk-and-class-merged-down.xlsx": [OFFICES[0], *[(-6.911, 107.611)] * 2],
    "stacked-header/three-rows.xlsx": OFFICES[:1],
    "stacked-header/koordinat-over-lintang-bujur.xlsx": OFFICES,
    "stacked-header/koordinat-over-two-cells.xlsx": OFFICES,
    "excel-damage/whole-row-in-quotes.csv": [(-6.5831, 106.7912), (-6.6012, 106.8105)],
    "position-forms/utm-zone-in-cell.csv": [(-6.91009, 107.60973), (-7.26036, 112.73995)],
}


@pytest.mark.parametrize("name", POSITIONS)
def test_every_site_is_where_the_file_says(name, tmp_path):
    rows, _ = run(tmp_path, CASES / name)
    assert positions(rows) == [pytest.approx(site, abs=1e-5) for site in POSITIONS[name]]
    assert set(column(rows, "status")) == {"ok"}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("merged-cells/risk-and-class-merged-down.xlsx", [("SD", "IV", "1.5")] * 3),
        ("stacked-header/three-rows.xlsx", [("SE", "IV", "1.5")]),
        (
            "stacked-header/koordinat-over-lintang-bujur.xlsx",
            [("SD", "IV", "1.5"), ("SC", "III", "1.25")],
        ),
    ],
)
def test_class_and_risk_are_not_lost(name, expected, tmp_path):
    rows, _ = run(tmp_path, CASES / name)
    assert [(row["site_class_used"], row["risk_used"], row["ie"]) for row in rows] == expected


def test_the_summary_accounts_for_every_column(tmp_path):
    _, summary = run(tmp_path, CASES / "stacked-header/three-rows.xlsx")
    assert list(summary.columns.values()) == ["Lintang", "Bujur", "Kategori Risiko"]
    assert summary.unused_columns == ("No", "Nama Gedung", "Desa")


def test_a_blank_that_may_have_been_a_merged_cell_is_not_passed_over(tmp_path):
    rows, _ = run(tmp_path, "Lintang,,Bujur,Risiko\n0.93,LS,100.39,IV\n0.94,,100.39,\n-0.9,,100.4,")
    assert column(rows, "status") == ["ok", "invalid_position", "ok"]
    assert "risk category is blank" in rows[2]["warning"]


def test_a_shapefile_without_a_code_page(tmp_path):
    rows, _ = run(tmp_path, CASES / "shapefile-codepage/windows-1252-no-cpg.zip")
    assert [next(iter(row.values())) for row in rows] == ["Café Contoh", "Patok 6° LS"]


def test_a_short_link_costs_only_its_own_row(tmp_path):
    rows, _ = run(tmp_path, CASES / "position-forms/link-column.csv")
    assert positions(rows) == [*OFFICES[::-1], None]
    assert "short link" in rows[2]["message"]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (CASES / "namesake-column/s1-is-a-degree.csv", "S1"),
        (CASES / "namesake-column/jenis-tanah-is-pedology.csv", "Jenis Tanah"),
        ("Lat,Lon,S1\n-7.26,112.74,1", "S1"),
        ("Lat,Lon,SMA,S1\n-7.26,112.74,0.6,0.4", "S1"),
        ("Lat,Lon,SS,TS\n-7.26,112.74,14,2", "SS"),
        ("Lat,Lon,TL\n-7.26,112.74,Sudah", "TL"),
    ],
)
def test_a_namesake_is_left_unused_with_a_note(content, name, tmp_path):
    rows, summary = run(tmp_path, content)
    assert set(column(rows, "status")) == {"ok"}
    assert float(rows[0]["sd1"]) == lookup(*positions(rows)[0]).design.sd1
    assert f'"{name}" is not used' in summary.notes[0].en


def test_what_may_be_ours_is_not_set_aside(tmp_path):
    assert run(tmp_path, "Lat,Lon,S1 (g)\n-7.26,112.74,1")[0][0]["s1"] == "1.0"
    assert run(tmp_path, "Lat,Lon,S1\n-7.26,112.74,1", columns={"s1": "S1"})[0][0]["s1"] == "1.0"
    for heading, cell in (("Jenis Tanah", "Tanah gambut"), ("Risiko", "Tinggi")):
        rows, summary = run(tmp_path, f"Lat,Lon,{heading}\n-7.26,112.74,{cell}")
        assert rows[0]["status"] == "invalid_input"
        assert f'`ignore=["{heading}"]`' in summary.notes[0].en


def test_a_table_in_memory_has_the_same_guards():
    cells = {"Lintang": [0.9312], "Unnamed: 1": ["LS"], "Bujur": [100.3905], "S1": [2]}
    row = evaluate_table(pd.DataFrame(cells)).iloc[0]
    assert (row["lat_wgs84"], row["s1"]) == (-0.9312, lookup(-0.9312, 100.3905).hazard["s1"].value)
    assert '"S1" is not used' in row["warning"]


def test_a_point_may_give_where_in_place_of_lat_and_lon():
    points = pl.DataFrame({"lat": [-2.99, None], "lon": [104.76, None], "where": [None, "Padang"]})
    assert evaluate_table(points)["lon_wgs84"].to_list() == pytest.approx([104.76, 100.4], abs=0.1)


def test_a_correction_is_applied_only_if_asked_and_its_row_is_marked(tmp_path):
    source = CASES / "excel-damage/thousands-dots.csv"
    rows, summary = run(tmp_path, source)
    assert all("decimal point may have been lost" in text for text in column(rows, "message"))
    assert "mistyped: 3" in summary.notes[0].en
    assert "position_fixed" not in rows[0]
    rows, summary = run(tmp_path, source, fix_positions=True)
    expected = [(-6.583145, 106.79123), (-6.601278, 106.810512), (-0.931245, 100.390512)]
    assert (positions(rows), summary.fixed_positions) == (expected, 3)
    assert column(rows, "latitude")[0] == "-6.583.145"
    assert all("was corrected" in text for text in column(rows, "warning"))


@pytest.mark.parametrize(
    ("typed", "fixed", "mark"),
    [
        ((-7.25, 112.75), (-7.25, 112.75), None),
        ((7.25, 112.75), (-7.25, 112.75), "flip_latitude"),
        ((104.76, -2.99), (-2.99, 104.76), "swap_axes"),
        ((112.75, 7.25), (-7.25, 112.75), "swap_and_flip"),
        ((-2.99, -104.76), (-2.99, 104.76), "flip_longitude"),
        ((-2990000, 104760000), (-2.99, 104.76), "lost_decimal_point"),
        ((-931.245, 100390512), (-0.931245, 100.390512), "lost_decimal_point"),
        ((-251, 113.0), (None, None), None),  # -2.51 and -0.251 are both in Kalimantan
        ((7200000, 110400000), (None, None), None),  # Java without its sign, and not 0.72
        ((9669512, 473321), (None, None), None),
        ((13.75, 100.5), (13.75, 100.5), None),
    ],
)
def test_only_a_sure_correction_is_applied(typed, fixed, mark):
    table = pl.DataFrame({"lat": [float(typed[0])], "lon": [float(typed[1])]})
    result = evaluate_table(table, fix_positions=True)
    assert result.select("lat_wgs84", "lon_wgs84", "position_fixed").row(0) == (*fixed, mark)


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet", "geojson", "gpkg", "json"])
def test_a_heading_is_never_a_pattern(ending, tmp_path):
    (source := tmp_path / "a.csv").write_text("^a$,*,^.*$,^S1$\nA,-2.99,104.76,3\n")
    evaluate_file(source, output := tmp_path / f"b.{ending}")
    if ending != "json":
        [row], _ = run(tmp_path, output)
        assert (row["^a$"], row["sni_status"]) == ("A", "ok")


def test_a_heading_is_never_a_pattern_in_memory():
    cells = {"^a$": ["SD"], "*": [-2.99], "^lon$": [104.76]}
    for table in (pl.DataFrame(cells), pd.DataFrame(cells)):
        result = evaluate_table(table, columns={"lat": "*", "site_class": "^a$"})
        assert (list(result.columns)[:3], result["site_class_used"][0]) == (list(cells), "SD")


@pytest.mark.parametrize(
    "content",
    [
        "LS,BT,Ss\n6.9,107.6,1.2",
        "Lintang Selatan;Bujur Timur;Ss\n6°54';107°36';1,2",
        "X,Y,Ss\n-6.9,107.6,1.2",
        "107.6 -6.9 1.2",
    ],
)
def test_any_table_gives_signed_coordinates(content, tmp_path):
    (path := tmp_path / "map.csv").write_text(content, encoding="utf-8")
    x, y, columns, _ = read_coordinates(table := read_table(path, is_position_heading))
    assert (x[0], y[0], set(columns)) == (107.6, -6.9, set(table.columns[:2]))


def test_a_coordinate_that_cannot_be_read_stops_a_whole_table(tmp_path):
    (path := tmp_path / "map.csv").write_text("lat,lon\n-6.9,107.6\n-6.9,timur\n")
    with pytest.raises(UnreadableFileError, match='Row 3: Cannot read "timur"'):
        read_coordinates(read_table(path, is_position_heading))


def test_decimal_degrees_and_minutes_may_share_their_columns(tmp_path):
    content = "LS,Menit,BT,Menit\n6,54.6,107,36.6\n7.26,,112.74,\n7.26,,112.74,"
    assert positions(run(tmp_path, content)[0]) == [*OFFICES, OFFICES[1]]


def test_site_class_e_is_not_the_east(tmp_path):
    _, summary = run(tmp_path, "lat,lon,kelas situs\n-2.99,104.76,E")
    assert list(summary.columns) == ["lat", "lon", "site_class"]


def test_the_user_can_say_which_column_is_the_hemisphere(tmp_path):
    content = "Lintang,Bujur,Ket\n0.93,100.39,Selatan"
    assert positions(run(tmp_path, content, columns={"lat_side": "Ket"})[0]) == [(-0.93, 100.39)]
    assert positions(run(tmp_path, content, ignore=["Ket"])[0]) == [(0.93, 100.39)]


PADANG, MEDAN = (-0.94919, 100.35431), (3.58944, 98.67389)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("LU;LS;BT\n;0,94919;100,35431\n3,58944;;98,67389", [PADANG, MEDAN]),
        ("LU,LS,BT\n0,0.94919,100.35431\n3.58944,0,98.67389", [PADANG, MEDAN]),
        ("No,Lintang,,Bujur\n,Utara,Selatan,Timur\n1,-,0.94919,100.35431", [PADANG]),
        ("LU,LS,BT\n1.5,2.5,100.3\n?,2.5,100.3\n1.5,?,100.3\n,,100.3", [None] * 4),
        ("No,LU,,,LS,,,BT,,\n1,,,,0,56,57.08,100,21,15.52", [PADANG]),
        ("No,LU,,,LS,,,BT,,\n1,3,35,21.98,-,-,-,98,40,26", [MEDAN]),
        (
            "No,LU,,,LS,,,BT,,\n,°,',dtk,°,',dtk,°,',dtk\n1,,,,0,56,57.08,100,21,15.52\n"
            "2,3,35,21.98,0,0,0,98,40,26\n3,1,2,3,1,2,3,100,0,0",
            [PADANG, MEDAN, None],
        ),
        (
            "No,Lintang,,,,,,Bujur,,\n,LS,,,LU,,,BT,,\n,D,M,S,D,M,S,D,M,S\n"
            "1,0,56,57.08,,,,100,21,15.52\n2,,,,3,35,21.98,98,40,26",
            [PADANG, MEDAN],
        ),
        (
            "LU derajat,LU menit,LU detik,LS derajat,LS menit,LS detik,BT derajat,BT menit,BT detik"
            "\n,,,0,56,57.08,100,21,15.52\n3,35,21.98,,,,98,40,26",
            [PADANG, MEDAN],
        ),
        (
            "No,Lintang Utara,,,Lintang Selatan,,,Bujur Timur,,\n,D,M,S,D,M,S,D,M,S\n"
            "1,,,,0,56,57.08,100,21,15.52\n2,3,35,21.98,,,,98,40,26",
            [PADANG, MEDAN],
        ),
        ("No,Koordinat,\n,S,E\n1,0.94919,100.35431", [PADANG]),
        ("No,Titik Koordinat,\n,N,E\n1,3.58944,98.67389", [MEDAN]),
        ("South,East\n0.94919,100.35431", [PADANG]),
        ("Y (S),X (E)\n0.94919,100.35431", [PADANG]),
        ("LINTANG_SE,BUJUR_TIMU\n0.94919,100.35431", [PADANG]),
        ("GPSLatitudeRef,GPSLatitude,GPSLongitude\nSouth,0.94919,100.35431", [PADANG]),
        ("lat,lon,Satuan\n3.58944,98.67389,LS", [MEDAN]),
        ('"nama,lat,lon";;\n"A,-0.94919,100.35431";;', [PADANG]),
        ('lat;lon\n="-0.94919";="100.35431"\n3.58944,;98.67389', [PADANG, MEDAN]),
        ("No,Koordinat GPS\n1,-0.94919 100.35431 7.0 4.9", [PADANG]),
        (
            "No;Koordinat\n1;48M 0788400, 9235400\n2;48M 788400E 9235400N",
            [(-6.91009, 107.60973)] * 2,
        ),
        ("Zone;Hemisphere;Easting;Northing\n48;S;788400;9235400", [(-6.91009, 107.60973)]),
    ],
)
def test_other_ways_to_head_and_fill_the_coordinates(content, expected, tmp_path):
    rows, _ = run(tmp_path, content)
    assert positions(rows) == [site and pytest.approx(site, abs=1e-5) for site in expected]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Lintang,Bujur,LU,LS\n0.94919,100.35431,,v\n3.58944,98.67389,v,", "which are south"),
        ("Lintang,Bujur,Ket\n0.94919,100.35431,LS\n3.5,98.6,rusak\n3.6,98.7,baru", "are south"),
        ("Lintang (DD.MMSS),Bujur (DD.MMSS)\n-0.5657,100.2115", "in one number"),
        ("No,LU,LS,,,BT,,\n1,,0,56,57,100,21,15\n2,3,,,,98,40,26", "which minutes and seconds"),
        ("LU deg,LU min,LS deg,LS min,BT\n,,0,57,100.35", "may hold minutes"),
        ("lat_deg,lat_min,lon\n3,35,98.67", "may hold minutes"),
    ],
)
def test_a_latitude_with_two_readings_stops_the_run(content, cause, tmp_path):
    with pytest.raises(InvalidInputError, match=cause):
        run(tmp_path, content)


@pytest.mark.parametrize(
    ("heading", "cells", "used", "note"),
    [
        ("Kat. Resiko", ["IV"], ("SE", "IV"), None),
        ("Occupancy Category", ["4"], ("SE", "IV"), None),
        ("KR", ["IV"], ("SE", "IV"), None),
        ("KR", ["1520"], ("SE", "II"), "no risk category"),
        ("Kategori", ["IV"], ("SE", "II"), "If it is risk"),
        ("Faktor Keutamaan", ["1.5"], ("SE", "II"), "1.5 is IV"),
        ("Jenis Tanah", ["SC", "CH"], ("SE", "II"), "clayey sand"),
        ("Jenis Tanah", ["SC", "SD"], ("SC", "II"), None),
        ("Kelas Tanah", ["A"], ("SA", "II"), "another classification"),
    ],
)
def test_a_risk_or_a_soil_under_another_name_is_used_or_pointed_out(
    heading, cells, used, note, tmp_path
):
    lines = [f"lat,lon,{heading}", *(f"-6.91,107.61,{cell}" for cell in cells)]
    rows, summary = run(tmp_path, "\n".join(lines))
    assert (rows[0]["site_class_used"], rows[0]["risk_used"]) == used
    assert note is None or any(note in text.en for text in summary.notes)


@pytest.mark.parametrize(
    "header",
    [
        "No,lat,lon,Kategori Risiko,,,\n,,,I,II,III,IV",
        "No,lat,lon,Kategori Risiko (centang),,,\n,,,1,2,3,4",
        "No,lat,lon,KR I,KR II,KR III,KR IV",
        "No,lat,lon,risk_1,risk_2,risk_3,risk_4",
    ],
)
def test_a_risk_that_is_ticked(header, tmp_path):
    ticks = [",,,√", "x,,,", "-,-,V,-", "x,x,x,✓", "0,1,0,0", ",,,", ",v,,v", ",v,,?"]
    lines = [f"{number},-6.91,107.61,{cells}" for number, cells in enumerate(ticks, 1)]
    rows, _ = run(tmp_path, "\n".join([header, *lines]))
    assert [row["risk_used"] for row in rows] == ["IV", "I", "III", "IV", "II", "II", "", ""]
    assert (rows[0]["ie"], rows[6]["status"]) == ("1.5", "invalid_input")
    assert "blank" in rows[5]["warning"]


def test_the_quarters_of_a_year_are_no_risk(tmp_path):
    rows, summary = run(tmp_path, "No,lat,lon,Triwulan,,,\n,,,I,II,III,IV\n1,-6.91,107.61,v,,,")
    assert rows[0]["risk_used"] == "II"
    assert any("I to IV are not used" in note.en for note in summary.notes)


def test_a_risk_above_the_table_is_pointed_out(tmp_path):
    _, summary = run(tmp_path, "Kategori Risiko : IV\n\nNo,lat,lon\n1,-6.91,107.61")
    assert any("Risiko : IV" in text.en and "`risk`" in text.en for text in summary.notes)
