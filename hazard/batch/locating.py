"""Each row's WGS 84 position, from its columns or its geometry, and corrected if that is asked."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl
import shapely

from hazard.arrays import Bools, Floats, Indices
from hazard.batch import angles
from hazard.batch.angles import Pair, Pairs
from hazard.batch.places import PlaceFinder
from hazard.batch.position_columns import PositionColumns, find_coordinates
from hazard.batch.row_messages import RowMessages, distinct, messages_on
from hazard.batch.sample import Sample
from hazard.errors import InvalidInputError, InvalidPositionError
from hazard.io.headers import is_nameless
from hazard.io.headings.positions import SIGNS
from hazard.io.numbers import is_blank
from hazard.io.refusals import listed, unreadable
from hazard.io.tables import IN_ROW, Table
from hazard.io.wkb import Shapes, finite_only, shape_from_wkt
from hazard.positions.crs import is_projected, to_wgs84
from hazard.positions.pairs import ZONE_FIRST, parse_pair, parse_projected_pair
from hazard.positions.typos import Typo, correct_positions, has_rival
from hazard.sites.outcomes import Status
from hazard.text import Text, quoted

if TYPE_CHECKING:
    from pyproj import CRS

_WKT_SHAPE = re.compile(r"\s*(?:multi|polygon|linestring|geometrycollection)", re.IGNORECASE)
_NORTH = r"(?i)^\s*\+|(?:\b|\d)(?:l\.?u|u|n|utara|north|lintang ?utara)(?:\b|\d)"

_NO_HEMISPHERE = Text("The latitude has no sign, and its cell for north or south is blank.")
_HALF_MISSING = {
    "lat": Text("The latitude is missing."),
    "lon": Text("The longitude is missing."),
}
_CHANGES = {
    Typo.SWAP_AXES: Text("latitude and longitude were swapped"),
    Typo.FLIP_LATITUDE: Text("the sign of the latitude was changed"),
    Typo.SWAP_AND_FLIP: Text(
        "latitude and longitude were swapped, and the sign of the latitude was changed"
    ),
    Typo.LOST_DECIMAL_POINT: Text("a decimal point was put back"),
    Typo.FLIP_LONGITUDE: Text("the sign of the longitude was changed"),
}
_MARKS = pl.Series([typo.name.lower() if typo in _CHANGES else None for typo in Typo])


def locate_by_columns(
    cells: pl.DataFrame, position: PositionColumns, crs: str | None, places: PlaceFinder | None
) -> Pairs:
    """`cells` has a column for each role. Without `places`, no cell is taken for a name."""
    lat, lon = np.full((2, cells.height), np.nan)
    if not position:
        return Pairs(lat, lon, [])
    if places and position.has_places:
        return places.in_columns(cells, position.code_scheme)
    if position.zone_in:
        cells = _with_zone_apart(cells, position.zone_in)
    if "crs" not in cells:
        return _locate_in(cells, position, crs, places)
    systems = cells["crs"].cast(pl.String).str.strip_chars()
    if "lat_side" in cells:  # a zone 48, with its S in a column of its own
        sided = systems + cells["lat_side"].cast(pl.String).fill_null("")
        systems = sided.zip_with(systems.str.contains(r"^\d\d$").fill_null(False), systems)
    names, which = distinct(systems)
    messages, unknown = [], {}
    for index, name in enumerate(names):
        # A column of EPSG codes with a gap in it arrives as floats.
        own = re.sub(r"(?<=\d{4})\.0$", "", name) or crs
        try:
            is_projected(own or "WGS 84")
        except InvalidInputError as error:
            unknown[index] = error.text
            continue
        rows = np.flatnonzero(which == index)
        lat[rows], lon[rows], said = _locate_in(cells[rows], position, own, places)
        messages += [message.within(rows) for message in said]
    return Pairs(lat, lon, [*messages, *messages_on(unknown, which, Status.INVALID_POSITION)])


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
        raise InvalidInputError(
            Text(
                "The CRS {crs} cannot be turned into latitude and longitude; give the right `crs`."
            ).format(crs=quoted(own_crs.name)),
            "crs",
        ) from error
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


def read_axes(
    cells: pl.DataFrame,
    position: PositionColumns,
    crs: str | None,
    places: PlaceFinder | None = None,
) -> Pairs:
    """The northing or latitude, and the easting or longitude, still in the table's own CRS."""
    projected = crs is not None and is_projected(crs)
    if "lat_sign" in cells:
        signs = pl.col("lat_sign").cast(pl.String).str.strip_chars()
        cells = cells.with_columns(lat_side=signs.replace(SIGNS))
    if "lat" not in cells:
        pairs = _read_one_column(cells["where"].cast(pl.String), position, projected, places)
        return _signed(pairs, cells) if "lat_sign" in cells and not projected else pairs
    read = angles.read_metres if projected else angles.read_angles
    if projected:
        cells = cells.drop("lat_side", "lon_side", strict=False)
    lat_cells = _axis_cells(cells, "lat")
    y, about_y = read(lat_cells, "lat")
    x, about_x = read(_axis_cells(cells, "lon"), "lon")
    messages = [*about_y, *about_x]
    if position.is_south and not projected:
        y = _south_unless_stated(y, lat_cells)
    elif "lat_side" in cells:
        rows = np.flatnonzero((y > 0) & ~_says_north(lat_cells))
        messages.append(RowMessages.same(Status.INVALID_POSITION, rows, _NO_HEMISPHERE))
        y[rows] = np.nan
    if "lat_north" in cells:
        messages += _take_north(y, _axis_cells(cells, "lat_north"), about_y)
    for axis, own, other in (("lat", y, x), ("lon", x, y)):
        rows = np.flatnonzero(np.isnan(own) & ~np.isnan(other))
        messages.append(RowMessages.same(Status.MISSING_POSITION, rows, _HALF_MISSING[axis]))
    if "where" in cells:
        rows = np.flatnonzero(np.isnan(y) & np.isnan(x))
        others = cells["where"].cast(pl.String)[rows]
        y[rows], x[rows], said = _read_one_column(others, position, projected, places)
        messages += [message.within(rows) for message in said]
    return Pairs(y, x, messages)


