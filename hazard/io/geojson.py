"""GeoJSON, and plain JSON with an object for each row.

GDAL would follow the links in GeoJSON, and turn text that looks like a date into one.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import shapely
from pyproj import CRS

from hazard.errors import HazardError
from hazard.io.decoding import decode
from hazard.io.features import Features, attribute_columns, nested_columns
from hazard.io.limits import Limits
from hazard.io.reference_systems import crs_named
from hazard.io.refusals import damaged, unreadable
from hazard.text import Text

_GEOJSON_KEYS = {"features", "geometry", "geometries", "coordinates"}


def read_geojson(path: Path, file: Path, limits: Limits) -> Features:
    """`file` holds the content, and `path` is what the user knows it as."""
    count = 0

    def counted(member: dict[str, Any]) -> dict[str, Any]:
        nonlocal count
        if member.get("type") == "Feature":
            limits.check_rows(count := count + 1)
        return member

    text = decode(file.read_bytes(), path.name)
    try:
        document = json.loads(text, object_hook=counted, strict=False)
        if isinstance(document, list) or not document.keys() & _GEOJSON_KEYS:
            rows = _rows_in(path, document)
            if not all(row.get("type") == "Feature" for row in rows):
                limits.check_rows(len(rows))
                nowhere = pl.repeat(None, len(rows), dtype=pl.Binary, eager=True)
                columns = attribute_columns(rows, limits)
                return Features(columns, nowhere, None, None, nested_columns(columns, rows))
            document = {"type": "FeatureCollection", "features": rows}
        features = _features_in(document)
        limits.check_rows(len(features))
        properties = [{**(feature.get("properties") or {})} for feature in features]
        id_column = _id_column(features, properties)
        records = [
            {id_column: feature.get("id"), **own} if id_column else own
            for feature, own in zip(features, properties, strict=True)
        ]
        geometries = [json.dumps(feature.get("geometry")) for feature in features]
        crs = _declared_crs(path, document)
    except HazardError:
        raise
    except json.JSONDecodeError as error:
        cause = Text("It is damaged, or not valid JSON, at line {line}, column {column}.")
        raise unreadable(path, cause.format(line=error.lineno, column=error.colno)) from error
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise damaged(path, "GeoJSON") from error
    shapes = shapely.from_geojson(np.array(geometries, object), on_invalid="ignore")
    wkb = pl.Series(shapely.to_wkb(shapes).tolist(), dtype=pl.Binary)
    columns = attribute_columns(records, limits)
    return Features(columns, wkb, crs, id_column, nested_columns(columns, records))


def _rows_in(path: Path, document: list[Any] | dict[str, Any]) -> list[dict[str, Any]]:
    """The list itself, or the one list of objects in a wrapper such as {"data": [...]}."""
    members = document.values() if isinstance(document, dict) else [document]
    lists = [
        rows
        for rows in members
        if isinstance(rows, list) and any(rows) and all(isinstance(row, dict) for row in rows)
    ]
    if len(lists) != 1:
        cause = Text("JSON must be GeoJSON, or one list with an object for each row: {example}")
        raise unreadable(path, cause.format(example='[{"lat": -2.99, "lon": 104.76}]'))
    return lists[0]


def _features_in(document: dict[str, Any]) -> list[dict[str, Any]]:
    if document["type"] == "FeatureCollection":
        return list(document["features"])
    if document["type"] == "Feature":
        return [document]
    if "coordinates" in document or "geometries" in document:
        return [{"geometry": document}]
    raise KeyError("features")


def _id_column(features: list[dict[str, Any]], properties: list[dict[str, Any]]) -> str | None:
    """The name for the features' own ids, if they have any. A property keeps its own name."""
    if not any("id" in feature for feature in features):
        return None
    name = "id"
    while any(name in own for own in properties):
        name = f"feature_{name}"
    return name


def _declared_crs(path: Path, document: dict[str, Any]) -> CRS:
    """Files from before RFC 7946 may name a CRS. One that links to it is refused."""
    if not document.get("crs"):
        return CRS(4326)
    declared = document["crs"]["properties"]
    return crs_named(path, str(declared.get("name") or f"EPSG:{declared.get('code')}"))
