"""Input that is partial or at odds with itself never passes. The site has SDS 0.8 and SD1 0.3."""

import pytest
from pytest import approx  # noqa: PT013

import hazard
from hazard.building.checks.building_check import check_building
from hazard.building.checks.drift import check_drift
from hazard.building.lateral_force import lateral_force
from tests.building.samples import REGULAR, in_category, row, site, tower, values
from tests.sites.synthetic import codes

SOUND = {"drift_mm": 2, "vertical_load_kn": 1200}


def test_sound_input_passes():
    assert check_drift(tower(each=SOUND, irregularities=REGULAR), site()).verdict == "passes"


def test_the_larger_base_shear_does_not_hide_a_system_that_the_other_direction_may_not_use():
    building = tower(x={"period_s": 0.3}, y={"system": "SRPMM", "period_s": 0.7}, height=4)
    force = lateral_force(building, site())
    assert (force.direction, force.permission.permitted) == ("x", False)
    assert force.permission.text.en.startswith("Direction y:")
    assert "system_not_permitted" in codes(force)


def test_nor_a_method():
    tall = tower(4, 12.5, x={"period_s": 1}, y={"period_s": 2}, irregularities=REGULAR)
    force = lateral_force(tall, site())
    assert (force.direction, force.method.result, force.method.direction) == ("x", "fails", "y")
    assert "method_fails" in codes(force)


def test_an_unstable_direction_governs_over_one_that_drifts_more():
    """θ in y is 4,800 × 5 / (40 × 3,000) = 0.2. In x, the claim of ρ = 1.0 fails."""
    each = {"vertical_load_kn": 1200, "x": {"drift_mm": 6}, "y": {"drift_mm": 5, "shear_kn": 40}}
    x = {"rho": 1.0, "strength_loss": 0.5, "perimeter_bays": 1}
    drift = check_drift(tower(each=each, x=x, y={"analysis": "modal"}), site())
    assert (drift.direction, drift.passes, values(drift)["theta"]) == ("y", False, approx(0.2))
    assert ("rho", "x", "fails") in [(c.code, c.direction, c.result) for c in drift.checks]


def test_metres_in_the_direction_that_drifts_less_are_not_hidden():
    drift = check_drift(tower(each={"x": {"drift_mm": 5}, "y": {"drift_mm": 0.02}}), site())
    assert (drift.passes, "displacements_tiny" in codes(drift)) == (False, True)


@pytest.mark.parametrize(("category", "result"), [("B", "passes"), ("C", "incomplete")])
def test_drift_at_the_centre_is_not_enough_while_torsion_is_not_known(category, result):
    assert row("drift", tower(each=SOUND), category).result == result


@pytest.mark.parametrize(("category", "largest"), [("B", 2.9), ("D", 2.5)])
def test_with_torsion_a_drift_needs_accidental_torsion(category, largest):
    ends = {"max_drift_mm": largest, "mean_drift_mm": 2, "amplified_drift_mm": 3}
    lacking, whole = (tower(each=SOUND | ends, accidental_torsion=a) for a in (False, True))
    assert row("drift", lacking, category).needs == ("accidental_torsion",)
    assert row("drift", whole, category).result == "passes"


def test_a_planar_modal_model_gives_no_pass_of_drift():
    keys = {"analysis": "modal", "planar_model": True, "irregularities": REGULAR}
    drift = check_drift(tower(each=SOUND | {"shear_kn": 400}, **keys), site())
    assert (drift.passes, drift.verdict) == (True, "incomplete")


@pytest.mark.parametrize(("roof", "result"), [(160, "passes"), (150, "incomplete")])
def test_a_static_force_must_reach_every_storey(roof, result):
    """V = 400 kN with k = 1, so the storey shears are 400, 360, 280 and 160 kN."""
    each = SOUND | {"shear_kn": [400, 360, 280, roof]}
    building = tower(each=each, period_s=0.3, irregularities=REGULAR)
    assert check_drift(building, site()).verdict == result
    assert row("drift", building).result == result


@pytest.mark.parametrize(
    ("each", "keys"),
    [
        ({"displacement_mm": [20, 40, 60, 80]}, {}),
        ({"max_drift_mm": 0.003, "mean_drift_mm": 0.002}, {}),
        ({"amplified_drift_mm": 0.003}, {}),
        ({"displacement_mm": [2, 4, 6, 8], "max_displacement_mm": 0.009}, {}),
        ({"shear_kn": 400}, {"modal_base_shear_kn": 200}),
    ],
)
def test_results_that_cannot_be_from_one_analysis(each, keys):
    building = tower(each=SOUND | each, irregularities=REGULAR, **keys)
    drift = check_drift(building, site())
    assert ("results_disagree" in codes(drift), drift.passes) == (True, False)
    assert row("input", building).result == "incomplete"


def test_a_vertical_load_below_the_weight_lacks_the_live_load():
    building = tower(each=SOUND | {"vertical_load_kn": 200})
    assert row("stability", building).needs == ("vertical_load_kn",)


def test_a_weak_storey_shows_where_only_some_strengths_are_given():
    weak, even = ({"yield_shear_kn": [own, 100, None, None]} for own in (60, 100))
    assert row("weak_storey", tower(each=weak, irregularities=REGULAR)).result == "fails"
    assert row("weak_storey", tower(each=even)).needs == ("yield_shear_kn",)


@pytest.mark.parametrize(
    ("y", "sds"), [({}, 1.05), ({"period_s": 0.6}, 1.5), ({"strength_loss": 0.5}, 1.5)]
)
def test_the_lower_sds_must_be_earned_in_both_directions(y, sds):
    keys = {"period_s": 0.3, "cap_sds": True, "strength_loss": 0.2, "irregularities": REGULAR}
    assert values(lateral_force(tower(y=y, **keys), site(2.25), "x"))["cs_sds"] == approx(sds / 8)


def test_no_lower_sds_on_unknown_soil():
    low = tower(period_s=0.3, cap_sds=True, strength_loss=0.2, irregularities=REGULAR)
    assert row("sds_cap", low, hazard.lookup(ss=2.0, s1=0.5)).result == "fails"


@pytest.mark.parametrize("category", "BCDEF")
def test_a_system_of_your_own_never_passes(category):
    own = {"r": 8, "omega0": 3, "cd": 5.5, "framing": "other"}
    check = check_building(tower(each=SOUND, system=own), in_category(category))
    assert {c.result for c in check.checks if c.code == "system"} == {"incomplete"}


def test_a_beam_is_no_deeper_to_its_bars_than_it_is_high():
    beam = {"width_mm": 300, "height_mm": 500, "effective_depth_mm": 640}
    with pytest.raises(hazard.InvalidInputError, match="effective_depth_mm"):
        tower(beams=[beam])
