"""Titles and footnotes that speak of south, over latitudes that do not."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import polars as pl

from hazard.batch.angle_columns import is_unsigned
from hazard.batch.position_columns import PositionColumns
from hazard.batch.sample import Sample
from hazard.errors import InvalidInputError
from hazard.io.headers import Header, has_figures
from hazard.io.headings.positions import says_north, speaks_of_south
from hazard.text import Text, quoted

_MOST_SEARCHED = 100  # of a part's rows without a position, from each end
_LONGEST_QUOTE = 80
_IN_DEGREES = r"^\d\d?(?:\D[^A-Za-z]*)?$"  # with no sign and no hemisphere


class SouthNotes:
    """Watches the parts go by, since a footnote comes only with the last."""

    def __init__(self, position: PositionColumns, sample: Sample, header: Header) -> None:
        column = self._column = position.columns.get("lat") or position.columns.get("where", "")
        has_sides = position.is_south or position.columns.keys() & {"lat_side", "lat_sign"}
        is_open = bool(column) and not (has_sides or says_north(column))
        self._is_open = is_open and bool(sample.matches(column, _IN_DEGREES).any())
        self._is_unsigned = self._is_open and is_unsigned(sample, column)
        self._has_north = False
        around = (*header.titles, *header.groups.get(column, ()), header.units.get(column, ""))
        self._text = _about_south(around)

    def add(self, frame: pl.DataFrame, results: pl.DataFrame) -> None:
        if not self._is_open:
            return
        lat = results["lat_wgs84"]
        typed = (
            lat.filter(results["position_fixed"].is_null()) if "position_fixed" in results else lat
        )
        self._is_unsigned = self._is_unsigned and not (typed < 0).any()
        self._has_north = self._has_north or len(typed) < len(lat) or (typed > 0).any()
        if lat.has_nulls() and not self._text:
            rows = lat.is_null().arg_true()
            rows = rows.head(_MOST_SEARCHED).append(rows.tail(_MOST_SEARCHED))
            self._text = _about_south(_lines_of_text(frame[rows]))

    def settle(self) -> list[Text]:
        """Stops the run, unless some latitudes show that the list does mark its south."""
        if not (self._text and self._has_north):
            return []
        named = {"column": quoted(self._column), "text": quoted(self._text, _LONGEST_QUOTE)}
        if self._is_unsigned:
            raise InvalidInputError(
                Text(
                    "The latitudes in {column} have no sign, but the file says {text}. If all are "
                    "south, add LS to the name of the column. If some are, give those a minus "
                    "sign. If all are north, add LU to the name."
                ).format(**named),
                "columns",
            )
        return [
            Text("The text {text} is not used: latitudes without a sign are read as north.").format(
                text=named["text"]
            )
        ]


def _about_south(lines: Iterable[str]) -> str | None:
    return next(filter(speaks_of_south, lines), None)


def _lines_of_text(frame: pl.DataFrame) -> Iterator[str]:
    """A site that only lacks its position has figures, and its LS may be a lump sum."""
    for row in frame.rows():
        cells = [cell for cell in row if isinstance(cell, str) and cell.strip()]
        if len(cells) < 3 or not has_figures(cells):
            yield " ".join(cells)
