"""Models that an independent solver analysed: honest ones are not questioned, and slips are."""

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import hazard
from tests.building.analysed import Model, write
from tests.building.samples import EXAMPLE, REGULAR, row, site, tower

DRAWN = dict.fromkeys(("H2", "H3", "H4", "H5", "V3", "V4", "V5a"), False)
DETAILS = {
    "irregularities": DRAWN,
    "setback_mm": 9000,
    "force_scale": 3,
    "accidental_torsion": True,
}
BOTH = (0.05, -0.05)
STATIC = {"case_x": ["EQX+5", "EQX-5"], "case_y": ["EQY+5", "EQY-5"]}


@pytest.fixture
def check(tmp_path):
    def run(model, form=("22",), name="model.csv", delimiter=",", without="?", **details):
        tables = {
            title: rows for title, rows in model.export(*form).items() if without not in title
        }
        path = write(tmp_path / name, tables, delimiter)
        building = hazard.read_etabs(path, "SRPMK", details=DETAILS | details)
        return hazard.check_building(building, site(risk=model.risk))

    return run


def doubts(result):
    """By code, what the cross-checks question."""
    rows = (c for c in result.checks if c.code.startswith(("model_", "input")))
    return {c.code: c.note.en for c in rows if c.result != "passes"}


@pytest.mark.parametrize(
    ("seed", "form", "name", "delimiter"),
    [
        (0, ("22",), "model.xlsx", ","),
        (1, ("2016", "kgf", "m", "m"), "model.xlsx", ","),
        (2, ("22", "tonf", "cm", "cm"), "model.txt", "\t"),
        (3, ("2016", "N", "mm", "mm"), "model.csv", ";"),
        (4, ("api",), "tables", ","),
    ],
)
def test_an_honest_model_is_not_questioned(check, seed, form, name, delimiter):
    random = np.random.default_rng(seed)
    count, factor = int(random.integers(2, 16)), float(random.uniform(1.1, 2))
    turned, bending = random.uniform(0, 0.8, 2)
    risk = ("II", "III", "IV")[seed % 3]
    model = Model(count, 0.14 * count, risk=risk, factor=factor, turned=turned, bending=bending)
    result = check(model, form, name, delimiter, case_scale=factor, units="kN,m,mm")
    assert doubts(result) == {}
    compared = [c.value.value / c.limit.value for c in result.checks if c.relation == "≈"]
    assert compared == approx([1] * 4, abs=0.03)


@pytest.mark.parametrize("plan", [{"turned": 0.7, "offset": 0}, {"arm": 0.29}])
def test_close_modes_do_not_hide_a_missing_ie(check, plan):
    model = Model(risk="III", factor=1 / 1.25, y_stiffer=1.001, **plan)
    assert "lacks Ie" in doubts(check(model))["model_spectrum"]


def test_a_shortfall_within_the_margin_may_not_decide_the_drift(check):
    def drift(factor, name):
        result = check(Model(period=1.9, risk="IV", factor=factor), name=name)
        return next(c.result for c in result.checks if c.code == "drift")

    assert (drift(1, "right.csv"), drift(0.96, "weak.csv")) == ("fails", "incomplete")


def test_a_low_w_is_found_whatever_the_loads_are_called(check):
    found = doubts(check(Model(mass_share=0.7), without="Pattern"))
    assert "export Load Pattern Definitions" in found["model_weight"]


@pytest.mark.parametrize(
    ("period", "doubted"), [(0.4, []), (0.5, []), (0.6, ["model_displacement"])]
)
def test_a_stated_period_against_a_static_analysis(check, period, doubted):
    model = Model(period=0.5, y_stiffer=1, eccentricities=BOTH)
    assert list(doubts(check(model, without="Modal", period_s=period, **STATIC))) == doubted


@pytest.mark.parametrize(
    ("times", "result"), [(1, "passes"), (0.8, "incomplete"), (2.4, "incomplete")]
)
def test_displacements_against_the_modes(times, result):
    office = hazard.read_building(EXAMPLE / "office-check.toml").along("x")
    moved = {"displacement_mm": [times * mm for mm in office.known("displacement_mm")]}
    at = hazard.lookup(ss=0.3, s1=0.25, site_class="SD")
    assert row("model_displacement", office.with_results(None, moved), at).result == result


@pytest.mark.parametrize(("offset", "doubted"), [(0, []), (0.05, ["model_cases"])])
def test_one_sign_of_eccentricity_does_for_a_symmetric_plan_only(check, offset, doubted):
    model = Model(offset=offset, eccentricities=(0.05,))
    assert list(doubts(check(model, case_x="EQX+5", case_y="EQY+5"))) == doubted


def test_the_worse_sign_alone_will_do_if_the_other_is_exported(check):
    model = Model(offset=0.02, eccentricities=BOTH)
    assert doubts(check(model, case_x="EQX+5", case_y="EQY-5")) == {}


@pytest.mark.parametrize("factor", [1, 1 / 9.81])
def test_modal_drifts_without_the_modes_are_no_pass(check, factor):
    result = check(Model(factor=factor), without="Modal")
    drift = hazard.check_drift(result.building, result.site)
    assert (drift.verdict, drift.passes) == ("incomplete", factor == 1)


def test_a_static_case_shows_the_torsion_that_the_spectrum_case_lacks(check):
    result = check(Model(offset=0, arm=0.2, eccentricities=BOTH), case_x="RSX", case_y="RSY")
    assert "lack accidental torsion" in doubts(result)["model_cases"]


def test_a_case_of_torque_alone_is_no_earthquake(tmp_path):
    tables = Model().export()
    case = ["LT2", "TORQUE", "LinStatic", ""]
    tables["Story Forces"].append([*case, "Bottom", 0, 1e-6, 0])
    tables["Story Max Over Avg Drifts"].append([*case, "X", 0.2, 0.001])
    path = write(tmp_path / "model.csv", tables)
    building = hazard.read_etabs(path, "SRPMK", case_x="RSX", details=DETAILS)
    assert hazard.check_building(building, site()).verdict == "passes"


def test_a_heavy_basement_does_not_give_the_period(check):
    result = check(Model(count=5, period=0.7, basements=4), base="P1")
    assert (doubts(result), result.building.along("x").analysed_period) == (
        {},
        approx(0.7, abs=0.01),
    )


def test_a_stiff_low_building_is_not_taken_to_be_in_metres(check):
    assert doubts(check(Model(count=1, period=0.05))) == {}


def test_a_soft_storey_is_found_without_the_shears():
    """Under a triangular load the shears are as 10, 9, 7 and 4."""
    building = tower(each={"displacement_mm": [4, 5.5, 6.7, 7.4]}, irregularities=REGULAR)
    soft = row("soft_storey", building, "E")
    assert (soft.result, soft.value.value) == (
        "fails",
        approx(10 / 4 / np.mean([9 / 1.5, 7 / 1.2, 4 / 0.7])),
    )
