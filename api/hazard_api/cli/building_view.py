"""A building's results and the table of systems, for the terminal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from hazard.building.checks.building_check import BuildingCheck
from hazard.building.checks.drift import DriftCheck
from hazard.building.lateral_force import LateralForce
from hazard.building.model import Building
from hazard.building.shear_comparison import ShearComparison
from hazard.sites import labels
from hazard.sites.result import SiteResult
from hazard.standard.editions import EDITIONS
from hazard.standard.system_notes import NOTES
from hazard.standard.systems import LIMITED_CATEGORIES, System
from hazard.text import Language, Text, verbatim
from hazard_api.cli.sheet_view import print_section, print_sheet, print_title
from hazard_api.cli.site_view import print_site_heading
from hazard_maps.tables import CalculationSheet, sheet_of
from hazard_maps.tables.checks import missing_sections
from hazard_maps.tables.layout import Cell, Writer, labelled
from hazard_maps.tables.structure import cases_section


def print_results(
    results: Sequence[LateralForce | DriftCheck | BuildingCheck],
    language: Language,
    cases: bool = False,
    working: bool = False,
) -> None:
    """One direction after the other."""
    for number, result in enumerate(results):
        sheet = sheet_of(result, language, working)
        if cases and isinstance(result, LateralForce) and result.combinations:
            listing = cases_section(Writer(language), result.combinations)
            sheet = replace(sheet, sections=(*sheet.sections, listing))
        if isinstance(result, BuildingCheck):
            verdict, *rest = sheet.sections
            sheet = replace(
                sheet, sections=(verdict, *missing_sections(Writer(language), result), *rest)
            )
        print(end="\n" * bool(number))
        print_building_sheet(sheet, result.building, result.site, language)


def print_building_sheet(
    sheet: CalculationSheet, building: Building | None, site: SiteResult, language: Language
) -> None:
    print_title(sheet, building.name if building else "")
    print_site_heading(site, EDITIONS[site.edition].title, language)
    if isinstance(category := getattr(site.design, "sdc", None), str):
        print(labels.DESIGN_CATEGORY.say(language), category)
    print_sheet(sheet, language)


def print_comparison(compared: ShearComparison, language: Language) -> None:
    sheet, newest = sheet_of(compared, language), next(iter(compared.results.values()))
    print_title(sheet, newest.building.name)
    print_site_heading(newest.site, "SNI 1726", language)
    print_sheet(sheet, language)


def _names_of(system: System, language: Language) -> str:
    """The key is the English name, near enough."""
    names = " ".join((system.key, *(f"({short})" for short in system.abbreviations[:1])))
    return f"{names} – {system.name.id}" if language == "id" else names


def print_systems(systems: Sequence[System], language: Language) -> None:
    writer = Writer(language)
    rows: list[Sequence[Cell]] = [
        (
            system.row,
            *map(writer.number, (system.r, system.omega0, system.cd)),
            *map(str, system.limits),
            _names_of(system, language),
        )
        for system in systems
    ]
    header = ("", "R", "Ω0", "Cd", *LIMITED_CATEGORIES, "")
    print_section(
        writer.section(
            Text("Structural systems (Table 12; Table 9 in 2012)"),
            [
                Text(
                    "B to F: the height limit in m for that design category. NL: no limit. NP: not "
                    "permitted. *: the table's notes make exceptions."
                )
            ],
            header,
            rows,
        )
    )
    rows_of: dict[str, list[str]] = {}
    for system in systems:
        for note in system.notes:
            rows_of.setdefault(note, []).append(system.row)
    if lines := [labelled(verbatim(", ".join(each)), NOTES[n]) for n, each in rows_of.items()]:
        print_section(writer.section(Text("Notes"), lines))
