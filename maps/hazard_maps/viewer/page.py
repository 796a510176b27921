"""The viewer's page. Its scripts take every number from the service that serves it."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

from branca.element import Figure

from hazard.atlas.atlas import Atlas
from hazard.atlas.display import UNCERTAINTY
from hazard.sites.notices import OFFICIAL_SERVICE
from hazard.standard.choices import RISK_NAMES, SOIL_NAMES
from hazard.standard.editions import EDITIONS, Edition
from hazard.standard.soil import Soil
from hazard.text import Language
from hazard_maps.viewer import site_fields
from hazard_maps.viewer.base_map import BaseMap
from hazard_maps.viewer.geography import editions_with_points
from hazard_maps.viewer.rendering import shared_config, templates
from hazard_maps.wording import SPECTRUM_NAMES


def viewer_page(atlas: Atlas, language: Language) -> str:
    chart = BaseMap()
    figure = chart.get_root()
    assert isinstance(figure, Figure)
    figure.render()  # fills the figure's header, html and script
    config: dict[str, Any] = shared_config(chart, language) | {
        "editions": editions(atlas),
        "siteColumns": {
            "results": site_fields.NUMBERS | site_fields.WORDS | site_fields.FLAGS,
            "nameWords": site_fields.NAME_WORDS,
            "notNameWords": site_fields.NOT_NAME_WORDS,
        },
    }
    return templates.get_template("viewer.html").render(
        figure=figure,
        config=config,
        words=SimpleNamespace(**config["words"]),  # on a dict, `words.clear` would be a method
        soils={soil.code: name.say(language) for soil, name in SOIL_NAMES.items()},
        unknown_soil=Soil.UNKNOWN,
        risks={risk.name: name.say(language) for risk, name in RISK_NAMES.items()},
        spectra={kind.value: name.say(language) for kind, name in SPECTRUM_NAMES.items()},
        official_service=OFFICIAL_SERVICE,
    )


def editions(atlas: Atlas) -> dict[str, Any]:
    """What the scripts know of each edition, by year."""
    return {year: _edition(atlas, edition) for year, edition in EDITIONS.items()}


def _edition(atlas: Atlas, edition: Edition) -> dict[str, Any]:
    """Only layers that some installed map has are offered."""
    installed = {name for pack in atlas.packs_of(edition.year) for name in pack.entries}
    layers = [name for name in edition.layers if name in installed or name in edition.required]
    return {
        "title": edition.title,
        "layers": layers + [UNCERTAINTY] * ("ss" in layers),
        "hasPoints": edition.year in editions_with_points(atlas),
    }
