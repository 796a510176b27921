"""XLSX: the sheet that holds the table, with each cell as it was typed."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import fastexcel
import numpy as np
import polars as pl

from hazard.arrays import Bools
from hazard.io import body
from hazard.io.archives import open_archive
from hazard.io.headers import (
    SEARCHED_ROWS,
    Header,
    Recogniser,
    distinct_names,
    find_header,
    has_figures,
    recognised_in,
)
from hazard.io.limits import Limits
from hazard.io.numbers import decimal_mark
from hazard.io.options import ReadOptions
from hazard.io.refusals import damaged, listed, unreadable
from hazard.io.sheet_markup import SheetMarkup, check_size, read_markup
from hazard.io.source import Source, parts_of
from hazard.text import Text, quoted

_EXCEL_DIGITS = 15
_DAY, _MOMENT = r"^\d{4}-\d\d-\d\d$", r"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d+)?$"

_NO_SUCH_SHEET = Text(
    "It has no sheet {typed}, only {sheets}.", "Tidak ada lembar {typed}, hanya {sheets}."
)
_SEVERAL_SHEETS = Text(
    "The sheets {sheets} all hold such a table; choose one with `sheet`.",
    "Lembar {sheets} sama-sama berisi tabel seperti ini; pilih salah satu dengan `sheet`.",
)
_SHEET_READ = Text("The sheet read is {sheet}.", "Lembar yang dibaca adalah {sheet}.")


@dataclass(frozen=True)
class _Sheet:
    """`cells` has a row for each of the sheet's, and a column for each of `columns`."""

    name: str
    cells: pl.DataFrame
    columns: list[int]
    header: Header
    hits: int
    visible: bool
    has_figures: bool


def open_workbook(
    path: Path, recognise: Recogniser, options: ReadOptions, limits: Limits, typed: bool = True
) -> Source:
    """With `typed`, a column of nothing but numbers, or nothing but dates, is not text."""
    with open_archive(path, limits) as archive:
        check_size(archive, limits)
        try:
            book = fastexcel.read_excel(path.read_bytes())
            sheet = _choose_sheet(path, book, recognise, options)
            markup = read_markup(archive, sheet.name)
            cells, is_text = _as_typed(book, sheet, markup)
        except fastexcel.FastExcelError as error:
            raise damaged(path, "XLSX") from error
    notes = [_SHEET_READ.format(sheet=quoted(sheet.name))] if len(book.sheet_names) > 1 else []
    notes += body.header_notes(sheet.header)

    wanted = body.filled_rows(cells) & (np.arange(cells.height) >= sheet.header.start)
    rows = np.flatnonzero(wanted)
    decimal = options.decimal or decimal_mark(
        column.filter(wanted & text) for column, text in zip(cells, is_text, strict=True)
    )
    if body.ends_in_totals(cells[rows], None):
        notes.append(body.TOTALS_LEFT_OUT.format(row=rows[-1] + 1))
        rows = rows[:-1]
    limits.check_rows(len(rows))

    columns = [
        _settled(column.gather(rows), text[rows], decimal, typed).alias(name)
        for column, text, name, given in zip(
            cells, is_text, distinct_names(sheet.header.names), sheet.header.names, strict=False
        )
        if given or body.has_text(column.gather(rows)).any()
    ]
    if not columns:
        raise unreadable(path, body.NO_ROWS)
    parts = parts_of(pl.DataFrame(columns), rows + 1)
    return Source(parts, decimal or ".", notes=notes, units=sheet.header.units_by_name())


def _choose_sheet(
    path: Path, book: fastexcel.ExcelReader, recognise: Recogniser, options: ReadOptions
) -> _Sheet:
    names = book.sheet_names
    if options.sheet is not None:
        names = [name for name in names if name.casefold() == options.sheet.casefold()]
        if not names:
            sheets = listed(book.sheet_names)
            cause = _NO_SUCH_SHEET.format(typed=quoted(options.sheet), sheets=sheets)
            raise unreadable(path, cause, "sheet")

    def merit(sheet: _Sheet) -> tuple[bool, bool, bool, int]:
        return sheet.hits > 0, sheet.visible, sheet.has_figures, sheet.hits

    best, rivals = None, []
    for sheet in (_load(book, name, recognise, options) for name in names):
        if sheet.cells.height < max(options.header_row or 0, 1):
            continue
        if merit(sheet)[:3] == (True, True, True):
            rivals.append((sheet.name, sheet.hits))
        best = sheet if best is None or merit(sheet) > merit(best) else best
    if best is None:
        row = options.header_row
        raise unreadable(path, body.NO_SUCH_ROW.format(row=row) if row else body.NO_ROWS)
    # A legend may well hold one expected word; two make a table that would go unread.
    if len(alike := [name for name, hits in rivals if hits >= min(best.hits, 2)]) > 1:
        raise unreadable(path, _SEVERAL_SHEETS.format(sheets=listed(alike)), "sheet")
    return best


