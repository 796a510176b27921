"""Columns of coordinates. The usual forms are read at once; any other cell by the scalar parsers.

A fast path only ever accepts a cell that `parse_coordinate` or `parse_pair` reads the same way,
and leaves every refusal, with its wording, to them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import polars as pl

from hazard.arrays import Bools, Floats, Indices
from hazard.batch.row_messages import RowMessages, parse_distinct
from hazard.io.numbers import is_blank
from hazard.positions.coordinates import MAX_LENGTH, Axis, parse_coordinate
from hazard.positions.pairs import parse_metres, parse_pair
from hazard.sites.outcomes import Status

Pair = tuple[float, float]

_SIDES: dict[Axis, dict[str, int]] = {
    "lat": {"LS": -1, "LU": 1, "S": -1, "N": 1, "U": 1},
    "lon": {"BT": 1, "BB": -1, "E": 1, "T": 1, "W": -1},
}
_WHOLE, _FRACTION = "[0-9]{1,3}", "(?:[.,][0-9]{1,20})?"
_SIXTY = "[0-5]?[0-9]"
_DEGREE, _MINUTE, _SECOND = " ?[°º˚]", "['’′]", "(?:[\"”″]|''|’’)"
_MARKED = (
    f"{_WHOLE}(?:{_FRACTION}{_DEGREE}|{_DEGREE} ?{_SIXTY}"
    f"(?:{_FRACTION}{_MINUTE}|{_MINUTE} ?{_SIXTY}{_FRACTION}{_SECOND}))"
)
_BARE = f"{_WHOLE}(?:{_FRACTION}|[ :]{_SIXTY}[ :]{_SIXTY}{_FRACTION})"
_POINTED, _COMMAED = r"-?[0-9]{1,3}\.[0-9]{1,20}", "-?[0-9]{1,3},[0-9]{1,20}"
_NOT_DIGITS = " -:°º˚'’′\"”″LSUNBTEW"


def _with_side(axis: Axis, angle: str) -> str:
    side = "|".join(_SIDES[axis])
    return f"(?:{angle} ?(?:{side})|(?:{side}) ?{angle})"


class Pairs(NamedTuple):
    lat: Floats
    lon: Floats
    messages: list[RowMessages]


def read_angles(cells: pl.Series, axis: Axis) -> tuple[Floats, list[RowMessages]]:
    """Degrees; NaN where a cell is blank, or has a message."""
    if cells.dtype.is_numeric():
        return _own_floats(cells.cast(pl.Float64)), []
    degrees = _plain_numbers(cells)
    rows = _unread(cells, degrees)
    if rows.size:
        degrees[rows] = usual_angles(cells[rows], axis)
    return degrees, _read_singly(cells, degrees, lambda cell: parse_coordinate(cell, axis))


def read_metres(cells: pl.Series, axis: Axis) -> tuple[Floats, list[RowMessages]]:
    """Eastings or northings; NaN where a cell is blank, or has a message."""
    if cells.dtype.is_numeric():
        return _own_floats(cells.cast(pl.Float64)), []
    plain = cells.str.contains(r"^-?[0-9]{4,9}(?:[.,][0-9]{1,20})?$").fill_null(False)
    metres = _plain_numbers(_pointed(cells))
    metres[~plain.to_numpy()] = np.nan
    return metres, _read_singly(cells, metres, lambda cell: parse_metres(cell, axis))


def read_pairs(cells: pl.Series, parse: Callable[[str], Pair] = parse_pair) -> Pairs:
    """Latitude and longitude from one cell each. `parse` reads the unusual ones."""
    lat, lon = usual_pairs(cells)
    return Pairs(lat, lon, read_pairs_singly(cells, lat, lon, parse))


def read_pairs_singly(
    cells: pl.Series, lat: Floats, lon: Floats, parse: Callable[[str], Pair]
) -> list[RowMessages]:
    """Fill in the rows that are still NaN."""
    rows = _unread_and_filled(cells, lat)
    if not rows.size:
        return []
    failed = (np.nan, np.nan)
    pairs, which, messages = parse_distinct(cells[rows], parse, failed, Status.INVALID_POSITION)
    lat[rows], lon[rows] = np.array(pairs)[which].T
    return [message.within(rows) for message in messages]


def usual_angles(cells: pl.Series, axis: Axis) -> Floats:
    """Decimal commas, and degrees, minutes and seconds; NaN for the rest."""
    short = (cells.str.len_bytes() <= MAX_LENGTH).fill_null(False).to_numpy()
    cells = cells.str.strip_chars(" ").str.replace("−", "-", literal=True)
    degrees = _plain_numbers(_pointed(cells))
    rows = _unread(cells, degrees)
    if rows.size:
        form = f"^(?:-?{_MARKED}|{_with_side(axis, f'(?:{_MARKED}|{_BARE})')})$"
        rows = rows[_matches(cells[rows], form)]
        degrees[rows] = _sexagesimal(cells[rows], axis)
    return np.where(short, degrees, np.nan)


def usual_pairs(cells: pl.Series) -> tuple[Floats, Floats]:
    """Two decimals, two angles with their hemispheres, or a WKT point; NaN for the rest."""
    lat, lon = np.full((2, len(cells)), np.nan)
    first, second = (_with_side(axis, _MARKED) for axis in _SIDES)
    forms = (
        (_POINTED, "(?: ?[,;] ?| )", _POINTED),
        (_COMMAED, "(?: ?; ?|, | )", _COMMAED),
        (first, "(?:[,;] ?| )", second),
    )
    for left, between, right in forms:
        rows = _unread(cells, lat)
        rows = rows[_matches(cells[rows], f"^{left}{between}{right}$")]
        end = cells[rows].str.extract(f"{right}$", 0)
        lat[rows] = usual_angles(cells[rows].str.strip_suffix(end).str.strip_chars(",; "), "lat")
        lon[rows] = usual_angles(end, "lon")
    rows = _unread(cells, lat)
    rows = rows[_matches(cells[rows], rf"^POINT ?\({_POINTED} {_POINTED}\)$")]
    point = cells[rows].str.strip_chars("POINT ()").str.split_exact(" ", 1).struct.unnest()
    lon[rows], lat[rows] = (axis.cast(pl.Float64).to_numpy() for axis in point)
    return lat, lon


def _sexagesimal(cells: pl.Series, axis: Axis) -> Floats:
    """Cells of a known form. Stripping characters is twice as quick as capturing groups."""
    rest, size = _pointed(cells), np.zeros(len(cells))
    for divisor in (1, 60, 3600):
        number = rest.str.strip_chars_start(_NOT_DIGITS)
        rest = number.str.strip_chars_start("0123456789.")
        part = number.str.strip_suffix(rest).cast(pl.Float64, strict=False)
        size += part.fill_null(0).to_numpy() / divisor
    negative = "|".join(["-", *(side for side, sign in _SIDES[axis].items() if sign < 0)])
    return np.where(_matches(cells, negative), -size, size)


def _pointed(cells: pl.Series) -> pl.Series:
    return cells.str.replace(",", ".", literal=True)


def _plain_numbers(cells: pl.Series) -> Floats:
    numbers = cells.cast(pl.Float64, strict=False)
    overlong = cells.str.len_bytes() > MAX_LENGTH  # which Polars reads, and the scalar parser not
    if overlong.any():
        numbers = numbers.scatter(overlong.arg_true(), None)
    return _own_floats(numbers)


def _matches(cells: pl.Series, pattern: str) -> Bools:
    return cells.str.contains(pattern).fill_null(False).to_numpy()


def _own_floats(numbers: pl.Series) -> Floats:
    return numbers.to_numpy(writable=True)


def _unread(cells: pl.Series, values: Floats) -> Indices:
    rows = np.flatnonzero(~np.isfinite(values))
    return rows[cells[rows].is_not_null().to_numpy()] if rows.size else rows


def _unread_and_filled(cells: pl.Series, values: Floats) -> Indices:
    rows = _unread(cells, values)
    if not rows.size:
        return rows
    values[rows] = np.nan
    blank: Bools = pl.select(is_blank(pl.lit(cells[rows]))).to_series().to_numpy()
    return rows[~blank]


def _read_singly(
    cells: pl.Series, values: Floats, parse: Callable[[str], float]
) -> list[RowMessages]:
    rows = _unread_and_filled(cells, values)
    if not rows.size:
        return []
    numbers, which, messages = parse_distinct(cells[rows], parse, np.nan, Status.INVALID_POSITION)
    values[rows] = np.array(numbers)[which]
    return [message.within(rows) for message in messages]
