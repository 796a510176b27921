"""Masks and labels on pixels: neighbourhoods, borders, and connected patches of one band."""

from __future__ import annotations

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from hazard.arrays import Bools, Floats, Indices

UNREAD = -1
EIGHT_WAYS = np.ones((3, 3), bool)

_WIDEST_BORDER = 6  # pixels of ink between two bands that touch

_Value = TypeVar("_Value", bound=np.generic)


def shifted(values: NDArray[_Value], down: int, across: int) -> NDArray[_Value]:
    """Each pixel's neighbour at this offset; the picture's edge repeats."""
    reach = max(abs(down), abs(across))
    rows, columns = values.shape
    return np.pad(values, reach, mode="edge")[reach + down :, reach + across :][:rows, :columns]


def around(extreme: np.ufunc, values: NDArray[_Value], reach: int = 1) -> NDArray[_Value]:
    """`np.maximum` or `np.minimum` over a square, several times quicker than SciPy's filters."""
    for _ in range(reach):
        across = values.copy()
        extreme(across[:, 1:], values[:, :-1], out=across[:, 1:])
        extreme(across[:, :-1], values[:, 1:], out=across[:, :-1])
        values = across.copy()
        extreme(values[1:], across[:-1], out=values[1:])
        extreme(values[:-1], across[1:], out=values[:-1])
    return values


def spread_of(channels: Floats) -> Floats:
    """The largest difference in any one channel among each pixel and its neighbours."""
    planes = np.moveaxis(channels, -1, 0).astype(np.float32, order="C")
    return np.asarray(np.max([around(np.maximum, p) - around(np.minimum, p) for p in planes], 0))


def disc(radius: float) -> Bools:
    offsets = np.arange(-int(radius), int(radius) + 1)
    return np.asarray(np.hypot(*np.meshgrid(offsets, offsets)) <= radius)


def within(distance: float, mask: Bools) -> Bools:
    """The mask grown by a disc, which is a stack of rows that widen towards its middle."""
    grown, row, widened = np.zeros_like(mask), mask.copy(), 0
    for down in range(min(int(distance), len(mask) - 1), -1, -1):
        while (widened + 1) ** 2 + down**2 <= distance**2:
            widened += 1
            row[:, widened:] |= mask[:, :-widened]
            row[:, :-widened] |= mask[:, widened:]
        grown[down:] |= row[: len(mask) - down]
        grown[: len(mask) - down] |= row[down:]
    return grown


def closed(radius: float, mask: Bools) -> Bools:
    """The mask with every gap filled that a disc of this radius does not fit into."""
    return ~within(radius, ~within(radius, mask))


def nearest_of(labels: Indices, known: Bools) -> Indices:
    rows, columns = ndimage.distance_transform_edt(~known, None, False, True)
    return np.asarray(labels[rows, columns])


def filled_by_vote(labels: Indices, nearest: Indices) -> Indices:
    """Each negative label becomes the commonest nearby, so borders run down a gap's middle."""
    present = np.flatnonzero(np.bincount(nearest.ravel()))
    disputed = (labels == UNREAD) & within(4, nearest != around(np.maximum, nearest))
    votes = [
        ndimage.gaussian_filter(nearest == each, 1.5, output=np.float32, truncate=2.5)[disputed]
        for each in present
    ]
    filled = nearest.copy()
    filled[disputed] = present[np.argmax(votes, axis=0)]
    return filled


def contacts(labels: Indices, count: int) -> Floats:
    """The length in pixels of the border between each two labels, across thin lines too."""
    lengths = np.zeros((count, count))
    for lines in (labels, labels.T):
        row, column = np.nonzero(lines != UNREAD)
        read = lines[row, column]
        meet = (np.diff(row) == 0) & (np.diff(column) <= _WIDEST_BORDER) & (np.diff(read) != 0)
        np.add.at(lengths, (read[:-1][meet], read[1:][meet]), 1)
    return lengths + lengths.T


class Patches:
    """`number` is each pixel's patch, 0 for none. The other arrays have an entry per number."""

    def __init__(self, labels: Indices) -> None:
        self.number: Indices = np.zeros(labels.shape, np.intp)
        bands = [-1]
        for band, box in enumerate(ndimage.find_objects(labels + 1)):
            if box:
                inside = labels[box] == band
                numbers, count = ndimage.label(inside, EIGHT_WAYS)
                self.number[box][inside] = numbers[inside] + len(bands) - 1
                bands += [band] * count
        self.band: Indices = np.array(bands)
        self._inside = self.number > 0
        self._numbers = self.number[self._inside]
        self.area = np.maximum(np.bincount(self._numbers, minlength=len(bands)), 1)
        self.length, self.width = self._axes()

    def mean(self, values: Floats | Bools) -> Floats:
        return self._mean(values[self._inside])

    def count(self, mask: Bools) -> Floats:
        return np.round(self.mean(mask) * self.area)

    def pixels(self, chosen: Bools) -> Bools:
        return np.asarray(chosen[self.number] & self._inside)

    def _mean(self, inside: Floats | Bools | Indices) -> Floats:
        return np.asarray(np.bincount(self._numbers, inside, len(self.band)) / self.area)

    def _axes(self) -> tuple[Floats, Floats]:
        """Of the ellipse with the same spread, so both are a disc's diameter."""
        y, x = (each - self._mean(each)[self._numbers] for each in np.nonzero(self._inside))
        xx, yy, xy = self._mean(x * x), self._mean(y * y), self._mean(x * y)
        middle, half = (xx + yy) / 2 + 1 / 12, np.hypot((xx - yy) / 2, xy)
        return 4 * np.sqrt(middle + half), 4 * np.sqrt(np.maximum(middle - half, 0))
