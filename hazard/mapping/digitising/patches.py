"""Connected patches of one band, and their sizes and shapes."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from hazard.arrays import Bools, Floats, Indices

EIGHT_WAYS = np.ones((3, 3), bool)


def disc(radius: float) -> Bools:
    offsets = np.arange(-int(radius), int(radius) + 1)
    return np.asarray(np.hypot(*np.meshgrid(offsets, offsets)) <= radius)


def within(distance: float, mask: Bools) -> Bools:
    if not mask.any():
        return mask
    return np.asarray(ndimage.distance_transform_edt(~mask) <= distance)


def closed(radius: float, mask: Bools) -> Bools:
    """The mask with every gap filled that a disc of this radius does not fit into."""
    return ~within(radius, ~within(radius, mask))


def nearest_of(labels: Indices, known: Bools) -> Indices:
    rows, columns = ndimage.distance_transform_edt(~known, None, False, True)
    return np.asarray(labels[rows, columns])


def filled_by_vote(labels: Indices) -> Indices:
    """Each negative label becomes the commonest nearby, so borders run down a gap's middle."""
    nearest = nearest_of(labels, labels >= 0)
    present = np.unique(nearest)
    votes = [ndimage.gaussian_filter((nearest == each).astype(np.float32), 1.5) for each in present]
    return np.where(labels >= 0, labels, present[np.argmax(votes, axis=0)])


class Patches:
    """`number` is each pixel's patch, 0 for none. The other arrays have an entry per number."""

    def __init__(self, labels: Indices) -> None:
        self.number: Indices = np.zeros(labels.shape, np.intp)
        bands = [-1]
        for band in np.unique(labels[labels >= 0]):
            numbers, count = ndimage.label(labels == band, EIGHT_WAYS)
            np.add(numbers, len(bands) - 1, out=self.number, where=numbers > 0)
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
