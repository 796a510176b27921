import math

import contourpy
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hazard.errors import InvalidInputError
from hazard.mapping.importing import polygons
from hazard.mapping.importing.attributes import parse_interval, parse_zone
from hazard.mapping.importing.importer import import_map
from tests.mapping.importing.fields import qualities, sample, sites, vectors

pytestmark = pytest.mark.usefixtures("home")
LEVELS = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.2]
LONS, LATS = np.linspace(106, 110, 161), np.linspace(-8, -5, 121)
INSIDE = (106.1, -7.5, 109.9, -5.4)


@pytest.fixture(autouse=True)
def _coarse_grids(monkeypatch):
    monkeypatch.setattr(polygons, "_NODES_ALONG", 80)


def hills(lon, lat):
    """A slope with a summit and a basin on it."""
    summit = 0.62 * np.exp(-((lon - 107) ** 2 + (lat + 6.5) ** 2) / 0.5)
    basin = 0.42 * np.exp(-((lon - 109) ** 2 + (lat + 6.5) ** 2) / 0.3)
    return 0.64 - 0.16 * (lat + 6.5) + summit - basin


TRACER = contourpy.contour_generator(
    LONS, LATS, hills(*np.meshgrid(LONS, LATS)), line_type="Separate", fill_type="OuterOffset"
)
VALUES, LINES = zip(
    *((level, shapely.LineString(line)) for level in LEVELS for line in TRACER.lines(level)),
    strict=True,
)


def bands():
    for low, high in zip([0, *LEVELS], [*LEVELS, 9], strict=True):
        for points, starts in zip(*TRACER.filled(low, high), strict=True):
            outer, *holes = np.split(points, starts[1:-1])
            yield low, high, shapely.Polygon(outer, holes)


def assert_follows_the_hills(name="ss", factor=1.0):
    lon, lat = sites(500, *INSIDE)
    found, truth = sample(name, lon, lat), factor * hills(lon, lat)
    assert qualities(name, lon, lat) == {"imported"}
    assert np.median(abs(found.value / truth - 1)) < 0.015
    assert ((found.low - 0.02 <= truth) & (truth <= found.high + 0.02)).mean() > 0.98
    summit, basin = sample(name, [107, 109], [-6.52, -6.47]).value / factor
    assert 1.2 < summit < 1.5
    assert 0.15 < basin < 0.3
    assert "imported" not in qualities(name, [105.8, 110.2, 108], [-6.5, -7, -8.2])


def kml(path, folders):
    def placemark(name, line):
        points = " ".join(f"{x},{y},0" for x, y in line.coords)
        outline = f"<LineString><coordinates>{points}</coordinates></LineString>"
        return f"<Placemark><name>{name}</name>{outline}</Placemark>"

    body = "".join(
        f"<Folder><name>{title}</name>{''.join(map(placemark, names, LINES))}</Folder>"
        for title, names in folders.items()
    )
    path.write_text(
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'
    )
    return path


CONTOUR_FILES = {
    "gdal_contour": lambda at: vectors(at / "ss.shp", LINES, ID=range(len(LINES)), ELEV=VALUES),
    "UTM": lambda at: vectors(at / "kontur.gpkg", LINES, to_crs=32748, Ss=VALUES),
    "Z": lambda at: vectors(at / "ss.geojson", shapely.force_3d(LINES, VALUES)),
    "KML": lambda at: kml(at / "ss.kml", {"Garis": [f"{v} g".replace(".", ",") for v in VALUES]}),
}


@pytest.mark.parametrize("saved", CONTOUR_FILES)
def test_contours_with_a_summit_and_a_basin(tmp_path, saved):
    imported = import_map(CONTOUR_FILES[saved](tmp_path), 2019)
    assert imported.pack.entries["ss"].contours == tuple(LEVELS)
    assert_follows_the_hills()


def test_folders_and_tables_name_their_layers(tmp_path):
    halves = [value / 2 for value in VALUES]
    import_map(kml(tmp_path / "peta.kml", {"Kontur Ss": VALUES, "Kontur S1": halves}), 2019)
    assert_follows_the_hills("s1", 0.5)
    vectors(tmp_path / "peta.gpkg", LINES, layer="pga", level=halves)
    vectors(tmp_path / "peta.gpkg", LINES, layer="roads", lanes=VALUES)
    assert list(import_map(tmp_path / "peta.gpkg", 2019).pack.entries) == ["pga"]


def test_contours_broken_for_their_labels(tmp_path):
    strip = shapely.union(shapely.box(106, -6.6, 110, -6.45), shapely.box(107.9, -8, 108.05, -5))
    import_map(vectors(tmp_path / "ss.geojson", shapely.difference(LINES, strip), z=VALUES), 2019)
    assert_follows_the_hills()


def test_a_summit_stays_one_where_a_coast_cuts_its_ring(tmp_path):
    land = shapely.union(shapely.box(106, -6.6, 110, -5), shapely.box(106, -8, 110, -7.1))
    lines = shapely.intersection(LINES, land)
    import_map(vectors(tmp_path / "ss.geojson", lines, z=VALUES), 2019)
    lon, lat = sites(300, 106.1, -6.55, 109.9, -5.4)
    assert np.median(abs(sample("ss", lon, lat).value / hills(lon, lat) - 1)) < 0.02
    assert 1.2 < sample("ss", 107, -6.52).value[0] < 1.4


