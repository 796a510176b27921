"""The colours of a map's bands in their order: from its legend, and else from its own fills."""

from __future__ import annotations

from itertools import permutations

import numpy as np
from PIL import Image
from scipy.spatial.distance import cdist

from hazard.arrays import Floats
from hazard.mapping.digitising.fills import (
    LIKE_FILL,
    borders_of,
    completed,
    disorder,
    find_fills,
    without_shades,
)
from hazard.mapping.digitising.map_image import GREY_CHROMA, SAME_GROUND, MapImage, to_rgb
from hazard.mapping.digitising.spec import MAX_BANDS, Band, Box
from hazard.mapping.digitising.swatches import Swatches, find_swatches, reading_orders

_TWINS = 6.0  # levels of luma and chroma
# Shares of the land that a fill needs: to be a band at all, and to be one that the legend lacks.
_LEAST_FILL, _LEAST_UNLISTED = 0.002, 0.02
_MOST_LEAPING = 0.3  # of the borders between zones
_SHORTEST_BORDER = 8  # pixels


def band_colours(
    whole: Image.Image, image: MapImage, count: int | None
) -> tuple[list[Band], Box | None]:
    """Bands without a meaning, in an order that may run either way; and where the legend is.

    `count` is the number of bands, if it is known. A plateau's own colour may come on top of it.
    """
    fills, areas = find_fills(image)
    if len(fills) < 2:
        return [], None
    legend = find_swatches(whole, fills, areas, count)
    if legend is None:
        fills = fills[areas > _LEAST_FILL * areas.sum()][: count or MAX_BANDS]
        return _as_bands(fills, completed([], borders_of(image, fills), fills)), None

    legend, box = _without_keys(legend, image, fills), legend.box
    listed = len(legend.colour)
    # White has no swatch to find if it has no outline.
    unlisted = cdist(fills, legend.colour).min(axis=1) > LIKE_FILL
    unlisted &= areas > (_LEAST_FILL if count else _LEAST_UNLISTED) * areas.sum()
    colours = np.vstack([legend.colour, fills[unlisted]])[: max(count or MAX_BANDS, listed)]
    borders = borders_of(image, colours)
    order = min(reading_orders(legend.centre), key=lambda each: disorder(each, borders, colours))
    return _as_bands(colours, completed(order, borders, colours), legend), box


def _without_keys(legend: Swatches, image: MapImage, fills: Floats) -> Swatches:
    """Without the swatches that stand for no band: of the sea, a neighbour's land or a pattern."""
    colours = legend.colour
    is_plain = cdist(colours, image.blanks).min(axis=1) < SAME_GROUND
    is_plain |= np.hypot(*colours[:, 1:].T) < GREY_CHROMA
    is_absent = cdist(colours, fills).min(axis=1) > LIKE_FILL
    # A patterned swatch has a band's colour, and fewer flat pixels than that band's own.
    twins = cdist(colours, colours) < _TWINS
    is_marked = (twins & (legend.pixels[:, None] < 0.8 * legend.pixels)).any(axis=1)
    kept = ~(is_plain & is_absent) & ~is_marked
    return legend.where(kept) if kept.sum() > 1 else legend


def zone_colours(image: MapImage, count: int) -> tuple[list[Band], bool]:
    """The commonest fills on land, in the order of their borders; and whether they are a chain.

    In a chain each borders on the next, and seldom on any other.
    """
    fills, areas = find_fills(image)
    is_common = areas > _LEAST_FILL * areas.sum()
    if is_common.sum() < 2:
        return [], False
    fills = without_shades(fills[is_common], areas[is_common], count)
    borders = borders_of(image, fills)
    order = min(permutations(range(len(fills))), key=lambda each: disorder(each, borders, fills))
    borders = np.triu(borders[np.ix_(order, order)])
    links = borders.diagonal(1)
    is_chain = links.min() >= _SHORTEST_BORDER and links.sum() > (1 - _MOST_LEAPING) * borders.sum()
    return _as_bands(fills, list(order)), bool(is_chain)


def legend_confirms(whole: Image.Image, colours: Floats) -> bool | None:
    """Whether the legend lists these colours in this order. None if no legend of them is found."""
    legend = find_swatches(whole, colours, np.ones(len(colours)), len(colours))
    if legend is None:
        return None
    apart = cdist(legend.colour, colours)
    matched, order = apart.argmin(axis=1), list(range(len(colours)))
    if apart.min(axis=1).max() > LIKE_FILL or sorted(matched) != order:
        return None
    readings = {tuple(matched[each].tolist()) for each in reading_orders(legend.centre)}
    if tuple(order) in readings or tuple(order[::-1]) in readings:
        return True
    return False if len(readings) <= 2 else None  # a block can be read in more ways than these


def _as_bands(colours: Floats, order: list[int], legend: Swatches | None = None) -> list[Band]:
    places = [] if legend is None else legend.centre.round().tolist()
    return [
        Band(number, swatch=tuple(places[index]))
        if index < len(places)
        else Band(number, colour=tuple(to_rgb(colours[index]).round().tolist()))
        for number, index in enumerate(order, 1)
    ]
