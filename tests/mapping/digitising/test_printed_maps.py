"""Every defect at once, on parts of the country. The script measures the whole of it."""

import re

import numpy as np
import pytest
import shapely

from hazard.mapping.digitising import digitise
from scripts.printed_maps import PrintedMap, Style
from scripts.validate_digitiser import BROAD, STEEP, sample, score

pytestmark = pytest.mark.slow

SUMATRA, PAPUA, BORNEO = (98, -6, 108, 2), (134, -8, 142, 0), (108, -4, 120, 4)


@pytest.mark.parametrize(
    "style",
    [
        Style(21, BROAD, SUMATRA, jpeg_quality=85, rotation=1),
        Style(22, BROAD, PAPUA, "turbo", pattern="lines", sea=None, graticule="#4060d0"),
        Style(23, BROAD, BORNEO, "white", jpeg_quality=90, rotation=-0.6, symbol_size=12),
    ],
    ids=["stipple", "hatching", "close-colours"],
)
def test_broad_bands_are_read_right(tmp_path, style):
    printed = PrintedMap(style)
    layer = digitise(*printed.save(tmp_path)).layer
    lat, lon = printed.land_points(5000)
    result = score(printed, layer, lat, lon)
    assert result.right >= 0.96, result  # an islet is all coastline
    assert result.far_too_low < 0.001
    truth, found = printed.truth(lat, lon), sample(layer, lat, lon)
    # Under 0.15 each band is 50% or more wide, and the median error in it is about 3%. Half of
    # Borneo lies there.
    errors = np.abs(found.value / truth - 1)
    assert np.nanmedian(errors[truth > 0.15]) <= 0.015
    assert np.nanmedian(errors) <= 0.02
    assert ((found.low - 1e-9 <= truth) & (truth <= found.high + 1e-9)).mean() >= 0.95
    plateau = found.value[truth == 1.5]
    assert (plateau == 1.5).mean() >= 0.88
    # Beside a higher band it may come out a little high, since a peak is never lowered.
    assert ((plateau >= 1.5) & (plateau <= 1.52)).mean() >= 0.94
    lat, lon = printed.towns.T
    values = printed.truth(lat, lon), sample(layer, lat, lon).value
    assert np.abs(np.subtract(*np.searchsorted(printed.edges, values))).max() <= 1


def test_bands_that_drown_in_ink_are_seldom_more_than_one_off(tmp_path):
    printed = PrintedMap(Style(24, STEEP, SUMATRA, jpeg_quality=80))
    layer, (lat, lon) = digitise(*printed.save(tmp_path)).layer, printed.land_points(5000)
    truth, found = printed.truth(lat, lon), sample(layer, lat, lon)
    bands_off = np.abs(np.subtract(*np.searchsorted(printed.edges, (truth, found.value))))
    assert (bands_off <= 1).mean() >= 0.96
    assert np.nanmedian(np.abs(found.value / truth - 1)) <= 0.03
    assert score(printed, layer, lat, lon).far_too_low < 0.005


@pytest.mark.parametrize("sea", ["white", None])
def test_zones_with_a_white_first_zone(tmp_path, sea):
    printed = PrintedMap(
        Style(25, STEEP, (108, -4, 122, 4), "white", True, sea=sea, jpeg_quality=75, rotation=1)
    )
    layer = digitise(*printed.save(tmp_path)).layer
    assert score(printed, layer, *printed.land_points(5000)).right >= 0.97
    areas = [zone.area for zone in layer.zones]
    assert shapely.is_valid(areas).all()
    assert shapely.coverage_is_valid(areas)
    open_sea = sample(layer, np.array([3.0]), np.array([110.2])).value
    assert np.isnan(open_sea) if sea else open_sea == 1


def test_points_that_agree_on_a_wrong_place_are_caught_by_the_coastline(tmp_path):
    picture, spec = PrintedMap(Style(26, BROAD, SUMATRA, zones=True)).save(tmp_path)
    spec.write_text(
        re.sub(r"lon = (\S+)", lambda lon: f"lon = {float(lon[1]) + 0.25}", spec.read_text())
    )
    doubts = " ".join(digitise(picture, spec).doubts)
    distance = re.search(r"about (\d+) km from the true coastline", doubts)
    assert int(distance[1]) == pytest.approx(0.25 * 111.2, abs=6)
