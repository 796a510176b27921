"""Layers from values at points, gridded or scattered."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from pyproj import CRS

from hazard.arrays import Floats, Indices
from hazard.atlas.layer import Layer
from hazard.mapping.importing.frames import WGS84, bounds_of, elsewhere, in_region, reproject
from hazard.mapping.importing.gridded import read_lattice
from hazard.mapping.importing.lattice import Axis, lattice_of, regular_axis
from hazard.mapping.importing.request import (
    MAX_NODES,
    MAX_POINTS,
    Field,
    FileLayers,
    Request,
    symbol,
)
from hazard.mapping.importing.scattered import layer_from_points
from hazard.mapping.importing.trust import trust_of_field
from hazard.mapping.importing.values import fields_to_import, read_values

# Rounded coordinates always lie on some lattice; on a real one, most points have neighbours.
_SHARE_WITH_NEIGHBOURS = 0.9
_REPEAT_TOLERANCE = 0.02


def read_points(
    request: Request, x: Floats, y: Floats, crs: CRS, fields: Sequence[Field]
) -> FileLayers:
    request.check_size(len(x), MAX_POINTS, "points")
    lon, lat = reproject(x, y, crs, WGS84)
    rows = np.flatnonzero(in_region(lon, lat))
    if not rows.size:
        placed = np.isfinite(lon + lat)
        raise elsewhere(request, bounds_of(lon[placed], lat[placed]))
    if len(rows) < len(x):
        request.note(
            f"Left out, for want of a position in or near Indonesia: {len(x) - len(rows):,} points."
        )
    place = np.unique(x[rows].round(7) + 1j * y[rows].round(7), return_inverse=True)[1]
    first = rows[np.unique(place, return_index=True)[1]]
    lon, lat = lon[first], lat[first]
    merged = [replace(field, read=partial(_per_place, field, rows, place)) for field in fields]
    if len(first) < len(rows):
        for name, field in fields_to_import(request, fields).items():
            _check_repeats(request, name, field.read()[rows], place, lon, lat)

    across, up = regular_axis(x[first]), regular_axis(y[first])
    if across and up and _is_grid(across, up):
        spread = [replace(field, read=partial(_on_lattice, field, across, up)) for field in merged]
        return read_lattice(request, lattice_of(across, up, crs), spread)
    layers = {
        name: _scattered_layer(request, name, lon, lat, field, merged)
        for name, field in fields_to_import(request, merged).items()
    }
    return FileLayers(layers, f"Linear interpolation between {len(first):,} scattered points.")


def _per_place(field: Field, rows: Indices, place: Indices) -> Floats:
    """Where a position is repeated, its highest value."""
    highest = np.full(place.max() + 1, np.nan)
    np.fmax.at(highest, place, field.read()[rows])
    return highest


def _check_repeats(
    request: Request, name: str, values: Floats, place: Indices, lon: Floats, lat: Floats
) -> None:
    values = np.where(values > 0, values, np.nan)
    lowest, highest = np.full((2, len(lon)), np.nan)
    np.fmin.at(lowest, place, values)
    np.fmax.at(highest, place, values)
    for at in np.flatnonzero(highest > lowest * (1 + _REPEAT_TOLERANCE))[:1]:
        request.doubt(
            f"it gives {symbol(name)} as both {lowest[at]:g} and {highest[at]:g} at latitude "
            f"{lat[at]:g}, longitude {lon[at]:g}.",
            "the higher value is taken",
        )


def _is_grid(across: Axis, up: Axis) -> bool:
    if across.size * up.size > MAX_NODES:
        return False
    taken = np.zeros((up.size + 2, across.size + 2), np.bool_)
    row, column = up.index + 1, across.index + 1
    taken[row, column] = True
    in_column = taken[row - 1, column] | taken[row + 1, column]
    in_row = taken[row, column - 1] | taken[row, column + 1]
    return bool((in_column & in_row).mean() >= _SHARE_WITH_NEIGHBOURS)


def _on_lattice(field: Field, across: Axis, up: Axis) -> Floats:
    values = np.full((up.size, across.size), np.nan)
    values[up.index, across.index] = field.read()
    return values


def _scattered_layer(
    request: Request, name: str, lon: Floats, lat: Floats, field: Field, fields: Sequence[Field]
) -> Layer:
    if name == "zone":
        raise request.refusal("zones cannot be drawn from scattered points. Give them as polygons.")
    values = read_values(request, name, field)
    trust = trust_of_field(request, name, values, field, fields)
    used = trust.fit_to_interpolate
    return layer_from_points(request, name, lon[used], lat[used], values[used], trust.quality)
