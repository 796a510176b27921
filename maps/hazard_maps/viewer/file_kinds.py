"""Telling what a file is, when it was dropped on the viewer and not on one of its boxes."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Literal

from hazard.building.building_file import read_keys
from hazard.building.etabs.tables import read_tables
from hazard.building.reading import is_from_etabs
from hazard.errors import HazardError, LimitExceededError, UnreadableFileError
from hazard.io.limits import Limits
from hazard.soil.columns import NoLogError
from hazard.soil.reading import read_boreholes


def kind_of(path: Path, limits: Limits) -> Literal["building", "soil", "list"]:
    """A file with a fault still has its kind, so that the right reader names the fault."""
    if _is_building(path, limits):
        return "building"
    return "soil" if _is_soil_log(path) else "list"


def _is_building(path: Path, limits: Limits) -> bool:
    with suppress(HazardError):
        if is_from_etabs(path):
            return bool(read_tables(path, limits))
        return path.suffix.lower() == ".toml" or "storeys" in read_keys(path)
    return False


def _is_soil_log(path: Path) -> bool:
    try:
        read_boreholes(path)
    except NoLogError as error:
        return error.field == "soil_log"  # a cone test, as against columns that are no log's
    except (UnreadableFileError, LimitExceededError):
        return path.suffix.lower() == ".ags"
    except HazardError:
        pass
    return True
