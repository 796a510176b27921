"""The calculation report for a permit file, as HTML that prints to A4, or for Word."""

from __future__ import annotations

import datetime

from hazard.building.model import Building
from hazard.sites.result import SiteResult
from hazard.soil.log import SoilLogs
from hazard.text import Language, named_by
from hazard_maps.naming import in_words
from hazard_maps.report.contents import LONGEST_TEXT, Subject, compose
from hazard_maps.report.html_file import as_html

__all__ = ["DOCX_MEDIA_TYPE", "LONGEST_TEXT", "report_docx", "report_html"]

DOCX_MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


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
    """The report for a site that has a spectrum. For a site alone it takes two A4 pages.

    Args:
        result: The site, from `lookup`.
        language: "en" or "id".
        project: The project's name, for the heading.
        engineer: A name for the signature block.
        values_from: The source of typed-in values.
        date: Today, unless it is given.
        vs30: The Vs30 in m/s that the site was looked up with.
        soil_log: The log that the site was looked up with. It adds a chapter.
        building: Adds a summary with the verdict, and its checks, forces and drifts.

    Returns:
        One HTML page that needs no network.
    """
    texts = project, engineer, values_from
    return as_html(compose(Subject(result, language, *texts, date, vs30, soil_log, building)))


@named_by(in_words)
def report_docx(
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
) -> bytes:
    """The same report as `report_html` gives for these arguments, as the bytes of a Word file."""
    from hazard_maps.report.word_file import as_docx

    texts = project, engineer, values_from
    return as_docx(compose(Subject(result, language, *texts, date, vs30, soil_log, building)))
