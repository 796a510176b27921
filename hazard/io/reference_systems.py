"""The CRS that a file declares. A definition can name files for PROJ to open; those are refused."""

from __future__ import annotations

import json
import re
from pathlib import Path

from pyproj import CRS
from pyproj.exceptions import CRSError

from hazard.io.refusals import unreadable
from hazard.text import Text

_LONGEST = 100_000
_WKT = re.compile(r"\s*[A-Za-z_]+\s*[\[(]")
# Web Mercator's usual definition has "+nadgrids=@null", which is no file.
_HARMLESS = re.compile(r"\+nadgrids=@null(?=[\s\"])")
_NAMES_A_FILE = re.compile(
    r"PARAMETERFILE|PROJ4_GRIDS|PROJ-based|GEOIDMODEL|\b(?:\w*grids?|init|file|model)\s*=",
    re.IGNORECASE,
)
_CODE = re.compile(
    r"(?:urn:ogc:def:crs:|https?://www\.opengis\.net/def/crs/)?"
    r"(?:EPSG[:/](?:[\d.]*[:/])?(\d{4,6})|(?:OGC[:/](?:[\d.]*[:/])?)?CRS:?84)",
    re.IGNORECASE,
)

UNUSABLE = Text("Its CRS is unknown, or refers to another file; save it with an EPSG code.")


def check_stands_alone(path: Path, definition: str) -> None:
    """For a definition in any form but PROJJSON, which is refused here."""
    # GDAL joins the lines of a .prj file.
    forms = (_HARMLESS.sub("", form) for form in (definition, re.sub("[\r\n]", "", definition)))
    if len(definition) > _LONGEST or "{" in definition or any(map(_NAMES_A_FILE.search, forms)):
        raise unreadable(path, UNUSABLE, "crs")


def check_wkt(path: Path, definition: str) -> None:
    """Refuse a definition before GDAL sees it, unless it is a code, or WKT that stands alone."""
    text = definition.strip()
    if not (text.lower() in ("", "undefined") or _WKT.match(text) or _CODE.fullmatch(text)):
        raise unreadable(path, UNUSABLE, "crs")
    check_stands_alone(path, text)


def check_projjson(path: Path, definition: dict[str, object]) -> str:
    """The definition as text. In PROJJSON only a bound or a derived CRS can name a file."""
    text = json.dumps(definition)
    is_simple = definition.get("type") in ("GeographicCRS", "GeodeticCRS", "ProjectedCRS")
    if not is_simple or len(text) > _LONGEST or _NAMES_A_FILE.search(text) or "PROJ " in text:
        raise unreadable(path, UNUSABLE, "crs")
    return text


def crs_named(path: Path, name: str) -> CRS:
    """`EPSG:32748`, or the same as a URN or a URL, which is only ever read for its number."""
    code = _CODE.fullmatch(name.strip())
    if code is None:
        raise unreadable(path, UNUSABLE, "crs")
    return crs_defined(path, f"EPSG:{code[1] or 4326}")


def crs_defined(path: Path, checked: str) -> CRS:
    try:
        return CRS(checked)
    except CRSError as error:
        raise unreadable(path, UNUSABLE, "crs") from error
