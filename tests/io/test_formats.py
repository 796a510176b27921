import csv
import json
import shutil
import subprocess
from contextlib import closing
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import geopandas
import openpyxl
import pandas as pd
import polars as pl
import pyogrio
import pytest
import shapely

from hazard.batch import FORMATS, BatchOptions, evaluate_file, evaluate_table
from hazard.errors import InvalidInputError
from hazard.io import decoding
from hazard.io.writers import workbook
from hazard.io.writers.delimited import as_text
from hazard.io.writers.formats import Legend, Plan, open_writer
from hazard.sites.outcomes import Status
from tests.batch.running import CASES

READERS = {
    "csv": lambda path: pd.read_csv(path, dtype={"kode": str}),
    "tsv": lambda path: pd.read_csv(path, dtype={"kode": str}, sep="\t"),
    "xlsx": lambda path: pd.read_excel(path, dtype={"kode": object}, engine="openpyxl"),
    "json": lambda path: pd.DataFrame(json.loads(path.read_bytes())),
    "parquet": pd.read_parquet,
    "geojson": geopandas.read_file,
    "gpkg": lambda path: geopandas.read_file(path, layer="sites"),
}
LEGEND = Legend("Results", "About", {"Columns": [("lat", "Latitude", "°")]})
FORMULAS = ["=1+1", "+A1", "-1+2", "@SUM(A1)", " =1", "-2+cmd|' /c'!A0", "{=1+1}", "<r><t>x</r>"]


def written(folder, content, ending, **options):
    (folder / "in.csv").write_text(content, encoding="utf-8")
    evaluate_file(folder / "in.csv", path := folder / f"out.{ending}", BatchOptions(**options))
    return path


@pytest.mark.parametrize("ending", FORMATS)
def test_every_format_holds_every_row_and_marks_the_estimates(ending, tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 1)
    content = "kode,lat,lon,Ss,S1\n0001,,,,\n11.10,-2.99,104.76,,\n0003,-2.99,104.76,0.3,0.25\n"
    found = READERS[ending](written(tmp_path, content, ending))
    expected = evaluate_table(pl.read_csv(content.encode(), infer_schema=False))
    assert found["kode"].tolist() == ["0001", "11.10", "0003"]
    assert found["status"].tolist() == ["missing_position", "ok", "ok"]
    assert found["sds"].tolist() == pytest.approx(expected["sds"].to_numpy(), nan_ok=True)
    assert found["is_estimate"].tolist() == [False, True, False]
    assert found["warning"].fillna("").tolist() == ["", "ESTIMATE, not for final design.", ""]
    if ending in ("geojson", "gpkg"):
        assert found.geometry.tolist() == [None, *[shapely.Point(104.76, -2.99)] * 2]


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize("rows", [0, 1])
def test_every_format_takes_any_type_of_column(ending, rows, tmp_path):
    cells = {
        "lat": -2.99,
        "lon": 104.76,
        "fid": "a",
        "geom": "b",
        "Status": "c",
        "nothing": None,
        "day": date(1850, 1, 2),
        "moment": datetime(2024, 1, 2, 3),
        "time": time(3, 4),
        "span": timedelta(1),
        "exact": Decimal("1.10"),
        "raw": b"\0",
        "nan": float("nan"),
        "list": [1],
        "struct": {"a": 1},
        "nik": 3171234567890123,
    }
    table = pl.DataFrame([cells]).with_columns(
        kind=pl.lit("x", pl.Categorical), zoned=pl.col("moment").dt.replace_time_zone("UTC")
    )
    table[:rows].write_parquet(tmp_path / "in.parquet")
    options = BatchOptions(edition="all", conservative=True)
    evaluate_file(tmp_path / "in.parquet", path := tmp_path / f"out.{ending}", options)
    found = READERS[ending](path)
    assert len(found) == rows
    if rows:
        assert set(table.columns) <= set(found.columns)
        assert (found["fid"][0], found["kind"][0], int(found["nik"][0])) == ("a", "x", cells["nik"])
    if ending == "parquet":
        assert pl.read_parquet(path)[:, : table.width].equals(table[:rows])


