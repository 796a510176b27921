"""A case on each side of every limit. The site has SDS 0.8, SD1 0.3 and Ts 0.375 unless stated."""

import math
import re
from dataclasses import replace

import pytest
from pytest import approx  # noqa: PT013

import hazard
from hazard.building.building_file import building_document, parse_building
from hazard.building.checks.building_check import check_building
from hazard.building.checks.drift import check_drift
from hazard.building.lateral_force import lateral_force
from hazard.building.reading import read_building
from hazard.standard.editions import EDITIONS
from tests.building.samples import CASES, EXAMPLE, REGULAR, in_category, row, site, tower, values
from tests.sites.synthetic import codes

CHECKED_OFFICE = read_building(EXAMPLE / "office-check.toml")
PALEMBANG = {"ss": 0.3, "s1": 0.25, "site_class": "SD"}
WALL = "frame-special-concrete-wall"  # R 6, Ω0 2.5, Cd 5


def case(name, ss=0.8, s1=0.4):
    return read_building(CASES / name), hazard.lookup(ss=ss, s1=s1, site_class="SD")


def test_a_frame_over_its_stability_limit_fails():
    drift = check_drift(*case("pdelta.json", 0.3, 0.25))
    assert (drift.passes, drift.verdict) == (False, "fails")
    assert (values(drift)["theta"], values(drift)["theta_max"]) == approx((0.134, 0.091), abs=5e-4)


def test_modal_drifts_are_scaled_where_the_s1_limit_governs():
    drift = check_drift(*case("modal.json", 1.5, 0.75))
    assert (values(drift)["drift_scale"], values(drift)["drift"]) == approx((1.786, 78.6), rel=1e-3)
    assert not drift.passes
    assert values(check_drift(*case("modal.json", 1.5, 0.59)))["drift"] == 44


@pytest.mark.parametrize(("name", "words"), [("tall.json", "3.5 Ts = 2.82"), ("mass.json", "Mass")])
def test_a_forbidden_method_is_named_though_the_system_is_permitted(name, words):
    force = lateral_force(*case(name))
    assert (force.permission.permitted, force.method.result) == (True, "fails")
    [said] = [notice.message for notice in force.notices if notice.code == "method_fails"]
    assert words in said
    assert "still serves to scale" in said


def test_what_a_system_still_has_to_show():
    assert {"dual_system_incomplete", "rho_incomplete"} <= codes(lateral_force(*case("dual.json")))
    frame, wall = (lateral_force(*case(name)).permission for name in ("imf.json", "wall.json"))
    assert (frame.permitted, "7.2.5.7.1" in frame.text.en) == (None, True)
    assert (wall.permitted, "7.2.5.4" in wall.text.en) == (False, True)


def test_the_published_permit_calculation():
    """ASCE 7-16, in the City of Santa Ana's records. Kips stand for kN, and feet become metres."""
    low = tower(
        2,
        [8 * 0.3048, 9 * 0.3048],
        {"weight_kn": [41.4, 20.9]},
        system="A.15",
        cap_sds=True,
        strength_loss=0.3,
        irregularities=REGULAR,
    )
    force = lateral_force(low, site(1.064 * 1.5, 0.55))
    assert values(force)["cs"] == approx(0.1538, abs=5e-5)
    assert (force.base_shear, values(force)["overturning"] / 0.3048) == approx(
        (9.58, 121.3), rel=1e-3
    )
    assert [s.force for s in force.storeys] == approx([4.62, 4.96], abs=5e-3)
    assert [s.diaphragm for s in force.storeys] == approx([8.81, 4.96], abs=5e-3)


HOTEL_PERIODS = [4.637, 3.680, 2.958, 1.379, 0.917, 0.819, 0.688, 0.419, 0.412]
HOTEL_X = [75.62, 0.07, 0.33, 10.71, 0.001, 0.05, 3.95, 1.80, 0.63]
HOTEL_Y = [0.04, 69.44, 0.82, 0, 15.66, 0.001, 0.001, 0.99, 3.51]


