"""GeoTIFF, ESRI ASCII and Surfer grids."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import dropwhile
from pathlib import Path

import numpy as np
import rasterio
from rasterio.errors import RasterioError
from rasterio.windows import Window

from hazard.arrays import Floats
from hazard.atlas.layer import NodeFlag, Quality
from hazard.atlas.pack import MANIFEST, Pack
from hazard.errors import PackError
from hazard.io.isolation import sidecar
from hazard.io.raster_files import open_raster
from hazard.mapping.importing.extent import crs_of
from hazard.mapping.importing.grids import Lattice, read_lattice
from hazard.mapping.importing.request import Field, FileLayers, Request
from hazard.mapping.importing.return_periods import telling_tags
from hazard.text import Text, quoted

_ASCII_HEADER = re.compile(r"\s*($|ncols|nrows|[xy]ll|cellsize|d[xy]|nodata)", re.IGNORECASE)
_PACK_BANDS = ("value", "low", "high", "flags")


def read_raster(request: Request, driver: str) -> FileLayers:
    if mask := sidecar(request.path, "{name}.msk"):
        note = Text(
            "The mask {name} beside it is not read. Mark missing cells with a nodata value."
        )
        request.note("mask_not_read", note.format(name=quoted(mask.name)))
    try:
        with open_raster(request.path, driver) as raster:
            request.check_edition(raster.tags().get("edition"))
            request.titles.extend(telling_tags(raster.tags()))
            lattice, (rows, columns) = _lattice(request, raster).cropped(request)
            if driver == "AAIGrid":
                _check_cell_count(request, Path(raster.name), raster.width * raster.height)
            fields = list(_fields(raster, Window.from_slices(rows, columns)))
            if raster.descriptions == _PACK_BANDS:
                fields[-1] = _quality_of_pack_layer(request, fields[-1])
            return read_lattice(request, lattice, fields)
    except (RasterioError, UnicodeError) as error:
        raise request.refusal(Text("The grid is damaged or cut short.")) from error


def _check_cell_count(request: Request, path: Path, declared: int) -> None:
    """GDAL takes what the header declares, so one column too many would shear the whole map."""
    with path.open(encoding="latin-1") as file:
        rows = dropwhile(_ASCII_HEADER.match, file)
        count = sum(len(row.rstrip("\x1a").split()) for row in rows)
    if count != declared:
        cause = Text("Its header declares {declared} values, and it has {count}.")
        raise request.refusal(cause.format(declared=declared, count=count))


def _lattice(request: Request, raster: rasterio.DatasetReader) -> Lattice:
    transform = raster.transform
    coloured = {"red", "palette"} & {meaning.name for meaning in raster.colorinterp}
    if "red" in coloured or (coloured and "zone" not in request.edition.layers):
        raise request.refusal(Text("It holds colours, not values. Use `digitise()`."))
    if transform.is_identity or transform.is_degenerate or not np.isfinite(transform[:6]).all():
        raise request.refusal(Text("It does not say where on the earth it lies."))
    declared = raster.crs.to_wkt() if raster.crs else None
    return Lattice(
        transform, raster.shape, crs_of(request, declared, (transform.c, transform.f) * 2)
    )


def _fields(raster: rasterio.DatasetReader, window: Window) -> Iterator[Field]:
    def read(band: int) -> Floats:
        stored = raster.read(band, window=window, masked=True)
        return np.asarray(stored.real.astype(np.float64).filled(np.nan))

    for index, band in enumerate(raster.indexes):
        if raster.colorinterp[index].name != "alpha":
            unit = {"units": raster.units[index]} if raster.units[index] else {}
            tags = {k.lower(): v for k, v in (raster.tags() | raster.tags(band) | unit).items()}
            name = raster.descriptions[index] or f"band {band}"
            yield Field(
                name, partial(read, band), tags, raster.scales[index], raster.offsets[index]
            )


def _quality_of_pack_layer(request: Request, flags: Field) -> Field:
    """A layer taken out of a pack has its quality in the manifest; without one, assume little."""
    quality = Quality.ESTIMATED
    if sidecar(request.path, MANIFEST):
        with suppress(PackError, KeyError):
            quality = Pack(request.path.parent).entries[request.path.stem].quality

    def read() -> Floats:
        return np.nan_to_num(flags.read()) // NodeFlag.EXTRAPOLATED % 2

    return Field("quality", read, {"flag_meanings": f"{quality} {Quality.EXTRAPOLATED}"})
