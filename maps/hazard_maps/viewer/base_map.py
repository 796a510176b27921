"""The Folium map under every view: Indonesia, in panes that the scripts draw on."""

from __future__ import annotations

import folium
from folium.map import CustomPane

INDONESIA = [[-11.2, 94.8], [6.2, 141.2]]

# Leaflet's own tiles are at 200 and its vectors at 400, so what a user adds lands in a sane place.
_PANES = {
    "land": 150,
    "hazard": 250,
    "contours": 260,
    "coast": 270,
    "faults": 280,
    "labels": 370,
    "dots": 380,
}


class BaseMap(folium.Map):
    """A map that links nothing: Folium's CDN files are left out, and Leaflet is ours to supply."""

    glyphicons_css = ""

    def __init__(self) -> None:
        super().__init__(
            location=[-2.5, 118],
            zoom_start=5,
            tiles=None,
            zoom_control=False,
            font_size="13px",
        )
        self.default_js, self.default_css = [], []
        self.options |= {"min_zoom": 3, "max_zoom": 18, "max_bounds": [[-40, 60], [35, 175]]}
        for name, z_index in _PANES.items():
            CustomPane(name, z_index).add_to(self)
