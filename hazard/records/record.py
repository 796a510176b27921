"""One component of a ground motion."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hazard.arrays import Floats
from hazard.errors import InvalidInputError, LimitExceededError, UnreadableFileError
from hazard.io.headings.records import axis_of
from hazard.notices import Notice
from hazard.text import Text, quoted

MOST_SAMPLES = 200_000
STEP_RANGE = (1e-4, 0.1)
# No recorded earthquake comes near this, so a larger peak is in another unit.
LARGEST_PEAK = 10.0


@dataclass(frozen=True, slots=True)
class Layout:
    """How a file held its record, so that a changed record can be written in the same way.

    Attributes:
        form: "at2"; "columns" of time and acceleration; "values" without times; "esm"; or
            "agency" for a network's own format, whose header is true of the original alone.
        unit: The unit of the accelerations.
        separator: What stood between the columns.
        decimal: The decimal mark.
    """

    form: Literal["at2", "columns", "values", "esm", "agency"] = "columns"
    unit: str = "g"
    separator: str = " "
    decimal: str = "."


@dataclass(frozen=True, eq=False)
class Record:
    """One component of ground acceleration.

    Attributes:
        name: What messages and output files call it; usually the file's name.
        dt: The time step, in s.
        acceleration: The samples, in g.
        description: The title line of a PEER file.
        unit_assumed: Whether the file named no unit, and was read as g.
        component: The direction or the column, as the file names it.
        layout: How the file held it.
        notices: What else was assumed or left out when the file was read.
        was_matched: Whether it is spectrally matched: by `match_records`, or as its header says.
    """

    name: str
    dt: float
    acceleration: Floats
    description: str = ""
    unit_assumed: bool = False
    component: str = ""
    layout: Layout = Layout()
    notices: tuple[Notice, ...] = ()
    was_matched: bool = False

    def __post_init__(self) -> None:
        values = np.asarray(self.acceleration, dtype=np.float64)
        object.__setattr__(self, "acceleration", values)
        low, high = STEP_RANGE
        if values.size > MOST_SAMPLES:
            raise too_long(self.name)
        if values.ndim != 1 or values.size < 2 or not np.isfinite(values).all() or self.pga < 1e-12:
            raise InvalidInputError(
                about(self.name, Text("it needs at least two finite accelerations, not all zero.")),
                "records",
            )
        if not low <= self.dt <= high:
            cause = Text("its time step is {dt:g} s, outside {low} to {high} s.").format(
                dt=self.dt, low=low, high=high
            )
            raise InvalidInputError(about(self.name, cause), "dt")
        if self.pga > LARGEST_PEAK:
            raise InvalidInputError(
                about(
                    self.name,
                    Text("its peak would be {peak:.4g} g. Check the unit.").format(peak=self.pga),
                ),
                "unit",
            )

    @property
    def pga(self) -> float:
        """The largest absolute acceleration, in g."""
        return float(np.abs(self.acceleration).max())

    @property
    def times(self) -> Floats:
        """The time of each sample, in s from the first."""
        return self.dt * np.arange(len(self.acceleration), dtype=np.float64)

    @property
    def event(self) -> str:
        """The earthquake and station of a PEER title, which both components of a pair share."""
        return self._title_parts()[0]

    @property
    def is_vertical(self) -> bool:
        """Whether the file says that this is the vertical component."""
        event, direction = self._title_parts()
        return axis_of(self.component or (direction if event else "")) == "ud"

    def scaled(self, factor: float) -> Record:
        """The same record, with every acceleration multiplied by `factor`."""
        return replace(self, acceleration=self.acceleration * factor)

    def _title_parts(self) -> tuple[str, str]:
        # "Earthquake, date, station, component"; older titles end with "(USGS STATION 117)".
        title = re.sub(r"[\s,]*(?:\([^()]*\)?)?$", "", self.description.strip()[:300], count=1)
        event, _, direction = title.rpartition(",")
        return event.strip(), direction.strip()


def reading_notices(records: Iterable[Record]) -> tuple[Notice, ...]:
    found: list[Notice] = []
    for record in records:
        found += [
            Notice(
                "unit_assumed",
                Text(
                    "A file named no unit, and was read as g. If it is in another unit, give "
                    "`unit`."
                ),
            )
        ] * record.unit_assumed + [*record.notices]
    return tuple(dict.fromkeys(found))


def about(name: str, cause: Text) -> Text:
    return Text("Record {name}:").format(name=quoted(name)) + cause


def too_long(name: str) -> LimitExceededError:
    return LimitExceededError(
        about(name, Text("it has more than {most:,} samples.").format(most=MOST_SAMPLES)), "records"
    )


def refusal(name: str, cause: Text, field: str = "records") -> UnreadableFileError:
    return UnreadableFileError(about(name, cause), field)
