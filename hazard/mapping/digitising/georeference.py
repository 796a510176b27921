"""From control points to the position of every pixel, and how well the points agree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
import shapely
from rasterio.transform import Affine

from hazard.arrays import Floats
from hazard.atlas.grid import KM_PER_DEGREE
from hazard.errors import InvalidInputError
from hazard.mapping.digitising.spec import ControlPoint, Spec
from hazard.text import Text

# Unless the spec says otherwise, a point may be off by 3 pixels, or by this share of the map.
_TOLERANCE_PIXELS = 3.0
_TOLERANCE_SHARE = 0.002
_THINNEST_TRIANGLE = 0.02
_MOST_SKEW_DEGREES = 2.0
_MOST_STRETCH = 0.1

_CHECK_POINT = Text("Check its pixel, lon and lat.")


@dataclass(frozen=True, slots=True)
class Residual:
    """How far a control point lies from where the fit through all the points puts it.

    Attributes:
        point: The point's number and name.
        pixels: The distance in pixels of the picture.
        km: The distance in km.
    """

    point: str
    pixels: float
    km: float


@dataclass(frozen=True, slots=True)
class Georeference:
    """`plane` takes a pixel's centre to longitude and northing, in degrees at the equator."""

    plane: Affine
    mercator: bool

    def position(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Longitude and latitude."""
        lon, north = applied(self.plane, x, y)
        return lon, np.degrees(np.arctan(np.sinh(np.radians(north)))) if self.mercator else north

    def pixel(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        return applied(~self.plane, lon, _northing(lat, self.mercator))

    @property
    def steps(self) -> tuple[float, float]:
        """The width and the height of a pixel, in degrees."""
        a, b, _, d, e, _ = self.plane[:6]
        return float(np.hypot(a, d)), float(np.hypot(b, e))

    @property
    def km_per_pixel(self) -> float:
        return float(np.mean(self.steps)) * KM_PER_DEGREE

    def of_part(self, part_to_whole: Affine) -> Georeference:
        """The same for a cropped or reduced copy of the picture."""
        return replace(self, plane=chained(self.plane, part_to_whole))

    def on_pixels(self, areas: Any) -> Any:
        """Shapely geometries in the coordinates that rasterio draws in."""
        return shapely.transform(areas, lambda places: np.column_stack(self.pixel(*places.T)) + 0.5)


def chained(*transforms: Affine) -> Affine:
    """The last is applied first. The operator for this differs between versions of `affine`."""
    product = reduce(np.matmul, (np.reshape(each, (3, 3)) for each in transforms))
    return Affine(*product[:2].ravel())


def enlargement(across: float, down: float) -> Affine:
    """From the pixels of a reduced picture to those of the original, centre to centre."""
    return Affine(across, 0, (across - 1) / 2, 0, down, (down - 1) / 2)


def fitted_georeference(
    places: Floats, pixels: Floats, mercator: bool, weights: Floats
) -> Georeference:
    """By weighted least squares, from rows of longitude and latitude and rows of x and y."""
    terms = _terms(np.column_stack([places[:, 0], _northing(places[:, 1], mercator)]))
    roots = np.sqrt(weights)[:, None]
    to_pixels = np.linalg.lstsq(terms * roots, pixels * roots)[0]
    return Georeference(~Affine(*to_pixels.T.ravel()), mercator)


def fit_points(spec: Spec) -> tuple[Georeference, list[Text]]:
    """The least-squares affine fit of three or more points, and warnings. A bad one is refused."""
    mercator = bool(spec.mercator)
    pixels = np.array([point.pixel for point in spec.points])
    lon, lat = np.array([(point.lon, point.lat) for point in spec.points]).T
    places = np.column_stack([lon, _northing(lat, mercator)])
    if _in_line(pixels) or _in_line(places):
        raise InvalidInputError(
            Text("The control points lie on one line. Spread them to the corners of the map."),
            "spec",
        )
    to_pixels, misses = _fit(places, pixels)
    _refuse_bad_point(spec, places, pixels, misses)
    if np.linalg.det(to_pixels[:2]) >= 0:
        raise InvalidInputError(
            Text(
                "The control points mirror the map. South latitudes are negative, a pixel is [x, "
                "y], and y counts down from the top."
            ),
            "spec",
        )
    warnings = (
        [
            Text(
                "Three control points always fit exactly, so their residuals check nothing. Add a "
                "fourth."
            )
        ]
        if len(pixels) == 3
        else []
    )
    skew, stretch = _distortion(to_pixels)
    if np.degrees(skew) > _MOST_SKEW_DEGREES or stretch > _MOST_STRETCH:
        warnings.append(
            Text(
                "The control points skew the map by {skew:.1f}° and stretch it by {stretch:.0%}. "
                "Unless the picture looks like that, one of them is wrong."
            ).format(skew=np.degrees(skew), stretch=np.expm1(stretch))
        )
    return Georeference(~Affine(*to_pixels.T.ravel()), mercator), warnings


def residuals_of(points: Sequence[ControlPoint], fit: Georeference) -> tuple[Residual, ...]:
    misses = (float(np.hypot(*(_pixel_of(point, fit) - point.pixel))) for point in points)
    return tuple(
        Residual(point.name.en, miss, miss * fit.km_per_pixel)
        for point, miss in zip(points, misses, strict=True)
    )


def check_against_coast(spec: Spec, fit: Georeference) -> None:
    """One or two control points cannot place a picture, but must agree with its coastline."""
    for point, residual in zip(spec.points, residuals_of(spec.points, fit), strict=True):
        if residual.pixels > (spec.tolerance or 2 * _TOLERANCE_PIXELS):
            raise _bad_point(point, _pixel_of(point, fit), Text("the coastline puts"), _CHECK_POINT)


def _pixel_of(point: ControlPoint, fit: Georeference) -> Floats:
    return np.ravel(fit.pixel(np.array(point.lon), np.array(point.lat)))


def _bad_point(point: ControlPoint, expected: Floats, judge: Text, advice: Text) -> Exception:
    (x, y), miss = expected, np.hypot(*(expected - point.pixel))
    message = Text(
        "Control {point} is {miss:.0f} pixels from [{x:z.0f}, {y:z.0f}], where {judge} it."
    ).format(point=point.name, miss=miss, x=x, y=y, judge=judge)
    return InvalidInputError(message + advice, "spec")


def applied(transform: Affine, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f


def _northing(lat: Floats, mercator: bool) -> Floats:
    return np.degrees(np.arcsinh(np.tan(np.radians(lat)))) if mercator else lat


def _in_line(points: Floats) -> bool:
    length, width = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return bool(width <= _THINNEST_TRIANGLE * length)


def _terms(places: Floats) -> Floats:
    return np.column_stack([places, np.ones(len(places))])


def _fit(places: Floats, pixels: Floats) -> tuple[Floats, Floats]:
    to_pixels = np.asarray(np.linalg.lstsq(_terms(places), pixels)[0], np.float64)
    return to_pixels, np.hypot(*(_terms(places) @ to_pixels - pixels).T)


def _refuse_bad_point(spec: Spec, places: Floats, pixels: Floats, misses: Floats) -> None:
    span = float(np.ptp(pixels, axis=0).max())
    tolerance = spec.tolerance or max(_TOLERANCE_PIXELS, _TOLERANCE_SHARE * span)
    # A corner point pulls the fit towards itself, which hides most of its error.
    freedom = 1 - np.diag(_terms(places) @ np.linalg.pinv(_terms(places)))
    if (misses / np.sqrt(np.maximum(freedom, 1e-6))).max() <= tolerance:
        return

    def disagreement_without(index: int) -> float:
        others = np.delete(places, index, 0), np.delete(pixels, index, 0)
        if _in_line(others[0]) or _in_line(others[1]):
            return np.inf
        to_pixels, left = _fit(*others)
        # Any three points fit exactly, so of four the culprit is the one that bends the map.
        return float(left.max()) + 0.05 * span * float(np.hypot(*_distortion(to_pixels)))

    worst = min(range(len(pixels)), key=disagreement_without)
    to_pixels, left = _fit(np.delete(places, worst, 0), np.delete(pixels, worst, 0))
    advice = (
        Text("The others disagree too. Check them all and the projection, or raise the tolerance.")
        if left.max() > tolerance
        else _CHECK_POINT
    )
    raise _bad_point(
        spec.points[worst], _terms(places)[worst] @ to_pixels, Text("the other points put"), advice
    )


def _distortion(to_pixels: Floats) -> tuple[float, float]:
    """The skew in radians and the stretch, both 0 for a map that is only scaled and turned."""
    east, north = to_pixels[:2]
    east_length, north_length = np.hypot(*east), np.hypot(*north)
    if np.linalg.det(to_pixels[:2]) >= 0:
        return np.pi, 0.0
    skew = np.arcsin(min(abs(east @ north) / (east_length * north_length), 1))
    return float(skew), float(abs(np.log(east_length / north_length)))
