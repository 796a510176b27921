from math import cos, exp, pi, sin, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.signal import lsim

from hazard.building.building_file import parse_building
from hazard.dynamics.history import response_history
from hazard.errors import InvalidInputError, LimitExceededError, NoResultError
from hazard.records.reading import read_record
from hazard.records.record import Record
from tests.dynamics.frames import G, codes, frame, oscillator, steady_push
from tests.records.motions import EL_CENTRO, noise


def stiffness_matrix(springs):
    above = np.asarray(springs[1:])
    return np.diag(springs + np.r_[above, 0]) - np.diag(above, 1) - np.diag(above, -1)


@pytest.mark.parametrize(("period", "inches"), [(0.5, 2.67), (1, 5.97), (2, 7.47)])
def test_el_centro_gives_the_textbook_peaks(period, inches):
    found = response_history(oscillator(period), read_record(EL_CENTRO), damping=0.02).envelope
    assert found.roof_displacement == pytest.approx(25.4 * inches, rel=0.006)
    assert found.base_shear == pytest.approx(0.1 * (2 * pi / period) ** 2 * found.roof_displacement)
    assert (found.ductility, found.residual_ratio) == (None, 0)


def test_a_sudden_push_follows_the_closed_form():
    zeta, omega = 0.05, 2 * pi
    [run] = response_history(oscillator(1), steady_push(0.1, 3)).runs
    damped, static = omega * sqrt(1 - zeta**2), -1000 * 0.1 * G / omega**2
    for t, moved in zip(run.times[:300], run.roof, strict=False):
        swing = cos(damped * t) + zeta * omega / damped * sin(damped * t)
        assert moved == pytest.approx(static * (1 - exp(-zeta * omega * t) * swing), abs=1e-8)


@pytest.mark.parametrize(("push", "hardening"), [(0.6, 0), (0.75, 0), (0.9, 0.1), (0.6, -0.05)])
def test_a_yielding_oscillator_stops_where_the_work_balances(push, hardening):
    # In units of the yield point: push·μ = ½ + (μ - 1) + ½·hardening·(μ - 1)².
    roots = np.roots([hardening / 2, 1 - push, 0.5 - push])
    ductility = 1 + roots[roots > 0].min()
    building = oscillator(0.5, strength=0.2, post_yield_ratio=hardening)
    found = response_history(building, steady_push(push * 0.2, 1, 10), damping=0).envelope
    at_yield = 1000 * 0.2 * G / (4 * pi) ** 2
    assert found.ductility == pytest.approx(ductility, rel=2e-3)
    assert found.base_shear == pytest.approx(20 * G * max(1, 1 + hardening * (ductility - 1)), 2e-3)
    residual = (1 - hardening) * (ductility - 1) * at_yield
    assert found.storeys[0].residual_drift == pytest.approx(residual, rel=5e-3)
    assert found.inelastic_drift == pytest.approx((ductility - 1) * at_yield / 3000, rel=5e-3)


@pytest.mark.parametrize("p_delta", [False, True])
def test_a_linear_frame_agrees_with_a_state_space_solution(p_delta):
    record, building = noise(1, dt=0.005), frame(4, vertical_load_kn=2000)
    springs = 1e5 - p_delta * 2000 * np.array([4, 3, 2, 1]) / 3
    k = stiffness_matrix(springs) / 100
    first, _, third, _ = np.sqrt(np.linalg.eigvalsh(k))
    c = 0.1 / (first + third) * (first * third * np.eye(4) + k)
    a = np.block([[np.zeros((4, 4)), np.eye(4)], [-k, -c]])
    system = (a, np.r_[np.zeros(4), -np.ones(4)][:, None], np.eye(4, 8), np.zeros((4, 1)))
    _, floors, _ = lsim(system, G * record.acceleration, record.times)
    found = response_history(building, record, p_delta=p_delta, damping_model="rayleigh").envelope
    drifts = np.abs(np.diff(floors, prepend=0)).max(axis=0)
    assert [storey.drift for storey in found.storeys] == pytest.approx(1000 * drifts, rel=3e-3)
    assert [storey.shear for storey in found.storeys] == pytest.approx(1e5 * drifts, rel=3e-3)


