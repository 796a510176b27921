"""A modeller's slips never pass. The files in cases/slips are invented, with known answers."""

import json
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import hazard
from hazard.building.building_file import building_document
from hazard.building.questions import in_words
from tests.building.samples import CASES, EXAMPLE, REGULAR, in_category, row, site, tower, values
from tests.sites.synthetic import codes

SLIPS = CASES / "slips"
DETAILS = tomllib.loads((SLIPS / "details.toml").read_text())
IN_D = {"ss": 0.8, "s1": 0.39, "site_class": "SD"}
IN_E = {"ss": 1.8, "s1": 0.8, "site_class": "SD"}


def read(name, details=(), **options):
    if name.endswith(".toml"):
        return hazard.read_building(SLIPS / name)
    options |= {"system": "SRPMK", "accidental_torsion": True, "details": DETAILS | dict(details)}
    return hazard.read_building(SLIPS / name, **options)


def checked(building, at=IN_D):
    """The result, and its rows by code and direction."""
    check = hazard.check_building(building, hazard.lookup(**at))
    for each in check.checks:
        assert not each.note or "_" not in each.note.en.replace("`case_", ""), "a raw key"
    return check, {f"{c.code} {c.direction or ''}".strip(): c for c in check.checks}


def numbers(check):
    return approx(check.value.value, rel=1e-3), approx(check.limit.value, rel=1e-3)


def test_a_spectrum_case_without_ie():
    scales = {"x": {"force_scale": 2.18}, "y": {"force_scale": 2.13}}
    school = read("weak-spectrum-case.xlsx", scales)
    check, rows = checked(school, IN_D | {"risk": "IV"})
    assert numbers(rows["model_spectrum x"]) == (1427, 2140)
    assert "lacks Ie" in rows["model_spectrum x"].note.en
    assert (numbers(rows["drift x"]), check.verdict) == ((35.63, 29.23), "fails")
    assert (rows["force_scaling x"].result, rows["force_scaling x"].needs) == ("incomplete", ())
    assert "model_disagrees" in codes(hazard.lateral_force(school, check.site))


def test_a_case_that_is_already_scaled():
    _, rows = checked(read("scaled-case-drift.xlsx"))
    assert rows["model_spectrum x"].needs == ("case_scale",)
    assert rows["drift x"].result == "fails"
    assert "scaled by 1.815" in rows["drift x"].note.en
    stated = {"x": {"case_scale": 1.815}, "y": {"case_scale": 1.81}}
    check, rows = checked(read("scaled-case-drift.xlsx", stated))
    assert (numbers(rows["drift x"]), check.verdict) == ((45.44, 58.46), "passes")


def test_a_factor_that_is_overstated_gains_nothing():
    check, rows = checked(read("scaled-case-drift.xlsx", {"case_scale": 4}))
    assert (numbers(rows["drift x"]), check.verdict) == ((45.44, 58.46), "incomplete")


def one_mode(factor, **keys):
    """W 1,000 kN on the plateau of 0.8 g, with R 8 and Ie 1.5: Vt is 150 kN, and Δ is 11 mm."""
    each = {"shear_kn": 150 * factor, "drift_mm": 3 * factor, "vertical_load_kn": 1200}
    modes = [{"period_s": 0.3, "mass_ratio": 1}]
    return tower(1, each=each, analysis="modal", modes=modes, irregularities=REGULAR, **keys)


@pytest.mark.parametrize(
    ("factor", "cause"),
    [
        (1 / 9.81, "lacks g."),
        (1 / 1.5, "lacks Ie"),
        (1 / 9.81 / 1.5, "lacks g and Ie"),
        (0.001, "in mm"),
        (8 / 9.81 / 1.5, "left at 1"),
        (8, "not divided by R"),
        (0.85, "another site"),
        (1.3, "scaled up already, by about 1.300"),
    ],
)
def test_the_likely_cause_is_named(factor, cause):
    check = row("model_spectrum", one_mode(factor), risk="IV")
    assert (check.result, cause in check.note.en) == ("incomplete", True)
    assert not hazard.check_drift(one_mode(factor), site(risk="IV")).passes


@pytest.mark.parametrize("seed", range(5))
def test_no_wrong_factor_lowers_the_drift_by_more_than_the_margin(seed):
    factor, stated = np.exp(np.random.default_rng(seed).uniform([-3, 0], [1, 1])).tolist()
    drift = row("drift", one_mode(factor, case_scale=stated), risk="IV")
    assert drift.value.value >= 0.95 * 11


@pytest.mark.parametrize("seed", range(3))
def test_the_storey_models_own_results_agree(seed):
    """Those come from the mode shapes, and the prediction from the mass ratios alone."""
    random = np.random.default_rng(seed)
    each = {"stiffness_kn_m": sorted(random.uniform(5e4, 2e5, 7).tolist(), reverse=True)}
    analysed = hazard.modal_analysis(tower(7, each=each).along("x"), site()).building
    check = row("model_spectrum", analysed)
    assert (check.result, check.value.value) == ("passes", approx(check.limit.value, rel=1e-6))


