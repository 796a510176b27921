"""XLSX. Calamine reads the values, and `Survey` finds what it leaves out."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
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
        if self._limits != NO_LIMITS:
            special = self._survey(name, always=True)
            return self.values.get_sheet_by_name(name), special
        with ThreadPoolExecutor(1) as thread:
            surveying = thread.submit(self._survey, name, always=False)
            try:
                return self.values.get_sheet_by_name(name), surveying.result()
            except CalamineError:
                self._survey(name, always=True)  # calamine has a limit on cells; ours says more
                raise

    def _survey(self, name: str, always: bool) -> dict[tuple[int, int], Value]:
        """It takes several times as long as the reading, so a plain sheet may go without."""
        xml = self._member(posixpath.join("xl", self._parts[name]).lstrip("/"))
        if always or self._padded_styles or any(sign in xml for sign in _SIGNS_OF_SPECIAL_CELLS):
            return Survey(self._padded_styles, self._string_lengths, self._limits).of(xml)
        return {}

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
