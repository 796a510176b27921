"""Lists of existing buildings: their columns, their ranks and their summary."""

import datetime
import json
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest

from hazard import BatchOptions, evaluate_file, evaluate_table, lookup
from hazard.errors import InvalidInputError
from hazard.io.source import PART_ROWS
from hazard_maps.viewer.site_columns import ranking_of
from tests.batch.running import column, run

SCHOOLS = Path(__file__).parents[2] / "docs/example/schools.csv"
CAVEAT = "This compares demand, not capacity."
PADANG = "-0.95,100.36"


def one_row(folder, headings, cells, **options):
    [row], summary = run(
        folder, f"lat,lon,{headings}\n{PADANG},{cells}\n", existing=True, **options
    )
    return row, summary


@pytest.mark.parametrize(
    ("role", "cell", "headings"),
    [
        (
            "year",
            2016,
            "Tahun Dibangun|THN_BANGUN|Tanggal selesai|Year built|yearBuilt|Tahun|built",
        ),
        ("design_year", 2016, "Tahun Perencanaan|tahun_desain|Design year|Tahun DED"),
        ("design_edition", "SNI 1726:2012", "Edisi SNI|edition|SNI|Design code|design_edition"),
        ("storeys", 3, "Jumlah Lantai|Jml. Lt|lantai|No. of storeys|Floors|Jumlah tingkat"),
        ("height", 12, "Tinggi bangunan (m)|height"),
        ("period", 0.45, "T (s)|Periode getar (detik)|period|Periode|Ta"),
        ("importance", 1.4, "Faktor Keutamaan|I 2002|importance|I"),
    ],
)
def test_headings(tmp_path, role, cell, headings):
    for heading in headings.split("|"):
        dated = ("", "") if "year" in role or "edition" in role else (",year_built", ",2016")
        _, summary = one_row(tmp_path, heading + dated[0], f"{cell}{dated[1]}")
        assert summary.columns.get(role) == heading


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Tahun Renovasi", 2022),
        ("Tahun", 2024),
        ("Periode", 2),
        ("Lantai", "keramik"),
        ("Luas Lantai", 120),
        ("Konstruksi", "beton"),
        ("Ie", 1.5),
        ("Faktor keutamaan (Ie)", 1.5),
    ],
)
def test_namesakes_are_not_used(tmp_path, heading, cell):
    _, summary = one_row(tmp_path, f"Tahun dibangun,{heading}", f"2008,{cell}")
    assert summary.unused_columns == (heading,)


@pytest.mark.parametrize("headings", ["Nama,Tahun berdiri", "Tahun,Tahun perolehan"])
def test_without_a_year_of_construction_the_run_asks_for_it(tmp_path, headings):
    with pytest.raises(InvalidInputError, match="No year of construction"):
        one_row(tmp_path, headings, "2024,2008")
    row, _ = one_row(tmp_path, headings, "2024,2008", columns={"year": headings.split(",")[1]})
    assert row["design_edition"] == "2002"


def test_years_as_people_write_them():
    in_2016 = "2016|2016.0|2.016|12/03/2016|2016-03-12 00:00:00|12 Maret 2016|TA 2016|20160312"
    in_2016 += "|2016/2017|2016 (rehab 2022)|２０１６|42370|42735"
    unknown = "|-|0|12/03/16|20166|2010-an|sebelum 2016|< 2016|lama|16"
    cells = [*in_2016.split("|"), *unknown.split("|")]
    table = pl.DataFrame({"lat": -0.95, "lon": 100.36, "tahun dibangun": cells})
    results = evaluate_table(table, existing=True)
    assert results["design_edition"].to_list() == ["2012"] * 13 + [None] * 10
    assert results["demand_note"].str.contains("is not used").to_list() == [False] * 16 + [True] * 7
    dates = table.head(1).with_columns(**{"tahun dibangun": datetime.date(2016, 3, 12)})
    for typed in (dates, dates.to_pandas()):
        assert evaluate_table(typed, existing=True)["design_edition"][0] == "2012"


def test_excels_day_numbers_change_edition_on_new_years_day():
    days = [(datetime.date(y, 1, 1) - datetime.date(1899, 12, 30)).days for y in (2003, 2013, 2020)]
    table = pl.DataFrame({"where": PADANG, "design_year": [d + n for d in days for n in (-1, 0)]})
    editions = evaluate_table(table, existing=True)["design_edition"].to_list()
    assert editions == [None, "2002", "2002", "2012", "2012", "2019"]