@pytest.mark.parametrize(
    ("shares", "enough", "total", "period"),
    [(HOTEL_X, 7, 0.9074, 4.637), (HOTEL_Y, 9, 0.9046, 3.68)],
)
def test_the_modes_of_the_pekanbaru_hotel(shares, enough, total, period):
    """Rendra, Kurniawandy and Djauhari."""
    modes = [
        {"period_s": t, "mass_ratio": m / 100} for t, m in zip(HOTEL_PERIODS, shares, strict=True)
    ]
    few, all_of = (tower(analysis="modal", modes=modes[:n]) for n in (enough - 1, enough))
    assert row("modal_mass", few).result == "fails"
    passed = row("modal_mass", all_of)
    assert (passed.result, passed.value.value) == ("passes", approx(total, abs=1.5e-4))
    assert row("period", all_of).value.value == period


SHED = {"roof_dead_kpa": 0.96, "wall_dead_kpa": 0.96}
LIGHT = {"light_frame": True, "roof_dead_kpa": 1.68, "floor_dead_kpa": 1.68, "wall_dead_kpa": 0.96}


@pytest.mark.parametrize(
    ("system", "category", "count", "height", "construction", "result"),
    [
        ("A.5", "D", 1, 13.7, {"warehouse": True}, "passes"),
        ("A.5", "D", 1, 13.8, {"warehouse": True}, "fails"),
        ("A.5", "D", 1, 13, {}, "fails"),
        ("B.3", "F", 1, 18, SHED, "passes"),
        ("B.3", "F", 1, 18.1, SHED, "fails"),
        ("B.3", "F", 1, 9, {"roof_dead_kpa": 0.97}, "fails"),
        ("C.3", "D", 2, 10, {}, "incomplete"),
        ("C.3", "D", 2, 10, {"light_frame": True}, "passes"),
        ("C.3", "D", 2, 10, {"light_frame": False}, "fails"),
        ("C.3", "F", 2, 10, LIGHT, "passes"),
        ("C.3", "F", 2, 10.2, LIGHT, "fails"),
        ("C.3", "F", 2, 10, LIGHT | {"floor_dead_kpa": 1.69}, "fails"),
        ("C.4", "E", 2, 10, LIGHT, "passes"),
        ("C.4", "F", 2, 10, LIGHT, "fails"),
        ("C.4", "F", 1, 20, SHED, "passes"),
        ("C.4", "F", 1, 20.1, SHED | {"equipment_enclosure": True}, "fails"),
        ("C.4", "E", 1, 60, SHED | {"equipment_enclosure": True}, "passes"),
        ("C.4", "D", 1, 20, SHED | {"wall_dead_kpa": 0.97}, "fails"),
        ("C.12", "B", 1, 10, {}, "passes"),
        ("C.12", "B", 2, 8, {}, "fails"),
        ("G.2", "D", 1, 5, SHED, "fails"),
        (["C.5", "C.6"], "D", 2, 8, {}, "fails"),
    ],
)
def test_the_notes_to_the_table(system, category, count, height, construction, result):
    building = tower(count, height / count, system=system, construction=construction)
    assert row("system", building, category).result == result


@pytest.mark.parametrize(
    ("category", "height", "change", "result"),
    [
        *[("D", 72, {}, "passes"), ("D", 72.4, {}, "fails")],
        *[("F", 48, {}, "passes"), ("F", 48.4, {}, "fails")],
        ("D", 60, {"plane_share": 0.61}, "fails"),
        ("D", 60, {"irregularities": {"H1b": True}}, "fails"),
        ("D", 60, {"construction": {"cast_in_place": False}}, "fails"),
    ],
)
def test_the_raised_height_limit(category, height, change, result):
    keys = {"plane_share": 0.6, "irregularities": REGULAR, "construction": {"cast_in_place": True}}
    assert (
        row("system", tower(4, height / 4, system=WALL, **keys | change), category).result == result
    )


