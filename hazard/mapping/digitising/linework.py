"""Lines, stipple and hatching, told from fills by shape, as a fringe can have a band's colour."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising.patches import EIGHT_WAYS, around, closed, disc, shifted, within

INKED = 0.25  # the share of ink from which a pixel is plainly part of a line
DARK = 110  # luma

_LEAST_CONTRAST = 4.0
_BANDS_AROUND_A_CREST = 4
_WIDEST_STREAK = 11  # pixels
_WIDEST_PITCH = 14
_FEWEST_MARKS = 8


class Lines(NamedTuple):
    """Where a thin dark line passes through a pixel, its middle is `offset` along the normal."""

    found: Bools
    normal_x: Floats
    normal_y: Floats
    offset: Floats


def ink_share(luma: Floats) -> Floats:
    """How much thin ink darkens each pixel, from 0 to 1."""
    return np.asarray(1 - (luma + 1) / (ndimage.grey_closing(luma, 4) + 1))


def least_contrast(luma: Floats, ink: Floats, where: Bools) -> float:
    """The smallest step in luma that is not noise, judged beside lines, where JPEG rings."""
    beside = where & around(np.maximum, ink > INKED, 4) & ~around(np.maximum, ink > INKED)
    if not beside.any():
        return _LEAST_CONTRAST
    squares = np.lib.stride_tricks.sliding_window_view(np.pad(luma, 1, mode="edge"), (3, 3))
    noise = np.quantile(np.abs(luma[beside] - np.median(squares[beside], axis=(1, 2))), 0.8)
    return float(_LEAST_CONTRAST + 2 * noise)


def clear_of_ink(luma: Floats, contrast: float) -> Bools:
    """Pixels that are not in a dark line, in a light one, or on the slope of an edge."""
    unlined = around(np.minimum, around(np.maximum, luma))
    clear = unlined - luma < 1.5 * contrast
    clear &= luma - around(np.maximum, around(np.minimum, unlined)) < 2 * contrast
    for down, across in ((0, 1), (1, 0)):
        before, after = shifted(luma, -down, -across), shifted(luma, down, across)
        lighter, darker = np.maximum(before, after) - luma, luma - np.minimum(before, after)
        clear &= np.minimum(lighter, darker) < contrast
    return np.asarray(clear)


def dark_streaks(luma: Floats) -> Bools:
    """Where lines may have run together."""
    lighter = around(np.maximum, luma.astype(np.uint8), _WIDEST_STREAK // 2)
    return np.asarray(
        (luma < DARK) & (luma < 0.7 * around(np.minimum, lighter, _WIDEST_STREAK // 2))
    )


def highest_credible_band(streaks: Bools, labels: Indices) -> Indices:
    """Crowded lines run together into the colour of a dark top band, which is no such thing.

    A real crest has high bands all around it. So in a dark streak the top band that can be believed
    is a few above the lowest nearby; elsewhere any can.
    """
    lowest = around(np.minimum, labels.astype(np.uint8), _WIDEST_STREAK - 2)  # unread becomes 255
    return np.where(streaks, lowest.astype(np.intp) + _BANDS_AROUND_A_CREST, 255)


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


class Pattern(NamedTuple):
    """The area that the marks cover, and the larger one within which its edge lies."""

    sure: Bools
    possible: Bools


def find_pattern(
    dotted: bool, luma: Floats, ground: Bools, other: Bools, contrast: float
) -> Pattern:
    """`ground` and `other` are the pixels with a colour that the pattern can and cannot be on."""
    on_ground = within(3, ground) & ~within(2, other)
    if dotted:
        dots, pitch = _dots(luma, ground, other, on_ground, contrast)
        sure = within(1.5, closed(1.2 * pitch, dots))
    else:
        strokes, pitch = _strokes(luma, on_ground, contrast)
        sure = ndimage.binary_opening(closed(1.2 * pitch, strokes), disc(1.5))
    possible = within(pitch, sure)
    # A stretch of ground between lines that is marked nearly all over is marked into its corners.
    cells, count = ndimage.label(ground)
    numbers = np.arange(1, count + 1)
    whole = (ndimage.mean(sure, cells, numbers) > 0.5) & (
        ndimage.mean(possible, cells, numbers) > 0.9
    )
    return Pattern((sure | np.append(False, whole)[cells]) & ~other, possible & ~other)


def _dots(
    luma: Floats, ground: Bools, other: Bools, on_ground: Bools, contrast: float
) -> tuple[Bools, float]:
    """The dots that have others near them or no room for any, and their usual spacing."""
    pits = on_ground & (luma == ndimage.minimum_filter(luma, 3))
    depth = np.zeros_like(luma)
    depth[pits] = _depth_all_round(luma, pits)
    dots = depth > max(0.8 * contrast, 6)
    if dots.sum() >= _FEWEST_MARKS:
        # Crowded contour lines break into beads, which are fainter and have less ground around.
        open_ground = ndimage.uniform_filter(ground.astype(np.float64), 5)
        dots &= (depth > 0.4 * np.median(depth[dots])) & (
            open_ground >= 0.45 * np.median(open_ground[dots])
        )
    numbers, count = ndimage.label(dots, EIGHT_WAYS)
    if count < _FEWEST_MARKS:
        return np.zeros_like(dots), 0
    places = np.array(ndimage.center_of_mass(dots, numbers, range(1, count + 1)))
    gaps = KDTree(places).query(places, 3)[0]
    pitch = min(float(np.median(gaps[:, 2])), _WIDEST_PITCH)
    in_company = (gaps[:, 1] < 1.6 * pitch) & (gaps[:, 2] < 3 * pitch)
    islet = ndimage.uniform_filter((ground | other).astype(np.float64), round(4 * pitch)) < 0.15
    return np.append(False, in_company)[numbers] | (dots & islet), pitch


def _depth_all_round(luma: Floats, pits: Bools) -> Floats:
    """From a dot the ground rises in every direction, and along a line it does not (depth 0)."""
    y, x = np.nonzero(pits)

    def along(angle: float, distance: float) -> Floats:
        places = y + distance * np.sin(angle), x + distance * np.cos(angle)
        return np.asarray(ndimage.map_coordinates(luma, places, order=1, mode="nearest"))

    angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    rims = [np.max([along(angle, far) for far in (1.4, 2.1, 2.8)], axis=0) for angle in angles]
    rises = np.sort(rims, axis=0) - luma[pits]
    lowest, next_lowest, usual = rises[0], rises[1], rises[10]
    return np.asarray(next_lowest * ((next_lowest > 0.55 * usual) & (lowest > 0.35 * usual)))


def _strokes(luma: Floats, on_ground: Bools, contrast: float) -> tuple[Bools, float]:
    """Thin ink that runs in the commonest direction and has a parallel beside it; its spacing."""
    down, across = (ndimage.gaussian_filter(luma, 0.7, order) for order in ((1, 0), (0, 1)))
    directions = np.angle(ndimage.gaussian_filter((across + 1j * down) ** 2, 1.0))
    strokes = on_ground & (ndimage.grey_closing(luma, 3) - luma > contrast)
    if strokes.sum() < 5 * _FEWEST_MARKS:
        return np.zeros_like(strokes), 0
    angles = directions[strokes]
    turns = np.linspace(-np.pi, np.pi, 36, endpoint=False)
    usual = max(turns, key=lambda turn: float(np.exp(8 * np.cos(angles - turn)).sum()))
    strokes &= np.cos(directions - usual) > 0.8

    def beside(marks: Bools, gap: int) -> Bools:
        return shifted(marks, round(gap * np.sin(usual / 2)), round(gap * np.cos(usual / 2)))

    pitch = max(
        range(3, _WIDEST_PITCH + 1),
        key=lambda gap: (strokes & beside(strokes, gap)).sum() / gap**0.3,
    )
    thick = ndimage.binary_dilation(strokes)
    return strokes & (beside(thick, pitch) | beside(thick, -pitch)), pitch
