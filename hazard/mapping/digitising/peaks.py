"""A second look at the unread pixels, so that no small or narrow area of a high band is lost.

The first reading keeps only pixels that are clear of ink and in step with their surroundings. Here
every other pixel near land is asked whether the band beside it, mixed with ink or paper, explains
its colour. Where another band explains it far better, that band is there.
"""

from __future__ import annotations

import numpy as np
from scipy import ndimage
from scipy.spatial.distance import cdist

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising.legend import Legend
from hazard.mapping.digitising.linework import highest_credible_band
from hazard.mapping.digitising.map_image import MapImage
from hazard.mapping.digitising.patches import EIGHT_WAYS, UNREAD, around, nearest_of, within

_BLACK = np.zeros(3)
# Distances between colours, in levels of luma and chroma. Noise adds to all but the first.
_EXACT, _PURE, _UNEXPLAINED, _FOREIGN = 3.0, 2.0, 14.0, 20.0
_LINE = 0.2  # the share of ink in a pixel
_LEAST_SHARE = 0.4  # of a band in a mixed pixel
_MIXING_COST, _LEAP_COST = 10.0, 1.0  # for a wholly mixed pixel, and for each band that it leaps
_SMALLEST_PEAK, _ISLET_APART, _CROWDED = 3, 5, 10  # pixels
_SLOPE = 2  # bands by which a pixel of a pure colour may differ from its surroundings


def second_look(
    image: MapImage, legend: Legend, labels: Indices, where: Bools, bands: Indices, symbols: Indices
) -> tuple[Indices, Indices]:
    """The labels with what was found; and the rival band where a patch may be a peak or a symbol.

    It looks `where` for the `bands` given. `symbols` is the band of each pixel of a likely symbol.
    """
    read, ranks = labels != UNREAD, legend.ranks
    if not (read.any() and len(bands)):
        return labels, np.full_like(labels, UNREAD)
    beside = nearest_of(labels, read)
    highest = np.maximum(around(np.maximum, labels.astype(np.int8), 2), beside)
    where = where & ~read & ~within(2, symbols != UNREAD)
    # Zones have few colours, so even the tint of an islet under its coastline tells its zone.
    islet = where & ~within(_ISLET_APART, read) & within(3, ~image.land) & legend.bands[0].is_zone
    near = np.where(islet[where], UNREAD, [beside[where], highest[where]])
    pure, mixed = np.full((2, *labels.shape), UNREAD)
    pure[where], mixed[where] = _bands_seen(
        image, legend, where, near, bands, _has_lines(image, beside)
    )
    # A broad fill is no mix with ink, but a colour that the legend lacks.
    mixed[within(4, around(np.minimum, image.flat & ~read & (pure == UNREAD), 2))] = UNREAD
    seen = np.where(pure != UNREAD, pure, mixed)
    rise = np.where(seen != UNREAD, ranks[seen] - ranks[beside], np.nan)

    higher = rise > 0
    patches, count = ndimage.label(higher, EIGHT_WAYS)
    core = ndimage.binary_erosion(higher, np.ones((2, 2)))
    is_solid = np.bincount(patches[core], minlength=count + 1) > 0
    is_speck = np.bincount(patches.ravel()) < _SMALLEST_PEAK
    kept = (higher & is_solid[patches]) | ((pure != UNREAD) & (np.abs(rise) <= _SLOPE))
    kept &= seen <= highest_credible_band(image.streaks, labels)
    # Beside a town symbol, a sudden rise is more likely the next symbol, half under a name.
    kept &= ~((rise > 1) & within(_CROWDED, symbols != UNREAD))
    kept |= islet & (seen != UNREAD) & image.land
    labels = np.where(kept, seen, labels)

    # What is too thin to keep may be a coloured line, and what rises with no slope a symbol.
    thin = (seen > highest) & ~kept & ~(is_speck[patches] & (pure == UNREAD))
    sudden = kept & (rise > 1) & ~islet & _leaping(labels, ranks, patches)
    return labels, np.select([symbols > beside, thin, sudden], [symbols, seen, beside], UNREAD)


