"""A result as worded tables, so that the terminal and the report show the same thing."""

from __future__ import annotations

from hazard.building.drift import DriftCheck
from hazard.building.lateral_force import LateralForce
from hazard.building.shear_comparison import ShearComparison
from hazard.building.sheets.layout import Section, Sheet, Writer
from hazard.building.sheets.soil import soil_sheet
from hazard.building.sheets.structure import comparison_sheet, drift_sheet, force_sheet
from hazard.building.soil_class import SoilClassification
from hazard.text import Language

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
