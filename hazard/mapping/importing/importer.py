"""One call from a user's file to an installed pack."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hazard.arrays import Floats
from hazard.atlas.faults import FAULTS, FaultLayer
from hazard.atlas.layer import GridLayer, Layer, Quality, ZoneLayer
from hazard.atlas.pack import Pack, Provenance, write_pack
from hazard.atlas.store import install_pack
from hazard.errors import InvalidInputError
from hazard.io.refusals import opened
from hazard.mapping.importing import tabval
from hazard.mapping.importing.checks import Agreement, check_layers
from hazard.mapping.importing.fields import parse_layers
from hazard.mapping.importing.installed import described
from hazard.mapping.importing.quality import with_range_of_estimate
from hazard.mapping.importing.request import FileLayers, Request, symbol
from hazard.mapping.importing.return_periods import OTHER_RETURN_PERIOD
from hazard.notices import Notice
from hazard.standard.choices import EDITION_FORMS, parse_edition
from hazard.text import Language, Text
from hazard.units import ACCELERATION

_Store = Callable[[Provenance, Mapping[str, Layer | FaultLayer]], Pack]

_PICTURE = rb"\x89PNG|\xff\xd8\xff|%PDF"
_HEAD_BYTES = 512
_FAULTS = re.compile(r"\s*(?:faults?|sesar)\s*(?:=.*)?", re.IGNORECASE)


@dataclass(frozen=True)
class LayerSummary:
    """What one imported layer holds.

    Attributes:
        quality: The quality that its values get.
        lowest: Its lowest value or zone, in the layer's unit. None for faults.
        highest: Its highest.
        bounds: West, south, east and north of its data, in degrees.
    """

    quality: Quality
    lowest: float | None
    highest: float | None
    bounds: tuple[float, float, float, float]


@dataclass(frozen=True)
class ImportedMap:
    """A map, or a set of faults, that has just been installed.

    Attributes:
        pack: The installed pack. The name of `pack.folder` is what `remove_map` takes.
        agreement: How each layer compares with the edition's official points, where it covers any.
        notices: What was assumed, converted, forced or left out.
        method: How the file became the layers.
        layers: What each layer holds, by a name such as "ss" or "faults".
    """

    pack: Pack
    agreement: tuple[Agreement, ...]
    notices: tuple[Notice, ...]
    method: Text
    layers: Mapping[str, LayerSummary]

    @property
    def notes(self) -> tuple[str, ...]:
        """The notices in English."""
        return tuple(notice.message for notice in self.notices)

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """Its entry of `maps list --json` with all that the import found, in "en" or "id"."""
        entry = described(self.pack.folder.name, self.pack).to_dict(language)
        for name, summary in self.layers.items():
            entry["layers"][name] |= {"symbol": symbol(name).say(language), **asdict(summary)}
        return entry | {
            "method": self.method.say(language),
            "agreement": [
                {**asdict(each), "agrees": each.agrees, "message": each.text.say(language)}
                for each in self.agreement
            ],
            "notices": [notice.to_dict(language) for notice in self.notices],
        }


def import_map(
    path: str | os.PathLike[str],
    edition: str | int | None = None,
    *,
    layer: str | Iterable[str] | None = None,
    unit: str | None = None,
    crs: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
    source: str | None = None,
    force: bool = False,
    folder: str | os.PathLike[str] | None = None,
) -> ImportedMap:
    """Install a map file, which then governs wherever it has data, or a file of faults.

    Args:
        path: TABVAL.BIN, a grid, a table of points, or a vector file of contours, bands, zones or
            faults. Its content tells which.
        edition: The edition that the map is for. Faults need none.
        layer: What it holds, if it does not say: "ss", `["ss", "s1"]` for bands in that order,
            "ss=FIELD", or "faults" ("faults=NAME" for one layer of a vector file).
        unit: The unit of its accelerations, such as "%g" or "gal", if it does not state one.
        crs: Its coordinate system, in place of the file's.
        sheet: The sheet of a workbook.
        encoding: The code page of a text table, if it is not detected.
        name: A name for the map. By default, that of the file.
        source: Where the map is from. Results cite this.
        force: Import it although a check fails. Only an error whose `field` is "force" gives way.
        folder: For a trial: write the pack into this folder, and install nothing.

    Returns:
        The installed map, with what the import found.
    """
    path = Path(path)
    store: _Store = install_pack if folder is None else partial(write_pack, Path(folder))
    typed = [layer] if isinstance(layer, str) else list(layer or ())
    if any(_FAULTS.fullmatch(each) for each in typed):
        if len(typed) > 1 or unit or sheet:
            message = Text(
                "Faults are imported by themselves: give no other `layer`, no `unit` and no "
                "`sheet`."
            )
            raise InvalidInputError(message, "layer")
        named = typed[0].partition("=")[2].strip() or None
        return _import_faults(path, named, crs, name, source, store)
    if edition is None:
        message = Text('Say which `edition` the map is for; only `layer="faults"` needs none.')
        raise InvalidInputError(message + EDITION_FORMS, "edition")
    chosen = parse_edition(edition)
    unit = None if unit is None else ACCELERATION.parse(unit)
    request = Request(path, chosen, parse_layers(typed, chosen), unit, crs, sheet, force, encoding)
    read = _read(request)
    layers = {
        key: with_range_of_estimate(chosen.year, key, each)
        if isinstance(each, GridLayer) and each.quality is Quality.ESTIMATED
        else each
        for key, each in read.layers.items()
    }
    agreement = check_layers(request, layers)
    converted = [unit for unit in dict.fromkeys(request.units.values()) if unit != "g"]
    method = (
        read.method + Text("Converted from {units}.").format(units=", ".join(converted))
        if converted
        else read.method
    )
    provenance = replace(
        _provenance(path, chosen.year, name, source, method),
        accuracy=" ".join(f"{each}." for each in agreement),
        caution=OTHER_RETURN_PERIOD if request.has_noted(OTHER_RETURN_PERIOD) else "",
    )
    summaries = {key: _summary(each) for key, each in layers.items()}
    pack = store(provenance, layers)
    return ImportedMap(pack, agreement, tuple(request.notices), method, summaries)


def _import_faults(
    path: Path,
    layer: str | None,
    crs: str | None,
    name: str | None,
    source: str | None,
    store: _Store,
) -> ImportedMap:
    from hazard.mapping.faults import read_faults

    faults, method, notes = read_faults(path, crs=crs, layer=layer)
    lon, lat = np.concatenate([trace for fault in faults.faults for trace in fault.traces]).T
    summary = LayerSummary(Quality.IMPORTED, None, None, _bounds(lon, lat))
    pack = store(_provenance(path, "", name, source, method), {FAULTS: faults})
    notices = tuple(Notice("faults_read", note) for note in notes)
    return ImportedMap(pack, (), notices, method, {FAULTS: summary})


def _provenance(
    path: Path, edition: str, name: str | None, source: str | None, method: Text
) -> Provenance:
    return Provenance(
        edition,
        name=_printable(name or path.stem),
        source=f"{_printable(source or '')} {_identity(path)}".strip(),
        licence="Supplied by the user, under the terms of its source.",
        method=method.en,
    )


def _summary(layer: Layer) -> LayerSummary:
    if isinstance(layer, ZoneLayer):
        values = np.array([zone.number for zone in layer.zones], np.float64)
        lon, lat = np.reshape([zone.area.bounds for zone in layer.zones], (-1, 2)).T
    else:
        known = np.isfinite(layer.value)
        values = layer.value[known]
        lon, lat = layer.grid.lons[known.any(axis=0)], layer.grid.lats[known.any(axis=1)]
    lowest, highest = (round(float(end), 6) for end in (values.min(), values.max()))
    return LayerSummary(layer.quality, lowest, highest, _bounds(lon, lat))


def _bounds(lon: Floats, lat: Floats) -> tuple[float, float, float, float]:
    west, south, east, north = np.round([lon.min(), lat.min(), lon.max(), lat.max()], 6).tolist()
    return west, south, east, north


def _read(request: Request) -> FileLayers:
    """The content tells the kind of file. Each reader's libraries load only when it is needed."""
    from hazard.io.raster_files import raster_driver

    with opened(request.path, "path") as file:
        head, size = file.read(_HEAD_BYTES), file.seek(0, os.SEEK_END)
    request.check_size(size, "bytes")
    if driver := raster_driver(head):
        from hazard.mapping.importing.rasters import read_raster

        return read_raster(request, driver)
    if head.startswith((b"CDF\x01", b"CDF\x02", b"\x89HDF")):
        from hazard.mapping.importing.netcdf import read_netcdf

        return read_netcdf(request, "scipy" if head.startswith(b"CDF") else "h5netcdf")
    if re.match(_PICTURE, head):
        raise request.refusal(Text("It is a picture. Use `digitise()`."))
    if request.path.suffix.lower() == ".bin" or (size == tabval.SIZE and b"\0" * 8 in head):
        return tabval.read_tabval(request)
    return _read_table_or_features(request)


def _read_table_or_features(request: Request) -> FileLayers:
    from hazard.io.kinds import Kind, UnknownKindError, kind_of

    try:
        kind = kind_of(request.path)
    except UnknownKindError:
        kind = None
    if kind is None or kind is Kind.PARQUET:
        cause = Text(
            "It is not TABVAL.BIN, GeoTIFF, an ASCII or Surfer grid, NetCDF, CSV, a workbook "
            "(XLSX, XLS, ODS), a shapefile, GeoPackage, GeoJSON or KML."
        )
        raise request.refusal(cause)
    if kind is Kind.TEXT or kind.is_workbook:
        from hazard.mapping.importing.points import read_point_table

        return read_point_table(request)
    from hazard.mapping.importing.features import read_features

    return read_features(request)


def _identity(path: Path) -> str:
    """Without the folder, which the service would show to its clients."""
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return f"Imported from {_printable(path.name)} (SHA-256 {digest[:16]})."


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text).strip()