@pytest.mark.parametrize(
    ("code", "system", "key", "limit", "beyond"),
    [
        ("dual_system", "D.3", "frame_share", 0.25, 0.24),
        ("frame_share", "F", "frame_share", 0.25, 0.24),
        ("wall_share", "F", "wall_share", 0.75, 0.74),
        ("axial_share", "G.1", "axial_share", 0.15, 0.16),
    ],
)
def test_shares_of_the_force(code, system, key, limit, beyond):
    results = [row(code, tower(system=system, **{key: s})).result for s in (limit, beyond, None)]
    assert results == ["passes", "fails", "incomplete"]


@pytest.mark.parametrize(
    ("category", "keys", "result", "used"),
    [
        ("C", {}, "passes", 1.0),
        ("D", {}, "incomplete", 1.0),
        ("D", {"strength_loss": 0.33}, "passes", 1.0),
        ("D", {"strength_loss": 0.34, "perimeter_bays": 1.9}, "fails", 1.3),
        ("D", {"strength_loss": 0.34, "perimeter_bays": 2}, "passes", 1.0),
        (
            "D",
            {"x": {"perimeter_bays": 2}, "y": {"perimeter_bays": 1}, "strength_loss": 1},
            "fails",
            1.3,
        ),
        (
            "D",
            {"strength_loss": 1, "perimeter_bays": 2, "irregularities": {"H2": True}},
            "fails",
            1.3,
        ),
        ("D", {"strength_loss": 0.1, "irregularities": {"H1b": True}}, "fails", 1.3),
    ],
)
def test_rho_of_one_must_be_earned(category, keys, result, used):
    building = tower(**{"rho": 1.0, "irregularities": REGULAR} | keys)
    assert row("rho", building, category).result == result
    assert values(lateral_force(building, in_category(category)))["rho"] == used


@pytest.mark.parametrize(
    ("count", "height", "found", "period", "keys", "result"),
    [
        (20, 99, "V2", 9, {"category": "C"}, "passes"),
        (2, 8, "H1b", 1, {}, "passes"),
        (2, 8, "H1b", 1, {"risk": "III"}, "fails"),
        (3, 9, "H1a", 1, {}, "fails"),
        *[(4, 48.8, code, 9, {}, "passes") for code in ("H2", "H3", "H4", "H5", "V4", "V5a")],
        *[(4, 48.8, code, 1, {}, "fails") for code in ("V1a", "V2", "V3")],
        (4, 49, "H2", 1, {}, "fails"),
        (4, 49, None, 1.312, {}, "passes"),
        (4, 49, None, 1.3125, {}, "fails"),
    ],
)
def test_table_16(count, height, found, period, keys, result):
    stated = REGULAR | ({found: True} if found else {})
    building = tower(count, height / count, period_s=period, irregularities=stated)
    assert row("method", building, **keys).result == result
    assert row("method", replace(building, analysis="modal"), **keys).result == "passes"


def test_a_method_is_not_permitted_on_irregularities_that_are_not_known():
    assert row("method", tower()).result == "incomplete"


@pytest.mark.parametrize(
    ("change", "site_keys", "sds"),
    [
        ({}, {}, 1.05),
        ({}, {"ss": 1.8}, 1.0),
        ({"count": 6}, {}, 1.5),
        ({"period_s": 0.51}, {}, 1.5),
        ({"strength_loss": None}, {}, 1.5),
        ({"irregularities": REGULAR | {"H2": True}}, {}, 1.5),
        ({"cap_sds": False}, {}, 1.5),
        ({}, {"risk": "III"}, 1.5),
        ({}, {"edition": 2012}, 1.5),
    ],
)
def test_the_sds_cap(change, site_keys, sds):
    keys = {"count": 5, "period_s": 0.5, "cap_sds": True, "strength_loss": 0.2}
    building = tower(**keys | {"irregularities": REGULAR} | change)
    force = lateral_force(building, site(**{"ss": 2.25} | site_keys))
    assert values(force)["cs_sds"] * 8 / values(force)["ie"] == approx(sds)
    assert force.combinations[5].terms[0]["D"] == approx(1.2 + 0.2 * sds)


def test_no_sds_cap_on_soft_soil():
    low = tower(period_s=0.4, cap_sds=True, strength_loss=0.2, irregularities=REGULAR)
    assert row("sds_cap", low, hazard.lookup(ss=2.5, s1=0.5, site_class="SE")).result == "fails"


