"""One site's result, for the terminal."""

from __future__ import annotations

import typer

from hazard.quantities import TERMS
from hazard.sites import labels
from hazard.sites.result import Reading, SiteResult
from hazard.sites.spectra import Design, ZoneDesign
from hazard.standard.choices import SOIL_NAMES
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text
from hazard_api.cli.printing import (
    figure,
    print_heading,
    print_notice_section,
    print_table,
)

_DESIGN_ROWS = (
    ("fa", "sms", "sds", "t0"),
    ("fv", "sm1", "sd1", "ts"),
    ("fpga", "pgam", "ie", "tl"),
)


def print_site_heading(result: SiteResult, title: str, language: Language) -> None:
    if result.lat is not None and result.lon is not None:
        title += (
            Text(" at {lat:.5f}, {lon:.5f}").format(lat=result.lat, lon=result.lon).say(language)
        )
    typer.secho(f"{title} ({result.place})" if result.place else title, bold=True)
    site = Text("Site class {site_class} ({soil}), risk category {risk}").format(
        site_class=result.site_class, soil=SOIL_NAMES[result.soil], risk=result.risk
    )
    print(site.say(language))


def print_site(result: SiteResult, language: Language) -> None:
    print_site_heading(result, EDITIONS[result.edition].title, language)
    if near := result.nearest_village:
        print(
            Text("Nearest village: {label} ({km:.1f} km)")
            .format(label=near.place.label, km=near.km)
            .say(language)
        )
    if result.faults:
        line = Text("Nearest installed fault:") + result.faults.nearest.text
        print(
            (
                line + Text("By the installed faults, this is not a near-fault site.")
                if result.faults.near_fault is False
                else line
            ).say(language)
        )
    readings = {name: reading for name, reading in result.hazard.items() if reading}
    if readings:
        mark = f": {labels.ESTIMATE_MARK.say(language)}" if result.is_estimate else ""
        print_heading(Text("Hazard on bedrock").say(language) + mark)
        print_table([_reading_row(name, reading, language) for name, reading in readings.items()])
    if source := labels.service_source(result):
        print(" ", Text("Source: {source}").format(source=source).say(language))
    if result.design:
        print_heading(Text("Design parameters").say(language))
        _print_design(result.design, result.conservative, language)
    print_notice_section(result.notices, language)


def _reading_row(name: str, reading: Reading, language: Language) -> list[str]:
    quality = labels.QUALITY_NAMES[reading.quality].say(language)
    if name == "zone":
        span = Text("range {low} - {high}").format(low=reading.low, high=reading.high).say(language)
        zone = [labels.ZONE.say(language), TERMS[name].write(reading.value), quality]
        return [*zone, span] if reading.low < reading.high else zone
    span = (
        Text("90% range {low:.3f} - {high:.3f}")
        .format(low=reading.low, high=reading.high)
        .say(language)
    )
    levels = [figure(level, language, spec="g") for level in reading.contours or ()]
    return [
        TERMS[name].symbol,
        _written(name, reading.value, language),
        quality,
        span if reading.low < reading.high else "",
        Text("between contours {0} and {1}").say(language).format(*levels) if levels else "",
    ]


def _written(name: str, value: float | None, language: Language) -> str:
    return figure(value, language, TERMS[name].unit, f".{TERMS[name].decimals}f")


def _print_design(design: Design | ZoneDesign, conservative: bool, language: Language) -> None:
    def cell(name: str) -> str:
        return f"{TERMS[name].symbol:<4} {_written(name, getattr(design, name), language)}"

    if isinstance(design, ZoneDesign):
        bedrock = (
            Text("Bedrock").say(language) + " " + _written("bedrock", design.bedrock, language)
        )
        print_table([[*map(cell, ("a0", "am", "ar", "tc")), bedrock]])
        return
    if conservative:
        print_table(
            [[Text("Worst case in the range:").say(language), *map(cell, ("ss", "s1", "pga"))]]
        )
    print_table([[cell(name) for name in row] for row in _DESIGN_ROWS])
    print_heading(f"{labels.DESIGN_CATEGORY.say(language)} {design.sdc}")
