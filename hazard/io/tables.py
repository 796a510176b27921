"""Any file as a table: streamed in parts, or a CSV file or a workbook whole and as text."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from hazard.arrays import Floats
from hazard.io.body import OddRow, footnotes, left_out_notes
from hazard.io.delimited import open_delimited
from hazard.io.headers import Recogniser, recogniser
from hazard.io.kinds import Kind, kind_of
from hazard.io.limits import NO_LIMITS, Limits
from hazard.io.numbers import read_numbers, reads_either_way, unnamed
from hazard.io.refusals import listed, unreadable
from hazard.io.source import DETECT, ReadOptions, Source
from hazard.io.workbooks import open_sheets
from hazard.text import Text, quoted

__all__ = [
    "Limits",
    "OddRow",
    "ReadOptions",
    "Table",
    "open_source",
    "read_table",
    "read_tables",
]

OVERFLOWING = Text(
    "The row has more cells than the header has names; a cell that holds the separator, such as a "
    "decimal comma, needs quotes."
)
IN_ROW = Text("Row {row}:")


@dataclass(frozen=True)
class Table:
    """A table with every cell as trimmed text, and null where it is blank.

    Attributes:
        path: The file.
        frame: The rows of data. Polars may take a name for a pattern, so work on `cells(name)`.
        rows: Their numbers, as a spreadsheet shows them.
        decimal: The file's decimal mark, if it shows one.
        notes: What was inferred or left out, for the user.
        units: The cells of a row of units below the header, by column.
        groups: The headings above a column's own, from the top.
        titles: The text of each row above the header.
        merged: The numbers of the rows that were filled from a merged cell above them, by column.
        left_out: Totals, repeats of the header and footnotes.
        sheet: The sheet, in a workbook.
    """

    path: Path
    frame: pl.DataFrame
    rows: list[int]
    decimal: str | None
    notes: tuple[Text, ...]
    units: Mapping[str, str]
    groups: Mapping[str, tuple[str, ...]]
    titles: tuple[str, ...]
    merged: Mapping[str, list[int]]
    left_out: tuple[OddRow, ...]
    sheet: str | None

    def __len__(self) -> int:
        return self.frame.height

    @property
    def columns(self) -> list[str]:
        return self.frame.columns

    def cells(self, column: str) -> pl.Series:
        return unnamed(self.frame.get_column(column))

    def text(self, column: str) -> list[str | None]:
        return self.cells(column).to_list()

    def numbers(self, column: str, units: Iterable[str] = ()) -> Floats:
        """NaN where blank. One of `units` may follow a number; any other text is an error."""
        cells = self.cells(column)
        numbers = read_numbers(cells, self.decimal, units)
        for index in numbers.is_nan().arg_true().head(1):
            cause = (
                Text(
                    "In row {row}, column {column}, the mark in {typed} may be for decimals or for "
                    "thousands; write thousands without a mark, or decimals with one more digit."
                )
                if reads_either_way(cells[index])
                else Text("In row {row}, column {column}, {typed} is not a number.")
            )
            where = {"row": self.rows[index], "column": quoted(column)}
            raise unreadable(self.path, cause.format(typed=quoted(cells[index]), **where))
        return numbers.to_numpy(writable=True)

    def unused(self, used: Collection[str]) -> list[Text]:
        """The note on the columns that are not among `used`, if there are any."""
        others = [name for name in self.columns if name not in used]
        return (
            [Text("These columns are not used: {columns}.").format(columns=listed(others))]
            if others
            else []
        )


def read_table(
    path: str | os.PathLike[str],
    expected: Iterable[str] | Recogniser = (),
    options: ReadOptions = DETECT,
    limits: Limits = NO_LIMITS,
    content: bytes | None = None,
) -> Table:
    """`expected` are words of the header, by which its rows, sheet and separator are found.

    `content` is delimited text in memory, which `path` then only names.
    """
    path, recognise = Path(path), recogniser(expected)
    if content is not None:
        return _whole(path, open_delimited(path, recognise, options, limits, content))
    return _read(path, recognise, options, limits, only_one=True)[0]


def read_tables(
    path: str | os.PathLike[str],
    expected: Iterable[str] | Recogniser = (),
    options: ReadOptions = DETECT,
    limits: Limits = NO_LIMITS,
) -> list[Table]:
    """`read_table` for a workbook that may have such a table on each of several sheets."""
    return _read(Path(path), recogniser(expected), options, limits, only_one=False)


def _read(
    path: Path, recognise: Recogniser, options: ReadOptions, limits: Limits, only_one: bool
) -> list[Table]:
    kind = kind_of(path)
    if kind is Kind.TEXT:
        sources = [open_delimited(path, recognise, options, limits)]
    elif kind.is_workbook:
        sources = open_sheets(path, recognise, options, limits, typed=False, only_one=only_one)
    else:
        raise unreadable(path, Text("It is not CSV or a workbook (XLSX, XLS, ODS)."))
    return [_whole(path, source) for source in sources]


def _whole(path: Path, source: Source) -> Table:
    parts = list(source.parts)
    cells = pl.concat(part.frame for part in parts)
    frame = pl.DataFrame({c.name: unnamed(c).str.strip_chars().replace("", None) for c in cells})
    rows = [row for part in parts for row in part.rows.tolist()]
    below = footnotes(frame, rows)
    end = len(rows) - len(below)
    for part in parts:
        for row in part.rows[part.overflowing[:1]]:
            if not below or row < below[0].row:
                raise unreadable(path, IN_ROW.format(row=row) + OVERFLOWING)
    return Table(
        path,
        frame[:end],
        rows[:end],
        source.decimal,
        notes=(*source.notes, *left_out_notes(below)),
        units=source.header.units,
        groups=source.header.groups,
        titles=source.header.titles,
        merged={name: filled.tolist() for name, filled in source.merged.items()},
        left_out=(*source.left_out, *below),
        sheet=source.sheet,
    )


def open_source(
    path: Path, recognise: Recogniser, options: ReadOptions, layer: str | None, limits: Limits
) -> Source:
    """By the reader that the content calls for. A CSV file does not wait for Arrow and GDAL."""
    kind = kind_of(path)
    if kind is Kind.TEXT:
        return open_delimited(path, recognise, options, limits)
    if kind.is_workbook:
        return open_sheets(path, recognise, options, limits, typed=True, only_one=True)[0]
    if kind is Kind.PARQUET:
        from hazard.io.parquet import open_parquet

        return open_parquet(path, limits)
    from hazard.io.vectors import open_vectors

    return open_vectors(path, layer, limits, options.encoding)
