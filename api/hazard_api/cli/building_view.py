"""Soil logs, lateral forces, drifts and systems, for the terminal."""

from __future__ import annotations

from collections.abc import Sequence

from hazard.building.drift import DriftCheck
from hazard.building.lateral_force import LateralForce
from hazard.building.shear_comparison import ShearComparison
from hazard.sites import labels
from hazard.standard.editions import EDITIONS
from hazard.standard.systems import LIMITED_CATEGORIES, System
from hazard.text import Language, Text
from hazard_api.cli.sheet_view import print_section, print_sheet, print_title
from hazard_api.cli.site_view import print_site_heading
from hazard_maps.tables import sheet_of
from hazard_maps.tables.layout import Cell, Writer
from hazard_maps.tables.structure import cases_section

_SYSTEMS = Text(
    "Structural systems (Table 12; Table 9 in 2012)",
    "Sistem struktur (Tabel 12; Tabel 9 pada 2012)",
)
_ABOUT_LIMITS = Text(
    "B to F: the height limit in m for that design category. NL: no limit. NP: not permitted. "
    "*: the table's notes make exceptions for low, light buildings.",
    "B sampai F: batas tinggi dalam m untuk kategori desain itu. NL: tidak dibatasi. NP: tidak "
    "diizinkan. *: catatan tabel memberi pengecualian untuk bangunan rendah dan ringan.",
)


def print_result(
    result: LateralForce | DriftCheck, language: Language, cases: bool = False
) -> None:
    sheet, extra = sheet_of(result, language), []
    if cases and isinstance(result, LateralForce) and result.combinations:
        extra.append(cases_section(Writer(language), result.combinations))
    print_title(sheet, result.building.name)
    print_site_heading(result.site, EDITIONS[result.site.edition].title, language)
    if isinstance(category := getattr(result.site.design, "sdc", None), str):
        print(labels.DESIGN_CATEGORY.say(language), category)
    print_sheet(sheet, language, extra)


def print_comparison(compared: ShearComparison, language: Language) -> None:
    sheet, newest = sheet_of(compared, language), next(iter(compared.results.values()))
    print_title(sheet, newest.building.name)
    print_site_heading(newest.site, "SNI 1726", language)
    print_sheet(sheet, language)


def print_systems(systems: Sequence[System], language: Language) -> None:
    writer = Writer(language)
    rows: list[Sequence[Cell]] = [
        (
            system.key,
            *map(writer.number, (system.r, system.omega0, system.cd)),
            *map(str, system.limits),
            *(system.abbreviations[:1] or [""]),
            # The key is the English name, near enough.
            system.name if language == "id" else "",
        )
        for system in systems
    ]
    header = ("", "R", "Ω0", "Cd", *LIMITED_CATEGORIES, "", "")
    print_section(writer.section(_SYSTEMS, [_ABOUT_LIMITS], header, rows))
