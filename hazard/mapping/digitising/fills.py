"""The flat colours of the map itself, and their order by which borders on which."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from hazard.arrays import Floats, Indices
from hazard.mapping.digitising.map_image import MapImage
from hazard.mapping.digitising.patches import UNREAD, Patches, around, contacts, spread_of, within
from hazard.mapping.digitising.spec import MAX_BANDS
from hazard.mapping.digitising.symbols import LARGEST_SYMBOL

# Colours are in levels of luma and chroma out of 255.
LIKE_FILL = 20.0
_SAME_FILL = 5.0
_SAMPLED, _TRIED = 4000, 300  # pixels
_SMALLEST_FILL, _SMALLEST_CORE = 20, 4
_FRINGE = 0.03  # of the area of a like colour
_LARGEST_STRAY = 0.015  # of the land
_AT_SEA = 0.05  # what a pixel counts for where it may be a legend's box or a neighbour's land


def find_fills(image: MapImage) -> tuple[Floats, Floats]:
    """The colours that fill areas of the map, the commonest on land first; and their pixels.

    Only the inside of an area counts, so lines, names and their fringes make no colour.
    """
    flat = image.clear & image.mapped & (spread_of(image.ycc) < 2 * image.contrast + 4)
    colours = _commonest(image.ycc[flat], _SAME_FILL + 0.5 * image.contrast)
    if not len(colours):
        return colours, np.empty(0)
    labels = nearest_colours(image, colours)
    patches = Patches(labels)
    core = around(np.minimum, labels) == around(np.maximum, labels)
    core &= patches.pixels(patches.count(core) >= _SMALLEST_CORE)
    areas = np.bincount(labels[core], np.where(image.land, 1, _AT_SEA)[core], len(colours))
    is_ink = (colours[:, 0] < 40) & (np.hypot(*colours[:, 1:].T) < 8)
    is_like = cdist(colours, colours) < LIKE_FILL
    is_fringe = (is_like & (areas[:, None] < _FRINGE * areas)).any(axis=1)
    order = [at for at in np.argsort(-areas) if areas[at] and not (is_ink[at] or is_fringe[at])]
    return colours[order], areas[order].astype(np.float64)


def _commonest(pixels: Floats, noise: float) -> Floats:
    """The densest colour, then the densest that is not within `noise` of it, and so on."""
    colours: list[Floats] = []
    while len(pixels) >= _SMALLEST_FILL and len(colours) < MAX_BANDS:
        sample = pixels[:: len(pixels) // _SAMPLED + 1]
        tried = sample[:: len(sample) // _TRIED + 1]
        company = KDTree(sample).query_ball_point(tried, _SAME_FILL, return_length=True)
        colour = tried[company.argmax()]
        for _ in range(3):
            colour = sample[np.linalg.norm(sample - colour, axis=1) < _SAME_FILL].mean(axis=0)
        colours.append(colour)
        pixels = pixels[np.linalg.norm(pixels - colour, axis=1) > noise]
    return np.reshape(colours, (-1, 3))


def without_shades(fills: Floats, areas: Floats, count: int) -> Floats:
    """The commonest `count` fills, with the shades joined that uneven light makes of each.

    The likest two are joined for as long as a fill that is too common to be a stray is left out.
    """
    while (np.sort(areas)[:-count] > _LARGEST_STRAY * areas.sum()).any():
        apart = cdist(fills, fills) + np.diag(np.full(len(fills), np.inf))
        if apart.min() > 1.5 * LIKE_FILL:
            break
        pair = list(np.unravel_index(apart.argmin(), apart.shape))
        mean = np.average(fills[pair], axis=0, weights=areas[pair])
        fills = np.vstack([np.delete(fills, pair, axis=0), mean])
        areas = np.append(np.delete(areas, pair), areas[pair].sum())
    return fills[np.argsort(-areas)[:count]]


def nearest_colours(image: MapImage, colours: Floats) -> Indices:
    """An index into `colours` for each pixel that is clear of ink and like one of them."""
    where = image.clear & image.mapped
    distances = cdist(image.ycc[where], colours)
    labels = np.full(where.shape, UNREAD, np.intp)
    labels[where] = np.where(distances.min(axis=1) < LIKE_FILL, distances.argmin(axis=1), UNREAD)
    return labels


def rough_labels(image: MapImage, colours: Floats) -> Indices:
    """A quick reading, which needs no order of the colours."""
    labels = nearest_colours(image, colours)
    # Towns are where the known values are, so their symbols and haloed names must not be read.
    patches = Patches(labels)
    is_blank = cdist(colours, image.blanks).min(axis=1)[patches.band] < LIKE_FILL
    is_round = (patches.width > 0.6 * patches.length) & (patches.length < LARGEST_SYMBOL)
    is_name = is_blank & (patches.width < LARGEST_SYMBOL)
    # With a margin, or a point on a small peak would take the lower band around it.
    hidden = within(3, patches.pixels(is_round & (patches.area >= 6)))
    hidden |= image.streaks  # crowded ink can have the colour of a dark top band
    return np.where(hidden | patches.pixels(is_name | (patches.area < 6)), UNREAD, labels)


def borders_of(image: MapImage, colours: Floats) -> Floats:
    """How long each two colours border, without fringes, symbols and circled numbers.

    White counts only on land, as at sea it may be the box of a legend.
    """
    labels = nearest_colours(image, colours)
    labels[around(np.minimum, labels) != around(np.maximum, labels)] = UNREAD
    patches = Patches(labels)
    is_blank = cdist(colours, image.blanks).min(axis=1) < LIKE_FILL
    palest = colours[:, 0].argmax()  # the paper of a scan is not white
    is_blank[palest] |= np.hypot(*colours[palest, 1:]) < LIKE_FILL
    is_blank = is_blank[patches.band]
    is_symbol = (patches.width > 0.7 * patches.length) | is_blank
    labels[patches.pixels(is_symbol & (patches.width < LARGEST_SYMBOL / 2))] = UNREAD
    labels[patches.pixels(is_blank) & ~image.land] = UNREAD
    return contacts(around(np.maximum, labels), len(colours))


def disorder(order: Sequence[int], borders: Floats, colours: Floats) -> float:
    """How many bands the map's borders leap over. Smooth colours settle what the map does not."""
    steps = np.abs(np.subtract.outer(*[np.arange(len(order))] * 2))
    leaps = np.sqrt(borders[np.ix_(order, order)]) * np.maximum(steps - 1, 0) ** 0.3
    path = np.linalg.norm(np.diff(colours[list(order)], axis=0), axis=1).sum()
    return round(float(leaps.sum() + 0.01 * path), 6)  # so that an order ties with its reverse


def completed(order: list[int], borders: Floats, colours: Floats) -> list[int]:
    """Put each colour that `order` lacks where the map's borders say that it belongs."""
    fills = [index for index in range(len(colours)) if index not in order]

    def with_fill(fill: int) -> list[int]:
        others = [each for each in order if each != fill]
        choices = [[*others[:at], fill, *others[at:]] for at in range(len(others) + 1)]
        return min(choices, key=lambda each: disorder(each, borders, colours))

    while waiting := [fill for fill in fills if fill not in order]:
        # Growing from the longest border keeps the chain in one piece.
        order = with_fill(max(waiting, key=lambda each: borders[each, order or slice(None)].max()))
    for fill in fills * 2:
        order = with_fill(fill)
    return order
