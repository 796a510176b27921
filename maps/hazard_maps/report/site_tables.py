"""The report's tables of inputs, hazard values and points of the spectrum."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from hazard.atlas.atlas import bundled_packs
from hazard.atlas.pack import Provenance
from hazard.quantities import TERMS
from hazard.sites import labels
from hazard.sites.result import Reading, SiteResult
from hazard.sites.spectra import Design
from hazard.standard.category import Risk
from hazard.standard.choices import RISK_NAMES
from hazard.standard.editions import EDITIONS
from hazard.standard.spectrum import ZONE_RISE_ENDS
from hazard.text import Language, Text, verbatim
from hazard_maps import wording
from hazard_maps.report import words
from hazard_maps.report.steps import hazard_number, is_estimated, number, with_unit

_ROUND_PERIODS = (0.5, 0.75, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0)
_MOST_POINTS = 11


class HazardRow(NamedTuple):
    """`used` is the value that a conservative design takes; `source` counts from 1."""

    name: Text
    symbol: str
    value: Text | None = None
    span: Text | None = None
    used: Text | None = None
    quality: Text | None = None
    source: int | None = None
    estimated: bool = False


def inputs(result: SiteResult, vs30: float | None, from_log: bool) -> Iterator[tuple[Text, Text]]:
    edition, mapped = EDITIONS[result.edition], any(sources(result))
    spectral = isinstance(result.design, Design)
    yield Text("Standard"), verbatim(edition.title)
    if result.place:
        yield Text("Place"), verbatim(result.place)
    if result.lat is None or result.lon is None:
        yield wording.POSITION, wording.NO_POSITION
    else:
        yield words.LATITUDE, _angle(result.lat, words.NORTH, words.SOUTH)
        yield words.LONGITUDE, _angle(result.lon, words.EAST, words.WEST)
    if village := result.nearest_village:
        yield Text("Near"), words.VILLAGE.format(label=village.place.label, km=village.km)
    if spectral:
        yield Text("Near a fault"), _near_fault(result, edition.cite("near_fault"))
    soil = wording.soil_of(result)
    yield wording.SITE_CLASS, soil + Text("from the soil log, Annex A") if from_log else soil
    if vs30 is not None:
        yield (
            verbatim("Vs30"),
            Text("{vs30:g} m/s ({clause})").format(
                vs30=float(vs30), clause=edition.cite("site_class")
            ),
        )
    if spectral:
        uses = RISK_NAMES[Risk[result.risk]]
        yield wording.RISK_CATEGORY, verbatim("{risk} ({uses})").format(risk=result.risk, uses=uses)
    if spectral and mapped:
        yield Text("Map reading"), words.METHODS[result.method]
        if result.conservative:
            yield Text("Design basis"), wording.WORST_CASE


def _near_fault(result: SiteResult, clause: Text) -> Text:
    if (faults := result.faults) is None:
        return (words.NOT_PLACED if result.lat is None else words.NO_FAULTS).format(clause=clause)
    status = words.FAULT_STATUS[faults.near_fault].format(clause=clause)
    return status + (faults.governing or faults.nearest).text


def key_results(result: SiteResult) -> Iterator[tuple[Text, Text, bool]]:
    """The figures that a checker looks for first, and whether each is an estimate."""
    design = result.require_design()
    yield wording.SITE_CLASS, verbatim(result.site_class), False
    for name in (
        ("sds", "sd1", "t0", "ts") if isinstance(design, Design) else ("a0", "am", "ar", "tc")
    ):
        value = with_unit(number(getattr(design, name), TERMS[name].decimals), name)
        yield verbatim(TERMS[name].symbol), value, result.is_estimate
    if isinstance(design, Design):
        yield words.SHORT_CATEGORY, verbatim(design.sdc), result.is_estimate


def sources(result: SiteResult) -> list[Provenance | None]:
    """In the order of first use. None stands for the values that were typed in."""
    return list(dict.fromkeys(reading.source for reading in result.hazard.values() if reading))


def citation(source: Provenance | None, language: Language) -> Provenance | None:
    """Manifests are in one language, so the bundled ones have an Indonesian summary here."""
    bundled = {pack.provenance.name for pack in bundled_packs()}
    if source is None or language == "en" or source.name not in bundled:
        return source
    summary = words.BUNDLED_IN_INDONESIAN.get(source.edition)
    return replace(source, accuracy="", **summary) if summary else source


def hazard_rows(result: SiteResult) -> Iterator[HazardRow]:
    for name, reading in result.hazard.items():
        row = HazardRow(TERMS[name].name, TERMS[name].symbol)
        if reading:
            yield _filled(row, result, name, reading)
        elif name in ("pga", "tl"):
            yield row


def _filled(row: HazardRow, result: SiteResult, name: str, reading: Reading) -> HazardRow:
    def written(value: float) -> Text:
        return hazard_number(result, name, value)

    quality = labels.QUALITY_NAMES[reading.quality]
    if reading.contours:
        low, high = reading.contours
        between = Text("contours {low}–{high}").format(low=low, high=high)
        quality = verbatim("{quality}, {between}").format(quality=quality, between=between)
    span = written(reading.low) + verbatim("–") + written(reading.high)
    used = getattr(result.design, name, None) if result.conservative else None
    return row._replace(
        value=with_unit(written(reading.value), name),
        span=span if reading.low < reading.high else None,
        used=None if used is None else with_unit(written(used), name),
        quality=quality,
        source=sources(result).index(reading.source) + 1,
        estimated=is_estimated(reading),
    )


def spectrum_points(result: SiteResult) -> list[tuple[Text, Text]]:
    """The corners, and round periods along the falling branch."""
    design = result.require_design()
    corners = (design.t0, design.ts) if isinstance(design, Design) else (ZONE_RISE_ENDS, design.tc)
    later = (period for period in _ROUND_PERIODS if period > corners[-1] + 0.001)
    periods = [0.0, *corners, *later][:_MOST_POINTS]
    return [(number(period), number(float(result.sa(period)))) for period in periods]


def _angle(degrees: float, positive: Text, negative: Text) -> Text:
    """Decimal degrees, and degrees, minutes and seconds."""
    minutes, hundredths = divmod(round(abs(degrees) * 360_000), 6000)
    return verbatim("{degrees:.5f}° ({whole}°{minutes:02}′{seconds:05.2f}″ {side})").format(
        degrees=degrees,
        whole=minutes // 60,
        minutes=minutes % 60,
        seconds=hundredths / 100,
        side=negative if degrees < 0 else positive,
    )
