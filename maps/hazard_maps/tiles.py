"""Web Mercator PNG tiles of a layer, and the legend that goes with them."""

from __future__ import annotations

import io
from functools import lru_cache
from typing import Any

import numpy as np
from PIL import Image

from hazard.arrays import Floats
from hazard.atlas.atlas import Atlas
from hazard.atlas.display import UNCERTAINTY, stored_layer, values_to_draw
from hazard.atlas.layer import Quality
from hazard.errors import InvalidInputError
from hazard.sites import labels
from hazard.text import Language, Text
from hazard_maps.colours import SCALES

TILE_SIZE = 256
MAX_ZOOM = 22
# A tile is a palette image of a few kB, and cannot exceed 66 kB.
_CACHED_TILES = 2048


@lru_cache(maxsize=_CACHED_TILES)
def tile_png(atlas: Atlas, edition: str, layer: str, z: int, x: int, y: int) -> bytes:
    """An XYZ tile. Each pixel has the colour of the value at its centre, or none."""
    lon, lat = np.meshgrid(*_pixel_centres(z, x, y))
    values = values_to_draw(atlas, edition, layer, lat.ravel(), lon.ravel())
    scale = SCALES[layer]
    image = Image.frombytes("P", lat.shape, scale.band(values).astype(np.uint8).tobytes())
    image.putpalette(bytes.fromhex("".join(colour[1:] for colour in scale.colours)) + bytes(3))
    file = io.BytesIO()
    image.save(file, "PNG", transparency=len(scale.colours))
    return file.getvalue()


def _pixel_centres(z: int, x: int, y: int) -> tuple[Floats, Floats]:
    """The longitudes of a tile's columns and the latitudes of its rows."""
    if not (0 <= z <= MAX_ZOOM and 0 <= x < 2**z and 0 <= y < 2**z):
        raise InvalidInputError(
            Text(
                "There is no tile {z}/{x}/{y}: z runs from 0 to {most}, and x and y from 0 to 2^z "
                "- 1."
            ).format(z=z, x=x, y=y, most=MAX_ZOOM),
            "z",
        )
    within = (np.arange(TILE_SIZE) + 0.5) / TILE_SIZE
    across, down = (x + within) / 2**z, (y + within) / 2**z
    return 360 * across - 180, np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * down))))


def legend(atlas: Atlas, edition: str, layer: str, language: Language = "en") -> dict[str, Any]:
    """What the tiles' colours mean, and whether any of them show an estimate."""
    stored = stored_layer(edition, layer)
    packs = [pack for pack in atlas.packs_of(edition) if stored in pack.entries]
    estimates = [pack.entries[stored].quality is Quality.ESTIMATED for pack in packs]
    note = _note(layer, estimates)
    scale = SCALES[layer]
    return {
        "edition": edition,
        "layer": layer,
        "title": scale.title.say(language),
        "unit": scale.unit,
        "available": bool(packs),
        "is_estimate": any(estimates),
        "note": note and note.say(language),
        "bands": scale.legend(language),
    }


def _note(layer: str, estimates: list[bool]) -> Text | None:
    if not estimates:
        return Text("No installed map has this layer.")
    if layer == UNCERTAINTY:
        return Text("Half the width of the 90% range, as a percentage of Ss.")
    if estimates[0]:
        return labels.ESTIMATE_MARK
    return (
        Text("Outside your own maps: {mark}").format(mark=labels.ESTIMATE_MARK)
        if any(estimates)
        else None
    )
