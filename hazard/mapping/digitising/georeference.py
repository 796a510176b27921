"""From control points to the position of every pixel, and how well the points agree."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from rasterio.transform import Affine

from hazard.arrays import Floats
from hazard.errors import InvalidInputError
from hazard.mapping.bands import KM_PER_DEGREE
from hazard.mapping.digitising.spec import Spec

# Unless the spec says otherwise, a point may be off by 3 pixels, or by this share of the map.
_TOLERANCE_PIXELS = 3.0
_TOLERANCE_SHARE = 0.002
_THINNEST_TRIANGLE = 0.02
_MOST_SKEW_DEGREES = 2.0
_MOST_STRETCH = 0.1


@dataclass(frozen=True, slots=True)
class Residual:
    """How far a control point lies from where the fit through all the points puts it."""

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
        lon, north = _apply(self.plane, x, y)
        return lon, np.degrees(np.arctan(np.sinh(np.radians(north)))) if self.mercator else north

    def pixel(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        return _apply(~self.plane, lon, _northing(lat, self.mercator))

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
        product = np.reshape(self.plane, (3, 3)) @ np.reshape(part_to_whole, (3, 3))
        return replace(self, plane=Affine(*product[:2].ravel()))


def fit_points(spec: Spec) -> tuple[Georeference, tuple[Residual, ...], list[str]]:
    """The least-squares affine fit, its residuals and any doubts. A bad point is refused."""
    pixels = np.array([point.pixel for point in spec.points])
    lon, lat = np.array([(point.lon, point.lat) for point in spec.points]).T
    places = np.column_stack([lon, _northing(lat, spec.mercator)])
    if _in_line(pixels) or _in_line(places):
        raise InvalidInputError(
            "The control points lie on one line; spread them to the map's corners.", "spec"
        )
    to_pixels, misses = _fit(places, pixels)
    _refuse_bad_point(spec, places, pixels, misses)
    if np.linalg.det(to_pixels[:2]) >= 0:
        raise InvalidInputError(
            "The control points mirror the map. South latitudes are negative, a pixel is [x, y], "
            "and y counts down from the top.",
            "spec",
        )
    georeference = Georeference(~Affine(*to_pixels.T.ravel()), spec.mercator)
    residuals = tuple(
        Residual(point.name, float(miss), float(miss) * georeference.km_per_pixel)
        for point, miss in zip(spec.points, misses, strict=True)
    )
    return georeference, residuals, _doubts(len(pixels), to_pixels)


def _apply(transform: Affine, x: Floats, y: Floats) -> tuple[Floats, Floats]:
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
    x, y = _terms(places)[worst] @ to_pixels
    miss = np.hypot(x - pixels[worst, 0], y - pixels[worst, 1])
    advice = (
        "The others disagree too: check them all and the projection, or raise the tolerance."
        if left.max() > tolerance
        else "Check its pixel, lon and lat."
    )
    raise InvalidInputError(
        f"Control {spec.points[worst].name} is {miss:.0f} pixels from [{x:z.0f}, {y:z.0f}], where "
        f"the other points put it. {advice}",
        "spec",
    )


def _distortion(to_pixels: Floats) -> tuple[float, float]:
    """The skew in radians and the stretch, both 0 for a map that is only scaled and turned."""
    east, north = to_pixels[:2]
    east_length, north_length = np.hypot(*east), np.hypot(*north)
    if np.linalg.det(to_pixels[:2]) >= 0:
        return np.pi, 0.0
    skew = np.arcsin(min(abs(east @ north) / (east_length * north_length), 1))
    return float(skew), float(abs(np.log(east_length / north_length)))


def _doubts(count: int, to_pixels: Floats) -> list[str]:
    doubts = []
    if count == 3:
        doubts.append(
            "Three control points always fit exactly, so their residuals check nothing. "
            "Add a fourth."
        )
    skew, stretch = _distortion(to_pixels)
    if np.degrees(skew) > _MOST_SKEW_DEGREES or stretch > _MOST_STRETCH:
        doubts.append(
            f"The control points skew the map by {np.degrees(skew):.1f}° and stretch it by "
            f"{np.expm1(stretch):.0%}. Unless the picture looks so, one of them is wrong."
        )
    return doubts
