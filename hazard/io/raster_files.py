"""Opening a user's raster or HDF5 file, so that nothing outside it is read."""

from __future__ import annotations

import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO
from xml.etree import ElementTree

from hazard.io.decoding import head_as_text, marked_encoding
from hazard.io.headings.words import word_set
from hazard.io.isolation import copy_with_sidecars, private_folder
from hazard.io.reference_systems import check_stands_alone, check_wkt
from hazard.io.refusals import damaged, unreadable
from hazard.text import Text

if TYPE_CHECKING:
    from rasterio import DatasetReader

_DRIVERS = {
    r"II[*+]\0|MM\0[*+]": "GTiff",
    r"(?i)\s*(ncols|nrows|[xy]llc\w+|cellsize)\s+-?\d": "AAIGrid",
    r"DSAA": "GSAG",
    r"DSBB": "GSBG",
    r"DSRB": "GS7BG",
}
_TEXT = ("AAIGrid", "GSAG")
_SIDECARS = {"GTiff": ("{stem}.tfw", "{name}w", "{stem}.wld"), "AAIGrid": ("{stem}.prj",)}
_AUXILIARY = "{name}.aux.xml"
_AUXILIARY_TAGS = word_set(
    "SRS GeoTransform Metadata MDI PAMRasterBand Description NoDataValue Offset Scale UnitType "
    "ColorInterp"
)
_AUXILIARY_ATTRIBUTES = word_set("band key le_hex_equiv dataAxisToSRSAxisMapping")

_POINTS_ELSEWHERE = Text(
    "It refers to data in another file, which is never read. Save it with all its data inside."
)


def raster_driver(head: bytes) -> str | None:
    """GDAL's name for the format of a file that starts so, if it is one that we read."""
    texts = head.decode("latin-1"), head_as_text(head)
    return next(
        (name for start, name in _DRIVERS.items() if re.match(start, texts[name in _TEXT])), None
    )


@contextmanager
def open_raster(path: Path, driver: str) -> Iterator[DatasetReader]:
    """Only `driver` may open the file: others, such as VRT, can name further files and URLs."""
    import rasterio
    from rasterio.errors import NotGeoreferencedWarning

    with (
        private_folder() as folder,
        warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning),
    ):
        sidecars = (*_SIDECARS.get(driver, ()), _AUXILIARY)
        copy = copy_with_sidecars(path, folder / "grid.tif", sidecars)
        for file in list(folder.iterdir()):
            if file.suffix != ".xml" and (file != copy or driver in _TEXT):
                _save_as_plain_text(file)
        if (projection := copy.with_suffix(".prj")).exists():
            check_stands_alone(path, projection.read_text("latin-1"))
        if (auxiliary := Path(f"{copy}.aux.xml")).exists():
            _keep_plain_facts(path, auxiliary)
        with rasterio.open(copy, driver=driver) as raster:
            if raster.tags(ns="OVERVIEWS"):
                raise unreadable(path, _POINTS_ELSEWHERE)
            check_stands_alone(path, raster.crs.to_wkt() if raster.crs else "")
            yield raster


def _save_as_plain_text(file: Path) -> None:
    """Notepad and PowerShell write UTF-16 or a byte-order mark, and GDAL knows neither."""
    with file.open("rb") as raw:
        encoding = marked_encoding(raw.read(400))
    if encoding:
        plain = file.with_name("plain")
        with (
            file.open(encoding=encoding, errors="replace") as text,
            plain.open("w", encoding="utf-8") as target,
        ):
            shutil.copyfileobj(text, target)
        plain.replace(file)


def _keep_plain_facts(path: Path, auxiliary: Path) -> None:
    """An .aux.xml file holds the CRS, nodata and scale, but can also name other files."""
    try:
        root = ElementTree.fromstring(auxiliary.read_bytes())
        for element in root.iter():
            element[:] = [e for e in element if e.tag in _AUXILIARY_TAGS and not e.get("domain")]
            element.attrib = {k: v for k, v in element.items() if k in _AUXILIARY_ATTRIBUTES}
            if element.tag == "SRS":
                check_wkt(path, element.text or "")
        auxiliary.write_bytes(ElementTree.tostring(root, "utf-8"))
    except (ElementTree.ParseError, RecursionError, LookupError) as error:
        raise damaged(Path(f"{path}.aux.xml"), "XML") from error


def check_hdf5(path: Path, file: BinaryIO) -> None:
    """Refuse the three ways in which HDF5 reaches other files: links, storage and virtual data.

    Nothing here follows a link or asks for a shape, as either could open the other file.
    """
    import h5py  # type: ignore[import-untyped]
    from h5py import h5d, h5l, h5o

    def is_elsewhere(name: bytes, link: Any) -> bool | None:
        if link.type != h5l.TYPE_HARD:
            return link.type != h5l.TYPE_SOFT or None  # a soft link is a path within the file
        if isinstance(member := h5o.open(hdf5.id, name), h5d.DatasetID):
            storage = member.get_create_plist()
            return storage.get_layout() == h5d.VIRTUAL or storage.get_external_count() > 0 or None
        return None

    with h5py.File(file) as hdf5:
        dict(hdf5.attrs)  # if h5netcdf is the one to meet a damaged header, it prints a traceback
        if hdf5.id.links.visit(is_elsewhere, info=True):
            raise unreadable(path, _POINTS_ELSEWHERE)