@pytest.mark.parametrize(
    ("keys", "ta"),
    [
        ({"count": 12, "ta_by_storeys": True}, 1.2),
        ({"count": 13, "ta_by_storeys": True}, 0.0466 * 39**0.9),
        ({"count": 10, "height": 2.9, "ta_by_storeys": True}, 0.0466 * 29**0.9),
        ({"count": 10, "restrained_frames": True}, 0.0488 * 30**0.75),
    ],
)
def test_other_forms_of_ta(keys, ta):
    assert values(lateral_force(tower(**keys), site()))["ta"] == approx(ta)


@pytest.mark.parametrize(
    ("shear", "scale", "result"),
    [(400, None, "passes"), (399, None, "incomplete"), (200, 2, "passes"), (200, 1.99, "fails")],
)
def test_modal_forces_reach_v(shear, scale, result):
    building = tower(period_s=0.3, modal_base_shear_kn=shear, force_scale=scale)
    assert row("force_scaling", building).result == result


def test_a_static_analysis_with_too_little_force_has_its_drifts_scaled():
    each = {"drift_mm": 2, "shear_kn": [200, 180, 140, 80]}
    building = tower(each=each, period_s=0.3)
    assert row("drift", building).value.value == approx(2 * 5.5 * 400 / 200)
    assert row("base_shear", building).result == "incomplete"
    # For drift, T = 1 s is not capped at Cu·Ta, which gives 0.3/8 × 4000 = 150 kN.
    assert row("drift", replace(building, period_s=1.0)).value.value == approx(11)


def test_category_a_needs_one_percent_at_every_floor():
    def results(shears):
        check = check_building(tower(2, each={"shear_kn": shears}), in_category("A"))
        return {(c.code, c.result) for c in check.checks}

    assert results([20, 10]) == {("category_a", "passes")}
    assert results([20, 9.9]) == {("category_a", "fails")}
    assert results(None) == {("category_a", "incomplete")}


@pytest.mark.parametrize(
    ("kind", "each", "category", "found", "result"),
    [
        ("torsion", {"max_drift_mm": 1.2}, "D", None, "passes"),
        ("torsion", {"max_drift_mm": 1.21}, "E", "H1a", "required"),
        ("torsion", {"max_drift_mm": 1.4}, "E", "H1a", "required"),
        ("torsion", {"max_drift_mm": 1.41}, "D", "H1b", "required"),
        ("torsion", {"max_drift_mm": 1.41}, "E", "H1b", "fails"),
        ("soft_storey", {"stiffness_kn_m": [90, 70, 100, 100]}, "D", None, "passes"),
        ("soft_storey", {"stiffness_kn_m": [90, 69, 100, 100]}, "D", "V1a", "required"),
        ("soft_storey", {"stiffness_kn_m": [90, 60, 100, 100]}, "E", "V1a", "required"),
        ("soft_storey", {"stiffness_kn_m": [90, 59, 100, 100]}, "E", "V1b", "fails"),
        ("soft_storey", {"stiffness_kn_m": [80, 100, 100, 100]}, "D", None, "passes"),
        ("soft_storey", {"stiffness_kn_m": [79, 100, 100, 100]}, "D", "V1a", "required"),
        ("soft_storey", {"stiffness_kn_m": [70, 100, 100, 100]}, "F", "V1a", "required"),
        ("soft_storey", {"stiffness_kn_m": [69, 90, 100, 110]}, "F", "V1b", "fails"),
        ("mass", {"weight_kn": [100, 150, 100, 10]}, "D", None, "passes"),
        ("mass", {"weight_kn": [100, 151, 150, 150]}, "D", "V2", "required"),
        ("mass", {"weight_kn": [100, 100, 100, 151]}, "D", "V2", "required"),
        ("geometry", {"width_m": [13, 10, 10, 10]}, "D", None, "passes"),
        ("geometry", {"width_m": [13.1, 10, 10, 10]}, "D", "V3", "required"),
        ("weak_storey", {"yield_shear_kn": [80, 100, 100, 100]}, "E", None, "passes"),
        ("weak_storey", {"yield_shear_kn": [79, 100, 100, 100]}, "E", "V5a", "fails"),
        ("weak_storey", {"yield_shear_kn": [65, 100, 100, 100]}, "D", "V5a", "passes"),
        ("weak_storey", {"yield_shear_kn": [64, 100, 100, 100]}, "D", "V5b", "fails"),
        # In C, V = 200 kN at this period, and Ω0·V = 600 kN.
        ("weak_storey", {"yield_shear_kn": [600, 999, 999, 999]}, "C", "V5b", "passes"),
        ("weak_storey", {"yield_shear_kn": [599, 999, 999, 999]}, "C", "V5b", "fails"),
    ],
)
def test_irregularities(kind, each, category, found, result):
    check = row(kind, tower(each={"mean_drift_mm": 1} | each, period_s=0.3), category)
    named = re.findall(r"Type (\w+)", check.note.en) if check.note else []
    assert (named, check.result) == ([found] if found else [], result)


