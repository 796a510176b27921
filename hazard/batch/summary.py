"""What a batch came to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from hazard.arrays import Indices
from hazard.atlas.layer import Quality
from hazard.batch.existing.ranking import Ranking
from hazard.shapes import Shape, Shaped
from hazard.sites.notices import Caution
from hazard.sites.outcomes import Status
from hazard.standard.category import CATEGORIES
from hazard.text import Text

_MOST_BAD_ROWS = 10
_ORDER: dict[str, Sequence[str]] = {
    "status": list(Status),
    "quality": list(Quality),
    "sdc": list(CATEGORIES),
}


@dataclass(frozen=True, slots=True)
class BadRow:
    """A row without a result.

    Attributes:
        row: The number that a spreadsheet shows for it in the input, or the feature's from 1.
        edition: The year of the edition that it failed in.
        status: Its status, such as "invalid_position".
        message: The cause, in words.
    """

    row: int
    edition: str
    status: str
    message: str


@dataclass(frozen=True, slots=True)
class Counts:
    """The results in one edition. All but `status` count only the rows that are ok.

    Attributes:
        status: Rows by status.
        quality: Results by the quality of the values under their spectrum.
        sdc: Results by design category.
        estimates: Results that are for screening only.
        likely_mistyped: Results whose position a typing slip would explain.
        unknown_soil: Results that were designed by the rule for unknown soil.
    """

    status: Mapping[str, int]
    quality: Mapping[str, int]
    sdc: Mapping[str, int]
    estimates: int
    likely_mistyped: int
    unknown_soil: int


@dataclass(frozen=True, slots=True)
class Summary(Shaped):
    """What a batch came to.

    Attributes:
        rows: How many rows were written.
        editions: The counts of the results, by the edition's year.
        first_bad_rows: Up to ten of the rows without a result.
        columns: The column that played each role.
        notes: What else was inferred about the file, or left out of it.
        unused_columns: The columns that were only copied.
        fixed_positions: How many positions were corrected.
        existing: The ranking, for a list of existing buildings.
    """

    rows: int
    editions: Mapping[str, Counts]
    first_bad_rows: tuple[BadRow, ...]
    columns: Mapping[str, str]
    notes: tuple[Text, ...]
    unused_columns: tuple[str, ...] = ()
    fixed_positions: int = 0
    existing: Ranking | None = None

    _shape = Shape(
        "rows editions first_bad_rows columns notes unused_columns fixed_positions existing",
    )


class Tally:
    """Counts the parts of a result as they go by."""

    def __init__(self, years: Sequence[str]) -> None:
        self.rows = self._fixed = 0
        self._suffixes = {year: f"_{year}" if len(years) > 1 else "" for year in years}
        self._counts: dict[str, Counter[tuple[str, str]]] = {year: Counter() for year in years}
        self._bad: dict[int, BadRow] = {}
        self._without_cs: Counter[str] = Counter()

    def add(self, results: pl.DataFrame, rows: Indices) -> None:
        self.rows += results.height
        if "position_fixed" in results:
            self._fixed += results["position_fixed"].count()
        for year, suffix in self._suffixes.items():
            wanted = (*_ORDER, "is_estimate", "notices")
            names = {name + suffix: name for name in wanted if name + suffix in results}
            for group in results.group_by(*names).len().rename(names).iter_rows(named=True):
                self._count(self._counts[year], group)
            status, message = results[f"status{suffix}"], results[f"message{suffix}"]
            if f"cs{suffix}" in results:
                lacking = (status == Status.OK.value) & results[f"cs{suffix}"].is_null()
                self._without_cs[year] += int(lacking.sum())
            for at in (status != Status.OK.value).arg_true().head(_MOST_BAD_ROWS):
                row = int(rows[at])
                self._bad.setdefault(row, BadRow(row, year, status[at], message[at]))

    def summary(
        self, columns: Mapping[str, str], unused: Sequence[str], notes: Sequence[Text]
    ) -> Summary:
        # An edition that fails everywhere, as 2002 does without a map, must not crowd out the rest.
        years = list(self._counts)
        newest_first = sorted(self._bad.values(), key=lambda b: (years.index(b.edition), b.row))
        first = sorted(newest_first[:_MOST_BAD_ROWS], key=lambda bad: bad.row)
        editions = {year: _in_order(counts) for year, counts in self._counts.items()}
        if lacking := max(self._without_cs.values(), default=0):
            notes = [
                *notes,
                Text(
                    "No T or Cs for {count} of the results: the system or the height is blank, or "
                    "see warning."
                ).format(count=lacking),
            ]
        return Summary(
            self.rows,
            editions,
            tuple(first),
            dict(columns),
            tuple(notes),
            tuple(unused),
            self._fixed,
        )

    @staticmethod
    def _count(counts: Counter[tuple[str, str]], group: dict[str, Any]) -> None:
        counts["status", group["status"]] += group["len"]
        if group["status"] == Status.OK:
            for name in ("quality", "sdc"):
                counts[name, group.get(name, "")] += group["len"]
            counts["rows", "estimates"] += group["len"] * group["is_estimate"]
            for code in (group["notices"] or "").split():
                counts["notices", code] += group["len"]


def _in_order(counts: Counter[tuple[str, str]]) -> Counts:
    status, quality, sdc = (
        {str(value): counts[name, value] for value in values if counts[name, value]}
        for name, values in _ORDER.items()
    )
    flagged = (counts["notices", c.code] for c in (Caution.LIKELY_MISTYPED, Caution.UNKNOWN_SOIL))
    return Counts(status, quality, sdc, counts["rows", "estimates"], *flagged)
