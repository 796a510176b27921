"""JSON points as a table."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import polars as pl

from hazard.batch import Limits
from hazard.errors import InvalidInputError
from hazard.io.features import column_of, nested_columns
from hazard.io.source import JSON_COLUMNS
from hazard.text import Text
from hazard_api.http.workers.bodies import read_json

_NO_POINTS = Text('Send one or more points, as in {"points": [{"lat": -2.99, "lon": 104.76}]}.')
_MOST_FIELDS = 1000


def read_document(path: Path) -> dict[str, Any]:
    """The body as an object. A bare list stands for its points."""
    document = read_json(path)
    return document if isinstance(document, dict) else {"points": document}


def write_table(points: object, path: Path, limits: Limits) -> None:
    """Parquet, with a column for every field that any point has, in order of first appearance."""
    if not isinstance(points, list):
        raise InvalidInputError(_NO_POINTS, "points")
    limits.check_rows(len(points))
    names: dict[str, object] = {}
    for index, point in enumerate(points):
        if not isinstance(point, dict):
            raise InvalidInputError(
                Text('A point must be an object, such as {"lat": -2.99, "lon": 104.76}.'),
                f"points[{index}]",
            )
        names |= point
    if not names:
        raise InvalidInputError(_NO_POINTS, "points")
    if len(names) > _MOST_FIELDS:
        raise InvalidInputError(
            Text("The points have more than {limit} different fields.").format(limit=_MOST_FIELDS),
            "points",
        )
    limits.check_cells(len(points), len(names))
    table = pl.DataFrame({name: column_of(name, [p.get(name) for p in points]) for name in names})
    nested = nested_columns(table, points)
    marks = "".join(str(int(name in nested)) for name in table.columns)
    table.write_parquet(path, metadata={JSON_COLUMNS: marks})
