"""From a sheet's pixels to the band at each, or none."""

from __future__ import annotations

from dataclasses import dataclass, replace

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
from hazard.mapping.digitising.spec import Band

_LIKE_BLANK = 14.0
_GREY_CHROMA = 8.0
_COAST_ERROR = 1.5  # pixels
_LARGEST_SWATCH = 5000  # pixels


@dataclass(frozen=True, eq=False)
class Reading:
    """`labels` index `bands` and `colours`, and are `UNREAD` under ink and where there is no map.

    Under a halo, a symbol or the sea (`covered`) not even a tint shows. `maybe_patterned` pixels
    lie at a pattern's edge and may belong to the band `patterned` instead of to their own.
    """

    bands: tuple[Band, ...]
    colours: Floats
    labels: Indices
    covered: Bools
    contrast: float
    plain_sea: bool
    maybe_patterned: Bools
    patterned: int = UNREAD

    @property
    def read(self) -> Bools:
        return np.asarray(self.labels != UNREAD)


def read_sheet(sheet: Sheet, legend: Legend) -> Reading:
    blanks = blank_colours(sheet)
    plain_sea = len(blanks) > 1
    alike = cdist(legend.colours, blanks) < _LIKE_BLANK
    like_blank = alike.any(axis=1)

    contrast = ink.least_contrast(sheet.luma, sheet.land & sheet.usable)
    clear = ink.clear_of_ink(sheet.luma, contrast) & sheet.usable
    ycc = restore_chroma(sheet, clear, legend.colours)
    rivals = blanks[~alike.any(axis=0)]
    matches = match_colours(ycc, clear, sheet.flat, np.vstack([legend.colours, rivals]), contrast)
    labels = np.where(matches < len(legend.bands), matches, UNREAD)

    # Only the coastline can tell a white band from the sea, or a grey one from a neighbour's land.
    grey = np.hypot(*legend.colours[:, 1:].T) < _GREY_CHROMA
    labels[like_blank[labels] & within(_COAST_ERROR, ~sheet.land)] = UNREAD
    labels[(grey[labels] | plain_sea) & sheet.foreign] = UNREAD
    labels[_swatches(labels, sheet, legend)] = UNREAD
    labels[~believable(labels, legend.ranks, sheet.land, like_blank)] = UNREAD

    blank = cdist(sheet.ycc.reshape(-1, 3), blanks).min(axis=1).reshape(clear.shape) < 20
    blobs = ndimage.binary_opening((matches != UNREAD) & (labels == UNREAD), EIGHT_WAYS)
    covered = within(2, blobs | (blank & (labels == UNREAD))) | ~sheet.usable
    nowhere = np.zeros_like(clear)
    reading = Reading(legend.bands, legend.colours, labels, covered, contrast, plain_sea, nowhere)
    return _with_pattern(reading, sheet, legend)


def _swatches(labels: Indices, sheet: Sheet, legend: Legend) -> Bools:
    """The legend's own swatches. A large patch is a part of the map that was used as one."""
    chosen = np.zeros_like(sheet.usable)
    for band in (*legend.bands, legend.patterned):
        if band and band.swatch and (pixel := sheet.index_of(band.swatch)):
            chosen[pixel] = True
    if not chosen.any():
        return chosen
    patches = Patches(labels)
    touched = patches.count(ndimage.maximum_filter(chosen, 5)) > 0
    at_sea = patches.mean(sheet.land) < 0.5
    oblong = patches.area > 0.68 * patches.length * patches.width
    return patches.pixels(touched & (at_sea | oblong) & (patches.area < _LARGEST_SWATCH))


def _with_pattern(reading: Reading, sheet: Sheet, legend: Legend) -> Reading:
    band = legend.patterned
    if band is None or band.pattern is None or not legend.grounds:
        return reading
    ground = np.isin(reading.labels, legend.grounds)
    other = reading.read & ~ground
    sure, possible = find_pattern(band.pattern, sheet.luma, ground, other, reading.contrast)

    bands, colours, labels = reading.bands, reading.colours, reading.labels.copy()
    if band not in bands:
        index = sum((each.low, each.high) < (band.low, band.high) for each in bands)
        usual = np.bincount([legend.grounds[0], *labels[sure & ground]]).argmax()
        bands = (*bands[:index], band, *bands[index:])
        colours = np.insert(colours, index, colours[usual], axis=0)
        labels[labels >= index] += 1
    index = bands.index(band)
    labels[sure & (ground | (~reading.covered & ~within(2.5, other)))] = index
    maybe = possible & ground & ~sure
    return replace(
        reading, bands=bands, colours=colours, labels=labels, maybe_patterned=maybe, patterned=index
    )
