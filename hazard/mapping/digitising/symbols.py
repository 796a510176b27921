"""Keeping the patches that belong to the map, and dropping those that only have a band's colour.

A map's bands come in order. Broad patches are taken on trust, and a smaller one is kept once it
can be reached from kept ones without a leap. A town symbol, a halo or a coloured line cannot.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising.patches import EIGHT_WAYS, UNREAD, Patches, around, shifted, within

# Sizes in pixels.
LARGEST_SYMBOL = 26
_BROAD_CORE = 60
_BROAD_BLANK_CORE = 500
_BROAD_AT_SEA = 1500
_NARROWEST_BAND = 1.6
_NEAR, _FAR = 4, 9
_ROUNDS = 12
_SYMBOLS_OF_A_KIND = 3
_SAME_SIZE = 0.25  # the logarithm of the ratio of two areas

# Ranks are held as small integers, which is several times quicker. A band is `_RANK` high.
_Ranks = NDArray[np.int16]
_RANK, _NO_RANK = 16, -2000


def believable(
    labels: Indices, ranks: Floats, land: Bools, like_blank: Bools
) -> tuple[Bools, Bools]:
    """The pixels to keep, and those of symbols that are repeated over the map.

    `like_blank` marks the bands that a halo or a lake would pass for.
    """
    patches = Patches(labels)
    rank = np.append(ranks * _RANK, _NO_RANK).astype(np.int16)[labels]
    core = patches.count(
        np.all([rank == shifted(rank, *step) for step in ((-1, 0), (0, -1), (-1, -1))], axis=0)
    )
    blank = like_blank[patches.band]
    broad = _broad(patches, rank, core, blank, land)
    leaps, symbols = _symbols(patches, rank)
    # A graticule and a coast cut a fill into pieces, which may be as small and alike as symbols.
    across_lines = Patches(np.where(labels == UNREAD, _between_likes(labels), labels))
    is_piece = patches.mean(across_lines.pixels(across_lines.length > 1.5 * LARGEST_SYMBOL)) > 0.5
    symbols &= leaps | ~is_piece | (patches.width > 0.85 * patches.length)
    waiting = ~broad & ~leaps & ~symbols & (patches.area >= 3) & ~(blank & (core < 12))
    kept = _spread(patches, rank, patches.pixels(broad), waiting)
    for least_core in (30, 6, 0):  # an island has nothing to be reached from; the largest go first
        islands = waiting & (core >= least_core) & (patches.mean(land) > 0.5)
        islands &= patches.count(within(_NEAR, kept)) == 0
        islands &= patches.mean(_fits(rank, kept, _FAR)[0]) > 0.9
        kept = _spread(patches, rank, kept | patches.pixels(islands), waiting)
    return kept, patches.pixels(symbols & ~blank)


def _between_likes(labels: Indices) -> Indices:
    """The label that lies on both sides of each pixel, across a thin line."""
    found = np.full_like(labels, UNREAD)
    for down, across in ((0, 1), (1, 0)):
        for before, after in ((1, 1), (1, 2), (2, 1)):
            one = shifted(labels, -before * down, -before * across)
            other = shifted(labels, after * down, after * across)
            found = np.where((one == other) & (one != UNREAD), one, found)
    return found


def _broad(patches: Patches, rank: _Ranks, core: Floats, blank: Bools, land: Bools) -> Bools:
    broad = (patches.length > LARGEST_SYMBOL) & (
        core >= np.where(blank, _BROAD_BLANK_CORE, _BROAD_CORE)
    )
    broad &= (patches.count(land) > 0) | (~blank & (core >= _BROAD_AT_SEA))
    # A lake or a legend's box is broad too, but lies against bands far from its own.
    fits, near = _fits(rank, patches.pixels(~blank & (core >= _BROAD_CORE / 3)), _NEAR)
    return np.asarray(broad & (~blank | (patches.count(~fits) <= 0.2 * patches.count(near))))


def _spread(patches: Patches, rank: _Ranks, kept: Bools, waiting: Bools) -> Bools:
    for _ in range(_ROUNDS):
        fits, near = _fits(rank, kept, _NEAR)
        reached = waiting & (patches.count(near & fits) > 0) & (patches.count(kept) == 0)
        reached &= patches.count(~fits) <= 0.2 * patches.count(near)
        if not reached.any():
            break
        kept = kept | (patches.pixels(reached) & fits)
    return kept


def _fits(rank: _Ranks, kept: Bools, reach: int) -> tuple[Bools, Bools]:
    """Whether the bands between each pixel and every kept one near it have room; and if any is."""
    step = round(_RANK / _NARROWEST_BAND)
    lowest, highest = (np.where(kept, rank, np.int16(sign * _NO_RANK)) for sign in (1, -1))
    for _ in range(reach):
        lowest = np.maximum(lowest, around(np.maximum, lowest) - step)
        highest = np.minimum(highest, around(np.minimum, highest) + step)
    slack = _RANK - step
    return (rank >= lowest - slack) & (rank <= highest + slack), lowest > _NO_RANK


def _symbols(patches: Patches, rank: _Ranks) -> tuple[Bools, Bools]:
    """Compact blobs out of step with their surroundings; and all that are of one kind with them."""
    roundness, fullness = (
        patches.width / patches.length,
        patches.area / patches.length / patches.width,
    )
    compact = (patches.length <= LARGEST_SYMBOL) & (roundness > 0.65)
    compact &= (patches.area >= 9) & (fullness > 0.45)
    discs = compact & (patches.area >= 20) & (roundness > 0.85) & (fullness > 0.7)
    leaps = _share_in_step(patches, rank, compact) < np.where(discs, 0.5, 0.15)
    symbols = np.zeros_like(leaps)
    for band in np.unique(patches.band[leaps]):
        areas = patches.area[(leaps | discs) & (patches.band == band)]
        same = np.abs(np.log(np.divide.outer(areas, areas))) < _SAME_SIZE
        if same.sum(axis=1).max() >= max(_SYMBOLS_OF_A_KIND, 0.4 * len(areas)):
            small, large = np.quantile(areas[same[same.sum(axis=1).argmax()]], (0.25, 0.75))
            alike = (patches.area > 0.5 * small) & (patches.area < 2.4 * large)  # or two that touch
            found = alike & (patches.band == band) & (roundness > 0.4)
            # A symbol that lies partly under the next one, or under its name, has any shape.
            beside = patches.count(within(_NEAR, patches.pixels(found))) > 0
            symbols |= found | (beside & (patches.band == band) & (patches.area < large))
    return leaps, symbols


def _share_in_step(patches: Patches, rank: _Ranks, chosen: Bools) -> Floats:
    """Of the pixels around each chosen patch, those at most one band from it. Otherwise 1."""
    boxes, solid = ndimage.find_objects(patches.number), patches.pixels(patches.area >= 5)
    shares = np.ones(len(chosen))
    for number in np.flatnonzero(chosen):
        box = tuple(slice(max(s.start - _NEAR, 0), s.stop + _NEAR) for s in boxes[number - 1])
        own = patches.number[box] == number
        ring = ndimage.binary_dilation(own, EIGHT_WAYS, _NEAR) & ~own & solid[box]
        if ring.sum() >= 10:
            shares[number] = (np.abs(rank[box][ring] - rank[box][own][0]) <= _RANK).mean()
    return shares
