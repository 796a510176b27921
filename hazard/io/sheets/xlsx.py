"""XLSX. Calamine reads the values, and `Survey` finds what it leaves out."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator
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
from hazard.io.headers import SEARCHED_ROWS
from hazard.io.limits import Limits
from hazard.io.refusals import damaged
from hazard.io.sheets.cells import Merge, Sheet, Value, Workbook, padded, padded_width, sheet_of
from hazard.io.sheets.xlsx_sieve import sifted
from hazard.io.sheets.xlsx_survey import Special, Survey

_ENDS_OF_FILLED_ROWS = (b"</v></c></row>", b"</is></c></row>")
_ABSENT = b"<absent/>"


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
        is_measured = limits.unpacked_bytes is not None
        self._strings = self._member("xl/sharedStrings.xml") if is_measured else _ABSENT
        self.values = CalamineWorkbook.from_filelike(BytesIO(path.read_bytes()))

    def read(self, name: str, visible: bool) -> Sheet:
        with _refusing_damage(self._path):
            sheet, special = self._load(name)
        values, width = list(chain.from_iterable(sheet.iter_rows())), sheet.width
        columns: list[list[Value]] = [[] for _ in range((sheet.start or (0, 0))[1])]
        columns += [values[at::width] for at in range(width)]
        for (row, column), value in special.items():
            if isinstance(value, str):
                columns += [[] for _ in range(column + 1 - len(columns))]
                columns[column] += [""] * (row + 1 - len(columns[column]))
                columns[column][row] = value
            elif column < len(columns) and 0 <= row < len(columns[column]):
                columns[column][row] = padded(columns[column][row], value)
        merged = [Merge(*first, last[0]) for first, last in sheet.merged_cell_ranges or ()]
        return sheet_of(columns, merged, visible)

    def _load(self, name: str) -> tuple[CalamineSheet, Special]:
        xml = self._member(posixpath.join("xl", self._parts[name]).lstrip("/"))
        styles, limits = self._padded_styles, self._limits
        if limits.rows is not None:  # most files with too many can be refused at a glance
            limits.check_rows(sum(map(xml.count, _ENDS_OF_FILLED_ROWS)) - SEARCHED_ROWS)
        if cells := sifted(xml, self._strings, styles, limits):
            special = Survey(styles, [], limits).of(cells)
        else:
            special = Survey(styles, self._string_lengths, limits).of(xml)
        try:
            return self.values.get_sheet_by_name(name), special
        except CalamineError:
            Survey({}, [], limits).of(xml)  # calamine has a limit on cells; ours says more
            raise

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
        for _, element in iterparse(BytesIO(self._strings)):
            if element.tag.rpartition("}")[2] == "si":
                lengths.append(len("".join(element.itertext()).encode()))
                element.clear()
        return lengths

    def _member(self, name: str) -> bytes:
        stored = self._members.get(name.lower())
        return self._archive.read(stored) if stored else _ABSENT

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
