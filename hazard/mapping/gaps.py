"""How uncertain an interpolated surface is where its map was not read."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from hazard.arrays import Bools, Floats

# The range grows by this share of the local slope. Checked by hiding parts of the 2012 map.
_GROWTH = 0.6
# Level ground may end just past the last reading, so some of the whole map's slope always counts.
_MAP_SLOPE_SHARE = 0.25
_MAP_MEAN_WEIGHT = 0.01
_LEAST_LIMIT = 0.2


@dataclass(frozen=True, eq=False)
class Gaps:
    """`distance` is to the nearest read node. It, `spacing` and `near` are in km."""

    read: Bools
    distance: Floats
    spacing: tuple[float, float]
    near: float

    def nearby_mean(self, values: Floats) -> Floats:
        """The mean over the read nodes near each node, fading to the whole map's far from them."""
        size = [2 * round(self.near / step) + 1 for step in self.spacing]

        def blurred(field: Floats) -> Floats:
            return np.asarray(ndimage.uniform_filter(ndimage.uniform_filter(field, size), size))

        total = blurred(np.where(self.read, values, 0.0))
        total += _MAP_MEAN_WEIGHT * values[self.read].mean()
        return total / (blurred(self.read.astype(np.float64)) + _MAP_MEAN_WEIGHT)

    def drift(self, surface: Floats) -> Floats:
        """How far the map may stray from `surface`, in log value.

        It grows with distance, faster where the map is steep, up to the spread of the whole map.
        """
        squared = np.zeros_like(surface)
        for axis, step in enumerate(self.spacing):
            if surface.shape[axis] > 1:
                squared += np.gradient(surface, step, axis=axis) ** 2
        slope = np.sqrt(self.nearby_mean(squared) + _MAP_SLOPE_SHARE * squared[self.read].mean())
        limit = max(1.645 * float(surface[self.read].std()), _LEAST_LIMIT)
        return np.asarray(limit * np.tanh(_GROWTH * slope * self.distance / limit))
