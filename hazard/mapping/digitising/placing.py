"""Placing a picture by its coastline.

Both the picture and the true coast become fields of line directions, which ignore colour and so
work whether the sea is plain or banded. Correlating the two over many scales and turns gives a few
candidates. Each is refined by matching short pieces of coast one by one. The pieces are matched
independently, so the share of them that agree says whether the fit can be trusted.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image
from rasterio.transform import Affine
from scipy import fft, ndimage

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.coastline import coastline
from hazard.atlas.grid import KM_PER_DEGREE
from hazard.mapping.digitising.georeference import (
    Georeference,
    applied,
    chained,
    enlargement,
    fitted_georeference,
)
from hazard.mapping.digitising.patches import around
from hazard.mapping.digitising.spec import Box, ControlPoint
from hazard.text import Text

Directions = NDArray[np.complex64]

REGION = (93.5, -12.5, 142.5, 8.5)  # west, south, east, north
_NATION = (94.9, -11.1, 141.1, 6.0)
_CLOSE_KM, _CLOSE_PIXELS = 5.0, 1.5  # a piece of coast agrees within the larger of these

_FAINT_EDGE = 5.0  # levels of 255 a pixel
_SEARCHED_SIDE = 1400
_SEARCH_RESOLUTION = 5.0  # pixels a degree
_LEAST_SEARCHED_SIDE = 150
_SHORTEST_SIDE, _THINNEST = 100, 12
_SCALE_STEP = 1.028
_CANDIDATES = 2
_LEAST_PROMINENCE = 6.5  # of a candidate, in standard deviations
_FINEST_RESOLUTION = 36.0
_SHORTEST_PIECE, _PIECE_SIDE = 22, 56  # pixels
_LEAST_TILT = 0.5  # pixels from one end of the map to the other
_REACH = 6  # pixels within which a piece is looked for
LEAST_PIECES, _LEAST_SHARE = 10, 0.4
_LEAST_LIKENESS = 0.12  # of a piece to the picture, out of 1
_NARROWING = np.geomspace(3, 0.7, 12)
_MOST_ADRIFT = 0.06
_ROUGHEST_KM = 10.0
_CONFIRMED_WITHIN = 2.5  # degrees of a piece that agrees


class _Search(NamedTuple):
    """`spans` bound the degrees along the picture's longer side. A pose is a tilt and a stretch."""

    quarter_turns: tuple[int, ...]
    spans: tuple[float, float]
    tilts: tuple[float, ...] = (0.0,)
    stretches: tuple[float, ...] = (1.0,)


_NATIONAL, _FILLING, _REGIONAL = (36.0, 130.0), (42.0, 85.0), (7.0, 36.0)
# The likeliest first, as the search ends at the first good fit.
_SEARCHES = (
    _Search((0,), _NATIONAL),
    _Search((1, 3), _NATIONAL),
    _Search((0, 1, 3), _FILLING, tilts=(-1.5, 1.5, -3.0, 3.0)),
    _Search((0, 1, 3), _FILLING, stretches=(0.92, 1.09, 0.84, 1.19)),
    _Search((2,), _FILLING, tilts=(0.0, -1.5, 1.5)),
    _Search((0,), _REGIONAL),
    _Search((0,), _FILLING, tilts=(-4.5, 4.5, -1.5, 1.5), stretches=(1.0, 0.92, 1.09)),
)
_QUICK_SEARCHES = 3


