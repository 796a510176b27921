"""The report's chapters on the site: its data, hazard values, calculation and spectrum."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress

from hazard.atlas.samples import Method
from hazard.official.values import SERVICE_NAME
from hazard.quantities import TERMS
from hazard.sites import labels
from hazard.sites.result import Reading, SiteResult
from hazard.sites.spectra import Design
from hazard.standard.category import Risk
from hazard.standard.choices import RISK_NAMES
from hazard.standard.editions import EDITIONS
from hazard.standard.spectrum import ZONE_RISE_ENDS
from hazard.text import Language, Text, joined, verbatim
from hazard_maps import plots, wording
from hazard_maps.report.document import (
    Beside,
    Block,
    Heading,
    Paragraph,
    Picture,
    Table,
    Words,
    bold,
    facts,
    muted,
    warning,
)
from hazard_maps.report.location import EAST, NORTH, SOUTH, location_picture
from hazard_maps.report.sources import sources_of
from hazard_maps.report.steps import branches, hazard_number, is_estimated, number, steps, with_unit
from hazard_maps.tables.layout import cited, labelled

_ROUND_PERIODS = (0.5, 0.75, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0)
_MOST_POINTS = 11


def marked(value: Words, is_estimate: bool) -> Words:
    """With a dagger if it rests on an estimate."""
    return (value, warning("†")) if is_estimate else value


def key_results(result: SiteResult) -> Table:
    """The figures that a checker looks for first."""
    design = result.require_design()
    names = ("sds", "sd1", "t0", "ts") if isinstance(design, Design) else ("a0", "am", "ar", "tc")
    values = {
        verbatim(TERMS[n].symbol): with_unit(number(getattr(design, n), TERMS[n].decimals), n)
        for n in names
    }
    if isinstance(design, Design):
        values[labels.DESIGN_CATEGORY] = verbatim(design.sdc)
    row = [result.site_class, *(marked(value, result.is_estimate) for value in values.values())]
    return Table([wording.SITE_CLASS, *values], [row], look="tiles")


def site_data(result: SiteResult, vs30: float | None, from_log: bool, language: Language) -> Block:
    table = facts(_inputs(result, vs30, from_log))
    picture = location_picture(result.lat, result.lon, language)
    return Beside(table, picture) if picture else table


def risk_of(result: SiteResult) -> Text:
    return verbatim("{risk} ({uses})").format(risk=result.risk, uses=RISK_NAMES[Risk[result.risk]])


def _inputs(result: SiteResult, vs30: float | None, from_log: bool) -> Iterator[tuple[Text, Words]]:
    edition, is_spectral = EDITIONS[result.edition], isinstance(result.design, Design)
    if result.place:
        yield Text("Place"), result.place
    if result.lat is None or result.lon is None:
        yield wording.POSITION, wording.NO_POSITION
    else:
        yield Text("Latitude"), _angle(result.lat, NORTH, SOUTH)
        yield Text("Longitude"), _angle(result.lon, EAST, Text("W"))
    if village := result.nearest_village:
        yield Text("Near"), (village.place.label, " (", number(village.km, 1), " km)")
    if is_spectral:
        yield Text("Near a fault"), _near_fault(result)
    soil = wording.soil_of(result)
    yield wording.SITE_CLASS, joined((soil, Text("from the soil log"))) if from_log else soil
    if vs30 is not None:
        speed = Text("{vs30:g} m/s ({clause})")
        yield verbatim("Vs30"), speed.format(vs30=float(vs30), clause=edition.cite("site_class"))
    if is_spectral:
        yield wording.RISK_CATEGORY, risk_of(result)
    if is_spectral and any(each and each.name != SERVICE_NAME for each in sources_of(result)):
        methods = {
            Method.BILINEAR: Text("bilinear interpolation"),
            Method.NEAREST: Text("nearest grid node"),
            Method.CONTOUR: Text("linear between contours"),
        }
        yield Text("Map reading"), methods[result.method]
        if result.conservative:
            yield Text("Design basis"), wording.WORST_CASE


def _near_fault(result: SiteResult) -> Text:
    clause = EDITIONS[result.edition].cite("near_fault")
    not_checked = Text("Not checked ({clause}):").format(clause=clause)
    if (faults := result.faults) is None:
        if result.lat is None:
            return not_checked + Text("the site has no position.")
        return not_checked + Text("no fault traces are installed.")
    status = {
        True: Text("Yes ({clause}).").format(clause=clause),
        False: Text("No, by the installed faults ({clause}).").format(clause=clause),
        None: not_checked + Text("the installed faults do not cover this area."),
    }
    return status[faults.near_fault] + (faults.governing or faults.nearest).text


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


def hazard_values(result: SiteResult) -> Iterator[Block]:
    readings = [reading for reading in result.hazard.values() if reading]
    has_range = any(reading.low < reading.high for reading in readings)
    shown = {
        Text("Value"): True,
        Text("90% range"): has_range,
        Text("Used"): has_range and result.conservative,
        Text("Quality"): True,
        Text("Source"): True,
    }
    rows: list[list[Words]] = []
    unknown: list[Words] = [muted(Text("not known")), "", "", "", ""]
    for name, reading in result.hazard.items():
        if reading or name in ("pga", "tl"):
            cells = _cells(result, name, reading) if reading else unknown
            symbol = bold(verbatim(TERMS[name].symbol))
            rows.append([TERMS[name].name, symbol, *compress(cells, shown.values())])
    yield Heading(Text("Mapped hazard values"))
    yield Table([Text("Quantity"), "", *compress(shown, shown.values())], rows)
    if official := labels.service_source(result):
        yield Paragraph((Text("Source of the official values"), ": ", official.en))
    qualities = dict.fromkeys(reading.quality for reading in readings if reading.source)
    notes = [labelled(labels.QUALITY_NAMES[q], labels.QUALITY_MEANINGS[q]) for q in qualities]
    if has_range:
        notes.append(
            Text("The official map's value is expected to lie within the range nine times in ten.")
        )
    if notes:
        yield Paragraph(joined(notes, " "), "small")


def _cells(result: SiteResult, name: str, reading: Reading) -> list[Words]:
    def value(written: float) -> Words:
        with_its_unit = with_unit(hazard_number(result, name, written), name)
        return marked(bold(with_its_unit), is_estimated(reading))

    quality = labels.QUALITY_NAMES[reading.quality]
    if reading.contours:
        low, high = reading.contours
        quality = joined((quality, Text("contours {low}–{high}").format(low=low, high=high)))
    span = joined((hazard_number(result, name, end) for end in (reading.low, reading.high)), " – ")
    used = getattr(result.design, name, None)
    return [
        value(reading.value),
        span if reading.low < reading.high else "",
        "" if used is None else value(used),
        warning(quality) if is_estimated(reading) else quality,
        f"[{sources_of(result).index(reading.source) + 1}]",
    ]


def calculation(result: SiteResult) -> Iterator[Block]:
    rows = [
        (
            *(step.name, bold(verbatim(step.symbol)), step.working),
            *(marked(bold(step.result), step.estimated), muted(step.source)),
        )
        for step in steps(result)
    ]
    yield Heading(Text("Calculation"))
    yield Table(
        (Text("Quantity"), "", Text("Formula and values"), Text("Result"), Text("Reference")), rows
    )
    notes: list[Words] = []
    if any(map(is_estimated, result.hazard.values())) or result.is_estimate:
        notes.append(warning("† ", labels.ESTIMATE_MARK, ". "))
    if isinstance(result.design, Design):
        notes += [Text("Results are worked at full precision and rounded for print."), " "]
    if EDITIONS[result.edition].is_from_secondary_source:
        notes.append(
            Text(
                "The table values were taken from a secondary source: check them against the "
                "standard."
            )
        )
    yield Paragraph(tuple(notes), "small")


def spectrum(result: SiteResult, language: Language) -> Iterator[Block]:
    """Its formulas, its plot, and its corners with round periods along the falling branch."""
    design, name = result.require_design(), Text("Design response spectrum")
    ranges, formulas = zip(*branches(design), strict=True)
    corners = (design.t0, design.ts) if isinstance(design, Design) else (ZONE_RISE_ENDS, design.tc)
    later = (period for period in _ROUND_PERIODS if period > corners[-1] + 0.001)
    periods = [0.0, *corners, *later][:_MOST_POINTS]
    ordinate = bold(verbatim("Sa (g)" if isinstance(design, Design) else "C (g)"))
    row = [marked(ordinate, result.is_estimate), *(number(float(result.sa(t))) for t in periods)]
    yield Heading(cited(name, EDITIONS[result.edition].cite("spectrum")))
    yield Picture(plots.picture(plots.plot_for_report(result, language), "svg"), name, 152)
    yield Table(ranges, [formulas], look="formulas")
    yield Table([Text("T (s)"), *map(number, periods)], [row], range(1, len(row)))
