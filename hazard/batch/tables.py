"""A batch on a table in memory."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import polars as pl

from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.batch.evaluator import Evaluator
from hazard.batch.existing.ranking import ranks_of
from hazard.batch.names import free_name
from hazard.batch.official import surveyed
from hazard.batch.options import BatchOptions, Editions
from hazard.batch.roles import Roles, find_roles
from hazard.batch.sample import Sample
from hazard.errors import InvalidInputError
from hazard.io.headers import distinct_names
from hazard.io.source import PART_ROWS
from hazard.io.wkb import Shapes
from hazard.text import Language, Text

if TYPE_CHECKING:
    import pandas as pd
    from pyproj import CRS

Table = TypeVar("Table", pl.DataFrame, "pd.DataFrame")

_SAMPLED_ROWS = 2000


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
    code_scheme: str | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: Sequence[str] = (),
    language: Language = "en",
    fix_positions: bool = False,
    existing: bool = False,
    official: bool = False,
    official_if_uncertain: bool = False,
    atlas: Atlas | None = None,
) -> Table:
    """Evaluate a table of sites in memory.

    Columns are found by name and the result's types are fixed, so the call can be mapped over the
    partitions of a Dask DataFrame.

    Args:
        table: A Polars, pandas or GeoPandas DataFrame with a site in each row.
        edition: One edition, several, "2019,2012" or "all". The newest by default.
        site_class: For the rows that give none. Without it, their soil is unknown.
        risk: The risk category, I to IV, for the rows that give none.
        zone: The seismic zone, for an edition of zones and the rows that give none.
        method: How a map is read between its nodes, as in `lookup`.
        conservative: Design for the worst values in each estimate's range.
        crs: The system of the positions, such as "UTM 48S", if they are not WGS 84 degrees.
        code_scheme: "kemendagri" or "bps", where the list does not show whose its place codes are.
        columns: The column for a role, such as {"lat": "Y"}, where its name does not say so.
        ignore: Columns to copy without using them.
        language: "en" or "id", for messages and warnings.
        fix_positions: Apply the likely correction to a mistyped position, and mark its row.
        existing: Rank the rows as existing buildings, by the demand of the newest `edition` over
            that of the edition that each was designed to. The rank is within this table.
        official: Use the ministry's values for 2019, and ask its service for each position that is
            not stored. A row for which that fails stays an estimate, and its warning says why.
        official_if_uncertain: The same, but ask only where the design category is uncertain, the
            range is wider than ±10%, or the estimate carries a caution.
        atlas: The maps to sample. By default, those that are installed.

    Returns:
        The same kind of table, with its rows, order, index and columns, and then the results.
        A bad row gets its own status.
    """
    options = BatchOptions(
        edition=edition,
        site_class=site_class,
        risk=risk,
        zone=zone,
        method=method,
        conservative=conservative,
        crs=crs,
        code_scheme=code_scheme,
        columns=columns or {},
        ignore=ignore,
        language=language,
        fix_positions=fix_positions,
        existing=existing,
        official=official,
        official_if_uncertain=official_if_uncertain,
    )
    if isinstance(table, pl.DataFrame):
        sample = Sample(table.columns, table.get_column)
        roles = find_roles(sample, options, has_geometry=False, by_values=False)
        results = _results(roles, options, atlas or installed_atlas(), table)
        return table.hstack(results.rename(lambda name: free_name(name, table.columns)))
    if "pandas" not in sys.modules or not isinstance(table, sys.modules["pandas"].DataFrame):
        kind = f"{type(table).__module__.partition('.')[0]}.{type(table).__name__}"
        raise InvalidInputError(
            Text("The table must be a Polars, pandas or GeoPandas DataFrame, not a {kind}.").format(
                kind=kind
            ),
            "table",
        )
    return _evaluate_pandas(table, options, atlas or installed_atlas())


def _results(
    roles: Roles,
    options: BatchOptions,
    atlas: Atlas,
    frame: pl.DataFrame,
    shapes: Shapes | None = None,
    crs: CRS | None = None,
) -> pl.DataFrame:
    evaluator = partial(Evaluator, roles, options, atlas, crs)
    return surveyed(options, lambda survey: _in_parts(evaluator(survey), roles, frame, shapes))


def _in_parts(
    evaluator: Evaluator, roles: Roles, frame: pl.DataFrame, shapes: Shapes | None = None
) -> pl.DataFrame:
    """Parts keep the working arrays in the processor's cache, and the peak of memory low."""
    parts = (slice(at, at + PART_ROWS) for at in range(0, max(frame.height, 1), PART_ROWS))
    warnings = roles.namesakes  # a table has no summary to put them in
    results = pl.concat(
        evaluator.results(frame[part], None if shapes is None else shapes[part], (), warnings)
        for part in parts
    )
    if "rank" in results:
        return results.with_columns(rank=ranks_of(results["demand_ratio"]))
    return results


def _evaluate_pandas(table: pd.DataFrame, options: BatchOptions, atlas: Atlas) -> pd.DataFrame:
    import pandas as pd
    import pyarrow as pa

    names = distinct_names(map(str, table.columns))
    has_geometry = getattr(type(table), "active_geometry_name", None) and (
        table.active_geometry_name in table.columns
    )
    sample = Sample(names, lambda name: _from_pandas(table.iloc[:_SAMPLED_ROWS, names.index(name)]))
    roles = find_roles(sample, options, has_geometry=bool(has_geometry), by_values=False)
    used = {name: _from_pandas(table.iloc[:, names.index(name)]) for name in roles.columns.values()}
    # The extra column keeps the number of rows where a geometry is all that there is.
    frame = pl.DataFrame({free_name("row", used): np.zeros(len(table), np.bool_), **used})
    shapes, crs = (table.geometry.to_numpy(), table.crs) if has_geometry else (None, None)
    results = _results(roles, options, atlas, frame, shapes, crs)

    nullable = {pa.bool_(): pd.BooleanDtype(), pa.int32(): pd.Int32Dtype()}
    added = results.to_pandas(types_mapper=nullable.get).set_axis(table.index)
    return table.assign(**{free_name(name, names): added[name].array for name in added})


def _from_pandas(column: pd.Series) -> pl.Series:
    """Numbers as they are, and anything else, mixed columns included, as text."""
    column = column.rename("")
    if column.dtype.kind in "iuf":
        return pl.Series(pl.from_pandas(column))
    return pl.Series(pl.from_pandas(column.astype("string"))).cast(pl.String)
