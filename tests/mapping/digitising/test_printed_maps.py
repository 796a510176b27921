"""Every defect at once, on parts of the country. The script measures the whole of it."""

import re

import numpy as np
import pytest
import shapely

from hazard.mapping.digitising import digitise
from scripts.printed_maps import PrintedMap, Style
from scripts.validate_digitiser import BROAD, STEEP, in_band, sample, score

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
    result = score(printed, layer, 5000)
    assert result.right_on_large_islands >= 0.97, result
    assert result.right_band >= 0.96  # an islet is all coastline
    assert result.median_error <= 0.03
    assert result.in_range >= 0.9
    lat, lon = printed.land_points(5000)
    on_plateau = printed.truth(lat, lon) == 1.5
    assert (sample(layer, lat, lon).value[on_plateau] == 1.5).mean() >= 0.94
    lat, lon = printed.towns.T
    assert in_band(printed, printed.truth(lat, lon), sample(layer, lat, lon).value, 1).all()


def test_bands_that_drown_in_ink_are_seldom_more_than_one_off(tmp_path):
    printed = PrintedMap(Style(24, STEEP, SUMATRA, jpeg_quality=80))
    result = score(printed, digitise(*printed.save(tmp_path)).layer, 5000)
    assert result.within_one_band >= 0.96, result
    assert result.median_error <= 0.03
    assert result.in_range >= 0.9


@pytest.mark.parametrize("sea", ["white", None])
def test_zones_with_a_white_first_zone(tmp_path, sea):
    printed = PrintedMap(
        Style(25, STEEP, (108, -4, 122, 4), "white", True, sea=sea, jpeg_quality=75, rotation=1)
    )
    layer = digitise(*printed.save(tmp_path)).layer
    assert score(printed, layer, 5000).right_band >= 0.97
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
