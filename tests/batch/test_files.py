import json

import pytest

from hazard import lookup
from hazard.batch import BatchOptions, ReadOptions, evaluate_file
from hazard.errors import InvalidInputError
from hazard.io import decoding
from tests.batch.running import CASES, THREE_SITES, column, positions, run

PALEMBANG = THREE_SITES[0]


@pytest.mark.parametrize(
    "name", sorted({path.name for path in CASES.glob("*.*")} - {"bad_rows.csv"})
)
def test_a_list_as_people_save_it_gives_the_three_sites(name, tmp_path):
    rows, _ = run(tmp_path, CASES / name)
    assert positions(rows) == THREE_SITES
    expected = [lookup(*site).design.sds for site in THREE_SITES]
    assert [float(sds) for sds in column(rows, "sds")] == pytest.approx(expected, abs=1e-5)


def test_codes_stay_as_typed(tmp_path):
    assert column(run(tmp_path, CASES / "xy.csv")[0], "kode") == ["0001", "0002", "11.10"]


def test_each_bad_row_has_its_own_status_and_cause(tmp_path):
    rows, summary = run(tmp_path, CASES / "bad_rows.csv")
    assert column(rows, "status") == [
        "ok",
        *["missing_position"] * 3,
        "invalid_position",
        "too_far_offshore",
        "outside_indonesia",
        "site_study_required",
        "invalid_position",
        "ok",
    ]
    assert (rows[0]["site_class_used"], rows[-1]["site_class_used"]) == ("SE", "SD")
    assert "swapped: -2.99, 104.76" in rows[4]["message"]
    assert "wrong sign (south is negative): -7.25, 112.75" in rows[5]["message"]
    assert "decimal point may have been lost: -2.99, 104.76" in rows[8]["message"]
    assert not any(row["sds"] for row in rows[1:-1])

    report = json.loads(json.dumps(summary.to_dict()))
    assert report["editions"]["2019"]["status"]["missing_position"] == 3
    assert sum(report["editions"]["2019"]["sdc"].values()) == 2
    assert [bad["row"] for bad in report["first_bad_rows"]] == list(range(3, 11))


@pytest.mark.parametrize(
    "content",
    [
        "Longtitude,Latitude\n104.76,-2.99",
        "lat_old,lat,lng\n1.5,-2.99,104.76",
        "GPSLatitude,GPSLongitude\n-2.99,104.76",
        "X,Y,Lintang,Bujur\n473321,9669512,-2.99,104.76",
        "LS;BT\n2,99;104,76",
        "Lintang Selatan;Bujur Timur\n-2,99;104,76",
        "Lintang;LS/LU;Bujur\n2,99;LS;104,76",
        "lat_deg,lat_min,lat_sec,lat_dir,lon_deg,lon_min,lon_sec\n2,59,24,S,104,45,36",
        "No;Lintang;;;;Bujur;;\n;°;';detik;LS/LU;°;';\"\n1;2;59;24;LS;104;45;36",
        "LS;;;BT;;\n2;59;24;104;45;36",
        "Lintang (°);Lintang (');Lintang (\");Ket;Bujur (°);Bujur (')\n2;59;24;LS;104;45,6",
        "Derajat Lintang;Menit Lintang;Derajat Bujur;Menit Bujur\n-2;59,4;104;45,6",
        "Nama;;Lintang;;Bujur\nA;S;2,99;E;104,76",
        "Lintang;Bujur;Nama;Ket\n2,99;104,76;A;LS",
        "lat,size,lon,kelas\n-2.99,N,104.76,B",
        "Lat (°S),Lon (°E)\n2.99,104.76",
        "Koordinat (LS, BT);Nama\n2.99, 104.76;A",
        "Lat_D,Lat_M,Lat_S,Lat_H,Lon_D,Lon_M,Lon_S,Lon_H\n2,59,24,S,104,45,36,E",
        "Lintang;;;;;;Bujur;;;;\n2;°;59;';24;LS;104;°;45;';36",
        "Lintang;;;Bujur;;\nS 2;59;24;104°;45';36\" BT",
        "Lintang,Ket,Bujur,Ket\n2.99,S,104.76,E",
        "No,Lintang,Bujur\n,(S),(E)\n1,2.99,104.76",
        "Lintang,Wilayah,Bujur\n-2.99,Utara,104.76",
        "Koordinat;\n104,76;-2,99",
        "Koordinat\n-2.99, 104.76",
        "Nama;Koordinat (lat, lon)\nA;-2.99, 104.76",
        'WKT\n"POLYGON ((104.75 -3, 104.77 -3, 104.77 -2.98, 104.75 -2.98, 104.75 -3))"',
        "X,Y\n-2.99,104.76",
        "a,-2.99,104.76,3",
        'nama,lokasi\nA,"-2.99, 104.76"',
    ],
)
def test_the_position_is_found_unaided(content, tmp_path):
    assert positions(run(tmp_path, content)[0]) == [PALEMBANG]


