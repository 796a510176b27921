"""Positions on the wrong side of the equator, as the row's own province or regency shows.

Padang without its minus sign is on land in Riau, so the position alone shows no slip. The gazetteer
has no borders: an area is known by the points of its villages.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import polars as pl
import shapely

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.coverage import Ground, ground_at
from hazard.atlas.grid import KM_PER_DEGREE, NATIONAL_GRID
from hazard.batch.row_messages import RowMessages, distinct
from hazard.batch.sample import Sample
from hazard.io.headings.sites import place_role
from hazard.positions.names import PlaceLevel
from hazard.positions.places import MAX_QUERY_LENGTH
from hazard.positions.provinces import PROVINCES
from hazard.positions.regions import parent_codes, read_name, regions
from hazard.positions.typos import Typo, likely_typos, typo_wording
from hazard.sites.outcomes import Status
from hazard.text import Language, Text

Area = tuple[str, ...]  # the codes of the regions that have one name

# The smaller area comes first, as it has the last word.
AREA_ROLES = {"regency_check": PlaceLevel.REGENCY, "province_check": PlaceLevel.PROVINCE}

_WEST, _, _EAST, _NORTH = NATIONAL_GRID.bounds
_CELL = 0.1  # degrees
_SHAPE = (round(2 * _NORTH / _CELL) + 1, round((_EAST - _WEST) / _CELL) + 1)
_NEAR_KM, _FAR_KM = 10.0, 20.0


@dataclass(frozen=True)
class Mirrored(RowMessages):
    """`lat` and `lon` are the likely positions of the rows."""

    lat: Floats
    lon: Floats

    @classmethod
    def at(cls, rows: Indices, lat: Floats, lon: Floats) -> Mirrored:
        return cls(
            Status.OK,
            rows,
            [
                Text(
                    "The position lies far outside the row's province or regency, but its mirror "
                    "across the equator lies inside."
                )
            ],
            np.zeros_like(rows),
            -lat[rows],
            lon[rows],
        )

    def sentences(self, language: Language) -> pl.Series:
        slip = typo_sentences(Typo.FLIP_LATITUDE, self.lat, self.lon, language)
        reason = super().sentences(language)
        is_on_land = pl.Series(ground_at(self.lat, self.lon) == Ground.LAND)
        return (reason + " " + slip).zip_with(is_on_land, reason)


def typo_sentences(typo: Typo, lat: Floats, lon: Floats, language: Language) -> pl.Series:
    """The warning of `describe_typo`, for many corrected positions at once."""
    figures = pl.DataFrame({"lat": lat.round(6) + 0.0, "lon": lon.round(6) + 0.0})
    written = pl.all().cast(pl.String).str.strip_suffix(".0")
    figures = figures.select(
        written.str.replace(".", "," if language == "id" else ".", literal=True)
    )
    wording = typo_wording(typo).format(lat="{}", lon="{}").say(language)
    sentence = pl.format(wording, "lat", "lon") if "{}" in wording else pl.lit(wording)
    return figures.with_columns(text=sentence)["text"]


def area_columns(sample: Sample, free: list[str]) -> dict[str, str]:
    """The columns that the positions are checked against, by role."""
    named = {place_role(name): name for name in reversed(free) if place_role(name)}
    found = {role: named.get(level.value) for role, level in AREA_ROLES.items()}
    return {role: name for role, name in found.items() if name and len(sample[name])}


def mirrored_rows(cells: pl.DataFrame, lat: Floats, lon: Floats, typed: Bools) -> Indices:
    """Those of the `typed` rows that belong across the equator, and show no other slip."""
    is_open = typed & (np.abs(lat) < _NORTH) & (lon > _WEST) & (lon < _EAST)
    is_mirrored = np.zeros_like(is_open)
    roles = [role for role in AREA_ROLES if role in cells]
    if roles:  # most mirrors are out at sea
        is_open[is_open] = _cells_around(tuple(PROVINCES))[_cells(-lat[is_open], lon[is_open])]
    for role in roles:
        rows = np.flatnonzero(is_open)
        names, which = distinct(cells[role].cast(pl.String)[rows])
        areas = [_area_named(name[:MAX_QUERY_LENGTH], AREA_ROLES[role]) for name in names]
        here, mirror = _cells(lat[rows], lon[rows]), _cells(-lat[rows], lon[rows])
        order = np.argsort(which)
        groups = np.split(order, np.flatnonzero(np.diff(which[order])) + 1)
        for codes, group in zip(areas, groups, strict=False):
            if codes:
                around = _cells_around(codes)
                is_near = around[here[group]]
                suspects = rows[group[~is_near & around[mirror[group]]]]
                is_open[rows[group[is_near]]] = False
                if suspects.size:
                    is_mirrored[suspects] |= _is_mirrored(codes, lat[suspects], lon[suspects])
    rows = np.flatnonzero(is_mirrored)
    return rows[likely_typos(lat[rows], lon[rows]) == Typo.NONE] if rows.size else rows


@lru_cache(maxsize=16_384)
def _area_named(name: str, level: PlaceLevel) -> Area:
    """Without its title, Solok is both the regency and the city."""
    return tuple(sorted(parent_codes(read_name(name, level))))


def _villages(codes: Area) -> tuple[Floats, Floats]:
    lat, lon = np.concatenate([regions().villages_within(code) for code in codes], axis=1)
    return lat, lon


def _cells(lat: Floats, lon: Floats) -> Indices:
    row, column = ((lat + _NORTH) / _CELL).astype(np.intp), ((lon - _WEST) / _CELL).astype(np.intp)
    return row * _SHAPE[1] + column


@lru_cache(maxsize=1024)
def _cells_around(codes: Area) -> Bools:
    """The cells with a village of the area, and their neighbours. They spare most rows a search."""
    lat, lon = _villages(codes)
    steps = np.add.outer(np.array([-1, 0, 1]) * _SHAPE[1], [-1, 0, 1]).ravel()
    cells = np.add.outer(_cells(lat, lon), steps)
    around = np.zeros(_SHAPE[0] * _SHAPE[1], np.bool_)
    around[cells[(cells >= 0) & (cells < around.size)]] = True
    return around


def _is_mirrored(codes: Area, lat: Floats, lon: Floats) -> Bools:
    """A mine may be far from every village, so those of other areas must be much nearer."""
    sides = np.asarray(shapely.points(np.tile(lon, 2), np.concatenate([lat, -lat])))
    own, own_of_mirror = _km_to_village(codes, sides).reshape(2, -1)
    nearest, nearest_of_mirror = _km_to_village(tuple(PROVINCES), sides).reshape(2, -1)
    is_outside = own > np.maximum(_FAR_KM, 2 * nearest)
    is_mirrored: Bools = is_outside & (own_of_mirror <= np.maximum(_NEAR_KM, nearest_of_mirror))
    return is_mirrored


def _km_to_village(codes: Area, points: np.ndarray) -> Floats:
    """So near the equator, a degree is as long eastward as northward."""
    _, degrees = _tree(codes).query_nearest(points, return_distance=True, all_matches=False)
    km: Floats = degrees * KM_PER_DEGREE
    return km


@cache
def _tree(codes: Area) -> shapely.STRtree:
    lat, lon = _villages(codes)
    return shapely.STRtree(np.asarray(shapely.points(lon, lat)))
