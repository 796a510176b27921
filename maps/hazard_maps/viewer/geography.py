"""What is drawn for orientation: towns, and the official points behind an estimate."""

from __future__ import annotations

import json
from typing import Any

from hazard.atlas.atlas import Atlas
from hazard.atlas.coastline import coastline
from hazard.positions.places import all_places

OFFICIAL_POINTS = "official_points.geojson"


def backdrop(smallest_town: int = 0) -> dict[str, Any]:
    """The land as GeoJSON, and `[name, lat, lon, population]` of towns, the largest first."""
    towns = [
        [place.name, round(place.lat, 4), round(place.lon, 4), place.population]
        for place in all_places()
        if place.population >= smallest_town
    ]
    return {"land": coastline(), "towns": towns}


def editions_with_points(atlas: Atlas) -> set[str]:
    return {pack.provenance.edition for pack in atlas.packs if OFFICIAL_POINTS in pack.checksums}


def official_points(atlas: Atlas, edition: str) -> dict[str, Any]:
    """A GeoJSON FeatureCollection, empty for an edition that rests on no such points."""
    features = [
        feature
        for pack in atlas.packs_of(edition)
        if OFFICIAL_POINTS in pack.checksums
        for feature in json.loads(pack.read(OFFICIAL_POINTS))["features"]
    ]
    return {"type": "FeatureCollection", "features": features}
