"""The rows of an XLSX sheet as XML, built a column at a time.

XlsxWriter makes a Python call for each cell, which takes thirty times as long as the rest of a
batch. Cells carry no address, so a row has one element for every column.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import BinaryIO, NamedTuple

import polars as pl

LONGEST_CELL = 32_767

_EXACT_IN_EXCEL = 1e15
_DAYS_BEFORE_1970 = 25_569  # from Excel's day 0
_MICROSECONDS_A_DAY = 86_400e6

# XML has no control characters. Excel writes them as _x0001_, and so must escape text of that form.
_LOOKS_ESCAPED = "_(x[0-9A-Fa-f]{4})"
_ESCAPES = {
    **{chr(code): f"_x{code:04X}_" for code in (*range(32), 0xFFFE, 0xFFFF) if code not in (9, 10)},
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
    "\r": "&#13;",
}
_NEEDS_CARE = r"[\x00-\x1F&<>\x{FFFE}\x{FFFF}]|_x|^\s|\s$"


class Cells(NamedTuple):
    """A column's XML: a template, and the value for its `{}` in each row."""

    template: str
    value: pl.Expr


def write_rows(file: BinaryIO, first: int, columns: Sequence[Cells], table: pl.DataFrame) -> None:
    """Write every row of `table`. `first` is its first row in the sheet, counted from 1."""
    templates, values = zip(*columns, strict=True)
    numbers = pl.int_range(first, first + pl.len())
    row = pl.format('<row r="{}">' + "".join(templates) + "</row>", numbers, *values)
    table.select(row).write_csv(file, include_header=False, quote_style="never")


def cells_of(column: pl.Series, style: int, numbers: pl.Expr | None = None) -> Cells:
    """The `<c>` elements of a column. What Excel cannot hold exactly is written as text.

    Args:
        column: Of a plain type, and with a name that `pl.col` takes literally.
        style: The index of the cells' format in the workbook.
        numbers: For a column of text, the cells that are to be numbers.
    """
    cells, dtype = pl.col(column.name), column.dtype
    start = f'<c s="{style}"' if style else "<c"
    if dtype == pl.Boolean:
        start, numbers = f'{start} t="b"', cells.cast(pl.UInt8)
    elif numbers is None:
        numbers = _as_numbers(cells, dtype)
    kinds, counted = [], 0
    if numbers is not None:
        kinds.append(Cells(start + "><v>{}</v></c>", numbers))
        counted = column.to_frame().select(numbers.count()).item()
    if counted < column.count():
        kinds.append(_text_cells(column, start))
    if len(kinds) == 1 and not column.has_nulls():
        return kinds[0]  # the usual case, in half the time
    return Cells("{}", pl.coalesce(*(pl.format(*kind) for kind in kinds), pl.lit("<c/>")))


def _as_numbers(cells: pl.Expr, dtype: pl.DataType) -> pl.Expr | None:
    if dtype.is_float():
        return pl.when(cells.is_finite()).then(cells)
    if dtype.is_numeric():
        return pl.when(cells.cast(pl.Float64).abs() < _EXACT_IN_EXCEL).then(cells)
    if dtype == pl.Date or (isinstance(dtype, pl.Datetime) and not dtype.time_zone):
        days = cells.dt.epoch("us") / _MICROSECONDS_A_DAY + _DAYS_BEFORE_1970
        return pl.when(cells.dt.year().is_between(1901, 9999)).then(days)
    return None


def _text_cells(column: pl.Series, start: str) -> Cells:
    text, tag = pl.col(column.name).cast(pl.String), "<t>"
    strings = column.cast(pl.String)
    if (strings.str.len_bytes() > LONGEST_CELL).any():
        text = text.str.head(LONGEST_CELL)
    if strings.str.contains(_NEEDS_CARE).any():
        text = text.str.replace_all(_LOOKS_ESCAPED, "_x005F_$1").str.replace_many(_ESCAPES)
        tag = '<t xml:space="preserve">'
    return Cells(f'{start} t="inlineStr"><is>{tag}{{}}</t></is></c>', text)
