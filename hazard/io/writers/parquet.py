"""Parquet; GeoParquet where the input had geometry."""

from __future__ import annotations

import json

import polars as pl
import pyarrow.parquet as pq

from hazard.io.writers.formats import Writer


class ParquetWriter(Writer):
    _file: pq.ParquetWriter | None = None

    def write(self, part: pl.DataFrame) -> None:
        table = part.to_arrow().replace_schema_metadata(self._metadata())
        if self._file is None:
            # Looking for repeats among measured values costs time and finds none.
            repeating = [name for name, dtype in part.schema.items() if not dtype.is_float()]
            self._file = pq.ParquetWriter(self.path, table.schema, use_dictionary=repeating)
        self._file.write_table(table)

    def close(self) -> None:
        if self._file is not None:
            self._file.close()

    def _metadata(self) -> dict[str, str]:
        metadata = {"sni-hazard": json.dumps(self.plan.legend.sections)}
        if geometry := self.plan.geometry:
            crs = geometry.crs.to_json_dict() if geometry.crs else None
            column: dict[str, object] = {"encoding": "WKB", "geometry_types": [], "crs": crs}
            described = {"primary_column": geometry.column, "columns": {geometry.column: column}}
            metadata["geo"] = json.dumps({"version": "1.0.0", **described})
        return metadata
