import numpy as np
import pytest

from hazard.atlas.grid import Grid
from hazard.atlas.layer import NodeFlag, Quality
from hazard.errors import InvalidInputError
from hazard.mapping.bands import layer_from_intervals
from scripts.packs.band_validation import cut_into_bands, errors_on_known_field, known_fields

CONTOURS = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.2, 1.5, 2, 2.5)
ROW, COLUMN = np.indices((50, 70))
SLOPE = 0.12 * np.exp(0.025 * COLUMN + 0.01 * ROW)


def interpolate(low, high, lon_step=0.05, lat_step=0.05):
    grid = Grid(100.0, 0.0, lon_step, lat_step, low.shape[1], low.shape[0])
    return layer_from_intervals(grid, low, high, Quality.DIGITISED, CONTOURS)


def hiding(hidden, low, high):
    return np.where(hidden, np.nan, [low, high])


@pytest.mark.parametrize("name", known_fields())
def test_a_known_field_comes_back_with_half_the_error_of_band_midpoints(name):
    ours, midpoints = errors_on_known_field(known_fields()[name], CONTOURS)
    assert ours <= midpoints / 2


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (12, 1), (2, 2), (3, 40), (17, 23), (31, 16)])
def test_any_readings_give_a_whole_layer_that_stays_inside_them(shape):
    random = np.random.default_rng(shape)
    low, high = cut_into_bands(np.exp(random.uniform(-4, 1.2, shape)), CONTOURS)
    high = np.where((random.random(shape) < 0.1) & (low > 0), low, high)
    hidden = random.random(shape) < 0.4
    hidden.flat[0] = False

    layer = interpolate(*hiding(hidden, low, high))

    assert np.all((layer.value >= low) & (layer.value <= high) | hidden)
    assert np.all((layer.low > 0) & (layer.low <= layer.value) & (layer.value <= layer.high))
    assert np.isfinite(layer.high).all()
    assert np.array_equal(layer.flags & NodeFlag.UNREAD > 0, hidden)


@pytest.mark.parametrize(
    "hidden",
    [np.hypot(ROW - 25, COLUMN - 40) < 6, abs(COLUMN - 30) < 3, COLUMN > 65],
    ids=["town", "ridge", "coast"],
)
def test_the_gradient_is_carried_across_a_gap_where_the_range_widens(hidden):
    low, high = cut_into_bands(SLOPE, CONTOURS)
    layer = interpolate(*hiding(hidden, low, high))

    assert np.median(abs(layer.value / SLOPE - 1)[hidden]) < 0.02
    assert np.all((layer.low <= SLOPE) & (layer.high >= SLOPE))
    assert np.median(((layer.high - layer.low) / (high - low))[hidden]) > 1.1
    assert np.array_equal([layer.low[~hidden], layer.high[~hidden]], [low[~hidden], high[~hidden]])


def test_far_from_any_reading_is_extrapolated_with_an_ever_wider_range():
    layer = interpolate(*hiding(COLUMN >= 30, *cut_into_bands(SLOPE, CONTOURS)))

    beyond_50_km = COLUMN >= 29 + 9
    assert np.array_equal(layer.flags & NodeFlag.EXTRAPOLATED > 0, beyond_50_km)
    assert np.all(np.diff((layer.value / layer.low)[25, [30, 35, 45, 65]]) > 0)


def test_a_plateau_stays_exact_across_its_towns_and_just_off_its_coast():
    low, high = cut_into_bands(SLOPE, CONTOURS)
    plateau = SLOPE >= 0.4
    low[plateau] = high[plateau] = 0.4
    town = np.hypot(ROW - 35, COLUMN - 55) < 7

    layer = interpolate(*hiding(town | (COLUMN > 66), low, high))

    assert np.all(layer.value[plateau] == 0.4)
    assert np.all((layer.low[town] < 0.4) & (layer.high[town] > 0.4))


def test_bare_contour_lines_are_enough():
    field = 0.2 * np.exp(0.02 * COLUMN)
    lines = np.where(COLUMN % 10 == 0, field, np.nan)

    layer = interpolate(lines, lines)

    assert layer.value[:, :61] == pytest.approx(field[:, :61], rel=0.01)


def test_a_closed_contour_line_is_a_hill_and_not_a_plateau():
    radius = np.hypot(ROW - 25, COLUMN - 35)
    lines = np.select([abs(radius - 8) < 0.6, abs(radius - 16) < 0.6], [0.8, 0.6], np.nan)

    assert interpolate(lines, lines).value[25, 35] > 0.82


def test_one_band_everywhere_gives_its_middle():
    layer = interpolate(np.full((20, 30), 0.4), np.full((20, 30), 0.5))
    assert layer.value == pytest.approx(0.45)


def test_open_bands_continue_the_slope_and_get_finite_ranges():
    layer = interpolate(*cut_into_bands(SLOPE, (0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7)))

    assert layer.value[0, 5] < 0.19
    assert layer.value[-1, -5] > 0.75
    assert layer.low.min() > 0
    assert layer.high.max() < 1.5


@pytest.mark.parametrize(("lon_step", "lat_step"), [(0.002, 0.002), (1, 1), (0.1, 0.05)])
def test_the_grid_spacing_hardly_matters(lon_step, lat_step):
    layer = interpolate(*cut_into_bands(SLOPE, CONTOURS), lon_step, lat_step)
    assert np.median(abs(layer.value / SLOPE - 1)) < 0.01


@pytest.mark.parametrize(
    ("low", "high"), [(0.5, 0.4), (-0.1, 0.4), (0, 0), (np.nan, 0.4), (0.4, np.nan), (np.inf,) * 2]
)
def test_an_impossible_interval_is_refused_with_its_position(low, high):
    lows, highs = np.full((3, 3), 0.1), np.full((3, 3), 0.2)
    lows[1, 2], highs[1, 2] = low, high
    with pytest.raises(InvalidInputError, match=r"latitude -0\.05, longitude 100\.1 "):
        interpolate(lows, highs)


@pytest.mark.parametrize(("low", "high"), [(np.nan, np.nan), (0.0, np.inf)])
def test_a_map_without_a_reading_is_refused(low, high):
    with pytest.raises(InvalidInputError, match="No node"):
        interpolate(np.full((3, 3), low), np.full((3, 3), high))
