"""One component of a ground motion."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from hazard.arrays import Floats
from hazard.errors import InvalidInputError, LimitExceededError
from hazard.notices import Notice
from hazard.text import Text, quoted

MOST_SAMPLES = 200_000
STEP_RANGE = (1e-4, 0.1)
# No recorded earthquake comes near this, so a larger peak is in another unit.
LARGEST_PEAK = 10.0

_TOO_LONG = Text("it has more than {most:,} samples.", "sampelnya lebih dari {most}.")
_NO_MOTION = Text(
    "it needs at least two finite accelerations, not all zero.",
    "perlu sedikitnya dua nilai percepatan yang berhingga dan tidak semuanya nol.",
)
_BAD_STEP = Text(
    "its time step is {dt:g} s, outside {low} to {high} s.",
    "langkah waktunya {dt:g} detik, di luar {low} sampai {high} detik.",
)
_TOO_STRONG = Text(
    "its peak would be {peak:.4g} g. Check the unit.",
    "puncaknya menjadi {peak:.4g} g. Periksa satuannya.",
)
_UNIT_ASSUMED = Text(
    "A file named no unit, and was read as g.", "Ada berkas tanpa satuan, yang dibaca sebagai g."
)


@dataclass(frozen=True, eq=False)
class Record:
    """Ground acceleration in g, every `dt` seconds.

    `description` is the file's own title. `unit_assumed` is set when the file named no unit.
    """

    name: str
    dt: float
    acceleration: Floats
    description: str = ""
    unit_assumed: bool = False

    def __post_init__(self) -> None:
        values = np.asarray(self.acceleration, dtype=np.float64)
        object.__setattr__(self, "acceleration", values)
        low, high = STEP_RANGE
        if values.size > MOST_SAMPLES:
            raise too_long(self.name)
        if values.ndim != 1 or values.size < 2 or not np.isfinite(values).all() or self.pga < 1e-12:
            raise InvalidInputError(about(self.name, _NO_MOTION), "records")
        if not low <= self.dt <= high:
            cause = _BAD_STEP.format(dt=self.dt, low=low, high=high)
            raise InvalidInputError(about(self.name, cause), "dt")
        if self.pga > LARGEST_PEAK:
            raise InvalidInputError(about(self.name, _TOO_STRONG.format(peak=self.pga)), "unit")

    @property
    def pga(self) -> float:
        return float(np.abs(self.acceleration).max())

    @property
    def times(self) -> Floats:
        return self.dt * np.arange(len(self.acceleration), dtype=np.float64)

    def scaled(self, factor: float) -> Record:
        return replace(self, acceleration=self.acceleration * factor)


def unit_notices(records: Iterable[Record]) -> tuple[Notice, ...]:
    assumed = any(record.unit_assumed for record in records)
    return (Notice("unit_assumed", _UNIT_ASSUMED),) if assumed else ()


def about(name: str, cause: Text) -> Text:
    return Text("Record {name}:", "Rekaman {name}:").format(name=quoted(name)) + cause


def too_long(name: str) -> LimitExceededError:
    return LimitExceededError(about(name, _TOO_LONG.format(most=MOST_SAMPLES)), "records")
