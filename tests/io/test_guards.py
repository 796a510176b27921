"""A file cannot exceed its limits, nor make a reader open anything else.

Whatever these files point at is a file of the test's own, which would be read without the guard.
"""

import json
import sqlite3
import struct
from contextlib import closing
from zipfile import ZIP_DEFLATED, ZipFile

import geopandas
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio
import pytest
import shapely
import xlsxwriter

from hazard.batch import Limits, evaluate_file
from hazard.errors import LimitExceededError, UnreadableFileError
from hazard.io.vectors import read_vectors

MEGABYTE = Limits(unpacked_bytes=1_000_000)


def sites(count):
    points = geopandas.points_from_xy([104.76] * count, [-2.99] * count)
    return geopandas.GeoDataFrame({"name": ["a"] * count}, geometry=points, crs=4326)


def batch(path, limits=MEGABYTE):
    return evaluate_file(path, path.with_name("out.csv"), limits=limits)


def zipped(path, members):
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def altered(path, *statements):
    sites(1).to_file(path, layer="sites")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        for statement in statements:
            database.execute(statement)
    return path


@pytest.fixture
def other(tmp_path):
    (path := tmp_path / "other.csv").write_text("name,lat,lon\nprivate,-2.99,104.76\n")
    return path


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet", "geojson", "gpkg", "shp.zip", "kml"])
def test_rows_up_to_the_limit_pass_and_one_more_does_not(ending, tmp_path):
    path, table = tmp_path / f"a.{ending}", pl.DataFrame({"lat": [-2.99] * 5, "lon": 104.76})
    writers = {"csv": table.write_csv, "xlsx": table.write_excel, "parquet": table.write_parquet}
    if ending in writers:
        writers[ending](path)
    else:
        sites(5).to_file(path, driver="KML" if ending == "kml" else None)
    with pytest.raises(LimitExceededError, match="limit of 4"):
        batch(path, Limits(rows=4))
    assert not path.with_name("out.csv").exists()
    assert batch(path, Limits(rows=5, unpacked_bytes=1_000_000)).rows == 5


@pytest.mark.parametrize("member", ["doc.kml", "sites.shp", "xl/workbook.xml"])
def test_an_archive_is_refused_by_its_unpacked_size(member, tmp_path):
    with pytest.raises(LimitExceededError, match="limit of 1 MB"):
        batch(zipped(tmp_path / "a.zip", {member: " " * 2_000_000}))


def test_a_workbook_is_measured_with_its_shared_strings_copied_in(tmp_path):
    pl.DataFrame({"lat": [-2.99] * 99, "lon": 104.76, "a": "x" * 30_000}).write_excel(
        tmp_path / "a.xlsx"
    )
    with pytest.raises(LimitExceededError):
        batch(tmp_path / "a.xlsx")


def test_one_far_cell_cannot_make_a_sheet_fill_the_memory(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["lat", "lon"])
        sheet.write("XFD9999", "stray")
    with pytest.raises(LimitExceededError, match="9999 rows by 16384 columns"):
        batch(path, Limits())


@pytest.mark.parametrize("cell", ["x" * 30_000, ["x" * 30_000], {"a": "x" * 30_000}], ids=type)
def test_parquet_is_measured_with_its_repeats_expanded(cell, tmp_path):
    table = pa.table({"lat": [-2.99] * 99, "lon": [104.76] * 99, "a": [cell] * 99})
    pq.write_table(table, path := tmp_path / "a.parquet")
    with pytest.raises(LimitExceededError):
        batch(path)
    assert batch(path, Limits(unpacked_bytes=4_000_000)).rows == 99


def test_short_rows_under_a_wide_header_count_in_full(tmp_path):
    header = ",".join(["lat", "lon", *map("c{}".format, range(500))])
    (path := tmp_path / "a.csv").write_text(header + "\n1.5,100" * 300)
    with pytest.raises(LimitExceededError, match="cells"):
        batch(path)