def test_a_column_named_south_still_lets_a_cell_say_north(tmp_path):
    rows, _ = run(tmp_path, "LS;BT\n3,59 LU;98,67\n+3,59;98,67\nLintang 2,99;104,76")
    assert positions(rows) == [THREE_SITES[2], THREE_SITES[2], PALEMBANG]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("easting,northing\n473325.6,9669509.3", {"crs": "UTM 48S"}),
        ("X;Y;Zona UTM\n473.325,6;9.669.509,3;48S", {}),
        ("x,y,zone\n473325.6,9669509.3,48M", {}),
        ("x,y,epsg\n473325.6,9669509.3,32748", {"crs": "UTM 50S"}),
        ("koordinat\n473325.6 9669509.3", {"crs": "EPSG:32748"}),
        ("koordinat\n48M 473325.6 9669509.3", {"crs": "UTM 50S"}),
        ("no,lokasi\n1,UTM zona 48 S X=473325.6 Y=9669509.3", {}),
        ("koordinat\n473325.6 mE 9669509.3 mS (48M)", {}),
        ("X,Y\n48 M 0473325.6,9669509.3", {}),
        ("No,Koordinat UTM,\n1,9669509.3,473325.6", {"crs": "DGN95 UTM 48S"}),
    ],
)
def test_projected_positions(content, options, tmp_path):
    assert positions(run(tmp_path, content, **options)[0])[0] == pytest.approx(PALEMBANG, abs=1e-4)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("lat_awal,lat_akhir,lon\n-2.9,-3,104.7", {}, '"lat_awal", "lat_akhir" could each be lat'),
        ("lat,lat,lon\n-2.9,-3,104.7", {}, "could each be lat"),
        ("a,b,c\n-2.99,1.25,104.76", {}, '"a", "b" could each be lat'),
        ("name,town\nA,Bogor", {}, 'No latitude and longitude .* "name", "town"'),
        ("a,ss,s1\n-2.99,0.3,0.25", {"columns": {"lat": "a"}}, "No latitude and longitude"),
        ("Lintang;;Bujur;\n2;59;104;45", {}, "may hold minutes"),
        ("Lintang;A;B;Bujur;C;D\n2;59;24;104;45;36", {}, '"A" may hold minutes'),
        ("Lintang,Bujur,Ket\n2.99,104.76,Selatan", {}, '"Ket" may say which are south'),
        ("lat,lon,PGA (%g)\n1,100,3", {}, 'is in "%g"'),
        ("x,y\n473325.6,9669509.3", {}, "projected metres"),
        ("lat,lon\n1,100", {"columns": {"lat": "north"}}, 'no column "north"'),
        ("lat,lon\n1,100", {"columns": {"latitude": "lat"}}, "not a role"),
        ("lat,lon,a\n1,100,1", {"columns": {"ss_2012": "a"}}, "No edition .* uses ss_2012"),
        ("lat,lon,Ss\n1,100,1", {"edition": "2019,2012"}, "does not say which edition"),
        ("lat,lon,system,height\n,,,cm\n1,100,SRPMK,800", {}, '"height" is in "cm"'),
        ("lat,lon\n1,100", {"edition": 2019, "zone": 3}, "does not use `zone`"),
        ("lat,lon\n1,100", {"site_class": "SZ"}, "not a site class"),
    ],
)
def test_doubt_stops_the_run_and_names_its_cause(content, options, cause, tmp_path):
    with pytest.raises(InvalidInputError, match=cause):
        run(tmp_path, content, **options)
    assert [path.name for path in tmp_path.iterdir()] == ["sites.csv"]


def test_a_vague_column_is_pointed_out_but_not_used(tmp_path):
    hospitals = "lat,lon,Kelas\n-2.99,104.76,B"
    rows, summary = run(tmp_path, hospitals)
    assert rows[0]["site_class_used"] == "SE"
    assert any('"Kelas" is not used' in note.en for note in summary.notes)
    rows, _ = run(tmp_path, hospitals, columns={"site_class": "kelas"})
    assert rows[0]["site_class_used"] == "SB"


