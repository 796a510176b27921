"""Finding the colours of a map's bands, and their order: from its legend, or from its fills."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising.georeference import applied, enlargement
from hazard.mapping.digitising.map_image import MapImage, to_rgb, to_ycc
from hazard.mapping.digitising.patches import UNREAD, Patches, contacts, spread_of, within
from hazard.mapping.digitising.spec import MAX_BANDS, Band
from hazard.mapping.digitising.symbols import LARGEST_SYMBOL

_SEARCHED_SIDE = 2000
# Colours are in levels of luma and chroma out of 255.
_FLATNESSES = (4, 9, 18)  # from close colours that touch, to a noisy scan
_SAME_SWATCH, _SAME_FILL, _LIKE_SWATCH, _LIKE_BLANK = 4.0, 7.0, 20.0, 12.0
_PAPER = 245
_FEWEST_SWATCHES = 3
_MOST_BOXES = 2500
_WIDEST_GAP = 4.5  # in usual gaps between swatches
_LARGEST_SWATCH = 0.01  # of the picture
_LEAST_EXPLAINED = 0.6  # of the map's fills, by a legend
_LEAST_UNLISTED = 0.001  # of the fills for each level of noise, for a colour that the legend lacks
_SMALLEST_AREA, _SMALLEST_FILL = 12, 60  # pixels
_MOST_LEAPING = 0.5  # of a band's border


class _Areas(NamedTuple):
    """Areas of one flat colour. `centre` and `size` are rows of x and y, of the box around each."""

    pixels: Floats
    colour: Floats
    centre: Floats
    size: Floats

    def where(self, chosen: Bools | Indices) -> _Areas:
        return _Areas(*(column[chosen] for column in self))


def find_colours(whole: Image.Image, image: MapImage) -> list[Band]:
    """Bands without a meaning, in order along the scale, which may run either way."""
    fills, weights = _fills(image)
    if not len(fills):
        return []
    swatches, places = _legend(whole, fills, weights)
    # A fill is a swatch's if it is near it and the nearest to it, as both are a little off.
    apart = cdist(fills, swatches)
    listed = (apart < _LIKE_SWATCH) & (apart < apart.min(axis=0, initial=np.inf) + _SAME_FILL)
    least = _LEAST_UNLISTED * image.contrast * weights.sum() if len(places) else 0
    missed = ~listed.any(axis=1) & (weights > least)
    # Paper and the halos of names are no band, unless nothing else could be the palest one.
    like_paper = cdist(fills, image.blanks).min(axis=1) < _LIKE_BLANK
    missed &= ~like_paper | ((weights == weights[like_paper].max(initial=0)) & (not len(places)))
    colours = np.vstack([swatches, fills[missed]])[:MAX_BANDS]
    touching = contacts(rough_labels(image, colours), len(colours))
    order = min(_reading_orders(places), key=lambda each: _disorder(each, touching, colours))
    order = _without_symbols(_with_fills(order, touching, colours), touching, len(places))
    # The paper between a legend's words, or its box for the sea, is no band.
    is_blank = cdist(colours, image.blanks).min(axis=1) < _LIKE_BLANK
    order = [index for index in order if touching[index].any() or not is_blank[index]]
    return [
        Band(number, swatch=(round(places[index, 0]), round(places[index, 1])))
        if index < len(places)
        else Band(number, colour=tuple(to_rgb(colours[index]).round().tolist()))
        for number, index in enumerate(order, 1)
    ]


def rough_labels(image: MapImage, colours: Floats) -> Indices:
    """A quick reading, in no order: the nearest colour to each pixel that is clear of ink."""
    where = image.clear & (image.inland if image.plain_sea else image.framed)
    distances = cdist(image.ycc[where], colours)
    labels = np.full(where.shape, UNREAD, np.intp)
    labels[where] = np.where(distances.min(axis=1) < _LIKE_SWATCH, distances.argmin(axis=1), UNREAD)
    # Towns are where the known values are, so their symbols and haloed names must not be read.
    patches = Patches(labels)
    is_blank = cdist(colours, image.blanks).min(axis=1)[patches.band] < _LIKE_SWATCH
    is_round = (patches.width > 0.6 * patches.length) & (patches.length < LARGEST_SYMBOL)
    is_name = is_blank & (patches.width < LARGEST_SYMBOL)
    # With a margin, or a point on a small peak would take the lower band around it.
    hidden = within(3, patches.pixels(is_round & (patches.area >= 6)))
    return np.where(hidden | patches.pixels(is_name | (patches.area < 6)), UNREAD, labels)


def _flat_areas(ycc: Floats, flat: Bools) -> _Areas:
    numbers, count = ndimage.label(flat)
    pixels = np.bincount(numbers.ravel(), minlength=count + 1)
    large = pixels >= _SMALLEST_AREA
    large[0] = False
    numbers = (large.cumsum() * large)[numbers]
    inside = numbers > 0
    sums = [np.bincount(numbers[inside], channel)[1:] for channel in ycc[inside].T]
    boxes = [(x.start, y.start, x.stop, y.stop) for y, x in ndimage.find_objects(numbers)]
    start, stop = np.hsplit(np.reshape(boxes, (-1, 4)).astype(np.float64), 2)
    colours = np.column_stack(sums) / pixels[large, None]
    return _Areas(pixels[large].astype(np.float64), colours, (start + stop - 1) / 2, stop - start)


def _fills(image: MapImage) -> tuple[Floats, Floats]:
    """The colours of the map's flat areas, and how many pixels have each."""
    flat = (spread_of(image.ycc) < 1.6 * image.contrast) & image.usable
    areas = _flat_areas(image.ycc, flat & (image.inland if image.plain_sea else image.framed))
    fills, weights = np.empty((0, 3)), np.empty(0)
    for pixels, colour, _, _ in zip(*areas.where(np.argsort(-areas.pixels)[:3000]), strict=True):
        apart = np.linalg.norm(fills - colour, axis=1)
        # The smaller an area, the more the ink and the fills around it have tinted it.
        if apart.min(initial=np.inf) < _SAME_FILL + 12 * image.contrast / np.sqrt(pixels):
            weights[apart.argmin()] += pixels
        else:
            fills, weights = np.vstack([fills, colour]), np.append(weights, pixels)
    blank = cdist(fills, image.blanks).min(axis=1) < _LIKE_BLANK
    ink = (fills[:, 0] < 70) & (np.hypot(*fills[:, 1:].T) < 8)
    kept = ~ink & (weights >= np.where(blank, 0.02 * weights.sum(), _SMALLEST_FILL))
    return fills[kept], weights[kept]