@dataclass(frozen=True, eq=False)
class CoastFit:
    """A position for the picture, and how the pieces of coast in it bear that out.

    Attributes:
        georeference: The position.
        pieces: How many pieces of the true coast fall in the picture.
        matched: Longitude and latitude of points along the pieces that agree, a row each.
        share: The share of the pieces that agree.
        adrift: The share of the pieces that only a curved fit agrees with.
        km: The median distance from the fit of the pieces that agree.
        close_km: The distance within which a piece agrees.
        is_rough: Whether the pieces agreed only on a reduced picture.
    """

    georeference: Georeference
    pieces: int
    matched: Floats
    share: float
    adrift: float
    km: float
    close_km: float
    is_rough: bool = False

    @property
    def is_found(self) -> bool:
        """Whether the coast is there at all. By chance a few pieces in a hundred agree."""
        return self.share >= _LEAST_SHARE and self.share * self.pieces >= LEAST_PIECES

    @property
    def is_good(self) -> bool:
        return self.is_found and self.adrift <= _MOST_ADRIFT

    @property
    def text(self) -> Text:
        agreeing = round(self.share * self.pieces)
        return Text(
            "{agreeing} of {pieces} pieces of the coastline fit the picture, half of them within "
            "{km:.1f} km."
        ).format(agreeing=agreeing, pieces=self.pieces, km=self.km)

    def control_points(self) -> tuple[ControlPoint, ...]:
        """The same fit as points that a user can recognise: Indonesia's outermost capes."""
        ours = self.matched[((self.matched > _NATION[:2]) & (self.matched < _NATION[2:])).all(1)]
        ours = ours if len(ours) > len(self.matched) / 4 else self.matched
        scaled = (ours - ours.min(axis=0)) / np.ptp(ours, axis=0)
        rows: list[int] = []
        for direction in ((-1, 0), (0, 1), (1, 0), (0, -1), (-1, -1), (1, 1), (-1, 1), (1, -1)):
            row = int((scaled @ direction).argmax())
            if (np.hypot(*(scaled[rows] - scaled[row]).T) > 0.1).all():
                rows.append(row)
        places = ours[rows].round(3)
        pixels = np.column_stack(self.georeference.pixel(*places.T)).round(2)
        return tuple(
            ControlPoint(number, (x, y), lon, lat)
            for number, (x, y, lon, lat) in enumerate(np.hstack([pixels, places]).tolist(), 1)
        )

    def unconfirmed(self, size: tuple[int, int]) -> tuple[Box, ...]:
        """The sides of the picture where coast is expected and none agrees, as past a frame."""
        found = np.column_stack(self.georeference.pixel(*self.matched.T))
        margin = _CONFIRMED_WITHIN / np.mean(self.georeference.steps)
        (left, top), (right, bottom) = found.min(axis=0) - margin, found.max(axis=0) + margin
        (width, height), (x, y) = size, self.georeference.pixel(*_coast(8)[0].T)
        sides = (
            (0, 0, left, height),
            (right, 0, width, height),
            (0, 0, width, top),
            (0, bottom, width, height),
        )
        return tuple(
            (round(x0), round(y0), round(x1), round(y1))
            for x0, y0, x1, y1 in sides
            if ((x > x0 + 1) & (x < x1) & (y > y0 + 1) & (y < y1)).sum() > _SHORTEST_PIECE
        )


def find_coast(
    picture: Image.Image,
    mercator: bool | None = None,
    frame: Box | None = None,
    quick: bool = False,
) -> CoastFit | None:
    """The first fit that finds the coast, or else the best one. `mercator` None tries both.

    `quick` looks only for a national map that is not stretched.
    """
    if frame:
        left, top, right, bottom = np.clip(np.rint(frame), 0, picture.size * 2).astype(int).tolist()
        part = picture.crop((left, top, right, bottom))
        fit = find_coast(part, mercator, quick=quick)
        shift = Affine.translation(-left, -top)
        return fit and replace(fit, georeference=fit.georeference.of_part(shift))
    if min(picture.size) < _SHORTEST_SIDE or max(picture.size) > _THINNEST * min(picture.size):
        return None
    edges, best = _Edges(picture), None
    for search in _SEARCHES[: _QUICK_SEARCHES if quick else None]:
        for start in _candidates(edges, search):
            fit = _refined(edges, start, mercator)
            if fit and fit.is_found:
                return fit
            if fit and (best is None or fit.share * fit.pieces > best.share * best.pieces):
                best = fit
    return best


