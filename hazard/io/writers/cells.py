"""Columns that a format has no type for."""

from __future__ import annotations

import json

import polars as pl


def flattened(part: pl.DataFrame) -> pl.DataFrame:
    """Only text, numbers, booleans, dates and times: the rest becomes text."""
    if all(map(_is_plain, part.dtypes)):
        return part
    flat = pl.DataFrame([_flat(column) for column in by_position(part)])
    flat.columns = part.columns
    return flat


def by_position(part: pl.DataFrame) -> pl.DataFrame:
    """With columns named 0, 1, ...: Polars reads a name such as `^a$` or `*` as a pattern."""
    renamed = part.clone()
    renamed.columns = [str(at) for at in range(part.width)]
    return renamed


def _is_plain(dtype: pl.DataType) -> bool:
    is_moment = dtype.is_temporal() and dtype != pl.Duration
    return dtype.is_numeric() or is_moment or dtype in (pl.String, pl.Boolean)


def _flat(column: pl.Series) -> pl.Series:
    dtype = column.dtype
    if dtype.is_nested():
        cells = [
            None if cell is None else json.dumps(cell, ensure_ascii=False, default=str)
            for cell in column.to_list()
        ]
        return pl.Series(column.name, cells, pl.String)
    if dtype == pl.Binary:
        return column.bin.encode("hex")
    if dtype == pl.Duration:
        return column.dt.to_string("iso")
    if isinstance(dtype, pl.Extension):
        return _flat(column.ext.storage())
    return column if _is_plain(dtype) else column.cast(pl.String)
