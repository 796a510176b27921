"""The coordinates of a whole table in its own CRS, read as a list of sites would be."""

from __future__ import annotations

from typing import NamedTuple

import polars as pl

from hazard.arrays import Floats
from hazard.batch.locating import read_axes
from hazard.batch.position_columns import find_coordinates
from hazard.batch.sample import Sample
from hazard.io.headers import is_nameless
from hazard.io.refusals import listed, unreadable
from hazard.io.tables import IN_ROW, Table
from hazard.sites.outcomes import Status
from hazard.text import Text

_NO_COORDINATES = Text(
    "It needs columns named lon and lat, or x and y. Its columns are {columns}.",
    "Diperlukan kolom bernama bujur dan lintang, atau x dan y. Kolom yang ada: {columns}.",
)


class Coordinates(NamedTuple):
    """`x` and `y` are signed, and NaN where blank. `columns` are those that they came from."""

    x: Floats
    y: Floats
    columns: tuple[str, ...]
    notes: tuple[Text, ...]


def read_coordinates(table: Table, crs: str | None = None) -> Coordinates:
    """A table without a header starts with x and y. A cell that cannot be read is an error."""
    names = dict(zip(table.columns, table.columns, strict=True))
    if len(names) > 2 and all(map(is_nameless, names)):
        names = {"x": table.columns[0], "y": table.columns[1]}
    sample = Sample(list(names), lambda name: table.cells(names[name]))
    position = find_coordinates(sample, list(names), {}, crs)
    if not position.has_coordinates:
        raise unreadable(table.path, _NO_COORDINATES.format(columns=listed(table.columns)))
    used = {role: names[name] for role, name in position.columns.items() if role != "crs"}
    cells = pl.DataFrame({role: table.cells(name) for role, name in used.items()})
    y, x, messages = read_axes(cells, position, crs)
    for message in messages:
        if message.status is Status.INVALID_POSITION and message.rows.size:
            cause = IN_ROW.format(row=table.rows[message.rows[0]]) + message.texts[message.which[0]]
            raise unreadable(table.path, cause)
    return Coordinates(x, y, tuple(used.values()), tuple(position.notes))
