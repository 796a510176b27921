import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import RegularGridInterpolator

from hazard.atlas.grid import Grid
from hazard.atlas.sampling import bilinear, nearest

GRID = Grid(west=10.0, north=2.0, lon_step=0.1, lat_step=0.25, columns=21, rows=13)
LON, LAT = np.meshgrid(GRID.lons, GRID.lats)
ROUGH = np.random.default_rng(0).uniform(0.1, 2, GRID.shape)


def at(method, band, lat, lon):
    return method(GRID, [band], np.atleast_1d(lat).astype(float), np.atleast_1d(lon).astype(float))[
        0
    ]


@pytest.mark.parametrize("method", [bilinear, nearest])
def test_every_node_returns_itself_edges_and_corners_included(method):
    assert at(method, ROUGH, LAT.ravel(), LON.ravel()) == pytest.approx(ROUGH.ravel(), abs=1e-12)


@given(st.floats(-1, 2), st.floats(10, 12))
def test_a_plane_is_reproduced(lat, lon):
    assert at(bilinear, 3 * LON - 7 * LAT, lat, lon) == pytest.approx(3 * lon - 7 * lat, abs=1e-10)


@given(st.floats(-1, 2), st.floats(10, 12))
def test_a_plateau_stays_exact(lat, lon):
    assert at(bilinear, np.full(GRID.shape, 0.6), lat, lon)[0] == 0.6


@pytest.mark.parametrize(("method", "name"), [(bilinear, "linear"), (nearest, "nearest")])
def test_agrees_with_scipy_over_several_blocks(method, name):
    lat, lon = np.random.default_rng(1).uniform((-1.2, 9.8), (2.2, 12.2), (50_000, 2)).T
    peer = RegularGridInterpolator((GRID.lats, GRID.lons), ROUGH, name, bounds_error=False)
    np.testing.assert_allclose(at(method, ROUGH, lat, lon), peer((lat, lon)), atol=1e-12)


@pytest.mark.parametrize("method", [bilinear, nearest])
def test_outside_is_unknown_but_rounding_error_is_not_outside(method):
    lon = [9.999999999999998, 9.99, 12.01, np.nan, np.inf, 1e308]
    values = at(method, ROUGH, np.full(len(lon), 2.0), lon)
    assert values[0] == ROUGH[0, 0]
    assert np.isnan(values[1:]).all()


def test_nodata_neither_enters_the_sum_nor_blanks_a_good_node():
    band = ROUGH.copy()
    band[0, 1] = np.nan
    assert at(bilinear, band, [2, 2, 1.75], [10.0, 10.04, 10.1]) == pytest.approx(
        [band[0, 0], band[0, 0], band[1, 1]]
    )
    assert np.isnan(at(bilinear, band, [2, 1.95], [10.1, 10.07])).all()


def test_no_positions_give_no_values():
    assert at(bilinear, ROUGH, [], []).size == 0


def test_a_position_alone_gets_the_very_value_that_it_gets_among_many():
    lat, lon = np.random.default_rng(2).uniform((-1.1, 9.9), (2.1, 12.1), (600, 2)).T
    bands = [ROUGH, np.where(ROUGH > 1.8, np.nan, ROUGH)]
    alone = [bilinear(GRID, bands, lat[[i]], lon[[i]]) for i in range(len(lat))]
    np.testing.assert_array_equal(np.hstack(alone), bilinear(GRID, bands, lat, lon))