def _signed(pairs: Pairs, cells: pl.DataFrame) -> Pairs:
    """Give the pairs of bare numbers in "where" the sign that stands in a column of its own."""
    is_bare = cells["where"].cast(pl.String).str.contains(r"^\s*\d[^A-Za-z]*$").fill_null(False)
    sides = cells["lat_side"].fill_null("").to_numpy()
    is_open = is_bare.to_numpy() & (pairs.lat > 0) & (sides != "LU")
    pairs.lat[is_open] *= -1
    rows = np.flatnonzero(is_open & (sides != "LS"))
    pairs.lat[rows] = np.nan
    pairs.messages.append(RowMessages.same(Status.INVALID_POSITION, rows, _NO_HEMISPHERE))
    return pairs


def _take_north(lat: Floats, cells: pl.Series, about_south: list[RowMessages]) -> list[RowMessages]:
    """Fill in `lat` from the column LU. The column that does not apply is blank, or 0."""
    north, messages = angles.read_angles(cells, "lat")
    both = np.flatnonzero(np.abs(lat * north) > 0)
    np.copyto(lat, north, where=np.isnan(lat) | (np.abs(north) > 0))
    messages.append(
        RowMessages.same(
            Status.INVALID_POSITION, both, Text("The row has both a north and a south latitude.")
        )
    )
    for message in (*about_south, *messages):
        lat[message.rows] = np.nan
    return messages


def _locate_in(
    cells: pl.DataFrame, position: PositionColumns, crs: str | None, places: PlaceFinder | None
) -> Pairs:
    y, x, messages = read_axes(cells, position, crs, places)
    return Pairs(y, x, messages) if crs is None else _in_wgs84(x, y, crs, messages)


def _with_zone_apart(cells: pl.DataFrame, role: str) -> pl.DataFrame:
    """From `48M 788400 9235400`, the zone goes to the column of CRSs."""
    text = pl.col(role).cast(pl.String)
    own = pl.col("crs").cast(pl.String) if "crs" in cells else pl.lit(None, pl.String)
    return cells.with_columns(
        text.str.extract(ZONE_FIRST, 2).fill_null(text),
        crs=("UTM " + text.str.extract(ZONE_FIRST, 1)).fill_null(own),
    )


def _axis_cells(cells: pl.DataFrame, axis: str) -> pl.Series:
    """One coordinate's cells, with its minutes, seconds and hemisphere if those stand apart."""

    def text(role: str) -> pl.Expr:
        bare = pl.col(role).cast(pl.String).str.strip_chars(" °º˚'’′\"”″()")
        return pl.when(~is_blank(bare)).then(bare.str.replace(r"[.,]0+$", ""))

    def marked(role: str, mark: str) -> pl.Expr:
        return (
            text(role).str.replace(r"(\d)$", f"${{1}}{mark}")
            if role in cells
            else pl.lit(None, pl.String)
        )

    whole = pl.col(axis)
    if f"{axis}_min" in cells:
        minutes, seconds = marked(f"{axis}_min", "'"), marked(f"{axis}_sec", '"')
        parts = [marked(axis, "°"), minutes.fill_null("0'"), seconds.fill_null("")]
        has_parts = minutes.is_not_null() | seconds.is_not_null()
        whole = pl.when(has_parts).then(pl.concat_str(parts)).otherwise(whole.cast(pl.String))
    if f"{axis}_side" in cells:
        whole = whole.cast(pl.String) + (" " + text(f"{axis}_side")).fill_null("")
    return cells.select(whole).to_series()


