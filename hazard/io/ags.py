"""AGS 4, the exchange format of ground investigations: one table for each group."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from hazard.io.decoding import head_as_text, read_text
from hazard.io.limits import Limits
from hazard.io.refusals import damaged, unreadable
from hazard.io.tables import Table
from hazard.text import Text

_OPENING = re.compile(r'\s*(?:"?GROUP"?\s*,\s*"?[A-Z0-9]{3,4}\b|"\*\*[A-Z]{4}")')
_HEAD_BYTES = 400


@dataclass
class _Group:
    headings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    rows: dict[int, list[str | None]] = field(default_factory=dict)


def is_ags(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError:
        return False
    text = head_as_text(head)
    return _OPENING.match(text.lstrip("\ufeff")) is not None


def read_ags(
    path: Path, wanted: Collection[str], encoding: str | None, limits: Limits
) -> tuple[dict[str, Table], list[str]]:
    """The `wanted` groups that have data, and the names of the others."""
    text = read_text(path, encoding)
    if text.lstrip().startswith('"**'):
        raise unreadable(path, Text("It is AGS 3. Export it again as AGS 4."))
    try:
        groups = _groups(path, text, wanted, limits)
    except csv.Error as error:
        raise damaged(path, "AGS") from error
    tables = {name: _table(path, group) for name, group in groups.items() if group.rows}
    return tables, [name for name in groups if name not in wanted]


def _groups(path: Path, text: str, wanted: Collection[str], limits: Limits) -> dict[str, _Group]:
    groups: dict[str, _Group] = {}
    group = None
    lines = csv.reader(io.StringIO(text), skipinitialspace=True)
    for kind, *cells in ([cell.strip() for cell in line] for line in lines if line):
        if kind == "GROUP" and cells:
            named = groups.setdefault(cells[0], _Group())
            group = named if cells[0] in wanted else None
        elif group is None:
            continue
        elif kind == "HEADING":
            headings = list(filter(None, cells))
            if len(set(headings)) < len(headings) or group.headings not in ([], headings):
                raise damaged(path, "AGS")
            group.headings = headings
        elif kind == "UNIT":
            group.units = {k: unit for k, unit in zip(group.headings, cells, strict=False) if unit}
        elif kind == "DATA":
            count = len(group.headings)
            if not count or len(cells) < count or any(cells[count:]):
                cause = Text(
                    "Line {line} of this AGS file does not have one value for each heading."
                )
                raise unreadable(path, cause.format(line=lines.line_num))
            group.rows[lines.line_num] = [cell or None for cell in cells[:count]]
            limits.check_rows(len(group.rows))
    return groups


def _table(path: Path, group: _Group) -> Table:
    schema = dict.fromkeys(group.headings, pl.String)
    frame = pl.DataFrame(list(group.rows.values()), schema, orient="row")
    return Table(path, frame, list(group.rows), ".", (), group.units, {}, (), {}, (), None)