def test_a_stated_factor_needs_the_modes():
    assert row("model_spectrum", replace(one_mode(1, case_scale=2), modes=None)).needs == ("modes",)


@pytest.mark.parametrize("cases", [["EQY+E", "EQY-E"], ["EQY-E", "EQY+E"], None])
def test_both_signs_of_eccentricity_count(cases):
    building = read("one-eccentricity.xlsx", {"fault_rupture": False}, case_y=cases)
    assert hazard.parse_building(json.loads(json.dumps(building_document(building)))) == building
    torsion = checked(building, IN_E)[1]["torsion y"]
    assert (torsion.result, numbers(torsion)) == ("fails", (1.402, 1.4))
    assert '"EQY+E" governs' in torsion.note.en
    drift = hazard.check_drift(building, hazard.lookup(**IN_E), "y")
    assert drift.building.case_name == "EQY+E"


def test_the_milder_eccentricity_alone_is_no_pass():
    milder = read("one-eccentricity.xlsx", {"fault_rupture": False}, case_y="EQY-E")
    check, rows = checked(milder, IN_E)
    assert (check.verdict, "EQY+E" in rows["model_cases"].note.en) == ("incomplete", True)


def test_each_case_is_judged_on_its_own_results():
    """The case with less shear governs the forces, and the other one the drift."""
    other = {"case_name": "B", "storeys": [{"shear_kn": 300, "drift_mm": 1}] * 4}
    keys = {"analysis": "modal", "case_name": "A", "other_cases": [other], "period_s": 0.3}
    building = tower(each={"shear_kn": 400, "drift_mm": 2}, **keys)
    assert row("force_scaling", building).value.value == 300
    assert values(hazard.lateral_force(building, site()))["modal_scale"] == approx(4 / 3)
    assert (row("drift", building).value.value, row("stability", building).value.value) == approx(
        (11, 4000 * 2 / 400 / 3000)
    )
    with pytest.raises(hazard.InvalidInputError, match="each of the 3 storeys"):
        tower(3, **keys)


def test_mass_on_no_diaphragm_is_in_w():
    check, rows = checked(read("weight-too-low.xlsx"))
    assert rows["model_weight"].value.value == approx(28_400)
    assert (numbers(rows["force_scaling x"]), check.verdict) == ((1641, 1965), "incomplete")
    assert "17.0% is on no diaphragm" in check.building.notices[0].message


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"dead_load_kn": 4200}, None),
        ({"dead_load_kn": 4300}, "on no diaphragm"),
        ({"dead_load_kn": 4300, "model_weight_kn": 4000}, "finishes or the walls."),
        ({"model_weight_kn": 4100}, "typed in"),
        ({"model_weight_kn": 3700}, "lighter building"),
        ({"dead_load_kn": 2400, "each": {"vertical_load_kn": 800}}, "self weight twice"),
    ],
)
def test_w_of_4000_against_the_loads(keys, cause):
    check = row("model_weight", tower(**keys))
    assert check.result == ("incomplete" if cause else "passes")
    assert not cause or cause in check.note.en


def test_a_period_that_the_modes_contradict():
    _, rows = checked(read("period-against-modes.toml"))
    assert [rows[f"model_period {d}"].result for d in "xy"] == ["passes", "incomplete"]
    assert numbers(rows["force_scaling y"]) == (3166, 3766)


def test_the_period_may_be_that_of_either_coupled_mode():
    modes = [{"period_s": 1.0, "mass_ratio": 0.35}, {"period_s": 0.8, "mass_ratio": 0.5}]
    assert row("model_period", tower(period_s=1.0, modes=modes)).result == "passes"
    assert tower(period_s=0.9, modes=modes).analysed_period == 0.8


def test_a_soft_storey_that_is_denied():
    check, rows = checked(read("word-against-numbers.toml"), IN_E)
    assert (rows["soft_storey x"].result, rows["model_irregularities"].result) == (
        "fails",
        "incomplete",
    )
    finding = next(f for f in check.findings if f.kind == "soft_storey")
    assert finding.ratios[0].ratio == approx(0.48, abs=0.005)


def test_a_typed_stiffness_does_not_hide_shear_over_drift():
    each = {"stiffness_kn_m": 1e5, "shear_kn": 400, "drift_mm": [8, 4, 4, 4]}
    assert row("soft_storey", tower(each=each), "E").result == "fails"


def test_a_basement_that_only_the_elevations_show():
    check, rows = checked(read("basement-by-elevation.xlsx"))
    assert (rows["model_base"].result, rows["model_base"].value.value) == ("incomplete", -6.6)
    assert check.missing[0].choices[:3] == ("Base", "P2", "P1")
    check, rows = checked(read("basement-by-elevation.xlsx", base="P1"))
    assert (check.building.height, rows["model_base"].result_text.en) == (19, "passes")
    assert numbers(rows["force_scaling x"]) == (1771, 1916)


