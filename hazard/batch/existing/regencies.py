"""The regency of each building, to count them by."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from hazard.arrays import Floats, Indices
from hazard.atlas.grid import KM_PER_DEGREE
from hazard.batch.row_messages import distinct
from hazard.positions.names import PlaceLevel
from hazard.positions.places import MAX_QUERY_LENGTH
from hazard.positions.regions import parent_codes, read_name, regions

if TYPE_CHECKING:
    from scipy.spatial import KDTree

_FARTHEST_VILLAGE_KM = 100.0


def regency_names(cells: pl.DataFrame, lat: Floats, lon: Floats) -> pl.Series:
    """The one that a row names, in the gazetteer's spelling. Else that of the nearest village."""
    codes, names = _regencies()
    found = np.full(len(lat), len(codes))
    if role := next((role for role in ("regency", "regency_check") if role in cells), None):
        texts, which = distinct(cells[role].cast(pl.String))
        found = np.array([_named(text[:MAX_QUERY_LENGTH]) for text in texts], np.intp)[which]
    rows = np.flatnonzero((found == len(codes)) & np.isfinite(lat + lon))
    if rows.size:
        tree, regency_of = _villages()
        # From west to east, the search stays in the processor's cache and takes half the time.
        rows = rows[np.argsort((4 * lon[rows].clip(-180, 180)).astype(np.int16), kind="stable")]
        reach = _FARTHEST_VILLAGE_KM / KM_PER_DEGREE
        _, villages = tree.query(
            np.c_[lat[rows], lon[rows]], distance_upper_bound=reach, workers=-1
        )
        found[rows] = regency_of[villages]
    return names.gather(found)


@cache
def _regencies() -> tuple[list[str], pl.Series]:
    """Their codes, and their names with a null after the last."""
    table = regions()
    rows = {code: row for code in map(str, range(1100, 10_000)) if (row := table.row_of(code))}
    return list(rows), pl.Series([*map(table.name, rows.values()), None])


@lru_cache(maxsize=16_384)
def _named(text: str) -> int:
    """Bogor is a regency and a city, so there the position decides."""
    codes, _ = _regencies()
    fitting = parent_codes(read_name(text, PlaceLevel.REGENCY)) if text else set()
    return codes.index(fitting.pop()) if len(fitting) == 1 and fitting <= set(codes) else len(codes)


@cache
def _villages() -> tuple[KDTree, Indices]:
    """The tree answers with the index after the last where no village is within reach."""
    from scipy.spatial import KDTree

    groups = [np.column_stack(regions().villages_within(code)) for code in _regencies()[0]]
    regency_of = np.repeat(np.arange(len(groups) + 1), [*map(len, groups), 1])
    return KDTree(np.concatenate(groups), leafsize=32, balanced_tree=False), regency_of
