"""The viewer's page. Its scripts take every number from the service that serves it."""

from __future__ import annotations

from typing import Any

from branca.element import Figure

from hazard.atlas.atlas import Atlas
from hazard.building.irregularities import KIND_NAMES, KINDS
from hazard.building.verdicts import CheckResult
from hazard.notices import URGENT
from hazard.official.values import SERVICE_ADDRESS
from hazard.sites.design_layers import design_layers
from hazard.standard.choices import RISK_NAMES, SOIL_NAMES
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS, SNI_2019, Edition, ZonedEdition
from hazard.standard.soil import Soil
from hazard.standard.systems import SYSTEMS
from hazard.text import Language, Text, format_number
from hazard_maps.tables.soil import MEASURE_HEADINGS
from hazard_maps.tiles import offered_layers
from hazard_maps.viewer import site_fields
from hazard_maps.viewer.base_map import BaseMap
from hazard_maps.viewer.geography import editions_with_points
from hazard_maps.viewer.rendering import shared_config, templates
from hazard_maps.wording import SPECTRUM_NAMES

_TYPED = ("ss", "s1", "pga", "tl", "zone")
_OFTEN_USED = Text("Often used")
# The parts of Table 12, by the letter of their rows.
_SYSTEM_GROUPS = {
    "A": Text("Bearing walls"),
    "B": Text("Building frames"),
    "C": Text("Moment frames"),
    "D": Text("Dual, with special moment frames"),
    "E": Text("Dual, with intermediate moment frames"),
    "F": Text("Interacting walls and frames"),
    "G": Text("Cantilever columns"),
    "H": Text("Steel without seismic detailing"),
}


def viewer_page(atlas: Atlas, language: Language) -> str:
    chart = BaseMap()
    figure = chart.get_root()
    assert isinstance(figure, Figure)
    figure.render()  # fills the figure's header, html and script
    config: dict[str, Any] = shared_config(chart, language) | {
        "editions": editions(atlas),
        "defaultEdition": DEFAULT_EDITION,
        "urgent": sorted(URGENT),
        "outcomes": {outcome: outcome.text.say(language) for outcome in CheckResult},
        "soilMeasures": MEASURE_HEADINGS,
        "siteColumns": {
            "results": site_fields.NUMBERS | site_fields.WORDS | site_fields.FLAGS,
            "nameWords": site_fields.NAME_WORDS,
            "notNameWords": site_fields.NOT_NAME_WORDS,
        },
    }
    return (
        templates(language)
        .get_template("viewer.html")
        .render(
            figure=figure,
            config=config,
            soils={soil.code: name.say(language) for soil, name in SOIL_NAMES.items()},
            unknown_soil=Soil.UNKNOWN,
            risks={risk.name: name.say(language) for risk, name in RISK_NAMES.items()},
            spectra={kind.value: name.say(language) for kind, name in SPECTRUM_NAMES.items()},
            systems=_systems(language),
            irregularities={
                code: KIND_NAMES[kind].say(language)
                for kind, codes in KINDS.items()
                for code in codes
            },
            official_service=SERVICE_ADDRESS,
        )
    )


def editions(atlas: Atlas) -> dict[str, Any]:
    """What the scripts know of each edition, by year."""
    return {year: _edition(atlas, edition) for year, edition in EDITIONS.items()}


def _edition(atlas: Atlas, edition: Edition) -> dict[str, Any]:
    return {
        "title": edition.title,
        "layers": offered_layers(atlas, edition.year),
        "designLayers": design_layers(edition.year),
        "hasPoints": edition.year in editions_with_points(atlas),
        "hasOfficialService": edition is SNI_2019,
        "zones": list(edition.zones) if isinstance(edition, ZonedEdition) else None,
        "typed": {name: _typed_as(name, edition) for name in _TYPED if name in edition.layers},
    }


def _typed_as(name: str, edition: Edition) -> str:
    """The name under which a link keeps a value that the user typed: that of /v1/compare."""
    is_plain = name == "zone" or edition.year == DEFAULT_EDITION
    return name if is_plain else f"{name}_{edition.year}"


def _systems(language: Language) -> dict[str, dict[str, str]]:
    """The label of each system by its key, in groups. Those with a short name also come first."""
    groups: dict[str, dict[str, str]] = {_OFTEN_USED.say(language): {}}
    for system in SYSTEMS:
        label = f"{system.name.say(language)} (R = {format_number(system.r, 'g', language)})"
        letter = system.row[0]
        group = f"{letter}. {_SYSTEM_GROUPS[letter].say(language)}"
        groups.setdefault(group, {})[system.key] = f"{system.row} {label}"
        if system.abbreviations:
            groups[_OFTEN_USED.say(language)][system.key] = f"{system.abbreviations[0]} – {label}"
    return groups
