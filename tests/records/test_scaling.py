import numpy as np
import pytest

import hazard
from hazard.errors import InvalidInputError, NoResultError
from hazard.records.criteria import criteria_for
from hazard.records.reading import read_record
from hazard.records.response import response_spectrum
from hazard.records.scaling import scale_records
from tests.records.motions import PEER_PAIRS, PEER_VERTICAL, noise
from tests.sites.synthetic import codes

SITE = hazard.lookup(ss=0.8, s1=0.4, pga=0.4, site_class="SD")
PAIRS = [(noise(2 * n), noise(2 * n + 1)) for n in range(11)]


def verdicts(checks):
    return {check.code: check.passed for check in checks}


@pytest.mark.parametrize(("matched", "floor"), [(False, 0.9), (True, 1.1)])
def test_a_scaled_suite_just_meets_the_nonlinear_criteria(matched, floor):
    suite = scale_records(PAIRS, SITE, period=1.0, matched=matched)
    assert (suite.passed, suite.period_range) == (True, (0.2, 2.0))
    periods = np.geomspace(0.2, 2, 100)
    mean = np.mean([response_spectrum(m.records, periods).sa for m in suite.motions], axis=0)
    assert (mean / SITE.sa(periods, "mcer")).min() == pytest.approx(floor, abs=0.005)
    for motion, pair in zip(suite.motions, PAIRS, strict=True):
        assert [r.pga for r in motion.records] == pytest.approx(
            [motion.factor * r.pga for r in pair]
        )


def test_too_few_pairs_or_too_little_shaking_fail():
    assert verdicts(scale_records(PAIRS[:10], SITE, period=1).checks)["pairs"] is False
    assert scale_records([pair[0] for pair in PAIRS], SITE, period=1).checks[0].value == 0
    unscaled = scale_records(PAIRS, SITE, period=1, to="none")
    assert verdicts(unscaled.checks) == {"pairs": True, "floor": False, "average": False}


def test_linear_analysis_checks_each_direction_against_the_design_spectrum():
    suite = scale_records(PAIRS[:3], SITE, period=1.0, lower_period=0.25, analysis="linear")
    assert (suite.period_range, len(suite.means)) == ((0.2, 1.2), 2)
    assert suite.target == pytest.approx(SITE.sa(suite.periods))
    assert verdicts(suite.checks) == {"pairs": True, "floor": False, "ceiling": False}
    assert "needs_matching" in codes(suite)


@pytest.mark.parametrize(
    ("ratios", "lower", "expected"),
    [
        ([0.9, 1.1], 0.3, [True, True]),
        ([0.8999, 1.1001], 0.3, [False, False]),
        ([0.9, 1.1], None, [None, None]),
        ([0.8, 1.1], None, [False, None]),
    ],
)
def test_the_linear_limits_are_ten_percent_over_the_whole_range(ratios, lower, expected):
    checks = criteria_for(SITE, "linear", (1.0, lower, None)).check(3, np.array(ratios))
    assert [check.passed for check in checks] == [True, *expected]


@pytest.mark.parametrize(
    ("analysis", "lower", "published"),
    [
        ("linear", 0.412, (0.330, 5.564)),
        ("nonlinear", 0.412, (0.412, 9.274)),
        ("nonlinear", 0.917, (0.2 * 3.680, 9.274)),
    ],
)
def test_the_ranges_of_the_published_hotel(analysis, lower, published):
    building = {"period": 4.637, "shorter_period": 3.680, "lower_period": lower}
    suite = scale_records(PAIRS[:1], SITE, analysis=analysis, **building)
    assert suite.period_range == pytest.approx(published, abs=0.0005)


def test_a_nonlinear_range_without_the_other_periods_says_what_it_leaves_out():
    assert "range_start_assumed" in codes(scale_records(PAIRS[:1], SITE, period=1))


def test_a_target_below_the_standards_cannot_pass():
    suite = scale_records(PAIRS, SITE, period=1, spectrum="design")
    assert verdicts(suite.checks) == {
        "pairs": True,
        "target": False,
        "floor": True,
        "average": True,
    }


def test_a_repeated_record_and_unequal_directions_are_pointed_out():
    suite = scale_records([(noise(1), noise(2).scaled(0.3))] * 2, SITE, period=1)
    assert {"repeated_record", "directions_differ"} <= set(codes(suite))


def test_scaling_to_pgam():
    suite = scale_records(PAIRS[:2], SITE, to="pgam")
    assert [max(r.pga for r in m.records) for m in suite.motions] == pytest.approx([0.48, 0.48])
    assert suite.passed is None
    with pytest.raises(NoResultError, match="PGAM"):
        scale_records(PAIRS, hazard.lookup(zone=3), to="pgam")


def test_an_estimated_pga_marks_only_a_suite_that_rests_on_it():
    site = hazard.lookup(-6.2, 106.8, ss=0.8, s1=0.4)
    assert scale_records(PAIRS[:1], site, to="pgam").is_estimate
    assert not scale_records(PAIRS[:1], site, period=1).is_estimate


@pytest.mark.parametrize(
    ("files", "cause"), [([PEER_PAIRS[0], PEER_VERTICAL], "vertical"), (PEER_PAIRS[1:3], "other")]
)
def test_files_that_are_no_pair_are_refused(files, cause):
    with pytest.raises(InvalidInputError, match=cause):
        scale_records([[read_record(path) for path in files]], SITE, period=1)


def test_the_spectrum_needs_a_period():
    with pytest.raises(InvalidInputError, match="`period`"):
        scale_records(PAIRS, SITE)
