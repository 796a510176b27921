import json
import struct
from zipfile import ZipFile

import geopandas
import polars as pl
import pyarrow as pa
import pyogrio
import pytest
import shapely

from hazard.batch import Limits, ReadOptions, evaluate_file
from hazard.errors import InvalidInputError, LimitExceededError, UnreadableFileError
from hazard.io.vectors import layer_names, read_vectors
from tests.batch.running import THREE_SITES, column, positions, run

KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Survey</name>
<Folder><name>South</name>
 <Placemark><name>0001</name><Point><coordinates>104.76, -2.99,12</coordinates></Point>
  <ExtendedData><Data name="kelas situs"><value>SD</value></Data></ExtendedData></Placemark>
 <Placemark><name>broken</name><Point><coordinates>east</coordinates></Point></Placemark>
</Folder>
<Placemark><name>yard</name><Polygon><outerBoundaryIs><LinearRing><coordinates>
 98.66,3.58 98.68,3.58 98.68,3.60 98.66,3.60 98.66,3.58
</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>
</Document></kml>"""


@pytest.fixture(scope="module")
def sites():
    points = [shapely.Point(lon, lat) for lat, lon in THREE_SITES]
    attributes = {"kode": ["0001", "0002", "11.10"], "site_class": ["SC", None, "SD"]}
    return geopandas.GeoDataFrame(attributes, geometry=points, crs=4326)


@pytest.mark.parametrize("crs", [4326, 3857, 23834, 32748])
@pytest.mark.parametrize("ending", ["geojson", "gpkg", "shp", "shp.zip", "parquet"])
def test_every_format_in_any_crs_gives_the_same_rows(ending, crs, sites, tmp_path):
    path, projected = tmp_path / f"sites.{ending}", sites.to_crs(crs)
    projected.to_parquet(path) if ending == "parquet" else projected.to_file(path)
    rows, _ = run(tmp_path, path)
    assert positions(rows) == THREE_SITES
    assert column(rows, "kode") == ["0001", "0002", "11.10"]
    assert column(rows, "site_class_used") == ["SC", "SE", "SD"]


@pytest.mark.parametrize("zipped", [False, True])
def test_kml_gives_every_placemark_in_order(zipped, tmp_path):
    (path := tmp_path / "upload").write_text(KML)
    if zipped:
        with ZipFile(path, "w") as archive:
            archive.writestr("doc.kml", KML)
    rows, _ = run(tmp_path, path)
    assert column(rows, "name") == ["0001", "broken", "yard"]
    assert column(rows, "folder") == ["South", "South", ""]
    assert positions(rows) == [THREE_SITES[0], None, THREE_SITES[2]]
    assert rows[0]["site_class_used"] == "SD"


def test_geojson_keeps_properties_as_typed_and_survives_a_bad_geometry(tmp_path):
    point = {"type": "Point", "coordinates": [104.76, -2.99]}
    features = [
        {"type": "Feature", "id": 5, "geometry": point, "properties": {"a": "2024/1/2", "b": 1}},
        {"type": "Feature", "geometry": {"type": "Point"}, "properties": {"b": "x", "c": [1]}},
        {"type": "Feature", "geometry": None, "properties": None},
    ]
    rows, _ = run(tmp_path, json.dumps({"type": "FeatureCollection", "features": features}))
    assert column(rows, "status") == ["ok", "missing_position", "missing_position"]
    assert [[row[name] for name in ("id", *"abc")] for row in rows[:2]] == [
        ["5", "2024/1/2", "1", ""],
        ["", "", "x", "[1]"],
    ]


def test_a_shapefile_without_a_crs_needs_one_only_if_it_is_in_metres(sites, tmp_path):
    for name, frame in (("degrees", sites), ("metres", sites.to_crs(32748))):
        frame.to_file(tmp_path / f"{name}.shp")
        (tmp_path / f"{name}.prj").unlink()
    assert positions(run(tmp_path, tmp_path / "degrees.shp")[0]) == THREE_SITES
    assert positions(run(tmp_path, tmp_path / "metres.shp", crs="UTM 48S")[0]) == THREE_SITES
    with pytest.raises(InvalidInputError, match="give their `crs`"):
        run(tmp_path, tmp_path / "metres.shp")
    (tmp_path / "degrees.dbf").unlink()
    with pytest.raises(InvalidInputError, match=r"needs its \.shx and \.dbf"):
        run(tmp_path, tmp_path / "degrees.shp")


def test_a_geopackage_keeps_its_own_key_and_its_curved_footprints(tmp_path):
    arc = struct.pack("<BII6d", 1, 8, 3, 104.75, -2.99, 104.77, -2.99, 104.75, -2.99)
    table = pa.table({"id": [7], "shape": [struct.pack("<BII", 1, 10, 1) + arc]})
    layer = {"geometry_name": "shape", "geometry_type": "Unknown", "layer_options": {"FID": "id"}}
    pyogrio.write_arrow(table, path := tmp_path / "a.gpkg", crs="EPSG:4326", **layer)
    rows, _ = run(tmp_path, path)
    assert column(rows, "id") == ["7"]
    assert positions(rows)[0] == pytest.approx(THREE_SITES[0], abs=1e-3)


def test_several_layers_need_a_choice(sites, tmp_path):
    sites.to_file(path := tmp_path / "a.gpkg", layer="all")
    sites[:1].to_file(path, layer="first")
    assert sorted(layer_names(path)) == ["all", "first"]
    with pytest.raises(InvalidInputError, match="several layers"):
        read_vectors(path)
    assert read_vectors(path, "first").geometry.equals(sites.geometry[:1])


@pytest.mark.parametrize(
    "geometry",
    [
        "<Model><Location><longitude>104.76</longitude><latitude>-2.99</latitude></Location></Model>",
        "<gx:Track><gx:coord/><gx:coord>104.76 -2.99 8</gx:coord></gx:Track>",
        "<gx:MultiTrack><gx:Track><gx:coord>104.75 -2.99 0</gx:coord><gx:coord>104.76 -2.99 0"
        "</gx:coord><gx:coord>104.77 -2.99 0</gx:coord></gx:Track></gx:MultiTrack>",
        "<LinearRing><coordinates>104.75,-3 104.77,-3 104.77,-2.98 104.75,-2.98 104.75,-3"
        "</coordinates></LinearRing>",
    ],
)
def test_models_tracks_and_bare_rings_have_a_position(geometry, tmp_path):
    kml = f'<kml xmlns:gx="gx"><Placemark><name>A</name>{geometry}</Placemark></kml>'
    assert positions(run(tmp_path, kml)[0]) == THREE_SITES[:1]


def test_placemarks_are_counted_before_they_are_parsed(tmp_path):
    (path := tmp_path / "a.kml").write_text(f"<kml><!-- <Placemark> -->{'<Placemark/>' * 3}<broken")
    with pytest.raises(LimitExceededError):
        read_vectors(path, limits=Limits(rows=2))
    with pytest.raises(InvalidInputError, match="not valid KML"):
        read_vectors(path, limits=Limits(rows=3))


@pytest.mark.parametrize(
    ("name", "written", "declared", "given"),
    [
        ("Café 6° LS", "utf-8", None, None),
        ("Café 6° LS", "cp1252", None, None),
        ("Café 6° LS", "cp1252", "UTF-8", None),
        ("Москва", "cp1251", "CP1251", None),
        ("Москва", "cp1251", None, "cp1251"),
    ],
)
def test_the_text_of_a_shapefile_in_any_code_page(name, written, declared, given, sites, tmp_path):
    sites.assign(kode=name).to_file(path := tmp_path / "a.shp", encoding=written)
    path.with_suffix(".cpg").unlink(missing_ok=True)
    if declared:
        path.with_suffix(".cpg").write_text(declared)
    assert run(tmp_path, path, reading=ReadOptions(encoding=given))[0][0]["kode"] == name
    if given:
        with pytest.raises(InvalidInputError, match="`encoding`"):
            run(tmp_path, path)


def test_a_features_id_and_nested_properties_come_back_as_they_went_in(tmp_path):
    deep = json.loads("[" * 300 + "]" * 300)
    properties = {"id": "own", "tags": {"a": [1, None]}, "text": "[1]", "deep": deep}
    point = {"type": "Point", "coordinates": [104.76, -2.99]}
    feature = {"type": "Feature", "id": 7, "properties": properties, "geometry": point}
    (source := tmp_path / "a.geojson").write_text(json.dumps(feature))
    evaluate_file(source, output := tmp_path / "b.geojson")
    [result] = json.loads(output.read_text())["features"]
    assert result["id"] == 7
    assert list(result["properties"].items())[:4] == list(properties.items())


@pytest.mark.parametrize("form", ["{}", '{{"status": "ok", "total": 2, "data": {}}}'])
def test_a_json_list_of_objects_is_a_table(form, tmp_path):
    rows = '[{"kode": "007", "lintang": "-7,70", "bujur": 110.35}, {"lintang": -1, "bujur": 101}]'
    (path := tmp_path / "sites.json").write_text(form.format(rows), encoding="utf-16")
    evaluate_file(path, tmp_path / "out.parquet")
    found = pl.read_parquet(tmp_path / "out.parquet").select("kode", "lat_wgs84", "lon_wgs84")
    assert found.rows() == [("007", -7.7, 110.35), (None, -1, 101)]


@pytest.mark.parametrize(
    "content", ["[]", "[[-7.7, 110.35]]", '{"a": [{"b": 1}], "c": [{"d": 1}]}']
)
def test_other_json_is_refused_with_an_example(content, tmp_path):
    (path := tmp_path / "sites.json").write_text(content)
    with pytest.raises(UnreadableFileError, match="an object for each row"):
        evaluate_file(path, tmp_path / "out.csv")
