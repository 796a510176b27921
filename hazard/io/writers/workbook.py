"""XLSX: the results, formatted for reading, and a sheet that explains them."""

from __future__ import annotations

import io
import re
import shutil
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl
import xlsxwriter
from isal import isal_zlib
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from hazard.errors import InvalidInputError
from hazard.io.writers.cells import by_position, flattened
from hazard.io.writers.formats import Plan, Writer
from hazard.io.writers.overview import write_overview
from hazard.io.writers.sheet_rows import LONGEST_CELL, Cells, cells_of, write_rows
from hazard.text import Text

SHEET_ROWS = 1_048_575
_MOST_COLUMNS = 16_384
_CELLS_AT_A_TIME = 500_000
_ZIP32_BYTES = 2_000_000_000
_WIDEST, _LEGEND_WIDTH = 44, 110
_STYLES: dict[str, dict[str, object]] = {
    "theirs": {"bold": True, "bg_color": "#E7E6E6", "bottom": 1},
    "ours": {"bold": True, "bg_color": "#1F4E79", "font_color": "#FFFFFF", "bottom": 1},
    "text": {"num_format": "@"},
    "flag": {"align": "center"},
    "figure": {"num_format": "0.000"},
    "coefficient": {"num_format": "0.0000"},
    "degrees": {"num_format": "0.000000"},
    "day": {"num_format": "yyyy-mm-dd"},
    "moment": {"num_format": "yyyy-mm-dd hh:mm:ss"},
    "failed": {"bg_color": "#FFC7CE", "font_color": "#9C0006"},
    "estimate": {"bg_color": "#FFEB9C", "font_color": "#7F6000"},
    "term": {"bold": True, "valign": "top"},
    "meaning": {"text_wrap": True, "valign": "top"},
}


@dataclass
class _Sheet:
    """XlsxWriter's sheet has the headings and the layout. The rows wait in a file."""

    layout: Any
    rows_file: Path
    rows: int = 0


