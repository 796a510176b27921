"""Keeping the better of a picture and the bundled estimate, inside each band.

A picture fixes the value along its contours and is vague between them. The estimate is exact at
the official points and vague far from them. Each counts by its precision, within the band.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hazard.arrays import Floats
from hazard.atlas.layer import GridLayer, NodeFlag
from hazard.atlas.sampling import bilinear
from hazard.mapping.digitising.reference import Reference
from hazard.mapping.pinning import pinned

_SPREADS_IN_RANGE = 3.3  # standard deviations in a 90% range
_PICTURE_SPREAD = 0.2  # of a band's width
_LEAST_SPREAD = 0.015  # of the estimate, which is its rounding at the points
_DECIMALS = 5


def blended(layer: GridLayer, reference: Reference) -> GridLayer:
    """The layer with its values moved within their range. Plateaus and ranges stay as they are."""
    estimate, grid = reference.estimate, layer.grid
    assert estimate is not None
    assert estimate.low is not None
    assert estimate.high is not None
    assert layer.low is not None
    assert layer.high is not None
    assert layer.flags is not None
    free = (layer.low < layer.high) & (layer.flags & NodeFlag.POSSIBLE_PEAK == 0)
    free &= layer.value != reference.plateau
    row, column = np.nonzero(free)
    fields = [estimate.value, estimate.low, estimate.high]
    guess, low, high = np.log(bilinear(estimate.grid, fields, grid.lats[row], grid.lons[column]))
    spread = np.sqrt(
        np.maximum(((high - low) / _SPREADS_IN_RANGE) ** 2 - _LEAST_SPREAD**2, 0) + 0.003**2
    )
    own_spread = _PICTURE_SPREAD * np.log(layer.high[free] / layer.low[free])
    weight = np.nan_to_num(own_spread**2 / (own_spread**2 + spread**2))

    value = layer.value.copy()
    value[free] *= np.exp(weight * np.nan_to_num(guess - np.log(value[free])))
    if reference.kind == "points":
        value = np.where(free, _through_points(layer, value, reference), value)
    return replace(layer, value=np.clip(value.round(_DECIMALS), layer.low, layer.high))


def _through_points(layer: GridLayer, value: Floats, reference: Reference) -> Floats:
    """Only the points that the picture bears out, lest one beyond a contour make a spike."""
    assert layer.low is not None
    assert layer.high is not None
    value = np.clip(value, layer.low, layer.high)
    low, high = bilinear(layer.grid, [layer.low, layer.high], reference.lat, reference.lon)
    inside = (reference.values >= low) & (reference.values <= high)
    lat, lon, known = reference.lat[inside], reference.lon[inside], reference.values[inside]
    return pinned(layer.grid, np.nan_to_num(value), lat, lon, known, reference.plateau)
