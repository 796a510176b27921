"""A record's velocity and displacement, and the measures of its strength and character."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from hazard.arrays import Floats
from hazard.quantities import term
from hazard.records.record import Record
from hazard.shapes import Key, Shape, Shaped
from hazard.text import Text
from hazard.units import GRAVITY

# A screen, not a classification: a fast velocity with much of its energy in one cycle.
_PULSE_PGV = 0.3
_PULSE_SHARE = 0.4

MEASURES = {
    "pga": term("PGA", Text("Peak ground acceleration"), "g"),
    "pgv": term("PGV", Text("Peak ground velocity"), "m/s"),
    "pgd": term("PGD", Text("Peak ground displacement"), "m"),
    "arias": term("Ia", Text("Arias intensity"), "m/s", 2),
    "duration": term("D5-95", Text("Significant duration"), "s", 1),
}


@dataclass(frozen=True, slots=True)
class IntensityMeasures(Shaped):
    """The strength and character of one record.

    Attributes:
        pga: Peak ground acceleration, in g.
        pgv: Peak ground velocity, in m/s.
        pgd: Peak ground displacement, in m.
        arias: Arias intensity, in m/s.
        duration: Significant duration: the time from 5% to 95% of the Arias intensity, in s.
        end_velocity: The velocity at the last sample, in m/s.
        end_displacement: The displacement at the last sample, in m.
        pulse_share: The share of the integral of velocity squared in its strongest cycle.
    """

    pga: float
    pgv: float
    pgd: float
    arias: float
    duration: float
    end_velocity: float
    end_displacement: float
    pulse_share: float

    _shape = Shape(*__annotations__, **dict.fromkeys(__annotations__, Key(decimals=6)))

    @property
    def has_pulse(self) -> bool:
        """Whether PGV is at least 0.3 m/s, with `pulse_share` at least 0.4."""
        return self.pgv >= _PULSE_PGV and self.pulse_share >= _PULSE_SHARE

    def times(self, factor: float) -> IntensityMeasures:
        """The measures of the same record multiplied by `factor`."""
        linear = ("pga", "pgv", "pgd", "end_velocity", "end_displacement")
        scaled = {name: factor * getattr(self, name) for name in linear}
        return replace(self, arias=factor**2 * self.arias, **scaled)


def intensity_measures(record: Record) -> IntensityMeasures:
    """Peak values, Arias intensity and significant duration, integrated from rest.

    Args:
        record: The record. No filter or baseline correction is applied to it.

    Returns:
        The measures.
    """
    velocity, displacement = velocity_and_displacement(record)
    arias = arias_history(record)
    start, end = np.interp([0.05 * arias[-1], 0.95 * arias[-1]], arias, record.times)
    half_cycle = np.r_[0, np.cumsum(np.diff(np.signbit(velocity)))]
    energies = np.bincount(half_cycle, velocity**2)
    return IntensityMeasures(
        pga=record.pga,
        pgv=float(abs(velocity).max()),
        pgd=float(abs(displacement).max()),
        arias=float(arias[-1]),
        duration=float(end - start),
        end_velocity=float(velocity[-1]),
        end_displacement=float(displacement[-1]),
        pulse_share=float(np.convolve(energies, (1, 1)).max() / (energies.sum() or 1)),
    )


def velocity_and_displacement(record: Record) -> tuple[Floats, Floats]:
    """In m/s and m."""
    velocity = _integral(GRAVITY * record.acceleration, record.dt)
    return velocity, _integral(velocity, record.dt)


def arias_history(record: Record) -> Floats:
    """The Arias intensity up to each sample, in m/s."""
    return np.pi * GRAVITY / 2 * _integral(record.acceleration**2, record.dt)


def at_rest(acceleration: Floats, degree: int) -> Floats:
    """Less the polynomial that leaves the least displacement, and no motion at the end."""
    count = len(acceleration)
    terms = np.polynomial.legendre.legvander(np.linspace(-1, 1, count), degree).T
    velocity = _integral(np.vstack([terms, acceleration]), 1 / count)
    displacement = _integral(velocity, 1 / count)
    # The ends count so heavily that they are met to the rounding of the numbers.
    rows = np.c_[displacement / np.sqrt(count), 1e5 * velocity[:, -1], 1e5 * displacement[:, -1]].T
    return np.asarray(acceleration - np.linalg.lstsq(rows[:, :-1], rows[:, -1])[0] @ terms)


def _integral(values: Floats, dt: float) -> Floats:
    """By trapezoids along the last axis, from zero."""
    return np.asarray(dt * (np.cumsum(values, axis=-1) - (values + values[..., :1]) / 2))
