"""The content of a vector file."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import polars as pl

from hazard.errors import InvalidInputError
from hazard.io.limits import Limits
from hazard.text import Text, quoted

if TYPE_CHECKING:
    from pyproj import CRS

_EXACT_IN_A_FLOAT = 2**53
_JSON = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))


@dataclass(frozen=True)
class Features:
    """`shapes` is WKB, null where a feature has no usable geometry. See also `Source`."""

    attributes: list[pl.Series]
    shapes: pl.Series
    crs: CRS | None
    id_column: str | None = None
    json_columns: frozenset[str] = frozenset()
    notes: tuple[Text, ...] = ()


def attribute_columns(records: Sequence[Mapping[str, Any]], limits: Limits) -> list[pl.Series]:
    """A column for each key."""
    names = dict.fromkeys(name for record in records for name in record)
    limits.check_cells(len(records), len(names))
    return [column_of(name, [record.get(name) for record in records]) for name in names]


def nested_columns(
    columns: Iterable[pl.Series], records: Sequence[Mapping[str, Any]]
) -> frozenset[str]:
    """Those that held objects or lists, and no text that could pass for one."""
    nested = set()
    for column in (column for column in columns if column.dtype == pl.String):
        rows = column.alias("").str.contains(r"^[\[{]").arg_true()
        if len(rows) and all(isinstance(records[at].get(column.name), dict | list) for at in rows):
            nested.add(column.name)
    return frozenset(nested)


def column_of(name: str, values: Sequence[Any]) -> pl.Series:
    """Numbers stay numbers. A mixed column is text, so that one odd cell spoils no other."""
    types = set(map(type, values)) - {type(None)}
    if types == {bool}:
        return pl.Series(_encodable(name), values, pl.Boolean)
    if types and types <= {int, float}:
        most = 2**63 - 1 if types == {int} else _EXACT_IN_A_FLOAT
        if all(abs(value) <= most for value in values if isinstance(value, int)):
            dtype = pl.Int64 if types == {int} else pl.Float64
            return pl.Series(_encodable(name), values, dtype, strict=False)
    try:
        return pl.Series(_encodable(name), [_as_text(value) for value in values], pl.String)
    except RecursionError:
        raise InvalidInputError(
            Text("The field {name} is nested too deeply to be read.").format(name=quoted(name)),
            "file",
        ) from None


def _as_text(value: object) -> str | None:
    if value is None:
        return None
    return _encodable(value if isinstance(value, str) else _JSON.encode(value))


def _encodable(text: str) -> str:
    """JSON can spell half of a surrogate pair, which UTF-8 cannot hold."""
    return text if text.isascii() else text.encode(errors="replace").decode()
