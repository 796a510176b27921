"""What every reader takes and gives: the user's options, and a file's rows a part at a time."""

from __future__ import annotations

import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from hazard.arrays import Bools, Indices
from hazard.errors import InvalidInputError
from hazard.io.body import OddRow
from hazard.io.headers import Header
from hazard.io.wkb import Shapes, finite_only, shapes_from_wkb
from hazard.text import Text, quoted

if TYPE_CHECKING:
    from pyproj import CRS

PART_ROWS = 65_536
# In a Parquet file's metadata: a 1 for each column that is among `Source.json_columns`, else a 0.
JSON_COLUMNS = "sni_hazard.json_columns"
_NAMED_MARKS = {
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "comma": ",",
    "semicolon": ";",
    "point": ".",
}
_FORMS = {
    "encoding": Text("Use a name such as utf-8, utf-16 or cp1252."),
    "separator": Text('Use one character, such as ";", or the word tab.'),
    "decimal": Text('Use "." or ",".'),
    "header_row": Text("Rows count from 1; use 0 if there is no header."),
}


@dataclass(frozen=True)
class Part:
    """`rows` are the numbers that a spreadsheet would show, or those of the features.

    `overflowing` indexes the rows that had more cells than the header has names.
    """

    frame: pl.DataFrame
    rows: Indices
    fraction_read: float
    overflowing: Indices = field(default_factory=lambda: np.empty(0, np.intp))

    def only(self, kept: Bools) -> Part:
        if kept.all():
            return self
        overflowing = np.flatnonzero(np.isin(np.flatnonzero(kept), self.overflowing))
        return Part(
            self.frame[np.flatnonzero(kept)], self.rows[kept], self.fraction_read, overflowing
        )


@dataclass(frozen=True)
class Geometry:
    """A column of WKB. From GeoJSON, `id_column` holds each feature's own id."""

    column: str
    crs: CRS | None
    id_column: str | None = None

    def shapes(self, frame: pl.DataFrame) -> Shapes:
        return finite_only(shapes_from_wkb(frame[self.column]))


@dataclass(frozen=True)
class Source:
    """There is always a first part, if only an empty one. `notes` and `left_out` grow as
    parts are read.

    `decimal` is the mark of numbers held as text, if it is known. `typed` is false where the
    format stores everything as text. `merged` has the rows that were filled from a merged cell
    above them, by column. A cell of the `json_columns` that starts with a bracket or a brace is a
    nested value, as JSON.
    """

    parts: Iterator[Part]
    decimal: str | None = None
    typed: bool = True
    geometry: Geometry | None = None
    notes: list[Text] = field(default_factory=list)
    header: Header = field(default_factory=Header)
    left_out: list[OddRow] = field(default_factory=list)
    merged: Mapping[str, Indices] = field(default_factory=dict)
    sheet: str | None = None
    json_columns: frozenset[str] = frozenset()


def parts_of(frame: pl.DataFrame, rows: Indices | None = None) -> Iterator[Part]:
    """A table that is already in memory."""
    rows = np.arange(1, frame.height + 1) if rows is None else rows
    for start in range(0, max(frame.height, 1), PART_ROWS):
        stop = min(start + PART_ROWS, frame.height)
        yield Part(frame[start:stop], rows[start:stop], stop / max(frame.height, 1))


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """How to read a table. Whatever is None is detected.

    Attributes:
        encoding: Of a text file, such as "utf-8", "cp1252" or "gbk".
        separator: One character, or "tab" or "space".
        decimal: The decimal mark, "." or ",".
        header_row: A row of the header, counted from 1, or 0 if there is no header.
        sheet: The name of a workbook's sheet.
    """

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for name in ("separator", "decimal"):
            typed = getattr(self, name)
            object.__setattr__(self, name, _NAMED_MARKS.get(typed, typed))
        valid = {
            "encoding": self.encoding is None or _is_text_encoding(self.encoding),
            "separator": self.separator is None or _is_separator(self.separator),
            "decimal": self.decimal in (None, ".", ","),
            "header_row": self.header_row is None or self.header_row >= 0,
        }
        for name, forms in _FORMS.items():
            if not valid[name]:
                typed = quoted(getattr(self, name))
                message = Text("{typed} is not a valid {field}. {forms}").format(
                    typed=typed, field=name, forms=forms
                )
                raise InvalidInputError(message, name)


def _is_separator(mark: str) -> bool:
    return len(mark) == 1 and mark.isascii() and not mark.isalnum() and mark not in '"\r\n\0'


def _is_text_encoding(name: str) -> bool:
    try:
        io.TextIOWrapper(io.BytesIO(), name)
    except (LookupError, ValueError):
        return False
    return True


DETECT = ReadOptions()