def _says_north(cells: pl.Series) -> Bools:
    return cells.cast(pl.String).str.contains(_NORTH).fill_null(False).to_numpy()


def _south_unless_stated(lat: Floats, cells: pl.Series) -> Floats:
    return np.where(_says_north(cells), lat, -np.abs(lat))


def _read_one_column(
    cells: pl.Series, position: PositionColumns, projected: bool, places: PlaceFinder | None
) -> Pairs:
    if projected:
        return _read_projected_pairs(cells)
    if places:
        lat, lon, messages = places.in_one_column(cells, _inside_wkt, position.code_scheme)
    else:
        lat, lon, messages = angles.read_pairs(cells, lambda c: _inside_wkt(c) or parse_pair(c))
    if position.is_south:  # but a link, a shape or a name carries its own sign
        is_bare = ~cells.str.contains(r"[^\W\d_]{3}").fill_null(False).to_numpy()
        lat = np.where(is_bare, _south_unless_stated(lat, cells), lat)
    return Pairs(lat, lon, messages)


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
        message = Text("Cannot read {typed} as WKT.")
        raise InvalidPositionError(message.format(typed=quoted(cell)), "where")
    return y[0], x[0]


def _in_wgs84(x: Floats, y: Floats, crs: str, messages: list[RowMessages]) -> Pairs:
    lat, lon = to_wgs84(x, y, crs)
    unfilled = (x == 0) & (y == 0)
    lat[unfilled] = lon[unfilled] = 0
    return Pairs(lat, lon, [*messages, _outside(crs, np.isnan(lat) & ~np.isnan(x + y))])


def _outside(crs: str, lost: Bools) -> RowMessages:
    text = Text(
        "The position does not lie in the area of {crs}; easting and northing may be swapped, or "
        "be degrees."
    ).format(crs=quoted(crs))
    return RowMessages.same(Status.INVALID_POSITION, np.flatnonzero(lost), text)


def fix_positions(
    lat: Floats, lon: Floats, typed: Bools, mirrored: Indices
) -> tuple[pl.Series, list[RowMessages]]:
    """Correct the `typed` rows in place. The result names each row's correction, if it had one.

    The `mirrored` rows are already known to belong across the equator.
    """
    typos, new_lat, new_lon = correct_positions(lat, lon)
    typos[mirrored], new_lat[mirrored] = Typo.FLIP_LATITUDE, -lat[mirrored]
    typos[~typed | (typos == Typo.PROJECTED)] = Typo.NONE
    rows = np.flatnonzero(typos == Typo.LOST_DECIMAL_POINT)
    unclear = rows[has_rival(lat[rows], lon[rows], new_lat[rows], new_lon[rows])]
    typos[unclear] = Typo.NONE
    fixed = typos != Typo.NONE
    lat[fixed], lon[fixed] = new_lat[fixed], new_lon[fixed]
    texts = {
        int(typo): Text(
            "The position was corrected: {change}. Check lat_wgs84 and lon_wgs84."
        ).format(change=change)
        for typo, change in _CHANGES.items()
    }
    messages = messages_on(texts, typos.astype(np.intp), Status.OK)
    return _MARKS.gather(typos), [
        *messages,
        RowMessages.same(
            Status.OK,
            unclear,
            Text(
                "The position was not corrected, because its decimal point could go in more than "
                "one place."
            ),
        ),
    ]


class Coordinates(NamedTuple):
    """`x` and `y` are signed, and NaN where blank. `columns` are those that they came from."""

    x: Floats
    y: Floats
    columns: tuple[str, ...]
    notes: tuple[Text, ...]


def read_coordinates(table: Table, crs: str | None = None) -> Coordinates:
    """A whole table's coordinates in its own CRS, read as those of a list of sites would be.

    A table without a header starts with x and y. A cell that cannot be read is an error.
    """
    names = dict(zip(table.columns, table.columns, strict=True))
    if len(names) > 2 and all(map(is_nameless, names)):
        names = {"x": table.columns[0], "y": table.columns[1]}
    sample = Sample(list(names), lambda name: table.cells(names[name]))
    position = find_coordinates(sample, list(names), {}, crs)
    if not position.has_coordinates:
        raise unreadable(
            table.path,
            Text(
                "It needs columns named lon and lat, or x and y. Its columns are {columns}."
            ).format(columns=listed(table.columns)),
        )
    used = {role: names[name] for role, name in position.columns.items() if role != "crs"}
    cells = pl.DataFrame({role: table.cells(name) for role, name in used.items()})
    y, x, messages = read_axes(cells, position, crs)
    for message in messages:
        if message.status is Status.INVALID_POSITION and message.rows.size:
            cause = IN_ROW.format(row=table.rows[message.rows[0]]) + message.texts[message.which[0]]
            raise unreadable(table.path, cause)
    return Coordinates(x, y, tuple(used.values()), tuple(position.notes))
