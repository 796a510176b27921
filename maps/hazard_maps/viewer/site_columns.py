"""The part of a batch result that a map of the sites shows."""

from __future__ import annotations

from typing import Any

import polars as pl
from hazard.sites.batch.names import input_columns, result_column

from hazard.errors import InvalidInputError
from hazard.sites.reading.headers import words_of
from hazard.text import Text

_NUMBERS = {
    "lat": "lat_wgs84",
    "lon": "lon_wgs84",
    **{name: name for name in ("sds", "sd1", "ss", "s1", "pga", "zone", "a0", "am", "ar")},
}
_WORDS = {
    "site_class": "site_class_used",
    "risk": "risk_used",
    **{name: name for name in ("status", "message", "warning", "edition", "quality", "sdc")},
}
_NEEDED = ("status", "lat_wgs84", "lon_wgs84")
# Words in the heading of a column that names the sites, the likeliest first.
_NAME_WORDS = ("nama", "name", "proyek", "project", "site", "lokasi", "id", "kode", "code")
_NOT_NAME_WORDS = {"class", "kelas", "lat", "lon", "latitude", "longitude"}
_LONGEST_NAME = 120
_DECIMALS = 6

_NOT_A_RESULT = Text(
    "The table is not the result of a batch: it has no {column} column. Evaluate it first.",
    "Tabel ini bukan hasil batch: tidak ada kolom {column}. Hitung dahulu tabelnya.",
)


def site_columns(table: Any) -> dict[str, list[Any]]:
    """Columns of equal length for `site-list.js`, from a Polars or pandas table.

    Of several editions the newest is taken. Of the user's own columns only the name is.
    """
    headings = [str(heading) for heading in table.columns]
    for column in _NEEDED:
        if result_column(headings, column) is None:
            raise InvalidInputError(_NOT_A_RESULT.format(column=column), "table")

    def ours(name: str) -> pl.Series | None:
        heading = result_column(headings, name)
        return None if heading is None else _series(table, headings.index(heading))

    columns: dict[str, pl.Series] = {}
    for key, name in _NUMBERS.items():
        if (numbers := ours(name)) is not None:
            columns[key] = numbers.cast(pl.Float64).fill_nan(None).round(_DECIMALS)
    for key, name in _WORDS.items():
        if (words := ours(name)) is not None:
            columns[key] = words.cast(pl.String)
    if (estimates := ours("is_estimate")) is not None:
        columns["estimate"] = estimates.cast(pl.Boolean)
    if heading := _name_column(input_columns(headings)):
        names = _series(table, headings.index(heading))
        columns["name"] = names.cast(pl.String, strict=False).str.slice(0, _LONGEST_NAME)
    return {key: values.to_list() for key, values in columns.items()}


def _series(table: Any, index: int) -> pl.Series:
    if isinstance(table, pl.DataFrame):
        return table.to_series(index)
    cells = table.iloc[:, index]
    return pl.Series(cells.astype(object).where(cells.notna(), None).tolist(), strict=False)


def _name_column(headings: list[str]) -> str | None:
    candidates = [heading for heading in headings if _NOT_NAME_WORDS.isdisjoint(words_of(heading))]
    named = (each for word in _NAME_WORDS for each in candidates if word in words_of(each))
    return next(named, None)
