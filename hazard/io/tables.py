"""A whole CSV, TSV or XLSX table, as text."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from hazard.arrays import Floats
from hazard.io.delimited import open_delimited
from hazard.io.headers import Recogniser, recogniser
from hazard.io.kinds import Kind, kind_of
from hazard.io.limits import NO_LIMITS, Limits
from hazard.io.numbers import read_numbers, reads_either_way
from hazard.io.options import DETECT, ReadOptions
from hazard.io.refusals import unreadable
from hazard.io.workbooks import open_workbook
from hazard.text import Text, quoted

__all__ = ["Limits", "ReadOptions", "Table", "read_table"]

OVERFLOWING = Text(
    "The row has more cells than the header has names; a cell that holds the separator, such as "
    "a decimal comma, needs quotes.",
    "Baris ini memiliki lebih banyak sel daripada judul kolom; sel yang memuat pemisah, seperti "
    "koma desimal, perlu diberi tanda kutip.",
)
_NOT_A_TABLE = Text("It is not a CSV or XLSX table.", "Berkas ini bukan tabel CSV atau XLSX.")
_IN_ROW = Text("Row {row}:", "Baris {row}:")
_NOT_A_NUMBER = Text(
    "In row {row}, column {column}, {typed} is not a number.",
    "Pada baris {row}, kolom {column}, {typed} bukan angka.",
)
_EITHER_WAY = Text(
    "In row {row}, column {column}, the mark in {typed} may be for decimals or for thousands; "
    "write thousands without a mark, or decimals with one more digit.",
    "Pada baris {row}, kolom {column}, tanda pada {typed} bisa berarti desimal atau ribuan; "
    "tulis ribuan tanpa tanda, atau desimal dengan satu angka lagi.",
)


@dataclass(frozen=True)
class Table:
    """Trimmed text, null where blank. `rows` are the numbers that a spreadsheet would show.

    `units` holds the cells of a row of units below the header, by column.
    """

    path: Path
    frame: pl.DataFrame
    rows: list[int]
    decimal: str | None
    notes: tuple[Text, ...]
    units: Mapping[str, str]

    def __len__(self) -> int:
        return self.frame.height

    @property
    def columns(self) -> list[str]:
        return self.frame.columns

    def text(self, column: str) -> list[str | None]:
        return self.frame.get_column(column).to_list()

    def numbers(self, column: str, units: Iterable[str] = ()) -> Floats:
        """NaN where blank. One of `units` may follow a number; any other text is an error."""
        cells = self.frame.get_column(column)
        numbers = read_numbers(cells, self.decimal, units)
        for index in numbers.is_nan().arg_true().head(1):
            cause = _EITHER_WAY if reads_either_way(cells[index]) else _NOT_A_NUMBER
            where = {"row": self.rows[index], "column": quoted(column)}
            raise unreadable(self.path, cause.format(typed=quoted(cells[index]), **where))
        return numbers.to_numpy(writable=True)


def read_table(
    path: str | os.PathLike[str],
    expected: Iterable[str] | Recogniser = (),
    options: ReadOptions = DETECT,
    limits: Limits = NO_LIMITS,
) -> Table:
    """`expected` are words of the header, by which its row, sheet and separator are found."""
    path = Path(path)
    kind = kind_of(path)
    if kind not in (Kind.TEXT, Kind.XLSX):
        raise unreadable(path, _NOT_A_TABLE)
    if kind is Kind.TEXT:
        source = open_delimited(path, recogniser(expected), options, limits)
    else:
        source = open_workbook(path, recogniser(expected), options, limits, typed=False)
    parts = list(source.parts)
    for part in parts:
        if part.overflowing.size:
            raise unreadable(path, _IN_ROW.format(row=part.rows[part.overflowing[0]]) + OVERFLOWING)
    frame = pl.concat(part.frame for part in parts)
    frame = frame.select(pl.all().str.strip_chars().replace("", None))
    rows = [row for part in parts for row in part.rows.tolist()]
    return Table(path, frame, rows, source.decimal, tuple(source.notes), source.units)
