"""What is drawn for orientation: towns, and the official points behind an estimate."""

from __future__ import annotations

from typing import Any

from hazard.atlas.atlas import Atlas
from hazard.atlas.coastline import coastline
from hazard.mapping.official_points import POINTS_FILE, attached_points
from hazard.positions.places import importance, landmarks


def backdrop(smallest_town: int = 0) -> dict[str, Any]:
    """The land as GeoJSON, and `[name, lat, lon, population]` of labels, the largest first.

    A regency or a district counts as a town of a typical size for its level.
    """
    towns = [
        [place.name, round(place.lat, 4), round(place.lon, 4), importance(place)]
        for place in landmarks()
        if importance(place) >= smallest_town
    ]
    return {"land": coastline(), "towns": towns}


def editions_with_points(atlas: Atlas) -> set[str]:
    return {pack.provenance.edition for pack in atlas.packs if POINTS_FILE in pack.checksums}


def official_points(atlas: Atlas, edition: str) -> dict[str, Any]:
    """A GeoJSON FeatureCollection, empty for an edition that rests on no such points."""
    return {"type": "FeatureCollection", "features": attached_points(atlas.packs_of(edition))}
