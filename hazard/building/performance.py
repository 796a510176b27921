"""Performance levels by drift ratio. A ratio exactly on a limit is within it."""

from __future__ import annotations

from enum import StrEnum
from typing import Any, TypedDict

from hazard.quantities import tidy
from hazard.text import Text, verbatim
from hazard.validation import check_number


class Level(StrEnum):
    """A performance level of ATC-40 or FEMA 356."""

    IMMEDIATE_OCCUPANCY = "IO"
    DAMAGE_CONTROL = "DC"
    LIFE_SAFETY = "LS"
    STRUCTURAL_STABILITY = "SS"
    COLLAPSE_PREVENTION = "CP"
    BEYOND_COLLAPSE_PREVENTION = "beyond_CP"

    @property
    def text(self) -> Text:
        """Indonesian practice keeps the English names."""
        if self is Level.BEYOND_COLLAPSE_PREVENTION:
            return Text("beyond Collapse Prevention")
        name = f"{self.name.replace('_', ' ').title()} ({self.value})"
        return verbatim(name)


_ANY = float("inf")
# The most total and inelastic roof drift.
ATC_40_LIMITS = {
    Level.IMMEDIATE_OCCUPANCY: (0.01, 0.005),
    Level.DAMAGE_CONTROL: (0.02, 0.015),
    Level.LIFE_SAFETY: (0.02, _ANY),
    Level.STRUCTURAL_STABILITY: (_ANY, _ANY),
}
FEMA_356_LIMITS = {
    Level.IMMEDIATE_OCCUPANCY: 0.01,
    Level.LIFE_SAFETY: 0.02,
    Level.COLLAPSE_PREVENTION: 0.04,
    Level.BEYOND_COLLAPSE_PREVENTION: _ANY,
}


def atc40_level(total: float, inelastic: float) -> Level:
    """The performance level by ATC-40.

    Args:
        total: The roof's displacement over the building's height.
        inelastic: The same, counted from first yield.

    Returns:
        The worse of the levels that the two give.
    """
    check_number("total", total, 0, _ANY)
    check_number("inelastic", inelastic, 0, _ANY)
    return next(
        level
        for level, (most_total, most_inelastic) in ATC_40_LIMITS.items()
        if tidy(total) <= most_total and tidy(inelastic) <= most_inelastic
    )


def fema356_level(storey_drift: float) -> Level:
    """The performance level by FEMA 356.

    Args:
        storey_drift: The largest storey drift over storey height.

    Returns:
        The best level whose limit it is within.
    """
    check_number("storey_drift", storey_drift, 0, _ANY)
    return next(level for level, most in FEMA_356_LIMITS.items() if tidy(storey_drift) <= most)


class NamedLevel(TypedDict):
    """A performance level, with its name."""

    code: Level
    message: Text


class Performance(TypedDict):
    """The levels by roof drift (ATC-40) and by the largest storey drift (FEMA 356)."""

    atc40: NamedLevel
    fema356: NamedLevel


def performance_of(result: Any) -> Performance:
    return Performance(
        atc40=NamedLevel(code=result.atc40, message=result.atc40.text),
        fema356=NamedLevel(code=result.fema356, message=result.fema356.text),
    )
