"""What a file's first rows add to the names of its columns. Every inference leaves a note."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np
import polars as pl

from hazard.arrays import Floats
from hazard.atlas.grid import NATIONAL_GRID
from hazard.batch.angles import read_angles, read_pairs
from hazard.batch.names import earlier_results
from hazard.batch.options import BatchOptions
from hazard.batch.roles import AMBIGUOUS, Roles
from hazard.errors import InvalidInputError
from hazard.io.headings import words_of
from hazard.io.headings.positions import says_south
from hazard.io.headings.sites import HINTS
from hazard.io.refusals import listed
from hazard.text import Text, quoted

_SAMPLE_ROWS = 50
_WEST, _SOUTH, _EAST, _NORTH = NATIONAL_GRID.bounds

_BY_VALUES = Text(
    "No column is named as a position, so {columns} was chosen by its values.",
    "Tidak ada kolom yang dinamai sebagai posisi, sehingga {columns} dipilih menurut isinya.",
)
_X_IS_LATITUDE = Text(
    "{x} holds latitudes and {y} longitudes, and they are read so.",
    "{x} berisi lintang dan {y} berisi bujur, dan dibaca demikian.",
)
NEEDS_CRS = Text(
    'The positions look like projected metres; give their CRS (--crs), such as "UTM 48S" or '
    '"TM-3 48.2".',
    "Posisinya tampak seperti koordinat proyeksi (meter); sebutkan CRS-nya (--crs), misalnya "
    '"UTM 48S" atau "TM-3 48.2".',
)
_SPLIT_ANGLES = Text(
    "The column {column} holds whole degrees, and the nameless one beside it may hold minutes; "
    "name the parts like lon_deg, lon_min and lon_sec.",
    "Kolom {column} berisi derajat bulat, dan kolom tanpa nama di sebelahnya mungkin berisi menit; "
    "namai bagiannya seperti bujur_derajat, bujur_menit, dan bujur_detik.",
)
_SOUTH_ASSUMED = Text(
    "Latitudes without a sign are south, as the name {column} says.",
    "Lintang tanpa tanda dianggap selatan, sesuai nama kolom {column}.",
)
_NOT_USED = Text(
    "The column {column} is not used; if it is {role}, give --column {role}=NAME.",
    "Kolom {column} tidak dipakai; jika itu {role}, gunakan --column {role}=NAMA.",
)
_EARLIER_RESULTS = Text(
    "The columns of an earlier batch are kept, and are not read as your own values.",
    "Kolom hasil batch sebelumnya dipertahankan, dan tidak dibaca sebagai nilai Anda sendiri.",
)
_OTHER_UNIT = Text(
    "The column {column} is in {unit}; give it in {wanted}, or leave it out (--ignore-column).",
    "Kolom {column} bersatuan {unit}; isi dalam {wanted}, atau abaikan (--ignore-column).",
)


def settle_position(roles: Roles, frame: pl.DataFrame, options: BatchOptions) -> list[Text]:
    """Complete or correct the position's roles in place."""
    if not roles.has_position:
        if roles.columns.keys() & {"lat", "lon"} or options.crs:
            return []
        found = _position_by_values(
            frame.drop(*roles.columns.values(), *options.ignore, strict=False)
        )
        roles.columns |= found
        return [_BY_VALUES.format(columns=listed(list(found.values())))] if found else []
    if not roles.on_grid:
        lat = roles.columns.get("lat", "")
        if lat and "lat_min" not in roles.columns:
            _refuse_degrees_alone(frame, roles.columns["lon"])
        return [_SOUTH_ASSUMED.format(column=quoted(lat))] if says_south(lat) else []
    if options.crs or "crs" in roles.columns:
        return []
    y, x = (roles.columns[axis] for axis in ("lat", "lon"))
    ys, xs = (read_angles(_sample(frame[name]), "lat")[0] for name in (y, x))
    if _mostly(np.abs(xs), 1e4, 1e8) and _mostly(np.abs(ys), 1e3, 1e8):
        zones = [name for name in frame.columns if words_of(name) in (("zone",), ("zona",))]
        if not (zones and _sample(frame[zones[0]]).str.contains(r"\d\d").all()):
            raise InvalidInputError(NEEDS_CRS, "crs")
        roles.columns = {r: c for r, c in roles.columns.items() if c != zones[0]}
        roles.columns["crs"] = zones[0]
    elif _mostly(xs, _SOUTH, _NORTH) and _mostly(read_angles(_sample(frame[y]), "lon")[0]):
        # Surveyors and mathematicians disagree on which is x, so here the name decides nothing.
        roles.columns |= {"lat": x, "lon": y}
        return [_X_IS_LATITUDE.format(x=quoted(x), y=quoted(y))]
    return []


