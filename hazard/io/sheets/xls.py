"""XLS, the workbook of Excel 97 to 2003."""

from __future__ import annotations

import io
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import xlrd

from hazard.io.limits import Limits
from hazard.io.refusals import damaged, unreadable
from hazard.io.sheets.cells import (
    Merge,
    Sheet,
    Value,
    Workbook,
    columns_of,
    padded,
    padded_width,
    sheet_of,
)
from hazard.text import Text

_LAST_DAY = 2_957_003  # in the year 9999, counted from 1904


def open_xls(path: Path, limits: Limits) -> Workbook:
    try:
        book = xlrd.open_workbook(
            file_contents=path.read_bytes(),
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:  # an XLSX file with a password has the same container
        cause = Text("It has a password, or is not a workbook. Save it as XLSX with no password.")
        raise unreadable(path, cause) from error
    except Exception as error:  # xlrd meets damage with errors of any kind
        raise damaged(path, "XLS") from error
    return {name: partial(_read, path, book, name, limits) for name in book.sheet_names()}


def _read(path: Path, book: xlrd.Book, name: str, limits: Limits) -> Sheet:
    try:
        sheet = book.sheet_by_name(name)
        rows = [[_value(book, cell) for cell in row] for row in sheet.get_rows()]
        book.unload_sheet(name)
    except Exception as error:
        raise damaged(path, "XLS") from error
    for row in rows:
        while row and row[-1] == "":  # a cell with only a border or a colour
            row.pop()
    merged = [Merge(row, column, below - 1) for row, below, column, _ in sheet.merged_cells]
    return sheet_of(columns_of(rows, limits), merged, not sheet.visibility)


def _value(book: xlrd.Book, cell: xlrd.sheet.Cell) -> Value:
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    shown_as = (style and style.format_str) or ""
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            return padded(float(cell.value), padded_width(shown_as))
        case xlrd.XL_CELL_DATE if 0 <= cell.value < 1 or "[h" in shown_as.lower():
            return timedelta(seconds=round(cell.value * 86_400, 3))
        case xlrd.XL_CELL_DATE if 1 <= cell.value < _LAST_DAY:
            moment: datetime = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
    return str(cell.value)