def fit_coast(picture: Image.Image, start: Georeference) -> CoastFit | None:
    """The fit within about half a degree of `start`; None if the picture has too little coast."""
    return _refined(_Edges(picture), start, start.mercator)


class _Edges:
    """The direction of the lines and edges in a picture, at any reduction of it."""

    def __init__(self, picture: Image.Image) -> None:
        self.size = picture.size
        self._picture = picture
        self._fields: dict[int, Directions] = {}

    def reduced(self, factor: float) -> tuple[Directions, Affine]:
        """At about this reduction; and what takes its pixels to those of the picture."""
        step = max(round(3 * np.log2(factor)), 0)
        size = _whole(np.divide(self.size, 2 ** (step / 3)))
        if step not in self._fields:
            self._fields[step] = _directions(self._picture.resize(size, Image.Resampling.BOX))
        return self._fields[step], enlargement(*np.divide(self.size, size))


def _whole(size: Floats) -> tuple[int, int]:
    return max(round(size[0]), 2), max(round(size[1]), 2)


def _directions(picture: Image.Image) -> Directions:
    """Twice the angle of the normal at each pixel, with a length near 1 on any clear line or edge.

    Slope alone is zero along the middle of a line, so curvature is added, which peaks there.
    """
    luma, *chroma = (np.asarray(each, np.float32) for each in picture.convert("YCbCr").split())
    doubled, energy = np.zeros(luma.shape, np.complex64), np.zeros_like(luma)
    for channel in (*chroma, luma):
        down, across = np.gradient(ndimage.gaussian_filter(channel, 0.9, truncate=2.5))
        doubled += (across + 1j * down) ** 2
        energy += across**2 + down**2
    (yy, xy), xx = np.gradient(down), np.gradient(across, axis=1)
    bend = xx - yy + 2j * xy
    valley = 5 * np.abs(bend) * (xx + yy > 0)
    doubled += valley * bend
    energy += valley * np.abs(bend)
    # Against the strongest edge nearby, so that a line is no wider for being darker.
    return np.asarray(doubled / (around(np.maximum, energy, 2) + _FAINT_EDGE**2))


@lru_cache(maxsize=16)
def _coast(resolution: float) -> tuple[Floats, Floats]:
    """Points a pixel apart along the coast, and the step along it at each, both in degrees."""
    rings = _rings()
    rings = shapely.simplify(rings[shapely.length(rings) * resolution > 8], 0.4 / resolution)
    counts = np.ceil(shapely.length(rings) * resolution).astype(np.intp)
    places, steps = [], []
    for ring, count in zip(rings, counts, strict=True):
        corners = shapely.get_coordinates(ring)
        along = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
        even = np.linspace(0, along[-1], count + 1)
        points = np.column_stack([np.interp(even, along, axis) for axis in corners.T])
        places.append((points[1:] + points[:-1]) / 2)
        steps.append(np.diff(points, axis=0))
    place, step = np.vstack(places), np.vstack(steps)
    inside = ((place > REGION[:2]) & (place < REGION[2:])).all(axis=1)
    return place[inside], step[inside]


@cache
def outlines(indonesia: bool) -> NDArray[np.object_]:
    """The polygons of Indonesia, or else of its neighbours."""
    countries = [c for c in coastline()["features"] if c["properties"]["indonesia"] == indonesia]
    return np.asarray(shapely.get_parts([shapely.geometry.shape(c["geometry"]) for c in countries]))


@cache
def _rings() -> NDArray[np.object_]:
    land = shapely.disjoint_subset_union_all([*outlines(True), *outlines(False)])
    return np.asarray(shapely.get_exterior_ring(shapely.get_parts(land)))


def _normals(step: NDArray[np.complex128]) -> Directions:
    return np.asarray(-((step / (np.abs(step) + 1e-12)) ** 2), np.complex64)


