"""From a sheet's pixels to the band at each, or none."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial.distance import cdist

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising import ink
from hazard.mapping.digitising.context import believable
from hazard.mapping.digitising.legend import Legend, blank_colours
from hazard.mapping.digitising.matching import UNREAD, match_colours, restore_chroma
from hazard.mapping.digitising.patches import EIGHT_WAYS, Patches, within
from hazard.mapping.digitising.patterns import find_pattern
from hazard.mapping.digitising.sheet import Sheet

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
    covered: Bools
    maybe_patterned: Bools
    contrast: float
    plain_sea: bool

    @property
    def read(self) -> Bools:
        return np.asarray(self.labels != UNREAD)


def read_sheet(sheet: Sheet, legend: Legend) -> PixelBands:
    blanks, plain_sea = blank_colours(sheet)
    alike = cdist(legend.colours, blanks) < _LIKE_BLANK
    like_blank = alike.any(axis=1)
    contrast = ink.least_contrast(sheet.luma, sheet.land & sheet.usable)
    labels = _by_colour(sheet, legend, blanks[~alike.any(axis=0)], contrast)
    matched = labels != UNREAD

    # Only the coastline can tell a white band from the sea, or a grey one from a neighbour's land.
    mapped = ~within(_COAST_ERROR, ~sheet.land) | (sheet.framed & (not plain_sea))
    grey = (np.hypot(*legend.colours[:, 1:].T) < _GREY_CHROMA) & ~like_blank
    labels[like_blank[labels] & ~mapped] = UNREAD
    labels[(grey[labels] | plain_sea) & sheet.foreign] = UNREAD
    maybe_patterned = _mark_pattern(labels, sheet, legend, contrast)
    patches = Patches(labels)
    labels[patches.pixels(_swatches(patches, sheet, legend) | _slivers(patches, sheet))] = UNREAD
    labels[~believable(labels, legend.ranks, sheet.land, like_blank)] = UNREAD

    unread = labels == UNREAD
    blank = cdist(sheet.ycc.reshape(-1, 3), blanks).min(axis=1).reshape(unread.shape) < 20
    blobs = ndimage.binary_opening(matched & unread, EIGHT_WAYS)
    covered = within(2, blobs | (blank & unread)) | ~sheet.usable
    return PixelBands(legend, labels, covered, maybe_patterned & ~unread, contrast, plain_sea)


def _by_colour(sheet: Sheet, legend: Legend, blanks: Floats, contrast: float) -> Indices:
    colours = legend.colours[legend.distinct]
    clear = ink.clear_of_ink(sheet.luma, contrast) & sheet.usable
    ycc = restore_chroma(sheet, clear, colours)
    matches = match_colours(ycc, clear, np.vstack([colours, blanks]), contrast)
    return np.array([*legend.distinct, *[UNREAD] * (len(blanks) + 1)])[matches]


def _mark_pattern(labels: Indices, sheet: Sheet, legend: Legend, contrast: float) -> Bools:
    """Label the patterned area, marks and all, and return the pixels that may also be in it."""
    index = legend.patterned
    if index is None:
        return np.zeros_like(sheet.land)
    ground = np.isin(labels, legend.grounds)
    other = ndimage.binary_opening((labels != UNREAD) & ~ground, np.ones((2, 2)))
    kind = legend.bands[index].pattern
    sure, possible = find_pattern(kind == "dots", sheet.luma, ground, other, contrast)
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
    too_high = bands > ink.highest_credible_band(sheet.luma, solid)
    by_white = (sheet.luma > _PALE) & (ndimage.maximum_filter(sheet.luma, 5) > _HALO)
    return np.asarray((patches.mean(too_high | by_white) > 0.5) & (patches.count(inside) < 4))
