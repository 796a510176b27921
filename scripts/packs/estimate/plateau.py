"""The scale on which the map is kriged: log value, with the plateau opened into a step.

The official map follows the probabilistic value up to the plateau, stays there while that value
goes on rising, and leaves it only close to a fault. Giving the plateau a width lets a smooth
process come back as exactly 1.5 or 0.6 over whole areas.
"""

from __future__ import annotations

import numpy as np

from hazard.arrays import Floats
from scripts.packs.official_points import PLATEAUS, OfficialPoints

WIDTH = 0.15

# Standard deviations in g of a value inverted from a station's row, and of a published one.
_STATION_NOISE = 0.003
_PUBLISHED_NOISE = 0.0005
_POSITION_NOISE = 0.002  # in log value


def opened(values: Floats, layer: str) -> Floats:
    above = np.log(values / PLATEAUS[layer])
    return np.asarray(above + WIDTH * np.heaviside(above, 0.5))


def closed(levels: Floats, layer: str) -> Floats:
    return np.asarray(PLATEAUS[layer] * np.exp(levels - np.clip(levels, 0, WIDTH)))


def noise_variance(points: OfficialPoints, layer: str) -> Floats:
    """Of each point's level. A point on the plateau may be anywhere near the step's middle."""
    values = points.values(layer)
    rounding = np.where(np.isnan(points.pga), _STATION_NOISE, _PUBLISHED_NOISE) / values
    within_step = (values == PLATEAUS[layer]) * 0.15 * WIDTH
    return np.asarray(rounding**2 + within_step**2 + _POSITION_NOISE**2)
