"""Vector files, bare or zipped. No file can make a reader open another file or a URL."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING
from zipfile import ZipFile, ZipInfo

import polars as pl

from hazard.errors import UnreadableFileError
from hazard.io.archives import open_archive, unpack
from hazard.io.features import Features
from hazard.io.gdal_files import choose_layer, geopackage_layers, read_geopackage, read_shapefile
from hazard.io.geojson import read_geojson
from hazard.io.headers import distinct_names
from hazard.io.isolation import copy_with_sidecars, private_folder
from hazard.io.kinds import Kind, kind_of
from hazard.io.kml import read_kml
from hazard.io.limits import NO_LIMITS, Limits
from hazard.io.refusals import damaged, unreadable
from hazard.io.source import Geometry, Source, parts_of
from hazard.io.wkb import shapes_from_wkb
from hazard.text import Text

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_KIND_OF_MEMBER = {
    ".shp": Kind.SHAPEFILE,
    ".gpkg": Kind.GEOPACKAGE,
    ".kml": Kind.KML,
    ".geojson": Kind.JSON,
}
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")

_NOT_VECTORS = Text(
    "It is not GeoJSON, a GeoPackage, a shapefile, KML or KMZ, nor a zip that holds one."
)


def read_vectors(
    path: str | os.PathLike[str], layer: str | None = None, limits: Limits = NO_LIMITS
) -> GeoDataFrame:
    """The features in the file's own CRS, which is None if it declares none."""
    import geopandas

    features = read_features(Path(path), layer, limits)
    frame, column = _with_shapes(features)
    table = frame.to_pandas()
    table[column] = shapes_from_wkb(features.shapes)
    return geopandas.GeoDataFrame(table, geometry=column, crs=features.crs)


def layer_names(path: str | os.PathLike[str], limits: Limits = NO_LIMITS) -> list[str]:
    """What `layer` may be. KML is one layer, whose `folder` column tells its folders apart."""
    path = Path(path)
    kind = kind_of(path)
    if kind is Kind.ZIP:
        with open_archive(path, limits) as archive:
            layers = _layers_among(path, _members(archive))
        if len(layers) > 1 or next(iter(layers.values())).suffix.lower() != ".gpkg":
            return list(layers)
    elif kind is not Kind.GEOPACKAGE:
        return [path.stem]
    with _readable(path, None, limits) as (_, copy):
        return geopackage_layers(path, copy)[0]


def open_vectors(path: Path, layer: str | None, limits: Limits, encoding: str | None) -> Source:
    features = read_features(path, layer, limits, encoding)
    frame, column = _with_shapes(features)
    notes, nested = list(features.notes), features.json_columns
    if features.attributes and not features.shapes.count():
        return Source(parts_of(frame[:, :-1]), notes=notes, json_columns=nested)
    geometry = Geometry(column, features.crs, features.id_column)
    return Source(parts_of(frame), geometry=geometry, notes=notes, json_columns=nested)


def read_features(
    path: Path, layer: str | None, limits: Limits, encoding: str | None = None
) -> Features:
    """`encoding` is that of a shapefile's table."""
    with _readable(path, layer, limits) as (kind, file):
        if kind is Kind.JSON:
            return read_geojson(path, file, limits)
        if kind is Kind.KML:
            return read_kml(path, file, limits)
        if kind is Kind.GEOPACKAGE:
            return read_geopackage(path, file, layer, limits)
        return read_shapefile(path, file, limits, encoding)


def _with_shapes(features: Features) -> tuple[pl.DataFrame, str]:
    columns = [*features.attributes, features.shapes.alias("geometry")]
    names = distinct_names(column.name for column in columns)
    return pl.DataFrame(dict(zip(names, columns, strict=True))), names[-1]


@contextmanager
def _readable(path: Path, layer: str | None, limits: Limits) -> Iterator[tuple[Kind, Path]]:
    """The layer's file, out of its archive. What GDAL will read is a private copy."""
    kind = kind_of(path)
    if kind in (Kind.JSON, Kind.KML):
        yield kind, path
        return
    with private_folder() as folder:
        if kind is Kind.ZIP:
            copy = _unzipped(path, folder / "layer", layer, limits)
        elif kind is Kind.GEOPACKAGE:
            # Edits that a GIS has not yet merged are in the -wal file.
            copy = copy_with_sidecars(path, folder / "layer.gpkg", ["{name}-wal"])
        elif kind is Kind.SHAPEFILE:
            parts = ["{stem}" + suffix for suffix in _SHAPEFILE_PARTS]
            copy = copy_with_sidecars(path, folder / "layer.shp", parts)
        else:
            raise unreadable(path, _NOT_VECTORS)
        yield _KIND_OF_MEMBER[copy.suffix], copy


def _unzipped(path: Path, stem: Path, layer: str | None, limits: Limits) -> Path:
    with open_archive(path, limits) as archive:
        members = _members(archive)
        layers = _layers_among(path, members)
        chosen = next(iter(layers.values()))
        if len(layers) > 1 or chosen.suffix.lower() != ".gpkg":
            chosen = layers[choose_layer(path, list(layers), layer)]
        suffix = chosen.suffix.lower()
        wanted = (suffix, *_SHAPEFILE_PARTS) if suffix == ".shp" else (suffix,)
        for name, member in members.items():
            same_stem = str(name.parent / name.stem).lower() == str(chosen.with_suffix("")).lower()
            if same_stem and name.suffix.lower() in wanted:
                unpack(archive, member, stem.with_suffix(name.suffix.lower()))
    copy = stem.with_suffix(suffix)
    try:
        is_as_named = kind_of(copy) is _KIND_OF_MEMBER[suffix]
    except UnreadableFileError:
        is_as_named = False
    if not is_as_named:
        raise damaged(path, suffix)
    return copy


def _members(archive: ZipFile) -> dict[PurePosixPath, ZipInfo]:
    return {PurePosixPath(m.filename.replace("\\", "/")): m for m in archive.infolist()}


def _layers_among(path: Path, names: Iterable[PurePosixPath]) -> dict[str, PurePosixPath]:
    # macOS adds a "._" twin of every file.
    usable = [n for n in names if n.suffix.lower() in _KIND_OF_MEMBER and n.name[:2] != "._"]
    if not usable:
        raise unreadable(path, _NOT_VECTORS)
    by_stem = {name.stem: name for name in usable}
    return by_stem if len(by_stem) == len(usable) else {str(name): name for name in usable}
