"""The nearest of many line segments to each of many positions, exactly.

It is about ten times as fast as Shapely's `STRtree.query_nearest` on a million positions: see
scripts/benchmark_lookup.py.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from hazard.arrays import Floats, Indices

_EQUATOR_KM_PER_DEGREE = 111.3195
_ECCENTRICITY_SQUARED = 0.00669438

# The index covers all ground that a lookup answers for, with cells that are halved six times.
_WEST, _SOUTH, _COARSE_COLUMNS, _COARSE_ROWS, _COARSE_SIZE = 90.0, -14.0, 7, 3, 8.0
_HALVINGS = 6
_COLUMNS, _ROWS = _COARSE_COLUMNS << _HALVINGS, _COARSE_ROWS << _HALVINGS
_CELL_SIZE = _COARSE_SIZE / 2**_HALVINGS

_PAIRS_WORTH_AN_INDEX = 1_000_000
_BLOCK = 8192  # pairs whose temporaries stay in the processor's cache


class _Candidates(NamedTuple):
    """For each cell, the `size` entries of `segments` from `first` on."""

    first: Indices
    size: Indices
    segments: Indices


class Segments:
    """Straight pieces on the Mercator plane, where nearest is what it is on the ground.

    `ends` has a row of longitude, latitude, longitude, latitude for each. A segment that is
    further than `within_km` may be passed over.
    """

    def __init__(self, ends: Floats, within_km: float = inf) -> None:
        self._x, self._y = ends[:, 0].copy(), _mercator_y(ends[:, 1])
        self._dx, self._dy = ends[:, 2] - self._x, _mercator_y(ends[:, 3]) - self._y
        self._inverse_squared = 1 / np.maximum(self._dx**2 + self._dy**2, 1e-20)
        self._reach = 1.05 * within_km / _EQUATOR_KM_PER_DEGREE  # Mercator stretches 3% at 14°
        self._index: _Candidates | None = None

    def nearest(self, lat: Floats, lon: Floats) -> tuple[Indices, Floats]:
        """Each position's nearest segment and its distance in km; -1 and infinity for none."""
        x, y = lon, _mercator_y(lat)
        if self._index is None and len(x) * len(self._x) < _PAIRS_WORTH_AN_INDEX:
            segments = np.arange(len(self._x))
            first, count = np.zeros(len(x), np.intp), np.full(len(x), len(segments))
        else:
            index = self.build_index()
            row = np.clip((y - _SOUTH) / _CELL_SIZE, 0, _ROWS - 1).astype(np.intp)
            column = np.clip((x - _WEST) / _CELL_SIZE, 0, _COLUMNS - 1).astype(np.intp)
            cell = row * _COLUMNS + column
            first, count, segments = index.first[cell], index.size[cell], index.segments
        found, km = np.full(len(x), -1), np.full(len(x), inf)
        for sites, site, entry in _pairs(first, count):
            segment, own_y = segments.take(entry), y.take(sites)
            east, north = self._offsets(x.take(sites).take(site), own_y.take(site), segment)
            best = _least_of_each(east * east + north * north, site)
            found[sites] = segment.take(best)
            km[sites] = _ground_km(east.take(best), north.take(best), own_y)
        return found, km

    def build_index(self) -> _Candidates:
        """List the few segments that can be the nearest somewhere in each cell."""
        if self._index is None:
            row, column = np.divmod(np.arange(_COARSE_ROWS * _COARSE_COLUMNS), _COARSE_COLUMNS)
            everything = np.arange(len(self._x))
            cells = _Candidates(np.zeros_like(row), np.full_like(row, len(everything)), everything)
            for halving in range(_HALVINGS + 1):
                if halving:
                    row = (2 * row[:, None] + [0, 0, 1, 1]).ravel()
                    column = (2 * column[:, None] + [0, 1, 0, 1]).ravel()
                    cells = cells._replace(first=cells.first.repeat(4), size=cells.size.repeat(4))
                size = _COARSE_SIZE / 2**halving
                x, y = _WEST + (column + 0.5) * size, _SOUTH + (row + 0.5) * size
                cells = self._pruned(cells, x, y, size / np.sqrt(2))
            order = np.argsort(row * _COLUMNS + column)
            self._index = _Candidates(cells.first[order], cells.size[order], cells.segments)
        return self._index

    def _pruned(self, cells: _Candidates, x: Floats, y: Floats, radius: float) -> _Candidates:
        """Drop each segment that the nearest to a cell's centre beats all over the cell.

        Distance to a segment is convex, so it stays above its tangent at the centre. The best
        segment's stays below its own tangent plus radius² / (2 × distance).
        """
        count, kept = np.zeros_like(cells.size), [cells.segments[:0]]
        for which, cell, entry in _pairs(cells.first, cells.size):
            segment = cells.segments[entry]
            east, north = self._offsets(x[which][cell], y[which][cell], segment)
            distance = np.sqrt(east * east + north * north) + 1e-12
            best = _least_of_each(distance, cell)[cell]
            east, north, least = east / distance, north / distance, distance[best]
            turn = np.sqrt((east - east[best]) ** 2 + (north - north[best]) ** 2)
            margin = radius * np.minimum(turn + radius / (2 * least), 2)
            keep = (distance - least <= margin) & (distance <= self._reach + radius)
            count[which] = np.bincount(cell[keep], minlength=len(which))
            kept.append(segment[keep])
        return _Candidates(count.cumsum() - count, count, np.concatenate(kept))

    def _offsets(self, x: Floats, y: Floats, segment: Indices) -> tuple[Floats, Floats]:
        """From the closest point of each segment to its position."""
        dx, dy = self._dx.take(segment), self._dy.take(segment)
        east, north = x - self._x.take(segment), y - self._y.take(segment)
        along = ((east * dx + north * dy) * self._inverse_squared.take(segment)).clip(0, 1)
        return east - along * dx, north - along * dy


def _pairs(first: Indices, count: Indices) -> Iterator[tuple[Indices, Indices, Indices]]:
    """In blocks: the owners that have entries, and for each pair its owner among them and entry."""
    owners = np.flatnonzero(count)
    total = count[owners].cumsum()
    cuts = np.searchsorted(total, np.arange(_BLOCK, count.sum(), _BLOCK))
    for block in np.split(owners, cuts):
        if block.size:
            counts = count[block]
            owner = np.arange(len(block)).repeat(counts)
            shift = first[block] - (counts.cumsum() - counts)
            yield block, owner, shift[owner] + np.arange(len(owner))


def _least_of_each(values: Floats, group: Indices) -> Indices:
    """Where each group's least value first stands. Groups are runs numbered from 0."""
    least = np.full(group[-1] + 1, inf)
    np.minimum.at(least, group, values)
    hits = np.flatnonzero(values == least[group])[::-1]
    best = np.empty(len(least), np.intp)
    best[group[hits]] = hits
    return best


def _mercator_y(lat: Floats) -> Floats:
    """On the WGS 84 ellipsoid, in degrees of the equator."""
    sine = np.sin(np.radians(lat))
    return np.asarray(np.degrees(np.arctanh(sine) - _ECCENTRICITY_SQUARED * sine))


def _ground_km(east: Floats, north: Floats, y: Floats) -> Floats:
    stretch = np.cosh(np.radians(y - north / 2))
    return np.asarray(np.sqrt(east * east + north * north) * _EQUATOR_KM_PER_DEGREE / stretch)
