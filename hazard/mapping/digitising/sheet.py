"""The part of a picture that is read, at the size it is read at, with the land laid over it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor

import numpy as np
import shapely
from PIL import Image
from rasterio.features import rasterize
from rasterio.transform import Affine
from scipy import ndimage

from hazard.arrays import Bools, Floats
from hazard.atlas.coastline import coastline
from hazard.errors import InvalidInputError
from hazard.mapping.digitising.georeference import Georeference
from hazard.mapping.digitising.spec import Box, Pixel, Spec

# Lines, dots and symbols are told apart by their size in pixels, so a larger map is reduced until
# they have about the size that they have in a printed figure. That also melts a halftone screen.
LONGEST_SIDE = 1800
_SHORTEST_SIDE = 40
_PAPER = 232
_FLAT = 7.0  # levels of luma
_REGION = (93.5, -12.5, 142.5, 8.5)

# JPEG's own luma and chroma, as its noise and blur differ between the two.
_TO_YCC = np.array([[0.299, 0.587, 0.114], [-0.1687, -0.3313, 0.5], [0.5, -0.4187, -0.0813]])


def to_ycc(rgb: object) -> Floats:
    return np.asarray(np.asarray(rgb, np.float64) @ _TO_YCC.T)


def to_rgb(ycc: Floats) -> Floats:
    return np.asarray(np.clip(ycc @ np.linalg.inv(_TO_YCC).T, 0, 255))


@dataclass(frozen=True, eq=False)
class Sheet:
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

    @property
    def luma(self) -> Floats:
        return self.ycc[..., 0]

    @cached_property
    def flat(self) -> Bools:
        """Usable pixels with no edge or ink beside them."""
        spread = ndimage.maximum_filter(self.luma, 3) - ndimage.minimum_filter(self.luma, 3)
        return np.asarray((spread < _FLAT) & self.usable)

    def index_of(self, pixel: Pixel) -> tuple[int, int] | None:
        """The row and column of a pixel of the whole picture, if it is on the sheet."""
        across, _, left, _, down, top = self.to_whole[:6]
        row, column = round((pixel[1] - top) / down), round((pixel[0] - left) / across)
        inside = 0 <= row < self.picture.height and 0 <= column < self.picture.width
        return (row, column) if inside else None

    def pixel_of(self, row: int, column: int) -> list[int]:
        across, _, left, _, down, top = self.to_whole[:6]
        return [round(left + across * column), round(top + down * row)]


def cut_sheet(whole: Image.Image, georeference: Georeference, spec: Spec) -> Sheet:
    _check_points_inside(whole, spec)
    left, top, right, bottom = box = _frame(whole, georeference, spec.frame)
    reduction = max(1, max(right - left, bottom - top) / LONGEST_SIDE)
    width, height = round((right - left) / reduction), round((bottom - top) / reduction)
    picture = whole.resize((width, height), Image.Resampling.BOX, box)
    across, down = (right - left) / width, (bottom - top) / height
    to_whole = Affine(across, 0, left + (across - 1) / 2, 0, down, top + (down - 1) / 2)
    georeference = georeference.of_part(to_whole)

    x, y = to_whole.c + across * np.arange(width), to_whole.f + down * np.arange(height)
    usable = np.ones((height, width), bool)
    for x0, y0, x1, y1 in spec.exclude:
        usable[np.ix_((y >= y0) & (y <= y1), (x >= x0) & (x <= x1))] = False
    land, foreign = (_ground(georeference, usable.shape, ours) for ours in (True, False))
    framed = usable.copy() if spec.frame else _between_points(georeference, spec, usable.shape)
    usable &= framed | ~_margin(picture)
    if not (land & usable).any():
        raise _no_land()
    return Sheet(picture, to_ycc(picture), georeference, to_whole, usable, land, foreign, framed)


def _check_points_inside(whole: Image.Image, spec: Spec) -> None:
    swatches = [(f"The swatch of {band.name}", band.swatch) for band in spec.bands if band.swatch]
    points = [(f"Control {point.name}", point.pixel) for point in spec.points]
    for name, (x, y) in points + swatches:
        if not (-1 <= x <= whole.width and -1 <= y <= whole.height):
            raise InvalidInputError(
                f"{name} is at [{x:g}, {y:g}], outside the picture of "
                f"{whole.width} × {whole.height} pixels.",
                "spec",
            )


def _frame(
    whole: Image.Image, georeference: Georeference, frame: Box | None
) -> tuple[int, int, int, int]:
    """What lies inside the picture, the region and the user's frame."""
    west, south, east, north = _REGION
    x, y = georeference.pixel(np.array([west, west, east, east]), np.array([south, north] * 2))
    boxes = np.array([(0, 0, *whole.size), (x.min(), y.min(), x.max(), y.max())])
    if frame:
        boxes = np.vstack([boxes, np.add(frame, (0, 0, 1, 1))])
    (left, top), (right, bottom) = boxes[:, :2].max(axis=0), boxes[:, 2:].min(axis=0)
    if min(right - left, bottom - top) < _SHORTEST_SIDE:
        raise _no_land()
    return floor(left), floor(top), ceil(right), ceil(bottom)


def _ground(georeference: Georeference, shape: tuple[int, ...], indonesia: bool) -> Bools:
    def in_pixels(places: Floats) -> Floats:
        return np.column_stack(georeference.pixel(places[:, 0], places[:, 1])) + 0.5

    countries = [
        shapely.transform(shapely.geometry.shape(country["geometry"]), in_pixels)
        for country in coastline()["features"]
        if country["properties"]["indonesia"] == indonesia
    ]
    return np.asarray(rasterize(countries, shape, dtype="uint8"), bool)


def _between_points(georeference: Georeference, spec: Spec, shape: tuple[int, ...]) -> Bools:
    y, x = np.indices(shape, np.float64)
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


def _no_land() -> InvalidInputError:
    return InvalidInputError(
        "The picture shows no Indonesian land by this spec; check the control points, "
        "frame and exclude.",
        "spec",
    )
