"""The table in a workbook: which sheet holds it, and the type of each column."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from hazard.arrays import Bools, Indices
from hazard.io import body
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
from hazard.io.refusals import listed, unreadable
from hazard.io.sheets import Sheet, Workbook, open_workbook
from hazard.io.sheets.cells import Merge
from hazard.io.source import ReadOptions, Source, parts_of
from hazard.text import Text, quoted

_DAY, _TIME = r"\d{4}-\d\d-\d\d", r" \d\d:\d\d:\d\d(?:\.\d+)?"


@dataclass(frozen=True)
class _Candidate:
    """`hits` counts the expected names in the sheet's header."""

    name: str
    sheet: Sheet
    header: Header
    hits: int
    has_figures: bool

    @property
    def merit(self) -> tuple[bool, bool, bool, int]:
        return self.hits > 0, self.sheet.visible, self.has_figures, self.hits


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
    with open_workbook(path, limits) as book:
        names, best = _choose_sheets(path, book, recognise, options)
        if only_one and len(names) > 1:
            cause = Text("The sheets {sheets} all hold such a table; choose one with `sheet`.")
            raise unreadable(path, cause.format(sheets=listed(names)), "sheet")
        sources = []
        for name in names:
            found = best if name == best.name else _load(book, name, recognise, options)
            sources.append(source := _source(path, found, options, limits, typed))
            if len(book) > 1:
                note = Text("The sheet read is {sheet}.").format(sheet=quoted(name))
                source.notes.insert(0, note)
    return sources


def _choose_sheets(
    path: Path, book: Workbook, recognise: Recogniser, options: ReadOptions
) -> tuple[list[str], _Candidate]:
    """The sheets that hold such a table, and the likeliest. Only that one is kept in memory."""
    names = list(book)
    if options.sheet is not None:
        names = [name for name in names if name.casefold() == options.sheet.casefold()]
        if not names:
            cause = Text("It has no sheet {typed}, only {sheets}.")
            details = {"typed": quoted(options.sheet), "sheets": listed(list(book))}
            raise unreadable(path, cause.format(**details), "sheet")
    best, rivals = None, []
    for found in (_load(book, name, recognise, options) for name in names):
        if found.sheet.cells.height < max(options.header_row or 0, 1):
            continue
        if all(found.merit):
            rivals.append((found.name, found.hits))
        best = found if best is None or found.merit > best.merit else best
    if best is None:
        row = options.header_row
        raise unreadable(path, body.NO_SUCH_ROW.format(row=row) if row else body.NO_ROWS)
    # A legend may well hold one expected word; two make a table that would go unread.
    return [name for name, hits in rivals if hits >= min(best.hits, 2)] or [best.name], best


def _load(book: Workbook, name: str, recognise: Recogniser, options: ReadOptions) -> _Candidate:
    sheet = book[name]()
    top = sheet.cells.head((options.header_row or 0) + SEARCHED_ROWS + 10).fill_null("").rows()
    header = find_header(top, recognise, options.header_row)
    hits = recognised_in(header.names, recognise)
    return _Candidate(name, sheet, header, hits, any(map(has_figures, top[header.start :])))


def _source(
    path: Path, found: _Candidate, options: ReadOptions, limits: Limits, typed: bool
) -> Source:
    sheet, header, left_out = found.sheet, found.header, list[body.OddRow]()
    cells, is_text = sheet.cells, sheet.is_text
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
            origins = _origins(rows, [merge for merge in sheet.merged if merge.column == at])
            settled = _settled(column.gather(origins), is_text[at][origins], decimal, typed)
            columns.append(settled.alias(name))
            if (filled := (origins != rows) & settled.is_not_null().to_numpy()).any():
                merged[name] = rows[filled] + 1
    if not columns:
        raise unreadable(path, body.NO_ROWS)
    notes = [*header.notes(), *body.left_out_notes(left_out)]
    if merged:
        note = Text("A merged cell counts for every row that it covers, in {columns}.")
        notes.append(note.format(columns=listed(list(merged))))
    return Source(
        parts_of(pl.DataFrame(columns), rows + 1),
        decimal or ".",
        notes=notes,
        header=header,
        left_out=left_out,
        merged=merged,
        sheet=found.name,
    )


def _origins(rows: Indices, merged: Sequence[Merge]) -> Indices:
    """For each row, the one that holds its value in a column: the first of a merged cell."""
    spans = np.array(sorted(merged), np.intp).reshape(-1, 3)
    first, _, last = spans[np.isin(spans[:, 0], rows)].T
    if not first.size:
        return rows
    above = np.searchsorted(first, rows, side="right") - 1
    return np.where((above >= 0) & (rows <= last[above]), first[above], rows)


def _settled(cells: pl.Series, is_text: Bools, decimal: str | None, typed: bool) -> pl.Series:
    """One column. Numbers among text are written with the decimal mark that the text uses."""
    if typed and cells.count() and not cells.filter(is_text).count():
        for dtype in (pl.Int64, pl.Float64):
            if (numbers := cells.cast(dtype, strict=False)).count() == cells.count():
                return numbers
        if cells.str.contains(f"^{_DAY}$").all():
            return cells.str.to_date("%Y-%m-%d")
        if cells.str.contains(f"^{_DAY}(?:{_TIME})?$").all():
            moments = cells.str.replace(f"^{_DAY}$", "$0 00:00:00")
            return moments.str.to_datetime("%Y-%m-%d %H:%M:%S%.f", time_unit="ms")
    if decimal != ",":
        return cells
    return cells.zip_with(pl.Series(is_text), cells.str.replace(r"^(-?\d+)\.(\d+)$", "${1},${2}"))
