"""From band polygons to a grid."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import rasterio.features
import shapely

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Quality
from hazard.atlas.layer_files import pixel_transform
from hazard.mapping.bands import layer_from_intervals
from hazard.mapping.importing.extent import Shapes, grid_over, within_region
from hazard.mapping.importing.request import Request, symbol
from hazard.text import Text

# Enough for the whole country at 0.05°, as in the bundled maps. A smaller map gets a finer grid.
_MOST_NODES = 450_000
_NODES_ALONG = 400
_FINEST_NEEDED = 0.05
_NOTICEABLE_OVERLAP = 0.01


def layer_from_bands(
    request: Request, name: str, areas: Shapes, low: Floats, high: Floats, quality: Quality
) -> GridLayer:
    """Where polygons overlap, the smaller one lies on top, as when bands are stacked."""
    grid = grid_for(request, areas)
    order = np.argsort(-shapely.area(areas), kind="stable")
    # Every pixel that a polygon touches has a value, so that islets and edges keep theirs.
    touched, holding = burn(grid, areas, order, all_touched=True), burn(grid, areas, order)
    which = np.where(holding >= 0, holding, touched)
    inside = which >= 0
    if not inside.any():
        raise request.refusal(Text("None of its polygons is in Indonesia."))
    beneath = burn(grid, areas, order[::-1])
    differing = (low[beneath] != low[holding]) | (high[beneath] != high[holding])
    if differing.sum() > _NOTICEABLE_OVERLAP * inside.sum():
        note = Text("{layer}: where its polygons overlap, the smaller one is taken.")
        request.note("polygons_overlap", note.format(layer=symbol(name)))
    floor, ceiling = (np.where(inside, end[which], np.nan) for end in (low, high))
    if (low == high).all():
        text = Text("{layer}: each polygon has one value, which holds all over it.")
        request.note("flat_polygons", text.format(layer=symbol(name)))
        return GridLayer(grid, floor, quality)
    ends = np.union1d(low, high)
    levels = tuple(ends[(ends > 0) & np.isfinite(ends)].tolist())
    return masked(layer_from_intervals(grid, floor, ceiling, quality, levels), inside)


def grid_for(request: Request, shapes: Shapes) -> Grid:
    west, south, east, north = bounds = within_region(request, tuple(shapely.total_bounds(shapes)))
    step = min(max(east - west, north - south) / _NODES_ALONG, _FINEST_NEEDED)
    return grid_over(bounds, step, _MOST_NODES)


def burn(grid: Grid, shapes: Shapes, order: Indices, all_touched: bool = False) -> Indices:
    """At each node, the index of the last shape in `order` that covers it, or -1."""
    burnt = rasterio.features.rasterize(
        zip(shapes[order], order.tolist(), strict=True),
        grid.shape,
        fill=-1,
        transform=pixel_transform(grid),
        all_touched=all_touched,
        dtype="int32",
    )
    return np.asarray(burnt, dtype=np.intp)


def masked(layer: GridLayer, inside: Bools) -> GridLayer:
    value, low, high = (
        None if band is None else np.where(inside, band, np.nan)
        for band in (layer.value, layer.low, layer.high)
    )
    assert value is not None
    return replace(layer, value=value, low=low, high=high)