class WorkbookWriter(Writer):
    """Text is only ever written as text. Rows past Excel's limit go on to a further sheet."""

    def __init__(self, path: Path, plan: Plan) -> None:
        super().__init__(path, plan)
        self._without_rows = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._without_rows, {"in_memory": True})
        self._styles = {name: self._book.add_format(style) for name, style in _STYLES.items()}
        self._ours = {shown: name for name, shown in plan.results.items()}
        self._sheets: list[_Sheet] = []
        self._names: list[str] = []
        self._numeric: list[bool] = []

    def write(self, part: pl.DataFrame) -> None:
        part = flattened(self.without_geometry(part))
        self._names, part = part.columns, by_position(part)
        if not self._sheets:
            self._numeric = list(map(self._holds_plain_numbers, self._names, part))
            self._start_sheet(part)
        if not self.notes and any(map(_has_long_text, part)):
            note = Text(
                "Text longer than Excel's {most} characters a cell was cut short; other "
                "formats keep it."
            )
            self.notes.append(note.format(most=LONGEST_CELL))
        columns = list(map(self._cells, self._names, part, self._numeric))
        while part.height:
            if self._sheets[-1].rows == SHEET_ROWS:
                self._start_sheet(part)
            sheet = self._sheets[-1]
            rows = part.head(min(SHEET_ROWS - sheet.rows, _CELLS_AT_A_TIME // part.width))
            with sheet.rows_file.open("ab") as file:
                write_rows(file, sheet.rows + 2, columns, rows)
            sheet.rows += rows.height
            part = part.slice(rows.height)

    def finish(self) -> None:
        for sheet in self._sheets:
            self._end_sheet(sheet)
        if self.plan.overview:
            write_overview(self._book, self.plan.overview, _not_markup)
        self._write_legend()
        self._book.close()
        sheets = {f"xl/worksheets/sheet{n}.xml": each for n, each in enumerate(self._sheets, 1)}
        with (
            zipfile.ZipFile(self._without_rows) as parts,
            zipfile.ZipFile(self.path, "w", zipfile.ZIP_DEFLATED) as book,
        ):
            for name in parts.namelist():
                if name in sheets:
                    self._pack_sheet(book, name, parts.read(name), sheets[name])
                else:
                    book.writestr(name, parts.read(name))

    def close(self) -> None:
        for sheet in self._sheets:
            sheet.rows_file.unlink(missing_ok=True)

    def _pack_sheet(self, book: zipfile.ZipFile, name: str, layout: bytes, sheet: _Sheet) -> None:
        extent = f'<dimension ref="{xl_range(0, 0, sheet.rows, len(self._names) - 1)}"/>'
        layout = re.sub(rb"<dimension [^>]*>", extent.encode(), layout, count=1)
        end_of_rows = layout.index(b"</sheetData>")
        # Older spreadsheet programs cannot open ZIP64, so it is used only where it must be.
        is_huge = sheet.rows_file.stat().st_size > _ZIP32_BYTES
        with (
            book.open(name, "w", force_zip64=is_huge) as packed,
            sheet.rows_file.open("rb") as rows,
        ):
            # The same format in a quarter of zlib's time. zipfile has no argument for this.
            vars(packed)["_compressor"] = isal_zlib.compressobj(1, wbits=-isal_zlib.MAX_WBITS)
            packed.write(layout[:end_of_rows])
            shutil.copyfileobj(rows, packed, 2**20)
            packed.write(layout[end_of_rows:])

    def _holds_plain_numbers(self, name: str, cells: pl.Series) -> bool:
        if self.plan.typed or cells.dtype != pl.String or name in self._ours:
            return False
        numbers = self._plain_numbers(pl.col(cells.name))
        return bool(cells.to_frame().select(numbers.count()).item() == cells.count())

    def _plain_numbers(self, cells: pl.Expr) -> pl.Expr:
        """Text that a number shows again as it is: not 0001, 11.10 or a 16-digit identity."""
        fraction = f"(?:[{self.plan.decimal}][0-9]*[1-9])?" if self.plan.decimal else ""
        plain = cells.str.contains(f"^-?(?:0|[1-9][0-9]*){fraction}$") & (cells != "-0")
        plain &= ~cells.str.contains("(?:[0-9][.,]?){16}")
        return pl.when(plain).then(cells.str.replace(",", ".", literal=True))

    def _cells(self, name: str, column: pl.Series, is_numeric: bool) -> Cells:
        style = None if is_numeric else self._style_of(self._ours.get(name), column.dtype)
        index = self._styles[style]._get_xf_index() if style else 0
        numbers = self._plain_numbers(pl.col(column.name)) if is_numeric else None
        return cells_of(column, index, numbers)

    @staticmethod
    def _style_of(our_name: str | None, dtype: pl.DataType) -> str | None:
        if our_name and dtype.is_float():
            if our_name.endswith("wgs84"):
                return "degrees"
            return "coefficient" if re.fullmatch(r"cs(_\d+)?", our_name) else "figure"
        if dtype == pl.String and not our_name:
            return "text"  # so that editing the cell does not make it a formula
        return {pl.Boolean: "flag", pl.Date: "day", pl.Datetime: "moment"}.get(dtype.base_type())

    def _start_sheet(self, part: pl.DataFrame) -> None:
        if part.width > _MOST_COLUMNS:
            message = Text("A sheet holds at most {most} columns; write CSV or Parquet.")
            raise InvalidInputError(message.format(most=_MOST_COLUMNS), "output")
        number = len(self._sheets) + 1
        title = self.plan.legend.results_title + (f" {number}" if number > 1 else "")
        layout = self._book.add_worksheet(title)
        self._sheets.append(_Sheet(layout, self.path.with_suffix(f".rows{number}")))
        self._sheets[-1].rows_file.touch()
        layout.freeze_panes(1, 1)
        for at, (name, cells) in enumerate(zip(self._names, part.head(500), strict=True)):
            shown = cells.cast(pl.String).str.len_chars().fill_null(0).to_numpy().max(initial=0)
            if name in self._ours and cells.dtype.is_float():
                shown = 6
            layout.set_column(at, at, min(max(shown + 1, len(name) + 3), _WIDEST) + 1)
            style = self._styles["ours" if name in self._ours else "theirs"]
            layout.write_string(0, at, _not_markup(name), style)

    def _end_sheet(self, sheet: _Sheet) -> None:
        sheet.layout.autofilter(0, 0, sheet.rows, len(self._names) - 1)
        at = {name: self._names.index(shown) for shown, name in self._ours.items()}
        for name, first in at.items():
            if name.startswith("status") and sheet.rows:
                suffix = name.removeprefix("status")
                flag, last = at[f"is_estimate{suffix}"], at[f"notices{suffix}"]
                for style, test, column in (("failed", '<>"ok"', first), ("estimate", "", flag)):
                    criteria = f"={xl_rowcol_to_cell(1, column, col_abs=True)}{test}"
                    rule = {"type": "formula", "criteria": criteria, "format": self._styles[style]}
                    sheet.layout.conditional_format(1, first, sheet.rows, last, rule)

    def _write_legend(self) -> None:
        sheet, row = self._book.add_worksheet(self.plan.legend.title), 0
        sheet.hide_gridlines(2)
        for column, width in enumerate((28, _LEGEND_WIDTH, 8)):
            sheet.set_column(column, column, width)
        for title, entries in self.plan.legend.sections.items():
            for column, heading in enumerate((title, "", "")):
                sheet.write_string(row, column, heading, self._styles["ours"])
            for entry in entries:
                row += 1
                sheet.set_row(row, 15 * (len(entry[1]) // _LEGEND_WIDTH + 1))
                for column, style in enumerate(("term", "meaning", "meaning")):
                    sheet.write_string(row, column, _not_markup(entry[column]), self._styles[style])
            row += 2


def _has_long_text(cells: pl.Series) -> bool:
    return cells.dtype == pl.String and bool((cells.str.len_chars() > LONGEST_CELL).any())


def _not_markup(text: str) -> str:
    """XlsxWriter takes text in <r> tags for its own rich text, and would copy it in unescaped."""
    return f" {text}" if text.startswith("<r>") else text
