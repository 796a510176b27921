"""The colour of each band: from the spec or its swatch, then matched to the map's own fills."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from PIL import Image
from scipy import ndimage
from scipy.spatial.distance import cdist

from hazard.arrays import Bools, Floats
from hazard.errors import InvalidInputError
from hazard.mapping.digitising.sheet import Sheet, to_ycc
from hazard.mapping.digitising.spec import Band, Pixel, Spec

# Distances between colours, in levels of luma and chroma out of 255.
_SAME_COLOUR = 2.5
_SAME_GROUND = 12.0
_FARTHEST_FILL = 24.0
_PLAIN = 7.0
_ENOUGH_PIXELS = 40
_SWATCH_RADIUS = 3
_WHITE = np.array([255.0, 0, 0])


@dataclass(frozen=True, eq=False)
class Legend:
    """The bands that a colour alone identifies, from the lowest up, and their luma and chroma.

    `patterned` is the band that is stippled or hatched, and `grounds` are the indices of the
    bands whose colour it may be printed on.
    """

    bands: tuple[Band, ...]
    colours: Floats
    patterned: Band | None
    grounds: tuple[int, ...]

    @property
    def ranks(self) -> Floats:
        """Neighbours on a map differ by at most 1. An exact value sits between two bands."""
        if all(band.low == band.high for band in self.bands):
            return np.arange(len(self.bands), dtype=np.float64)
        tops = np.array([band.high for band in self.bands if band.low < band.high])
        return np.array(
            [(tops <= band.low).sum() - 0.5 * (band.low == band.high) for band in self.bands]
        )


def read_legend(whole: Image.Image, sheet: Sheet, spec: Spec) -> Legend:
    radius = round(_SWATCH_RADIUS * sheet.to_whole.a)
    return _matched_to_map(_as_stated(whole, spec, radius), sheet)


def _as_stated(whole: Image.Image, spec: Spec, radius: int) -> Legend:
    colours = {band: _stated_colour(whole, band, radius) for band in spec.bands}
    plain = {band: c for band, c in colours.items() if not band.pattern and c is not None}
    _check_distinct(plain)
    patterned = next((band for band in spec.bands if band.pattern), None)
    if patterned is None:
        return Legend(tuple(plain), np.array(list(plain.values())), None, ())

    # A pattern is often printed over the neighbouring bands, whatever lies under its swatch.
    grounds = {band for band in plain if band.low <= patterned.low <= band.high}
    if (ground := colours[patterned]) is not None:
        twin = min(plain, key=lambda band: float(np.linalg.norm(plain[band] - ground)))
        if np.linalg.norm(plain[twin] - ground) < _SAME_GROUND:
            grounds.add(twin)
        else:
            plain[patterned] = ground
            grounds.add(patterned)
    bands = tuple(band for band in spec.bands if band in plain)
    indices = tuple(sorted(map(bands.index, grounds)))
    return Legend(bands, np.array([plain[band] for band in bands]), patterned, indices)


def _stated_colour(whole: Image.Image, band: Band, radius: int) -> Floats | None:
    if band.swatch:
        return _swatch_colour(whole, band.swatch, radius, band.pattern is not None)
    return to_ycc(band.colour) if band.colour else None


def _swatch_colour(whole: Image.Image, centre: Pixel, radius: int, patterned: bool) -> Floats:
    x, y = map(round, centre)
    box = max(x - radius, 0), max(y - radius, 0), x + radius + 1, y + radius + 1
    pixels = to_ycc(whole.crop(box)).reshape(-1, 3)
    if not patterned:
        return np.asarray(np.median(pixels, axis=0))
    return np.asarray(np.median(pixels[pixels[:, 0] >= np.median(pixels[:, 0])], axis=0))


def _check_distinct(colours: dict[Band, Floats]) -> None:
    for (one, first), (other, second) in combinations(colours.items(), 2):
        if np.linalg.norm(first - second) < _SAME_COLOUR:
            raise InvalidInputError(
                f"The colours of {one.name} and {other.name} cannot be told apart. Check both; "
                'if one is stippled or hatched, give it pattern = "dots" or "lines".',
                "spec",
            )


def blank_colours(sheet: Sheet) -> Floats:
    """What the map is where it has no band: white, and the colour of a plain sea."""
    sea = sheet.ycc[sheet.flat & ~sheet.land & ~sheet.foreign][::7]
    if len(sea):
        usual = np.median(sea, axis=0)
        if (np.linalg.norm(sea - usual, axis=1) < _PLAIN).mean() > 0.6:
            return np.array([_WHITE, usual])
    return np.array([_WHITE])


def _matched_to_map(legend: Legend, sheet: Sheet) -> Legend:
    """Swatches are seldom quite the colour of the fills, so each moves to the fill nearest to it.

    First all move together, which keeps close colours in their order and carries along the bands
    that are too narrow to have a flat pixel.
    """
    pixels = sheet.ycc[sheet.flat & ndimage.binary_erosion(sheet.land)]
    pixels = pixels[:: len(pixels) // 60_000 + 1]
    colours = legend.colours
    for _ in range(4):
        fills, found = _fills_near(colours, pixels)
        colours = legend.colours + _common_shift(legend.colours, fills, found)
    room = np.sort(cdist(colours, colours), axis=1)[:, 1] * 0.6
    start = colours
    for _ in range(3):
        fills, found = _fills_near(colours, pixels)
        found &= np.linalg.norm(fills - start, axis=1) < room
        colours = np.where(found[:, None], fills, colours)
    return replace(legend, colours=colours)


def _fills_near(colours: Floats, pixels: Floats) -> tuple[Floats, Bools]:
    distances = cdist(pixels, colours)
    nearest = np.where(distances.min(axis=1) < _FARTHEST_FILL, distances.argmin(axis=1), -1)
    found = np.bincount(nearest + 1, minlength=len(colours) + 1)[1:] >= _ENOUGH_PIXELS
    fills = colours.copy()
    for index in np.flatnonzero(found):
        fills[index] = np.median(pixels[nearest == index], axis=0)
    return fills, found


def _common_shift(colours: Floats, fills: Floats, found: Bools) -> Floats:
    """A ridge regression of the shift on the colour, as from a tint or a transparent layer."""
    terms = np.column_stack([np.ones(len(colours)), (colours - colours.mean(axis=0)) / 60])
    known = terms[found]
    weights = np.linalg.solve(known.T @ known + np.eye(4), known.T @ (fills - colours)[found])
    return np.asarray(terms @ weights)