@pytest.mark.parametrize("name", ["a.vrt", "a.geojson", "a.gpkg", "a.shp", "a.kml", "a.csv"])
def test_a_vrt_is_refused_under_any_name_zipped_or_not(name, other, tmp_path):
    vrt = (
        '<OGRVRTDataSource><OGRVRTLayer name="other">'
        f"<SrcDataSource>{other}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    (tmp_path / "proof.vrt").write_text(vrt)
    assert pyogrio.read_dataframe(tmp_path / "proof.vrt")["name"][0] == "private"
    (tmp_path / name).write_text(vrt)
    for path in (
        tmp_path / name,
        zipped(tmp_path / "a.zip", {name: vrt, "a.shx": "", "a.dbf": ""}),
    ):
        with pytest.raises(UnreadableFileError):
            batch(path)


def test_a_geojson_crs_is_never_fetched(other, tmp_path):
    for crs in ({"href": other.as_uri()}, {"name": str(other)}, {"name": f"+init={other}:1"}):
        document = json.loads(sites(1).to_json()) | {"crs": {"type": "link", "properties": crs}}
        (path := tmp_path / "a.geojson").write_text(json.dumps(document))
        with pytest.raises(UnreadableFileError, match="refers to another file"):
            batch(path)


def test_kml_links_and_entities_are_not_followed(other, tmp_path):
    sites(1).to_file(linked := tmp_path / "linked.kml", driver="KML")
    path = tmp_path / "a.kml"
    path.write_text(f"<kml><NetworkLink><Link><href>{linked}</href></Link></NetworkLink></kml>")
    with pytest.raises(UnreadableFileError, match="not followed"):
        batch(path)
    entity = f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{other.as_uri()}">]>'
    path.write_text(f"{entity}<kml><Placemark><name>&e;</name></Placemark></kml>")
    with pytest.raises(UnreadableFileError, match="not valid KML"):
        batch(path)


def test_a_geopackage_with_a_virtual_table_is_refused(other, tmp_path):
    sql = f"CREATE VIRTUAL TABLE v USING VirtualOGR(''{other}'')"
    path = altered(
        tmp_path / "a.gpkg", f"INSERT INTO sqlite_master VALUES ('table', 'v', 'v', 0, '{sql}')"
    )
    with pytest.raises(UnreadableFileError, match="virtual table"):
        batch(path)


def test_a_geopackages_views_are_not_run_and_the_file_is_not_touched(tmp_path):
    path = altered(
        tmp_path / "a.gpkg",
        "CREATE VIEW v AS SELECT * FROM sites",
        "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('v', 'features')",
    )
    before = path.read_bytes()
    assert len(read_vectors(path)) == 1
    with pytest.raises(UnreadableFileError, match='no layer "v"'):
        read_vectors(path, "v")
    assert path.read_bytes() == before


def test_a_crs_that_names_a_grid_file_is_refused(other, tmp_path):
    wkt = f'GEOGCS["a",DATUM["b",SPHEROID["c",6378137,298],EXTENSION["PROJ4_GRIDS","{other}"]]]'
    package = altered(tmp_path / "a.gpkg", f"UPDATE gpkg_spatial_ref_sys SET definition = '{wkt}'")
    sites(1).to_file(tmp_path / "a.shp")
    (tmp_path / "a.prj").write_text(wkt)
    for path in (package, tmp_path / "a.shp"):
        with pytest.raises(UnreadableFileError, match="refers to another file"):
            batch(path)


@pytest.mark.slow
def test_a_shape_nested_without_end_costs_only_its_own_row(tmp_path):
    point = shapely.Point(104.76, -2.99, 5)
    large = shapely.GeometryCollection(
        [point, point.buffer(0.01, 99), point.buffer(1, 99).boundary]
    )
    shapes = [struct.pack("<BII", 1, 7, 1) * 200_000 + point.wkb, struct.pack("<BII", 1, 8, 0)]
    shapes += [large.wkb, shapely.to_wkb(large, byte_order=0, flavor="iso")]
    geo = {"primary_column": "g", "columns": {"g": {"encoding": "WKB"}}}
    pq.write_table(
        pa.table({"g": shapes}, metadata={"geo": json.dumps(geo)}), tmp_path / "a.parquet"
    )
    counts = batch(tmp_path / "a.parquet", Limits()).editions["2019"].status
    assert counts == {"ok": 2, "missing_position": 2}

    (tmp_path / "a.csv").write_text("WKT\n" + "GEOMETRYCOLLECTION(" * 200_000)
    assert batch(tmp_path / "a.csv", Limits()).editions["2019"].status == {"invalid_position": 1}


def test_a_members_path_never_reaches_the_file_system(tmp_path):
    escaping = tmp_path / "escaped.geojson"
    for name in (str(escaping), f"../../../..{escaping}"):
        assert batch(zipped(tmp_path / "a.zip", {name: sites(1).to_json()})).rows == 1
        assert not escaping.exists()


@pytest.mark.parametrize("ending", ["xlsx", "parquet", "geojson", "gpkg", "shp.zip", "kml"])
def test_a_file_cut_short_is_refused_in_one_line(ending, tmp_path):
    path, table = tmp_path / f"a.{ending}", pl.DataFrame({"lat": [-2.99] * 5, "lon": 104.76})
    if ending in ("xlsx", "parquet"):
        (table.write_excel if ending == "xlsx" else table.write_parquet)(path)
    else:
        sites(5).to_file(path, driver="KML" if ending == "kml" else None)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(UnreadableFileError, match=f'^Cannot read "a.{ending}". It is damaged'):
        batch(path)
