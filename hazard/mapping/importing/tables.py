"""Tables of longitude, latitude and values."""

from __future__ import annotations

from functools import partial

import numpy as np

from hazard.io.numbers import read_numbers
from hazard.io.refusals import listed
from hazard.io.tables import ReadOptions, Table, read_table
from hazard.mapping.importing.frames import bounds_of, crs_of, in_region
from hazard.mapping.importing.naming import layer_of_field, words_of
from hazard.mapping.importing.points import read_points
from hazard.mapping.importing.request import LIMITS, Field, FileLayers, Request
from hazard.mapping.importing.trust import holds_qualities, quality_field

_DEGREES = (("lon", "long", "lng", "longitude", "bujur"), ("lat", "latitude", "lintang"))
_EITHER = (("x", "easting", "east", "xcoord"), ("y", "northing", "north", "ycoord"))
_UNITS = ("%g", "gal", "g", "s")
_SAMPLE_ROWS = 1000


def read_point_table(request: Request) -> FileLayers:
    table = read_table(request.path, _is_heading, ReadOptions(sheet=request.sheet), LIMITS)
    east, north = _coordinate_columns(request, table)
    x, y = table.numbers(east), table.numbers(north)
    placed = np.isfinite(x + y)
    if not placed.any():
        raise request.refusal("it has no row with a position.")
    crs = crs_of(request, None, bounds_of(x[placed], y[placed]))
    if crs.is_geographic and not _names(east, _DEGREES[0]) and in_region(y, x)[placed].all():
        x, y = y, x  # surveyors call the northing X, and a table without a header may start so
    fields = [_field(table, column) for column in table.columns if column not in (east, north)]
    return read_points(request, x, y, crs, [field for field in fields if field])


def _is_heading(cell: str) -> bool:
    return bool(layer_of_field(cell)) or any(_names(cell, words) for words in (*_DEGREES, *_EITHER))


def _names(column: str, words: tuple[str, ...]) -> bool:
    return not set(words).isdisjoint(words_of(column).split())


def _coordinate_columns(request: Request, table: Table) -> tuple[str, str]:
    for pair in (_EITHER, _DEGREES) if request.crs else (_DEGREES, _EITHER):
        east, north = ([name for name in table.columns if _names(name, words)] for words in pair)
        if east and north and east[0] != north[0]:
            return east[0], north[0]
    if table.columns[:3] == ["column_1", "column_2", "column_3"]:
        return "column_1", "column_2"
    raise request.refusal(
        f"a table needs columns named lon and lat, or x and y, and it has {listed(table.columns)}."
    )


def _field(table: Table, column: str) -> Field | None:
    """None for a column of names or remarks."""
    if holds_qualities(column):
        return quality_field(column, table.text(column))
    cells = table.frame.get_column(column).drop_nulls()
    if not read_numbers(cells.head(_SAMPLE_ROWS), table.decimal, _UNITS).is_finite().any():
        return None
    endings = cells.str.extract(r"(?i)(%g|gal)$").drop_nulls().head(1).to_list()
    units = " ".join([table.units.get(column, ""), *endings])
    return Field(column, partial(table.numbers, column, _UNITS), {"units": units})
