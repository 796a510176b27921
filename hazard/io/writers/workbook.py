"""XLSX: the results, formatted for reading, and a sheet that explains them."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date, datetime
from pathlib import Path
from typing import Any

import polars as pl
import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from hazard.errors import InvalidInputError
from hazard.io.writers.cells import flattened
from hazard.io.writers.formats import Plan, Writer
from hazard.text import Text

SHEET_ROWS = 1_048_575
_MOST_COLUMNS, _LONGEST_CELL = 16_384, 32_767
_EXACT_IN_EXCEL = 10**15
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

_TOO_WIDE = Text(
    "A sheet holds at most {most} columns; write CSV or Parquet.",
    "Satu lembar memuat paling banyak {most} kolom; gunakan CSV atau Parquet.",
)
_CUT_SHORT = Text(
    "Text longer than Excel's {most} characters a cell was cut short; other formats keep it.",
    "Teks yang melebihi batas Excel, {most} karakter per sel, dipotong; format lain memuat utuh.",
)


class WorkbookWriter(Writer):
    """Text is only ever written as text. Rows past Excel's limit go on to a further sheet."""

    def __init__(self, path: Path, plan: Plan) -> None:
        super().__init__(path, plan)
        options = {"constant_memory": True, "tmpdir": path.parent, "use_zip64": True}
        self._book = xlsxwriter.Workbook(path, options)
        self._styles = {name: self._book.add_format(style) for name, style in _STYLES.items()}
        self._ours = {shown: name for name, shown in plan.results.items()}
        self._numeric: set[str] | None = None
        self._sheet: Any = None
        self._columns: list[str] = []
        self._rows = 0

    def write(self, part: pl.DataFrame) -> None:
        part = flattened(self.without_geometry(part))
        if self._numeric is None:
            self._numeric = {c.name for c in part if self._holds_plain_numbers(c)}
            self._start_sheet(part)
        while part.height:
            if self._rows == SHEET_ROWS:
                self._start_sheet(part)
            # Few rows at a time, since their cells become Python objects.
            room = min(SHEET_ROWS - self._rows, 4096)
            self._write_rows(part.head(room))
            part = part.slice(room)

    def finish(self) -> None:
        self._end_sheet()
        self._write_legend()
        self._book.close()

    def close(self) -> None:
        for sheet in self._book.worksheets():
            sheet.row_data_fh.close()

    def _holds_plain_numbers(self, cells: pl.Series) -> bool:
        if self.plan.typed or cells.dtype != pl.String or cells.name in self._ours:
            return False
        return self._plain_numbers(cells).count() == cells.count()

    def _plain_numbers(self, cells: pl.Series) -> pl.Series:
        """Text that a number shows again as it is: not 0001, 11.10 or a 16-digit identity."""
        fraction = f"(?:[{self.plan.decimal}][0-9]*[1-9])?" if self.plan.decimal else ""
        plain = cells.str.contains(f"^-?(?:0|[1-9][0-9]*){fraction}$") & (cells != "-0")
        plain &= cells.str.count_matches("[0-9]") <= 15
        numbers = cells.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
        return numbers.set(~plain.fill_null(False), None)

    def _start_sheet(self, part: pl.DataFrame) -> None:
        if part.width > _MOST_COLUMNS:
            raise InvalidInputError(_TOO_WIDE.format(most=_MOST_COLUMNS), "output")
        self._end_sheet()
        number = len(self._book.worksheets()) + 1
        title = self.plan.legend.results_title + (f" {number}" if number > 1 else "")
        self._sheet, self._rows, self._columns = self._book.add_worksheet(title), 0, part.columns
        self._sheet.freeze_panes(1, 1)
        for at, cells in enumerate(part.head(500)):
            shown = cells.cast(pl.String).str.len_chars().fill_null(0).to_numpy().max(initial=0)
            if cells.name in self._ours and cells.dtype.is_float():
                shown = 6
            self._sheet.set_column(at, at, min(max(shown + 1, len(cells.name) + 3), _WIDEST) + 1)
            style = self._styles["ours" if cells.name in self._ours else "theirs"]
            self._sheet.write_string(0, at, _not_markup(cells.name), style)

    def _end_sheet(self) -> None:
        if self._sheet is None:
            return
        self._sheet.autofilter(0, 0, self._rows, len(self._columns) - 1)
        at = {name: self._columns.index(shown) for shown, name in self._ours.items()}
        for name, first in at.items():
            if name.startswith("status") and self._rows:
                suffix = name.removeprefix("status")
                flag, last = at[f"is_estimate{suffix}"], at[f"notices{suffix}"]
                for style, test, column in (("failed", '<>"ok"', first), ("estimate", "", flag)):
                    criteria = f"={xl_rowcol_to_cell(1, column, col_abs=True)}{test}"
                    rule = {"type": "formula", "criteria": criteria, "format": self._styles[style]}
                    self._sheet.conditional_format(1, first, self._rows, last, rule)

    def _write_rows(self, part: pl.DataFrame) -> None:
        sheet = self._sheet
        writers: dict[type, Callable[..., int]] = {
            str: sheet.write_string,
            float: sheet.write_number,
            int: sheet.write_number,
            bool: sheet.write_boolean,
            date: sheet.write_datetime,
            datetime: sheet.write_datetime,
        }
        styles = [self._style_of(cells) for cells in part]
        for row, values in enumerate(zip(*map(self._values, part), strict=True), self._rows + 1):
            for column, value in enumerate(values):
                if value is not None:
                    writers[type(value)](row, column, value, styles[column])
        self._rows += part.height

    def _style_of(self, cells: pl.Series) -> Any:
        name = self._ours.get(cells.name)
        if name and cells.dtype.is_float():
            if name.endswith("wgs84"):
                return self._styles["degrees"]
            return self._styles["coefficient" if re.fullmatch(r"cs(_\d+)?", name) else "figure"]
        if cells.dtype == pl.String and not name and cells.name not in (self._numeric or ()):
            return self._styles["text"]  # so that editing the cell does not make it a formula
        kinds = {pl.Boolean: "flag", pl.Date: "day", pl.Datetime: "moment"}
        kind = kinds.get(cells.dtype.base_type())
        return self._styles[kind] if kind else None

    def _values(self, cells: pl.Series) -> list[Any]:
        """The cells as Excel can hold them. What it cannot hold exactly is written as text."""
        dtype = cells.dtype
        if dtype == pl.Boolean or (cells.name in self._ours and dtype != pl.String):
            return cells.to_list()
        text = cells.cast(pl.String)
        if (text.str.len_chars() > _LONGEST_CELL).any() and not self.notes:
            self.notes.append(_CUT_SHORT.format(most=_LONGEST_CELL))
        if cells.name in (self._numeric or ()):
            native = self._plain_numbers(cells)
        elif dtype.is_numeric():
            native = text.cast(pl.Float64)
            exact = native.is_finite() if dtype.is_float() else native.abs() < _EXACT_IN_EXCEL
            native = native.set(~exact.fill_null(False), None)
        elif dtype == pl.Date or (isinstance(dtype, pl.Datetime) and not dtype.time_zone):
            native = cells.clone().scatter(
                (~cells.dt.year().is_between(1901, 9999)).arg_true(), None
            )
        elif text.str.starts_with("<r>").any():
            return [cell and _not_markup(cell) for cell in text]
        else:
            return text.to_list()
        pairs = zip(native.to_list(), text.to_list(), strict=True)
        return [(cell and _not_markup(cell)) if value is None else value for value, cell in pairs]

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


def _not_markup(text: str) -> str:
    """XlsxWriter takes text in <r> tags for its own rich text, and would copy it in unescaped."""
    return f" {text}" if text.startswith("<r>") else text
