from math import pi

import pytest

from hazard import lookup
from hazard.dynamics.history import response_history
from hazard.dynamics.matrix import performance_matrix
from hazard.errors import InvalidInputError, LimitExceededError
from hazard.records.record import Record
from tests.dynamics.frames import G, codes, frame, oscillator
from tests.records.motions import noise

# SDS = 0.8 and SD1 = 0.24, and the design spectrum has 0.4 g on bedrock.
SITE = lookup(ss=1.5, s1=0.45, site_class="SA")
TABLE = {100: 0.1, 500: 0.4, 2500: 0.8}
RECORD = noise(1, 400)


def test_each_return_period_moves_an_oscillator_as_its_spectrum_says():
    found = performance_matrix(oscillator(0.6), RECORD, SITE, table=TABLE)
    assert [(row.target.years, row.factor) for row in found.rows] == [
        (100, 0.25),
        (500, 1),
        (2500, 2),
    ]
    assert found.misfit < 0.1
    at_design = 1000 * 0.4 * G * (0.6 / 2 / pi) ** 2
    for row in found.rows:
        moved = row.envelope.roof_displacement
        assert moved == pytest.approx(row.factor * at_design, rel=found.misfit + 0.002)
    assert [row.envelope.fema356 for row in found.rows] == ["IO", "LS", "CP"]


def test_a_linear_history_is_reduced_and_scaled_as_the_standard_asks():
    found = performance_matrix(oscillator(0.6), RECORD, SITE, years=[100], table=TABLE)
    elastic, [design] = found.rows[0].envelope.storeys[0], found.acceptance.storeys
    assert design.shear == pytest.approx(100 * G * 0.8 / 8)  # Cu·Ta is on the plateau
    assert found.acceptance.figures["largest_eta"].value == pytest.approx(
        design.shear / (4 * elastic.shear / 8)
    )
    assert design.drift == pytest.approx(4 * elastic.drift * 5.5 / 8)
    check = found.acceptance.check
    assert (check.limit.value, check.result) == (0.02, "incomplete")
    assert "3D" in check.message.en


def test_drifts_are_scaled_too_where_a_lower_limit_gives_cs():
    building = oscillator(2, height=40)
    found = performance_matrix(building, RECORD, SITE, fit="scale")
    elastic, eta = found.rows[0].envelope.storeys[0], found.acceptance.figures["largest_eta"].value
    assert eta > 1.5
    assert found.acceptance.storeys[0].shear == pytest.approx(0.044 * 0.8 * 100 * G)
    assert found.acceptance.storeys[0].drift == pytest.approx(elastic.drift * eta * 5.5 / 8)


def test_a_nonlinear_history_is_checked_by_its_mean_drift_at_mcer():
    building = frame(2, stiffness=2e4, yield_shear_kn=300, post_yield_ratio=0.05)
    found = performance_matrix(building, [(RECORD, noise(2, 400))], SITE, fit="scale")
    design, mcer = found.rows
    assert (design.factor, mcer.factor, len(mcer.runs)) == (1, 1.5, 2)
    again = response_history(building, found.suite.motions[0].records, scale=1 / 1.5, damping=0.025)
    assert design.mean.max_ratio == pytest.approx(again.mean.max_ratio, rel=1e-4)
    check = found.acceptance.check
    assert (check.value.value, check.limit.value) == pytest.approx((mcer.mean.max_ratio, 0.04))
    assert found.suite.period_range[1] == pytest.approx(2 * found.setup.modes.periods[0])


def test_a_collapse_leaves_its_row_without_a_level_and_fails_the_check():
    building = oscillator(0.8, strength=0.06, post_yield_ratio=-0.1)
    found = performance_matrix(building, RECORD, SITE, table={10: 0.02, 2500: 0.8}, fit="scale")
    weak, strong = found.rows
    assert weak.envelope.fema356 == "IO"
    assert (strong.outcome, strong.envelope, strong.mean) == ("collapsed", None, None)
    assert found.acceptance.check.result == "fails"
    assert "in 1 of 2 runs" in found.notices[0].message
    assert "storey_model" in codes(found)


def test_2002_has_one_spectrum_and_no_check():
    found = performance_matrix(oscillator(0.5, 0.2), RECORD, lookup(zone=3), fit="scale")
    assert ([row.factor for row in found.rows], found.acceptance) == ([1], None)


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"years": [100]}, InvalidInputError, "table"),
        ({"years": [5000], "table": TABLE}, InvalidInputError, "not extrapolated"),
        ({"table": {}}, InvalidInputError, "two rows"),
        ({"years": range(100, 113), "table": TABLE}, LimitExceededError, "at most 12"),
        ({"fit": "none"}, InvalidInputError, "match, scale"),
        ({"motions": Record("long", 0.02, [0.1] * 200_000)}, LimitExceededError, "time steps"),
    ],
)
def test_refusals_name_the_cause(options, error, cause):
    with pytest.raises(error, match=cause):
        performance_matrix(oscillator(0.5), **{"motions": RECORD, "site": SITE} | options)