def test_text_never_becomes_a_formula(tmp_path):
    harmless = ["-2.99", "+3,59", "-", "-2°59'24\"", "-2.99, 104.76", "a=b"]
    content = pl.DataFrame({"=name": FORMULAS + harmless, "lat": -2.99, "lon": 104.76}).write_csv()
    with written(tmp_path, content, "csv").open(encoding="utf-8", newline="") as file:
        cells = [row[0] for row in csv.reader(file)]
    assert cells == ["'=name", *(f"'{text}" for text in FORMULAS[:6]), *FORMULAS[6:], *harmless]

    cells = openpyxl.load_workbook(written(tmp_path, content, "xlsx")).active["A"]
    assert {cell.data_type for cell in cells} == {"s"}
    assert [c.value.strip() for c in cells] == ["=name", *map(str.strip, FORMULAS), *harmless]


@pytest.mark.parametrize("cell", [*FORMULAS[:6], "-1\nA1", "\t1"])
def test_one_formula_among_plain_cells_is_found(cell):
    assert as_text(pl.Series(["a", "-2.5", None, cell])).to_list() == [
        "a",
        "-2.5",
        None,
        f"'{cell}",
    ]


def test_a_workbook_is_formatted_and_explains_itself(tmp_path):
    path = tmp_path / "out.xlsx"
    evaluate_file(CASES / "excel_indonesia.csv", path, BatchOptions(language="id"))
    results, about = openpyxl.load_workbook(path)
    row = {name.value: cell for name, cell in zip(results[1], results[2], strict=True)}
    assert (results.title, results.freeze_panes) == ("Hasil", "B2")
    assert (row["Lintang"].value, row["sds"].number_format) == (-2.99, "0.000")
    assert row["warning"].value.startswith("PERKIRAAN")
    explained = {term: unit for term, _, unit in about.values}
    assert explained.keys() >= {*Status, *list(row)[3:], "estimated", "Sumber", "SNI 1726:2019"}
    assert (explained["sds"], explained["ts"]) == ("g", "s")


def test_a_workbook_keeps_the_types_of_a_workbook(tmp_path):
    book, row = openpyxl.Workbook(), ("1001", 1001, datetime(2024, 1, 2), -2.99, 104.76)
    for cells in (("text", "number", "day", "lat", "lon"), row):
        book.active.append(cells)
    book.save(tmp_path / "in.xlsx")
    evaluate_file(tmp_path / "in.xlsx", tmp_path / "out.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)[1][:5] == row


def test_rows_past_a_sheets_end_go_on_to_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 2)
    content = "n,lat,lon\n" + "".join(f"{n},-2.99,104.76\n" for n in range(5))
    *sheets, _ = openpyxl.load_workbook(written(tmp_path, content, "xlsx"))
    assert [[cell.value for cell in s["A"]] for s in sheets] == [["n", 0, 1], ["n", 2, 3], ["n", 4]]


def test_csv_for_indonesian_excel(tmp_path):
    path = written(tmp_path, "Ss,S1\n0.3,0.25\n", "csv", site_class="SD", decimal_comma=True)
    assert path.read_bytes().startswith(b"\xef\xbb\xbfSs;S1;status;")
    assert b";0,312;0,35;" in path.read_bytes()


def test_footprints_stay_footprints(tmp_path):
    yard = geopandas.GeoSeries([shapely.box(473000, 9669000, 473100, 9669100)], crs=32748)
    yard.to_file(tmp_path / "in.gpkg")
    for ending, read in (READERS | {"parquet": geopandas.read_parquet}).items():
        if ending in ("gpkg", "parquet", "geojson"):
            evaluate_file(tmp_path / "in.gpkg", path := tmp_path / f"out.{ending}")
            expected = yard.to_crs(4326) if ending == "geojson" else yard
            assert read(path).crs == expected.crs
            assert read(path).geom_equals_exact(expected, 1e-7).all()
    assert "ok" in pyogrio.read_dataframe(tmp_path / "out.gpkg", layer="about")["term"].tolist()


@pytest.mark.parametrize(
    ("name", "cause"),
    [("out.doc", "must end in one of"), ("nowhere/out.csv", "folder does not exist")],
)
def test_an_output_that_cannot_be_written_is_refused(name, cause, tmp_path):
    with pytest.raises(InvalidInputError, match=cause):
        evaluate_file(CASES / "clean.csv", tmp_path / name)


