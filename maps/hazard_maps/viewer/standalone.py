"""A Folium map that carries its scripts, styles and data, for a file or a notebook."""

from __future__ import annotations

from typing import Any

import folium
from branca.element import Element, Figure

from hazard.text import Language
from hazard_maps.viewer import assets
from hazard_maps.viewer.base_map import BaseMap
from hazard_maps.viewer.geography import backdrop
from hazard_maps.viewer.rendering import shared_config, templates

_STYLES = ("leaflet/leaflet.css", "css/base.css", "css/map.css", "css/site-list.css")
_SMALLEST_TOWN = 1  # leaves out the towns that have no population figure


class _Verbatim(Element):
    """Folium reads an element's text as a Jinja template, which users' text must never be."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.html = html

    def render(self, **kwargs: Any) -> str:
        return self.html


class StandaloneMap(BaseMap):
    """`entry` is the module that draws it, and finds `data` in its config."""

    def __init__(self, entry: str, title: str, data: dict[str, Any], language: Language) -> None:
        super().__init__()
        config = shared_config(self, language) | backdrop(_SMALLEST_TOWN) | data
        self._head = (
            templates(language)
            .get_template("standalone_head.html")
            .render(
                title=title,
                leaflet=assets.content("leaflet/leaflet.js").decode(),
                styles=[assets.inline_style(name) for name in _STYLES],
                modules=assets.inline_modules(entry),
                entry=entry,
                config=config,
            )
        )
        self._own_children = set(self._children)

    def keep_offline(self, child: Element) -> None:
        """Add a Folium element that needs nothing but Leaflet."""
        self.add_child(child)
        self._own_children.add(child.get_name())

    def render(self, **kwargs: Any) -> Any:
        figure = self.get_root()
        assert isinstance(figure, Figure)
        figure.header.add_child(_Verbatim(self._head), name="leaflet")
        if self._children.keys() - self._own_children:
            self._link_what_folium_expects()
        return super().render(**kwargs)  # type: ignore[no-untyped-call]

    def _link_what_folium_expects(self) -> None:
        """A user's popups and icons need jQuery and fonts, as on any Folium map."""
        self.glyphicons_css = folium.Map.glyphicons_css
        for links, add in (
            (folium.Map.default_js, self.add_js_link),
            (folium.Map.default_css, self.add_css_link),
        ):
            for name, url in links:
                if not name.startswith("leaflet"):
                    add(name, url)