def test_a_heading_over_two_rows(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Lintang", "Bujur", "Tahun", None, "Jumlah"])
    book.active.append([None, None, "Pembangunan", "Renovasi", "Lantai"])
    book.active.append([-0.95, 100.36, datetime.date(2016, 5, 1), 2022, "3 lantai"])
    for merged in ("A1:A2", "B1:B2", "C1:D1"):
        book.active.merge_cells(merged)
    book.save(tmp_path / "list.xlsx")
    [row], _ = run(tmp_path, tmp_path / "list.xlsx", existing=True)
    assert (row["design_edition"], row["period_used"]) == ("2012", "0.3")


def test_a_rank_covers_a_list_that_is_read_in_parts(tmp_path):
    count = PART_ROWS + 500
    random = np.random.default_rng(0)
    ss = random.uniform(0.3, 0.9, count).round(3)
    ss[[7, count - 3]] = 1.4, 1.5
    own = {"ss_2019": ss, "s1_2019": 0.6, "ss_2012": 0.5, "s1_2012": 0.3, "site_class": "SC"}
    table = pl.DataFrame(own | {"year": random.choice([1990, 2016], count), "storeys": 3})
    table[[7, count - 3], "year"] = 2016
    table.write_parquet(tmp_path / "in.parquet")
    fractions = []
    summary = evaluate_file(
        tmp_path / "in.parquet",
        tmp_path / "out.parquet",
        BatchOptions(existing=True),
        progress=lambda rows, fraction: fractions.append(fraction),
    )
    results = pd.read_parquet(tmp_path / "out.parquet")
    expected = results["demand_ratio"].rank(method="min", ascending=False)
    np.testing.assert_array_equal(results["rank"], expected)
    np.testing.assert_array_equal(evaluate_table(table, existing=True)["rank"], expected)
    assert [(b.rank, b.row) for b in summary.existing.top[:2]] == [(1, count - 2), (2, 8)]
    assert [b.rank for b in summary.existing.top] == sorted(expected.dropna())[:50]
    assert (fractions, fractions[-1], len(fractions)) == (sorted(fractions), 1, 4)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.parquet", "out.parquet"]


def test_the_inputs_columns_come_through_the_wait_unchanged(tmp_path):
    table = pl.DataFrame(
        {
            "lat": [-0.95, 3.59],
            "lon": [100.36, 98.67],
            "year": [2016, 2008],
            "^nama.*$": ["a", None],
            "kind": pl.Series(["x", "y"], dtype=pl.Categorical),
            "rooms": [[1, 2], []],
            "owner": [{"a": 1}, None],
            "cost": [Decimal("1.50"), None],
            "scan": [b"\0", None],
            "seen": [datetime.datetime(2020, 1, 1, tzinfo=datetime.UTC), None],
            "nothing": [None, None],
        }
    )
    table.write_parquet(tmp_path / "in.parquet")
    for existing in (True, False):
        options = BatchOptions(existing=existing, edition="all", zone=3)
        evaluate_file(tmp_path / "in.parquet", tmp_path / f"{existing}.parquet", options)
    ranked, plain = (pq.read_table(tmp_path / f"{each}.parquet") for each in (True, False))
    assert ranked.select(plain.column_names).equals(plain)
    assert ranked["zone_then"].to_pylist() == [None, 3]


def test_the_summary_counts_the_rows(tmp_path):
    _, summary = run(tmp_path, SCHOOLS, existing=True)
    ranking, rows = summary.existing, pd.read_csv(tmp_path / "out.csv")
    assert ranking.status == rows["demand_status"].value_counts().to_dict()
    bins = pd.cut(rows["demand_ratio"], [0, 0.75, 1, 1.25, 1.5, 1.75, 2, 99]).value_counts(
        sort=False
    )
    assert [band.buildings for band in ranking.histogram] == bins.tolist()
    assert ranking.surely_above_one == (rows["demand_ratio_low"] > 1).sum()
    assert (ranking.on_inferred_zone, ranking.unknown_soil) == (1, 0)  # Denpasar
    assert ranking.above_every_zone == 1  # Bandung
    above = (rows["demand_ratio"] > 1).groupby(rows["regency_used"]).sum()
    assert {group.name: group.above_one for group in ranking.by_regency} == above.to_dict()
    assert [group.name for group in ranking.by_edition] == ["2002", "2012", "2019", None]
    assert {b.name for b in ranking.apart} == set(rows["Nama sekolah"][rows["rank"].isna()])
    # The HTML map starts from the table, also one that pandas has read back.
    again = ranking_of(rows)
    for name in ("edition", "status", "findings", "histogram", "by_edition", "by_regency"):
        assert getattr(again, name) == getattr(ranking, name)


def test_the_regency_is_the_named_one_or_else_that_of_the_nearest_village(tmp_path):
    named = ["KAB. BOGOR", "Kabupaten Bogor", "Bogor", ""]
    text = "lat,lon,year,Kabupaten/Kota\n" + "".join(f"-6.6,106.8,2016,{n}\n" for n in named)
    rows, _ = run(tmp_path, text, existing=True)
    assert column(rows, "regency_used") == ["Kab. Bogor"] * 2 + ["Kota Bogor"] * 2


def test_a_list_by_names_may_give_its_zones(tmp_path):
    text = "Kabupaten,Kecamatan,Tahun dibangun,Wilayah gempa\nKab. Bogor,Cibinong,2008,4\n"
    [row], _ = run(tmp_path, text, existing=True)
    assert (row["demand_status"], row["zone_then"], row["regency_used"]) == (
        "ok",
        "4",
        "Kab. Bogor",
    )


def test_our_columns_never_come_back_as_input(tmp_path):
    first, _ = one_row(tmp_path, "rank,year", "7,2014")
    (tmp_path / "out.csv").rename(tmp_path / "first.csv")
    [second], summary = run(tmp_path, tmp_path / "first.csv", existing=True)
    assert summary.columns.keys() == {"lat", "lon", "year"}
    assert (second["rank"], second["sni_sni_rank"]) == ("7", "1")
    assert second["sni_demand_ratio"] == first["demand_ratio"]


def test_official_values_count(tmp_path, ministry):
    estimated, _ = one_row(tmp_path, "year,storeys", "2016,4", site_class="SD")
    row, _ = one_row(tmp_path, "year,storeys", "2016,4", site_class="SD", official=True)
    now, then = (
        lookup(PADANG, site_class="SD", **asked).sa(0.4)
        for asked in ({"official": True}, {"edition": 2012})
    )
    assert float(row["demand_ratio"]) == pytest.approx(now / then, abs=1e-4)
    assert row["demand_ratio"] != estimated["demand_ratio"]
    assert (estimated["demand_is_estimate"], row["demand_is_estimate"]) == ("true", "false")


@pytest.mark.parametrize(
    "options", [{"existing": True, "edition": 2002}, {"columns": {"year": "Tahun dibangun"}}]
)
def test_options_that_make_no_sense_are_refused(tmp_path, options):
    with pytest.raises(InvalidInputError, match="existing"):
        run(tmp_path, SCHOOLS, **options)


@pytest.mark.parametrize("ending", ["csv", "json", "geojson", "gpkg", "html"])
def test_every_output_says_that_it_is_not_capacity(tmp_path, cli, ending):
    output = tmp_path / f"ranking.{ending}"
    said = cli("batch", SCHOOLS, "--existing", "-o", output).out
    assert CAVEAT in said
    assert "Top of the ranking" in said
    assert CAVEAT.encode() in output.read_bytes()


def test_the_workbook_opens_on_a_summary_whose_names_stay_text(tmp_path):
    name = '=HYPERLINK("x")'
    pl.DataFrame({"nama": [name], "where": PADANG, "year": 2016}).write_csv(tmp_path / "in.csv")
    options = BatchOptions(existing=True, language="id")
    evaluate_file(tmp_path / "in.csv", tmp_path / "out.xlsx", options)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert (book.sheetnames, book.active.title) == (
        ["Hasil", "Ringkasan", "Keterangan"],
        "Ringkasan",
    )
    cells = {cell.value: cell for cell in book.active["A"]}
    assert cells[name].data_type == "s"
    assert "bukan kapasitas" in book.active["A2"].value
    assert (len(book.active._charts), len(book.active._images)) == (1, 1)


@pytest.mark.parametrize("language", ["en", "id"])
def test_the_summary_sheet_is_not_taken_for_a_list(tmp_path, language):
    evaluate_file(SCHOOLS, tmp_path / "out.xlsx", BatchOptions(existing=True, language=language))
    for existing in (True, False):
        assert run(tmp_path, tmp_path / "out.xlsx", existing=existing)[1].rows == 18


@pytest.mark.parametrize("text", ["lat,lon,year\n", "lat,lon,year\n,,2016\n48,2,1990\n"])
def test_a_list_without_any_ratio(tmp_path, cli, text):
    (tmp_path / "in.csv").write_text(text)
    for ending in ("xlsx", "html"):
        said = cli("batch", tmp_path / "in.csv", "--existing", "-o", tmp_path / f"out.{ending}").out
        assert "Buildings with a ratio: 0 of" in said


def test_the_service_gives_what_the_commands_give(tmp_path, cli, client):
    printed = cli("batch", SCHOOLS, "--existing", "--json", "-o", tmp_path / "out.json").json
    facts = {"where": "Padang", "risk": "IV", "year": 2008, "storeys": 2}
    compared = cli("compare", *(f"--{key}={value}" for key, value in facts.items()), "--json").json
    answer = client.post("/v1/batch?existing=true", files={"file": SCHOOLS.read_bytes()}).json()
    one = client.get("/v1/compare", params=facts).json()
    points = client.post("/v1/batch", json={"points": [facts], "existing": True}).json()
    assert answer["summary"]["existing"] == printed["existing"]
    assert answer["rows"] == json.loads((tmp_path / "out.json").read_text())
    assert one["existing"] == compared["existing"]
    assert points["rows"][0]["demand_ratio"] == one["existing"]["demand_ratio"] > 1
