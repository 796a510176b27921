"""Phrases that the files, the plots and the report share."""

from __future__ import annotations

import hazard
from hazard.sites.result import SiteResult
from hazard.sites.spectra import SpectrumKind
from hazard.standard.choices import SOIL_NAMES
from hazard.text import Text, verbatim

SPECTRUM_NAMES = {
    SpectrumKind.DESIGN: Text("Design response spectrum", "Spektrum respons desain"),
    SpectrumKind.MCER: Text("MCER response spectrum", "Spektrum respons MCER"),
    SpectrumKind.VERTICAL: Text("Vertical design spectrum", "Spektrum respons desain vertikal"),
    SpectrumKind.VERTICAL_MCER: Text("Vertical MCER spectrum", "Spektrum respons MCER vertikal"),
}
PERIOD_AXIS = Text("Period, T (s)", "Periode, T (detik)")
SA_AXIS = Text("Spectral acceleration, Sa (g)", "Percepatan respons spektra, Sa (g)")
SITE_CLASS = Text("Site class", "Kelas situs")
RISK_CATEGORY = Text("Risk category", "Kategori risiko")
POSITION = Text("Position (WGS 84)", "Koordinat (WGS 84)")
NO_POSITION = Text("not given", "tidak diisi")
WORST_CASE = Text("worst case in the 90% range", "kondisi terburuk dalam rentang 90%")


def position_of(result: SiteResult) -> Text:
    if result.lat is None or result.lon is None:
        return NO_POSITION
    pair = Text("{lat:.5f}, {lon:.5f}", "{lat:.5f}; {lon:.5f}")
    return pair.format(lat=result.lat, lon=result.lon)


def soil_of(result: SiteResult) -> Text:
    return verbatim("{code} ({name})").format(code=result.site_class, name=SOIL_NAMES[result.soil])


def program() -> str:
    return f"sni-hazard {hazard.__version__}"
