"""The first cells of a table's columns, which show what a heading alone leaves open."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from hazard.arrays import Bools
from hazard.io.numbers import is_blank, unnamed

_ROWS = 200


class Sample:
    """`sample[name]` is a column's first cells that are not blank, as text."""

    def __init__(self, names: Sequence[str], column: Callable[[str], pl.Series]) -> None:
        self.names = list(names)
        self._column = column
        self._cells: dict[str, pl.Series] = {}

    def __getitem__(self, name: str) -> pl.Series:
        if name not in self._cells:
            cells = unnamed(self._column(name))
            if not (
                cells.dtype in (pl.String, pl.Categorical, pl.Enum) or cells.dtype.is_numeric()
            ):
                cells = pl.Series(dtype=pl.String)
            text = cells.drop_nulls().head(_ROWS).cast(pl.String).str.strip_chars()
            self._cells[name] = text.filter(~pl.select(is_blank(pl.lit(text))).to_series())
        return self._cells[name]

    def marks(self, name: str) -> set[str]:
        """The different texts among the first cells. Here a dash is not blank: it may be a sign."""
        cells = unnamed(self._column(name))
        if cells.dtype not in (pl.String, pl.Categorical, pl.Enum):
            return set(self[name])
        return set(cells.drop_nulls().head(_ROWS).cast(pl.String).str.strip_chars()) - {""}

    def matches(self, name: str, pattern: str) -> Bools:
        return self[name].str.contains(pattern).to_numpy()


def mostly(fits: Bools | Sequence[bool]) -> bool:
    """A real list has a few bad rows."""
    return bool(len(fits) and np.mean(fits) >= 0.7)