def _candidates(edges: _Edges, search: _Search) -> Iterator[Georeference]:
    """The most prominent peaks of correlation among the scales, turns and poses of one search."""
    field, _ = edges.reduced(max(edges.size) / _SEARCHED_SIDE)
    parts = [Image.fromarray(part).reduce(2) for part in (field.real, field.imag)]
    templates: dict[tuple[object, ...], Directions] = {}
    found = []
    least, most = search.spans
    for span in np.geomspace(least, most, round(np.log(most / least) / np.log(_SCALE_STEP))):
        doublings = max(np.ceil(np.log2(_LEAST_SEARCHED_SIDE / span / _SEARCH_RESOLUTION)), 0)
        resolution = _SEARCH_RESOLUTION * 2**doublings
        size = _whole(np.multiply(edges.size, span * resolution / max(edges.size)))
        real, imaginary = (np.asarray(p.resize(size, Image.Resampling.BILINEAR)) for p in parts)
        for turns in search.quarter_turns:
            turned = np.rot90(real + 1j * imaginary, turns) * (-1) ** turns
            shape = _padded(turned.shape, resolution)
            spectrum = fft.fft2(turned, shape)
            to_picture = chained(enlargement(*np.divide(edges.size, size)), _unturning(size, turns))
            for tilt, stretch in product(search.tilts, search.stretches):
                pose = _pose(resolution, tilt, stretch)
                if (pose, shape) not in templates:
                    templates[pose, shape] = _template(pose, resolution, shape)
                prominence, centre = _peak(spectrum * templates[pose, shape], turned.shape)
                found.append((prominence, chained(to_picture, Affine.translation(*centre), pose)))
    found.sort(key=lambda each: -each[0])
    for prominence, to_pixels in found[:_CANDIDATES]:
        if prominence >= _LEAST_PROMINENCE:
            yield Georeference(~to_pixels, False)


def _pose(resolution: float, tilt: float, stretch: float) -> Affine:
    """From longitude and latitude to pixels from the middle of the region."""
    middle = np.add(REGION[:2], REGION[2:]) / 2
    scale = Affine.scale(resolution, -resolution * stretch)
    return chained(Affine.rotation(tilt), scale, Affine.translation(*-middle))


def _unturning(size: tuple[int, int], turns: int) -> Affine:
    """From the pixels of a picture that `np.rot90` turned to those that it had before."""
    back, (width, height) = Affine.identity(), size
    for _ in range(turns):
        back, width, height = chained(back, Affine(0, -1, width - 1, 1, 0, 0)), height, width
    return back


