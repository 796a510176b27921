"""A result as worded tables, so that the terminal and the report show the same thing."""

from __future__ import annotations

from hazard.building.drift import DriftCheck
from hazard.building.lateral_force import LateralForce
from hazard.building.shear_comparison import ShearComparison
from hazard.soil.classification import SoilClassification
from hazard.text import Language
from hazard_maps.tables.layout import Section, Sheet, Writer
from hazard_maps.tables.soil import soil_sheet
from hazard_maps.tables.structure import comparison_sheet, drift_sheet, force_sheet

__all__ = ["Section", "Sheet", "sheet_of"]


def sheet_of(
    result: SoilClassification | LateralForce | DriftCheck | ShearComparison,
    language: Language = "en",
) -> Sheet:
    writer = Writer(language)
    if isinstance(result, SoilClassification):
        return soil_sheet(writer, result)
    if isinstance(result, LateralForce):
        return force_sheet(writer, result)
    if isinstance(result, DriftCheck):
        return drift_sheet(writer, result)
    return comparison_sheet(writer, result)
