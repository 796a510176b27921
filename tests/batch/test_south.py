"""A south latitude without its sign, which something else in the file gives away."""

import polars as pl
import pytest

from hazard.batch import evaluate_table
from hazard.errors import InvalidInputError
from tests.batch.running import column, positions, run

PADANG, MEDAN = (-0.95, 100.38), (3.59, 98.67)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("No,Tanda,Lintang,Bujur\n1,-,0.95,100.38\n2,+,3.59,98.67", [PADANG, MEDAN]),
        ("No,Lintang,Bujur,+/-\n1,0.95,100.38,-\n2,3.59,98.67,", [PADANG, None]),
        ("lat,lon,lat_sign\n0.95,100.38,-1\n3.59,98.67,1", [PADANG, MEDAN]),
        ("No,,Lintang,,Bujur\n1,−,0.95,+,100.38\n2,+,3.59,+,98.67", [PADANG, MEDAN]),
        ("sign,lat_deg,lat_min,lon_deg,lon_min\n(-),0,57,100,22.8", [PADANG]),
        ("Tanda,Lintang,Bujur\n+,-0.95,100.38\n-,-0.95,100.38", [None, PADANG]),
        ("No,Lintang,,Bujur\n1,-,0.95,100.38\n2,+,3.59,98.67", [PADANG, MEDAN]),
        ("LU/LS,Lintang,Tanda,Bujur\nLS,0.95,+,100.38", [PADANG]),
        ("lat,lon,sign" + "\n3.59,98.67,+" * 200 + "\n0.95,100.38,-", [MEDAN] * 200 + [PADANG]),
        ("Tanda,Koordinat\n-,0.95 100.38\n+,3.59 98.67\n,0.95 100.38", [PADANG, MEDAN, None]),
        ("Lintang,Bujur,Keterangan\n3.59,98.67,-", [MEDAN]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_column_of_signs(content, expected, tmp_path):
    assert positions(run(tmp_path, content)[0]) == expected


def test_dashes_that_may_be_signs_stop_the_run_until_the_user_says(tmp_path):
    content = "No,Kode,Lintang,Bujur\n1,-,0.95,100.38"
    with pytest.raises(InvalidInputError, match="which are south"):
        run(tmp_path, content)
    assert positions(run(tmp_path, content, columns={"lat_side": "Kode"})[0]) == [PADANG]
    assert positions(run(tmp_path, content, ignore=["Kode"])[0]) == [(0.95, 100.38)]


@pytest.mark.parametrize(
    ("heading", "south", "north"),
    [("Provinsi", "Sumbar", "Riau"), ("Kab/Kota", "Kota Padang", "Rokan Hulu")],
)
def test_the_area_of_a_row_shows_a_lost_sign(heading, south, north, tmp_path):
    lines = [f"{south},0.95", f"{north},0.95", f"{south},-0.95", "Atlantis,0.95", ",0.95"]
    content = f"{heading},lat,lon\n" + "\n".join(f"{line},100.38" for line in lines)
    rows, summary = run(tmp_path, content)
    assert "wrong sign (south is negative): -0.95, 100.38 is on" in rows[0]["warning"]
    assert ["likely_mistyped" in row["notices"] for row in rows] == [True] + [False] * 4
    assert positions(rows)[0] == (0.95, 100.38)
    assert any("fix_positions" in note.en for note in summary.notes)
    rows, _ = run(tmp_path, content, fix_positions=True)
    assert column(rows, "position_fixed") == ["flip_latitude", "", "", "", ""]
    assert (positions(rows)[0], rows[0]["sds"]) == (PADANG, rows[2]["sds"])


def test_a_regency_shows_what_its_province_cannot():
    areas = {"provinsi": "Sumatera Barat", "kabupaten": ["Bukittinggi", "Pasaman"]}
    table = pl.DataFrame({**areas, "lat": 0.3, "lon": [100.37, 100.1]})
    assert evaluate_table(table, fix_positions=True)["lat_wgs84"].to_list() == [-0.3, 0.3]


@pytest.mark.parametrize(
    "form",
    [
        "Koordinat dalam derajat LS dan BT\n\n{}",
        "{}\n\nCatatan: semua lokasi berada di Lintang Selatan",
        "{}\n*) LS",
        "{}\nCatatan: lintang no. 1 adalah selatan",
        "{}\nAll latitudes are south of the equator",
    ],
)
@pytest.mark.parametrize("fix", [False, True])
def test_a_title_or_a_footnote_about_south_stops_the_run(form, fix, tmp_path):
    content = form.format("No,Lintang,Bujur\n1,0.95,100.38\n2,6.91,107.61")
    with pytest.raises(InvalidInputError, match="south"):
        run(tmp_path, content)
    with pytest.raises(InvalidInputError, match="add LS to the name"):
        run(tmp_path, content, ignore=["No"], fix_positions=fix)
    assert not (tmp_path / "out.csv").exists()
    assert positions(run(tmp_path, content.replace("Lintang,", "Lintang LS,"))[0])[0] == PADANG


def test_text_about_south_that_stops_nothing(tmp_path):
    rows, _ = run(tmp_path, "Koordinat sekolah Nias Selatan\n\nNo,lat,lon\n1,0.57,97.81")
    assert positions(rows) == [(0.57, 97.81)]
    _, summary = run(tmp_path, "No,lat,lon\n1,3.59,98.67\n2,-0.95,100.38\nLS bertanda minus")
    assert any("read as north" in note.en for note in summary.notes)
