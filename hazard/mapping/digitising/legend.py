"""The colour of each band: from the spec or its swatch, then matched to the map's own fills."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import numpy as np
from PIL import Image
from scipy.spatial.distance import cdist

from hazard.arrays import Bools, Floats, Indices
from hazard.errors import InvalidInputError
from hazard.mapping.digitising.map_image import SAME_GROUND, MapImage, to_rgb, to_ycc
from hazard.mapping.digitising.spec import Band, Pixel, in_order
from hazard.text import Text, joined

# Distances between colours, in levels of luma and chroma out of 255.
_SAME_COLOUR = 2.5
_NOISE = 0.25  # of the picture's least contrast
_FARTHEST_FILL = 24.0
_ENOUGH_PIXELS = 40
_SWATCH_RADIUS = 3


@dataclass(frozen=True, eq=False)
class Legend:
    """The bands from the lowest up, and their colours as luma and chroma.

    `distinct` are the indices of the bands that a colour alone identifies, and `grounds` of those
    on whose colour the stipple or hatching may be printed.
    """

    bands: tuple[Band, ...]
    colours: Floats
    distinct: Indices
    grounds: Indices

    @property
    def patterned(self) -> int | None:
        return next((index for index, band in enumerate(self.bands) if band.pattern), None)

    @property
    def ranks(self) -> Floats:
        """Neighbours on a map differ by at most 1. An exact value sits between two intervals."""
        wide = np.array([band.low < band.high for band in self.bands])
        return np.asarray(
            wide.cumsum() + 0.5 * ~wide if wide.any() else np.ones(len(wide)).cumsum()
        )


def read_legend(whole: Image.Image, image: MapImage, bands: Sequence[Band]) -> Legend:
    stated = {band: _stated_colour(whole, image, band) for band in bands}
    distinct = {band: c for band, c in stated.items() if not band.pattern and c is not None}
    _check_distinct(distinct)
    grounds: list[Band] = []
    if patterned := next((band for band in bands if band.pattern), None):
        if (ground := stated[patterned]) is not None:
            twin = min(distinct, key=lambda band: float(np.linalg.norm(distinct[band] - ground)))
            if np.linalg.norm(distinct[twin] - ground) >= SAME_GROUND:
                twin, distinct[patterned] = patterned, ground
            grounds.append(twin)
        # A pattern is often printed over the neighbouring bands, whatever lies under its swatch.
        grounds += [band for band in distinct if band.low <= patterned.low <= band.high]
        if not grounds:
            raise InvalidInputError(
                Text("Give the colour or the swatch of {band}.").format(band=patterned.name), "spec"
            )
    found = dict(zip(distinct, _matched_to_map(np.array([*distinct.values()]), image), strict=True))
    return Legend(
        tuple(bands),
        np.array([found[band if band in found else grounds[0]] for band in bands]),
        np.flatnonzero([band in distinct for band in bands]),
        np.flatnonzero([band in grounds for band in bands]),
    )


def colours_of(whole: Image.Image, image: MapImage, bands: Sequence[Band]) -> Floats:
    """As they are on the map. The bands may be in any order, and need no meaning yet."""
    return _matched_to_map(np.array([_stated_colour(whole, image, band) for band in bands]), image)


def merged(
    whole: Image.Image, image: MapImage, bands: Sequence[Band]
) -> tuple[tuple[Band, ...], list[Text]]:
    """Neighbours whose colours cannot be told apart become one wider band, with a warning."""
    kept, wider = [band for band in bands if band.is_exact], []
    intervals = [band for band in bands if not band.is_exact]
    colours = np.array([_stated_colour(whole, image, band) for band in intervals]).reshape(-1, 3)
    apart = np.linalg.norm(np.diff(colours, axis=0), axis=1)
    starts = (apart >= max(_SAME_COLOUR, _NOISE * image.contrast)) | np.array(
        [below.high != above.low for below, above in pairwise(intervals)], bool
    )
    if starts.all() or not starts.any():
        return tuple(bands), []
    for run in np.split(np.arange(len(intervals)), np.flatnonzero(starts) + 1):
        band = intervals[run[0]]
        if len(run) > 1:
            colour = tuple(to_rgb(colours[run].mean(axis=0)).round().tolist())
            high = intervals[run[-1]].high
            band = replace(band, high=high, colour=colour, swatch=None, is_doubtful=True)
            wider.append(band.name)
        kept.append(band)
    warning = Text("Colours that cannot be told apart were merged into one wider band: {bands}.")
    return in_order(kept), [warning.format(bands=joined(wider))]


def _stated_colour(whole: Image.Image, image: MapImage, band: Band) -> Floats | None:
    radius = round(_SWATCH_RADIUS * image.to_whole.a)
    if band.swatch:
        return _swatch_colour(whole, band.swatch, radius, band.pattern is not None)
    return to_ycc(band.colour) if band.colour else None


def _swatch_colour(whole: Image.Image, centre: Pixel, radius: int, patterned: bool) -> Floats:
    x, y = map(round, centre)
    box = max(x - radius, 0), max(y - radius, 0), x + radius + 1, y + radius + 1
    pixels = to_ycc(whole.crop(box)).reshape(-1, 3)
    if not patterned:
        return np.asarray(np.median(pixels, axis=0))
    return np.asarray(np.median(pixels[pixels[:, 0] >= np.median(pixels[:, 0])], axis=0))


def _check_distinct(colours: dict[Band, Floats]) -> None:
    for (one, first), (other, second) in combinations(colours.items(), 2):
        may_be_patterned = (one.low == one.high) != (other.low == other.high)
        if np.linalg.norm(first - second) < _SAME_COLOUR * (3 if may_be_patterned else 1):
            raise InvalidInputError(
                Text(
                    "The colours of {one} and {other} cannot be told apart. Check both. If one has "
                    'dots or lines on it, give it pattern = "dots" or "lines".'
                ).format(one=one.name, other=other.name),
                "spec",
            )


def _matched_to_map(stated: Floats, image: MapImage) -> Floats:
    """Swatches are seldom quite the colour of the fills, so each moves to the fill nearest to it.

    First all move together, which keeps close colours in their order and carries along the bands
    that are too narrow to have a flat pixel.
    """
    pixels = image.ycc[image.flat & image.framed & image.inland]
    pixels = pixels[:: len(pixels) // 60_000 + 1]
    together = stated
    for _ in range(4):
        together = stated + _common_shift(stated, *_fills_near(together, pixels))
    room = 0.6 * np.sort(cdist(together, together), axis=1)[:, 1]
    colours = together
    for _ in range(3):
        fills, found = _fills_near(colours, pixels)
        found &= np.linalg.norm(fills - together, axis=1) < room
        colours = np.where(found[:, None], fills, together)
    return colours


def _fills_near(colours: Floats, pixels: Floats) -> tuple[Floats, Bools]:
    """The middle of the pixels nearest to each colour, and whether they are a fill of their own."""
    distances = cdist(pixels, colours)
    nearest = np.where(distances.min(axis=1) < _FARTHEST_FILL, distances.argmin(axis=1), -1)
    counts = np.bincount(nearest + 1, minlength=len(colours) + 1)[1:]
    fills = colours.copy()
    for index in np.flatnonzero(counts):
        fills[index] = np.median(pixels[nearest == index], axis=0)
    # A band that the map lacks would otherwise settle on the noise of a common one beside it.
    drawn_in = cdist(fills, fills) < 0.75 * cdist(colours, colours)
    noise = (drawn_in & (counts > 4 * counts[:, None])).any(axis=1)
    return fills, (counts >= _ENOUGH_PIXELS) & ~noise


def _common_shift(colours: Floats, fills: Floats, found: Bools) -> Floats:
    """A ridge regression of the shift on the colour, as from a tint or a transparent layer."""
    terms = np.column_stack([np.ones(len(colours)), (colours - colours.mean(axis=0)) / 60])
    known = terms[found]
    weights = np.linalg.solve(known.T @ known + np.eye(4), known.T @ (fills - colours)[found])
    return np.asarray(terms @ weights)
