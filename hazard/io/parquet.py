"""Parquet and GeoParquet, streamed."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from hazard.io.headers import distinct_names
from hazard.io.limits import Limits
from hazard.io.refusals import damaged, unreadable
from hazard.io.source import JSON_COLUMNS, PART_ROWS, Geometry, Part, Source
from hazard.text import Text

_FAULTS = (pa.ArrowException, OSError, pl.exceptions.PolarsError, pl.exceptions.PanicException)


def open_parquet(path: Path, limits: Limits) -> Source:
    try:
        with path.open("rb") as handle:
            file = pq.ParquetFile(handle)
            limits.check_rows(file.metadata.num_rows)
            if limits.unpacked_bytes is not None:
                _check_size(handle, file.metadata, limits.unpacked_bytes, limits)
            geometry = _geometry(path, file.schema_arrow)
            nested = (file.metadata.metadata or {}).get(JSON_COLUMNS.encode(), b"")
    except _FAULTS as error:
        raise damaged(path, "Parquet") from error
    marked = zip(file.schema_arrow, nested, strict=False)
    json_columns = frozenset(f.name for f, mark in marked if mark == ord("1") and _is_text(f.type))
    return Source(_parts(path, limits), geometry=geometry, json_columns=json_columns)


def _is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.string_view())


def _parts(path: Path, limits: Limits) -> Iterator[Part]:
    done = 0
    try:
        with path.open("rb") as handle:
            # Without these, Arrow keeps all that it has read, or a whole row group.
            file = pq.ParquetFile(handle, pre_buffer=False, buffer_size=1 << 20)
            for batch in file.iter_batches(PART_ROWS, use_threads=False):
                rows = np.arange(done, done := done + batch.num_rows) + 1
                limits.check_rows(done)
                yield Part(_frame(batch), rows, done / max(file.metadata.num_rows, 1))
            if not done:
                yield Part(_frame(file.schema_arrow.empty_table()), np.empty(0, np.intp), 1.0)
    except _FAULTS as error:
        raise damaged(path, "Parquet") from error


def _frame(batch: pa.RecordBatch | pa.Table) -> pl.DataFrame:
    batch.validate(full=True)
    names = distinct_names(batch.schema.names)
    return pl.DataFrame(dict(zip(names, map(pl.Series, batch.columns), strict=True)))


def _check_size(handle: BinaryIO, metadata: pq.FileMetaData, most: int, limits: Limits) -> None:
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
    limits.check_cells(metadata.num_rows, metadata.num_columns)
    limits.check_unpacked(sum(max(c.total_uncompressed_size, 8 * c.num_values) for c in chunks))
    # Text is stored once and repeated by reference, so it has to be measured. No value is longer
    # than its chunk, which says how many rows can safely be expanded at a time.
    text = [chunk for chunk in chunks if chunk.physical_type.endswith("BYTE_ARRAY")]
    if not text:
        return
    longest = max(chunk.total_uncompressed_size for chunk in text)
    leaves = list(dict.fromkeys(chunk.path_in_schema for chunk in text))
    repeated = [leaf for leaf in leaves if "." in leaf]
    reader = pq.ParquetFile(handle, read_dictionary=repeated)
    size, rows = 0, min(most // max(longest, 1) + 1, PART_ROWS)
    for leaf in leaves:
        for batch in reader.iter_batches(rows, columns=[leaf]):
            limits.check_unpacked(size := size + sum(map(_expanded_bytes, batch.columns)))


def _expanded_bytes(values: pa.Array) -> int:
    if isinstance(values, pa.DictionaryArray):
        return pc.sum(pc.binary_length(values.dictionary).take(values.indices)).as_py() or 0
    if isinstance(values, pa.StructArray):
        return sum(map(_expanded_bytes, values.flatten()))
    if pa.types.is_nested(values.type):
        return _expanded_bytes(values.values)
    return int(values.nbytes)


def _geometry(path: Path, schema: pa.Schema) -> Geometry | None:
    if b"geo" not in (schema.metadata or {}):
        return None
    from hazard.io.reference_systems import check_projjson, crs_defined, crs_named

    try:
        description = json.loads(schema.metadata[b"geo"])
        name = description["primary_column"]
        column = description["columns"][name]
        stored = schema.field(name).type
        is_wkb = column["encoding"].upper() == "WKB" and "binary" in str(stored)
        crs = column.get("crs", "OGC:CRS84")
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise damaged(path, "GeoParquet") from error
    if not is_wkb:
        cause = Text("Its geometry is not stored as WKB; save it with that encoding.")
        raise unreadable(path, cause)
    if isinstance(crs, dict):
        return Geometry(name, crs_defined(path, check_projjson(path, crs)))
    return Geometry(name, None if crs is None else crs_named(path, str(crs)))
