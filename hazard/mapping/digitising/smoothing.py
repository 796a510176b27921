"""A smooth height over an irregular set of pixels, held by springs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from hazard.arrays import Bools, Floats

_BENDING = 0.25
_TENSION = 0.005
_STEPS = 70


@dataclass(frozen=True, eq=False)
class Springs:
    """One for each pixel. It is slack while the height lies between `lower` and `upper`."""

    lower: Floats
    upper: Floats
    strength: Floats

    def or_stronger(self, other: Springs) -> Springs:
        wins = other.strength > self.strength
        return Springs(
            np.where(wins, other.lower, self.lower),
            np.where(wins, other.upper, self.upper),
            np.where(wins, other.strength, self.strength),
        )


class Membrane:
    """Its arrays have an entry for each pixel of `mask`, row by row."""

    def __init__(self, mask: Bools) -> None:
        self._rows, self._columns = np.nonzero(mask)
        self._number = np.full(np.add(mask.shape, 2), -1)
        self._number[self._rows + 1, self._columns + 1] = np.arange(len(self._rows))
        square = (0, 0), (0, 1), (1, 0), (1, 1)
        self._dx = self._stencil(square, (-0.5, 0.5, -0.5, 0.5))
        self._dy = self._stencil(square, (-0.5, -0.5, 0.5, 0.5))
        xx = self._stencil(((0, -1), (0, 0), (0, 1)), (1, -2, 1))
        yy = self._stencil(((-1, 0), (0, 0), (1, 0)), (1, -2, 1))
        xy = self._stencil(square, (1, -1, -1, 1))
        self._stiffness = _BENDING * (xx.T @ xx + yy.T @ yy + 2 * xy.T @ xy)
        self._stiffness += _TENSION * (self._dx.T @ self._dx + self._dy.T @ self._dy)

    def relax(self, start: Floats, springs: Springs, grain_x: Floats, grain_y: Floats) -> Floats:
        """Accelerated descent from `start`. The height resists change along the grain vector."""
        along = sparse.diags_array(grain_x) @ self._dx + sparse.diags_array(grain_y) @ self._dy
        stiffness = (self._stiffness + along.T @ along).tocsr().astype(np.float32)
        height, lower, upper, strength = (
            each.astype(np.float32)
            for each in (start, springs.lower, springs.upper, springs.strength)
        )
        step = 1 / (abs(stiffness).sum(axis=1) + strength + 1e-3)
        ahead = height
        for count in range(_STEPS):
            stretch = ahead - np.minimum(np.maximum(ahead, lower), upper)
            moved = ahead - step * (stiffness @ ahead + strength * stretch)
            ahead = moved + count / (count + 3) * (moved - height)
            height = moved
        return height.astype(np.float64)

    def _stencil(self, offsets: tuple[tuple[int, int], ...], weights: tuple[float, ...]) -> Any:
        """A difference as a matrix, with an empty row where it would leave the mask."""
        columns = np.array(
            [self._number[self._rows + 1 + y, self._columns + 1 + x] for y, x in offsets]
        )
        rows = np.flatnonzero((columns >= 0).all(axis=0))
        entries = np.repeat(np.array(weights, np.float64), len(rows))
        places = np.tile(rows, len(offsets)), columns[:, rows].ravel()
        return sparse.csr_array((entries, places), (len(self._rows),) * 2)
