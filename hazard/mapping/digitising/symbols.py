"""Keeping the patches that belong to the map, and dropping those that only have a band's colour.

A map's bands come in order. Broad patches are taken on trust, and a smaller one is kept once it
can be reached from kept ones without a leap. A town symbol, a halo or a coloured line cannot.
"""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising.patches import EIGHT_WAYS, Patches, around, within

# Sizes in pixels.
_LARGEST_SYMBOL = 26
_BROAD_CORE = 60
_BROAD_BLANK_CORE = 500
_BROAD_AT_SEA = 1500
_NARROWEST_BAND = 1.6
_NEAR, _FAR = 4, 9
_ROUNDS = 12
_SYMBOLS_OF_A_KIND = 3


def believable(labels: Indices, ranks: Floats, land: Bools, like_blank: Bools) -> Bools:
    """The pixels to keep. `like_blank` marks the bands that a halo or a lake would pass for."""
    patches = Patches(labels)
    rank = np.where(labels >= 0, ranks[labels], np.nan)
    core = patches.count(ndimage.minimum_filter(labels, 2) == ndimage.maximum_filter(labels, 2))
    blank = like_blank[patches.band]
    broad = _broad(patches, rank, core, blank, land)
    waiting = ~broad & ~_symbols(patches, rank) & (patches.area >= 3) & ~(blank & (core < 12))
    kept = _spread(patches, rank, patches.pixels(broad), waiting)
    for least_core in (30, 6, 0):  # an island has nothing to be reached from; the largest go first
        islands = waiting & (core >= least_core) & (patches.mean(land) > 0.5)
        islands &= patches.count(within(_NEAR, kept)) == 0
        islands &= patches.mean(_fits(rank, kept, _FAR)[0]) > 0.9
        kept = _spread(patches, rank, kept | patches.pixels(islands), waiting)
    return kept


def _broad(patches: Patches, rank: Floats, core: Floats, blank: Bools, land: Bools) -> Bools:
    broad = (patches.length > _LARGEST_SYMBOL) & (
        core >= np.where(blank, _BROAD_BLANK_CORE, _BROAD_CORE)
    )
    broad &= (patches.count(land) > 0) | (~blank & (core >= _BROAD_AT_SEA))
    # A lake or a legend's box is broad too, but lies against bands far from its own.
    fits, near = _fits(rank, patches.pixels(~blank & (core >= _BROAD_CORE / 3)), _NEAR)
    return np.asarray(broad & (~blank | (patches.count(~fits) <= 0.2 * patches.count(near))))


def _spread(patches: Patches, rank: Floats, kept: Bools, waiting: Bools) -> Bools:
    for _ in range(_ROUNDS):
        fits, near = _fits(rank, kept, _NEAR)
        reached = waiting & (patches.count(near & fits) > 0) & (patches.count(kept) == 0)
        reached &= patches.count(~fits) <= 0.2 * patches.count(near)
        if not reached.any():
            break
        kept = kept | (patches.pixels(reached) & fits)
    return kept


def _fits(rank: Floats, kept: Bools, reach: int) -> tuple[Bools, Bools]:
    """Whether the bands between each pixel and every kept one near it have room; and if any is."""
    lowest = np.where(kept, rank, -np.inf).astype(np.float32)
    highest = np.where(kept, rank, np.inf).astype(np.float32)
    for _ in range(reach):
        lowest = np.maximum(lowest, around(np.maximum, lowest) - np.float32(1 / _NARROWEST_BAND))
        highest = np.minimum(highest, around(np.minimum, highest) + np.float32(1 / _NARROWEST_BAND))
    slack = 1.01 - 1 / _NARROWEST_BAND
    return (rank >= lowest - slack) & (rank <= highest + slack), np.isfinite(lowest)


def _symbols(patches: Patches, rank: Floats) -> Bools:
    """Compact blobs out of step with their surroundings, and others of their colour and size."""
    roundness, fullness = (
        patches.width / patches.length,
        patches.area / patches.length / patches.width,
    )
    compact = (patches.length <= _LARGEST_SYMBOL) & (roundness > 0.65)
    compact &= (patches.area >= 9) & (fullness > 0.45)
    discs = compact & (patches.area >= 20) & (roundness > 0.85) & (fullness > 0.7)
    leaps = _share_in_step(patches, rank, compact) < np.where(discs, 0.5, 0.15)
    symbols = leaps.copy()
    for band in np.unique(patches.band[leaps]):
        areas = patches.area[(leaps | discs) & (patches.band == band)]
        if len(areas) >= _SYMBOLS_OF_A_KIND:
            small, large = np.quantile(areas, (0.25, 0.75))
            alike = (patches.area > 0.5 * small) & (patches.area < 2.4 * large)  # or two that touch
            symbols |= alike & (patches.band == band) & (roundness > 0.4)
    return np.asarray(symbols)


def _share_in_step(patches: Patches, rank: Floats, chosen: Bools) -> Floats:
    """Of the pixels around each chosen patch, those at most one band from it. Otherwise 1."""
    boxes, solid = ndimage.find_objects(patches.number), patches.pixels(patches.area >= 5)
    shares = np.ones(len(chosen))
    for number in np.flatnonzero(chosen):
        box = tuple(slice(max(s.start - _NEAR, 0), s.stop + _NEAR) for s in boxes[number - 1])
        own = patches.number[box] == number
        ring = ndimage.binary_dilation(own, EIGHT_WAYS, _NEAR) & ~own & solid[box]
        if ring.sum() >= 10:
            shares[number] = (np.abs(rank[box][ring] - rank[box][own][0]) <= 1).mean()
    return shares
