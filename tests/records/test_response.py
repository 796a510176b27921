import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lsim

from hazard.errors import InvalidInputError
from hazard.records.reading import read_record
from hazard.records.record import Record
from hazard.records.response import response_spectrum
from tests.records.motions import EL_CENTRO, noise


def test_el_centro_gives_the_textbook_displacements():
    spectrum = response_spectrum(read_record(EL_CENTRO), [0.5, 1, 2], damping=0.02)
    assert spectrum.sd / 0.0254 == pytest.approx([2.67, 5.97, 7.46], rel=0.002)


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
def test_a_step_overshoots_as_the_closed_form_says(damping):
    step = Record("step", 0.001, np.full(1001, 0.1))
    overshoot = np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    assert response_spectrum(step, 1, damping).sa == pytest.approx(0.1 * (1 + overshoot), rel=1e-5)


def test_the_peak_after_a_short_pulse_counts():
    pulse = Record("pulse", 0.01, np.full(11, 0.2))
    assert response_spectrum(pulse, 4, 0).sa == pytest.approx(0.4 * np.sin(np.pi / 40), rel=1e-3)


@given(st.integers(0, 99), st.floats(0.4, 3), st.floats(0.02, 0.2))
def test_agrees_with_a_matrix_exponential_solver(seed, period, damping):
    record = Record("r", 0.02, np.r_[noise(seed, 200).acceleration, np.zeros(100)])
    omega = 2 * np.pi / period
    system = ([omega**2], [1, 2 * damping * omega, omega**2])
    _, response, _ = lsim(system, record.acceleration, record.times)
    assert response_spectrum(record, period, damping).sa == pytest.approx(abs(response).max())


@pytest.mark.parametrize("samples", [2, 16, 17, 18, 333])
@pytest.mark.parametrize("period", [0.05, 0.13, 3.0])
def test_peaks_between_samples_and_after_the_end_agree_with_it_too(samples, period):
    record = Record("r", 0.02, np.random.default_rng(samples).normal(0, 0.1, samples))
    omega, fine = 2 * np.pi / period, np.linspace(0, record.times[-1], 16 * samples - 15)
    system = ([[0, 1], [-(omega**2), -0.1 * omega]], [[0], [1]], [[omega**2, 0]], [[0]])
    _, during, states = lsim(system, np.interp(fine, record.times, record.acceleration), fine)
    _, after, _ = lsim(system, 0, np.linspace(0, period, 200), X0=states[-1])
    peak = abs(np.r_[during, after]).max()
    assert response_spectrum(record, period).sa == pytest.approx(peak, rel=0.013)


def test_a_stiff_oscillator_follows_the_ground():
    record = read_record(EL_CENTRO)
    assert response_spectrum(record, [0, 0.005]).sa == pytest.approx(record.pga, rel=0.01)


def test_maximum_direction_is_the_largest_over_all_rotations():
    x, y = noise(1), noise(2)
    rotated = [
        Record("r", x.dt, np.cos(angle) * x.acceleration + np.sin(angle) * y.acceleration)
        for angle in np.linspace(0, np.pi, 90)
    ]
    largest = np.max([response_spectrum(record, [0.3, 1]).sa for record in rotated], axis=0)
    assert response_spectrum([x, y], [0.3, 1]).sa == pytest.approx(largest, rel=3e-4)


def test_a_vertical_component_makes_no_pair():
    with pytest.raises(InvalidInputError, match="horizontal"):
        response_spectrum([noise(1), Record("up", 0.02, [0, 0.1], component="U-D")])


@pytest.mark.parametrize(
    ("arguments", "field"), [({"periods": [-1]}, "periods"), ({"damping": 5}, "damping")]
)
def test_bad_arguments(arguments, field):
    with pytest.raises(InvalidInputError) as refusal:
        response_spectrum(noise(0), **arguments)
    assert refusal.value.field == field
