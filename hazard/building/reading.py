"""A building from either kind of file: our own, or the tables of ETABS."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from hazard.building.building_file import WORKBOOKS, parse_building, read_keys
from hazard.building.model import Building
from hazard.errors import InvalidInputError
from hazard.io.decoding import head_as_text
from hazard.text import Text, quoted
from hazard.validation import located

_START_OF_A_TABLE = re.compile(
    r"""(?im)^[\ufeff\s",;]*table *:|^[\ufeff" ]*(tower|story|case|output ?case)"?[,;\t]"""
)


def read_building(path: str | os.PathLike[str], **options: Any) -> Building:
    """Read a building file, or the tables that ETABS exports.

    Args:
        path: TOML or JSON of up to 1 MB, or what `read_etabs` takes. Its content, not its name,
            says which.
        **options: For a workbook, those of `read_etabs`, such as `system` and `case_x`.

    Returns:
        The building, with every key checked.
    """
    if is_from_etabs(Path(path)):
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


def is_from_etabs(path: Path) -> bool:
    """Whether it can only be tables: a folder, a workbook, an archive, or text that starts so."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                head = file.read(4096)
            return head.startswith(WORKBOOKS) or bool(_START_OF_A_TABLE.search(head_as_text(head)))
    return path.is_dir()
