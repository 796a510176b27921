"""Regularly spaced values in any CRS, and their way onto a WGS 84 grid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from pyproj import CRS
from rasterio.transform import Affine

from hazard.arrays import Floats, Indices
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Layer, NodeFlag
from hazard.atlas.layer_files import grid_of_pixels
from hazard.atlas.sampling import bilinear
from hazard.mapping.importing.extent import (
    REGION,
    WGS84,
    Bounds,
    bounds_of,
    grid_over,
    reproject,
    within_region,
)
from hazard.mapping.importing.fields import NO_VALUES, fields_to_import, per_g, read_values
from hazard.mapping.importing.quality import companion, trust_of_field
from hazard.mapping.importing.request import MAX_NODES, Field, FileLayers, Request, symbol
from hazard.mapping.importing.zones import zones_of_pixels
from hazard.text import Text

# A reprojected grid is this much finer than its source, so that sampling twice blurs little.
_REFINEMENT = 4
_REFINED_NODES = 2_000_000
# In steps: how far rounding may have moved a coordinate off its regular place.
_AXIS_TOLERANCE = 0.02
_PINNING_ROUNDS = 30


@dataclass(frozen=True)
class Lattice:
    """`transform` takes a column and a row to a pixel's corner; values lie at the centres."""

    transform: Affine
    shape: tuple[int, int]
    crs: CRS

    def positions(self, row: Floats, column: Floats) -> tuple[Floats, Floats]:
        """Longitude and latitude of nodes."""
        return reproject(*_apply(self.transform, column + 0.5, row + 0.5), self.crs, WGS84)

    @cached_property
    def in_wgs84(self) -> bool:
        """Whether rows and columns already run along WGS 84 parallels and meridians."""
        if self.transform.b or self.transform.d or not self.crs.is_geographic:
            return False
        probe = np.array([100.0, 135.0]), np.array([-6.0, 2.0])
        return bool(np.allclose(reproject(*probe, self.crs, WGS84), probe, rtol=0, atol=1e-7))

    @cached_property
    def bounds(self) -> Bounds:
        """In degrees, out to the edges of the pixels. NaN if no part of it is on the earth."""
        rows, columns = (np.linspace(-0.5, size - 0.5, 101) for size in self.shape)
        lon, lat = self.positions(*(axis.ravel() for axis in np.meshgrid(rows, columns)))
        placed = np.isfinite(lon) & np.isfinite(lat)
        return bounds_of(lon[placed], lat[placed])

    def cropped(self, request: Request) -> tuple[Lattice, tuple[slice, slice]]:
        """The part around Indonesia and its rows and columns, once its size proves acceptable."""
        within_region(request, self.bounds)
        rows, columns = slice(0, self.shape[0]), slice(0, self.shape[1])
        if self.in_wgs84:
            x, y = _apply(~self.transform, np.array(REGION[::2]), np.array(REGION[1::2]))
            rows, columns = _spanning(y, self.shape[0]), _spanning(x, self.shape[1])
        shape = rows.stop - rows.start, columns.stop - columns.start
        request.check_size(shape[0] * shape[1], "nodes")
        if min(shape) < 2:
            cause = Text("A grid needs 2 × 2 nodes, and it has {columns} × {rows}.")
            raise request.refusal(cause.format(columns=shape[1], rows=shape[0]))
        a, b, _, d, e, _ = self.transform[:6]
        x, y = _apply(self.transform, np.array(columns.start), np.array(rows.start))
        return Lattice(Affine(a, b, float(x), d, e, float(y)), shape, self.crs), (rows, columns)

    def regridded(self, request: Request, bands: Sequence[Floats]) -> tuple[Grid, list[Floats]]:
        """The bands on a WGS 84 grid: node for node if they are on one, else resampled."""
        return self._north_up(bands) if self.in_wgs84 else self._resampled(request, bands)

    def _north_up(self, bands: Sequence[Floats]) -> tuple[Grid, list[Floats]]:
        across, _, left, _, down, top = self.transform[:6]
        left, top = left + min(across, 0) * self.shape[1], top + max(down, 0) * self.shape[0]
        grid = grid_of_pixels(Affine(abs(across), 0, left, 0, -abs(down), top), self.shape)
        return grid, [band[:: -1 if down > 0 else 1, :: -1 if across < 0 else 1] for band in bands]

    def _resampled(self, request: Request, bands: Sequence[Floats]) -> tuple[Grid, list[Floats]]:
        # GDAL's warper approximates the transformation and blurs plateaus; the sampler does not.
        rows, columns = self.shape
        pixel = self._pixel_degrees()
        most_nodes = min(max(_REFINED_NODES, 4 * rows * columns), MAX_NODES)
        grid = grid_over(within_region(request, self.bounds), pixel / _REFINEMENT, most_nodes)
        lon, lat = (axis.ravel() for axis in np.meshgrid(grid.lons, grid.lats))
        with np.errstate(invalid="ignore"):
            column, row = _apply(~self.transform, *reproject(lon, lat, WGS84, self.crs))
        inside = (column >= 0) & (column <= columns) & (row >= 0) & (row <= rows)
        row = np.where(inside, np.clip(row - 0.5, 0, rows - 1), np.nan)
        column = np.clip(column - 0.5, 0, columns - 1)
        sampled = bilinear(Grid(0, 0, 1, 1, columns, rows), bands, -row, column)
        surfaces = [band.reshape(grid.shape) for band in sampled]
        if grid.lon_step <= pixel / 3:
            lon, lat = self.positions(*np.indices(self.shape, np.float64).reshape(2, -1))
            surfaces[0] = pinned(grid, surfaces[0], lat, lon, bands[0].ravel())
        return grid, surfaces

    def _pixel_degrees(self) -> float:
        row, column = np.array([[0.0, 1, 0], [0, 0, 1]]) + np.array(self.shape)[:, None] / 2
        lon, lat = self.positions(row, column)
        return float(np.hypot(lon[1:] - lon[0], lat[1:] - lat[0]).min())