def test_place_names_count_only_in_a_column_that_the_user_chose(tmp_path):
    content = "koordinat\nPalembang\n"
    assert run(tmp_path, content)[0][0]["status"] == "invalid_position"
    [row], _ = run(tmp_path, content, columns={"where": "koordinat"})
    assert row["status"] == "ok"
    assert "The name resolved to Palembang" in row["warning"]


def test_a_row_with_too_many_cells_is_kept_but_not_guessed_at(tmp_path):
    rows, _ = run(tmp_path, "name,lat,lon\nA,-2.99,104.76\nB,-2,99,104.76\nC,3.59,98.67\n")
    assert column(rows, "status") == ["ok", "invalid_input", "ok"]
    assert (rows[1]["lon"], rows[1]["lat_wgs84"]) == ("99,104.76", "")


def test_clashing_names_stay_with_the_input(tmp_path):
    [row], _ = run(tmp_path, "lat,lon,status,sni_status,sds\n-2.99,104.76,built,old,9")
    assert (row["status"], row["sni_status"], row["sds"]) == ("built", "old", "9")
    assert row["sni_sni_status"] == "ok"
    assert float(row["sni_sds"]) == lookup(*PALEMBANG).design.sds


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet", "geojson", "gpkg"])
def test_estimates_do_not_come_back_as_the_users_own_values(ending, tmp_path):
    evaluate_file(CASES / "clean.csv", first := tmp_path / f"first.{ending}")
    rows, _ = run(tmp_path, first)
    assert (
        positions([{n: r[f"sni_{n}"] for n in ("lat_wgs84", "lon_wgs84")} for r in rows])
        == THREE_SITES
    )
    assert column(rows, "sni_quality") == column(rows, "quality") == ["estimated"] * 3
    assert column(rows, "sni_sds") == column(rows, "sds")


def test_a_stated_decimal_mark_is_obeyed(tmp_path):
    content = "lat;lon;vs30\n-2.99;104.76;1.200"
    assert run(tmp_path, content)[0][0]["site_class_used"] == "SB"
    assert (
        run(tmp_path, content, reading=ReadOptions(decimal="."))[0][0]["status"] == "invalid_input"
    )


def test_the_summary_says_how_many_results_lack_cs(tmp_path):
    rows, summary = run(tmp_path, "ss,s1,system,height\n.3,.2,ＳＲＰＭＫ,9\n.3,.2,bamboo,9\n")
    assert [bool(cs) for cs in column(rows, "cs")] == [True, False]
    assert summary.notes[0].en.startswith("No T or Cs for 1 of the results")


def test_a_header_alone_gives_a_header_alone(tmp_path):
    rows, summary = run(tmp_path, "name,lat,lon\n")
    assert (rows, summary.rows) == ([], 0)
    assert (tmp_path / "out.csv").read_text().startswith("name,lat,lon,status,message,")


def test_parts_join_up_in_order_and_report_progress(tmp_path, monkeypatch):
    lines = [f'"{n}\nx",{-2.99 if n % 7 else ""},104.76' for n in range(60)]
    whole, _ = run(tmp_path, "name,lat,lon\n" + "\n".join(lines))
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 200)
    seen = []
    summary = evaluate_file(
        tmp_path / "sites.csv", tmp_path / "parts.csv", progress=lambda *done: seen.append(done)
    )
    assert column(whole, "name") == [f"{n}\nx" for n in range(60)]
    assert (tmp_path / "parts.csv").read_bytes() == (tmp_path / "out.csv").read_bytes()
    assert [bad.row for bad in summary.first_bad_rows] == list(range(2, 62, 7))
    assert len(seen) > 3
    assert seen == sorted(seen)
    assert seen[-1] == (60, 1.0)


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet", "geojson", "gpkg"])
def test_an_interrupted_run_leaves_the_old_output_and_nothing_else(ending, tmp_path):
    def interrupt(rows, fraction):
        raise KeyboardInterrupt

    (output := tmp_path / f"out.{ending}").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        evaluate_file(CASES / "clean.csv", output, progress=interrupt)
    assert list(tmp_path.iterdir()) == [output]
    assert output.read_text() == "old"


def test_the_input_is_never_replaced(tmp_path):
    (source := tmp_path / "sites.csv").write_text("lat,lon\n-2.99,104.76\n")
    (tmp_path / "link.csv").symlink_to(source)
    for output in (source, tmp_path / "link.csv", tmp_path / ".." / tmp_path.name / "sites.csv"):
        with pytest.raises(InvalidInputError, match="would replace the input"):
            evaluate_file(source, output, BatchOptions())
    assert source.read_text() == "lat,lon\n-2.99,104.76\n"