def _legend(whole: Image.Image, fills: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The colours and pixels of the row, column or block of boxes that best explains the fills."""
    reduced = whole.reduce(-(-max(whole.size) // _SEARCHED_SIDE))
    ycc = to_ycc(reduced)
    spread = spread_of(ycc)

    def explained(group: _Areas) -> float:
        near = cdist(fills, group.colour).min(axis=1) < _LIKE_SWATCH
        return float(np.average(near, weights=np.sqrt(weights)))

    areas = (_flat_areas(ycc, spread < most) for most in _FLATNESSES)
    small = (each.where(each.pixels < _LARGEST_SWATCH * spread.size) for each in areas)
    groups = (group for each in small for group in _groups(each))
    legends = [group for group in groups if explained(group) >= _LEAST_EXPLAINED]
    if not legends:
        return np.empty((0, 3)), np.empty((0, 2))
    best = max(legends, key=lambda group: explained(group) + 0.01 * len(group.pixels))
    to_whole = enlargement(*np.divide(whole.size, reduced.size))
    return best.colour, np.column_stack(applied(to_whole, *best.centre.T))


def _groups(areas: _Areas) -> Iterator[_Areas]:
    """Boxes of one size that stand in line, or of one thickness that touch as in a colour bar."""
    fullness = areas.pixels / areas.size.prod(axis=1)
    shaped = np.flatnonzero((fullness > 0.4) & (areas.size.min(axis=1) >= 3))
    shaped = shaped[np.argsort(-fullness[shaped], kind="stable")[:_MOST_BOXES]]
    boxes, is_box = areas.where(shaped), fullness[shaped] > 0.7
    is_paper = boxes.colour[:, 0] > _PAPER
    apart = np.abs(boxes.centre[:, None] - boxes.centre)
    size = (boxes.size[:, None] + boxes.size) / 2
    alike = np.abs(boxes.size[:, None] - boxes.size) <= 0.15 * size + 2
    linked = np.zeros((len(shaped),) * 2, bool)
    for along, across in ((0, 1), (1, 0)):
        in_line = apart[..., across] <= 0.15 * size[..., across] + 0.06 * apart[..., along] + 1
        near = apart[..., along] < 10 * (size.max(axis=2) + 2)
        listed = alike.all(axis=2) & near & is_box & is_box[:, None]
        touch = apart[..., along] - size[..., along] <= 5 + 0.25 * size[..., across]
        touch &= alike[..., across] & (is_box | is_box[:, None]) & ~(is_paper | is_paper[:, None])
        linked |= in_line & (listed | touch)
    _, group_of = connected_components(linked, directed=False)
    for number in np.flatnonzero(np.bincount(group_of) >= _FEWEST_SWATCHES):
        group = boxes.where(group_of == number)
        from_middle = np.hypot(*(group.centre - np.median(group.centre, axis=0)).T)
        group = group.where(np.argsort(from_middle))
        unlike = cdist(group.colour, group.colour)
        same = np.clip(0.35 * np.quantile(np.sort(unlike)[:, 1], 0.75), _SAME_SWATCH, _LIKE_BLANK)
        repeats = np.tril(unlike < same, -1).any(axis=1)
        # The cells of a graticule stand in line too, but repeat their colours.
        if repeats.mean() < 0.35 and _FEWEST_SWATCHES <= (~repeats).sum() <= MAX_BANDS:
            group = group.where(~repeats)
            # An area of the map can happen to stand in line with the legend.
            gaps = np.sort(cdist(group.centre, group.centre))[:, 1]
            yield group.where(gaps <= _WIDEST_GAP * np.median(gaps))


def _reading_orders(places: Floats) -> Iterator[list[int]]:
    """By columns or by rows, from either side, as the page may lie any way."""
    if not len(places):
        yield []
        return
    pitch = np.median(np.sort(cdist(places, places), axis=1)[:, 1])
    for axis, sign in product((0, 1), (1, -1)):
        across = np.argsort(places[:, axis])
        line = np.empty(len(places))
        line[across] = np.append(0, np.diff(places[across, axis]) > pitch / 2).cumsum()
        yield np.lexsort((places[:, 1 - axis], sign * line)).tolist()


def _disorder(order: Sequence[int], touching: Floats, colours: Floats) -> float:
    """How many bands the map's borders leap over. Smooth colours settle what the map does not."""
    steps = np.abs(np.subtract.outer(*[np.arange(len(order))] * 2))
    leaps = np.sqrt(touching[np.ix_(order, order)]) * np.maximum(steps - 1, 0)
    path = np.linalg.norm(np.diff(colours[order], axis=0), axis=1).sum()
    return round(float(leaps.sum() + 0.01 * path), 6)  # so that an order ties with its reverse


def _with_fills(order: list[int], touching: Floats, colours: Floats) -> list[int]:
    """Put each colour that the legend lacks where the map's borders say that it belongs."""
    fills = list(range(len(order), len(colours)))

    def with_fill(fill: int) -> list[int]:
        others = [each for each in order if each != fill]
        choices = [[*others[:at], fill, *others[at:]] for at in range(len(others) + 1)]
        return min(choices, key=lambda each: _disorder(each, touching, colours))

    while waiting := [fill for fill in fills if fill not in order]:
        # Growing from the longest border keeps the chain in one piece.
        order = with_fill(max(waiting, key=lambda each: touching[each, order or slice(None)].max()))
    for fill in fills * 2:
        order = with_fill(fill)
    return order


def _without_symbols(order: list[int], touching: Floats, swatches: int) -> list[int]:
    """A fill that no swatch has, and that borders on bands far from it, is a symbol or a lake."""
    borders = touching[np.ix_(order, order)]
    far = np.abs(np.subtract.outer(*[np.arange(len(order))] * 2)) > 3
    leaping = (borders * far).sum(axis=1) > _MOST_LEAPING * borders.sum(axis=1) + _SMALLEST_FILL
    return [
        colour
        for colour, dropped in zip(order, leaping, strict=True)
        if colour < swatches or not dropped
    ]
