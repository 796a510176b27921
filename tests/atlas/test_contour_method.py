import numpy as np
import pytest

from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Quality
from hazard.atlas.samples import Method, sample_layers

GRID = Grid(west=100.0, north=2.0, lon_step=0.02, lat_step=0.02, columns=201, rows=201)
LON, LAT = np.meshgrid(GRID.lons, GRID.lats)
RADIUS = np.hypot(LON - 102, LAT)


def read(surface, levels, lat, lon):
    layer = GridLayer(GRID, surface, Quality.IMPORTED, contours=levels)
    found = sample_layers({"ss": layer}, 0, np.array([lat]), np.array([lon]), Method.CONTOUR)["ss"]
    assert found.low <= found.value <= found.high
    return found.value[0], tuple(found.contours[0])


def test_the_value_is_linear_by_distance_whatever_the_surface_does_between():
    # The 1.0 and 0.5 contours are circles of radius 0.5 and 1; the surface itself gives 0.667.
    value, contours = read(0.5 / np.maximum(RADIUS, 0.1), (0.5, 1.0), 0.45, 102.6)
    assert value == pytest.approx(0.75, abs=0.002)
    assert contours == (0.5, 1.0)


def test_a_plateau_is_exact_and_its_rim_is_the_contour():
    surface = np.minimum(1.5, 2.0 - RADIUS).round(6)
    assert read(surface, (1.2, 1.5, 2.0), 0.0, 102.1) == (1.5, (1.5, 1.5))
    assert read(surface, (1.2, 1.5, 2.0), 0.0, 102.6)[0] == pytest.approx(1.4, abs=0.005)


def test_a_summit_does_not_borrow_the_contour_of_another_hill():
    def hill(lon, height):
        return height - np.hypot(LON - lon, LAT)

    value, contours = read(np.maximum(hill(101, 0.9), hill(103, 1.4)), (0.5, 1.0), 0.0, 101.1)
    assert value == pytest.approx(0.8)
    assert np.isnan(contours).all()


def test_the_frame_of_the_map_is_no_contour():
    value, contours = read((LON - 100) / 4, (0.25, 0.5), 1.99, 101.25)
    assert (value, contours) == (pytest.approx(0.3125, abs=1e-5), (0.25, 0.5))