@pytest.mark.parametrize(("height", "result"), [(4.5, "passes"), (4.6, "fails")])
def test_an_extreme_weak_storey_in_a_low_building(height, result):
    assert row("weak_storey", tower(2, height, {"yield_shear_kn": [6, 10]}), "B").result == result


@pytest.mark.parametrize(
    ("count", "drifts", "category", "has_lapsed"),
    [
        (4, [13, 10, 10, 1], "D", True),
        (4, [13.1, 10, 10, 10], "D", False),
        (2, None, "D", True),
        (2, None, "E", False),
    ],
)
def test_soft_storey_and_mass_lapse(count, drifts, category, has_lapsed):
    each = {
        "stiffness_kn_m": [5, 10, 10, 10],
        "weight_kn": [100, 200, 200, 200],
        "drift_mm": drifts,
    }
    for kind in ("soft_storey", "mass"):
        result = row(kind, tower(count, each=each), category).result
        assert (result == "not_applicable") is has_lapsed


def test_a_finding_outweighs_the_users_word():
    building = tower(each={"max_drift_mm": 1.5, "mean_drift_mm": 1}, irregularities=REGULAR)
    assert row("torsion", building, "E").result == "fails"


def test_results_without_accidental_torsion_cannot_clear_a_building():
    building = tower(each={"max_drift_mm": 1.1, "mean_drift_mm": 1}, accidental_torsion=False)
    assert row("torsion", building).needs == ("accidental_torsion",)


@pytest.mark.parametrize(
    ("code", "words"), [("H2", "25%"), ("H4", "Ω0 (clause 7.3.3.3"), ("H5", "3D")]
)
def test_what_an_irregularity_requires(code, words):
    checks = check_building(tower(irregularities=REGULAR | {code: True}), site()).checks
    [check] = [check for check in checks if check.name.en.endswith(f"({code})")]
    assert (check.result, words in check.note.en) == ("required", True)


TWISTED = {"drift_mm": 5, "mean_drift_mm": 5, "max_drift_mm": 6.5, "mean_displacement_mm": 10}


@pytest.mark.parametrize(("largest", "ax"), [(11, 1), (15, 1.5625), (20, 25 / 9), (21, 3)])
def test_ax(largest, ax):
    building = tower(each=TWISTED | {"max_displacement_mm": largest})
    assert row("ax", building).value.value == approx(ax)
    assert row("ax", building, "B").result == "not_applicable"
    in_model = replace(building, analysis="modal", torsion_in_model=True)
    assert row("ax", in_model).result == "not_applicable"


def test_with_torsion_the_drift_is_taken_at_the_edges():
    each = TWISTED | {"max_displacement_mm": 15}
    assert row("drift", tower(each=each), "B").value.value == 27.5
    unamplified = row("drift", tower(each=each))
    assert (unamplified.value.value, unamplified.needs) == (35.75, ("amplified_drift_mm",))
    assert row("drift", tower(each=each | {"amplified_drift_mm": 7})).result == "passes"
    assert row("drift", tower(each=each | {"amplified_drift_mm": 9})).result == "fails"


