import numpy as np
import pytest

from hazard.positions.places import all_places
from hazard.positions.typos import Typo, describe_typo, likely_typos

pytestmark = pytest.mark.filterwarnings("error")

SLIPS = [
    (104.76, -2.99, Typo.SWAP_AXES, "-2.99, 104.76"),
    (7.25, 112.75, Typo.FLIP_LATITUDE, "-7.25, 112.75"),
    (-3.59, 98.67, Typo.FLIP_LATITUDE, "3.59, 98.67"),
    (112.75, 7.25, Typo.SWAP_AND_FLIP, "-7.25, 112.75"),
    (-2.99, -104.76, Typo.FLIP_LONGITUDE, "-2.99, 104.76"),
    (-2990000, 104760000, Typo.LOST_DECIMAL_POINT, "-2.99, 104.76"),
    (-3794167, 10226, Typo.LOST_DECIMAL_POINT, "-3.794167, 102.26"),
    (-2.99, 10476, Typo.LOST_DECIMAL_POINT, "-2.99, 104.76"),
    (-299, 104.76, Typo.LOST_DECIMAL_POINT, "-2.99, 104.76"),
    (-1017, 123610, Typo.LOST_DECIMAL_POINT, "-10.17, 123.61"),
    (359, 9867, Typo.LOST_DECIMAL_POINT, "3.59, 98.67"),
    (9669512, 473321, Typo.PROJECTED, "CRS"),
    (473321, 9669512, Typo.PROJECTED, "CRS"),
    (817000, 236000, Typo.PROJECTED, "CRS"),
]
NO_SLIPS = [
    (-2.99, 104.76),
    (0, 0),
    (13.75, 100.5),
    (35.69, 139.69),
    (-12, 100),
    (np.nan, 104.76),
    (np.inf, -np.inf),
    (1e308, 1e308),
]


@pytest.mark.parametrize(("lat", "lon", "typo", "shown"), SLIPS)
def test_a_slip_is_named_with_its_corrected_position(lat, lon, typo, shown):
    assert likely_typos(np.array([lat]), np.array([lon])).tolist() == [typo]
    assert shown in describe_typo(lat, lon).en


@pytest.mark.parametrize(("lat", "lon"), NO_SLIPS)
def test_no_mend_is_made_up(lat, lon):
    assert describe_typo(lat, lon) is None


def test_each_row_gets_its_own_mend():
    lat, lon, typos = np.array([s[:3] for s in SLIPS] + [(*p, Typo.NONE) for p in NO_SLIPS]).T
    np.testing.assert_array_equal(likely_typos(lat, lon), typos)
    assert likely_typos(np.empty(0), np.empty(0)).shape == (0,)


def test_every_place_is_found_again_after_a_slip():
    lat, lon = np.array([(place.lat, place.lon) for place in all_places()]).T
    assert (likely_typos(lon, lat) == Typo.SWAP_AXES).all()
    assert (likely_typos(lat * 1e6, lon * 1e6) == Typo.LOST_DECIMAL_POINT).all()


def test_indonesian_uses_decimal_commas():
    assert "-2,99; 104,76" in describe_typo(104.76, -2.99).id
