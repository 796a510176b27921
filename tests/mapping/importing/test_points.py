import numpy as np
import openpyxl
import pytest
import shapely
from pyproj import Transformer

from hazard.errors import InvalidInputError
from hazard.mapping.importing.importer import import_map
from tests.mapping.importing.fields import (
    LATS,
    LONS,
    assert_is_the_plane,
    plane,
    qualities,
    sample,
    sites,
    vectors,
)

pytestmark = pytest.mark.usefixtures("home")
LON, LAT = (axis.ravel() for axis in np.meshgrid(LONS, LATS))
INNER = {"west": 106.5, "south": -7.2, "east": 107.5, "north": -6.4}


def table(path, header, *columns, separator=",", decimal=".", encoding="utf-8"):
    rows = np.random.default_rng(0).permutation(np.column_stack(columns))
    lines = [separator.join(f"{cell:.12g}".replace(".", decimal) for cell in row) for row in rows]
    path.write_text("\n".join([header, *lines]).lstrip("\n"), encoding=encoding)
    return path


@pytest.mark.parametrize(
    ("file", "header", "columns", "saved"),
    [
        ("grid.csv", "lon,lat,ss", (LON, LAT), {}),
        (
            "grid.csv",
            "Peta 2017;;\nLintang;Bujur;Ss (g)",
            (LAT, LON),
            {"separator": ";", "decimal": ","},
        ),
        ("grid.txt", "X\tY\tSS", (LON, LAT), {"separator": "\t", "encoding": "utf-16"}),
        ("ss.csv", "X,Y,nilai", (LAT, LON), {}),
        ("ss.xyz", "", (LON, LAT), {"separator": " "}),
        ("ss.csv", "no,lon,lat,hazard", (np.arange(len(LON)), LON, LAT), {}),
    ],
)
def test_a_gridded_table_keeps_its_nodes(tmp_path, file, header, columns, saved):
    path = table(tmp_path / file, header, *columns, plane(LON, LAT), **saved)
    assert import_map(path, 2019).pack.layer("ss").grid.shape == (16, 26)
    assert_is_the_plane()


def test_a_workbook_with_several_layers_and_a_column_of_names(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Kota", "Latitude", "Longitude", "Ss", "S1", "SDS"])
    for lon, lat in zip(LON, LAT, strict=True):
        book.active.append(["somewhere", lat, lon, plane(lon, lat), plane(lon, lat) / 2, 0.1])
    book.copy_worksheet(book.active)
    book.save(tmp_path / "grid.xlsx")
    assert set(import_map(tmp_path / "grid.xlsx", 2019, sheet="Sheet").pack.entries) == {"ss", "s1"}
    assert_is_the_plane("s1", 0.5)


def test_a_column_of_zeros_is_passed_over(tmp_path):
    path = table(tmp_path / "g.csv", "lon,lat,ss,tl", LON, LAT, plane(LON, LAT), LON * 0)
    assert list(import_map(path, 2019).pack.entries) == ["ss"]


def test_missing_rows_of_a_grid_stay_missing(tmp_path):
    kept = ~((LON > 107.55) & (LAT < -6.75))
    path = table(tmp_path / "g.csv", "lon,lat,ss", LON[kept], LAT[kept], plane(LON, LAT)[kept])
    import_map(path, 2019)
    assert_is_the_plane(east=107.5)
    assert qualities("ss", 107.8, -7) == {"estimated"}


def test_a_grid_in_utm(tmp_path):
    x, y = (a.ravel() for a in np.meshgrid(np.arange(620, 820, 10), np.arange(9170, 9330, 10)))
    x, y = x * 1000.0, y * 1000.0
    values = plane(*Transformer.from_crs(32748, 4326, always_xy=True).transform(x, y))
    import_map(table(tmp_path / "g.csv", "easting,northing,ss", x, y, values), 2019, crs="UTM 48S")
    assert_is_the_plane(tolerance=2e-5, **INNER)


@pytest.mark.parametrize("decimals", [2, 6])
def test_scattered_points_reproduce_a_plane(tmp_path, decimals):
    lon, lat = np.round(sites(300), decimals)
    import_map(table(tmp_path / "p.csv", "lon,lat,ss", lon, lat, plane(lon, lat)), 2019)
    assert_is_the_plane(tolerance=1e-5, **INNER)


def test_scattered_points_keep_their_values_and_their_plateau(tmp_path):
    lon, lat = sites(60)
    values = np.where(lon < 107.3, 0.6, np.random.default_rng(2).uniform(0.2, 0.5, 60))
    import_map(vectors(tmp_path / "p.gpkg", shapely.points(lon, lat), S1=values), 2019)
    assert sample("s1", lon, lat).value == pytest.approx(values, abs=1e-5)
    assert set(sample("s1", *sites(50, 106.4, -7.1, 106.8, -6.4)).value) == {0.6}
    between = sample("s1", *sites(50, 107.6, -7.1, 108.1, -6.4))
    assert (between.low < between.high).all()


def test_two_clusters_say_nothing_about_the_land_between_or_around_them(tmp_path):
    lon, lat = np.concatenate([sites(40), sites(40, 119, -5, 120, -3)], axis=1)
    import_map(table(tmp_path / "p.csv", "lon,lat,ss", lon, lat, lon * 0 + 1.1), 2019)
    assert qualities("ss", lon, lat) == {"imported"}
    assert "imported" not in qualities("ss", [110.4, 114, 105.8, 107], [-6.5, -5, -6.8, -7.7])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("106,-6,1\n107,-7,1", "three points"),
        ("106,-6,1\n107,-6,1\n108,-6,1", "one line"),
        ("106,-6,1\n107,-7,1\n106,-7,high", "row 4"),
        ("106,-6,1\n107,-7,1\n106,-7,1\n106,-6,0.5", "both 0.5 and 1"),
        ("-6,106,1\n-7,107,1\n-7,106,1", "swapped"),
        ("", "no row"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, rows, cause):
    (tmp_path / "p.csv").write_text(f"lon,lat,ss\n{rows}\n")
    with pytest.raises(InvalidInputError, match=cause):
        import_map(tmp_path / "p.csv", 2019)


@pytest.mark.parametrize("header", ["LS,BT,Ss", "Lintang Selatan,Bujur Timur,Ss"])
def test_a_latitude_headed_south_needs_no_sign(tmp_path, header):
    import_map(table(tmp_path / "g.csv", header, -LAT, LON, plane(LON, LAT)), 2019)
    assert_is_the_plane()
