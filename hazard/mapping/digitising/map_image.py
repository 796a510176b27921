"""The part of a picture that is read, at the size it is read at, with the land laid over it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor

import numpy as np
from PIL import Image
from rasterio.features import rasterize
from rasterio.transform import Affine
from scipy import ndimage

from hazard.arrays import Bools, Floats
from hazard.errors import InvalidInputError
from hazard.mapping.digitising.georeference import Georeference, chained, enlargement
from hazard.mapping.digitising.linework import clear_of_ink, dark_streaks, ink_share, least_contrast
from hazard.mapping.digitising.patches import around, within
from hazard.mapping.digitising.placing import REGION, outlines
from hazard.mapping.digitising.spec import Box, Pixel, Spec
from hazard.positions.regions import regions
from hazard.text import Text

# Lines, dots and symbols are told apart by their size in pixels, so a larger map is reduced until
# they have about the size that they have in a printed figure. That also melts a halftone screen.
LONGEST_SIDE = 1800
_SHORTEST_SIDE = 40
_PAPER = 232
_FLAT = 7.0  # levels of luma
SAME_GROUND = 12.0  # levels of luma and chroma
GREY_CHROMA = 8.0
_OPEN_SEA = 12  # pixels from land
_WHITE = np.array([255.0, 0, 0])

_NO_LAND = Text(
    "By this spec the picture shows no Indonesian land. Check the control points, frame and "
    "exclude."
)

# JPEG's own luma and chroma, as its noise and blur differ between the two.
_TO_YCC = np.array([[0.299, 0.587, 0.114], [-0.1687, -0.3313, 0.5], [0.5, -0.4187, -0.0813]])


def to_ycc(rgb: object) -> Floats:
    return np.asarray(np.asarray(rgb, np.float64) @ _TO_YCC.T)


def to_rgb(ycc: Floats) -> Floats:
    return np.asarray(np.clip(ycc @ np.linalg.inv(_TO_YCC).T, 0, 255))


@dataclass(frozen=True, eq=False)
class MapImage:
    """`land` is Indonesia's and `foreign` its neighbours'. Only `usable` pixels may be read.

    `framed` is surely map and not margin: the user's frame, or else the control points' extent.
    """

    picture: Image.Image
    ycc: Floats
    georeference: Georeference
    to_whole: Affine
    usable: Bools
    land: Bools
    foreign: Bools
    framed: Bools

    @cached_property
    def luma(self) -> Floats:
        return self.ycc[..., 0].copy()

    @cached_property
    def inland(self) -> Bools:
        """Surely Indonesian land, though the coastline is a little off."""
        return around(np.minimum, self.land)

    @cached_property
    def mapped(self) -> Bools:
        """Where a fill is surely one of the map's: on land, and at sea if the bands run over it."""
        return self.inland if self.plain_sea else self.inland | self.framed

    @cached_property
    def villages(self) -> Bools:
        """The coastline lacks many of the small islands that have one."""
        return self.marks(*regions().villages_within(""))

    def marks(self, lat: Floats, lon: Floats) -> Bools:
        """The pixels at these positions."""
        x, y = np.rint(self.georeference.pixel(lon, lat)).astype(np.intp)
        marked = np.zeros(np.add(self.land.shape, 1), bool)
        marked[y.clip(-1, self.picture.height), x.clip(-1, self.picture.width)] = True
        return marked[:-1, :-1]

    @cached_property
    def ink(self) -> Floats:
        return ink_share(self.luma)

    @cached_property
    def streaks(self) -> Bools:
        return dark_streaks(self.luma)

    @cached_property
    def contrast(self) -> float:
        """The smallest step in luma that is not noise."""
        return least_contrast(self.luma, self.ink, self.land & self.usable)

    @cached_property
    def clear(self) -> Bools:
        """Usable pixels that are neither ink nor its fringe."""
        return clear_of_ink(self.luma.astype(np.float32), self.contrast) & self.usable

    @property
    def blanks(self) -> Floats:
        """White, and the sea's colour if it has a usual one."""
        colour, share = self._sea
        return np.array([_WHITE, colour] if share > 0.6 else [_WHITE])

    @property
    def plain_sea(self) -> bool:
        """False if the bands run on over the sea."""
        return self._sea[1] > 0.88

    @cached_property
    def _sea(self) -> tuple[Floats, float]:
        """Its median colour, and the share of it that has that colour."""
        sea = self.ycc[self.flat & self.framed & ~within(_OPEN_SEA, self.land | self.foreign)]
        sea = sea[:: len(sea) // 50_000 + 1]
        if not len(sea):
            return _WHITE, 0.0
        usual = np.median(sea, axis=0)
        return usual, float((np.linalg.norm(sea - usual, axis=1) < SAME_GROUND).mean())

    @cached_property
    def flat(self) -> Bools:
        """Usable pixels with no edge or ink beside them."""
        spread = around(np.maximum, self.luma) - around(np.minimum, self.luma)
        return np.asarray((spread < _FLAT) & self.usable)

    def index_of(self, pixel: Pixel) -> tuple[int, int] | None:
        """The row and column of a pixel of the whole picture, if it is on the map image."""
        across, _, left, _, down, top = self.to_whole[:6]
        row, column = round((pixel[1] - top) / down), round((pixel[0] - left) / across)
        inside = 0 <= row < self.picture.height and 0 <= column < self.picture.width
        return (row, column) if inside else None

    def pixel_of(self, row: int, column: int) -> list[int]:
        across, _, left, _, down, top = self.to_whole[:6]
        return [round(left + across * column), round(top + down * row)]


def crop_to_map(whole: Image.Image, georeference: Georeference, spec: Spec) -> MapImage:
    _check_points_inside(whole, spec)
    left, top, right, bottom = box = _frame(whole, georeference, spec.frame)
    reduction = max(1, max(right - left, bottom - top) / LONGEST_SIDE)
    width, height = round((right - left) / reduction), round((bottom - top) / reduction)
    picture = whole.resize((width, height), Image.Resampling.BOX, box)
    across, down = (right - left) / width, (bottom - top) / height
    to_whole = chained(Affine.translation(left, top), enlargement(across, down))
    georeference = georeference.of_part(to_whole)

    x, y = to_whole.c + across * np.arange(width), to_whole.f + down * np.arange(height)
    usable = np.ones((height, width), bool)
    for x0, y0, x1, y1 in spec.exclude:
        usable[np.ix_((y >= y0) & (y <= y1), (x >= x0) & (x <= x1))] = False
    land, foreign = (land_mask(georeference, usable.shape, ours) for ours in (True, False))
    framed = usable.copy() if spec.frame else _between_points(georeference, spec, usable.shape)
    usable &= framed | ~_margin(picture)
    if not (land & usable).any():
        raise InvalidInputError(_NO_LAND, "spec")
    return MapImage(picture, to_ycc(picture), georeference, to_whole, usable, land, foreign, framed)


def _check_points_inside(whole: Image.Image, spec: Spec) -> None:
    swatches = [(band.name, band.swatch) for band in spec.bands if band.swatch]
    width, height = whole.size
    for name, (x, y) in [(point.name, point.pixel) for point in spec.points] + swatches:
        if not (-1 <= x <= width and -1 <= y <= height):
            message = Text(
                "The pixel [{x:g}, {y:g}] of {name} is outside the picture of {width} × {height} "
                "pixels."
            ).format(name=name, x=x, y=y, width=width, height=height)
            raise InvalidInputError(message, "spec")


def _frame(
    whole: Image.Image, georeference: Georeference, frame: Box | None
) -> tuple[int, int, int, int]:
    """What lies inside the picture, the region and the user's frame."""
    west, south, east, north = REGION
    x, y = georeference.pixel(np.array([west, west, east, east]), np.array([south, north] * 2))
    boxes = np.array([(0, 0, *whole.size), (x.min(), y.min(), x.max(), y.max())])
    if frame:
        boxes = np.vstack([boxes, np.add(frame, (0, 0, 1, 1))])
    (left, top), (right, bottom) = boxes[:, :2].max(axis=0), boxes[:, 2:].min(axis=0)
    if min(right - left, bottom - top) < _SHORTEST_SIDE:
        raise InvalidInputError(_NO_LAND, "spec")
    return floor(left), floor(top), ceil(right), ceil(bottom)


def land_mask(georeference: Georeference, shape: tuple[int, ...], indonesia: bool = True) -> Bools:
    """Indonesia's land, or else its neighbours'."""
    countries = georeference.on_pixels(outlines(indonesia))
    return np.asarray(rasterize(countries, shape, dtype="uint8"), bool)


def _between_points(georeference: Georeference, spec: Spec, shape: tuple[int, ...]) -> Bools:
    y, x = np.indices(shape, np.float64, sparse=True)
    lon, lat = georeference.position(x, y)
    lons, lats = np.array([(point.lon, point.lat) for point in spec.points]).T
    return np.asarray(
        (lon >= min(lons)) & (lon <= max(lons)) & (lat >= min(lats)) & (lat <= max(lats))
    )


def _margin(picture: Image.Image) -> Bools:
    """The white paper that reaches the picture's edge. Land may lie under it, but no map does."""
    paper = np.pad(np.asarray(picture).min(axis=-1) > _PAPER, 1, constant_values=True)
    areas, _ = ndimage.label(paper)
    return np.asarray(areas[1:-1, 1:-1] == areas[0, 0])
