"""JSON rows, and GeoJSON."""

from __future__ import annotations

import json
from collections.abc import Collection
from functools import reduce
from itertools import groupby
from pathlib import Path

import polars as pl
import shapely

from hazard.io.writers.cells import flattened
from hazard.io.writers.formats import Plan, Writer


class JsonWriter(Writer):
    """An array with an object for each row."""

    opening, closing = "[", "]"

    def __init__(self, path: Path, plan: Plan) -> None:
        super().__init__(path, plan)
        self._file = path.open("w", encoding="utf-8", newline="\n")
        self._file.write(self.opening)
        self._before_next = "\n"

    def write(self, part: pl.DataFrame) -> None:
        if part.height:
            self._file.write(self._before_next)
            self._file.write(self.objects(part).str.join(",\n").item())
            self._before_next = ",\n"

    def objects(self, part: pl.DataFrame) -> pl.Series:
        table, nested = flattened(self.without_geometry(part)), self.plan.json_columns
        return "{" + _members(table, nested) + "}" if nested else _objects(table)

    def finish(self) -> None:
        self._file.write(f"\n{self.closing}\n")

    def close(self) -> None:
        self._file.close()


class GeoJsonWriter(JsonWriter):
    """RFC 7946: WGS 84, and outer rings anticlockwise. A row with no position has no geometry."""

    opening, closing = '{"type":"FeatureCollection","features":[', "]}"

    def objects(self, part: pl.DataFrame) -> pl.Series:
        from hazard.io.writers.shapes import crs_of, in_wgs84, shapes_of

        shapes = shapely.orient_polygons(in_wgs84(shapes_of(part, self.plan), crs_of(self.plan)))
        geometries = pl.Series(shapely.to_geojson(shapes).tolist(), dtype=pl.String)
        start = '{"type":"Feature","geometry":' + geometries.fill_null("null")
        table, source = flattened(self.without_geometry(part)), self.plan.geometry
        if source and source.id_column:
            ids = table.drop_in_place(source.id_column).alias("id")
            start += (',"id":' + _values(ids)).set(ids.is_null(), "")
        return start + ',"properties":{' + _members(table, self.plan.json_columns) + "}}"


def _members(table: pl.DataFrame, nested: Collection[str]) -> pl.Series:
    """Each row as the inside of an object. Columns that are not `nested` are encoded in runs."""
    pieces = []
    for is_nested, run in groupby(table, lambda column: column.name in nested):
        if is_nested:
            pieces += [json.dumps(column.name) + ":" + _nested_values(column) for column in run]
        else:
            pieces.append(_objects(pl.DataFrame(list(run))).str.slice(1).str.head(-1))
    return reduce(lambda left, right: left + "," + right, pieces)


def _nested_values(column: pl.Series) -> pl.Series:
    cells = column.alias("")
    return cells.zip_with(pl.Series(list(map(_is_nested, cells))), _values(cells))


def _is_nested(cell: str | None) -> bool:
    """It is written as it stands, so it must be whole JSON."""
    try:
        return isinstance(json.loads(cell or ""), dict | list)
    except (ValueError, RecursionError):
        return False


def _values(cells: pl.Series) -> pl.Series:
    return _objects(cells.to_frame("v")).str.slice(len('{"v":')).str.head(-1)


def _objects(table: pl.DataFrame) -> pl.Series:
    return table.to_struct().struct.json_encode()