def _has_lines(image: MapImage, nearest: Indices) -> bool:
    """Whether the map draws a line along its contours."""
    contours = image.inland & (nearest != around(np.maximum, nearest.astype(np.int8)))
    inked = around(np.maximum, image.ink > _LINE, 2)
    return bool(inked[contours].sum() > 0.7 * contours.sum())


def _leaping(labels: Indices, ranks: Floats, patches: Indices) -> Bools:
    """The patches whose rim mostly drops by more than one band."""
    rank = np.append(ranks, np.inf).astype(np.float32)[labels]
    rim = (patches > 0) & (labels != UNREAD) & ~around(np.minimum, patches > 0)
    drop = rank[rim] - around(np.minimum, rank, 2)[rim]
    steep, gentle = (
        np.bincount(patches[rim], side, patches.max() + 1) for side in (drop > 1, drop == 1)
    )
    return np.asarray((steep >= gentle)[patches])


def _bands_seen(
    image: MapImage, legend: Legend, where: Bools, near: Indices, bands: Indices, has_lines: bool
) -> tuple[Indices, Indices]:
    """For each pixel, the band whose very colour it has; and a higher one that shows in it.

    `near` has a row of the band beside each pixel and one of the highest near it, or `UNREAD`.
    """
    pixels, noise, blanks = image.ycc[where], image.contrast, image.blanks
    distances = cdist(pixels, legend.colours[bands])
    nearest, distance = bands[distances.argmin(axis=1)], distances.min(axis=1)
    second = np.where(distances > distance[:, None], distances, np.inf).min(axis=1)
    colours = np.vstack([legend.colours, _BLACK])[near]
    unexplained = np.min([_unmixed(pixels, colours, blank)[0] for blank in blanks], axis=0)

    # A fringe of ink can have another band's colour, though seldom exactly and never far from ink.
    foreign = np.zeros_like(where)
    foreign[where] = distance > _FOREIGN + noise
    is_exact = (distance < _EXACT) & (noise < 2 * _EXACT) | (not has_lines)
    is_exact &= ~around(np.maximum, foreign)[where]
    is_fringe = ((unexplained < distance + noise) & (near != nearest)).any(axis=0)
    is_pure = (distance < np.minimum(_PURE + 0.7 * noise, 0.4 * second)) & (is_exact | ~is_fringe)

    odd = np.flatnonzero(~is_pure & (unexplained[0] > _UNEXPLAINED + 0.5 * noise))
    beside, best, mixed = near[0], 0.55 * unexplained[0, odd], np.full(len(pixels), UNREAD)
    for band in bands:
        leap = np.abs(band - beside[odd]) * (beside[odd] != UNREAD)
        for other in (colours[0, odd], blanks[-1]):
            misfit, share, rest = _unmixed(pixels[odd], legend.colours[band], other)
            cost = misfit + _LEAP_COST * leap + _MIXING_COST * (1 - share)
            better = (cost < best) & (share >= np.maximum(_LEAST_SHARE, rest))
            best[better], mixed[odd[better]] = cost[better], band
    return np.where(is_pure, nearest, UNREAD), np.where(mixed > beside, mixed, UNREAD)


def _unmixed(pixels: Floats, colour: Floats, other: Floats) -> tuple[Floats, Floats, Floats]:
    """How far each pixel is from any mix of two colours and black, and the shares of the two."""

    def dot(one: Floats, two: Floats) -> Floats:
        return np.asarray(np.einsum("...i,...i", one, two))

    own, both, others = dot(colour, colour) + 1, dot(colour, other), dot(other, other) + 1
    along = dot(pixels, colour)
    rest = np.clip((own * dot(pixels, other) - both * along) / (own * others - both**2), 0, 1)
    share = np.clip((along - rest * both) / own, 0, 1.03 - rest)
    left = pixels - share[..., None] * colour - rest[..., None] * other
    return np.sqrt(dot(left, left)), share, rest
