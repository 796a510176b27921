"""The report's annexes: the soil log, the building's checks, its forces and its drifts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from hazard.building.checks.building_check import check_building
from hazard.building.lateral_force import lateral_force
from hazard.building.model import Building
from hazard.building.sited_building import directions_of
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.soil.classification import classify_soil
from hazard.soil.log import SoilLogs
from hazard.text import Language, Text
from hazard_maps import plots
from hazard_maps.building_plots import plot_storeys
from hazard_maps.soil_profile import soil_profile_svg
from hazard_maps.tables import CalculationSheet, Section, sheet_of


class Annex(NamedTuple):
    """`drawing` is an SVG file, which follows the sheet's first section. `kind` sets its size."""

    sheet: CalculationSheet
    drawing: bytes | None = None
    kind: str = "building"


def soil_annex(site: SiteResult, log: SoilLogs, language: Language) -> Annex:
    found = classify_soil(log, site.edition)
    if found.site_class != site.site_class:
        message = Text(
            "The soil log gives class {logged}, but the site was looked up as {used}."
        ).format(logged=found.site_class, used=site.site_class)
        raise InvalidInputError(message, "soil_log")
    return Annex(sheet_of(found, language), soil_profile_svg(found, language).encode(), "soil")


def building_annexes(site: SiteResult, building: Building, language: Language) -> Iterator[Annex]:
    """An edition of zones has no checks, only a base shear."""
    if not isinstance(site.design, Design):
        for direction in directions_of(building):
            yield Annex(sheet_of(lateral_force(building, site, direction), language, working=True))
        return
    check = check_building(building, site)
    figure = plot_storeys(check, language)
    drawing = plots.picture(figure, "svg") if figure else None
    yield Annex(sheet_of(check, language, working=True), drawing)
    forces = [each.force for each in check.directions]
    for result in filter(None, (*forces, *(each.drift for each in check.directions))):
        yield Annex(sheet_of(result, language, working=True))


def without_repeats(annexes: Iterable[Annex], printed: set[Notice]) -> Iterator[Annex]:
    """Each notice once, and load combinations once where both directions have the same."""
    earlier: tuple[Section, ...] = ()
    for annex in annexes:
        sheet = annex.sheet
        first, *rest = sheet.sections
        rest = [
            section
            for section in rest
            if section not in earlier or not (section.lines and section.rows)
        ]
        fresh = tuple(notice for notice in sheet.notices if notice not in printed)
        yield annex._replace(sheet=replace(sheet, sections=(first, *rest), notices=fresh))
        earlier, printed = sheet.sections, printed.union(sheet.notices)
