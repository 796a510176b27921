"""The tiles, described for a GIS: TileJSON for one layer, and WMTS capabilities for all."""

from __future__ import annotations

import html
from collections.abc import Iterator, Sequence
from math import pi
from typing import Any, NamedTuple
from urllib.parse import urlencode

from jinja2 import Environment, PackageLoader

from hazard.atlas.atlas import Atlas
from hazard.atlas.grid import NATIONAL_GRID
from hazard.atlas.pack import translated
from hazard.sites.design_layers import DESIGN_UNITS, USUAL_CONDITIONS, SiteConditions, design_layers
from hazard.standard.editions import EDITIONS
from hazard.text import Language
from hazard_maps import tiles

# About 40 m a pixel. The maps' own grids are a hundred times coarser.
_FINEST_ZOOM = 12
_HALF_WORLD = pi * 6_378_137  # in Web Mercator metres


class _Described(NamedTuple):
    identifier: str
    title: str
    source: str
    tiles: str
    legend: str


def tilejson(
    atlas: Atlas,
    edition: str,
    layer: str,
    conditions: SiteConditions,
    maps_url: str,
    language: Language,
) -> dict[str, Any]:
    """TileJSON 3.0. `maps_url` is the address of /v1/maps, as the client reaches it."""
    described = _describe(atlas, edition, layer, conditions, maps_url, language)
    return {
        "tilejson": "3.0.0",
        "name": described.title,
        # Clients put the attribution into their page as HTML.
        "attribution": html.escape(f"{described.title}. {described.source}"),
        "tiles": [described.tiles],
        "bounds": NATIONAL_GRID.bounds,
        "minzoom": 0,
        "maxzoom": _FINEST_ZOOM,
    }


def wmts_capabilities(
    atlas: Atlas, each: Sequence[SiteConditions], maps_url: str, address: str, language: Language
) -> str:
    """Every layer that has a map, and the design layers once for `each` of the conditions."""
    layers = [_describe(atlas, *layer, maps_url, language) for layer in _offered(atlas, each)]
    templates = Environment(
        loader=PackageLoader("hazard_maps"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    return templates.get_template("wmts.xml").render(
        layers=layers,
        bounds=NATIONAL_GRID.bounds,
        zooms=range(_FINEST_ZOOM + 1),
        half_world=_HALF_WORLD,
        tile_size=tiles.TILE_SIZE,
        address=address,
    )


def _offered(
    atlas: Atlas, each: Sequence[SiteConditions]
) -> Iterator[tuple[str, str, SiteConditions]]:
    for year in EDITIONS:
        yield from ((year, name, USUAL_CONDITIONS) for name in tiles.offered_layers(atlas, year))
        yield from ((year, name, conditions) for name in design_layers(year) for conditions in each)


def _describe(
    atlas: Atlas,
    edition: str,
    layer: str,
    conditions: SiteConditions,
    maps_url: str,
    language: Language,
) -> _Described:
    """The title carries the estimate mark, since a GIS shows little else."""
    key = tiles.legend(atlas, edition, layer, language, conditions)
    title = f"{EDITIONS[edition].title}: {key['title']}" + f" ({key['unit']})" * bool(key["unit"])
    query = {"site_class": conditions.soil.code} if layer in DESIGN_UNITS else {}
    if layer == "sdc":
        query["risk"] = conditions.risk.name
    if conditions.conservative:
        query["conservative"] = "true"
    packs, folder = tiles.packs_behind(atlas, edition, layer), f"{maps_url}/{edition}/{layer}"
    return _Described(
        identifier="_".join([layer, edition, *query.values()]),
        title=f"{title} – {key['note']}" if key["note"] else title,
        source="; ".join(translated(pack.provenance, language).name for pack in packs),
        tiles=f"{folder}/tiles/{{z}}/{{x}}/{{y}}.png?{urlencode(query)}".removesuffix("?"),
        legend=f"{folder}/legend.png?{urlencode(query | {'lang': language})}",
    )
