"""Each row's WGS 84 position, from its columns or from its geometry."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np
import polars as pl
import shapely

from hazard.arrays import Bools, Floats
from hazard.batch import angles
from hazard.batch.angles import Pair, Pairs
from hazard.batch.roles import Roles
from hazard.batch.row_errors import Remarks, distinct, remarks_on
from hazard.errors import InvalidInputError, InvalidPositionError
from hazard.io.headings.positions import says_south
from hazard.io.wkb import Shapes, finite_only, shape_from_wkt
from hazard.positions.coordinates import Axis
from hazard.positions.crs import is_projected, to_wgs84
from hazard.positions.pairs import parse_pair, parse_projected_pair
from hazard.positions.resolving import resolve_position
from hazard.sites.notices import PLACE_RESOLVED
from hazard.sites.outcomes import Status
from hazard.text import Text, quoted

if TYPE_CHECKING:
    from pyproj import CRS

_WKT_SHAPE = re.compile(r"\s*(?:multi|polygon|linestring|geometrycollection)", re.IGNORECASE)

_HALF_MISSING = {
    "lat": Text("The latitude is missing.", "Nilai lintang kosong."),
    "lon": Text("The longitude is missing.", "Nilai bujur kosong."),
}
_OUTSIDE_CRS = Text(
    "The position does not lie in the area of {crs}; easting and northing may be swapped, or be "
    "degrees.",
    "Posisi tidak berada di wilayah {crs}; easting dan northing mungkin tertukar, atau dalam "
    "derajat.",
)
_NO_WAY_TO_WGS84 = Text(
    "The CRS {crs} cannot be turned into latitude and longitude; give the right one (--crs).",
    "CRS {crs} tidak dapat diubah menjadi lintang dan bujur; sebutkan yang benar (--crs).",
)


def locate_by_columns(frame: pl.DataFrame, roles: Roles, crs: str | None) -> Pairs:
    """A remark with the status ok says which place a name was taken for."""
    lat, lon = np.full((2, frame.height), np.nan)
    if not roles.has_position:
        return Pairs(lat, lon, [])
    if "crs" not in roles.columns:
        return _locate_in(frame, roles, crs)
    names, which = distinct(frame[roles.columns["crs"]].cast(pl.String).str.strip_chars())
    remarks, unknown = [], {}
    for index, name in enumerate(names):
        # A column of EPSG codes with a gap in it arrives as floats.
        own = re.sub(r"(?<=\d{4})\.0$", "", name) or crs
        try:
            is_projected(own or "WGS 84")
        except InvalidInputError as error:
            unknown[index] = error.text
            continue
        rows = np.flatnonzero(which == index)
        lat[rows], lon[rows], said = _locate_in(frame[rows], roles, own)
        remarks += [remark.within(rows) for remark in said]
    return Pairs(lat, lon, [*remarks, *remarks_on(unknown, which, Status.INVALID_POSITION)])


def locate_by_shapes(shapes: Shapes, own_crs: CRS | None, crs: str | None) -> Pairs:
    """A footprint counts as a point inside it, which its centroid need not be."""
    x, y = _inner_points(shapes)
    if crs is not None:
        return _in_wgs84(x, y, crs, [])
    if own_crs is None or own_crs.equals(4326, ignore_axis_order=True):
        return Pairs(y, x, [])
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(own_crs, 4326, always_xy=True)
    except ProjError as error:
        raise InvalidInputError(_NO_WAY_TO_WGS84.format(crs=quoted(own_crs.name)), "crs") from error
    lon, lat = np.array(transformer.transform(x.tolist(), y.tolist()))
    lost = ~(np.isfinite(lat) & np.isfinite(lon))
    lat[lost] = lon[lost] = np.nan
    return Pairs(lat, lon, [_outside(own_crs.name, lost & ~np.isnan(x))])


def _inner_points(shapes: Shapes) -> tuple[Floats, Floats]:
    with np.errstate(invalid="ignore"):
        points = finite_only(shapes)
        wide = shapely.get_type_id(points) > shapely.GeometryType.POINT
        points[wide] = shapely.point_on_surface(points[wide])
        x, y = shapely.bounds(points)[:, :2].T
    return x.copy(), y.copy()


def _locate_in(frame: pl.DataFrame, roles: Roles, crs: str | None) -> Pairs:
    projected = crs is not None and is_projected(crs)
    if "where" in roles.columns:
        cells = frame[roles.columns["where"]].cast(pl.String)
        y, x, remarks = _read_projected_pairs(cells) if projected else _read_pairs(cells, roles)
    else:
        read = angles.read_metres if projected else angles.read_angles
        lat_cells = _axis_cells(frame, roles, "lat")
        y, about_y = read(lat_cells, "lat")
        x, about_x = read(_axis_cells(frame, roles, "lon"), "lon")
        if says_south(roles.columns["lat"]) and not projected:
            north = lat_cells.cast(pl.String).str.contains(r"(?i)^\s*\+|\b(?:l?u|n)|\d(?:l?u|n)")
            y = np.where(north.fill_null(False).to_numpy(), y, -np.abs(y))
        remarks = [*about_y, *about_x]
        for axis, own, other in (("lat", y, x), ("lon", x, y)):
            rows = np.flatnonzero(np.isnan(own) & ~np.isnan(other))
            remarks.append(Remarks.same(Status.MISSING_POSITION, rows, _HALF_MISSING[axis]))
    return Pairs(y, x, remarks) if crs is None else _in_wgs84(x, y, crs, remarks)


def _axis_cells(frame: pl.DataFrame, roles: Roles, axis: Axis) -> pl.Series:
    """One coordinate's cells, with its minutes, seconds and hemisphere if those stand apart."""

    def text(role: str) -> pl.Expr:
        cells = pl.col(roles.columns[role]).cast(pl.String).str.strip_chars(" °'\"")
        return cells.str.strip_suffix(".0").replace("", None)

    whole = pl.col(roles.columns[axis])
    if f"{axis}_min" in roles.columns:
        parts = [text(axis) + "°", text(f"{axis}_min").fill_null("0") + "'"]
        if f"{axis}_sec" in roles.columns:
            parts.append((text(f"{axis}_sec") + '"').fill_null(""))
        whole = pl.concat_str(parts)
    if f"{axis}_side" in roles.columns:
        whole = whole.cast(pl.String) + (" " + text(f"{axis}_side")).fill_null("")
    return frame.select(whole).to_series()