@pytest.mark.parametrize(
    ("load", "keys", "theta", "result", "drift"),
    [
        (10_000, {}, 0.1, "passes", 24),
        (12_500, {}, 0.125, "passes", 24 / 0.875),
        (12_600, {}, 0.126, "fails", 24),
        (12_600, {"includes_p_delta": True}, 0.126 / 1.126, "passes", 24),
        (25_000, {"beta": 0.4}, 0.25, "passes", 32),
        (25_100, {"beta": 0.4}, 0.251, "fails", 24),
    ],
)
def test_stability(load, keys, theta, result, drift):
    """Cd = 4, so θmax = 0.125, and θ = P × 6 / (200 × 3000)."""
    each = {
        "drift_mm": 6,
        "shear_kn": 200,
        "vertical_load_kn": load,
        "beta": keys.pop("beta", None),
    }
    building = tower(1, each=each, system="SRBE", **keys)
    check = row("stability", building)
    assert (check.value.value, check.result) == (approx(theta), result)
    assert row("drift", building).value.value == approx(drift)


def test_stability_does_not_pass_on_the_seismic_weight_alone():
    assert row("stability", tower(each={"drift_mm": 1})).needs == ("vertical_load_kn",)


def test_one_storey_with_tolerant_finishes_has_no_drift_limit():
    one, two = (tower(n, each={"drift_mm": 30}, drift_limit="low-rise") for n in (1, 2))
    assert (row("drift", one).result, row("drift", two).result) == ("not_applicable", "fails")


@pytest.mark.parametrize(("system", "share"), [("SRPMK", 0.2), ("C.4", 1 / 3.5), ("A.13", 0.5)])
def test_diaphragm_forces_keep_to_their_limits_and_to_the_analysis(system, share):
    assert row("diaphragm", tower(1, system=system)).value.value == approx(share * 0.8 * 1000)


def test_the_upper_limit_of_a_diaphragm_force():
    lowest, _ = lateral_force(tower(2, system="A.4"), site()).storeys
    assert lowest.diaphragm == approx(max(0.4 * 0.8 * 1000, lowest.force))


@pytest.mark.parametrize(
    ("code", "keys", "result"),
    [
        ("setback", {"setback_mm": 60}, "passes"),
        ("setback", {"setback_mm": 59.9}, "fails"),
        ("separation", {"gap_mm": 100, "neighbour_displacement_mm": 80}, "passes"),
        ("separation", {"gap_mm": 99.9, "neighbour_displacement_mm": 80}, "fails"),
        ("separation", {"gap_mm": 100}, "incomplete"),
        ("separation", {}, "incomplete"),
    ],
)
def test_separation(code, keys, result):
    each = {"displacement_mm": 10, "max_displacement_mm": 12}
    assert row(code, tower(1, each=each, system=WALL, **keys)).result == result


def test_no_building_of_category_e_on_a_fault():
    results = [
        row("fault_rupture", tower(fault_rupture=f), "E").result for f in (False, True, None)
    ]
    assert results == ["passes", "fails", "incomplete"]


def test_the_example_passes_but_not_on_an_estimate_or_in_one_direction():
    official = hazard.lookup(**PALEMBANG)
    assert check_building(CHECKED_OFFICE, official).verdict == "passes"
    assert check_building(CHECKED_OFFICE.along("x"), official).verdict == "incomplete"
    assert row("hazard_values", CHECKED_OFFICE, hazard.lookup(-2.99, 104.76)).result == "incomplete"


def test_2012_gets_no_pass_from_a_rule_of_2019():
    check = check_building(CHECKED_OFFICE, hazard.lookup(**PALEMBANG, edition=2012))
    passed = {c.code for c in check.checks if c.result == "passes"}
    assert check.verdict == "incomplete"
    assert {code for code in passed if not code.startswith("model_")} == {
        "system",
        "period",
        "force_scaling",
        "drift",
    }
    assert row("system", tower(system="C.8"), edition=2012).result == "incomplete"


