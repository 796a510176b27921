"""Shapes from bytes and text that cannot be trusted.

GEOS reads nested collections by recursion, so a deep enough one would end the process.
"""

from __future__ import annotations

import struct

import numpy as np
import polars as pl
import shapely
from numpy.typing import NDArray

Shapes = NDArray[np.object_]

_DEEPEST = 32
_SAFE_BYTES = 1000  # too short to nest dangerously
_POINT, _LINE, _POLYGON, _COLLECTION = 1, 2, 3, 7
_HAS_Z, _HAS_M, _HAS_SRID = 1 << 31, 1 << 30, 1 << 29


def shapes_from_wkb(cells: pl.Series) -> Shapes:
    """None for a shape that is damaged or curved."""
    encoded = cells.to_numpy().copy()
    for at in (cells.bin.size() > _SAFE_BYTES).arg_true():
        if not _is_shallow(encoded[at]):
            encoded[at] = None
    with np.errstate(invalid="ignore"):
        try:
            return shapely.from_wkb(encoded, on_invalid="ignore")
        except NotImplementedError:
            return np.fromiter(map(_one_shape, encoded), object)


def shape_from_wkt(text: str) -> shapely.Geometry | None:
    marks = np.frombuffer(text.encode(), np.uint8)
    if np.cumsum((marks == ord("(")) * 1 - (marks == ord(")"))).max(initial=0) > _DEEPEST:
        return None
    try:
        return shapely.from_wkt(text, on_invalid="ignore")
    except NotImplementedError:
        return None


def may_hold_curves(cells: pl.Series) -> bool:
    heads = cells.bin.slice(0, 5).drop_nulls().unique()
    return any(len(head) == 5 and _kind(_header(head, 0)[1]) >= _COLLECTION for head in heads)


def finite_only(shapes: Shapes) -> Shapes:
    """None in place of a shape that is empty, or has no place on any map."""
    usable = shapes.copy()
    with np.errstate(invalid="ignore"):
        usable[~np.isfinite(shapely.bounds(shapes)).all(axis=1)] = None
    return usable


def _one_shape(encoded: bytes | None) -> shapely.Geometry | None:
    try:
        return shapely.from_wkb(encoded, on_invalid="ignore")
    except NotImplementedError:
        return None


def _header(encoded: bytes, at: int) -> tuple[str, int]:
    """The format of a count in this shape's byte order, and its type code."""
    count = "<I" if encoded[at] else ">I"
    return count, struct.unpack_from(count, encoded, at + 1)[0]


def _kind(code: int) -> int:
    return (code & 0xFFFF) % 1000


def _is_shallow(encoded: bytes) -> bool:
    """Walk the shape without building it. `pending` counts the members still due at each level."""
    at, pending = 0, [1]
    try:
        while pending and len(pending) <= _DEEPEST:
            if not pending[-1]:
                pending.pop()
                continue
            pending[-1] -= 1
            count, code = _header(encoded, at)
            kind, iso = _kind(code), (code & 0xFFFF) // 1000
            if encoded[at] > 1 or iso > 3 or not _POINT <= kind <= _COLLECTION:
                return False
            extra = bool(code & _HAS_Z or iso & 1) + bool(code & _HAS_M or iso & 2)
            vertex = 8 * (2 + extra)
            at += 9 if code & _HAS_SRID else 5
            if kind == _POINT:
                at += vertex
                continue
            members, at = struct.unpack_from(count, encoded, at)[0], at + 4
            if kind == _LINE:
                at += members * vertex
            elif kind == _POLYGON:
                for _ in range(members):
                    at += 4 + struct.unpack_from(count, encoded, at)[0] * vertex
            else:
                pending.append(members)
    except (struct.error, IndexError):
        return False
    return not pending