def test_a_summit_whose_ring_is_half_missing_is_not_held_below_it(tmp_path):
    outer, inner = (shapely.Point(107, -7).buffer(radius).boundary for radius in (1, 0.5))
    lines = [outer, inner.intersection(shapely.box(106, -8, 107.3, -6))]
    import_map(vectors(tmp_path / "ss.geojson", lines, value=[0.4, 0.5]), 2019, force=True)
    assert sample("ss", 106.8, -7).value[0] > 0.5


@pytest.mark.parametrize("as_polygons", [False, True])
def test_a_crater_inside_a_summit(tmp_path, as_polygons):
    rings = [shapely.Point(107, -7).buffer(radius) for radius in (1, 0.8, 0.6, 0.3)]
    shapes = rings if as_polygons else shapely.boundary(rings)
    import_map(
        vectors(tmp_path / "ss.geojson", shapes, value=[0.4, 0.5, 0.6, 0.6]), 2019, force=True
    )
    crater, rim, slope = sample("ss", [107, 107.45, 107.9], [-7, -7, -7]).value
    assert 0.5 <= crater < 0.6 < rim <= 0.7
    assert slope == pytest.approx(0.45, abs=0.015)
    assert qualities("ss", 107.9, -7.9) != {"imported"}


def test_two_islands_say_nothing_about_the_land_between(tmp_path):
    rings = [shapely.Point(x, -7).buffer(r).boundary for x in (106.5, 114) for r in (0.6, 0.3)]
    import_map(vectors(tmp_path / "ss.geojson", rings, value=[0.4, 0.5] * 2), 2019, force=True)
    assert qualities("ss", [106.5, 114], [-7, -7]) == {"imported"}
    assert "imported" not in qualities("ss", [109, 110.4, 112], [-7] * 3)


def test_bands_labelled_as_on_an_indonesian_legend(tmp_path):
    def label(low, high):
        text = f"< {high}" if low == 0 else f"> {low} g" if high == 9 else f"{low} - {high} g"
        return text.replace(".", ",")

    low, high, areas = zip(*bands(), strict=True)
    labels = list(map(label, low, high))
    import_map(vectors(tmp_path / "Ss.shp", areas, kelas=range(len(low)), KET=labels), 2019)
    assert_follows_the_hills()


def test_bands_with_two_columns_in_percent_of_g(tmp_path):
    low, high, areas = zip(*bands(), strict=True)
    ends = {"ss_min": np.multiply(low, 100), "ss_max": [None if h == 9 else h * 100 for h in high]}
    path = vectors(tmp_path / "bands.gpkg", areas, **ends)
    with pytest.raises(InvalidInputError, match='unit="%g"'):
        import_map(path, 2019)
    import_map(path, 2019, unit="%g")
    assert_follows_the_hills()


def test_a_plateau_among_bands_is_exact(tmp_path):
    areas = [shapely.box(106 + i, -7.5, 107 + i, -6) for i in range(3)]
    import_map(vectors(tmp_path / "s1.geojson", areas, name=["0,5 - 0,6", "0,6", "0,6-0,7"]), 2019)
    assert set(sample("s1", *sites(100, 107.05, -7.5, 107.95, -6)).value) == {0.6}


def test_polygons_of_one_value_each(tmp_path):
    areas = [shapely.box(106 + i, -7.5, 107 + i, -6) for i in range(2)]
    import_map(vectors(tmp_path / "periods.geojson", areas, TL=[20, 6]), 2019)
    found = sample("tl", [106.0, 106.9, 107.1, 108.3], [-7] * 4).value
    np.testing.assert_array_equal(found, [20, 20, 6, np.nan])


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"level": [0.5] * len(LINES)}, "two levels"),
        ({"level": ["sesar", *map(str, VALUES[1:])]}, '"sesar" in "level"'),
        ({"a": VALUES, "b": VALUES}, "ss=FIELD"),
        ({"id": range(len(LINES))}, "ss=FIELD"),
        ({"level": [f"{value} %g" for value in VALUES]}, "times that of the bundled map"),
    ],
)
def test_unclear_contours_are_refused(tmp_path, columns, cause):
    with pytest.raises(InvalidInputError, match=cause):
        import_map(vectors(tmp_path / "ss.geojson", LINES, **columns), 2019)


@pytest.mark.parametrize(
    ("interval", "labels"),
    [
        ((0.5, 0.6), ["0,5 - 0,6", "0.5–0.6 g", "0,5g s/d 0,6g", "0,5 s.d. 0,6", "S1 0.5 to 0.6"]),
        ((0.5, 0.6), ["0.5 < Ss <= 0.6", "[0.5, 0.6)", "0,6 - 0,5", ".5-.6", "> 0,5 - 0,6"]),
        ((0, 0.05), ["< 0,05 g", "≤0.05", "&lt; 0.05", "kurang dari 0,05"]),
        ((2, math.inf), ["> 2,0", ">=2 g", "2+", "di atas 2"]),
        ((1.5, 1.5), ["1,5", 1.5, "Ss = 1.5 g", "Kontur 1,5", "Ss: 1,5g"]),
        (None, ["", "Line 1", "laut", "0.5 0.6", "1-2-3", None, "nan"]),
    ],
)
def test_labels(interval, labels):
    assert {label: parse_interval(label) for label in labels} == dict.fromkeys(labels, interval)


@given(st.text("0123456789.,-<>= gsivxzone(", max_size=12))
def test_no_label_breaks_the_parsers(label):
    for parsed in (parse_interval(label), parse_zone(label)):
        assert parsed is None or parsed[0] <= parsed[1]
