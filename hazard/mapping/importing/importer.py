"""One call from a user's file to an installed pack."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from hazard.atlas.layer import GridLayer, Quality
from hazard.atlas.pack import Pack, Provenance
from hazard.atlas.store import install_pack
from hazard.errors import UnreadableFileError
from hazard.mapping.importing import tabval
from hazard.mapping.importing.checks import Agreement, agreements, review
from hazard.mapping.importing.fields import ACCELERATIONS, parse_layers, parse_unit
from hazard.mapping.importing.quality import with_range_of_estimate
from hazard.mapping.importing.request import MAX_FILE_BYTES, FileLayers, Request
from hazard.standard.choices import parse_edition

_RASTER_DRIVERS = {
    rb"II[*+]\0|MM\0[*+]": "GTiff",
    rb"(?i)(\xef\xbb\xbf)?\s*(ncols|nrows|[xy]llc\w+|cellsize)\s+-?\d": "AAIGrid",
    rb"DSAA": "GSAG",
    rb"DSBB": "GSBG",
    rb"DSRB": "GS7BG",
}
_PICTURE = rb"\x89PNG|\xff\xd8\xff|%PDF"
_HEAD_BYTES = 512


@dataclass(frozen=True)
class ImportedMap:
    """`agreement` is with the official points of 2019. `notes` are for the user to read."""

    pack: Pack
    agreement: tuple[Agreement, ...]
    notes: tuple[str, ...]


def import_map(
    path: str | os.PathLike[str],
    edition: str | int,
    *,
    layer: str | Iterable[str] | None = None,
    unit: str | None = None,
    crs: str | None = None,
    sheet: str | None = None,
    name: str | None = None,
    source: str | None = None,
    force: bool = False,
) -> ImportedMap:
    """Install a map file as a pack that governs wherever it has data.

    `layer` is needed only if the file does not say what it holds: `"ss"`, `["ss", "s1"]` for
    bands in that order, or `"ss=FIELD"`. Accelerations are converted only if `unit` is given.
    `force` overrules a check that says it may be overruled, but the map is then not `official`.
    """
    chosen = parse_edition(edition)
    request = Request(
        Path(path), chosen, parse_layers(layer, chosen), parse_unit(unit), crs, sheet, force
    )
    reading = _read(request)
    layers = {
        key: with_range_of_estimate(chosen.year, key, each)
        if isinstance(each, GridLayer) and each.quality is Quality.ESTIMATED
        else each
        for key, each in reading.layers.items()
    }
    review(request, layers)
    agreement = agreements(request, layers)
    converted = request.unit not in (None, "g") and not layers.keys().isdisjoint(ACCELERATIONS)
    provenance = Provenance(
        chosen.year,
        name=_printable(name or request.path.stem),
        source=f"{_printable(source or '')} {_identity(request.path)}".strip(),
        licence="Supplied by the user, under the terms of its source.",
        method=reading.method + f" Converted from {request.unit}." * converted,
        accuracy=" ".join(f"{each}." for each in agreement),
    )
    return ImportedMap(install_pack(provenance, layers), agreement, tuple(request.notes))


def _read(request: Request) -> FileLayers:
    """The content tells the kind of file. Each reader's libraries load only when it is needed."""
    head, size = _head_and_size(request)
    request.check_size(size, MAX_FILE_BYTES, "bytes")
    for signature, driver in _RASTER_DRIVERS.items():
        if re.match(signature, head):
            from hazard.mapping.importing.rasters import read_raster

            return read_raster(request, driver)
    if head.startswith((b"CDF\x01", b"CDF\x02", b"\x89HDF")):
        from hazard.mapping.importing.netcdf import read_netcdf

        return read_netcdf(request, "scipy" if head.startswith(b"CDF") else "h5netcdf")
    if re.match(_PICTURE, head):
        raise request.refusal("it is a picture. Use `sni-hazard maps digitise`.")
    if request.path.suffix.lower() == ".bin" or (size == tabval.SIZE and b"\0" * 8 in head):
        return tabval.read_tabval(request)
    return _read_table_or_features(request)


def _read_table_or_features(request: Request) -> FileLayers:
    from hazard.io.kinds import UNSUPPORTED, Kind, kind_of

    try:
        kind = kind_of(request.path)
    except UnreadableFileError as error:
        if UNSUPPORTED.en not in str(error):
            raise
        kind = None
    if kind in (None, Kind.PARQUET):
        raise request.refusal(
            "it is not TABVAL.BIN, GeoTIFF, an ASCII or Surfer grid, NetCDF, CSV, XLSX, a "
            "shapefile, GeoPackage, GeoJSON or KML."
        )
    if kind in (Kind.TEXT, Kind.XLSX):
        from hazard.mapping.importing.points import read_point_table

        return read_point_table(request)
    from hazard.mapping.importing.features import read_features

    return read_features(request)


def _head_and_size(request: Request) -> tuple[bytes, int]:
    path = request.path
    try:
        if not path.is_file():
            raise request.refusal(
                "it is not a file." if path.exists() else "there is no such file."
            )
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES), path.stat().st_size
    except OSError as error:
        raise request.refusal(f"{error.strerror}.") from error


def _identity(path: Path) -> str:
    """Without the folder, which the service would show to its clients."""
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return f"Imported from {_printable(path.name)} (SHA-256 {digest[:16]})."


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text).strip()