@pytest.mark.slow
def test_a_yielding_frame_agrees_with_a_runge_kutta_solution():
    times = np.arange(101) * 0.02
    record = Record("sine", 0.02, 0.4 * np.sin(2 * pi * times / 0.5) * np.hanning(101))
    lost = 100 * G * np.array([3, 2, 1]) / 3
    squares, shapes = np.linalg.eigh(stiffness_matrix(1e5 - lost) / 100)
    damping = shapes * 0.1 * np.sqrt(squares) @ shapes.T

    def rates(t, state):
        u, v, elastic = state.reshape(3, 3)
        drift, rate = np.diff(u, prepend=0), np.diff(v, prepend=0)
        shear = (0.1 * 1e5 - lost) * drift + 0.9 * 1e5 * elastic
        ground = G * np.interp(t, times, record.acceleration)
        flows = (np.abs(elastic) >= 500 / 1e5) & (elastic * rate > 0)
        return np.r_[v, np.diff(shear, append=0) / 100 - damping @ v - ground, rate * ~flows]

    solved = solve_ivp(rates, (0, 2.5), np.zeros(9), "RK23", max_step=0.002, rtol=1e-5, atol=1e-8)
    drifts = np.abs(np.diff(solved.y[:3].T, prepend=0)).max(axis=0)
    building = frame(3, yield_shear_kn=500, post_yield_ratio=0.1)
    found = response_history(building, record, p_delta=True).envelope
    assert found.ductility > 3
    assert [storey.drift for storey in found.storeys] == pytest.approx(1000 * drifts, rel=5e-3)


@settings(max_examples=4)
@given(st.integers(1, 4), st.integers(0, 99), st.floats(0, 0.3))
def test_a_run_does_not_depend_on_its_company_or_its_sign(count, seed, hardening):
    building = frame(count, stiffness=2e4, yield_shear_kn=60, post_yield_ratio=hardening)
    record, other = noise(seed, 100), noise(seed + 1, 200, dt=0.013)
    alone = response_history(building, record).envelope
    runs = response_history(building, [other, record.scaled(-1), noise(0, 150, dt=0.01)]).runs
    assert runs[1].demand.max_ratio == pytest.approx(alone.max_ratio, rel=1e-4)
    assert runs[1].demand.residual_ratio == pytest.approx(alone.residual_ratio, abs=1e-7)


def test_the_envelope_and_mean_are_taken_storey_by_storey():
    found = response_history(frame(3), [noise(1, 200), noise(2, 200)], scale=2)
    each = np.array([[storey.drift for storey in run.demand.storeys] for run in found.runs])
    assert [storey.drift for storey in found.envelope.storeys] == pytest.approx(each.max(axis=0))
    assert [storey.drift for storey in found.mean.storeys] == pytest.approx(each.mean(axis=0))
    assert found.runs[0].pga == pytest.approx(2 * noise(1, 200).pga)


@pytest.mark.parametrize(
    ("drift", "atc40", "fema356"),
    [(0.004, "IO", "IO"), (0.008, "DC", "IO"), (0.018, "LS", "LS"), (0.03, "SS", "CP")],
)
def test_levels_follow_the_drift(drift, atc40, fema356):
    push = drift * 3 / 2 * (2 * pi) ** 2 / G  # a sudden push doubles the static displacement
    found = response_history(oscillator(1), steady_push(push, 1), damping=0)
    assert (found.envelope.atc40, found.envelope.fema356) == (atc40, fema356)
    assert {"storey_model", "all_drift_inelastic", "linear_levels"} <= set(codes(found))


def test_a_collapse_gives_no_level_and_spares_the_other_runs():
    building, gentle = oscillator(0.5, strength=0.1), steady_push(0.02, 1)
    found = response_history(building, [steady_push(0.3, 3), gentle], damping=0)
    fallen, standing = found.runs
    assert (fallen.outcome, fallen.demand) == ("collapsed", None)
    assert (found.outcome, found.envelope, found.mean) == ("collapsed", None, None)
    assert abs(fallen.roof[-1]) == pytest.approx(300, rel=0.02)
    assert fallen.failure.en.startswith('Storey "1" collapsed at 0.5')
    assert standing.demand == response_history(building, gentle, damping=0).envelope
    assert codes(found)[0] == "collapsed"


