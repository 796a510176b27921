import numpy as np
import pytest
from scipy.integrate import quad

from hazard.errors import InvalidPositionError
from hazard.positions.crs import to_wgs84

pytestmark = pytest.mark.filterwarnings("error")


def meridian_arc(lat):
    """Metres from the equator on the WGS 84 ellipsoid."""
    a, e2 = 6378137.0, 0.00669437999014
    return quad(lambda p: a * (1 - e2) / (1 - e2 * np.sin(p) ** 2) ** 1.5, 0, np.radians(lat))[0]


def convert(x, y, crs):
    return tuple(axis[0] for axis in to_wgs84(np.array([x]), np.array([y]), crs))


@pytest.mark.parametrize(
    "crs",
    [
        *("UTM 48S", "utm48s", "UTM zone 48 south", "UTM Zona 48 Selatan", "48S", "UTM 48M"),
        *("EPSG:32748", "epsg 32748", "32748", "urn:ogc:def:crs:EPSG::32748", "UTM 48S WGS84"),
        *("WGS 84 / UTM zone 48S", "WGS_1984_UTM_Zone_48S", "DGN95 / UTM zone 48S"),
    ],
)
def test_names_of_one_zone(crs):
    northing = 10_000_000 + 0.9996 * meridian_arc(-3)
    assert convert(500_000, northing, crs) == pytest.approx((-3, 105), abs=1e-7)


def test_northern_zone():
    assert convert(500_000, 0.9996 * meridian_arc(3), "UTM 47N") == pytest.approx((3, 99))


@pytest.mark.parametrize(
    ("crs", "meridian"),
    [("TM-3 46.2", 94.5), ("TM3 48.2", 106.5), ("TM-3° zona 49-1", 109.5), ("tm3 54,1", 139.5)],
)
def test_tm3_zones(crs, meridian):
    northing = 1_500_000 + 0.9999 * meridian_arc(-2)
    assert convert(200_000, northing, crs) == pytest.approx((-2, meridian), abs=1e-7)


@pytest.mark.parametrize("crs", ["WGS 84", "EPSG:4326", "DGN95"])
def test_x_is_longitude_in_a_geographic_crs(crs):
    assert convert(104.76, -2.99, crs) == pytest.approx((-2.99, 104.76))


def test_numbers_foreign_to_the_crs_are_nan_and_spare_the_rest():
    x = np.array([500_000, 9_669_512, 104.76, np.nan, 1e300, 500_000])
    y = np.array([9_669_512, 473_321, -2.99, 9_669_512, 1e300, 12_000_000])
    for axis in to_wgs84(x, y, "UTM 48S"):
        assert np.isnan(axis).tolist() == [False, True, True, True, True, True]
    assert to_wgs84(np.empty(0), np.empty(0), "UTM 48S")[0].shape == (0,)


@pytest.mark.parametrize(
    ("crs", "cause"),
    [
        *((crs, "hemisphere") for crs in ("UTM", "UTM 48", "UTM 61S", "UTM 48X")),
        *((crs, "TM-3 zone") for crs in ("TM-3", "TM-3 48", "TM-3 46.1", "TM-3 48.3", "TM-3 54.2")),
        *((crs, "Unknown") for crs in ("", "EPSG:999999", "Mars", "x" * 10_000)),
        ("EPSG:5773", "positions on a map"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_name_the_cause(crs, cause):
    with pytest.raises(InvalidPositionError, match=cause) as caught:
        convert(500_000, 9_669_512, crs)
    assert caught.value.field == "crs"


def test_text_that_could_name_a_file_is_refused(tmp_path):
    definitions = tmp_path / "definitions"
    definitions.write_text("<1> +proj=utm +zone=48 +south +datum=WGS84 <>")
    for crs in (f"+init={definitions}:1", str(definitions), "+proj=utm +zone=48 +south"):
        with pytest.raises(InvalidPositionError, match="Unknown CRS"):
            convert(500_000, 9_669_512, crs)