def _padded(shape: tuple[int, ...], resolution: float) -> tuple[int, ...]:
    """Room for the smaller of picture and coast to overhang the larger, in few distinct sizes."""
    sides = np.array([shape, resolution * np.subtract(REGION[2:], REGION[:2])[::-1]])
    needed = sides.max(axis=0) + sides.min(axis=0) / 5
    return tuple(fft.next_fast_len(32 * int(side // 32 + 1), real=True) for side in needed)


def _template(pose: Affine, resolution: float, shape: tuple[int, ...]) -> Directions:
    """The coast's spectrum without its broad part, which any contour along a coast would match."""
    place, step = _coast(resolution)
    x, y = applied(pose, *place.T)
    ahead_x, ahead_y = applied(pose, *(place + step).T)
    drawn = np.zeros(shape, np.complex64)
    pixels = np.rint(y).astype(np.intp) % shape[0], np.rint(x).astype(np.intp) % shape[1]
    np.add.at(drawn, pixels, _normals(ahead_x - x + 1j * (ahead_y - y)))
    spectrum = fft.fft2(drawn).conj()
    return np.asarray(
        ndimage.fourier_gaussian(spectrum, 0.6) - ndimage.fourier_gaussian(spectrum, 1.8)
    )


def _peak(spectrum: Directions, shape: tuple[int, ...]) -> tuple[float, Floats]:
    """How far the best shift stands out, and its x and y, unwrapped to lie nearest the picture."""
    scores = fft.ifft2(spectrum, overwrite_x=True).real
    best = np.array(np.unravel_index(scores.argmax(), scores.shape))
    laps = np.rint((best - np.divide(shape, 2)) / scores.shape)
    return float(scores.max() / (scores.std() + 1e-9)), (best - laps * scores.shape)[::-1]


class _Pieces(NamedTuple):
    """The middle of each piece on earth, where it fits best, and whether it fits there at all.

    `points` are the points along all the pieces.
    """

    places: Floats
    pixels: Floats
    is_seen: Bools
    points: Floats
    piece_of_point: Indices


def _refined(edges: _Edges, start: Georeference, mercator: bool | None) -> CoastFit | None:
    """Match and fit at finer and finer reductions. A wrong start is given up early."""
    georeference, resolution = start, 1 / float(np.mean(start.steps))
    finest = max(1.0, min(resolution / _FINEST_RESOLUTION, max(edges.size) / 900))
    coarsest = max(finest, min(resolution / 10, max(edges.size) / 300))
    middling, fit, rough = np.sqrt(coarsest * finest), None, None
    for done, factor in enumerate((coarsest, coarsest, middling, middling, finest, finest)):
        pieces = _matched_pieces(*edges.reduced(factor), georeference)
        if pieces is None:
            break
        close = max(_CLOSE_PIXELS * factor, _CLOSE_KM / KM_PER_DEGREE * resolution)
        projections = (False, True) if mercator is None and factor == finest else (bool(mercator),)
        fits = [_robust_fit(pieces, georeference, close, each) for each in projections]
        fit = min(fits, key=lambda each: each.km / max(each.share, 1e-9))
        if fit.share >= _LEAST_SHARE / 2:
            georeference = fit.georeference
        elif done >= 2:  # at the coarsest, contours can drown a thin coastline
            break
        if factor == middling and fit.is_good and fit.close_km <= _ROUGHEST_KM:
            rough = replace(fit, is_rough=True)
    return fit if fit and fit.is_good else rough or fit


def _matched_pieces(
    field: Directions, to_picture: Affine, georeference: Georeference
) -> _Pieces | None:
    """Each piece of coast is slid over the picture to where their directions agree best."""
    georeference = georeference.of_part(to_picture)
    resolution = 2 ** (round(-3 * np.log2(np.mean(georeference.steps))) / 3)
    place, step = _coast(resolution)
    (x, y), (ahead_x, ahead_y) = (georeference.pixel(*each.T) for each in (place, place + step))
    rows, columns = field.shape
    seen = (np.minimum(x, y) > _REACH) & (x < columns - _REACH - 1) & (y < rows - _REACH - 1)
    side = np.clip(max(rows, columns) / 14, _SHORTEST_PIECE, _PIECE_SIDE) / resolution
    cell = np.where(seen, (place // side) @ (1000, 1), -1)
    cells, piece, counts = np.unique(cell, return_inverse=True, return_counts=True)
    chosen = np.flatnonzero(seen & (counts[piece] >= 0.8 * side * resolution))
    chosen = chosen[np.argsort(piece[chosen], kind="stable")]
    cells, firsts, piece = np.unique(piece[chosen], return_index=True, return_inverse=True)
    if len(cells) < LEAST_PIECES:
        return None

    exact = np.column_stack([x, y])[chosen]
    nearest = np.rint(exact).astype(np.intp)
    windows = np.lib.stride_tricks.sliding_window_view(field, (2 * _REACH + 1,) * 2)
    normals = _normals(ahead_x - x + 1j * (ahead_y - y))[chosen, None, None].conj()
    scores = np.add.reduceat((windows[*(nearest - _REACH).T[::-1]] * normals).real, firsts)
    lengths = np.bincount(piece)[:, None]
    middles, starts = (np.add.reduceat(each, firsts) / lengths for each in (place[chosen], nearest))
    shifts = _summits(scores) - _REACH
    is_seen = scores.max(axis=(1, 2)) > _LEAST_LIKENESS * lengths[:, 0]
    is_seen &= np.abs(shifts).max(axis=1) < _REACH - 0.5
    pixels = np.column_stack(applied(to_picture, *(starts + shifts).T))
    return _Pieces(middles, pixels, is_seen, place[chosen], piece)


def _summits(scores: Floats) -> Floats:
    """The x and y of the highest point of each square, to a fraction of a pixel."""
    scores = ndimage.gaussian_filter(scores, (0, 0.7, 0.7), mode="nearest")
    each = np.arange(len(scores))
    row, column = np.divmod(scores.reshape(len(scores), -1).argmax(axis=1), scores.shape[2])
    padded = np.pad(scores, ((0, 0), (1, 1), (1, 1)), mode="edge")

    def fraction(down: int, across: int) -> Floats:
        before, at, after = (
            padded[each, row + 1 + side * down, column + 1 + side * across] for side in (-1, 0, 1)
        )
        return np.asarray((after - before) / (2 * (2 * at - before - after) + 1e-9))

    return np.column_stack([column + fraction(0, 1), row + fraction(1, 0)])


def _robust_fit(pieces: _Pieces, start: Georeference, close: float, mercator: bool) -> CoastFit:
    """Least squares, reweighted ever more narrowly so that mismatched pieces lose their say."""

    def misses(georeference: Georeference) -> Floats:
        return np.asarray(pieces.pixels - np.column_stack(georeference.pixel(*pieces.places.T)))

    georeference = start
    for width in close * _NARROWING:
        weights = _weights(misses(georeference), width, pieces.is_seen)
        georeference = fitted_georeference(pieces.places, pieces.pixels, mercator, weights)
    georeference = _squared(georeference, pieces.pixels)
    missed = misses(georeference)
    distances = np.hypot(*missed.T)
    agree = pieces.is_seen & (distances <= close)
    return CoastFit(
        georeference,
        len(agree),
        pieces.points[agree[pieces.piece_of_point]],
        float(agree.mean()),
        float(_adrift(pieces, missed, close).mean()),
        float(np.median(distances[agree]) if agree.any() else close) * georeference.km_per_pixel,
        close * georeference.km_per_pixel,
    )


def _weights(missed: Floats, width: float, is_seen: Bools) -> Floats:
    return np.asarray(is_seen * (1 + (np.hypot(*missed.T) / width) ** 2) ** -2 + 1e-9)


def _squared(georeference: Georeference, pixels: Floats) -> Georeference:
    """A tilt too small to be real is dropped, so that the grid's nodes fall on whole pixels."""
    plane = np.reshape(georeference.plane[:6], (2, 3))
    shifts = np.abs(plane[:, :2]) * np.ptp(pixels, axis=0) / np.mean(georeference.steps)
    tilt = plane[:, :2] * (shifts < _LEAST_TILT)
    plane += np.column_stack([-tilt, tilt @ pixels.mean(axis=0)])
    return replace(georeference, plane=Affine(*plane.ravel()))


def _adrift(pieces: _Pieces, missed: Floats, close: float) -> Bools:
    """The pieces that only a curved fit suits, as under another projection or on a bent page."""
    x, y = ((pieces.places - pieces.places.mean(axis=0)) / pieces.places.std(axis=0).max()).T
    terms, curve = np.column_stack([x**0, x, y, x * x, x * y, y * y, x**3]), 0 * missed
    for width in close * _NARROWING:
        roots = np.sqrt(_weights(missed - curve, width, pieces.is_seen))[:, None]
        curve = terms @ np.linalg.lstsq(terms * roots, missed * roots)[0]
    fits_curve = pieces.is_seen & (np.hypot(*(missed - curve).T) <= close)
    return np.asarray(fits_curve & (np.hypot(*curve.T) > close))
