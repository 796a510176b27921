"""Filling the report's template."""

from __future__ import annotations

import datetime
from collections.abc import Iterable

from hazard.building.model import Building
from hazard.errors import InvalidInputError
from hazard.sites import labels
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.soil.log import SoilLogs
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text, named_by
from hazard_maps import plots, wording
from hazard_maps.naming import in_words
from hazard_maps.report import annexes, site_tables, steps, words
from hazard_maps.report.location import location_map
from hazard_maps.report.typesetting import report_template

LONGEST_TEXT = 200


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
    soil_log: SoilLogs | None = None,
    building: Building | None = None,
) -> str:
    """The report for a site that has a spectrum: at most two A4 pages, and then any annexes.

    Args:
        result: The site, from `lookup`.
        language: "en" or "id".
        project: The project's name, for the heading.
        engineer: A name for the signature block.
        values_from: The source of typed-in values.
        date: Today, unless it is given.
        vs30: The Vs30 in m/s that the site was looked up with.
        soil_log: The log that the site was looked up with. It adds an annex.
        building: Adds annexes with its checks, forces and drifts.

    Returns:
        One HTML page that needs no network.
    """
    design, day = result.require_design(), date or datetime.date.today()
    edition = EDITIONS[result.edition]
    typed = {"project": project, "engineer": engineer, "values_from": values_from}
    typed = {field: _printable(text, field) for field, text in typed.items()}
    soil = [] if soil_log is None else [annexes.soil_annex(result, soil_log, language)]
    notices = [n for n in result.notices if not any(n in a.sheet.notices for a in soil)]
    forces: Iterable[annexes.Annex] = (
        [] if building is None else annexes.building_annexes(result, building, language)
    )
    plot = plots.picture(plots.plot_for_report(result, language), "svg")
    qualities = dict.fromkeys(r.quality for r in result.hazard.values() if r and r.source)
    return report_template().render(
        language=language,
        words=words.WORDS,
        result=result,
        standard=edition.title,
        date=f"{day.day} {words.MONTHS[day.month - 1].say(language)} {day.year}",
        program=wording.program(),
        key_results=list(site_tables.key_results(result)),
        inputs=list(site_tables.inputs(result, vs30, soil_log is not None)),
        location=location_map(result.lat, result.lon),
        hazard=list(site_tables.hazard_rows(result)),
        qualities=[(labels.QUALITY_NAMES[q], labels.QUALITY_MEANINGS[q]) for q in qualities],
        steps=steps.steps(result),
        estimated=words.ESTIMATED,
        about_references=Text(
            "The table values were taken from a secondary source: check them against the standard."
        )
        if edition.is_from_secondary_source
        else None,
        branches=steps.branches(design),
        spectrum_source=edition.cite("spectrum"),
        ordinate="Sa" if isinstance(design, Design) else "C",
        points=site_tables.spectrum_points(result),
        plot=plot,
        sources=[site_tables.citation(source, language) for source in site_tables.sources(result)],
        notices=notices,
        annexes=list(annexes.without_repeats([*soil, *forces], set(notices))),
        sides=(words.NORTH, words.SOUTH, words.EAST),
        **typed,
    )


def _printable(typed: str, field: str) -> str:
    if len(typed) > LONGEST_TEXT:
        raise InvalidInputError(
            Text("{field} is longer than {most} characters.").format(
                field=field, most=LONGEST_TEXT
            ),
            field,
        )
    return " ".join("".join(char if char.isprintable() else " " for char in typed).split())
