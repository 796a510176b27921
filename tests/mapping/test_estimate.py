from dataclasses import replace

import numpy as np
import pytest

from hazard.atlas.grid import Grid
from hazard.atlas.sampling import bilinear
from hazard.mapping.pinning import pinned
from scripts.packs.estimate import plateau
from scripts.packs.estimate.fitting import START, fit_processes, misfit_and_slope
from scripts.packs.estimate.kriging import Kriging
from scripts.packs.estimate.surface import Estimate
from scripts.packs.estimate.validation import Score, left_out, on_java, window_around
from tests.mapping import shipped


@pytest.fixture(scope="module")
def predicted():
    return left_out(shipped.estimate())


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ss", "s1"])
def test_left_out_points_are_predicted_better_than_by_plain_kriging(predicted, name):
    points = shipped.estimate().points
    nation = Score.of(points.values(name), predicted[name])
    java = Score.of(points.values(name)[on_java(points)], predicted[name][:, on_java(points)])

    assert nation.points == 858
    assert nation.median <= 0.025
    assert nation.ninetieth <= 0.25
    assert java.ninetieth <= 0.07
    assert 0.87 <= nation.covered <= 0.95
    assert java.half_width <= 0.15


def test_left_out_pga_is_predicted_and_covered(predicted):
    score = Score.of(shipped.estimate().points.pga, predicted["pga"])
    assert score.points == 37
    assert score.median <= 0.05
    assert score.covered >= 0.87


def test_the_manifest_states_the_measured_accuracy(predicted):
    score = Score.of(shipped.estimate().points.ss, predicted["ss"])
    stated = shipped.pack("2019").provenance.accuracy
    assert f"median of {score.median:.1%} and a 90th percentile of {score.ninetieth:.0%}" in stated


@pytest.mark.parametrize("name", ["SUSN", "-6.9, 107.6"])
def test_leaving_a_point_out_is_the_same_as_never_having_had_it(name):
    whole, official = shipped.estimate(), shipped.official()
    (row,) = np.flatnonzero(whole.points.name == name)
    window = window_around(whole.points.lat[row], whole.points.lon[row])

    quick = whole.without(np.array([row])).layers(window)
    afresh = Estimate.of(official[official.name != name], whole.guide, whole.processes)

    for key, layer in afresh.layers(window).items():
        for band in ("value", "low", "high"):
            assert getattr(quick[key], band) == pytest.approx(getattr(layer, band), rel=1e-5)


def test_kriging_from_one_observation_has_its_closed_form():
    kriging = Kriging.of(np.array([[4.0]]), np.array([3.0]))
    mean, spread = kriging.predict(np.array([[2.0]]), 4.0)
    assert (mean[0], spread[0]) == pytest.approx((1.5, np.sqrt(3)))
    assert kriging.surprises() == pytest.approx([1.5])


def test_a_score_counts_errors_and_cover_as_shares():
    official = np.array([1.0, 2.0, 4.0, np.nan])
    value = np.array([1.1, 2.0, 2.0, 1.0])
    score = Score.of(official, np.array([value, value - 0.2, value + 0.2]))
    assert (score.points, score.median, score.covered) == pytest.approx((3, 0.1, 2 / 3))
    assert score.half_width == pytest.approx(0.1)


def test_the_opened_scale_closes_again_and_its_whole_step_is_the_plateau():
    values = np.array([0.02, 0.59, 0.6, 0.61, 1.4])
    assert plateau.closed(plateau.opened(values, "s1"), "s1") == pytest.approx(values)
    assert np.all(plateau.closed(np.linspace(0, plateau.WIDTH, 9), "s1") == 0.6)


def test_pinning_meets_each_point_and_leaves_other_nodes_alone():
    grid = Grid(100.0, 0.0, 0.1, 0.1, 9, 5)
    lat, lon = np.array([-0.13, -0.25, -0.4, 3.0]), np.array([100.12, 100.55, 100.8, 100.0])
    values = np.array([1.3, 1.5, 1.2, 9.0])

    surface = pinned(grid, np.full(grid.shape, 1.4), lat, lon, values, plateau=1.5)

    (found,) = bilinear(grid, [surface], lat[:3], lon[:3])
    assert found == pytest.approx(values[:3], abs=0.002)
    assert found[1] == 1.5
    assert np.count_nonzero(surface != 1.4) == 4 + 4 + 1


def test_the_likelihoods_gradient_agrees_with_finite_differences():
    points = shipped.estimate().points[np.arange(0, 800, 8)]
    setting = shipped.estimate().guide.at(points.lat, points.lon)
    first, *others = START
    misfit, slope = misfit_and_slope(START, points, setting)
    step = 1e-5
    nudged = [
        replace(first, length_km=first.length_km * np.exp(step)),
        replace(first, stretch=first.stretch + step),
        *(replace(first, weights=first.weights | {k: w + step}) for k, w in first.weights.items()),
    ]

    changes = [misfit_and_slope([each, *others], points, setting)[0] - misfit for each in nudged]

    assert slope[: len(nudged)] == pytest.approx(np.array(changes) / step, rel=1e-2, abs=1e-2)


def test_fitting_makes_the_points_more_likely():
    points, guide = shipped.estimate().points[np.arange(0, 800, 5)], shipped.estimate().guide
    setting = guide.at(points.lat, points.lon)
    fitted = fit_processes(points, guide, iterations=8)
    before, after = (misfit_and_slope(each, points, setting)[0] for each in (START, fitted))
    assert after < before - 5
