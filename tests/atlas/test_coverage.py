import csv
from pathlib import Path

import numpy as np
import pytest
import shapely
import shapely.geometry

from hazard.atlas.coastline import COASTLINE_FILE, coastline
from hazard.atlas.coverage import Ground, ground_at
from hazard.positions.places import all_places
from hazard.positions.regions import regions

pytestmark = pytest.mark.filterwarnings("error")

SITES = {
    Ground.LAND: {
        "Palembang": (-2.99, 104.76),
        "Sabang": (5.89, 95.32),
        "Batam": (1.149, 104.025),
        "Entikong": (0.98, 110.35),
        "Nunukan": (4.14, 117.65),
        "Indonesian Sebatik": (4.14, 117.90),
        "Atambua": (-9.106, 124.893),
        "Jayapura": (-2.534, 140.718),
        "Skouw": (-2.63, 140.99),
        "Sota": (-8.431, 141.007),
        "Miangas": (5.56, 126.58),
        "Lake Toba": (2.8, 98.65),
    },
    Ground.OFFSHORE: {"Java Sea": (-5.0, 110.0), "110 km south of Java": (-9.2, 111.0)},
    Ground.FOREIGN: {
        "Singapore": (1.29, 103.85),
        "Tuas, reclaimed": (1.26, 103.62),
        "Changi, reclaimed": (1.33, 104.03),
        "Tebedu": (1.02, 110.36),
        "Tawau": (4.245, 117.891),
        "Malaysian Sebatik": (4.21, 117.72),
        "Dili": (-8.559, 125.574),
        "Oecusse": (-9.2, 124.38),
        "Vanimo": (-2.684, 141.302),
        "Christmas Island": (-10.42, 105.68),
        "Darwin": (-12.46, 130.84),
        "Tokyo": (35.69, 139.69),
        "Lima": (-12.04, -77.03),
        "Chukotka, past 180°": (67.0, -175.0),
        "South Pole": (-90.0, 0.0),
    },
    Ground.OPEN_SEA: {
        "Null Island": (0.0, 0.0),
        "260 km south of Java": (-10.6, 110.0),
        "Pacific, on 180°": (30.0, 180.0),
        "North Pole": (90.0, -180.0),
    },
}


@pytest.mark.parametrize(
    ("position", "ground"),
    [
        pytest.param(position, ground, id=name)
        for ground, sites in SITES.items()
        for name, position in sites.items()
    ],
)
def test_known_sites(position, ground):
    assert ground_at(*position) == ground


def test_numbers_that_are_no_position_are_open_sea():
    odd = np.array([np.nan, np.inf, -np.inf, 1.7e308, -1.7e308, 464.76, -180.01])
    assert (ground_at(odd, 104.76) == Ground.OPEN_SEA).all()
    assert (ground_at(-2.99, odd) == Ground.OPEN_SEA).all()
    assert ground_at(-90.01, 0) == Ground.OPEN_SEA


def test_shape_is_kept_and_arguments_are_untouched():
    lat, lon = np.meshgrid([-2.99, np.nan, 35.69], [104.76, 139.69])
    before = lat.copy()
    ground = ground_at(lat, lon)
    assert (ground.shape, ground.dtype) == ((2, 3), np.uint8)
    assert (ground[0, 0], ground[1, 2]) == (Ground.LAND, Ground.FOREIGN)
    np.testing.assert_array_equal(lat, before)
    assert ground_at(np.empty(0), np.empty(0)).shape == (0,)


def test_every_named_place_is_on_land():
    lat, lon = np.array([(place.lat, place.lon) for place in all_places()]).T
    assert (ground_at(lat, lon) == Ground.LAND).all()


def test_every_village_is_on_land():
    assert (ground_at(*regions().villages_within("")) == Ground.LAND).all()


def test_every_regency_and_district_is_on_land():
    assert (ground_at(regions().lat, regions().lon) == Ground.LAND).all()


def test_every_seismic_station_is_covered():
    with (Path(__file__).parents[2] / "data/sources/sni2019_stations.csv").open() as file:
        lat, lon = np.array([(row["lat"], row["lon"]) for row in csv.DictReader(file)], float).T
    assert np.isin(ground_at(lat, lon), [Ground.LAND, Ground.OFFSHORE]).all()


@pytest.mark.parametrize("indonesia", [True, False])
def test_raster_agrees_with_the_polygons(indonesia):
    land = shapely.union_all(
        [
            shapely.geometry.shape(feature["geometry"])
            for feature in coastline()["features"]
            if feature["properties"]["indonesia"] is indonesia
        ]
    )
    random = np.random.default_rng(1)
    lat, lon = random.uniform(-18, 14, 100_000), random.uniform(88, 148, 100_000)
    inside = shapely.contains_xy(land, lon, lat)
    expected = Ground.LAND if indonesia else Ground.FOREIGN
    assert inside.sum() > 5000
    assert (ground_at(lat[inside], lon[inside]) == expected).mean() > 0.995


def test_coastline_is_valid_small_and_of_the_right_area():
    features = coastline()["features"]
    shapes = [shapely.geometry.shape(feature["geometry"]) for feature in features]
    (ours,) = (s for s, f in zip(shapes, features, strict=True) if f["properties"]["indonesia"])
    assert all(shape.is_valid for shape in shapes)
    assert ours.area * 111.2**2 == pytest.approx(1.9e6, rel=0.02)
    assert COASTLINE_FILE.stat().st_size < 600_000
