from math import pi

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hazard import lookup
from hazard.building.building_file import building_document, parse_building
from hazard.building.checks.building_check import check_building
from hazard.building.modal_shear import cqc_coefficients
from hazard.dynamics.modal import modal_analysis
from hazard.dynamics.model import storey_model
from hazard.errors import InvalidInputError
from tests.dynamics.frames import G, codes, frame, oscillator

# SA has Fa = Fv = 0.8, so SDS = 0.8 and SD1 = 0.24.
SITE = {"ss": 1.5, "s1": 0.45, "site_class": "SA"}


@pytest.mark.parametrize("count", [1, 2, 5, 20, 200])
def test_a_uniform_frame_has_the_closed_form_modes(count):
    modes = storey_model(frame(count, stiffness=4e5)).modes
    angles = (2 * np.arange(1, count + 1) - 1) * pi / (2 * count + 1)
    assert modes.periods == pytest.approx(pi / np.sqrt(4000) / np.sin(angles / 2), rel=1e-10)
    shapes = np.sin(np.outer(angles, np.arange(1, count + 1)))
    assert modes.shapes / modes.shapes[:, -1:] == pytest.approx(shapes / shapes[:, -1:], abs=1e-6)
    ratios = 1 / np.tan(angles / 2) ** 2 / (count * (2 * count + 1))
    assert modes.mass_ratios == pytest.approx(ratios, abs=1e-12)


@settings(max_examples=20)
@given(st.lists(st.tuples(st.floats(50, 9000), st.floats(5, 11)), min_size=2, max_size=9))
def test_any_frames_modes_add_up_to_the_whole(floors):
    storeys = [{"height_m": 3, "weight_kn": w, "stiffness_kn_m": 10**k} for w, k in floors]
    soft = {"height_m": 3, "weight_kn": 5000, "stiffness_kn_m": 1e5}
    modes = storey_model(parse_building({"system": "SRPMK", "storeys": [*storeys, soft]})).modes
    assert modes.mass_ratios.sum() == pytest.approx(1)
    assert modes.participation @ modes.shapes == pytest.approx(1)
    assert (np.diff(modes.periods) <= 0).all()


def test_cqc_is_the_correlation_under_white_noise():
    omega, forcing = np.array([10.0, 11.0, 25.0]), np.linspace(0, 600, 60_000)
    transfer = 1 / (omega[:, None] ** 2 - forcing**2 + 0.1j * omega[:, None] * forcing)
    covariance = (transfer @ transfer.conj().T).real
    spread = np.sqrt(np.diag(covariance))
    assert cqc_coefficients(omega) == pytest.approx(covariance / np.outer(spread, spread), rel=2e-3)


def test_one_storey_takes_the_spectrum():
    found = modal_analysis(oscillator(0.2), lookup(**SITE, risk="IV"))
    [storey] = found.storeys
    assert storey.shear_cqc == storey.shear_srss == pytest.approx(100 * G * 0.8 * 1.5 / 8)
    assert storey.drift_cqc == pytest.approx(1000 * 0.8 * G * (0.2 / 2 / pi) ** 2 * 1.5 / 8)
    assert found.drift.storeys[0].drift == pytest.approx(storey.drift_cqc * 5.5 / 1.5)


def test_two_storeys_by_hand():
    # Equal storeys have the shapes (1/φ, 1) and (-φ, 1), and ω = √(k/m) times 1/φ and φ.
    phi = (1 + 5**0.5) / 2
    periods = 2 * pi / np.sqrt(1000) * np.array([phi, 1 / phi])
    acceleration = np.minimum(0.8, 0.24 / periods) * G / 8
    roof = 100 * acceleration * (0.5 + np.array([1.5, -1.5]) / 5**0.5)
    base = roof * np.array([1 + 1 / phi, 1 - phi])
    found = modal_analysis(frame(2), lookup(**SITE), combination="SRSS")
    assert found.modal_base_shears == pytest.approx(base)
    for storey, (first, second) in zip(found.storeys, (base, roof), strict=True):
        assert storey.shear_srss == pytest.approx(np.hypot(first, second))
        cross = 2 * 0.008856 * first * second
        assert storey.shear_cqc == pytest.approx((first**2 + second**2 + cross) ** 0.5, rel=1e-5)
        # Drifts are combined mode by mode, so they still follow from the shears.
        assert storey.drift_srss == pytest.approx(1000 * storey.shear_srss / 1e5)
    assert found.building.modal_base_shear_kn == found.storeys[0].shear_srss


@pytest.mark.parametrize(("edition", "share"), [("2019", 1.0), ("2012", 0.85)])
def test_forces_are_scaled_to_the_lateral_force_at_the_capped_period(edition, share):
    found = modal_analysis(frame(5, stiffness=4e4), lookup(**SITE, edition=edition))
    longest = 1.46 * 0.0466 * 15**0.9
    assert found.periods[0] > longest
    assert found.base_shear == pytest.approx(share * 0.24 / longest / 8 * 500 * G)
    scale = found.figures["modal_scale"].value
    assert [s.shear for s in found.storeys] == pytest.approx(
        [scale * s.shear_cqc for s in found.storeys]
    )
    assert found.drift.storeys[0].drift == pytest.approx(5.5 * found.storeys[0].drift_cqc)


def test_drifts_are_scaled_where_the_limit_for_high_s1_governs():
    found = modal_analysis(frame(12, stiffness=2e5, height=5), lookup(**SITE | {"s1": 0.75}))
    least = 0.5 * 0.75 / 8 * 1200 * G
    assert found.base_shear == pytest.approx(least)
    assert found.drift.storeys[0].drift == pytest.approx(5.5 * 1000 * least / 2e5)


def test_2002_uses_its_own_factors_and_never_scales_down():
    building = oscillator(0.4, building={"sni2002": {"r": 8.5, "i": 1.4}})
    found = modal_analysis(building, lookup(zone=3, site_class="SD"))
    assert found.base_shear == pytest.approx(0.55 * 1.4 / 8.5 * 100 * G)
    assert (found.figures["modal_scale"].value, found.drift) == (1, None)
    assert "drift_not_checked" in codes(found)


def test_the_results_feed_the_check_which_still_asks_for_a_3d_model():
    site = lookup(**SITE)
    earlier = frame(4, building={"period_s": 1.5}, max_drift_mm=9, mean_drift_mm=8)
    found = modal_analysis(earlier, site)
    assert {"storey_model", "period_differs"} <= set(codes(found))
    assert found.building.storeys[0].max_drift_mm is None
    check = check_building(parse_building(building_document(found.building)), site)
    results = {row.name.en: row for row in check.checks}
    assert results["Scaling of forces"].result == results["Modal mass"].result == "passes"
    assert results["Storey drift"].value.value == pytest.approx(5.5 * found.storeys[0].drift_cqc)
    assert results["3D model"].result == "incomplete"


def test_each_direction_keeps_its_own_results():
    both = frame(3, stiffness=None, x={"stiffness_kn_m": 4e5}, y={"stiffness_kn_m": 1e5})
    site = lookup(**SITE)
    with pytest.raises(InvalidInputError, match="two directions"):
        modal_analysis(both, site)
    in_x = modal_analysis(both, site, direction="x").building
    in_both = modal_analysis(in_x, site, direction="y").building
    assert in_both.y.period_s == pytest.approx(2 * in_both.x.period_s)
    assert in_both.along("x") == in_x.along("x")
