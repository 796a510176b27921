"""CSV and its kin, streamed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

import numpy as np
import polars as pl

from hazard.io import body
from hazard.io.decoding import READ_AS_WINDOWS_1252, TextFile
from hazard.io.headers import (
    SEARCHED_ROWS,
    Header,
    Recogniser,
    distinct_names,
    find_header,
    recognised_in,
)
from hazard.io.limits import Limits
from hazard.io.numbers import decimal_mark
from hazard.io.refusals import unreadable
from hazard.io.source import Part, ReadOptions, Source
from hazard.io.splitting import (
    OVERFLOW,
    SPACES,
    frames_of,
    lines_of,
    split_records,
    unquoted_rows,
    whole_records,
)
from hazard.text import Text

# The likeliest first: a comma also turns up inside cells.
_SEPARATORS = ("\t", ";", "|", ",")
_MOST_COLUMNS = 16_384
_EXCEL_HINT = re.compile(r'"?sep=([\t;|,])"?\s*', re.IGNORECASE)
_CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)

_QUOTED_ROWS = Text("Rows that were in quotes as a whole were split into their cells.")


@dataclass(frozen=True)
class _Layout:
    """`merit` ranks the ways to split one file. `padded` says that spaces follow separators."""

    separator: str
    header: Header
    lines_above_data: int
    padded: bool
    merit: tuple[int, bool, float]


def open_delimited(
    path: Path,
    recognise: Recogniser,
    options: ReadOptions,
    limits: Limits,
    content: bytes | None = None,
) -> Source:
    file = TextFile(path, options.encoding, content, can_ask=True)
    layout = _find_layout(file, recognise, options)
    notes, left_out = layout.header.notes(), list[body.OddRow]()
    used = _nameless_but_used(file, layout, limits)
    parts = _parts(file, layout, limits, notes)
    first = next(parts, None) or _no_rows(layout)
    decimal = options.decimal or decimal_mark(first.frame)
    if decimal is None and layout.separator == ",":
        decimal = None if _has_commas(first.frame) else "."

    def data() -> Iterator[Part]:
        count = 0
        for part in chain([first], parts):
            is_data = body.data_rows(part.frame, part.rows, layout.header.rows, decimal, left_out)
            limits.check_rows(count := count + int(is_data.sum()))
            yield _named(part.only(is_data), layout, used)
        notes.extend(body.left_out_notes(left_out))
        if file.met_windows_1252:
            notes.append(READ_AS_WINDOWS_1252)

    return Source(
        data(), decimal, typed=False, notes=notes, header=layout.header, left_out=left_out
    )


def _no_rows(layout: _Layout) -> Part:
    schema = dict.fromkeys(map(str, range(len(layout.header.names))), pl.String)
    return Part(pl.DataFrame(schema=schema), np.empty(0, np.intp), 1.0)


def _has_commas(cells: pl.DataFrame) -> bool:
    return any(column.head(2000).str.contains(r"^\s*[+-]?\d+,\d+\s*$").any() for column in cells)


def _blocks(file: TextFile) -> Iterator[str]:
    for block in file.blocks():
        yield _CODE_FENCE.sub("", block) if "```" in block else block


def _find_layout(file: TextFile, recognise: Recogniser, options: ReadOptions) -> _Layout:
    wanted = (options.header_row or 0) + 4 * SEARCHED_ROWS
    heads = (block.split("\n", wanted)[:-1] for block in _blocks(file))
    lines = list(islice(chain.from_iterable(heads), wanted))
    if not any(line.strip(' \t;|,"') for line in lines):
        raise unreadable(file.path, body.NO_ROWS)
    if (options.header_row or 0) > len(lines):
        raise unreadable(file.path, body.NO_SUCH_ROW.format(row=options.header_row), "header_row")
    separator = options.separator
    if hint := _EXCEL_HINT.fullmatch(lines[0]):
        separator, lines[0] = separator or hint[1], ""
    if separator:
        layout = _layout_with(separator, lines, recognise, options)
    else:
        layouts = [_layout_with(mark, lines, recognise, options) for mark in _SEPARATORS]
        layout = max(layouts, key=lambda layout: layout.merit)
        if sum(map(bool, layout.header.names)) == 1:
            layout = _layout_within_quotes(lines, recognise, options) or layout
        if len(layout.header.names) == 1:
            spaced = _layout_with(SPACES, lines, recognise, options)
            if spaced.merit[0] > layout.merit[0] or not layout.header.rows:
                layout = spaced
    if len(layout.header.names) > _MOST_COLUMNS:
        cause = Text("It has more than {most} columns.")
        raise unreadable(file.path, cause.format(most=_MOST_COLUMNS))
    if not layout.header.names:
        raise unreadable(file.path, body.NO_ROWS)
    return layout


def _layout_within_quotes(
    lines: list[str], recognise: Recogniser, options: ReadOptions
) -> _Layout | None:
    """Where the header is in quotes too. One column of addresses looks the same, but for names."""
    block = "".join(f"{line}\n" for line in lines)
    for mark in _SEPARATORS:
        layout = _layout_with(mark, lines_of(unquoted_rows(block, mark)), recognise, options)
        if layout.merit[0] > 1:
            return layout
    return None


def _layout_with(
    separator: str, lines: list[str], recognise: Recogniser, options: ReadOptions
) -> _Layout:
    most = (options.header_row or 0) + SEARCHED_ROWS + 10
    records = list(islice(split_records(lines, separator), most))
    rows = [cells[: _MOST_COLUMNS + 1] for cells, _ in records]
    if separator == SPACES:  # grid dumps often comment their header out
        rows = [row[1:] if row[:1] == ["#"] else row for row in rows]
    header = find_header(rows, recognise, options.header_row)
    width = len(header.names)
    fits = [len(row) == width for row in rows[header.start :] if any(row)]
    named = rows[header.start - len(header.rows)] if header.rows else []
    # Split wrongly, a whole header can look like one heading over a group of columns.
    written = [cell for row in header.rows for cell in row]
    hits = min(recognised_in(names, recognise) for names in (header.names, written))
    return _Layout(
        separator,
        header,
        lines_above_data=sum(taken for _, taken in records[: header.start]),
        padded=len(named) > 1 and all(name.startswith(" ") for name in named[1:]),
        merit=(hits, width > 1, sum(fits) / max(len(fits), 1)),
    )


def _parts(file: TextFile, layout: _Layout, limits: Limits, notes: list[Text]) -> Iterator[Part]:
    """The rows that are not empty, with numbered columns."""
    width = len(layout.header.names)
    next_row, count = layout.header.start + 1, 0
    for block in whole_records(_below(_blocks(file), layout.lines_above_data), layout.separator):
        plain = unquoted_rows(block, layout.separator, width)
        if len(plain) < len(block) and _QUOTED_ROWS not in notes:
            notes.append(_QUOTED_ROWS)
        for frame in frames_of(plain, layout.separator, width):
            overflow = frame.drop_in_place(OVERFLOW).to_numpy()
            filled = body.filled_rows(frame)
            rows = np.flatnonzero(filled) + next_row
            next_row, count = next_row + frame.height, count + frame.height
            limits.check_cells(count, width, streamed=True)
            if rows.size:
                kept = frame if rows.size == frame.height else frame.filter(filled)
                yield Part(kept, rows, file.fraction_read, np.flatnonzero(overflow[filled]))


def _below(blocks: Iterator[str], lines: int) -> Iterator[str]:
    for block in blocks:
        *skipped, rest = block.split("\n", lines)
        lines -= len(skipped)
        if rest:
            yield rest


def _nameless_but_used(file: TextFile, layout: _Layout, limits: Limits) -> set[int]:
    """A column with no name is kept only if it holds something, which may take a pass to see."""
    nameless = {index for index, name in enumerate(layout.header.names) if not name}
    used: set[int] = set()
    count = 0
    for part in _parts(file, layout, limits, []) if nameless else ():
        used |= {index for index in nameless - used if body.has_text(part.frame[:, index]).any()}
        limits.check_rows((count := count + len(part.rows)) - SEARCHED_ROWS)  # some may be totals
        if used == nameless:
            break
    return used


def _named(part: Part, layout: _Layout, also: set[int]) -> Part:
    given = layout.header.names
    kept = {
        str(at): name for at, name in enumerate(distinct_names(given)) if given[at] or at in also
    }
    frame = part.frame.select(list(kept))
    if layout.padded:
        frame = frame.select(pl.all().str.strip_chars(" ").replace("", None))
    frame.columns = list(kept.values())
    return replace(part, frame=frame)
