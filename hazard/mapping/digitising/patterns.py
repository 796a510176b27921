"""Finding the stippled or hatched areas, whose ground may have another band's colour."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from hazard.arrays import Bools, Floats
from hazard.mapping.digitising.ink import STEPS, shifted
from hazard.mapping.digitising.patches import EIGHT_WAYS, closed, disc, within

_WIDEST_PITCH = 14
_FEWEST_MARKS = 8
_KNIGHT_STEPS = ((1, 2), (2, 1), (1, -2), (2, -1))


class Pattern(NamedTuple):
    """The area that the marks cover, and the larger one within which its edge lies."""

    sure: Bools
    possible: Bools


def find_pattern(kind: str, luma: Floats, ground: Bools, other: Bools, contrast: float) -> Pattern:
    """`ground` and `other` are the pixels with a colour that the pattern can and cannot be on."""
    to_ground = ndimage.distance_transform_edt(~ground)
    on_ground = (to_ground <= 3) & ~within(2, other) & ground.any()
    find = _dots if kind == "dots" else _strokes
    marks, pitch = find(luma, on_ground, contrast)
    if kind == "dots":
        sure = within(1.5, closed(1.2 * pitch, marks))
    else:
        sure = ndimage.binary_opening(closed(1.2 * pitch, marks), disc(1.5))
    return Pattern(sure & ~other, within(pitch, sure) & ~other)


def _dots(luma: Floats, on_ground: Bools, contrast: float) -> tuple[Bools, float]:
    """A dot is darker than its surroundings in every direction; a line is not."""
    sides = [
        np.maximum(
            shifted(luma, way * down, way * across), shifted(luma, 2 * way * down, 2 * way * across)
        )[on_ground]
        for down, across in STEPS
        for way in (1, -1)
    ]
    sides += [
        np.maximum(
            shifted(luma, way * down, way * across),
            (
                shifted(luma, way * np.sign(down), way * np.sign(across))
                + shifted(luma, way * int(down / 2), way * int(across / 2))
            )
            / 2,
        )[on_ground]
        for down, across in _KNIGHT_STEPS
        for way in (1, -1)
    ]
    rises = np.sort(sides, axis=0) - luma[on_ground]
    depth = np.zeros_like(luma)
    depth[on_ground] = rises[1] * (rises[1] > 0.55 * rises[10]) * (rises[0] > 0.3 * rises[10])
    dots = (depth > max(0.8 * contrast, 6)) & (luma == ndimage.minimum_filter(luma, 3))
    if dots.sum() >= _FEWEST_MARKS:
        dots &= depth > 0.35 * np.median(depth[dots])
    numbers, count = ndimage.label(dots, EIGHT_WAYS)
    if count < _FEWEST_MARKS:
        return np.zeros_like(dots), 0
    places = np.array(ndimage.center_of_mass(dots, numbers, range(1, count + 1)))
    gaps = KDTree(places).query(places, 3)[0]
    pitch = min(float(np.median(gaps[:, 2])), _WIDEST_PITCH)
    in_company = (gaps[:, 1] < 1.6 * pitch) & (gaps[:, 2] < 3 * pitch)
    return np.append(False, in_company)[numbers], pitch


def _strokes(luma: Floats, on_ground: Bools, contrast: float) -> tuple[Bools, float]:
    """Thin ink on the ground that runs in the direction in which most of it runs."""
    down, across = (ndimage.gaussian_filter(luma, 0.7, order) for order in ((1, 0), (0, 1)))
    directions = np.angle(ndimage.gaussian_filter((across + 1j * down) ** 2, 1.0))
    strokes = on_ground & (ndimage.grey_closing(luma, 3) - luma > contrast)
    if strokes.sum() < 5 * _FEWEST_MARKS:
        return np.zeros_like(strokes), 0
    angles = directions[strokes]
    turns = np.linspace(-np.pi, np.pi, 36, endpoint=False)
    usual = max(turns, key=lambda turn: float(np.exp(8 * np.cos(angles - turn)).sum()))
    strokes &= np.cos(directions - usual) > 0.8
    down, across = np.sin(usual / 2), np.cos(usual / 2)
    repeats = [
        (strokes & shifted(strokes, round(gap * down), round(gap * across))).sum()
        for gap in range(3, _WIDEST_PITCH + 1)
    ]
    return strokes, 3.0 + int(np.argmax(repeats))
