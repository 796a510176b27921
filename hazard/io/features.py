"""The content of a vector file."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl
from pyproj import CRS

from hazard.io.limits import Limits

_EXACT_IN_A_FLOAT = 2**53


@dataclass(frozen=True)
class Features:
    """`shapes` is WKB, null where a feature has no usable geometry."""

    attributes: list[pl.Series]
    shapes: pl.Series
    crs: CRS | None


def attribute_columns(records: Sequence[Mapping[str, Any]], limits: Limits) -> list[pl.Series]:
    """A column for each key. One whose values are of several types holds them all as text."""
    names = dict.fromkeys(name for record in records for name in record)
    limits.check_cells(len(records), len(names))
    return [column_of(name, [record.get(name) for record in records]) for name in names]


def column_of(name: str, values: Sequence[Any]) -> pl.Series:
    types = set(map(type, values)) - {type(None)}
    if types == {bool}:
        return pl.Series(_encodable(name), values, pl.Boolean)
    if types and types <= {int, float}:
        most = 2**63 - 1 if types == {int} else _EXACT_IN_A_FLOAT
        if all(abs(value) <= most for value in values if isinstance(value, int)):
            dtype = pl.Int64 if types == {int} else pl.Float64
            return pl.Series(_encodable(name), values, dtype, strict=False)
    return pl.Series(_encodable(name), [_as_text(value) for value in values], pl.String)


def _as_text(value: object) -> str | None:
    if value is None:
        return None
    return _encodable(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))


def _encodable(text: str) -> str:
    """JSON can spell half of a surrogate pair, which UTF-8 cannot hold."""
    return text if text.isascii() else text.encode(errors="replace").decode()
