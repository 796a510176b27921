"""A batch on a table in memory."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import polars as pl

from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.batch.evaluator import Evaluator, require_sites
from hazard.batch.names import free_name
from hazard.batch.options import BatchOptions, Editions
from hazard.batch.roles import find_roles
from hazard.errors import InvalidInputError
from hazard.io.headers import distinct_names
from hazard.io.source import PART_ROWS
from hazard.io.wkb import Shapes
from hazard.text import Language

if TYPE_CHECKING:
    import pandas as pd

Table = TypeVar("Table", pl.DataFrame, "pd.DataFrame")


def evaluate_table(
    table: Table,
    *,
    edition: Editions = None,
    site_class: str | None = None,
    risk: str | int = "II",
    zone: int | None = None,
    method: str = "bilinear",
    conservative: bool = False,
    crs: str | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: Sequence[str] = (),
    language: Language = "en",
    atlas: Atlas | None = None,
) -> Table:
    """A Polars, pandas or GeoPandas table with the results added, as the same kind of table.

    Rows, order, index and columns are kept, and a bad row gets its own status. The arguments are
    those of `BatchOptions`. Columns are found by name and the result's types are fixed, so the
    call can be mapped over the partitions of a Dask DataFrame.
    """
    options = BatchOptions(
        edition=edition,
        site_class=site_class,
        risk=risk,
        zone=zone,
        method=method,
        conservative=conservative,
        crs=crs,
        columns=columns or {},
        ignore=ignore,
        language=language,
    )
    if isinstance(table, pl.DataFrame):
        roles = find_roles(table.columns, options)
        require_sites(roles, table.columns, options)
        results = _in_parts(Evaluator(roles, options, atlas or installed_atlas()), table)
        return table.hstack(results.rename(lambda name: free_name(name, table.columns)))
    if "pandas" not in sys.modules or not isinstance(table, sys.modules["pandas"].DataFrame):
        kind = f"{type(table).__module__.partition('.')[0]}.{type(table).__name__}"
        message = f"The table must be a Polars, pandas or GeoPandas DataFrame, not a {kind}."
        raise InvalidInputError(message, "table")
    return _evaluate_pandas(table, options, atlas or installed_atlas())


def _in_parts(
    evaluator: Evaluator, frame: pl.DataFrame, shapes: Shapes | None = None
) -> pl.DataFrame:
    """Parts keep the working arrays in the processor's cache, and the peak of memory low."""
    parts = (slice(at, at + PART_ROWS) for at in range(0, max(frame.height, 1), PART_ROWS))
    return pl.concat(
        evaluator.results(frame[part], None if shapes is None else shapes[part]) for part in parts
    )


def _evaluate_pandas(table: pd.DataFrame, options: BatchOptions, atlas: Atlas) -> pd.DataFrame:
    import pandas as pd
    import pyarrow as pa

    names = distinct_names(map(str, table.columns))
    has_geometry = getattr(type(table), "active_geometry_name", None) and (
        table.active_geometry_name in table.columns
    )
    roles = find_roles(names, options, bool(has_geometry))
    if not has_geometry:
        require_sites(roles, names, options)
    used = {name: _from_pandas(table.iloc[:, names.index(name)]) for name in roles.columns.values()}
    # The extra column keeps the number of rows where a geometry is all that there is.
    frame = pl.DataFrame({free_name("row", used): np.zeros(len(table), np.bool_), **used})
    evaluator = Evaluator(roles, options, atlas, table.crs if has_geometry else None)
    results = _in_parts(evaluator, frame, table.geometry.to_numpy() if has_geometry else None)

    nullable = {pa.bool_(): pd.BooleanDtype(), pa.int32(): pd.Int32Dtype()}
    added = results.to_pandas(types_mapper=nullable.get).set_axis(table.index)
    return table.assign(**{free_name(name, names): added[name].array for name in added})


def _from_pandas(column: pd.Series) -> pl.Series:
    """Numbers as they are, and anything else, mixed columns included, as text."""
    if column.dtype.kind in "iuf":
        return pl.Series(pl.from_pandas(column))
    return pl.Series(pl.from_pandas(column.astype("string"))).cast(pl.String)
