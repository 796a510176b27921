"""XLSX: the sheet that holds the table, with each cell as it was typed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from zipfile import ZipFile

import fastexcel
import numpy as np
import polars as pl

from hazard.arrays import Bools, Indices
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
from hazard.io.refusals import damaged, listed, unreadable
from hazard.io.sheet_markup import SheetMarkup, check_size, read_markup
from hazard.io.source import ReadOptions, Source, parts_of
from hazard.text import Text, quoted

_EXCEL_DIGITS = 15
_DAY, _MOMENT = r"^\d{4}-\d\d-\d\d$", r"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d+)?$"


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


def open_sheets(
    path: Path,
    recognise: Recogniser,
    options: ReadOptions,
    limits: Limits,
    *,
    typed: bool,
    only_one: bool,
) -> list[Source]:
    """Each sheet that holds such a table. With `only_one`, several are an error.

    With `typed`, a column of nothing but numbers, or dates, is not text.
    """
    with _opened(path, limits) as (archive, book):
        names, best = _choose_sheets(path, book, recognise, options)
        if only_one and len(names) > 1:
            raise unreadable(
                path,
                Text("The sheets {sheets} all hold such a table; choose one with `sheet`.").format(
                    sheets=listed(names)
                ),
                "sheet",
            )
        sources = []
        for name in names:
            sheet = best if name == best.name else _load(book, name, recognise, options)
            markup = read_markup(archive, sheet.name)
            cells, is_text = _as_typed(book, sheet, markup)
            sources.append(_source(path, sheet, cells, is_text, markup, options, limits, typed))
            if len(book.sheet_names) > 1:
                sources[-1].notes.insert(
                    0, Text("The sheet read is {sheet}.").format(sheet=quoted(sheet.name))
                )
    return sources


def names_of_sheets(path: Path, limits: Limits) -> list[str]:
    with _opened(path, limits) as (_, book):
        return list(book.sheet_names)


@contextmanager
def _opened(path: Path, limits: Limits) -> Iterator[tuple[ZipFile, fastexcel.ExcelReader]]:
    with open_archive(path, limits) as archive:
        check_size(archive, limits)
        try:
            yield archive, fastexcel.read_excel(path.read_bytes())
        except fastexcel.FastExcelError as error:
            raise damaged(path, "XLSX") from error


def _source(
    path: Path,
    sheet: _Sheet,
    cells: pl.DataFrame,
    is_text: list[Bools],
    markup: SheetMarkup,
    options: ReadOptions,
    limits: Limits,
    typed: bool,
) -> Source:
    header, left_out = sheet.header, list[body.OddRow]()
    wanted = body.filled_rows(cells) & (np.arange(cells.height) >= header.start)
    decimal = options.decimal or decimal_mark(
        column.filter(wanted & text) for column, text in zip(cells, is_text, strict=True)
    )
    rows = np.flatnonzero(wanted)
    rows = rows[body.data_rows(cells[rows], rows + 1, header.rows, None, left_out)]
    limits.check_rows(len(rows))

    columns, merged = [], {}
    for at, name in enumerate(distinct_names(header.names)):
        column = cells.to_series(at)
        if header.names[at] or body.has_text(column.gather(rows)).any():
            origins = _origins(rows, markup.merged.filter(pl.col("column") == sheet.columns[at]))
            settled = _settled(column.gather(origins), is_text[at][origins], decimal, typed)
            columns.append(settled.alias(name))
            if (filled := (origins != rows) & settled.is_not_null().to_numpy()).any():
                merged[name] = rows[filled] + 1
    if not columns:
        raise unreadable(path, body.NO_ROWS)
    notes = [*header.notes(), *body.left_out_notes(left_out)]
    if merged:
        notes.append(
            Text("A merged cell counts for every row that it covers, in {columns}.").format(
                columns=listed(list(merged))
            )
        )
    parts = parts_of(pl.DataFrame(columns), rows + 1)
    return Source(
        parts,
        decimal or ".",
        notes=notes,
        header=header,
        left_out=left_out,
        merged=merged,
        sheet=sheet.name,
    )


def _origins(rows: Indices, merged: pl.DataFrame) -> Indices:
    """For each row, the one that holds its value in a column: the first of a merged cell."""
    merged = merged.filter(np.isin(merged["row"].to_numpy(), rows)).sort("row")
    if merged.is_empty():
        return rows
    first, last = merged["row"].to_numpy(), merged["last_row"].to_numpy()
    above = np.searchsorted(first, rows, side="right") - 1
    return np.where((above >= 0) & (rows <= last[above]), first[above], rows)


def _choose_sheets(
    path: Path, book: fastexcel.ExcelReader, recognise: Recogniser, options: ReadOptions
) -> tuple[list[str], _Sheet]:
    """The sheets that hold such a table, and the likeliest. Only that one is kept in memory."""
    names = book.sheet_names
    if options.sheet is not None:
        names = [name for name in names if name.casefold() == options.sheet.casefold()]
        if not names:
            sheets = listed(book.sheet_names)
            cause = Text("It has no sheet {typed}, only {sheets}.").format(
                typed=quoted(options.sheet), sheets=sheets
            )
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
    return [name for name, hits in rivals if hits >= min(best.hits, 2)] or [best.name], best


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
