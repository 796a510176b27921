"""Response spectra, exact for ground acceleration that is linear between samples."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hazard.arrays import Floats
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.records.oscillators import Oscillators
from hazard.records.record import Record, reading_notices
from hazard.shapes import Key, Shape, Shaped
from hazard.standard.periods import LONGEST_PERIOD, tabulation_periods
from hazard.text import Text
from hazard.units import GRAVITY

PERIOD_RANGE = (0.001, 50.0)
DAMPING = 0.05

_BAD_COMPONENTS = Text(
    "A motion is one record, or two horizontal components with the same time step."
)


@dataclass(frozen=True, eq=False)
class ResponseSpectrum(Shaped):
    """The peak response of oscillators to one motion.

    Attributes:
        periods: The oscillators' periods, in s.
        sd: Peak displacement at each period, in m.
        sa: Pseudo-acceleration at each period, in g.
        damping: The damping ratio.
        notices: What was assumed or left out when the records were read.
    """

    periods: Floats
    sd: Floats
    sa: Floats
    damping: float
    notices: tuple[Notice, ...] = ()

    _shape = Shape("damping periods sa sd notices", sa=Key(decimals=8), sd=Key(decimals=8))


def response_spectrum(
    motion: Record | Sequence[Record], periods: ArrayLike | None = None, damping: float = DAMPING
) -> ResponseSpectrum:
    """The spectrum of one record, or the maximum-direction spectrum of a pair.

    Args:
        motion: One record, or two horizontal components with the same time step.
        periods: In s: 0, or from 0.001 to 50. Round periods from 0 to 10 s by default.
        damping: The damping ratio: 0.05 is 5%.

    Returns:
        Sa and Sd at each period.
    """
    if periods is None:
        periods = tabulation_periods((), 0.0199, LONGEST_PERIOD)
    asked = np.asarray(periods, dtype=np.float64).ravel()
    if not ((asked == 0) | ((asked >= PERIOD_RANGE[0]) & (asked <= PERIOD_RANGE[1]))).all():
        raise InvalidInputError(
            Text("Periods must be 0, or from {low} to {high} s.").format(
                low=PERIOD_RANGE[0], high=PERIOD_RANGE[1]
            ),
            "periods",
        )
    if not 0 <= damping < 1:
        raise InvalidInputError(
            Text("Damping is a ratio from 0 to below 1: 5% is 0.05."), "damping"
        )
    components = [motion] if isinstance(motion, Record) else motion
    ground, dt = stacked(components)
    sa = np.full(len(asked), np.linalg.norm(ground, axis=0).max())
    if asked.any():
        sa[asked > 0] = Oscillators(asked[asked > 0], dt, damping).peaks(ground).sa
    sd = sa * GRAVITY * (asked / (2 * np.pi)) ** 2
    return ResponseSpectrum(asked, sd, sa, damping, reading_notices(components))


def stacked(components: Sequence[Record]) -> tuple[Floats, float]:
    """A row for each component, the shorter one filled with zeros, and their time step."""
    if len(components) not in (1, 2) or abs(components[0].dt / components[-1].dt - 1) > 1e-4:
        raise InvalidInputError(_BAD_COMPONENTS, "records")
    if len(components) == 2 and any(record.is_vertical for record in components):
        raise InvalidInputError(_BAD_COMPONENTS, "records")
    ground = np.zeros((len(components), max(len(record.acceleration) for record in components)))
    for row, record in zip(ground, components, strict=True):
        row[: len(record.acceleration)] = record.acceleration
    return ground, components[0].dt
