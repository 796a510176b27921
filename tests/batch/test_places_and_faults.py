import polars as pl
import pytest

from hazard import lookup
from hazard.batch import evaluate_file, evaluate_table
from tests.batch.running import CASES, column, positions, run
from tests.sites.test_places_and_faults import LAT, LON, fault, with_faults


def near(*sites):
    return [site and pytest.approx(site, abs=0.05) for site in sites]


def test_regencies_by_name_come_with_the_spread_of_their_villages(tmp_path):
    source = CASES / "position-forms/regency-names.csv"
    rows, _ = run(tmp_path, source, columns={"where": "wilayah"}, site_class="SC")
    assert positions(rows) == near((-0.3, 100.0), (-6.26, 106.81), (-8.19, 111.10))
    assert all("The name resolved to" in text for text in column(rows, "warning"))
    spread = lookup(where="Kab. Pacitan", site_class="SC").regency
    assert float(rows[2]["regency_ss_min"]) == spread.ss_min < float(rows[2]["regency_ss_max"])
    assert rows[2]["regency_sdc_max"] == spread.sdc_max


def test_a_column_for_each_level(tmp_path):
    content = (
        "Nama;Provinsi;Kab/Kota;Kecamatan;Desa/Kelurahan\n"
        "A;DI Yogyakarta;Sleman;Depok;Caturtunggal\n"
        "B;JAWA TIMUR;KAB. PACITAN;-;\n"
        "C;;;;Sukamaju\n"
        "D;Jawa Barat;;;\n"
        "E;;;;\n"
    )
    rows, summary = run(tmp_path, content, edition="all", fix_positions=True)
    assert list(summary.columns) == ["province", "regency", "district", "village"]
    assert positions(rows) == near((-7.78, 110.39), (-8.19, 111.10), None, None, None)
    assert column(rows, "status_2019")[2:] == [*["invalid_position"] * 2, "missing_position"]
    assert "could be" in rows[2]["message_2019"]
    assert [bool(ss) for ss in column(rows, "regency_ss_max_2012")] == [0, 1, 0, 0, 0]


@pytest.mark.parametrize("content", ["Kode Wilayah\n35.01", "no,kode_kemendagri\n1,3501"])
def test_a_kemendagri_code(content, tmp_path):
    assert positions(run(tmp_path, content)[0]) == near((-8.19, 111.10))


@pytest.mark.parametrize(
    "content", ["lat,lon,Kabupaten\n,,Pacitan", "ss,s1,Kota\n1.2,0.5,Atlantis"]
)
def test_a_place_never_stands_in_for_coordinates_or_values(content, tmp_path):
    rows, summary = run(tmp_path, content)
    assert positions(rows) == [None]
    assert "regency" not in summary.columns


def test_the_nearest_fault_is_given_once_faults_are_installed(tmp_path):
    sites = pl.DataFrame({"lat": [LAT, LAT + 0.4, None], "lon": [LON, LON, None]})
    assert "near_fault" not in evaluate_table(sites)
    atlas = with_faults(tmp_path, fault(50))
    results = evaluate_table(sites, edition="2019,2012", atlas=atlas)
    assert results["nearest_fault"].to_list() == ["Test", "Test", None]
    assert results["fault_distance_km"][0] == pytest.approx(50, abs=0.02)
    assert results["near_fault"].to_list() == [False, True, None]
    sites.write_csv(tmp_path / "a.csv")
    assert evaluate_file(tmp_path / "a.csv", tmp_path / "b.xlsx", atlas=atlas).rows == 2