@dataclass(frozen=True, eq=False)
class Axis:
    """`index` gives each coordinate's place among `size` evenly spaced ones."""

    start: float
    step: float
    size: int
    index: Indices


def regular_axis(coordinates: Floats) -> Axis | None:
    """The rising axis that the coordinates lie on, if any. Some of its places may be unused."""
    distinct, which = np.unique(coordinates.round(7), return_inverse=True)
    if len(distinct) < 2 or not np.isfinite(distinct).all():
        return None
    gaps = np.diff(distinct)
    places = np.append(0, np.rint(gaps / gaps[gaps < 1.5 * gaps.min()].mean()).cumsum())
    step = (distinct[-1] - distinct[0]) / places[-1]
    if np.abs((distinct - distinct[0]) / step - places).max() > _AXIS_TOLERANCE:
        return None
    index = places.astype(np.intp)[which]
    return Axis(float(distinct[0]), float(f"{step:.12g}"), int(places[-1]) + 1, index)


def lattice_of(x: Axis, y: Axis, crs: CRS) -> Lattice:
    transform = Affine(x.step, 0, x.start - x.step / 2, 0, y.step, y.start - y.step / 2)
    return Lattice(transform, (y.size, x.size), crs)


def pinned(grid: Grid, surface: Floats, lat: Floats, lon: Floats, values: Floats) -> Floats:
    """The surface with the four nodes around each point scaled, to give the point's own value."""
    usable = np.isfinite(bilinear(grid, [surface], lat, lon)[0] * values)
    lat, lon, values = lat[usable], lon[usable], values[usable]
    row, column = (axis.round(6) for axis in grid.locate(lat, lon))
    rows = np.clip([np.floor(row), np.ceil(row)], 0, grid.rows - 1)
    columns = np.clip([np.floor(column), np.ceil(column)], 0, grid.columns - 1)
    corners = (rows[:, None] * grid.columns + columns).astype(np.intp).ravel()
    nodes, shared = np.unique(corners, return_inverse=True)
    surface = surface.copy()
    for _ in range(_PINNING_ROUNDS):
        ratio = values / bilinear(grid, [surface], lat, lon)[0]
        if np.allclose(ratio, 1, rtol=1e-7, atol=0):
            break
        surface.reshape(-1)[nodes] *= np.bincount(shared, np.tile(ratio, 4)) / np.bincount(shared)
    return surface


def _apply(transform: Affine, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f


def _spanning(ends: Floats, size: int) -> slice:
    return slice(max(int(ends.min()) - 1, 0), min(int(ends.max()) + 2, size))


def read_lattice(request: Request, lattice: Lattice, fields: Sequence[Field]) -> FileLayers:
    layers = {
        name: _layer_on_lattice(request, name, lattice, field, fields)
        for name, field in fields_to_import(request, fields).items()
    }
    return FileLayers(layers, _method_of(lattice))


def _method_of(lattice: Lattice) -> Text:
    method = (
        Text("A grid of {columns} × {rows} nodes, kept node for node.")
        if lattice.in_wgs84
        else Text("A grid of {columns} × {rows} nodes in {crs}, resampled onto WGS 84.")
    )
    return method.format(columns=lattice.shape[1], rows=lattice.shape[0], crs=lattice.crs.name)


def _layer_on_lattice(
    request: Request, name: str, lattice: Lattice, field: Field, fields: Sequence[Field]
) -> Layer:
    value = read_values(request, name, field)
    trust = trust_of_field(request, name, value, field, fields)
    value = np.where(trust.kept, value, np.nan)
    if name == "zone":
        return zones_of_pixels(request, value, lattice.transform, lattice.crs, trust.quality)
    ends = _range(request, name, value, field, fields)
    marks = [trust.extrapolated.astype(np.float64)] if trust.extrapolated.any() else []
    grid, (value, *others) = lattice.regridded(request, [value, *ends, *marks])
    if np.isnan(value).all():
        raise request.refusal(NO_VALUES.format(layer=symbol(name)))
    flags = ((others.pop() > 0) * NodeFlag.EXTRAPOLATED).astype(np.uint8) if marks else None
    if not ends:
        return GridLayer(grid, value, trust.quality, flags=flags)
    low, high = np.minimum(others[0], value), np.maximum(others[1], value)
    return GridLayer(grid, value, trust.quality, low, high, flags)


def _range(
    request: Request, name: str, value: Floats, field: Field, fields: Sequence[Field]
) -> list[Floats]:
    """The low and the high end, if the file has both. A missing end is the value itself."""
    low, high = companion(fields, field, "low"), companion(fields, field, "high")
    if low is None or high is None:
        return []
    divisor = per_g(request.units.get(name))
    ends = [end.scaled(end.read()) / divisor for end in (low, high)]
    return [np.where(np.isfinite(end + value) & (end > 0), end, value) for end in ends]
