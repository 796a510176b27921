"""A building from either kind of file: our own, or the tables of ETABS."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from hazard.building.building_file import ZIP, parse_building, read_keys
from hazard.building.model import Building
from hazard.errors import InvalidInputError
from hazard.text import Text, quoted
from hazard.validation import located


def read_building(path: str | os.PathLike[str], **options: Any) -> Building:
    """Read a building file, or the workbook that ETABS exports.

    Args:
        path: TOML or JSON of up to 1 MB, or XLSX. Its content, not its name, says which.
        **options: For a workbook, those of `read_etabs`, such as `system` and `case_x`.

    Returns:
        The building, with every key checked.
    """
    if _is_workbook(Path(path)):
        # Only a workbook needs the table libraries.
        from hazard.building.etabs.reader import read_etabs

        return read_etabs(path, **options)
    document = read_keys(path)
    for name in sorted(options.keys() - {"needs_cases", "limits"}):
        if options[name]:
            raise InvalidInputError(
                Text(
                    "`{name}` is for a workbook from ETABS. A building file holds its own keys."
                ).format(name=name),
                name,
            )
    with located(quoted(Path(path).name)):
        return parse_building(document)


def _is_workbook(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(ZIP)) == ZIP
    return False