def notes_on_unused(roles: Roles, names: list[str], options: BatchOptions) -> list[Text]:
    earlier = earlier_results(names)
    notes = [_EARLIER_RESULTS] if earlier else []
    played = {re.sub(r"_\d+$", "", role) for role in roles.columns}
    spent = {*earlier, *roles.columns.values(), *options.ignore}
    for role, hints in HINTS.items():
        likely = [name for name in names if name not in spent and hints & set(words_of(name))]
        if likely and role not in played:
            notes.append(_NOT_USED.format(column=quoted(likely[0]), role=role))
    return notes


def check_units(
    roles: Roles, units: Mapping[str, str], wanted: Mapping[str, tuple[str, ...]]
) -> None:
    for role, column in roles.columns.items():
        allowed = wanted.get(role.partition("_")[0])
        if allowed and units.get(column, allowed[0]).strip("()[]").casefold() not in allowed:
            named = {"column": quoted(column), "unit": quoted(units[column]), "wanted": allowed[0]}
            raise InvalidInputError(_OTHER_UNIT.format(**named), "columns")


def _refuse_degrees_alone(frame: pl.DataFrame, column: str) -> None:
    """Under a merged header, the minutes and the seconds are in nameless columns beside it."""
    following = frame.columns[frame.get_column_index(column) + 1 :]
    if following and re.fullmatch(r"column_\d+", following[0]):
        degrees, minutes = (_sample(frame[name]) for name in (column, following[0]))
        whole = degrees.str.contains(r"^\s*\d+\s*°?\s*$").to_numpy()
        if _mostly(whole, 1, 1) and minutes.str.contains(r"^\s*\d").any():
            raise InvalidInputError(_SPLIT_ANGLES.format(column=quoted(column)), "columns")


def _sample(cells: pl.Series) -> pl.Series:
    if not (cells.dtype == pl.String or cells.dtype.is_numeric()):
        return pl.Series(dtype=pl.String)
    return cells.drop_nulls().head(_SAMPLE_ROWS).cast(pl.String)


def _mostly(values: Floats, low: float = _WEST, high: float = _EAST) -> bool:
    return bool(values.size and np.mean((values >= low) & (values <= high)) >= 0.7)


def _position_by_values(frame: pl.DataFrame) -> dict[str, str]:
    """Columns of Indonesian coordinates. A count of storeys, being whole, is no latitude."""
    fitting: dict[str, list[str]] = {"lat": [], "lon": [], "where": []}
    for column in frame[:, :200]:
        cells = _sample(column)
        if not _mostly(cells.str.contains(r"\d[.,]\d\d|°").to_numpy(), 1, 1):
            continue
        if _mostly(read_angles(cells, "lat")[0], _SOUTH, _NORTH):
            fitting["lat"].append(column.name)
        elif _mostly(read_angles(cells, "lon")[0]):
            fitting["lon"].append(column.name)
        elif _mostly(read_pairs(cells).lon):
            fitting["where"].append(column.name)
    roles = ("lat", "lon") if fitting["lat"] and fitting["lon"] else ("where",)
    for role in roles:
        if len(fitting[role]) > 1:
            message = AMBIGUOUS.format(columns=listed(fitting[role]), role=role)
            raise InvalidInputError(message, "columns")
    return {role: fitting[role][0] for role in roles if fitting[role]}
