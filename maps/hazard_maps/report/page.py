"""Filling the report's template."""

from __future__ import annotations

import base64
import datetime
from collections.abc import Iterator
from dataclasses import replace

from hazard.building.drift import check_drift
from hazard.building.lateral_force import lateral_force
from hazard.building.model import Building
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.sites import labels
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.soil.classification import classify_soil
from hazard.soil.log import SoilLog
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text, named_by
from hazard_maps import plots, wording
from hazard_maps.naming import in_words
from hazard_maps.report import site_tables, steps, words
from hazard_maps.report.location import location_map
from hazard_maps.report.typesetting import report_template
from hazard_maps.tables import Sheet, sheet_of

LONGEST_TEXT = 200

_TOO_LONG = Text(
    "{field} is longer than {most} characters.", "{field} lebih panjang dari {most} karakter."
)
_OTHER_CLASS = Text(
    "The soil log gives class {logged}, but the site was looked up as {used}.",
    "Log tanah memberi kelas {logged}, tetapi lokasi dihitung sebagai {used}.",
)


@named_by(in_words)
def report_html(
    result: SiteResult,
    language: Language = "en",
    *,
    project: str = "",
    engineer: str = "",
    values_from: str = "",
    date: datetime.date | None = None,
    vs30: float | None = None,
    soil_log: SoilLog | None = None,
    building: Building | None = None,
) -> str:
    """The report for a site that has a spectrum: at most two A4 pages, and then any annexes.

    `values_from` cites the source of typed-in values. `vs30` and `soil_log` are those that the site
    was looked up with. The log and the `building` add annexes. The date is today's unless given.
    """
    design, day = result.require_design(), date or datetime.date.today()
    typed = {"project": project, "engineer": engineer, "values_from": values_from}
    typed = {field: _printable(text, field) for field, text in typed.items()}
    soil = [] if soil_log is None else [_soil_sheet(result, soil_log, language)]
    notices = [n for n in result.notices if not any(n in sheet.notices for sheet in soil)]
    forces = [] if building is None else _building_sheets(result, building, language)
    plot = plots.picture(plots.plot_for_report(result, language), "svg")
    qualities = dict.fromkeys(r.quality for r in result.hazard.values() if r and r.source)
    return report_template().render(
        language=language,
        words=words.WORDS,
        result=result,
        standard=EDITIONS[result.edition].title,
        date=f"{day.day} {words.MONTHS[day.month - 1].say(language)} {day.year}",
        program=wording.program(),
        key_results=list(site_tables.key_results(result)),
        inputs=list(site_tables.inputs(result, vs30, soil_log is not None)),
        location=location_map(result.lat, result.lon),
        hazard=list(site_tables.hazard_rows(result)),
        qualities=[(labels.QUALITY_NAMES[q], labels.QUALITY_MEANINGS[q]) for q in qualities],
        steps=steps.steps(result),
        estimated=words.ESTIMATED,
        about_references=words.ABOUT_REFERENCES.get(result.edition),
        branches=steps.branches(design),
        spectrum_source=steps.SPECTRUM_CLAUSES if isinstance(design, Design) else steps.TABLES_2002,
        ordinate="Sa" if isinstance(design, Design) else "C",
        points=site_tables.spectrum_points(result),
        plot=base64.b64encode(plot).decode(),
        sources=[site_tables.citation(source, language) for source in site_tables.sources(result)],
        notices=notices,
        annexes=list(_without_repeats([*soil, *forces], set(notices))),
        sides=(words.NORTH, words.SOUTH, words.EAST),
        **typed,
    )


def _soil_sheet(result: SiteResult, log: SoilLog, language: Language) -> Sheet:
    found = classify_soil(log, result.edition)
    if found.site_class != result.site_class:
        message = _OTHER_CLASS.format(logged=found.site_class, used=result.site_class)
        raise InvalidInputError(message, "soil_log")
    return sheet_of(found, language)


def _building_sheets(result: SiteResult, building: Building, language: Language) -> list[Sheet]:
    sheets = []
    with_drift = building.has_displacements and isinstance(result.design, Design)
    if any(storey.weight_kn for storey in building.storeys) or not with_drift:
        sheets.append(sheet_of(lateral_force(building, result), language))
    if with_drift:
        sheets.append(sheet_of(check_drift(building, result), language))
    return sheets


def _without_repeats(sheets: list[Sheet], printed: set[Notice]) -> Iterator[Sheet]:
    for sheet in sheets:
        yield replace(sheet, notices=tuple(n for n in sheet.notices if n not in printed))
        printed = printed.union(sheet.notices)


def _printable(typed: str, field: str) -> str:
    if len(typed) > LONGEST_TEXT:
        raise InvalidInputError(_TOO_LONG.format(field=field, most=LONGEST_TEXT), field)
    return " ".join("".join(char if char.isprintable() else " " for char in typed).split())
