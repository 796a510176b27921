"""Telling fills from ink by shape alone, since a fringe can have the very colour of a band."""

from __future__ import annotations

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from hazard.arrays import Bools, Floats, Indices

STEPS = ((0, 1), (1, 0), (1, 1), (1, -1))
INKED = 0.25  # the share of ink from which a pixel is plainly part of a line
DARK = 110  # luma

_LEAST_CONTRAST = 4.0
_BANDS_AROUND_A_CREST = 4
_WIDEST_STREAK = 11  # pixels

_Value = TypeVar("_Value", bound=np.generic)


class Lines(NamedTuple):
    """Where a thin dark line passes through a pixel, its middle is `offset` along the normal."""

    found: Bools
    normal_x: Floats
    normal_y: Floats
    offset: Floats


def shifted(values: NDArray[_Value], down: int, across: int) -> NDArray[_Value]:
    """Each pixel's neighbour at this offset; the picture's edge repeats."""
    reach = max(abs(down), abs(across))
    rows, columns = values.shape
    return np.pad(values, reach, mode="edge")[reach + down :, reach + across :][:rows, :columns]


def ink_share(luma: Floats) -> Floats:
    """How much thin ink darkens each pixel, from 0 to 1."""
    return np.asarray(1 - (luma + 1) / (ndimage.grey_closing(luma, 4) + 1))


def least_contrast(luma: Floats, where: Bools) -> float:
    """The smallest step in luma that is not noise, judged beside lines, where JPEG rings."""
    away = ndimage.distance_transform_cdt(ink_share(luma) <= INKED, "chessboard")
    beside = where & (away >= 2) & (away <= 4)
    if not beside.any():
        return _LEAST_CONTRAST
    noise = np.quantile(np.abs(luma - ndimage.median_filter(luma, 3))[beside], 0.8)
    return float(_LEAST_CONTRAST + 2 * noise)


def clear_of_ink(luma: Floats, contrast: float) -> Bools:
    """Pixels that are not in a dark line, in a light one, or on the slope of an edge."""
    closed = ndimage.grey_closing(luma, 3)
    clear = closed - luma < 1.5 * contrast
    clear &= luma - ndimage.grey_opening(closed, 3) < 2 * contrast
    for down, across in STEPS[:2]:
        before, after = shifted(luma, -down, -across), shifted(luma, down, across)
        lighter, darker = np.maximum(before, after) - luma, luma - np.minimum(before, after)
        clear &= np.minimum(lighter, darker) < contrast
    return np.asarray(clear)


def highest_credible_band(luma: Floats, labels: Indices) -> Indices:
    """Crowded lines run together into the colour of a dark top band, which is no such thing.

    A real crest has high bands all around it. So in a dark streak the top band that can be believed
    is a few above the lowest nearby; elsewhere any can.
    """
    streak = (luma < DARK) & (luma < 0.7 * ndimage.grey_closing(luma, _WIDEST_STREAK))
    any_band = np.iinfo(np.uint8).max
    lowest = ndimage.minimum_filter(np.where(labels >= 0, labels, any_band), 2 * _WIDEST_STREAK - 3)
    return np.where(streak, lowest + _BANDS_AROUND_A_CREST, any_band)


def find_lines(luma: Floats, contrast: float, where: Bools) -> Lines:
    """Steger's detector: the bottom of a parabola across each valley. One entry per `where`."""
    soft = ndimage.gaussian_filter(luma, 0.5)

    def at(down: int, across: int) -> Floats:
        return np.asarray(shifted(soft, down, across)[where])

    xx, yy = at(0, 1) + at(0, -1) - 2 * at(0, 0), at(1, 0) + at(-1, 0) - 2 * at(0, 0)
    xy = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4
    angle, half = np.arctan2(2 * xy, xx - yy) / 2, np.hypot(xx - yy, 2 * xy) / 2
    across, along = (xx + yy) / 2 + half, (xx + yy) / 2 - half
    normal_x, normal_y = np.cos(angle), np.sin(angle)
    slope = ((at(0, 1) - at(0, -1)) * normal_x + (at(1, 0) - at(-1, 0)) * normal_y) / 2
    offset = -slope / np.maximum(across, 1e-6)
    found = (across > contrast) & (np.abs(offset) < 0.6) & (np.abs(along) < across / 2)
    return Lines(found, normal_x, normal_y, np.where(found, offset, 0))
