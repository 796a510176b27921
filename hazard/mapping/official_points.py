"""The official values at single points that a pack rests on."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

import numpy as np

from hazard.arrays import Floats
from hazard.atlas.pack import Pack

POINTS_FILE = "official_points.geojson"


def attached_points(packs: Iterable[Pack]) -> list[dict[str, Any]]:
    """The GeoJSON features of the official points that these packs rest on."""
    return [
        feature
        for pack in packs
        if POINTS_FILE in pack.checksums
        for feature in json.loads(pack.read(POINTS_FILE))["features"]
    ]


def trusted_points(packs: Iterable[Pack]) -> dict[str, Floats]:
    """Their `lon`, `lat`, `ss`, `s1` and `pga`, which is NaN where it was not published.

    `ss_error` and `s1_error` are the shares by which the estimate misses a point that it lacks.
    """
    layers = ("ss", "s1", "pga", "ss_error", "s1_error")
    rows = [
        [*feature["geometry"]["coordinates"], *map(feature["properties"].get, layers)]
        for feature in attached_points(packs)
        if feature["properties"]["trusted"]
    ]
    names = ("lon", "lat", *layers)
    return dict(zip(names, np.array(rows, np.float64).reshape(-1, len(names)).T, strict=True))