@pytest.mark.parametrize(
    ("details", "result"),
    [
        ({"base": "Base"}, "passes, as stated"),
        ({"base": "LT2"}, "incomplete"),
        ({"base": "LT2", "base_elevation_m": 0}, "passes"),
    ],
)
def test_a_base_that_is_not_at_the_ground(details, result):
    _, rows = checked(read("basement-by-elevation.xlsx", details))
    assert rows["model_base"].result_text.en == result


def test_a_stair_roof_does_not_make_the_main_roof_a_floor():
    check, rows = checked(read("stair-roof-mass.xlsx"))
    assert (check.verdict, "interpretation" in rows["mass"].note.en) == ("passes", True)
    assert row("mass", tower(each={"weight_kn": [1000, 1000, 600, 120]})).result == "required"


def test_a_stair_roof_without_a_diaphragm_voids_nothing():
    check, rows = checked(read("stair-roof-no-diaphragm.xlsx", {"case_scale": 1.12}))
    assert (check.verdict, rows["model_weight"].value.value) == ("passes", approx(9780))
    assert (rows["torsion x"].is_stated, "ATAP TANGGA" in rows["torsion x"].note.en) == (
        False,
        True,
    )


def test_torsion_is_not_ruled_out_without_any_diaphragm():
    each = {"max_drift_mm": 2, "mean_drift_mm": 1, "has_diaphragm": False}
    assert row("torsion", tower(each=each)).result == "incomplete"


def test_bars_above_the_grade():
    grade = checked(read("bar-grade.toml"))[1]["beam_bar_grade"]
    assert (grade.result, numbers(grade)) == ("fails", (550, 420))
    assert grade.clause.en == "SNI 2847:2019 Table 20.2.2.4a"


@pytest.mark.parametrize(
    ("kind", "key", "limit"),
    [("beam", "fyt_mpa", 420), ("column", "fy_mpa", 420), ("column", "fyt_mpa", 700)],
)
def test_the_other_grades(kind, key, limit):
    member = {"width_mm": 400, "height_mm" if kind == "beam" else "depth_mm": 600}
    code = f"{kind}_{'bar' if key == 'fy_mpa' else 'hoop'}_grade"
    rows = (row(code, tower(**{f"{kind}s": [member | {key: mpa}]})) for mpa in (limit, limit + 1))
    assert [check.result for check in rows] == ["passes", "fails"]


@pytest.mark.parametrize(
    ("system", "category", "is_skew", "required"),
    [
        ("SRPMK", "B", True, {"cracked_sections"}),
        ("SRPMK", "C", False, {"cracked_sections"}),
        ("SRPMK", "C", True, {"cracked_sections", "orthogonal"}),
        ("C.1", "D", False, {"panel_zones", "orthogonal"}),
        ("B.2", "B", False, set()),
    ],
)
def test_what_the_model_must_have(system, category, is_skew, required):
    building = tower(system=system, irregularities=REGULAR | {"H5": is_skew})
    checks = hazard.check_building(building, in_category(category)).checks
    found = {check.code for check in checks if check.result == "required"}
    assert found & {"cracked_sections", "panel_zones", "orthogonal"} == required


def test_the_rows_that_rest_on_the_engineers_word():
    check, rows = checked(read("missing-requirements.toml"))
    assert {c.code for c in check.checks if c.to_dict()["result_text"] == "passes, as stated"} == {
        *("reentrant_corner", "diaphragm_opening", "out_of_plane_offset", "geometry"),
        *("in_plane_offset", "weak_storey", "force_scaling"),
    }
    assert "100% of one direction with 30%" in rows["orthogonal"].note.en
    unmeasured = tower(each={"max_drift_mm": 1, "mean_drift_mm": 1}, accidental_torsion=False)
    assert row("torsion", replace(unmeasured, irregularities=REGULAR)).is_stated


def test_the_example_passes_and_its_model_meets_the_prediction():
    office = hazard.read_etabs(EXAMPLE / "model.xlsx", details=EXAMPLE / "details.toml")
    check, rows = checked(office, {"ss": 0.3, "s1": 0.25, "site_class": "SD"})
    assert (check.verdict, check.missing) == ("passes", ())
    assert rows["model_spectrum x"].value.value == approx(
        rows["model_spectrum x"].limit.value, rel=0.01
    )


def test_every_need_has_its_words():
    bare = tower(each={"weight_kn": None}, system="D.3", rho=1.0, analysis="modal")
    needs = {key for c in hazard.check_building(bare, in_category("E")).checks for key in c.needs}
    assert len(needs) > 10
    assert [key for key in needs if in_words(key).en == in_words(key).id] == []