def test_a_copy_of_2019_under_another_year(monkeypatch):
    monkeypatch.setitem(EDITIONS, "2031", replace(EDITIONS["2019"], year="2031"))
    later = replace(hazard.lookup(**PALEMBANG), edition="2031")
    assert check_building(CHECKED_OFFICE, later).verdict == "passes"


@pytest.mark.parametrize(
    "path",
    [
        *["x force_scale", "y modes", "y setback_mm", "irregularities H4", "irregularities V4"],
        *["beams bar_mm", "storeys weight_kn", "storeys vertical_load_kn", "storeys x drift_mm"],
        *["storeys y shear_kn", "storeys y mean_drift_mm", "storeys x max_displacement_mm"],
    ],
)
def test_leaving_out_a_needed_key_is_incomplete(path):
    *steps, key = path.split()
    tables = [document := building_document(CHECKED_OFFICE)]
    for step in steps:
        inner = [table[step] for table in tables]
        tables = inner[0] if isinstance(inner[0], list) else inner
    for table in tables:
        del table[key]
    check = check_building(parse_building(document), hazard.lookup(**PALEMBANG))
    assert check.verdict == "incomplete"
    assert any(need.endswith(key) for each in check.checks for need in each.needs)


def test_every_working_gives_its_value():
    """The numbers that are printed, put through Python's own arithmetic."""
    results = [check_building(CHECKED_OFFICE, hazard.lookup(**PALEMBANG, tl=1))]
    results.append(check_building(*case("modal.json", 1.5, 0.75)))
    results.append(
        check_building(tower(each=TWISTED | {"max_displacement_mm": 15}, gap_mm=9), site())
    )
    figures = [f for result in results for c in result.checks for f in (c.value, c.limit) if f]
    for direction in (d for result in results for d in result.directions):
        figures += [*direction.force.figures.values(), *direction.drift.figures.values()]
    worked = [figure for figure in figures if figure.working]
    assert len(worked) > 100
    for figure in worked:
        assert arithmetic(figure.working.en) == approx(figure.value, rel=4e-3), figure
        assert "." not in figure.working.id


def arithmetic(working):
    python = re.sub(r"√([\d.]+)", r"√(\1)", working)
    for sign, operator in {
        "×": "*",
        "−": "-",
        "^": "**",
        "²": "**2",
        "√": "sqrt",
        "π": "pi",
    }.items():
        python = python.replace(sign, operator)
    return eval(python, vars(math).copy())


def test_the_governing_direction_is_the_default():
    building = tower(each={"x": {"drift_mm": 2}, "y": {"drift_mm": 20}}, x={"system": WALL})
    assert lateral_force(building, site()).direction == "x"
    drift = check_drift(building, site())
    assert (drift.direction, drift.passes) == ("y", False)
    assert check_drift(building, site(), "x").passes


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("roof-first.toml", "storeys_roof_first"),
        ("displacements-in-metres.toml", "displacements_tiny"),
    ],
)
def test_a_slip_is_named_and_never_passes(name, code):
    building, found = case(name, 0.8, 0.39)
    for result in (check_drift(building, found), lateral_force(building, found)):
        assert code in codes(result)
    assert check_drift(building, found).verdict != "passes"
    assert row("input", building, found).result == "incomplete"


@pytest.mark.parametrize(
    ("each", "is_flagged"),
    [
        ({"name": ["Story3", "Story2", "Story1"]}, True),
        ({"name": ["Atap", "Lt. 3", "Lt. 2"]}, True),
        ({"name": ["", "", "Lantai dasar"]}, True),
        ({"weight_kn": [600, 1000, 1000], "height_m": [3, 3, 4.5]}, True),
        ({"name": ["B2", "B1", "L1"]}, False),
        ({"name": ["Lt -2", "Lt -1", "Roof"]}, False),
        ({"name": ["Story9", "Story10", "Story11"]}, False),
    ],
)
def test_storeys_from_the_roof_down(each, is_flagged):
    assert ("storeys_roof_first" in codes(lateral_force(tower(3, each=each), site()))) is is_flagged
