"""The part of a batch result that a map of the sites shows."""

from __future__ import annotations

from typing import Any

import numpy as np
import polars as pl

from hazard.batch.existing.ranking import NEEDED, Ranker, Ranking
from hazard.batch.names import input_columns, result_column
from hazard.errors import InvalidInputError
from hazard.io.headings.buildings import name_column
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS
from hazard.text import Text
from hazard_maps.viewer.site_fields import FLAGS, NUMBERS, WORDS

_NEEDED = ("status", "lat_wgs84", "lon_wgs84")
_LONGEST_NAME = 120
_DECIMALS = 6


def site_columns(table: Any) -> dict[str, list[Any]]:
    """Columns of equal length for `site-list.js`, from a Polars or pandas table.

    Of several editions the newest is taken. Of the user's own columns only the name is.
    """
    headings = [str(heading) for heading in table.columns]
    for column in _NEEDED:
        if result_column(headings, column) is None:
            raise InvalidInputError(
                Text(
                    "The table is not the result of a batch: it has no {column} column. Evaluate "
                    "it first."
                ).format(column=column),
                "table",
            )
    newest = _year_of(result_column(headings, "status"))

    def ours(name: str) -> pl.Series | None:
        heading = result_column(headings, name)
        if heading is None or _year_of(heading) not in (None, newest):
            return None
        return _series(table, headings.index(heading))

    columns: dict[str, pl.Series] = {}
    for key, name in NUMBERS.items():
        if (numbers := ours(name)) is not None:
            columns[key] = numbers.cast(pl.Float64).fill_nan(None).round(_DECIMALS)
    for key, name in WORDS.items():
        if (words := ours(name)) is not None:
            columns[key] = words.cast(pl.String)
    for key, name in FLAGS.items():
        if (flags := ours(name)) is not None:
            columns[key] = flags.cast(pl.String).str.to_lowercase().is_in(["true", "1", "1.0"])
    if newest:
        columns["edition"] = pl.Series([newest] * len(table), dtype=pl.String)
    if heading := name_column(input_columns(headings)):
        names = _series(table, headings.index(heading))
        columns["name"] = names.cast(pl.String, strict=False).str.slice(0, _LONGEST_NAME)
    return {key: values.to_list() for key, values in columns.items()}


def ranking_of(table: Any) -> Ranking | None:
    """What the table comes to, if it is one of existing buildings."""
    headings = [str(heading) for heading in table.columns]
    found = {name: result_column(headings, name) for name in NEEDED}
    columns = {name: _series(table, headings.index(at)) for name, at in found.items() if at}
    if len(columns) < len(NEEDED):
        return None
    [edition] = site_columns(table[:1])["edition"] or [DEFAULT_EDITION]
    # pandas reads a column of years that has blanks as 2012.0
    columns["design_edition"] = columns["design_edition"].cast(pl.Int32, strict=False)
    ranker = Ranker(edition)
    ranker.add(pl.DataFrame(columns).cast(pl.Schema(NEEDED)), np.arange(len(table)) + 1, None)
    return ranker.ranking()


def _year_of(heading: str | None) -> str | None:
    ending = (heading or "").rpartition("_")[2]
    return ending if ending in EDITIONS else None


def _series(table: Any, index: int) -> pl.Series:
    if isinstance(table, pl.DataFrame):
        return table.to_series(index)
    cells = table.iloc[:, index]
    return pl.Series(cells.astype(object).where(cells.notna(), None).tolist(), strict=False)
