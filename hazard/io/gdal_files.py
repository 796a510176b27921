"""GeoPackages and shapefiles: the only vector formats that GDAL is given.

GDAL picks a driver by content, and several drivers open whatever a file points at. So each file is
a private copy (see `isolation`), and is checked first.
"""

from __future__ import annotations

import codecs
import re
import sqlite3
import warnings
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
import pyarrow as pa
import pyogrio
from pyogrio.errors import CRSError, DataLayerError, DataSourceError

from hazard.io.decoding import READ_AS_WINDOWS_1252, TextFile
from hazard.io.features import Features
from hazard.io.headers import distinct_names
from hazard.io.limits import Limits
from hazard.io.reference_systems import UNUSABLE, check_wkt, crs_defined
from hazard.io.refusals import damaged, listed, unreadable
from hazard.io.wkb import may_hold_curves
from hazard.text import Text, quoted

_SPATIAL_INDEX = re.compile(
    r'CREATE VIRTUAL TABLE (?:"rtree_[^"]*"|rtree_\w+) USING rtree ?\([\w, ]+\)', re.IGNORECASE
)
_ORDINARY = re.compile(r"CREATE (?:TABLE|(?:UNIQUE )?INDEX)\s", re.IGNORECASE)
_UNDEFINED_CRS = re.compile(r'\w+\["Undefined')
_ANSI_OR_NONE = (b"\x00", b"\x03", b"\x57")  # the language driver, in a .dbf
_FAULTS = (DataSourceError, DataLayerError, OSError, pa.ArrowException, UnicodeError)


def choose_layer(path: Path, layers: list[str], wanted: str | None) -> str:
    if not layers:
        raise unreadable(path, Text("It has no layer of features. Views are not read."))
    if wanted in layers:
        return str(wanted)
    if wanted is None and len(layers) > 1:
        cause = Text("It has several layers, {layers}; choose one with `layer`.")
        raise unreadable(path, cause.format(layers=listed(layers)), "layer")
    matching = [name for name in layers if wanted is None or name.casefold() == wanted.casefold()]
    if not matching:
        cause = Text("It has no layer {typed}, only {layers}.").format(
            typed=quoted(wanted), layers=listed(layers)
        )
        raise unreadable(path, cause, "layer")
    return matching[0]


def read_geopackage(path: Path, copy: Path, layer: str | None, limits: Limits) -> Features:
    """`copy` ends in .gpkg, and is altered. `path` is what the user knows it as."""
    spatial, plain = geopackage_layers(path, copy)
    chosen = choose_layer(path, spatial + plain if layer else spatial or plain, layer)
    return _read(path, copy, "GPKG", chosen, limits)


def geopackage_layers(path: Path, copy: Path) -> tuple[list[str], list[str]]:
    """Make the copy safe for GDAL, and name its layers: those with geometry, and the others."""
    try:
        _keep_only_tables(path, copy)
        with closing(sqlite3.connect(copy)) as database:
            for definition in _crs_definitions(database):
                check_wkt(path, definition)
            layers = database.execute(
                "SELECT name, data_type FROM gpkg_contents JOIN sqlite_master"
                " ON lower(name) = lower(table_name) AND type = 'table'"
            ).fetchall()
    except (sqlite3.Error, UnicodeError) as error:
        raise damaged(path, "GeoPackage") from error
    spatial = [name for name, kind in layers if kind == "features"]
    return spatial, [name for name, kind in layers if kind == "attributes"]


def read_shapefile(path: Path, copy: Path, limits: Limits, encoding: str | None) -> Features:
    """`copy` ends in .shp, and its companions are beside it."""
    if not all(copy.with_suffix(suffix).exists() for suffix in (".shx", ".dbf")):
        cause = Text(
            "A shapefile needs its .shx and .dbf files with it; zip them together, with the .prj."
        )
        raise unreadable(path, cause)
    if (projection := copy.with_suffix(".prj")).exists():
        check_wkt(path, projection.read_text("utf-8-sig", "replace"))
    detected = None if encoding else _code_page(path, copy)
    if page := encoding or detected:
        copy.with_suffix(".cpg").write_text(_iconv_name(page))
    features = _read(path, copy, "ESRI Shapefile", None, limits)
    return replace(features, notes=(READ_AS_WINDOWS_1252,)) if detected == "cp1252" else features


