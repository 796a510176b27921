"""Which columns give a table's positions: by their names, and then by what they hold."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from hazard.arrays import Bools, Floats
from hazard.atlas.grid import NATIONAL_GRID
from hazard.batch.angle_columns import (
    add_parts,
    add_sign,
    beside,
    hemispheres_in,
    is_unsigned,
)
from hazard.batch.angles import read_angles, read_metres, read_pairs
from hazard.batch.names import result_column
from hazard.batch.sample import Sample, mostly
from hazard.errors import InvalidInputError
from hazard.io.headers import is_nameless
from hazard.io.headings import words_of
from hazard.io.headings.positions import (
    Axis,
    Meaning,
    angle_part,
    compass_axis,
    is_position_heading,
    says_north,
    says_south,
)
from hazard.io.headings.sites import PLACE_ROLES, meaning_of
from hazard.io.refusals import listed
from hazard.positions.codes import CodeScheme
from hazard.positions.crs import is_projected
from hazard.positions.pairs import ZONE_FIRST
from hazard.text import Text, quoted

POSITION_ROLES = ("lat", "lon", "where", *PLACE_ROLES)
PART_ROLES = ("lat_min", "lat_sec", "lat_side", "lon_min", "lon_sec", "lon_side")

_AXES: tuple[Axis, Axis] = ("lat", "lon")
_WEST, _SOUTH, _EAST, _NORTH = NATIONAL_GRID.bounds
_MOST_SEARCHED = 200
_MAP_LINK = r"(?i)^https?://\S*(?:maps|osm\.org|openstreetmap|waze)"

NEEDS_CRS = Text(
    'The positions look like projected metres; give their `crs`, such as "UTM 48S" or "TM-3 48.2".'
)


@dataclass
class PositionColumns:
    """`columns` maps roles to columns, and `notes` say what was inferred.

    A coordinate spread over several columns also has "lat_min", "lat_sec" or "lat_side", and
    "lat_sign" is a column of + and -. "lat_north" is a column LU beside LS. With `takes_names`, the
    "where" column may hold the names of places. `zone_in` is the role whose cells start with a UTM
    zone. `code_scheme` is that of the places' codes, if the user or a heading states it.
    """

    columns: dict[str, str] = field(default_factory=dict)
    notes: list[Text] = field(default_factory=list)
    is_south: bool = False
    takes_names: bool = False
    zone_in: str | None = None
    code_scheme: CodeScheme | None = None

    @property
    def has_coordinates(self) -> bool:
        return "where" in self.columns or {"lat", "lon"} <= self.columns.keys()

    @property
    def has_places(self) -> bool:
        return not self.columns.keys().isdisjoint(PLACE_ROLES)

    def __bool__(self) -> bool:
        return self.has_coordinates or self.has_places


def plainest(meanings: Mapping[str, Meaning], role: str, called: str | None = None) -> str | None:
    """The column with the plainest name for a role. Two equals are for the user to settle."""
    ranks = {name: meaning.rank for name, meaning in meanings.items() if meaning.role == role}
    return only_column(
        [name for name in ranks if ranks[name] == min(ranks.values())], called or role
    )


def find_coordinates(
    sample: Sample,
    free: list[str],
    chosen: Mapping[str, str],
    crs: str | None,
    by_values: bool = True,
) -> PositionColumns:
    """`chosen` are the user's own roles, and `free` the columns that may take the others.

    Without `by_values`, cells only complete what the names say, and never take their place.
    """
    own_roles = (*POSITION_ROLES, *PART_ROLES, "crs")
    found = PositionColumns({role: chosen[role] for role in own_roles if role in chosen})
    if found.has_places:
        return found
    columns = found.columns
    meanings = {name: meaning for name in free if (meaning := meaning_of(name))}
    on_grid = _find_by_names(found, sample, meanings, free, crs)
    if "where" in columns and "lat" not in columns:
        on_grid = _split_over_two_cells(found, sample, free)
    if by_values and not columns.keys() & set(POSITION_ROLES) and crs is None:
        _find_by_values(found, sample, [name for name in free if name not in meanings])
    found.takes_names = "where" in chosen or columns.get("where") == "where"
    role = "lon" if "lon" in columns else "where"
    if role in columns and any(re.match(ZONE_FIRST, cell) for cell in sample[columns[role]]):
        found.zone_in = role
    if on_grid and "crs" not in columns and (own := plainest(meanings, "crs")):
        columns["crs"] = own
    if {"lat", "lon"} <= columns.keys():
        if on_grid and by_values and not (crs or found.zone_in or "crs" in columns):
            _settle_grid(found, sample, free)
        add_parts(columns, sample, [n for n in free if n not in meanings or is_position_heading(n)])
    elif "where" in columns and is_unsigned(sample, columns["where"]):
        add_sign(columns, columns["where"], sample, [n for n in free if n not in meanings])
    heading = columns.get("lat") or columns.get("where", "")
    has_sides = columns.keys() & {"lat_side", "lat_sign"}
    may_be_south = {"lu", "ls"} <= set(words_of(heading)) and not has_sides
    if says_south(heading) and not (on_grid and _are_metres(sample, heading)):
        found.is_south = True
        found.notes.append(
            Text("Latitudes without a sign are south, as the name {column} says.").format(
                column=quoted(heading)
            )
        )
    elif may_be_south and is_unsigned(sample, heading):
        found.notes.append(
            Text(
                "The latitudes in {column} have no sign, and are read as north. Mark any that are "
                "south with LS or a minus sign."
            ).format(column=quoted(heading))
        )
    return found


def only_column(names: list[str], role: str) -> str | None:
    if len(names) > 1:
        raise InvalidInputError(
            Text(
                'The columns {columns} could each be {role}; choose one with `columns={{"{role}": '
                '"NAME"}}`.'
            ).format(columns=listed(names), role=role),
            "columns",
        )
    return names[0] if names else None


def _find_by_names(
    found: PositionColumns,
    sample: Sample,
    meanings: dict[str, Meaning],
    free: list[str],
    crs: str | None,
) -> bool:
    """True if the columns are named like x and y, or hold metres."""
    columns, on_grid = found.columns, False
    meanings = {
        name: meaning
        for name, meaning in meanings.items()
        if meaning.role not in _AXES or not mostly(hemispheres_in(sample, name, meaning.role))
    }
    present = {meaning.role for meaning in meanings.values()}
    schemes = [("lat", "lon"), ("y", "x")]
    if "crs" in columns or (crs is not None and is_projected(crs)):
        schemes.reverse()
    for scheme in schemes if not found else ():
        wanted = {
            axis: role for axis, role in zip(_AXES, scheme, strict=True) if axis not in columns
        }
        if present >= set(wanted.values()):
            on_grid = "x" in scheme
            if "lat" in wanted.values() and (north := _north_beside_south(meanings)):
                columns["lat_north"] = _degrees(north, "lat", "lat")
                meanings = {name: meanings[name] for name in meanings if name not in north}
            columns |= {axis: _degrees(meanings, role, axis) for axis, role in wanted.items()}
            if "where" in meanings:  # for the rows that leave both blank
                columns["where"] = "where"
            break
    if not columns.keys() & set(POSITION_ROLES):
        if by_compass := _by_compass(sample, free):
            columns |= by_compass
            on_grid = _are_metres(sample, columns["lon"])
        elif where := plainest(meanings, "where"):
            columns["where"] = where
        elif all(earlier := [result_column(sample.names, f"{axis}_wgs84") for axis in _AXES]):
            columns["lat"], columns["lon"] = map(str, earlier)
    return on_grid


def _north_beside_south(meanings: dict[str, Meaning]) -> dict[str, Meaning]:
    """The column LU, or those of its parts, where each row fills either that or LS."""
    lats = [name for name, meaning in meanings.items() if meaning.role == "lat"]
    north, south = (list(filter(says, lats)) for says in (says_north, says_south))
    is_pair = len(north) == len(south) == len(lats) / 2
    return {name: meanings[name] for name in north} if is_pair else {}


def _by_compass(sample: Sample, free: list[str]) -> dict[str, str]:
    """`S` and `E`, or `North` and `East`. A letter may mean anything, so the values must fit."""
    lats, lons = ([name for name in free if compass_axis(name) == axis] for axis in _AXES)
    if len(lats) != 1 or len(lons) != 1:
        return {}
    in_degrees = mostly(_within(read_angles(sample[lons[0]], "lon")[0], _WEST, _EAST))
    in_degrees &= mostly(_within(read_angles(sample[lats[0]], "lat")[0], _SOUTH, -_SOUTH))
    in_metres = _are_metres(sample, lats[0]) and _are_metres(sample, lons[0])
    return {"lat": lats[0], "lon": lons[0]} if in_degrees or in_metres else {}


def _degrees(meanings: dict[str, Meaning], role: str, axis: str) -> str:
    """The column of a whole coordinate, or else that of its degrees."""
    own = {name: meaning for name, meaning in meanings.items() if meaning.role == role}
    parts = {name: angle_part(name) for name in own}
    has_plain_one = any(not (parts[name] or own[name].rank) for name in own)
    if {"deg", "min"} <= set(parts.values()) and not has_plain_one:
        own = {name: own[name] for name in own if parts[name] == "deg"}
    return str(plainest(own, role, axis))


def _split_over_two_cells(found: PositionColumns, sample: Sample, free: list[str]) -> bool:
    """One merged heading, such as Koordinat, over both coordinates. True if they are metres."""
    first = found.columns["where"]
    second = beside(first, 1, sample, free)
    if not (second and is_nameless(second)):
        return False
    kinds = {_kind_of(sample, name): name for name in (first, second)}
    in_metres = all(_are_metres(sample, name) for name in (first, second))
    if in_metres:  # the easting comes first, unless only a northing could be so large
        is_northing = mostly(read_metres(sample[first], "lat")[0] > 1e6)
        kinds = {"lat": first, "lon": second} if is_northing else {"lat": second, "lon": first}
    if set(kinds) != {"lat", "lon"}:
        return False
    del found.columns["where"]
    found.columns |= {axis: kinds[axis] for axis in _AXES}
    return in_metres


def _find_by_values(found: PositionColumns, sample: Sample, names: list[str]) -> None:
    kinds = {name: _kind_of(sample, name) for name in names[:_MOST_SEARCHED]}
    for role in _AXES if {"lat", "lon"} <= set(kinds.values()) else ("where",):
        if column := only_column([name for name in kinds if kinds[name] == role], role):
            found.columns[role] = column
    if found:
        found.notes.append(
            Text("No column is named as a position, so the values decided: {columns}.").format(
                columns=listed(list(found.columns.values()))
            )
        )


def _kind_of(sample: Sample, name: str) -> str | None:
    """The role that a column's values fit. A count of storeys, being whole, is no latitude."""
    cells, is_link = sample[name], sample.matches(name, _MAP_LINK)
    if not mostly(is_link | sample.matches(name, rf"\d[.,]\d|°|{ZONE_FIRST}")):
        return None
    if mostly(sample.matches(name, r"\d[.,]\d\d|°")) and not is_link.any():
        if mostly(_within(read_angles(cells, "lat")[0], _SOUTH, _NORTH)):
            return "lat"
        if mostly(_within(read_angles(cells, "lon")[0], _WEST, _EAST)):
            return "lon"
    return "where" if mostly(is_link | _within(read_pairs(cells).lon, _WEST, _EAST)) else None


