"""What the 2012 map says about a position: its level, its relief and the run of its contours."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage, special

from hazard.arrays import Floats
from hazard.atlas.grid import KM_PER_DEGREE
from hazard.atlas.layer import GridLayer, NodeFlag
from hazard.atlas.sampling import bilinear

KRIGED = ("ss", "s1")

# Gaussian widths in km at which the 2012 surface is split into fine, middle and broad relief.
_SCALES_KM = (5.5, 22.0, 66.0)
_ROUGHNESS_KM = 17.0
_RIDGE_KM = (8.0, 45.0)
_STRIKE_KM = 110.0
_FLAT_SLOPE_SQUARED = 3e-7  # per km²; gentler slopes have no direction to speak of
_REMOTE_KM = 50.0


@dataclass(frozen=True, eq=False)
class Setting:
    """Positions with their traits. Every array has a row for each position.

    `trend` holds each layer's regressors, and `relief` its 2012 ridges and hollows in log value.
    `strike` is (cos 2θ, sin 2θ) of the direction θ across the 2012 contours, shortened where
    they have no common direction. `traits` say how rough the 2019 map is likely to be.
    """

    east_km: Floats
    south_km: Floats
    trend: dict[str, Floats]
    relief: dict[str, Floats]
    strike: Floats
    traits: dict[str, Floats]


class Guide:
    def __init__(self, earlier: Mapping[str, GridLayer]) -> None:
        self.earlier = earlier
        self._grid, flags = earlier["ss"].grid, earlier["ss"].flags
        self._step_km = self._grid.lat_step * KM_PER_DEGREE
        self._read = np.ones(self._grid.shape, bool)
        if flags is not None:
            self._read = (flags & NodeFlag.UNREAD) == 0
        logs = {name: np.log(earlier[name].value) for name in KRIGED}
        self._parts = {name: self._split(logs[name]) for name in KRIGED}
        both = (logs["ss"] + logs["s1"]) / 2
        self._strike = self._contour_direction(both)
        level = self._blur(logs["ss"], _SCALES_KM[1])
        wrinkles = (both - self._blur(both, _ROUGHNESS_KM)) ** 2
        to_reading = ndimage.distance_transform_edt(~self._read, self._step_km)
        ridges = self._blur(logs["ss"], _RIDGE_KM[0]) - self._blur(logs["ss"], _RIDGE_KM[1])
        # Each is scaled to vary by about 1, and held within what the official points span.
        self._traits = {
            "rough": np.minimum(
                np.log(np.sqrt(self._blur(wrinkles, _ROUGHNESS_KM)) + 0.005) + 4, 2
            ),
            "ridge": np.clip(10 * ridges, -1, 2),
            "high": 4 * np.clip(level + 0.3, 0, 0.7),
            "low": np.clip(-1 - level, 0, 2),
            "remote": np.tanh(to_reading / _REMOTE_KM),
        }

    def at(self, lat: Floats, lon: Floats) -> Setting:
        def sample(*bands: Floats) -> list[Floats]:
            return bilinear(self._grid, bands, lat, lon)

        parts = {name: sample(*self._parts[name]) for name in KRIGED}
        traits = dict(zip(self._traits, sample(*self._traits.values()), strict=True))
        # The points depart from the 2012 map most in the east, and least from Java to Sumbawa.
        traits["east"] = special.expit(lon - 118)
        along_arc = special.expit(3 * (lon - 105.3)) * (1 - traits["east"])
        traits["java"] = along_arc * np.exp(-(((lat + 7.5) / 1.5) ** 2))
        return Setting(
            east_km=lon * KM_PER_DEGREE,
            south_km=-lat * KM_PER_DEGREE,
            trend={name: np.column_stack([np.ones(len(lat)), *parts[name]]) for name in KRIGED},
            relief={name: parts[name][1] + parts[name][2] for name in KRIGED},
            strike=np.column_stack(sample(*self._strike)),
            traits=traits,
        )

    def _blur(self, field: Floats, km: float) -> Floats:
        return np.asarray(ndimage.gaussian_filter(field, km / self._step_km, mode="nearest"))

    def _split(self, surface: Floats) -> list[Floats]:
        """Parts that sum to the surface, from the finest to the broadest."""
        blurred = [surface, *(self._blur(surface, km) for km in _SCALES_KM)]
        return [*(finer - broader for finer, broader in pairwise(blurred)), blurred[-1]]

    def _contour_direction(self, surface: Floats) -> list[Floats]:
        """From the structure tensor, in which slopes that were read count most."""
        down, across = np.gradient(self._blur(surface, 1.5 * self._step_km), self._step_km)
        weight = self._read + 0.05
        xx, xy, yy = (
            self._blur(weight * product, _STRIKE_KM)
            for product in (across * across, across * down, down * down)
        )
        total = xx + yy + _FLAT_SLOPE_SQUARED * self._blur(weight, _STRIKE_KM)
        return [(xx - yy) / total, 2 * xy / total]
