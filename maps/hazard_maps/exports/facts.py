"""What a spectrum file says about where its numbers came from."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from hazard.atlas.layer import Quality
from hazard.quantities import TERMS
from hazard.sites import labels
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design, Spectrum
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text
from hazard_maps import wording

_SPECTRAL = ("fa", "fv", "fpga", "sms", "sm1", "pgam", "sds", "sd1", "t0", "ts", "cv", "ie")
_ZONED = ("a0", "am", "ar", "tc")
_RESTS_ON_PGA = ("fpga", "pgam")


class Figure(NamedTuple):
    """A hazard or design value. A design value has the quality of the values that it rests on."""

    name: str
    symbol: str
    value: float
    unit: str
    quality: Quality | None


def title(result: SiteResult, spectrum: Spectrum, language: Language) -> str:
    name = wording.SPECTRUM_NAMES[spectrum.kind].say(language)
    return f"{name}, {EDITIONS[result.edition].title}"


def site_facts(result: SiteResult, language: Language) -> Iterator[tuple[str, str]]:
    if result.place:
        yield Text("Place").say(language), result.place
    yield wording.POSITION.say(language), wording.position_of(result).say(language)
    yield wording.SITE_CLASS.say(language), wording.soil_of(result).say(language)
    if source := labels.service_source(result):
        yield Text("Official values").say(language), source.say(language)
    if isinstance(result.design, Design):
        yield wording.RISK_CATEGORY.say(language), result.risk
        yield labels.DESIGN_CATEGORY.say(language), result.design.sdc
        if result.conservative:
            yield Text("Designed for").say(language), wording.WORST_CASE.say(language)


def figures(result: SiteResult, language: Language) -> Iterator[Figure]:
    """The hazard values that were designed for, then the design values."""
    design = result.require_design()
    for name, reading in result.hazard.items():
        if reading:
            symbol, unit = TERMS[name].symbol or TERMS[name].name.say(language), TERMS[name].unit
            yield Figure(name, symbol, getattr(design, name, reading.value), unit, reading.quality)
    pga = result.hazard.get("pga")
    for name in _SPECTRAL if isinstance(design, Design) else _ZONED:
        if (value := getattr(design, name)) is not None:
            symbol, unit = TERMS[name].symbol, TERMS[name].unit
            quality = pga.quality if pga and name in _RESTS_ON_PGA else result.quality
            yield Figure(name, symbol, value, unit, None if name == "ie" else quality)