def test_p_delta_brings_collapse_where_the_strength_is_used_up():
    building, push = oscillator(1, strength=0.03), steady_push(0.028, 3)
    assert response_history(building, push).outcome == "completed"
    [run] = response_history(building, push, p_delta=True).runs
    assert run.outcome == "collapsed"
    assert abs(run.roof[-1]) == pytest.approx(0.03 * 3000, rel=0.02)  # P·Δ = Vy·h


def test_a_run_that_does_not_converge_gives_no_level():
    storey = {"height_m": 3, "weight_kn": 5000, "yield_shear_kn": 100}
    storeys = [storey | {"stiffness_kn_m": 1e12}, storey | {"stiffness_kn_m": 1e6}]
    building = parse_building({"system": "SRPMK", "storeys": storeys})
    found = response_history(building, noise(1, 50))
    assert (found.outcome, found.envelope, found.runs[0].demand) == ("not_converged", None, None)
    assert codes(found)[0] == "not_converged"
    assert np.isfinite(found.runs[0].roof).all()


def test_a_rigid_storey_that_stays_elastic_changes_nothing():
    upper = {"height_m": 3, "weight_kn": 100 * G, "stiffness_kn_m": 2e4, "yield_shear_kn": 40}
    storeys = [{"height_m": 3, "weight_kn": 5000, "stiffness_kn_m": 1e12}, upper]
    on_podium, alone = (
        response_history(parse_building({"system": "SRPMK", "storeys": some}), noise(1, 100))
        for some in (storeys, [upper])
    )
    assert on_podium.envelope.ductility == pytest.approx(alone.envelope.ductility, rel=3e-3)
    assert on_podium.envelope.storeys[0].ductility is None
    assert "elastic_storeys" in codes(on_podium)


def test_linear_ignores_the_yield_shears():
    strong = response_history(frame(2), noise(3, 100)).envelope
    weak = response_history(frame(2, yield_shear_kn=10), noise(3, 100), linear=True).envelope
    assert weak.storeys == strong.storeys


LONG = Record("long", 0.02, np.ones(200_000))


@pytest.mark.parametrize(
    ("building", "records", "options", "error", "cause"),
    [
        (frame(2), [], {}, InvalidInputError, "from 1 to 50"),
        (frame(2), [noise(1)] * 51, {}, InvalidInputError, "from 1 to 50"),
        (frame(2), [LONG], {}, LimitExceededError, "limit is 500,000"),
        (oscillator(3), [LONG] * 50, {}, LimitExceededError, "limit is 10,000,000"),
        (frame(200, stiffness=1e6), [[noise(1)] * 2] * 50, {}, LimitExceededError, "× storeys"),
        (frame(2), [noise(1)], {"damping": 5}, InvalidInputError, "5% as 0.05"),
        (frame(2), [noise(1)], {"scale": 0}, InvalidInputError, "scale"),
        (frame(2), [noise(1)], {"damping_model": "x"}, InvalidInputError, "modal, rayleigh"),
        (frame(9, stiffness=100), [noise(1)], {}, InvalidInputError, "in kN/m"),
        (frame(2, stiffness=None), [noise(1)], {}, InvalidInputError, "stiffness_kn_m"),
        (frame(2, stiffness=600), [noise(1)], {"p_delta": True}, NoResultError, '"1" collapses'),
    ],
)
def test_refusals_name_the_cause(building, records, options, error, cause):
    with pytest.raises(error, match=cause):
        response_history(building, records, **options)


def test_a_weak_storey_is_named_where_the_roof_hides_it():
    strong = {"height_m": 3, "weight_kn": 1000, "stiffness_kn_m": 2e5}
    storeys = [strong | {"yield_shear_kn": 300}, strong | {"count": 4}]
    building = parse_building({"system": "SRPMK", "storeys": storeys})
    found = response_history(building, steady_push(0.1, 0.4))
    assert (found.envelope.atc40, found.envelope.fema356) == ("IO", "LS")
    assert "drift_concentrated" in codes(found)


def test_a_stiffness_in_newtons_is_noticed():
    assert "period_unusual" not in codes(response_history(frame(6), noise(1, 50)))
    assert "period_unusual" in codes(response_history(frame(6, stiffness=1e8), noise(1, 50)))