AWKWARD = ["a & <b>", " edges ", "two\nlines\r", "tab\t", "{}", "_x", "é😀", '"q", r', "^a$", "*"]


def awkward_workbook(folder):
    cells = [*AWKWARD, "_x0041_", "bell\x07", "x" * 40_000, None]
    numbers = [1e-7, float("inf"), None, *range(len(cells) - 3)]
    table = pl.DataFrame({"name": cells, "n": numbers, "day": date(2024, 2, 29)}, strict=False)
    table.with_columns(lat=-2.99, lon=104.76).write_parquet(folder / "in.parquet")
    summary = evaluate_file(folder / "in.parquet", folder / "out.xlsx")
    assert any("cut short" in note.en for note in summary.notes)
    return folder / "out.xlsx", [*cells[:-2], "x" * 32_767, ""]


def test_a_workbook_gives_awkward_cells_back(tmp_path):
    path, _ = awkward_workbook(tmp_path)
    sheet = openpyxl.load_workbook(path, read_only=True).active
    names, numbers, days, *_ = zip(*sheet.iter_rows(min_row=2, values_only=True), strict=True)
    assert sheet.max_row == len(names) + 1
    assert list(names[: len(AWKWARD)]) == AWKWARD
    assert (numbers[:4], set(days)) == ((1e-7, "inf", None, 0), {datetime(2024, 2, 29)})
    assert sorted(each.name for each in tmp_path.iterdir()) == ["in.parquet", "out.xlsx"]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_shows_the_same_cells(tmp_path):
    path, expected = awkward_workbook(tmp_path)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    as_utf8 = "csv:Text - txt - csv (StarCalc):44,34,76"
    convert = ["soffice", profile, "--headless", "--convert-to", as_utf8, path.name]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True)
    with (tmp_path / "out.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"] for row in rows] == [cell.replace("\r", "\n") for cell in expected]
    shown = [rows[0][name] for name in ("day", "lat_wgs84", "is_estimate")]
    assert shown == ["2024-02-29", "-2.990000", "TRUE"]


@pytest.mark.parametrize("ending", FORMATS)
def test_a_heading_is_never_a_pattern(ending, tmp_path):
    table = pl.DataFrame({"a": ["=1"], "b": [[1]], "c": [time(3)], "lat": -2.99, "lon": 104.76})
    table.columns = ["^a$", "*", "^.*$", "lat", "lon"]
    plan = Plan({"lat_wgs84": "lat", "lon_wgs84": "lon"}, None, True, None, False, LEGEND)
    with closing(open_writer(ending, path := tmp_path / f"out.{ending}", plan)) as writer:
        writer.write(table)
        writer.finish()
    found = READERS[ending](path)
    assert list(found.columns[:5]) == table.columns
    assert found["^a$"][0].endswith("=1")


def test_geojson_rings_follow_the_right_hand_rule(tmp_path):
    hole = shapely.box(104.2, -2.8, 104.4, -2.6, ccw=True).exterior
    yard = shapely.Polygon(shapely.box(104, -3, 105, -2, ccw=False).exterior, [hole])
    geopandas.GeoSeries([shapely.MultiPolygon([yard])], crs=4326).to_file(tmp_path / "in.gpkg")
    evaluate_file(tmp_path / "in.gpkg", path := tmp_path / "out.geojson")
    [feature] = json.loads(path.read_bytes())["features"]
    [rings] = feature["geometry"]["coordinates"]
    assert [shapely.LinearRing(ring).is_ccw for ring in rings] == [True, False]


@pytest.mark.parametrize("ids", [(7, 8, None), ("a", None, "007")])
def test_geojson_ids_and_nested_properties_come_back(ids, tmp_path):
    cells = [{"floors": [1, {"use": "é"}]}, None, "plain"]
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [104.76, -2.99]},
            "properties": {"id": "mine", "^a$": cell, "text": "[not a list]", "tags": []},
        }
        | ({} if own is None else {"id": own})
        for own, cell in zip(ids, cells, strict=True)
    ]
    (tmp_path / "in.json").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    evaluate_file(tmp_path / "in.json", path := tmp_path / "out.geojson")
    found = json.loads(path.read_bytes())["features"]
    for feature in found:
        feature["properties"] = dict(list(feature["properties"].items())[:4])
    assert found == features
