"""How well a 2019 map agrees with the values that the official service gave at single points."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from hazard.arrays import Floats
from hazard.atlas.atlas import Atlas, bundled_packs
from hazard.atlas.grid import Grid
from hazard.atlas.sampling import bilinear
from hazard.mapping.importing.request import symbol

COMPARED = ("ss", "s1", "pga")
_POINTS_FILE = "official_points.geojson"

# Most points were recovered from design values of two decimals, and a few are mistranscribed.
CLOSE_SHARE, CLOSE_G = 0.10, 0.01
LEAST_CLOSE = 0.85
# PGA has few points, all but one in western Java, so its median is a rougher measure.
MOST_DIFFERENCE = {"ss": 0.04, "s1": 0.04, "pga": 0.08}
MOST_BIAS = {"ss": 0.02, "s1": 0.02, "pga": 0.05}
# A fault in one part of the country must not hide behind the many points on Java.
_STRIP_DEGREES, _LEAST_IN_STRIP, _LEAST_CLOSE_IN_STRIP = 4, 10, 0.5


@dataclass(frozen=True, slots=True)
class Agreement:
    """One layer against the official points that it covers. All figures are shares of one.

    `difference` is the median size of the relative difference, and `bias` its median. `close` is
    the share of points within 10% or 0.01 g, and `least_close` that in the worst strip.
    """

    layer: str
    points: int
    difference: float
    bias: float
    close: float
    least_close: float

    @property
    def agrees(self) -> bool:
        return (
            self.difference <= MOST_DIFFERENCE[self.layer]
            and abs(self.bias) <= MOST_BIAS[self.layer]
            and self.close >= LEAST_CLOSE
            and self.least_close >= _LEAST_CLOSE_IN_STRIP
        )

    def __str__(self) -> str:
        patchy = self.close >= LEAST_CLOSE and self.least_close < _LEAST_CLOSE_IN_STRIP
        return (
            f"{symbol(self.layer)} at {self.points} official points: median difference "
            f"{self.difference:.1%}, bias {round(self.bias, 3) + 0:+.1%}, {self.close:.0%} within "
            f"{CLOSE_SHARE:.0%}"
        ) + f" but {self.least_close:.0%} in one part of the country" * patchy


def agreement_of(name: str, grid: Grid, values: Floats) -> Agreement | None:
    """None if the layer has a value at no official point."""
    points = _trusted_points()
    sampled = bilinear(grid, [values], points["lat"], points["lon"])[0]
    both = np.isfinite(sampled + points[name])
    if not both.any():
        return None
    official, excess = points[name][both], (sampled - points[name])[both]
    close = np.abs(excess) <= np.maximum(CLOSE_SHARE * official, CLOSE_G)
    strips = (points["lon"][both] // _STRIP_DEGREES).astype(np.intp)
    counts = np.bincount(strips)
    telling = counts >= _LEAST_IN_STRIP
    by_strip = np.bincount(strips, close)[telling] / counts[telling]
    return Agreement(
        name,
        len(official),
        difference=float(np.median(np.abs(excess) / official)),
        bias=float(np.median(excess / official)),
        close=float(close.mean()),
        least_close=float(by_strip.min(initial=1)),
    )


@cache
def _trusted_points() -> Mapping[str, Floats]:
    [pack] = Atlas(bundled_packs()).packs_of("2019")
    features = json.loads(pack.read(_POINTS_FILE))["features"]
    rows = [
        [*feature["geometry"]["coordinates"], *map(feature["properties"].get, COMPARED)]
        for feature in features
        if feature["properties"]["trusted"]
    ]
    return dict(zip(("lon", "lat", *COMPARED), np.array(rows, np.float64).T, strict=True))
