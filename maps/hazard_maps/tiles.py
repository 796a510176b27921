"""Web Mercator PNG tiles of a layer, and the legend that goes with them."""

from __future__ import annotations

import io
from functools import lru_cache
from typing import Any

import numpy as np
from PIL import Image

from hazard.arrays import Floats
from hazard.atlas.atlas import Atlas
from hazard.atlas.display import UNCERTAINTY, values_to_draw
from hazard.atlas.layer import Quality
from hazard.atlas.pack import Pack
from hazard.errors import InvalidInputError
from hazard.sites import labels
from hazard.sites.design_layers import (
    CHANGES,
    DESIGN_UNITS,
    USUAL_CONDITIONS,
    SiteConditions,
    edition_before,
    no_design_values,
    sample_design,
    sources_of,
)
from hazard.standard.choices import SOIL_NAMES
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text, joined, verbatim
from hazard_maps.colours import SCALES, UNDECIDED
from hazard_maps.wording import WORST_CASE

TILE_SIZE = 256
MAX_ZOOM = 22
# A tile is a palette image of a few kB, and cannot exceed 66 kB.
_CACHED_TILES = 2048


@lru_cache(maxsize=_CACHED_TILES)
def tile_png(
    atlas: Atlas,
    edition: str,
    layer: str,
    z: int,
    x: int,
    y: int,
    conditions: SiteConditions = USUAL_CONDITIONS,
) -> bytes:
    """An XYZ tile. Each pixel has the colour of the value at its centre, or none."""
    file = io.BytesIO()
    layer_image(atlas, edition, layer, *_pixel_centres(z, x, y), conditions).save(file, "PNG")
    return file.getvalue()


def layer_image(
    atlas: Atlas, edition: str, layer: str, lons: Floats, lats: Floats, conditions: SiteConditions
) -> Image.Image:
    """A palette image, with a column for each longitude and a row for each latitude."""
    sources_of(edition, layer)  # which refuses a layer that the edition lacks
    lon, lat = (each.ravel() for each in np.meshgrid(lons, lats))
    scale = SCALES[layer]
    clear = len(scale.colours)
    if layer in DESIGN_UNITS:
        samples = sample_design(atlas, edition, layer, lat, lon, conditions)
        bands = scale.band(samples.value)
        if layer in CHANGES:
            bands[(samples.low < 0) & (samples.high > 0)] = clear + 1
    else:
        bands = scale.band(values_to_draw(atlas, edition, layer, lat, lon))
    image = Image.frombytes("P", (len(lons), len(lats)), bands.astype(np.uint8).tobytes())
    image.putpalette(bytes.fromhex("".join([*scale.colours, "000000", UNDECIDED]).replace("#", "")))
    image.info["transparency"] = clear
    return image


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


def offered_layers(atlas: Atlas, edition: str) -> list[str]:
    """The layers of bedrock values that some installed map has."""
    chosen = EDITIONS[edition]
    installed = {name for pack in atlas.packs_of(edition) for name in pack.entries}
    layers = [name for name in chosen.layers if name in installed or name in chosen.required]
    return layers + [UNCERTAINTY] * ("ss" in layers)


def packs_behind(atlas: Atlas, edition: str, layer: str) -> list[Pack]:
    """The maps that a layer is drawn from, the governing ones first."""
    behind = (
        pack
        for year, name in sources_of(edition, layer)
        for pack in atlas.packs_of(year)
        if name in pack.entries
    )
    return list({pack.folder: pack for pack in behind}.values())


def legend(
    atlas: Atlas,
    edition: str,
    layer: str,
    language: Language = "en",
    conditions: SiteConditions = USUAL_CONDITIONS,
) -> dict[str, Any]:
    """What the tiles' colours mean, and whether any of them show an estimate."""
    by_source = [
        [
            pack.entries[name].quality is Quality.ESTIMATED
            for pack in atlas.packs_of(year)
            if name in pack.entries
        ]
        for year, name in sources_of(edition, layer)
    ]
    # The layer is as good as the worst of the maps that it rests on.
    estimates = max(by_source, key=lambda each: (not each, each[:1], any(each)))
    lacking = no_design_values(conditions) if layer in DESIGN_UNITS else None
    note = lacking or _note(layer, estimates)
    scale = SCALES[layer]
    undecided = {
        "colour": UNDECIDED,
        "label": Text("Cannot tell a rise from a fall").say(language),
    }
    return {
        "edition": edition,
        "layer": layer,
        "title": _title(edition, layer, conditions).say(language),
        "unit": scale.unit,
        "available": bool(estimates) and not lacking,
        "is_estimate": any(estimates),
        "note": note and note.say(language),
        "bands": scale.legend(language),
        "undecided": undecided if layer in CHANGES else None,
    }


def _title(edition: str, layer: str, conditions: SiteConditions) -> Text:
    """A design value means nothing without its site class, so its title has that."""
    parts = [SCALES[layer].title]
    if layer in CHANGES:
        parts[0] += Text("since {year}").format(year=edition_before(edition))
    if layer in DESIGN_UNITS:
        soil = conditions.soil
        parts.append(Text("site class {name}").format(name=soil.site_class))
        if soil.code != soil.site_class:
            parts[-1] += verbatim("({name})").format(name=SOIL_NAMES[soil])
        if layer == "sdc":
            parts.append(Text("risk category {name}").format(name=conditions.risk.name))
        if conditions.conservative:
            parts.append(WORST_CASE)
    return joined(parts)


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
