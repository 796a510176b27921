"""JSON rows, and GeoJSON."""

from __future__ import annotations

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
        return flattened(self.without_geometry(part)).to_struct().struct.json_encode()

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
        return start + ',"properties":' + super().objects(part) + "}"
