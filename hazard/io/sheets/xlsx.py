"""XLSX. Calamine reads the values, and `Survey` finds what it leaves out."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from io import BytesIO
from itertools import chain
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse
from xml.parsers.expat import ExpatError
from zipfile import ZipFile

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from hazard.errors import HazardError
from hazard.io.limits import NO_LIMITS, Limits
from hazard.io.refusals import damaged
from hazard.io.sheets.cells import Merge, Sheet, Value, Workbook, padded_width, sheet_of
from hazard.io.sheets.xlsx_survey import Survey

# No cell holds an error without this type, nor a formula without this end of a tag.
_SIGNS_OF_SPECIAL_CELLS = (b'"e"', b"'e'", b"f>")


def open_xlsx(path: Path, archive: ZipFile, limits: Limits) -> Workbook:
    with _refusing_damage(path):
        book = _Book(path, archive, limits)
    return {
        sheet.name: partial(book.read, sheet.name, sheet.visible == SheetVisibleEnum.Visible)
        for sheet in book.values.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }


class _Book:
    def __init__(self, path: Path, archive: ZipFile, limits: Limits) -> None:
        self._path, self._archive, self._limits = path, archive, limits
        self._members = _unique([(n.lower().replace("\\", "/"), n) for n in archive.namelist()])
        links = self._find("xl/_rels/workbook.xml.rels", "Relationship")
        targets = _unique([(link.attrib["Id"], link.attrib["Target"]) for link in links])
        sheets = self._find("xl/workbook.xml", "sheet")
        self._parts = _unique([(s.attrib["name"], targets.get(_link_of(s), "")) for s in sheets])
        self.values = CalamineWorkbook.from_filelike(BytesIO(path.read_bytes()))

    def read(self, name: str, visible: bool) -> Sheet:
        with _refusing_damage(self._path):
            sheet, special = self._load(name)
        values, width = list(chain.from_iterable(sheet.iter_rows())), sheet.width
        columns: list[list[Value]] = [[] for _ in range((sheet.start or (0, 0))[1])]
        columns += [values[at::width] for at in range(width)]
        for (row, column), value in special.items():
            columns += [[] for _ in range(column + 1 - len(columns))]
            columns[column] += [""] * (row + 1 - len(columns[column]))
            columns[column][row] = value
        merged = [Merge(*first, last[0]) for first, last in sheet.merged_cell_ranges or ()]
        return sheet_of(columns, merged, visible)

    def _load(self, name: str) -> tuple[CalamineSheet, dict[tuple[int, int], Value]]:
        """A survey takes three times as long as the reading, so it is made only where needed."""
        xml = self._member(posixpath.join("xl", self._parts[name]).lstrip("/"))
        is_plain = not self._padded_styles and not any(s in xml for s in _SIGNS_OF_SPECIAL_CELLS)
        if is_plain and self._limits == NO_LIMITS:
            # Calamine has its own limit on cells. The survey then says what is wrong.
            with suppress(CalamineError):
                return self.values.get_sheet_by_name(name), {}
        special = Survey(self._padded_styles, self._string_lengths, self._limits).of(xml)
        return self.values.get_sheet_by_name(name), special

    @cached_property
    def _padded_styles(self) -> dict[str, int]:
        """By the number of a style, the digits to which it pads a number with zeros."""
        formats = self._find("xl/styles.xml", "numFmts/{*}numFmt")
        widths = {f.get("numFmtId"): padded_width(f.get("formatCode", "")) for f in formats}
        styles = enumerate(self._find("xl/styles.xml", "cellXfs/{*}xf"))
        return {str(at): width for at, xf in styles if (width := widths.get(xf.get("numFmtId")))}

    @cached_property
    def _string_lengths(self) -> list[int]:
        lengths = []
        if self._limits.unpacked_bytes is not None:
            for _, element in iterparse(BytesIO(self._member("xl/sharedStrings.xml"))):
                if element.tag.rpartition("}")[2] == "si":
                    lengths.append(len("".join(element.itertext()).encode()))
                    element.clear()
        return lengths

    def _member(self, name: str) -> bytes:
        stored = self._members.get(name.lower())
        return self._archive.read(stored) if stored else b"<absent/>"

    def _find(self, member: str, tag: str) -> list[Element]:
        return fromstring(self._member(member)).findall(f".//{{*}}{tag}")


def _link_of(sheet: Element) -> str:
    [link] = (value for key, value in sheet.items() if key.rpartition("}")[2] == "id")
    return link


def _unique(pairs: list[tuple[str, str]]) -> dict[str, str]:
    """With a name given twice, we might measure one sheet and calamine read another."""
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("a name is given twice")
    return found


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except HazardError:
        raise
    except (CalamineError, ExpatError, ParseError, LookupError, ValueError, OSError) as error:
        raise damaged(path, "XLSX") from error
