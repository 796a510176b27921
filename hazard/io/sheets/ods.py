"""ODS, the workbook of LibreOffice."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, iterparse
from zipfile import ZipFile

from hazard.errors import HazardError
from hazard.io.limits import Limits
from hazard.io.refusals import unreadable
from hazard.io.sheets.cells import Merge, Sheet, Value, Workbook, columns_of, sheet_of
from hazard.text import Text

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}"
    for part in ("office", "style", "table", "text")
)
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_DURATION = re.compile(r"(-?)PT(\d+)H(\d+)M([\d.]+)S")
# A few bytes can stand for any number of spaces or rows.
_MOST_SPACES, _MOST_ROWS = 200, 2**20


def open_ods(path: Path, archive: ZipFile, limits: Limits) -> Workbook:
    """All the sheets are in one document, so all are read at once."""
    try:
        sheets = dict(_sheets(archive, limits))
    except HazardError:
        raise
    except (ParseError, LookupError, ValueError, OverflowError, RecursionError) as error:
        cause = Text("It is damaged, or has a password. Save it again with no password.")
        raise unreadable(path, cause) from error
    return {name: partial(sheets.__getitem__, name) for name in sheets}


def _sheets(archive: ZipFile, limits: Limits) -> Iterator[tuple[str, Sheet]]:
    hidden_styles, rows, merged = set(), list[list[Value]](), list[Merge]()
    next_row = cells_before = 0
    with archive.open("content.xml") as xml:
        for _, element in iterparse(xml):
            if element.tag == f"{_TABLE}table-row":
                times = _count(element, "number-rows-repeated")
                if row := _row(element, next_row, merged, limits):
                    limits.check_cells(next_row + times + cells_before // len(row), len(row))
                    if next_row + times > _MOST_ROWS:
                        raise ValueError("more rows than a sheet has")
                    rows += [[]] * (next_row - len(rows)) + [row] * times
                next_row += times
                element.clear()
            elif element.tag == f"{_TABLE}table":
                visible = element.get(f"{_TABLE}style-name") not in hidden_styles
                sheet = sheet_of(columns_of(rows, limits), merged, visible)
                yield element.get(f"{_TABLE}name", ""), sheet
                cells_before += sheet.cells.height * sheet.cells.width
                rows, merged, next_row = [], [], 0
            elif element.tag == f"{_STYLE}style" and any(
                properties.get(f"{_TABLE}display") == "false" for properties in element
            ):
                hidden_styles.add(element.get(f"{_STYLE}name"))


def _row(element: Element, at: int, merged: list[Merge], limits: Limits) -> list[Value]:
    """Without the blanks at its end, which are repeated to the edge of the sheet."""
    row: list[Value] = []
    column = 0
    for cell in element:
        times = _count(cell, "number-columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (value := _value(cell)) != "":
            limits.check_cells(at + 1, column + times)
            row += [""] * (column - len(row)) + [value] * times
            if (height := _count(cell, "number-rows-spanned")) > 1:
                merged.append(Merge(at, column, at + height - 1))
        column += times
    return row


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(_TABLE + attribute, 1)), 1)


def _value(cell: Element) -> Value:
    shown = "\n".join(map(_text, cell.iterfind(f"{_TEXT}p")))
    formula = cell.get(f"{_TABLE}formula", "")
    if formula and re.match(r"#[A-Z]|Err:", shown):
        return shown
    if formula in ("of:=TRUE()", "of:=FALSE()"):  # what a workbook from Excel had as a value
        return "TRUE" in formula
    match cell.get(f"{_OFFICE}value-type"):
        case "float" | "percentage" | "currency":
            number = float(cell.attrib[f"{_OFFICE}value"])
            is_padded = re.fullmatch("0[0-9]+", shown) and float(shown) == number
            return shown if is_padded else number
        case "date":
            return datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
        case "time" if parts := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"]):
            hours, minutes, seconds = (float(parts[1] + part) for part in parts.groups()[1:])
            return timedelta(hours=hours, minutes=minutes, seconds=seconds)
        case "boolean":
            return cell.get(f"{_OFFICE}boolean-value") == "true"
        case None if not len(cell):  # a formula that was never calculated, or a blank
            return formula.removeprefix("of:")
    return shown


def _text(element: Element) -> str:
    spaces = _SPACES.get(element.tag, "") * min(int(element.get(f"{_TEXT}c", 1)), _MOST_SPACES)
    parts = (spaces, element.text or "", *(_text(child) + (child.tail or "") for child in element))
    return "".join(parts)
