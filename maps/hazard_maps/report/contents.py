"""What the report says, and in which order."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from dataclasses import dataclass

from babel.dates import format_date

from hazard.building.checks.building_check import BuildingCheck, check_building
from hazard.building.lateral_force import LateralForce, lateral_force
from hazard.building.model import Building
from hazard.building.sited_building import directions_of
from hazard.errors import InvalidInputError
from hazard.sites import labels
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.soil.log import SoilLogs
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text
from hazard_maps import wording
from hazard_maps.report import site_chapters
from hazard_maps.report.chapters import Chapters
from hazard_maps.report.document import (
    Block,
    Document,
    Heading,
    Paragraph,
    Table,
    Words,
    bold,
    warning,
)
from hazard_maps.report.sources import origins, sources_chapter
from hazard_maps.report.summary import summary, verdict_of

LONGEST_TEXT = 200


@dataclass(frozen=True)
class Subject:
    """The arguments of `report_html`."""

    site: SiteResult
    language: Language
    project: str
    engineer: str
    values_from: str
    date: datetime.date | None
    vs30: float | None
    soil_log: SoilLogs | None
    building: Building | None

    def __post_init__(self) -> None:
        for field in ("project", "engineer", "values_from"):
            if len(typed := getattr(self, field)) > LONGEST_TEXT:
                message = Text("{field} is longer than {most} characters.")
                raise InvalidInputError(message.format(field=field, most=LONGEST_TEXT), field)
            printable = "".join(char if char.isprintable() else " " for char in typed)
            object.__setattr__(self, field, " ".join(printable.split()))


def compose(subject: Subject) -> Document:
    site, building, project = subject.site, subject.building, subject.project
    site.require_design()
    standard = EDITIONS[site.edition].title
    title: Words = Text("Design response spectrum calculation")
    name = building and (building.name or project)
    if building:
        title = Text("Seismic calculation") if name else Text("Seismic calculation of a building")
        title = (title, f": {name}") if name else title
    day = format_date(subject.date or datetime.date.today(), "d MMMM y", subject.language)
    named = [(Text("Project"), ": ", bold(project))] if project and project != name else []
    return Document(
        language=subject.language,
        title=title,
        subtitles=[*named, (bold(standard), f" · {day}")],
        author=subject.engineer,
        footer=f"{standard} · {wording.program()}",
        mark=labels.ESTIMATE_MARK if site.is_estimate else None,
        blocks=list(_blocks(subject, title)),
    )


def _blocks(subject: Subject, title: Words) -> Iterator[Block]:
    site, building, language = subject.site, subject.building, subject.language
    chapters = Chapters(site, language)
    soil = [] if subject.soil_log is None else list(chapters.soil(subject.soil_log))
    check, forces = _calculate(site, building)
    if site.is_estimate:
        explained = Text(
            "The hazard values are estimated, and so is every result that rests on them. Replace "
            "them with official values before submitting this calculation."
        )
        yield Paragraph((warning(bold(labels.ESTIMATE_MARK, ". ")), explained), "alert")
    if building:
        hazard = origins(site, subject.values_from, language)
        yield from summary(site, building, check, forces, hazard, language)
    else:
        yield site_chapters.key_results(site)

    yield Heading(Text("Site data"), page="new" if building else "any")
    yield site_chapters.site_data(site, subject.vs30, bool(soil), language)
    yield from site_chapters.hazard_values(site)
    yield from site_chapters.calculation(site)
    yield from site_chapters.spectrum(site, language)
    yield from chapters.notices(site.notices, level=1)
    yield from soil
    drifts = [each.drift for each in check.directions if each.drift] if check else []
    if check:
        yield from chapters.checks(check)
    yield from chapters.calculations([*forces, *drifts])
    yield from sources_chapter(site, subject.values_from, language)

    yield Heading(Text("Signatures"), page="same")
    if check:  # the last page may hold little else, so it says what is signed
        yield Paragraph((title, ". ", bold(verdict_of(check))))
    yield Paragraph(
        Text(
            "The engineer who signs is responsible for the inputs and for the use of the results. "
            "This program is not endorsed by BSN or the Ministry of Public Works."
        ),
        "small",
    )
    roles = Text("Calculated by"), Text("Checked by"), Text("Approved by")
    yield Table(roles, [(bold(subject.engineer), "", "")], look="signatures")


def _calculate(
    site: SiteResult, building: Building | None
) -> tuple[BuildingCheck | None, list[LateralForce]]:
    if building is None:
        return None, []
    if not isinstance(site.design, Design):  # an edition of zones has no checks
        return None, [lateral_force(building, site, each) for each in directions_of(building)]
    check = check_building(building, site)
    return check, [each.force for each in check.directions if each.force]
