"""Where the contours run between the pixels that were read.

The bands are taken as slices of one smooth height. It keeps inside every read band, changes little
along its own contours, leans to the tint that shows through ink, and meets the middle of each
printed line that runs along a contour. A third of a steep map can be ink, so this matters.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage, sparse

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising.linework import DARK, Lines, find_lines, highest_credible_band
from hazard.mapping.digitising.map_image import MapImage
from hazard.mapping.digitising.patches import around, within
from hazard.mapping.digitising.reading import PixelBands
from hazard.mapping.digitising.spec import Band

_ROUNDS = 4
_REACH = 9  # pixels from a reading
_FLAT_BEYOND = 12  # pixels from a contour
_READ_PULL, _LINE_PULL, _TINT_PULL, _GRAIN = 6.0, 2.0, 0.3, 3.0
_GRAIN_BLUR = 4.0
_TINT_NOISE = 8.0
_DARKEST_TINT = 0.45
_NO_MATCH = 0.01
_LEEWAY_PER_PIXEL = 0.012  # away from a reading
_PLATEAU_THICKNESS = 0.25
_BENDING, _TENSION = 0.25, 0.005
_STEPS = 60


@dataclass(frozen=True, eq=False)
class Relief:
    """Band `i` is where `height` lies between `levels[i]` and `levels[i + 1]`.

    `slope` is per pixel. Both mean something only where `traced`.
    """

    height: Floats
    slope: Floats
    levels: Floats
    traced: Bools

    def band(self, pixels_uphill: Floats | float = 0.0) -> Indices:
        return np.searchsorted(self.levels[1:-1], self.height + pixels_uphill * self.slope)

    def nearest_contour(self) -> tuple[Indices, Floats]:
        """The band above it, and how many pixels uphill of it each pixel lies."""
        contours = self.levels[1:-1]
        above = 1 + np.searchsorted((contours[1:] + contours[:-1]) / 2, self.height)
        return above, (self.height - self.levels[above]) / (self.slope + 1e-9)


@dataclass(frozen=True, eq=False)
class _Springs:
    """One for each pixel. It is slack while the height lies between `lower` and `upper`."""

    lower: Floats
    upper: Floats
    strength: Floats

    def or_stronger(self, other: _Springs) -> _Springs:
        wins = other.strength > self.strength
        return _Springs(
            np.where(wins, other.lower, self.lower),
            np.where(wins, other.upper, self.upper),
            np.where(wins, other.strength, self.strength),
        )


class _Smoother:
    """Finds a smooth height. Its arrays have an entry for each pixel of `mask`, row by row."""

    def __init__(self, mask: Bools) -> None:
        self._rows, self._columns = np.nonzero(mask)
        self._number = np.full(np.add(mask.shape, 2), -1, np.int32)
        self._number[self._rows + 1, self._columns + 1] = np.arange(len(self._rows))
        square = (0, 0), (0, 1), (1, 0), (1, 1)
        self._dx = self._stencil(square, (-0.5, 0.5, -0.5, 0.5))
        self._dy = self._stencil(square, (-0.5, -0.5, 0.5, 0.5))
        xx = self._stencil(((0, -1), (0, 0), (0, 1)), (1, -2, 1))
        yy = self._stencil(((-1, 0), (0, 0), (1, 0)), (1, -2, 1))
        xy = self._stencil(square, (1, -1, -1, 1))
        bending, tension = _BENDING**0.5, _TENSION**0.5
        terms = [
            bending * xx,
            bending * yy,
            2**0.5 * bending * xy,
            tension * self._dx,
            tension * self._dy,
        ]
        differences = sparse.vstack(terms, format="csr")
        self._stiffness = differences.T.tocsr() @ differences

    def relax(self, start: Floats, springs: _Springs, grain_x: Floats, grain_y: Floats) -> Floats:
        """Accelerated descent from `start`. The height resists change along the grain vector."""
        along = sparse.diags_array(grain_x) @ self._dx + sparse.diags_array(grain_y) @ self._dy
        stiffness = self._stiffness + along.T.tocsr() @ along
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
        entries = np.repeat(np.array(weights, np.float32), len(rows))
        places = np.tile(rows.astype(np.int32), len(offsets)), columns[:, rows].ravel()
        return sparse.csr_array((entries, places), (len(self._rows),) * 2)


def trace_contours(image: MapImage, reading: PixelBands) -> Relief:
    levels = np.cumsum([0, *map(_thickness, reading.legend.bands)])
    middles = (levels[:-1] + levels[1:]) / 2
    nearest, away = reading.nearest
    height = ndimage.gaussian_filter(middles.astype(np.float32)[nearest], 1.5)
    traced = within(_REACH, reading.read & within(_REACH, image.land))
    # Far from every contour there is nothing to trace.
    mask = traced & within(_FLAT_BEYOND, nearest != around(np.maximum, nearest))
    smoother, lines = _Smoother(mask), find_lines(image.luma, image.contrast, mask)
    tinted = mask & ~reading.read & ~reading.covered
    likeness = _likeness(image, reading, tinted)
    leeway = _LEEWAY_PER_PIXEL * away[mask]
    for done in range(_ROUNDS):
        down, across = np.gradient(height)
        here, slope = height[mask], np.hypot(down, across)[mask] + 1e-6
        springs = _to_readings(reading, mask, levels, slope)
        springs = springs.or_stronger(
            _to_tints(likeness, tinted[mask], here, slope, leeway, levels)
        )
        if done:  # the first guess is too rough to tell which line is which
            rise = across[mask] * lines.normal_x + down[mask] * lines.normal_y
            springs = springs.or_stronger(_to_lines(lines, here, slope, rise, levels))
        height[mask] = smoother.relax(here, springs, *_grain(across, down, mask))
    slope = np.sqrt(ndimage.gaussian_filter(np.hypot(*np.gradient(height)) ** 2, 1.0))
    return Relief(height, slope, levels, traced)


def _thickness(band: Band) -> float:
    """In log value, in which hazard is smoothest. A plateau is the stretch that a cap cut off."""
    if band.low == band.high:  # or a zone
        return _PLATEAU_THICKNESS
    return float(np.clip(np.log(band.high / max(band.low, 1e-9)), 0.05, 0.7))


def _grain(across: Floats, down: Floats, mask: Bools) -> tuple[Floats, Floats]:
    """The direction of the contours nearby, longer where they run parallel."""
    rows, columns = np.nonzero(mask)
    across, down = across[::2, ::2], down[::2, ::2]  # it is blurred far more than this
    xx, yy, xy = (
        ndimage.gaussian_filter(each, _GRAIN_BLUR / 2, truncate=2.5)[rows // 2, columns // 2]
        for each in (across**2, down**2, across * down)
    )
    doubled, power = xx - yy + 2j * xy, xx + yy
    length = _GRAIN**0.5 * (np.abs(doubled) / (power + 1e-6)) ** 2
    uphill = np.angle(doubled) / 2
    return -np.sin(uphill) * length, np.cos(uphill) * length


def _to_readings(reading: PixelBands, mask: Bools, levels: Floats, slope: Floats) -> _Springs:
    band = reading.labels[mask]
    other = np.where(reading.maybe_patterned[mask], reading.legend.patterned or 0, band)
    bottom, top = levels[np.minimum(band, other)], levels[np.maximum(band, other) + 1]
    inset = np.minimum(0.3 * slope, np.abs(top - bottom) / 3)  # a contour is not in a clear pixel
    return _Springs(bottom + inset, top - inset, np.where(reading.read[mask], _READ_PULL, 0.0))


def _likeness(image: MapImage, reading: PixelBands, where: Bools) -> Floats:
    """How well each band explains each pixel, from 0 to 1, if black may have been mixed in."""
    colours = reading.legend.colours
    pixels = ndimage.gaussian_filter(image.ycc, (0.7, 0.7, 0), output=np.float32, truncate=2)[where]
    overlap, norm = pixels @ colours.T, np.maximum((colours**2).sum(axis=1), 1)
    left = np.clip(overlap / norm, _DARKEST_TINT, 1.02)
    misfit = (pixels**2).sum(axis=1)[:, None] - 2 * left * overlap + left**2 * norm
    highest = highest_credible_band(image.streaks, reading.labels)[where, None]
    mere_ink = (colours[:, 0] < DARK) & (np.arange(len(colours)) > highest)
    return np.where(mere_ink, 0, (1 + misfit / _TINT_NOISE**2) ** -3)


def _to_tints(
    likeness: Floats, tinted: Bools, height: Floats, slope: Floats, leeway: Floats, levels: Floats
) -> _Springs:
    """Towards the likeliest of the bands within a pixel or two, or within `leeway` in height."""
    here, steep = height[tinted, None], slope[tinted, None]
    inset = np.minimum(steep, np.diff(levels)) / 2
    moves = np.clip(here, levels[:-1] + inset, levels[1:] - inset) - here
    weights = likeness * np.exp(-0.5 * (moves / np.maximum(1.5 * steep, leeway[tinted, None])) ** 2)
    total = weights.sum(axis=1) + _NO_MATCH
    target, strength = height.copy(), np.zeros_like(height)
    target[tinted] += (weights * moves).sum(axis=1) / total
    strength[tinted] = _TINT_PULL * (1 - _NO_MATCH / total)
    return _Springs(target, target, strength)


def _to_lines(
    lines: Lines, height: Floats, slope: Floats, rise: Floats, levels: Floats
) -> _Springs:
    """A line that lies near a contour and parallel to it is that contour. `rise` is across it."""
    contours = levels[1:-1]
    on_line = height + lines.offset * rise
    miss = contours[np.searchsorted((contours[1:] + contours[:-1]) / 2, on_line)] - on_line
    near, parallel = np.exp(-0.5 * (miss / slope / 0.8) ** 2), (np.abs(rise) / slope) ** 8
    return _Springs(height + miss, height + miss, _LINE_PULL * lines.found * near * parallel)
