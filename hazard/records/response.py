"""Response spectra, exact for ground acceleration that is linear between samples."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from hazard.arrays import Floats
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.records.record import Record, unit_notices
from hazard.standard.periods import LONGEST_PERIOD, tabulation_periods
from hazard.text import Language, Text
from hazard.units import GRAVITY

PERIOD_RANGE = (0.001, 50.0)
DAMPING = 0.05

# With 20 looks a cycle, a peak between two looks is missed by 1.2% at most. An oscillator that
# needs more than the cap is so stiff that it follows the ground, whose peaks are at the samples.
_LOOKS_PER_CYCLE = 20
_MOST_SUBSTEPS = 10

_BAD_PERIOD = Text(
    "Periods must be 0, or from {low} to {high} s.",
    "Periode harus 0, atau dari {low} sampai {high} detik.",
).format(low=PERIOD_RANGE[0], high=PERIOD_RANGE[1])
_BAD_DAMPING = Text(
    "Damping is a ratio from 0 to below 1: 5% is 0.05.",
    "Redaman adalah rasio dari 0 sampai di bawah 1: 5% ditulis 0,05.",
)
_BAD_COMPONENTS = Text(
    "A motion is one record, or a pair with the same time step.",
    "Satu gerak tanah adalah satu rekaman, atau sepasang dengan langkah waktu yang sama.",
)


@dataclass(frozen=True, eq=False)
class ResponseSpectrum:
    """Peak displacement `sd` in m and pseudo-acceleration `sa` in g, at periods in s."""

    periods: Floats
    sd: Floats
    sa: Floats
    damping: float
    notices: tuple[Notice, ...] = ()

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        return {
            "damping": self.damping,
            "periods": self.periods.tolist(),
            "sa": self.sa.round(8).tolist(),
            "sd": self.sd.round(8).tolist(),
            "notices": [notice.to_dict(language) for notice in self.notices],
        }


def response_spectrum(
    motion: Record | Sequence[Record], periods: ArrayLike | None = None, damping: float = DAMPING
) -> ResponseSpectrum:
    """The spectrum of one record, or the maximum-direction spectrum of a pair."""
    if periods is None:
        periods = tabulation_periods((), 0.0199, LONGEST_PERIOD)
    asked = np.asarray(periods, dtype=np.float64).ravel()
    if not ((asked == 0) | ((asked >= PERIOD_RANGE[0]) & (asked <= PERIOD_RANGE[1]))).all():
        raise InvalidInputError(_BAD_PERIOD, "periods")
    if not 0 <= damping < 1:
        raise InvalidInputError(_BAD_DAMPING, "damping")
    components = [motion] if isinstance(motion, Record) else motion
    ground, dt = _stack(components)
    responses = (_pseudo_acceleration(ground, dt, t, damping) if t else ground for t in asked)
    sa = np.array([np.sqrt((response**2).sum(axis=0).max()) for response in responses])
    sd = sa * GRAVITY * (asked / (2 * np.pi)) ** 2
    return ResponseSpectrum(asked, sd, sa, damping, unit_notices(components))


def _stack(components: Sequence[Record]) -> tuple[Floats, float]:
    if len(components) not in (1, 2) or abs(components[0].dt / components[-1].dt - 1) > 1e-4:
        raise InvalidInputError(_BAD_COMPONENTS, "records")
    ground = np.zeros((len(components), max(len(record.acceleration) for record in components)))
    for row, record in zip(ground, components, strict=True):
        row[: len(record.acceleration)] = record.acceleration
    return ground, components[0].dt


def _pseudo_acceleration(ground: Floats, dt: float, period: float, damping: float) -> Floats:
    """ω² u(t) for each component, from rest.

    With λ a root of the oscillator, u = Im(z)/Im(λ) where z' = λz - ground. Over a step of linear
    ground that has a closed form, and stepping it is a first-order recursive filter.
    """
    substeps = min(ceil(_LOOKS_PER_CYCLE * dt / period - 1e-9), _MOST_SUBSTEPS)
    if substeps > 1:
        samples = np.arange(ground.shape[1])
        between = np.arange(samples[-1] * substeps + 1) / substeps
        ground = np.array([np.interp(between, samples, component) for component in ground])
    step, omega = dt / substeps, 2 * np.pi / period
    root = omega * complex(-damping, np.sqrt(1 - damping**2))
    growth = np.expm1(root * step)
    from_end = (growth - root * step) / (root**2 * step)
    from_start = growth / root - from_end
    z, _ = lfilter([from_end, from_start], [1, -1 - growth], -ground, zi=from_end * ground[:, :1])
    # A long oscillator can reach its peak after the shaking has stopped.
    swinging_on = z[:, -1:] * np.exp(root * np.linspace(0, period / 2, 100))
    return np.asarray(np.hstack([z, swinging_on]).imag * omega**2 / root.imag)