def _within(values: Floats, low: float, high: float) -> Bools:
    return (values >= low) & (values <= high)


def _are_metres(sample: Sample, name: str) -> bool:
    return mostly(_within(np.abs(read_angles(sample[name], "lat")[0]), 1e3, 1e7))


def _settle_grid(found: PositionColumns, sample: Sample, free: list[str]) -> None:
    """Columns named x and y, with no CRS given."""
    y, x = (found.columns[axis] for axis in _AXES)
    if _are_metres(sample, x) and _are_metres(sample, y):
        zones = [name for name in free if words_of(name) in (("zone",), ("zona",))]
        if not (zones and sample.matches(zones[0], r"\d\d").all()):
            raise InvalidInputError(NEEDS_CRS, "crs")
        found.columns["crs"] = zones[0]
    elif mostly(_within(read_angles(sample[x], "lat")[0], _SOUTH, _NORTH)) and mostly(
        _within(read_angles(sample[y], "lon")[0], _WEST, _EAST)
    ):
        # Surveyors and mathematicians disagree on which is x, so here the name decides nothing.
        found.columns |= {"lat": x, "lon": y}
        found.notes.append(
            Text("{lat} holds latitudes and {lon} longitudes, and they are read so.").format(
                lat=quoted(x), lon=quoted(y)
            )
        )
