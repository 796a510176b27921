"""From a sheet's pixels to the band at each, or none."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, sparse
from scipy.spatial.distance import cdist

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising.ink import (
    INKED,
    STEPS,
    find_pattern,
    highest_credible_band,
    ink_share,
)
from hazard.mapping.digitising.legend import Legend
from hazard.mapping.digitising.patches import EIGHT_WAYS, UNREAD, Patches, shifted, within
from hazard.mapping.digitising.sheet import Sheet
from hazard.mapping.digitising.symbols import believable

_CHROMA_BLURS = (0.0, 0.7, 1.0, 1.4, 2.0)
_SMOOTHING_ROUNDS = 24
_CLEAR_MARGIN = 0.58  # the nearest colour's distance over the next one's
_FAINT_INK = 0.15
_INK_REACH = 5  # pixels over which JPEG disturbs a fill
_LIKE_BLANK = 14.0
_PALE, _HALO = 205, 242  # luma
_GREY_CHROMA = 8.0
_COAST_ERROR = 1.5  # pixels
_LARGEST_SWATCH = 5000  # pixels


@dataclass(frozen=True, eq=False)
class PixelBands:
    """`labels` index the legend's bands, and are `UNREAD` under ink and where there is no map.

    Under a halo, a symbol or the sea (`covered`) not even a tint shows. `maybe_patterned` pixels
    lie at the pattern's edge and may belong to its band instead of to their own.
    """

    legend: Legend
    labels: Indices
    matched: Indices
    covered: Bools
    maybe_patterned: Bools

    @property
    def read(self) -> Bools:
        return np.asarray(self.labels != UNREAD)


def read_sheet(sheet: Sheet, legend: Legend) -> PixelBands:
    blanks, plain_sea = sheet.blanks, sheet.plain_sea
    alike = cdist(legend.colours, blanks) < _LIKE_BLANK
    like_blank = alike.any(axis=1)
    labels = _by_colour(sheet, legend, blanks[~alike.any(axis=0)])
    matched = labels != UNREAD

    # Only the coastline can tell a white band from the sea, or a grey one from a neighbour's land.
    mapped = ~within(_COAST_ERROR, ~sheet.land) | (sheet.framed & (not plain_sea))
    grey = (np.hypot(*legend.colours[:, 1:].T) < _GREY_CHROMA) & ~like_blank
    labels[like_blank[labels] & ~mapped] = UNREAD
    labels[(grey[labels] | plain_sea) & sheet.foreign] = UNREAD
    maybe_patterned = _mark_pattern(labels, sheet, legend)
    patches = Patches(labels)
    labels[patches.pixels(_swatches(patches, sheet, legend) | _slivers(patches, sheet))] = UNREAD
    by_colour = labels.copy()
    labels[~believable(labels, legend.ranks, sheet.land, like_blank)] = UNREAD

    unread = labels == UNREAD
    blank = cdist(sheet.ycc.reshape(-1, 3), blanks).min(axis=1).reshape(unread.shape) < 20
    blobs = ndimage.binary_opening(matched & unread, EIGHT_WAYS)
    covered = within(2, blobs | (blank & unread)) | ~sheet.usable
    return PixelBands(legend, labels, by_colour, covered, maybe_patterned & ~unread)


def _by_colour(sheet: Sheet, legend: Legend, blanks: Floats) -> Indices:
    colours = legend.colours[legend.distinct]
    clear, contrast = sheet.clear, sheet.contrast
    ycc = _restore_chroma(sheet, clear, colours)
    matches = _match_colours(ycc, clear, np.vstack([colours, blanks]), contrast)
    return np.array([*legend.distinct, *[UNREAD] * (len(blanks) + 1)])[matches]


def _restore_chroma(sheet: Sheet, clear: Bools, colours: Floats) -> Floats:
    """Undo the greying of fills beside ink, which JPEG's coarse chroma spreads over them.

    The width of that blur is whichever brings those pixels closest to the legend.
    """
    ink = ink_share(sheet.luma)
    beside = clear & sheet.land & (ndimage.maximum_filter(ink, 3) > INKED)
    if not beside.any():
        return sheet.ycc

    def gain(blur: float) -> Floats:
        left = np.maximum(1 - ndimage.gaussian_filter(ink, blur), 0.4)
        return np.stack([np.ones_like(ink), *[(1 - ink) / left] * 2], axis=-1)

    def misfit(blur: float) -> float:
        pixels = sheet.ycc[beside] * gain(blur)[beside]
        return float(np.minimum(cdist(pixels, colours).min(axis=1), 30).mean())

    return sheet.ycc * gain(min(_CHROMA_BLURS, key=misfit))


def _match_colours(ycc: Floats, clear: Bools, colours: Floats, contrast: float) -> Indices:
    """Indices into `colours`; `UNREAD` where none is near or two are about as near."""
    from_ink = ndimage.distance_transform_edt(ink_share(ycc[..., 0]) < _FAINT_INK)[clear]
    disturbed = np.clip((_INK_REACH - from_ink) / 2, 0, 1)
    pixels = _smoothed(ycc, clear, contrast, from_ink, contrast * (0.1 + 0.7 * disturbed))
    distances = cdist(pixels, colours)
    nearest, second = np.partition(distances, 1, axis=1)[:, :2].T
    usual = np.median(nearest) if len(nearest) else 0  # large on an unevenly lit scan
    sure = nearest < 8 + min(2 * usual, 12) + contrast * (0.25 + disturbed)
    sure &= nearest < _CLEAR_MARGIN * second
    sure &= nearest < np.hypot(pixels[:, 1], pixels[:, 2]) + 8  # else grey ink explains it better
    labels = np.full(clear.shape, UNREAD, np.intp)
    labels[clear] = np.where(sure, distances.argmin(axis=1), UNREAD)
    return labels


def _smoothed(
    ycc: Floats, clear: Bools, contrast: float, from_ink: Floats, leeway: Floats
) -> Floats:
    """The clear pixels, each averaged along its own fill: ink and edges stop the averaging.

    Pixels count for more the farther they are from ink, so the middle of a fill decides its rim.
    None ends farther than `leeway` from its first average, lest a broad band swallow a narrow one.
    """
    pixels = ycc[clear]
    number = np.full(clear.shape, -1)
    number[clear] = np.arange(len(pixels))
    links = sparse.csr_array((len(pixels), len(pixels)))
    for step in STEPS:
        other = shifted(number, *step)[clear]
        one = np.flatnonzero(other >= 0)
        difference = np.linalg.norm(pixels[one] - pixels[other[one]], axis=1)
        weight = np.exp(-((difference / contrast) ** 2)) / np.hypot(*step) ** 6
        links += sparse.coo_array((weight, (one, other[one])), links.shape)
    trust = sparse.diags_array(np.clip(from_ink, 0.5, _INK_REACH) ** 3)
    links = (links + links.T + sparse.eye_array(len(pixels))) @ trust
    average = (sparse.diags_array(1 / links.sum(axis=1)) @ links).tocsr()
    first = pixels = average @ (average @ pixels)
    for _ in range(_SMOOTHING_ROUNDS):
        pixels = average @ pixels
    moved = np.linalg.norm(pixels - first, axis=1)
    share = np.exp(-((moved / leeway) ** 2))
    return np.asarray(first + (pixels - first) * share[:, None])


def _mark_pattern(labels: Indices, sheet: Sheet, legend: Legend) -> Bools:
    """Label the patterned area, marks and all, and return the pixels that may also be in it."""
    index = legend.patterned
    if index is None:
        return np.zeros_like(sheet.land)
    ground = np.isin(labels, legend.grounds)
    other = ndimage.binary_opening((labels != UNREAD) & ~ground, np.ones((2, 2)))
    kind = legend.bands[index].pattern
    sure, possible = find_pattern(kind == "dots", sheet.luma, ground, other, sheet.contrast)
    labels[sure & sheet.usable] = index
    unsure = possible & ground & ~sure
    labels[unsure & (np.abs(labels - index) > 1)] = UNREAD
    return np.asarray(unsure)


def _swatches(patches: Patches, sheet: Sheet, legend: Legend) -> Bools:
    """The legend's own swatches. A large or ragged patch is a part of the map used as one."""
    chosen = np.zeros_like(sheet.usable)
    for band in legend.bands:
        if band.swatch and (pixel := sheet.index_of(band.swatch)):
            chosen[pixel] = True
    touched = patches.count(ndimage.maximum_filter(chosen, 5)) > 0
    at_sea = patches.mean(sheet.land) < 0.5
    oblong = patches.area > 0.68 * patches.length * patches.width
    return np.asarray(touched & (at_sea | oblong) & (patches.area < _LARGEST_SWATCH))


def _slivers(patches: Patches, sheet: Sheet) -> Bools:
    """Patches with next to no inside, which crowded ink or the rim of a halo can account for."""
    inside = ndimage.binary_erosion(patches.number > 0, EIGHT_WAYS)
    bands = patches.band[patches.number]
    solid = np.where(patches.pixels(patches.area >= 5), bands, UNREAD)
    too_high = bands > highest_credible_band(sheet.luma, solid)
    by_white = (sheet.luma > _PALE) & (ndimage.maximum_filter(sheet.luma, 5) > _HALO)
    return np.asarray((patches.mean(too_high | by_white) > 0.5) & (patches.count(inside) < 4))
