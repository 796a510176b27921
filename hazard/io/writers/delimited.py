"""CSV and TSV, in which no cell can become a formula."""

from __future__ import annotations

from pathlib import Path

import polars as pl

from hazard.io.headers import distinct_names
from hazard.io.writers.cells import by_position, flattened
from hazard.io.writers.formats import Plan, Writer

_FORMULA_START = r"^(?:\s*[=+\-@＝＋－＠]|[\t\r])"
# Signed numbers and coordinates stay as typed: they hold no operator, name or bracket.
_FIGURES = r"[0-9.,°º'’′\"”″ ]*(?:[eE][+-]?[0-9]+)?(?:(?:LS|LU|BT|BB|[SNEW]) *)?"
_HARMLESS = rf"^ *(?:-+ *|[+-]{_FIGURES}(?:[,;] *[+-]?{_FIGURES})?)$"


def as_text(cells: pl.Series) -> pl.Series:
    """An apostrophe before a cell tells a spreadsheet that it is text."""
    suspect = cells.str.contains(_FORMULA_START).arg_true()
    if suspect.len():
        suspect = suspect.filter(~cells[suspect].str.contains(_HARMLESS))
    return cells.clone().scatter(suspect, "'" + cells[suspect]) if suspect.len() else cells


class CsvWriter(Writer):
    """UTF-8. With decimal commas it has semicolons and a byte-order mark, as Excel wants them."""

    separator = ","

    def __init__(self, path: Path, plan: Plan) -> None:
        super().__init__(path, plan)
        self._file = path.open("wb")
        self._is_first = True

    def write(self, part: pl.DataFrame) -> None:
        part, commas = flattened(self.without_geometry(part)), self.plan.decimal_comma
        ours = set(self.plan.results.values())
        names, part = part.columns, by_position(part)
        theirs = (cells for name, cells in zip(names, part, strict=True) if name not in ours)
        part = part.with_columns(as_text(cells) for cells in theirs if cells.dtype == pl.String)
        part.columns = distinct_names(as_text(pl.Series(names)))
        part.write_csv(
            self._file,
            include_header=self._is_first,
            include_bom=self._is_first and commas,
            separator=";" if commas and self.separator == "," else self.separator,
            decimal_comma=commas,
        )
        self._is_first = False

    def close(self) -> None:
        self._file.close()


class TsvWriter(CsvWriter):
    separator = "\t"
