"""What kind of file this is, by its content. Its name is never trusted."""

from __future__ import annotations

import re
from enum import Enum, auto
from pathlib import Path

from hazard.io.archives import open_archive
from hazard.io.decoding import head_as_text
from hazard.io.refusals import opened, unreadable
from hazard.text import Text


class Kind(Enum):
    TEXT = auto()
    XLSX = auto()
    PARQUET = auto()
    GEOJSON = auto()
    GEOPACKAGE = auto()
    SHAPEFILE = auto()
    KML = auto()
    ZIP = auto()
    """A KMZ, or any other archive that is no workbook."""


_HEAD_BYTES = 8192
_SIGNATURES = {
    b"PAR1": Kind.PARQUET,
    b"SQLite format 3\0": Kind.GEOPACKAGE,
    b"\0\0\x27\x0a": Kind.SHAPEFILE,
}
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_OTHER_SIGNATURES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x19]")

_SAVE_AS_XLSX = Text(
    "It is an XLS, XLSB or ODS workbook, or has a password: save it as plain XLSX or CSV."
)
UNSUPPORTED = Text(
    "It is not CSV, TSV, XLSX, Parquet, GeoJSON, GeoPackage, a shapefile, KML or KMZ."
)


def kind_of(path: Path) -> Kind:
    with opened(path) as file:
        head = file.read(_HEAD_BYTES)
    for signature, kind in _SIGNATURES.items():
        if head.startswith(signature):
            return kind
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _kind_of_archive(path)
    if head.startswith(_OLD_OFFICE):
        raise unreadable(path, _SAVE_AS_XLSX)
    text = head_as_text(head).lstrip()
    if not text and len(head) < _HEAD_BYTES:
        raise unreadable(path, Text("It is empty."))
    if re.match(r'\{\s*"', text):
        return Kind.GEOJSON
    is_markup = re.match(r"<[?!]|<[\w:]+(\s+[\w:]+\s*=[^>]*)?>\s*<", text)
    if is_markup and re.search(r"<(\w+:)?(kml|Placemark)[\s>]", text):
        return Kind.KML
    is_binary = len(_CONTROL_CHARACTERS.findall(text)) > 2 + len(text) // 20
    if is_markup or is_binary or head.startswith(_OTHER_SIGNATURES):
        raise unreadable(path, UNSUPPORTED)
    return Kind.TEXT


def _kind_of_archive(path: Path) -> Kind:
    with open_archive(path) as archive:
        names = {name.lower() for name in archive.namelist()}
    if names & {"xl/workbook.bin", "content.xml"}:
        raise unreadable(path, _SAVE_AS_XLSX)
    return Kind.XLSX if "xl/workbook.xml" in names else Kind.ZIP
