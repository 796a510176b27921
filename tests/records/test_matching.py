from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.signal import lsim

import hazard
from hazard.errors import InvalidInputError, LimitExceededError, NoResultError
from hazard.notices import Notice
from hazard.records.intensity import intensity_measures
from hazard.records.matching import match_records
from hazard.records.reading import read_record
from hazard.records.record import Record
from hazard.records.response import response_spectrum
from hazard.records.scaling import scale_records
from hazard.text import verbatim
from hazard.units import GRAVITY
from tests.records.motions import EL_CENTRO, PEER_PAIRS, PEER_VERTICAL, noise
from tests.sites.synthetic import codes

SITE = hazard.lookup(ss=0.8, s1=0.4, site_class="SD")
TABLE = {100: 0.1, 2500: 0.5}
SHORT_RANGE = {"period": 0.5, "analysis": "linear"}


@pytest.fixture(scope="module")
def el_centro():
    return match_records([read_record(EL_CENTRO)], SITE, period=1, spectrum="design")


def test_el_centro_fits_between_the_periods_that_were_matched(el_centro):
    [part] = el_centro.components
    periods = np.geomspace(0.2, 2, 997)
    misfit = abs(response_spectrum(part.matched, periods).sa / SITE.sa(periods) - 1).max()
    assert misfit < 0.1
    assert part.misfit == pytest.approx(misfit, abs=0.003)


@pytest.mark.parametrize("period", [0.43, 0.97, 1.81])
def test_another_solver_finds_the_fit_too(el_centro, period):
    record, omega = el_centro.components[0].matched, 2 * np.pi / period
    _, sa, _ = lsim(([omega**2], [1, 0.1 * omega, omega**2]), record.acceleration, record.times)
    assert abs(sa).max() == pytest.approx(SITE.sa(period), rel=0.1)


def test_el_centro_ends_at_rest_and_keeps_its_character(el_centro):
    [part] = el_centro.components
    velocity = cumulative_trapezoid(GRAVITY * part.matched.acceleration, dx=0.02, initial=0)
    assert (velocity[-1], np.trapezoid(velocity, dx=0.02)) == pytest.approx((0, 0), abs=1e-5)
    assert np.corrcoef(part.original.acceleration, part.matched.acceleration)[0, 1] > 0.75
    assert part.after.duration == pytest.approx(part.before.duration, rel=0.2)
    assert not {"character_changed", "pulse_kept", "pulse_lost"} & set(codes(el_centro))


def test_periods_far_below_the_range_are_only_scaled():
    [part] = match_records([read_record(EL_CENTRO)], SITE, period=3, analysis="linear").components
    added = part.matched.acceleration - part.factor * part.original.acceleration
    assert abs(np.diff(added)).max() < 0.2 * abs(added).max()


@pytest.mark.slow
def test_eleven_matched_pairs_meet_the_nonlinear_criteria():
    pairs = [(noise(2 * n, 400), noise(2 * n + 1, 380)) for n in range(11)]
    suite = match_records(pairs, SITE, period=0.6)
    assert (suite.is_matched, suite.verdict, suite.level) == (True, "passes", 1.1)
    records = [motion.records for motion in suite.motions]
    assert scale_records(records, SITE, period=0.6, to="none", matched=True).passed


@pytest.mark.slow
@pytest.mark.parametrize(("lower", "verdict"), [(0.3, "passes"), (None, "incomplete")])
def test_a_linear_suite_passes_only_with_its_lower_period(lower, verdict):
    pairs = [(noise(2 * n, 400), noise(2 * n + 1, 400)) for n in range(3)]
    suite = match_records(pairs, SITE, lower_period=lower, **SHORT_RANGE)
    assert (suite.verdict, suite.level) == (verdict, 1)
    assert ("needs_lower_period" in codes(suite)) == (lower is None)
    for part in suite.components:
        assert response_spectrum(part.matched, 0.5).sa == pytest.approx(SITE.sa([0.5]), rel=0.1)


def test_another_return_period_takes_its_level_from_the_table():
    site = hazard.lookup(ss=0.75, s1=0.3, site_class="SD")  # 0.2 g on bedrock
    suite = match_records([noise(1)], site, years=100, table=TABLE, **SHORT_RANGE)
    sa = response_spectrum(suite.motions[0].records, 0.5).sa
    assert sa == pytest.approx(site.sa(0.5) / 2, rel=0.1)
    assert "scaled_spectrum" in codes(suite)


def test_a_record_that_cannot_be_matched_says_so():
    suite = match_records(
        [noise(1, 60)], hazard.lookup(zone=1), period=2, analysis="linear", lower_period=0.8
    )
    assert (suite.is_matched, suite.to_dict()["motions"][0]["is_matched"]) == (False, False)
    assert "not_matched" in codes(suite)


def test_a_step_too_long_for_the_range_is_divided():
    suite = match_records([noise(1, 200, dt=0.05)], SITE, period=0.1, analysis="linear")
    assert (suite.components[0].matched.dt, suite.is_matched) == (0.025, True)
    assert "finer_step" in codes(suite)


def test_pulses_are_pointed_out_near_a_fault():
    pacoima = read_record(PEER_PAIRS[6])
    pacoima = replace(pacoima, dt=0.02, acceleration=pacoima.acceleration[:1500:2])
    site = replace(SITE, notices=(Notice("near_fault", verbatim("")),))
    found = set(codes(match_records([pacoima], site, **SHORT_RANGE)))
    assert {"matched_near_fault", "pulse_kept"} <= found


@pytest.mark.parametrize(
    ("motion", "site", "options", "error", "cause"),
    [
        (noise(1), SITE, {"period": None}, InvalidInputError, "`period`"),
        (noise(1), SITE, {"years": 475}, InvalidInputError, "`table`"),
        (noise(1), SITE, {"years": 50, "table": TABLE}, InvalidInputError, "not extrapolated"),
        (noise(1), SITE, {"spectrum": "vertical"}, InvalidInputError, "design, mcer"),
        (noise(1), hazard.lookup(zone=4), {"spectrum": "mcer"}, NoResultError, "design spectrum"),
        (noise(1, 20), SITE, {}, InvalidInputError, "from 50"),
        (noise(1, 100_001), SITE, {}, LimitExceededError, "100000"),
        (Record("r", 0.02, np.full(100, 0.1)), SITE, {}, InvalidInputError, "no shaking"),
        (read_record(PEER_VERTICAL), SITE, {}, InvalidInputError, "vertical"),
        ((noise(1), noise(2, dt=0.01)), SITE, {}, InvalidInputError, "same time step"),
    ],
)
def test_refusals(motion, site, options, error, cause):
    with pytest.raises(error, match=cause):
        match_records([motion], site, **{"period": 1} | options)


def test_the_measures_of_a_cosine_are_its_closed_forms():
    omega, t = 2 * np.pi, np.linspace(0, 10, 10_001)
    found = intensity_measures(Record("r", 0.001, 0.2 * np.cos(omega * t)))
    peak = 0.2 * GRAVITY
    expected = peak / omega, 2 * peak / omega**2, np.pi / (2 * GRAVITY) * peak**2 * 5, 9, 0.1
    measured = found.pgv, found.pgd, found.arias, found.duration, found.pulse_share
    assert measured == pytest.approx(expected, rel=1e-3)
