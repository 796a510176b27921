"""Phrases that the files, the plots and the report share."""

from __future__ import annotations

import hazard
from hazard.sites.result import SiteResult
from hazard.sites.spectra import SpectrumKind
from hazard.standard.choices import SOIL_NAMES
from hazard.text import Text, verbatim

SPECTRUM_NAMES = {
    SpectrumKind.DESIGN: Text("Design response spectrum"),
    SpectrumKind.MCER: Text("MCER response spectrum"),
    SpectrumKind.VERTICAL: Text("Vertical design spectrum"),
    SpectrumKind.VERTICAL_MCER: Text("Vertical MCER spectrum"),
}
PERIOD_AXIS = Text("Period, T (s)")
SA_AXIS = Text("Spectral acceleration, Sa (g)")
SITE_CLASS = Text("Site class")
RISK_CATEGORY = Text("Risk category")
POSITION = Text("Position (WGS 84)")
NO_POSITION = Text("not given")
WORST_CASE = Text("worst case in the 90% range")


def position_of(result: SiteResult) -> Text:
    if result.lat is None or result.lon is None:
        return NO_POSITION
    pair = Text("{lat:.5f}, {lon:.5f}")
    return pair.format(lat=result.lat, lon=result.lon)


def soil_of(result: SiteResult) -> Text:
    return verbatim("{code} ({name})").format(code=result.site_class, name=SOIL_NAMES[result.soil])


def program() -> str:
    return f"sni-hazard {hazard.__version__}"