def _read_pairs(cells: pl.Series, roles: Roles) -> Pairs:
    places: dict[str, Text] = {}

    def parse(cell: str) -> Pair:
        if point := _inside_wkt(cell):
            return point
        if not roles.by_place:
            return parse_pair(cell)
        position = resolve_position(cell)
        if position.place is not None:
            at = {"lat": position.lat, "lon": position.lon}
            places[cell] = PLACE_RESOLVED.format(place=position.place.label, **at)
        return position.lat, position.lon

    lat, lon, remarks = angles.read_pairs(cells, parse)
    if places:
        names, which = distinct(cells)
        resolved = {index: places[name] for index, name in enumerate(names) if name in places}
        remarks += remarks_on(resolved, which, Status.OK)
    return Pairs(lat, lon, remarks)


def _read_projected_pairs(cells: pl.Series) -> Pairs:
    def parse(cell: str) -> Pair:
        return _inside_wkt(cell) or parse_projected_pair(cell)[::-1]

    y, x = np.full((2, len(cells)), np.nan)
    return Pairs(y, x, angles.read_pairs_singly(cells, y, x, parse))


def _inside_wkt(cell: str) -> Pair | None:
    """y and x of a point inside a footprint that is written as WKT."""
    if not _WKT_SHAPE.match(cell):
        return None
    x, y = _inner_points(np.array([shape_from_wkt(cell)], object))
    if np.isnan(x[0]):
        message = Text("Cannot read {typed} as WKT.", "{typed} tidak dapat dibaca sebagai WKT.")
        raise InvalidPositionError(message.format(typed=quoted(cell)), "where")
    return y[0], x[0]


def _in_wgs84(x: Floats, y: Floats, crs: str, remarks: list[Remarks]) -> Pairs:
    lat, lon = to_wgs84(x, y, crs)
    unfilled = (x == 0) & (y == 0)
    lat[unfilled] = lon[unfilled] = 0
    return Pairs(lat, lon, [*remarks, _outside(crs, np.isnan(lat) & ~np.isnan(x + y))])


def _outside(crs: str, lost: Bools) -> Remarks:
    text = _OUTSIDE_CRS.format(crs=quoted(crs))
    return Remarks.same(Status.INVALID_POSITION, np.flatnonzero(lost), text)
