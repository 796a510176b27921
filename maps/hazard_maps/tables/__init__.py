"""A result as worded tables, so that the terminal and the report show the same thing."""

from __future__ import annotations

from hazard.building.checks.building_check import BuildingCheck
from hazard.building.checks.drift import DriftCheck
from hazard.building.components import ComponentForce
from hazard.building.lateral_force import LateralForce
from hazard.building.shear_comparison import ShearComparison
from hazard.soil.classification import SoilClassification
from hazard.text import Language
from hazard_maps.tables.checks import check_sheet, component_sheet
from hazard_maps.tables.layout import CalculationSheet, Section, Writer
from hazard_maps.tables.soil import soil_sheet
from hazard_maps.tables.structure import comparison_sheet, drift_sheet, force_sheet

__all__ = ["CalculationSheet", "Section", "sheet_of"]

Result = (
    SoilClassification
    | LateralForce
    | DriftCheck
    | BuildingCheck
    | ComponentForce
    | ShearComparison
)


def sheet_of(result: Result, language: Language = "en", working: bool = False) -> CalculationSheet:
    """With `working`, each formula is shown with its numbers put in."""
    writer = Writer(language, working)
    match result:
        case SoilClassification():
            return soil_sheet(writer, result)
        case ShearComparison():
            return comparison_sheet(writer, result)
        case BuildingCheck():
            return check_sheet(writer, result)
        case LateralForce():
            return force_sheet(writer, result)
        case DriftCheck():
            return drift_sheet(writer, result)
        case ComponentForce():
            return component_sheet(writer, result)
