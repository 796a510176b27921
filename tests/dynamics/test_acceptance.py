"""Clause 11.4 on invented buildings and records. The drifts are those given with the cases."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import hazard
from tests.dynamics.frames import codes, frame
from tests.records.motions import noise

CASES = Path(__file__).with_name("cases")
RECORDS = [hazard.read_record(path) for path in sorted((CASES / "records").iterdir())]
PAIRS = list(zip(RECORDS[::2], RECORDS[1::2], strict=True))
WITH_PULSE = [*PAIRS[:-1], (PAIRS[-1][0], hazard.read_record(CASES / "pulse.csv"))]


def run(name, motions=PAIRS, risk="II", **options):
    site = hazard.lookup(ss=0.8, s1=0.39, site_class="SD", risk=risk)
    building = hazard.read_building(CASES / f"{name}.toml") if isinstance(name, str) else name
    return hazard.performance_matrix(
        building, motions, site, **{"fit": "scale", "p_delta": True} | options
    )


def results(matrix):
    return {c.code: c.result for c in (*matrix.acceptance.conditions, matrix.acceptance.check)}


def test_a_nonlinear_history_at_a_site_has_2_5_percent_damping():
    found = run("nonlinear-damping")
    assert found.setup.damping == 0.025
    assert found.acceptance.check.value.value == pytest.approx(0.0425, abs=5e-5)
    assert results(found) == {"damping": "passes", "collapse": "passes", "drift": "fails"}
    assert "high_damping" not in codes(found)


def test_more_damping_fails_and_its_drift_is_not_called_within_the_limit():
    found = run("nonlinear-damping", damping=0.05)
    assert found.acceptance.check.value.value == pytest.approx(0.0361, abs=5e-5)
    assert results(found) == {"damping": "fails", "collapse": "passes", "drift": "incomplete"}
    assert "not accepted: the damping is too high." in found.acceptance.check.note.en
    assert "high_damping" in codes(found)


@pytest.mark.parametrize(("damping", "result"), [(None, "passes"), (0.051, "fails")])
def test_a_linear_history_may_have_5_percent(damping, result):
    found = run(frame(2), PAIRS[:1], damping=damping, p_delta=False)
    assert (found.setup.damping, results(found)["damping"]) == (damping or 0.05, result)
    assert "P-delta is left out; the records do not meet" in found.acceptance.check.note.en


def test_a_history_without_a_site_keeps_5_percent_and_says_that_it_is_high():
    found = hazard.response_history(frame(1, yield_shear_kn=100), noise(1, 100))
    assert (found.setup.damping, "high_damping" in codes(found)) == (0.05, True)


def test_one_collapse_is_allowed_and_then_the_median_governs():
    found = run("one-collapse", WITH_PULSE)
    assert results(found) == {"damping": "passes", "collapse": "passes", "drift": "incomplete"}
    assert found.acceptance.check.value.value == pytest.approx(0.0396, abs=5e-5)
    assert "21 completed runs" in found.acceptance.check.note.en


@pytest.mark.parametrize(
    "options",
    [{"risk": "III"}, {"matched": True}, {"motions": WITH_PULSE[1:]}],
    ids=["risk III", "matched", "ten pairs"],
)
def test_no_collapse_is_allowed_elsewhere(options):
    found = run("one-collapse", **{"motions": WITH_PULSE} | options)
    assert found.acceptance.conditions[1].limit.value == 0
    assert results(found) == {"damping": "passes", "collapse": "fails", "drift": "fails"}


def test_two_motions_that_collapse_fail():
    shaking = noise(7, 1000)
    pushed = shaking.acceleration + 0.1 * np.hanning(1000)  # a push that outlasts the yielding
    second = noise(8, 1000), replace(shaking, acceleration=pushed)
    collapses = run("one-collapse", [*WITH_PULSE, second]).acceptance.conditions[1]
    assert (collapses.value.value, collapses.limit.value, collapses.result) == (2, 1, "fails")


def test_masonry_takes_the_limit_of_other_structures_and_copies_leave_the_mean_alone():
    check = run("masonry", PAIRS + [PAIRS[0]] * 4).acceptance.check
    assert (check.value.value, check.limit.value) == pytest.approx((0.0267, 0.04), abs=5e-5)
    assert check.result == "incomplete"
