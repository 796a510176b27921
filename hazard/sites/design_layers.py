"""Maps of design values. Each pixel is a site of the pipeline, so it agrees with a lookup."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from hazard.arrays import Floats
from hazard.atlas import display, isolines
from hazard.atlas.atlas import Atlas
from hazard.atlas.coverage import ground_at, has_coverage
from hazard.atlas.grid import NATIONAL_GRID
from hazard.atlas.layer_files import DECIMALS
from hazard.atlas.samples import NO_QUALITY, Samples
from hazard.errors import InvalidInputError
from hazard.sites.demand import design_bands
from hazard.sites.inputs import Sites
from hazard.sites.options import Rules
from hazard.sites.pipeline import evaluate_sites
from hazard.standard.category import NO_CATEGORY, Risk
from hazard.standard.choices import parse_risk, parse_soil
from hazard.standard.editions import EDITIONS, SpectralEdition
from hazard.standard.soil import Soil
from hazard.text import Text, quoted

# The change of a design value since the edition before, in percent.
CHANGES = {"sds_change": "sds", "sd1_change": "sd1"}
# The category is an index into `CATEGORIES`.
DESIGN_UNITS = {"sds": "g", "sd1": "g", "sdc": ""} | dict.fromkeys(CHANGES, "%")
DESIGN_LEVELS: dict[str, tuple[float, ...]] = {
    "sds": display.LEVELS["s1"],
    "sd1": display.LEVELS["s1"],
    "sdc": tuple(range(1, NO_CATEGORY)),
} | dict.fromkeys(CHANGES, (-40, -25, -10, 0, 10, 25, 50))


class SiteConditions(NamedTuple):
    """What a map of design values takes to be the same everywhere."""

    soil: Soil = Soil.UNKNOWN
    risk: Risk = Risk.II
    conservative: bool = False

    @classmethod
    def of(cls, site_class: object, risk: object, conservative: bool = False) -> SiteConditions:
        return cls(parse_soil(site_class), parse_risk(risk), conservative)


USUAL_CONDITIONS = SiteConditions()


def edition_before(year: str) -> str | None:
    """The last earlier edition that has SDS and SD1."""
    spectral = (each for each, rules in EDITIONS.items() if isinstance(rules, SpectralEdition))
    return max((each for each in spectral if each < year), default=None)


def design_layers(year: str) -> list[str]:
    if not isinstance(EDITIONS[year], SpectralEdition):
        return []
    return [name for name in DESIGN_UNITS if name not in CHANGES or edition_before(year)]


def sources_of(year: str, layer: str) -> list[tuple[str, str]]:
    """The edition and stored layer of each map behind `layer`. An unknown one is refused."""
    if year not in EDITIONS or layer in display.LEVELS:
        return [(year, display.stored_layer(year, layer))]
    if layer not in design_layers(year):
        known = ", ".join([*EDITIONS[year].layers, *design_layers(year)])
        message = Text("The {edition} edition has no layer {layer}. Use {layers}.")
        raise InvalidInputError(
            message.format(edition=year, layer=quoted(layer), layers=known), "layer"
        )
    years = [year, str(edition_before(year))] if layer in CHANGES else [year]
    return [(each, name) for each in years for name in EDITIONS[each].required]


def sample_design(
    atlas: Atlas, year: str, layer: str, lat: Floats, lon: Floats, conditions: SiteConditions
) -> Samples:
    """Each value with its range and quality. It is NaN where a lookup has no design."""
    found = Samples.unknown(len(lat))
    covered = np.flatnonzero(has_coverage(ground_at(lat, lon)))
    if not covered.size:
        return found
    soil, risk = (np.full(covered.size, code, np.uint8) for code in conditions[:2])
    sites = Sites(lat[covered], lon[covered], soil, risk)
    name = CHANGES.get(layer, layer)
    bands, quality = _evaluated(
        atlas, Rules(year, conservative=conditions.conservative), name, sites
    )
    if layer in CHANGES:
        rules = Rules(str(edition_before(year)), conservative=conditions.conservative)
        before, quality_before = _evaluated(atlas, rules, name, sites)
        # The least change is from the earlier high to today's low, and the greatest the reverse.
        bands = 100 * (bands / np.maximum(before[[0, 2, 1]], 10.0**-DECIMALS) - 1)
        quality = np.maximum(quality, quality_before)
    has_value = ~np.isnan(bands[0])
    for band, values in zip((found.value, found.low, found.high), bands, strict=True):
        band[covered] = np.where(has_value, values.round(DECIMALS), np.nan)
    found.origin[covered] = np.where(has_value, quality, NO_QUALITY)
    return found


def _evaluated(atlas: Atlas, rules: Rules, name: str, sites: Sites) -> tuple[Floats, Any]:
    """The value, its low and its high as three rows, and the quality."""
    evaluation, edition = evaluate_sites(sites, rules, atlas), rules.edition
    assert isinstance(edition, SpectralEdition)
    if name == "sdc":
        codes = np.array(evaluation.categories)
        return np.where(codes == NO_CATEGORY, np.nan, codes), evaluation.quality
    table, stored = (edition.fa, "ss") if name == "sds" else (edition.fv, "s1")
    mapped = evaluation.hazard[stored]
    bands = design_bands(table, sites.soil, np.array([mapped.value, mapped.low, mapped.high]))
    bands[0] = evaluation.design[name]
    return bands, evaluation.quality


def sample_design_nodes(atlas: Atlas, year: str, layer: str, conditions: SiteConditions) -> Samples:
    """At every node of the national grid, row by row from the north-west."""
    lon, lat = np.meshgrid(NATIONAL_GRID.lons, NATIONAL_GRID.lats)
    return sample_design(atlas, year, layer, lat.ravel(), lon.ravel(), conditions)


def layer_contours(
    atlas: Atlas, year: str, layer: str, conditions: SiteConditions = USUAL_CONDITIONS
) -> dict[str, Any]:
    """The contours of any layer, as GeoJSON. A category and a change have none."""
    if layer not in DESIGN_UNITS:
        return isolines.contours_geojson(atlas, year, layer)
    lines: list[isolines.Line] = []
    if DESIGN_UNITS[layer] == "g":
        values = sample_design_nodes(atlas, year, layer, conditions).value
        lines += isolines.trace_grid(
            NATIONAL_GRID,
            values.reshape(NATIONAL_GRID.shape),
            DESIGN_LEVELS[layer],
            lambda lat, lon: sample_design(atlas, year, layer, lat, lon, conditions).quality,
        )
    return isolines.as_geojson(lines, year, layer, DESIGN_UNITS[layer])


def no_design_values(conditions: SiteConditions) -> Text | None:
    """Why a map of design values would be empty."""
    if conditions.soil is not Soil.SF:
        return None
    return Text("Site class SF has no mapped design values: it needs a site-specific study.")
