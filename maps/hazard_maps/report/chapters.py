"""The report's chapters on the soil log and the building, from the terminal's own tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal

from hazard.building.checks.building_check import BuildingCheck
from hazard.building.checks.drift import DriftCheck
from hazard.building.lateral_force import LateralForce
from hazard.building.verdicts import Check
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.sites import labels
from hazard.sites.result import SiteResult
from hazard.soil.classification import classify_soil
from hazard.soil.log import SoilLogs
from hazard.text import Language, Text, verbatim
from hazard_maps import plots
from hazard_maps.building_plots import plot_storeys
from hazard_maps.report import storey_tables
from hazard_maps.report.document import (
    Block,
    Bullets,
    Heading,
    Paragraph,
    Picture,
    Table,
    Words,
    bold,
    warning,
)
from hazard_maps.soil_profile import soil_profile_svg
from hazard_maps.tables import Section, sheet_of
from hazard_maps.tables.checks import check_sections
from hazard_maps.tables.layout import Writer


class Chapters:
    """It remembers what it has printed, so that each notice stands once in a report."""

    def __init__(self, site: SiteResult, language: Language) -> None:
        self._site, self._language = site, language
        self._printed: set[Notice] = set()

    def soil(self, log: SoilLogs) -> Iterator[Block]:
        found = classify_soil(log, self._site.edition)
        if found.site_class != self._site.site_class:
            message = Text(
                "The soil log gives class {logged}, but the site was looked up as {used}."
            )
            message = message.format(logged=found.site_class, used=self._site.site_class)
            raise InvalidInputError(message, "soil_log")
        sheet = sheet_of(found, self._language)
        verdict, *tables = sheet.sections
        yield Heading(sheet.title)
        yield from _sections([verdict])
        yield Picture(soil_profile_svg(found, self._language).encode(), Text("Soil log"), 110)
        yield from _sections(tables)
        yield from self.notices(sheet.notices, level=2)

    def checks(self, check: BuildingCheck) -> Iterator[Block]:
        worded = replace(check, checks=tuple(map(_without_keys, check.checks)))
        sheet = sheet_of(worded, self._language, working=True)
        yield from self._opening(sheet.title)
        yield from _sections(sheet.sections[1:])  # the summary has the verdict
        yield from self.notices(sheet.notices, level=2)
        by_storey = [*storey_tables.modes(check), *storey_tables.ratios(check)]
        if by_storey:
            yield from self._opening(Text("Modes and irregularities"))
            yield from by_storey
        if figure := plot_storeys(check, self._language):
            title = Text("Storey shear, drift and stability")
            yield Heading(title)
            yield Picture(plots.picture(figure, "svg"), title)

    def calculations(self, results: Iterable[LateralForce | DriftCheck]) -> Iterator[Block]:
        """Without the checks, which have their chapter, or load combinations given before."""
        known: list[Section] = []
        for result in results:
            if isinstance(result, DriftCheck):
                known += check_sections(Writer(self._language, working=True), result.checks)
            sheet = sheet_of(result, self._language, working=True)
            yield from self._opening(sheet.title)
            yield from _sections(section for section in sheet.sections if section not in known)
            yield from self.notices(sheet.notices, level=2)
            if isinstance(result, LateralForce):
                known += [section for section in sheet.sections if section.lines and section.rows]

    def notices(self, notices: Iterable[Notice], level: Literal[1, 2]) -> Iterator[Block]:
        fresh = [notice for notice in dict.fromkeys(notices) if notice not in self._printed]
        self._printed.update(fresh)
        if fresh:
            yield Heading(labels.NOTICES, level)
            yield Bullets([bold(each.text) if each.is_urgent else each.text for each in fresh])

    def _opening(self, title: Words) -> Iterator[Block]:
        """The mark is in the chapter, so that it goes along when the chapter is copied."""
        yield Heading(title)
        if self._site.is_estimate:
            yield Paragraph(warning(bold(labels.ESTIMATE_MARK, ".")))


def _without_keys(check: Check) -> Check:
    """A reviewer has no building file, so what is lacking is named in words."""
    return replace(check, note=check.message_in_words, needs=())


def _sections(sections: Iterable[Section]) -> Iterator[Block]:
    for section in sections:
        yield Heading(verbatim(section.title), 2)
        yield from (Paragraph(verbatim(line)) for line in section.lines)
        if section.header:
            yield _table(section)


def _table(section: Section) -> Table:
    numeric = [column for column, is_numeric in enumerate(section.numeric) if is_numeric]
    rows: list[list[Words]] = []
    for index, row in enumerate(section.rows):
        # A table of figures may open with the user's own storey names.
        cells: list[Words] = [row[0] if 1 in numeric else verbatim(row[0]), *map(verbatim, row[1:])]
        rows.append([warning(bold(cell)) for cell in cells] if index in section.marked else cells)
    return Table([*map(verbatim, section.header)], rows, numeric)
