"""Sentences about a few of a table's rows, such as why a cell could not be read."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import polars as pl

from hazard.arrays import Indices
from hazard.errors import InvalidInputError
from hazard.sites.outcomes import Status
from hazard.text import Language, Text

Value = TypeVar("Value")


@dataclass(frozen=True)
class RowMessages:
    """Row `rows[i]` has the sentence `texts[which[i]]`, and with it `status` unless that is ok."""

    status: Status
    rows: Indices
    texts: list[Text]
    which: Indices

    @classmethod
    def same(cls, status: Status, rows: Indices, text: Text) -> RowMessages:
        return cls(status, rows, [text], np.zeros(len(rows), np.intp))

    def within(self, rows: Indices) -> RowMessages:
        """The same messages, where the table was only these rows of a larger one."""
        return replace(self, rows=rows[self.rows])

    def sentences(self, language: Language) -> pl.Series:
        return pl.Series([text.say(language) for text in self.texts], dtype=pl.String)[self.which]


def distinct(cells: pl.Series) -> tuple[pl.Series, Indices]:
    """The different texts among `cells`, a null as "", and which of them each cell has."""
    cells = cells.fill_null("")
    values = cells.unique(maintain_order=True)
    return values, cells.cast(pl.Enum(values)).to_physical().to_numpy().astype(np.intp)


def parse_distinct(
    cells: pl.Series, parse: Callable[[str], Value], failed: Value, status: Status
) -> tuple[list[Value], Indices, list[RowMessages]]:
    """Parse each different text once: the values, each cell's among them, and the failures."""
    texts, which = distinct(cells)
    values, errors = [], {}
    for index, text in enumerate(texts):
        try:
            values.append(parse(text))
        except InvalidInputError as error:
            values.append(failed)
            errors[index] = error.text
    return values, which, list(messages_on(errors, which, status))


def messages_on(texts: dict[int, Text], which: Indices, status: Status) -> Iterator[RowMessages]:
    """`texts` has a sentence for some of the values in `which`, in rising order."""
    if texts:
        keys = np.fromiter(texts, np.intp)
        rows = np.flatnonzero(np.isin(which, keys))
        yield RowMessages(status, rows, list(texts.values()), np.searchsorted(keys, which[rows]))
