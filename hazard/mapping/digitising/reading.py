"""From a map image's pixels to the band at each, or none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import EllipsisType

import numpy as np
from scipy import ndimage, sparse
from scipy.spatial.distance import cdist

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising.legend import Legend
from hazard.mapping.digitising.linework import (
    INKED,
    find_pattern,
    highest_credible_band,
)
from hazard.mapping.digitising.map_image import GREY_CHROMA, MapImage
from hazard.mapping.digitising.patches import UNREAD, Patches, around, within
from hazard.mapping.digitising.peaks import second_look
from hazard.mapping.digitising.symbols import believable

_CHROMA_BLURS = (0.0, 0.7, 1.0, 1.4, 2.0)
_SMOOTHING_ROUNDS = 24
_CLEAR_MARGIN = 0.58  # the nearest colour's distance over the next one's
_FAINT_INK = 0.15
_INK_REACH = 5  # pixels over which JPEG disturbs a fill
_INK_DISTANCES = np.sqrt([18, 13, 9, 5, 4, 2, 1, 0]).tolist()
_SMOOTHED_OFFSHORE = 14  # pixels
_LIKE_BLANK = 14.0
_PALE, _HALO = 205, 242  # luma
_COAST_ERROR, _OFFSHORE = 1.5, 6  # pixels
_LARGEST_SWATCH, _SPECK = 5000, 25  # pixels


@dataclass(frozen=True, eq=False)
class PixelBands:
    """`labels` index the legend's bands, and are `UNREAD` under ink and where there is no map.

    Under a halo, a symbol or the sea (`covered`) not even a tint shows. `maybe_patterned` pixels
    lie at the pattern's edge and may belong to its band instead of to their own. `matched` are the
    labels by colour alone. Where a patch may be a symbol or a peak, `rivals` is the band that was
    not chosen.
    """

    legend: Legend
    labels: Indices
    matched: Indices
    rivals: Indices
    covered: Bools
    maybe_patterned: Bools

    @cached_property
    def read(self) -> Bools:
        return np.asarray(self.labels != UNREAD)

    @cached_property
    def nearest(self) -> tuple[Indices, Floats]:
        """The band of the nearest pixel that was read, and its distance in pixels."""
        away, places = ndimage.distance_transform_edt(~self.read, return_indices=True)
        return self.labels[*places], away


def read_bands(image: MapImage, legend: Legend) -> PixelBands:
    blanks, plain_sea = image.blanks, image.plain_sea
    alike = cdist(legend.colours, blanks) < _LIKE_BLANK
    like_blank = alike.any(axis=1)
    labels = _by_colour(image, legend, blanks[~alike.any(axis=0)])
    matched = labels != UNREAD

    # Only the coastline can tell a white band from the sea, or a grey one from a neighbour's land.
    mapped = ~within(_COAST_ERROR, ~image.land) | (image.framed & (not plain_sea))
    grey = (np.hypot(*legend.colours[:, 1:].T) < GREY_CHROMA) & ~like_blank
    labels[like_blank[labels] & ~mapped] = UNREAD
    labels[(grey[labels] | plain_sea) & image.foreign] = UNREAD
    maybe_patterned = _mark_pattern(labels, image, legend)
    patches = Patches(labels)
    swatches = patches.pixels(_swatches(patches, image, legend))
    labels[swatches | patches.pixels(_slivers(patches, image))] = UNREAD
    by_colour = labels.copy()
    kept, symbols = believable(labels, legend.ranks, image.land, like_blank)
    labels[~kept] = UNREAD

    near_land = within(_COAST_ERROR + (0 if plain_sea else _OFFSHORE), image.land) & image.usable
    coloured = np.setdiff1d(legend.distinct, np.flatnonzero(like_blank | grey))
    labels, rivals = second_look(
        image,
        legend,
        labels,
        near_land & ~within(2, swatches | maybe_patterned | (labels == legend.patterned)),
        coloured,
        np.where(symbols, by_colour, UNREAD),
    )

    unread = labels == UNREAD
    blank = unread.copy()
    blank[unread] = cdist(image.ycc[unread], blanks).min(axis=1) < 20
    blobs = around(np.maximum, around(np.minimum, matched & unread))
    covered = within(2, blobs | blank) | ~image.usable
    return PixelBands(legend, labels, by_colour, rivals, covered, maybe_patterned & ~unread)


def without_specks(reading: PixelBands, numbers: Sequence[int]) -> PixelBands:
    """Small patches of the bands so numbered are taken for ink. The range still reaches them."""
    patches = Patches(reading.labels)
    weak = [index for index, band in enumerate(reading.legend.bands) if band.number in numbers]
    chosen = np.isin(patches.band, weak)
    specks = patches.pixels(chosen & (patches.area < _SPECK))
    rivals = np.where(specks, reading.labels, reading.rivals)
    return replace(reading, labels=np.where(specks, UNREAD, reading.labels), rivals=rivals)


def _by_colour(image: MapImage, legend: Legend, blanks: Floats) -> Indices:
    colours = legend.colours[legend.distinct]
    matches = _match_colours(image, _restore_chroma(image, colours), np.vstack([colours, blanks]))
    return np.array([*legend.distinct, *[UNREAD] * (len(blanks) + 1)])[matches]


def _restore_chroma(image: MapImage, colours: Floats) -> Floats:
    """Undo the greying of fills beside ink, which JPEG's coarse chroma spreads over them.

    The width of that blur is whichever brings those pixels closest to the legend.
    """
    ink = image.ink.astype(np.float32)
    beside = image.clear & image.land & (around(np.maximum, ink) > INKED)
    if not beside.any():
        return image.ycc

    def restored(blur: float, where: Bools | EllipsisType) -> Floats:
        left = np.maximum(1 - ndimage.gaussian_filter(ink, blur, truncate=3)[where], 0.4)
        pixels = image.ycc[where].copy()
        pixels[..., 1:] *= ((1 - ink[where]) / left)[..., None]
        return pixels

    def misfit(blur: float) -> float:
        return float(np.minimum(cdist(restored(blur, beside), colours).min(axis=1), 30).mean())

    return restored(min(_CHROMA_BLURS, key=misfit), ...)


def _match_colours(image: MapImage, ycc: Floats, colours: Floats) -> Indices:
    """Indices into `colours`; `UNREAD` where none is near or two are about as near."""
    clear, contrast, near_land = image.clear, image.contrast, within(_SMOOTHED_OFFSHORE, image.land)
    inked, from_ink = image.ink >= _FAINT_INK, np.full(clear.sum(), float(_INK_REACH))
    for distance in _INK_DISTANCES:
        from_ink[within(distance + 0.01, inked)[clear]] = distance
    disturbed = np.clip((_INK_REACH - from_ink) / 2, 0, 1)
    pixels, close = ycc[clear], near_land[clear]
    leeway = contrast * (0.1 + 0.7 * disturbed[close])
    pixels[close] = _smoothed(ycc, clear & near_land, contrast, from_ink[close], leeway)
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
    pixels = ycc[clear].astype(np.float32)
    count = len(pixels)
    number = np.full(np.add(clear.shape, 2), -1, np.int32)
    row, column = np.nonzero(clear)
    number[row + 1, column + 1] = np.arange(count)
    steps = np.indices((3, 3)).reshape(2, -1).T
    others = np.column_stack([number[row + down, column + across] for down, across in steps])
    weights = (np.clip(from_ink, 0.5, _INK_REACH) ** 3).astype(np.float32)[others] * (others >= 0)
    for weight, other, step in zip(weights.T, others.T, steps - 1, strict=True):
        difference = pixels - pixels[other]
        weight *= np.exp(-np.einsum("ij,ij->i", difference, difference) / contrast**2)
        weight /= max(int(step @ step), 1) ** 3
    weights[weights < 1e-9] = 0  # denormal numbers are slow
    weights /= weights.sum(axis=1, keepdims=True)
    starts = np.arange(0, others.size + 1, len(steps))
    average = sparse.csr_array((weights.ravel(), others.clip(0).ravel(), starts), (count, count))
    first = pixels = average @ (average @ pixels)
    for _ in range(_SMOOTHING_ROUNDS):
        pixels = average @ pixels
    moved = np.linalg.norm(pixels - first, axis=1)
    share = np.exp(-((moved / leeway) ** 2))
    return np.asarray(first + (pixels - first) * share[:, None])


def _mark_pattern(labels: Indices, image: MapImage, legend: Legend) -> Bools:
    """Label the patterned area, marks and all, and return the pixels that may also be in it."""
    index = legend.patterned
    if index is None:
        return np.zeros_like(image.land)
    ground = np.isin(labels, legend.grounds)
    other = ndimage.binary_opening((labels != UNREAD) & ~ground, np.ones((2, 2)))
    kind = legend.bands[index].pattern
    sure, possible = find_pattern(kind == "dots", image.luma, ground, other, image.contrast)
    labels[sure & image.usable] = index
    unsure = possible & ground & ~sure
    labels[unsure & (np.abs(labels - index) > 1)] = UNREAD
    return np.asarray(unsure)


def _swatches(patches: Patches, image: MapImage, legend: Legend) -> Bools:
    """The legend's own swatches. On land, one that is not a box on paper is a part of the map."""
    chosen = np.zeros_like(image.usable)
    for band in legend.bands:
        if band.swatch and (pixel := image.index_of(band.swatch)):
            chosen[pixel] = True
    touched = patches.count(around(np.maximum, chosen, 2)) > 0
    at_sea = patches.mean(image.land) < 0.5
    oblong = patches.area > 0.68 * patches.length * patches.width
    on_paper = patches.mean(within(4, image.land & (image.luma > _HALO))) > 0.3
    return np.asarray(touched & (at_sea | (oblong & on_paper)) & (patches.area < _LARGEST_SWATCH))


def _slivers(patches: Patches, image: MapImage) -> Bools:
    """Patches with next to no inside, which crowded ink or the rim of a halo can account for."""
    inside = around(np.minimum, patches.number > 0)
    bands = patches.band[patches.number]
    solid = np.where(patches.pixels(patches.area >= 5), bands, UNREAD)
    too_high = bands > highest_credible_band(image.streaks, solid)
    by_white = (image.luma > _PALE) & around(np.maximum, image.luma > _HALO, 2)
    return np.asarray((patches.mean(too_high | by_white) > 0.5) & (patches.count(inside) < 4))
