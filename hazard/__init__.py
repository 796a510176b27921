"""Indonesian earthquake hazard and SNI 1726 design spectra, by coordinate.

The names here are the public interface. Each loads on first use, so that a lookup does not wait
for the table and GIS libraries.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hazard.batch import BatchOptions as BatchOptions
    from hazard.batch import Limits as Limits
    from hazard.batch import ReadOptions as ReadOptions
    from hazard.batch import Summary as Summary
    from hazard.batch import evaluate_file as evaluate_file
    from hazard.batch import evaluate_table as evaluate_table
    from hazard.building.building_file import parse_building as parse_building
    from hazard.building.building_file import read_building as read_building
    from hazard.building.drift import check_drift as check_drift
    from hazard.building.lateral_force import lateral_force as lateral_force
    from hazard.building.performance import atc40_level as atc40_level
    from hazard.building.performance import fema356_level as fema356_level
    from hazard.building.shear_comparison import compare_base_shear as compare_base_shear
    from hazard.errors import HazardError as HazardError
    from hazard.errors import InvalidInputError as InvalidInputError
    from hazard.errors import InvalidPositionError as InvalidPositionError
    from hazard.errors import LimitExceededError as LimitExceededError
    from hazard.errors import NoResultError as NoResultError
    from hazard.errors import PackError as PackError
    from hazard.errors import UnreadableFileError as UnreadableFileError
    from hazard.mapping.digitising import digitise as digitise
    from hazard.mapping.exporting import export_map as export_map
    from hazard.mapping.importing.importer import import_map as import_map
    from hazard.records.pga_table import read_pga_table as read_pga_table
    from hazard.records.reading import read_record as read_record
    from hazard.records.record import Record as Record
    from hazard.records.response import response_spectrum as response_spectrum
    from hazard.records.return_periods import equivalent_return_period as equivalent_return_period
    from hazard.records.return_periods import exceedance_probability as exceedance_probability
    from hazard.records.return_periods import return_period as return_period
    from hazard.records.scaling import scale_records as scale_records
    from hazard.sites.comparison import Comparison as Comparison
    from hazard.sites.comparison import compare as compare
    from hazard.sites.dataset import open_map as open_map
    from hazard.sites.evaluation import Evaluation as Evaluation
    from hazard.sites.lookup import evaluate as evaluate
    from hazard.sites.lookup import lookup as lookup
    from hazard.sites.result import Reading as Reading
    from hazard.sites.result import SiteResult as SiteResult
    from hazard.sites.spectra import Design as Design
    from hazard.sites.spectra import Spectrum as Spectrum
    from hazard.sites.spectra import ZoneDesign as ZoneDesign
    from hazard.soil.classification import classify_soil as classify_soil
    from hazard.soil.reading import read_soil_log as read_soil_log
    from hazard.standard.systems import parse_system as parse_system

_EXPORTS = {
    "building.building_file": ("parse_building", "read_building"),
    "building.drift": ("check_drift",),
    "building.lateral_force": ("lateral_force",),
    "building.performance": ("atc40_level", "fema356_level"),
    "records.pga_table": ("read_pga_table",),
    "records.reading": ("read_record",),
    "records.record": ("Record",),
    "records.response": ("response_spectrum",),
    "records.scaling": ("scale_records",),
    "records.return_periods": (
        "equivalent_return_period",
        "exceedance_probability",
        "return_period",
    ),
    "building.shear_comparison": ("compare_base_shear",),
    "soil.classification": ("classify_soil",),
    "soil.reading": ("read_soil_log",),
    "standard.systems": ("parse_system",),
    "errors": (
        "HazardError",
        "InvalidInputError",
        "InvalidPositionError",
        "LimitExceededError",
        "NoResultError",
        "PackError",
        "UnreadableFileError",
    ),
    "mapping.digitising": ("digitise",),
    "mapping.exporting": ("export_map",),
    "mapping.importing.importer": ("import_map",),
    "batch": (
        "BatchOptions",
        "Limits",
        "ReadOptions",
        "Summary",
        "evaluate_file",
        "evaluate_table",
    ),
    "sites.comparison": ("Comparison", "compare"),
    "sites.dataset": ("open_map",),
    "sites.evaluation": ("Evaluation",),
    "sites.lookup": ("evaluate", "lookup"),
    "sites.result": ("Reading", "SiteResult"),
    "sites.spectra": ("Design", "Spectrum", "ZoneDesign"),
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'hazard' has no attribute {name!r}")
    return getattr(import_module(f"hazard.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