def _code_page(path: Path, copy: Path) -> str | None:
    """That of the table's text, by the rules for any text file; None to trust the shapefile's own.

    Programs put ANSI in the table's header, or UTF-8 in the .cpg, whatever they write.
    """
    table, declared = copy.with_suffix(".dbf").read_bytes(), copy.with_suffix(".cpg")
    if declared.exists() and (named := declared.read_bytes().strip().upper()):
        if b"UTF" not in named:
            return None
    elif table[29:30] not in _ANSI_OR_NONE:
        return None
    start = int.from_bytes(table[8:10], "little")
    names = b" ".join(table[at : at + 11] for at in range(32, start - 31, 32))
    text = TextFile(path, content=(names + table[start:]).replace(b"\0", b" "), can_ask=True)
    for _ in text.blocks():
        pass
    return "cp1252" if text.met_windows_1252 else "utf-8"


def _iconv_name(encoding: str) -> str:
    name = codecs.lookup(encoding).name.upper().removesuffix("-SIG")
    return name.replace("ISO8859", "ISO-8859").replace("EUC_", "EUC-")


def _keep_only_tables(path: Path, copy: Path) -> None:
    """Views and triggers run SQL, and GDAL gives SQL functions that reach the network."""
    with closing(sqlite3.connect(copy)) as database, database:
        schema = database.execute("SELECT rowid, sql FROM sqlite_master WHERE sql != ''").fetchall()
        database.execute("PRAGMA writable_schema = ON")
        for rowid, stored in schema:
            sql = str(stored)
            if _ORDINARY.match(sql) or _SPATIAL_INDEX.fullmatch(sql):
                continue
            if not re.match(r"CREATE (?:VIEW|TRIGGER)\s", sql, re.IGNORECASE):
                cause = Text(
                    "It has a virtual table, which could read other files; export the layer to "
                    "a new GeoPackage."
                )
                raise unreadable(path, cause)
            database.execute("DELETE FROM sqlite_master WHERE rowid = ?", (rowid,))


def _crs_definitions(database: sqlite3.Connection) -> list[str]:
    cursor = database.execute("SELECT * FROM gpkg_spatial_ref_sys")
    names = [column[0].lower() for column in cursor.description]
    cells = [cell for row in cursor for cell in zip(names, row, strict=True)]
    return [str(value or "") for name, value in cells if name.startswith("definition")]


def _read(path: Path, copy: Path, driver: str, layer: str | None, limits: Limits) -> Features:
    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL's warnings name the copy
            info = pyogrio.read_info(copy, layer=layer, force_feature_count=True)
            if info["driver"] != driver:
                raise damaged(path, driver)
            limits.check_rows(info["features"])
            limits.check_cells(info["features"], len(info["fields"]))
            columns = _read_columns(copy, layer, info["fid_column"], limits)
            if info["geometry_type"] is None:
                columns.append(pl.repeat(None, info["features"], dtype=pl.Binary, eager=True))
            elif may_hold_curves(columns[-1]):  # this way of reading turns them into lines
                straightened = pyogrio.raw.read(copy, layer=layer, columns=[])[2]
                columns[-1] = pl.Series(straightened.tolist(), dtype=pl.Binary)
    except (CRSError, UnboundLocalError) as error:  # pyogrio's two ways to fail on a CRS
        raise unreadable(path, UNUSABLE, "crs") from error
    except _FAULTS as error:
        raise damaged(path, driver) from error
    known = info["crs"] and not _UNDEFINED_CRS.match(info["crs"])
    return Features(columns[:-1], columns[-1], crs_defined(path, info["crs"]) if known else None)


def _read_columns(copy: Path, layer: str | None, key: str, limits: Limits) -> list[pl.Series]:
    """The attributes, then any geometry. The `key` column is one of them unless it only counts."""
    options = {"batch_size": 4096, "use_pyarrow": True, "return_fids": bool(key)}
    batches, rows, size = [], 0, 0
    with pyogrio.open_arrow(copy, layer=layer, **options) as (_, reader):
        for batch in reader:
            limits.check_rows(rows := rows + batch.num_rows)
            limits.check_unpacked(size := size + batch.nbytes)
            batches.append(batch)
        table = pa.Table.from_batches(batches, reader.schema)
    named = zip(distinct_names(table.column_names), table.columns, strict=True)
    columns = [pl.Series(_plain(column)).alias(name) for name, column in named]
    only_counts = key == "fid" and (columns[0].to_numpy() == np.arange(rows) + 1).all()
    return columns[1:] if only_counts else columns


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    column.validate(full=True)
    return column.cast(column.type.storage_type) if hasattr(column.type, "storage_type") else column
