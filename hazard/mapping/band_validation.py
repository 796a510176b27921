"""How well contour interpolation recovers values that it was not given."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from hazard.atlas.layer import GridLayer
from hazard.atlas.sampling import bilinear

# Latitude, longitude and 2012 values, as papers read them off the map. docs/maps.md cites them.
PUBLISHED_SITES = {
    "Palembang": (-2.99, 104.76, {"ss": 0.264, "s1": 0.165}),
    "Bengkulu": (-3.7942, 102.2532, {"ss": 1.131, "s1": 0.509, "pga": 0.445}),
}


def errors_at_published_sites(layers: Mapping[str, GridLayer]) -> dict[str, dict[str, float]]:
    """By place and layer, as a signed share of the published value."""

    def sample(layer: GridLayer, lat: float, lon: float) -> float:
        return float(bilinear(layer.grid, [layer.value], np.array([lat]), np.array([lon]))[0][0])

    return {
        place: {name: sample(layers[name], lat, lon) / value - 1 for name, value in values.items()}
        for place, (lat, lon, values) in PUBLISHED_SITES.items()
    }
