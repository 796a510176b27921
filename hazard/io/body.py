"""The rows below a header: what is data, and what only frames it."""

from __future__ import annotations

import math
import re

import numpy as np
import polars as pl

from hazard.arrays import Bools
from hazard.io.headers import Header
from hazard.io.numbers import read_numbers
from hazard.text import Text

_TOTAL = re.compile(r"(?:grand |sub ?)?total:?|jumlah(?: total)?:?|sum:?", re.IGNORECASE)

NO_ROWS = Text("It holds no table.", "Berkas tidak berisi tabel.")
NO_SUCH_ROW = Text("It has no row {row}.", "Berkas tidak memiliki baris {row}.")
TOTALS_LEFT_OUT = Text(
    "Row {row} holds totals, and is left out.", "Baris {row} berisi jumlah, dan dilewati."
)
_NO_HEADER = Text("The table has no header row.", "Tabel tidak memiliki baris judul.")
_HEADER_ROW = Text("The header is row {row}.", "Judul kolom ada di baris {row}.")
_SUBHEADING = Text(
    "Row {row} is taken as part of the header.", "Baris {row} dianggap bagian dari judul kolom."
)


def header_notes(header: Header) -> list[Text]:
    if header.row is None:
        return [_NO_HEADER]
    notes = [_HEADER_ROW.format(row=header.row + 1)] if header.row else []
    return notes + [_SUBHEADING.format(row=row + 1) for row in range(header.row + 1, header.start)]


def filled_rows(cells: pl.DataFrame) -> Bools:
    """Which rows of text hold more than white space."""
    filled = np.zeros(cells.height, np.bool_)
    for column in cells:
        filled |= has_text(column).to_numpy()
        if filled.all():
            break
    return filled


def has_text(cells: pl.Series) -> pl.Series:
    return (cells.str.strip_chars() != "").fill_null(False)


def ends_in_totals(cells: pl.DataFrame, decimal: str | None) -> bool:
    """The label is not enough, as a site may be named Total: a figure must be its column's sum."""
    if cells.height < 3:
        return False
    label = next((cell.strip() for cell in cells.row(-1) if cell and cell.strip()), "")
    if not _TOTAL.fullmatch(label):
        return False
    for column in cells:
        numbers = read_numbers(column, decimal or ".").fill_nan(None)
        if numbers[-1] and math.isclose(numbers[-1], numbers[:-1].sum(), rel_tol=1e-6):
            return True
    return False