def _load(
    book: fastexcel.ExcelReader, name: str, recognise: Recogniser, options: ReadOptions
) -> _Sheet:
    loaded = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    cells = loaded.to_polars()
    top = cells.head((options.header_row or 0) + SEARCHED_ROWS + 10).fill_null("").rows()
    header = find_header(top, recognise, options.header_row)
    columns = [column.absolute_index for column in loaded.available_columns()]
    hits = recognised_in(header.names, recognise)
    figures = any(map(has_figures, top[header.start :]))
    return _Sheet(name, cells, columns, header, hits, loaded.visible == "visible", figures)


def _as_typed(
    book: fastexcel.ExcelReader, sheet: _Sheet, markup: SheetMarkup
) -> tuple[pl.DataFrame, list[Bools]]:
    """The cells with what fastexcel drops put back, and which of them are stored as text."""
    height, columns, masks = sheet.cells.height, [], []
    exact = None
    if markup.has_long_decimals:  # as text, fastexcel rounds a number to nine places
        exact = book.load_sheet(sheet.name, header_row=None, skip_rows=0, dtypes="float")
    numbers = exact.to_polars() if exact else None
    words: dict[int, dict[int, str]] = {}
    for (row, column), word in markup.words.items():
        words.setdefault(column, {})[row] = word
    for cells, column in zip(sheet.cells, sheet.columns, strict=True):
        here = (pl.col("column") == column) & pl.col("row").is_between(0, height - 1)
        is_text = np.zeros(height, np.bool_)
        is_text[markup.text_cells.filter(here)["row"].to_numpy()] = True
        if numbers is not None:
            cells = _unrounded(cells, numbers[cells.name])
        padded = markup.digits.filter(here & (pl.col("digits") > 0))
        padded = padded.filter(~is_text[padded["row"].to_numpy()])
        if padded.height:
            cells = cells.scatter(padded["row"], cells[padded["row"]].str.zfill(padded["digits"]))
        if found := {row: word for row, word in words.get(column, {}).items() if 0 <= row < height}:
            cells = cells.scatter(list(found), list(found.values()))
        is_text[[*padded["row"], *found]] = True
        columns.append(cells.str.replace_all("_x000D_", "", literal=True))
        masks.append(is_text)
    return pl.DataFrame(columns), masks


def _unrounded(cells: pl.Series, numbers: pl.Series) -> pl.Series:
    rounded = cells.cast(pl.Float64, strict=False)
    shown = numbers.round_sig_figs(_EXCEL_DIGITS)
    lost = ((rounded != numbers) & (rounded != shown)).fill_null(False)
    return shown.cast(pl.String).zip_with(lost, cells).alias(cells.name)


def _settled(cells: pl.Series, is_text: Bools, decimal: str | None, typed: bool) -> pl.Series:
    """One column. Numbers among text are written with the decimal mark that the text uses."""
    stored = pl.Series(~is_text)
    plain = cells.str.strip_suffix(" 00:00:00").str.strip_prefix("1899-12-31 ")
    if typed and cells.count() and not cells.filter(is_text).count():
        for dtype in (pl.Int64, pl.Float64):
            if (numbers := cells.cast(dtype, strict=False)).count() == cells.count():
                return numbers
        if plain.str.contains(_DAY).all():
            return plain.str.to_date("%Y-%m-%d")
        if cells.str.contains(_MOMENT).all() and not cells.str.starts_with("1899").any():
            return cells.str.to_datetime("%Y-%m-%d %H:%M:%S%.f", time_unit="ms")
    if decimal == ",":
        plain = plain.str.replace(r"^(-?\d+)\.(\d+)$", "${1},${2}")
    return plain.zip_with(stored, cells)
