"""What kind of file this is, by its content. Its name is never trusted."""

from __future__ import annotations

import re
from enum import Enum, auto
from pathlib import Path

from hazard.errors import UnreadableFileError
from hazard.io.archives import open_archive
from hazard.io.decoding import head_as_text
from hazard.io.refusals import opened, unreadable
from hazard.text import Text


class Kind(Enum):
    TEXT = auto()
    XLSX = auto()
    XLS = auto()
    ODS = auto()
    PARQUET = auto()
    JSON = auto()
    """GeoJSON, or a list of objects."""
    GEOPACKAGE = auto()
    SHAPEFILE = auto()
    KML = auto()
    ZIP = auto()
    """A KMZ, or any other archive that is no workbook."""

    @property
    def is_workbook(self) -> bool:
        return self in (Kind.XLSX, Kind.XLS, Kind.ODS)


class UnknownKindError(UnreadableFileError):
    """A caller that reads further kinds can name those too."""


_HEAD_BYTES = 8192
_SIGNATURES = {
    b"PAR1": Kind.PARQUET,
    b"SQLite format 3\0": Kind.GEOPACKAGE,
    b"\0\0\x27\x0a": Kind.SHAPEFILE,
    b"\xd0\xcf\x11\xe0": Kind.XLS,
}
_OTHER_SIGNATURES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x19]")

_JSON = re.compile(r'\{\s*"|\[\s*(?:\{\s*["}]|"|\[\s*[-"\d]|\]\s*$)')
_CODE_FENCE = re.compile(r"(?:```|~~~)+\w*\s+[\[{<]")
_MARKUP = re.compile(r"<[?!]|<[\w:]+(\s+[\w:]+\s*=[^>]*)?>\s*<")


def kind_of(path: Path) -> Kind:
    with opened(path) as file:
        head = file.read(_HEAD_BYTES)
    for signature, kind in _SIGNATURES.items():
        if head.startswith(signature):
            return kind
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _kind_of_archive(path)
    text = head_as_text(head).lstrip()
    if not text and len(head) < _HEAD_BYTES:
        raise unreadable(path, Text("It is empty."))
    if _JSON.match(text):
        return Kind.JSON
    if _CODE_FENCE.match(text):
        cause = Text(
            "Its text stands between lines of backticks, as when it is copied from a chat. Delete "
            "those two lines."
        )
        raise unreadable(path, cause)
    is_markup = _MARKUP.match(text)
    if is_markup and re.search(r"<(\w+:)?(kml|Placemark)[\s>]", text):
        return Kind.KML
    if is_markup and re.search(r"(?i)<(html|table|workbook)[\s>]", text):
        raise _save_again(path, "HTML/XML")  # as web applications export it, named .xls
    is_binary = len(_CONTROL_CHARACTERS.findall(text)) > 2 + len(text) // 20
    if is_markup or is_binary or head.startswith(_OTHER_SIGNATURES):
        cause = Text(
            "It is not CSV, a workbook (XLSX, XLS, ODS), JSON, Parquet, GeoJSON, GeoPackage, a "
            "shapefile, KML or KMZ."
        )
        raise unreadable(path, cause, error=UnknownKindError)
    return Kind.TEXT


def _kind_of_archive(path: Path) -> Kind:
    with open_archive(path) as archive:
        names = {name.lower() for name in archive.namelist()}
    if "content.xml" in names:
        return Kind.ODS
    if "xl/workbook.bin" in names:
        raise _save_again(path, "XLSB")
    return Kind.XLSX if "xl/workbook.xml" in names else Kind.ZIP


def _save_again(path: Path, kind: str) -> UnreadableFileError:
    cause = Text("It is {kind}. Open it in a spreadsheet program, and save it as XLSX or CSV.")
    return unreadable(path, cause.format(kind=kind))
