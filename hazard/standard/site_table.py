"""A table of site coefficients, read by linear interpolation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hazard.arrays import Floats, steps_reached
from hazard.standard.soil import Soil


class SiteTable:
    """Coefficients by soil and mapped acceleration. The end columns hold beyond the table.

    Unknown soil reads SE's row, but never less than `unknown_at_least`; unmeasured SB reads SB's
    unless it has a row of its own. SF has no row and gives NaN.
    """

    def __init__(
        self,
        columns: Sequence[float],
        rows: Mapping[Soil, float | Sequence[float]],
        unknown_at_least: float = 0.0,
    ) -> None:
        rows = {Soil.UNKNOWN: rows[Soil.SE], Soil.SB_UNMEASURED: rows[Soil.SB], **rows}
        self.columns = np.array(columns, dtype=np.float64)
        self.entries = np.array(
            [np.broadcast_to(rows.get(soil, np.nan), len(columns)) for soil in Soil]
        )
        self._slopes = np.zeros_like(self.entries)
        self._slopes[:, :-1] = np.diff(self.entries) / np.diff(self.columns)
        self._floors = np.where(np.arange(len(Soil)) == Soil.UNKNOWN, unknown_at_least, 0.0)

    def __call__(self, soil: ArrayLike, acceleration: ArrayLike) -> Floats:
        row = np.asarray(soil, dtype=np.uint8)
        held = np.maximum(acceleration, self.columns[0])
        column = steps_reached(held, self.columns[1:])
        cell = (row * np.uint8(len(self.columns)) + column).astype(np.intp)
        along = held - self.columns.take(column)
        coefficient = self.entries.take(cell) + self._slopes.take(cell) * along
        return np.asarray(np.maximum(coefficient, self._floors.take(row)))

    def worst_between(self, soil: ArrayLike, low: Floats, high: Floats) -> Floats:
        """The acceleration in [low, high] that gives the most shaking at the surface.

        That is not always `high`: on soft soil the coefficient can fall faster than the
        acceleration rises.
        """
        worst, most = high.copy(), self(soil, high) * high
        for peak in self._peaks:
            candidate = np.clip(peak, low, high)
            shaking = self(soil, candidate) * candidate
            worst, most = np.where(shaking > most, candidate, worst), np.maximum(shaking, most)
        return worst

    def least_between(self, soil: ArrayLike, low: Floats, high: Floats) -> Floats:
        """The acceleration in [low, high] that gives the least shaking, which may not be `low`."""
        best, least = low, self(soil, low) * low
        for trough in np.unique(self.columns[self.columns.searchsorted(self._peaks, "right")]):
            candidate = np.clip(trough, low, high)
            shaking = self(soil, candidate) * candidate
            best, least = np.where(shaking < least, candidate, best), np.minimum(shaking, least)
        return best

    @cached_property
    def _peaks(self) -> Floats:
        """Where coefficient × acceleration, a parabola between two columns, starts to fall."""
        left, right = self.columns[:-1], self.columns[1:]
        entries, slopes = self.entries[:, :-1], self._slopes[:, :-1]
        with np.errstate(divide="ignore", invalid="ignore"):
            vertex = (left - entries / slopes) / 2
        return np.unique(np.maximum(vertex, left)[(slopes < 0) & (vertex < right)])
