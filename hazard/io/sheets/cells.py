"""A sheet's values as text, in the same way for every format."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from itertools import repeat, zip_longest
from typing import NamedTuple

import numpy as np
import polars as pl

from hazard.arrays import Bools
from hazard.io.headers import SEARCHED_ROWS
from hazard.io.limits import Limits

# A blank is "". An error such as #N/A is text, and so is a number that is shown as 007.
Value = str | float | bool | date | time | timedelta

_DIGITS_SHOWN = 15


class Merge(NamedTuple):
    """Where a merged cell starts, and the last row that it covers. All count from 0."""

    row: int
    column: int
    last_row: int


@dataclass(frozen=True)
class Sheet:
    """`cells` is text, or null for a blank. It starts at the sheet's first row, and at the first
    column that holds anything. `is_text` tells, for each column, text from numbers and dates.
    """

    cells: pl.DataFrame
    is_text: list[Bools]
    merged: list[Merge]
    visible: bool


Workbook = Mapping[str, Callable[[], Sheet]]


def sheet_of(columns: Sequence[Sequence[Value]], merged: Iterable[Merge], visible: bool) -> Sheet:
    """The columns may differ in length."""
    filled = (at for at, column in enumerate(columns) if any(cell != "" for cell in column))
    first = next(filled, len(columns))
    height = max(map(len, columns), default=0)
    used = [_as_text([*column, *[""] * (height - len(column))]) for column in columns[first:]]
    return Sheet(
        pl.DataFrame({str(at): cells for at, (cells, _) in enumerate(used)}),
        [is_text for _, is_text in used],
        [merge._replace(column=merge.column - first) for merge in merged],
        visible,
    )


def columns_of(rows: Sequence[Sequence[Value]], limits: Limits) -> list[Sequence[Value]]:
    """Rows may differ in length, and may share their text, which is measured here in full."""
    limits.check_rows(sum(map(bool, rows)) - SEARCHED_ROWS)
    limits.check_cells(len(rows), max(map(len, rows), default=0))
    limits.check_unpacked(sum(len(cell) for row in rows for cell in row if isinstance(cell, str)))
    return list(zip_longest(*rows, fillvalue=""))


def padded_width(number_format: str) -> int:
    """Under a format such as 0000, the number 1 is shown, and meant, as 0001."""
    return len(number_format) if re.fullmatch("0{2,30}", number_format) else 0


def padded(value: Value, width: int) -> Value:
    is_whole = isinstance(value, float) and value.is_integer()
    return f"{value:0{width}.0f}" if width and is_whole else value


def _as_text(values: Sequence[Value]) -> tuple[pl.Series, Bools]:
    kinds = set(map(type, values))
    if kinds <= {str}:
        return pl.Series(values, dtype=pl.String).replace("", None), np.ones(len(values), np.bool_)
    is_text = np.fromiter(map(isinstance, values, repeat(str | bool)), np.bool_)
    is_number = ~is_text
    if kinds - {str, float}:
        values = [value if isinstance(value, str | float) else _spelt(value) for value in values]
        is_number = np.fromiter(map(isinstance, values, repeat(float)), np.bool_)
    cells = _figures(pl.Series(values, dtype=pl.Float64, strict=False))
    if (others := np.flatnonzero(~is_number)).size:
        cells.scatter(
            others, pl.Series([values[at] or None for at in others.tolist()], dtype=pl.String)
        )
    return cells, is_text


def _figures(numbers: pl.Series) -> pl.Series:
    """A spreadsheet shows 0.1 + 0.2 as 0.3, and a whole number without a point."""
    is_long = numbers.abs().is_between(1e-7, 10**_DIGITS_SHOWN)
    shown = numbers.round_sig_figs(_DIGITS_SHOWN).zip_with(is_long, numbers)
    return shown.cast(pl.String).str.strip_suffix(".0")


def _spelt(value: Value) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value).total_seconds(), 60)
        sign = "-" if value.days < 0 else ""
        return (
            f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds // 10:.0f}{seconds % 10:g}"
        )
    return str(value).lower().removesuffix(" 00:00:00")
