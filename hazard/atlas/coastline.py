"""The land of Indonesia and its neighbours, for drawing and masking."""

from __future__ import annotations

import json
from typing import Any

import hazard_data

COASTLINE_FILE = hazard_data.FOLDER / "geography" / "coastline.geojson"


def coastline() -> dict[str, Any]:
    """A GeoJSON FeatureCollection, one MultiPolygon a country, that the caller may alter.

    Each feature has the properties `name` and `indonesia`. The outlines are Natural Earth's, good
    to about 3 km and without the smallest islands; `ground_at` is the judge of what is covered.
    """
    collection: dict[str, Any] = json.loads(COASTLINE_FILE.read_bytes())
    return collection
