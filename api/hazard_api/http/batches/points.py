"""JSON points as a table."""

from __future__ import annotations

import codecs
from pathlib import Path
from typing import Any

import orjson
import polars as pl

from hazard.batch import Limits
from hazard.errors import InvalidInputError
from hazard.text import Text

_NOT_JSON = Text("The body is not valid JSON: {error}.", "Isi bukan JSON sah: {error}.")
_NO_POINTS = Text(
    'Send one or more points, as in {"points": [{"lat": -2.99, "lon": 104.76}]}.',
    'Kirim satu titik atau lebih, seperti {"points": [{"lat": -2.99, "lon": 104.76}]}.',
)
_NOT_A_POINT = Text(
    'A point must be an object, such as {"lat": -2.99, "lon": 104.76}.',
    'Titik harus berupa objek, seperti {"lat": -2.99, "lon": 104.76}.',
)
_TOO_WIDE = Text(
    "The points have more than {limit} different fields.",
    "Titik-titik memiliki lebih dari {limit} isian yang berbeda.",
)
_MOST_FIELDS = 1000


def read_document(path: Path) -> dict[str, Any]:
    """The body as an object. A bare list stands for its points."""
    try:
        document = orjson.loads(path.read_bytes().removeprefix(codecs.BOM_UTF8))
    except orjson.JSONDecodeError as error:
        raise InvalidInputError(_NOT_JSON.format(error=str(error)), "body") from None
    return document if isinstance(document, dict) else {"points": document}


def table_of(points: object, limits: Limits) -> pl.DataFrame:
    """A column for every field that any point has, in the order of first appearance."""
    if not isinstance(points, list):
        raise InvalidInputError(_NO_POINTS, "points")
    limits.check_rows(len(points))
    names: dict[str, object] = {}
    for index, point in enumerate(points):
        if not isinstance(point, dict):
            raise InvalidInputError(_NOT_A_POINT, f"points[{index}]")
        names |= point
    if not names:
        raise InvalidInputError(_NO_POINTS, "points")
    if len(names) > _MOST_FIELDS:
        raise InvalidInputError(_TOO_WIDE.format(limit=_MOST_FIELDS), "points")
    limits.check_cells(len(points), len(names))
    return pl.DataFrame({name: _column([point.get(name) for point in points]) for name in names})


def _column(cells: list[Any]) -> pl.Series:
    """Numbers stay numbers. A mixed column is text, so that one odd cell spoils no other."""
    kinds = {type(cell) for cell in cells if cell is not None}
    if kinds == {bool}:
        return pl.Series(cells, dtype=pl.Boolean)
    fits_a_float = (abs(cell) <= 2**53 for cell in cells if isinstance(cell, int))
    if kinds and kinds <= {int, float} and all(fits_a_float):
        return pl.Series(cells, dtype=pl.Float64 if float in kinds else pl.Int64)
    return pl.Series([_as_text(cell) for cell in cells], dtype=pl.String)


def _as_text(cell: object) -> str | None:
    return cell if cell is None or isinstance(cell, str) else orjson.dumps(cell).decode()
