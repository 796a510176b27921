"""Finding a picture's legend: boxes of one size in line, or the cells of a colour bar."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising.fills import LIKE_FILL
from hazard.mapping.digitising.georeference import applied, enlargement
from hazard.mapping.digitising.map_image import GREY_CHROMA, SAME_GROUND, to_ycc
from hazard.mapping.digitising.patches import spread_of
from hazard.mapping.digitising.spec import MAX_BANDS, Box

_SEARCHED_SIDE = 2000
# Colours are in levels of luma and chroma out of 255.
_FLATNESSES = (4, 9, 18, 30)  # from close colours that touch, to a small JPEG
_SAME_SWATCH = 4.0
_PAPER = 245
_FEWEST_SWATCHES = 3
_MOST_BOXES = 2500
_LARGEST_SWATCH = 0.01  # of the picture
_LEAST_EXPLAINED = 0.6  # of the map's fills, by a legend
_SMALLEST_AREA, _GROUND_AWAY = 12, 4  # pixels


class Swatches(NamedTuple):
    """Areas of one flat colour, a row each. `centre` and `size` are the x and y of its box."""

    pixels: Floats
    colour: Floats
    centre: Floats
    size: Floats

    def where(self, chosen: Bools | Indices) -> Swatches:
        return Swatches(*(column[chosen] for column in self))

    @property
    def box(self) -> Box:
        """Around all of them, with room for their labels."""
        room = self.size / 2 + 1.5 * np.median(self.size.max(axis=1))
        first, last = (self.centre - room).min(axis=0), (self.centre + 1.5 * room).max(axis=0)
        return tuple(np.rint([*first, *last]).tolist())


def find_swatches(
    whole: Image.Image, fills: Floats, areas: Floats, count: int | None
) -> Swatches | None:
    """The legend that best explains the map's fills, with `count` colours if that is known."""
    reduced = whole.reduce(-(-max(whole.size) // _SEARCHED_SIDE))
    ycc = to_ycc(reduced)
    spread = spread_of(ycc)

    def explained(group: Swatches) -> float:
        near = cdist(fills, group.colour).min(axis=1) < LIKE_FILL
        return float(np.average(near, weights=np.sqrt(areas)))

    def merit(group: Swatches) -> float:
        found = len(group.pixels)
        return explained(group) + 0.02 * (found - 1.5 * max(found - (count or found), 0))

    groups = (each for most in _FLATNESSES for each in _groups(ycc, _areas(ycc, spread < most)))
    legends = [group for group in groups if explained(group) >= _LEAST_EXPLAINED]
    if not legends:
        return None
    best, scale = max(legends, key=merit), np.divide(whole.size, reduced.size)
    centre = np.column_stack(applied(enlargement(*scale), *best.centre.T))
    return best._replace(centre=centre, size=best.size * scale)


def _areas(ycc: Floats, flat: Bools) -> Swatches:
    numbers, count = ndimage.label(flat)
    pixels = np.bincount(numbers.ravel(), minlength=count + 1)
    kept = (pixels >= _SMALLEST_AREA) & (pixels < _LARGEST_SWATCH * flat.size)
    kept[0] = False
    numbers = (kept.cumsum() * kept)[numbers]
    inside = numbers > 0
    sums = [np.bincount(numbers[inside], channel)[1:] for channel in ycc[inside].T]
    boxes = [(x.start, y.start, x.stop, y.stop) for y, x in ndimage.find_objects(numbers)]
    start, stop = np.hsplit(np.reshape(boxes, (-1, 4)).astype(np.float64), 2)
    colours = np.column_stack(sums) / pixels[kept, None]
    return Swatches(pixels[kept].astype(np.float64), colours, (start + stop - 1) / 2, stop - start)


def _grounds(ycc: Floats, boxes: Swatches) -> Floats:
    """The colour that each box lies on: the lighter ones of the pixels around it."""
    around = np.array(list(product(np.linspace(-1, 1, 5), repeat=2)))
    around = around[np.abs(around).max(axis=1) == 1]
    places = boxes.centre[:, None] + around * (boxes.size[:, None] / 2 + _GROUND_AWAY)
    x, y = np.rint(places).astype(np.intp).clip(0, np.subtract(ycc.shape[1::-1], 1)).T
    ring = ycc[y.T, x.T]
    return np.asarray(ring[np.arange(len(ring)), np.argsort(ring[..., 0])[:, 2 * len(around) // 3]])


def _groups(ycc: Floats, areas: Swatches) -> Iterator[Swatches]:
    """Boxes of one size in line on one ground, or of one thickness that touch as in a bar."""
    fullness = areas.pixels / areas.size.prod(axis=1)
    shaped = np.flatnonzero((fullness > 0.4) & (areas.size.min(axis=1) >= 3))
    shaped = shaped[np.argsort(-fullness[shaped], kind="stable")[:_MOST_BOXES]]
    boxes, is_box = areas.where(shaped), fullness[shaped] > 0.7
    is_paper, grounds = _is_paper(boxes.colour), _grounds(ycc, boxes)
    apart = np.abs(boxes.centre[:, None] - boxes.centre)
    size = (boxes.size[:, None] + boxes.size) / 2
    alike = np.abs(boxes.size[:, None] - boxes.size) <= 0.15 * size + 2
    on_one_ground = cdist(grounds, grounds) < 1.5 * SAME_GROUND
    listed, touching = np.zeros((2, len(shaped), len(shaped)), bool)
    for along, across in ((0, 1), (1, 0)):
        in_line = apart[..., across] <= 0.15 * size[..., across] + 0.03 * apart[..., along] + 1
        listed |= in_line & (apart[..., along] < 10 * (size.max(axis=2) + 2))
        gap = apart[..., along] - size[..., along]
        touching |= in_line & alike[..., across] & (gap <= 5 + 0.25 * size[..., across])
    listed &= alike.all(axis=2) & on_one_ground & is_box & is_box[:, None]
    touching &= (is_box | is_box[:, None]) & ~(is_paper | is_paper[:, None])
    for linked in (listed, listed | touching):
        _, group_of = connected_components(linked, directed=False)
        for number in np.flatnonzero(np.bincount(group_of) >= _FEWEST_SWATCHES):
            members = np.flatnonzero(group_of == number)
            group = boxes.where(members[np.argsort(-linked[members].sum(axis=1), kind="stable")])
            repeats = np.tril(cdist(group.colour, group.colour) < _SAME_SWATCH, -1).any(axis=1)
            # The cells of a graticule stand in line too, but repeat their colours.
            if repeats.mean() < 0.35 and _FEWEST_SWATCHES <= (~repeats).sum() <= MAX_BANDS:
                yield _without_strays(group.where(~(repeats & _is_paper(group.colour))))


def _without_strays(group: Swatches) -> Swatches:
    """An area of the map, and most often a white one, can happen to stand in line with them."""
    gaps = np.sort(cdist(group.centre, group.centre))[:, 1]
    return group.where(gaps <= np.where(_is_paper(group.colour), 1.5, 4.5) * np.median(gaps))


def _is_paper(colours: Floats) -> Bools:
    return np.asarray((colours[:, 0] > _PAPER) & (np.hypot(*colours[:, 1:].T) < GREY_CHROMA))


def reading_orders(places: Floats) -> Iterator[list[int]]:
    """By columns or by rows, from either side, as the page may lie any way."""
    pitch = np.median(np.sort(cdist(places, places), axis=1)[:, 1])
    for axis, sign in product((0, 1), (1, -1)):
        across = np.argsort(places[:, axis])
        line = np.empty(len(places))
        line[across] = np.append(0, np.diff(places[across, axis]) > pitch / 2).cumsum()
        yield np.lexsort((places[:, 1 - axis], sign * line)).tolist()
