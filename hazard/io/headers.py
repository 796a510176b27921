"""Finding the row of column names among titles, group names and units."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from hazard.io import stacked_headers
from hazard.io.headings import words_of
from hazard.io.stacked_headers import Recogniser as Recogniser
from hazard.io.stacked_headers import Row
from hazard.text import Text

SEARCHED_ROWS = 60

_MEASUREMENT = re.compile(r"\d[.,]\d|\d\s*°")
_NUMBER = re.compile(r"[-+−]?\d[\d.,]*")
_NAMELESS = re.compile(r"column_\d+|Unnamed: \d+|__UNNAMED__\d+|_duplicated_\d+|")


@dataclass(frozen=True, slots=True)
class Header:
    """`names` are "" where a column has none. `start` indexes the first row of data.

    `rows` are the header's own, as written, and `titles` the text of each row above them. `units`
    and `groups` are what stands below and above a name, by the name that the column ends up with.
    """

    names: tuple[str, ...] = ()
    start: int = 0
    rows: tuple[Row, ...] = ()
    titles: tuple[str, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def notes(self) -> list[Text]:
        first = self.start - len(self.rows) + 1
        titles = (
            [Text("The text above row {row} is not part of the table.").format(row=first)]
            if self.titles
            else []
        )
        if not self.rows:
            return [Text("The table has no header row."), *titles]
        if len(self.rows) > 1:
            return [
                Text("The header is rows {first} to {last}.").format(first=first, last=self.start),
                *titles,
            ]
        return [Text("The header is row {row}.").format(row=first), *titles] if first > 1 else []


def is_nameless(name: str) -> bool:
    """A name that was made up for a column without one, by us, pandas or Polars."""
    return _NAMELESS.fullmatch(name) is not None


def recogniser(expected: Iterable[str] | Recogniser) -> Recogniser:
    """Whether a cell holds one of the expected words or phrases."""
    if callable(expected):
        return expected
    phrases = [f" {' '.join(words_of(phrase))} " for phrase in expected]

    def recognise(cell: str) -> bool:
        words = f" {' '.join(words_of(cell))} "
        return any(phrase in words for phrase in phrases)

    return recognise


def recognised_in(row: Row, recognise: Recogniser) -> int:
    """How many cells are expected names. A cell with a tab or a semicolon was split wrongly."""
    cells = [cell for cell in row[:500] if cell and not _MEASUREMENT.search(cell)]
    return sum(recognise(cell) for cell in cells if ";" not in cell and "\t" not in cell)


def find_header(rows: Sequence[Row], recognise: Recogniser, stated: int | None = None) -> Header:
    """`rows` are the first of a file. `stated` is the user's header row, from 1; 0 for none."""
    rows = [[cell.strip() for cell in row] for row in rows]
    if stated is None:
        index = _likeliest_header(rows[:SEARCHED_ROWS], recognise)
    else:
        index = stated - 1 if 0 < stated <= len(rows) else None
    if index is None:
        start = 0 if stated == 0 else _first_full_row(rows)
        width = max(map(len, rows[start:]), default=0)
        return Header(("",) * width, start, titles=_titles(rows[:start]))
    near = rows[max(index - stacked_headers.MOST_ROWS, 0) : index + stacked_headers.MOST_ROWS]
    widest = max(map(len, near))
    even = [[*row[:widest], *[""] * (widest - len(row))] for row in rows]
    top, start = stacked_headers.extent(even, index, recognise)
    width = max(map(len, rows[top:start]))
    own = tuple(row[:width] for row in even[top:start])
    columns = stacked_headers.columns_of(own, recognise)
    names = tuple(column.name for column in columns)
    by_name = dict(zip(distinct_names(names), columns, strict=True))
    units = {name: column.unit for name, column in by_name.items() if column.unit}
    groups = {name: column.groups for name, column in by_name.items() if column.groups}
    return Header(names, start, own, _titles(rows[:top]), units, groups)


def _titles(rows: Sequence[Row]) -> tuple[str, ...]:
    return tuple(" ".join(filter(None, row)) for row in rows if any(row))


def distinct_names(names: Iterable[str]) -> list[str]:
    """A second `lat` becomes `lat (2)`, and a nameless third column `column_3`."""
    printable = (name.replace("\0", "") for name in names)  # Arrow cannot pass a NUL in a name
    wanted = [name or f"column_{number}" for number, name in enumerate(printable, 1)]
    taken, copies = set(wanted), dict.fromkeys(wanted, 0)
    distinct = []
    for name in wanted:
        copies[name] += 1
        while copies[name] > 1 and f"{name} ({copies[name]})" in taken:
            copies[name] += 1
        distinct.append(name if copies[name] == 1 else f"{name} ({copies[name]})")
    return distinct


def _filled(row: Row) -> int:
    return sum(map(bool, row))


def _likeliest_header(rows: Sequence[Row], recognise: Recogniser) -> int | None:
    if not rows:
        return None
    first_full, usual = _first_full_row(rows), _usual_count(rows)
    data = (at for at, row in enumerate(rows) if _filled(row) >= usual and _has_measurements(row))
    first_data = next(data, len(rows))

    run = _run_under(rows, first_full, usual)
    first_fits = recognised_in(rows[first_full], recognise) > 0

    def merit(index: int) -> tuple[int, int]:
        row = rows[index]
        is_title = _filled(row) == 1 and index < first_full
        hits = 0 if is_title or _has_measurements(row) else recognised_in(row, recognise)
        if index in run and _is_like_data(rows[index : run.stop], first_fits or hits < 2):
            hits = 0
        return min(hits, 1) if has_figures(row) else hits, _filled(row)

    # A row of data may hold an expected word by chance, so below the first it takes two.
    for candidates, enough in ((range(first_data), 1), (range(first_data, len(rows)), 2)):
        best = max(candidates, key=merit, default=None)
        if best is not None and merit(best)[0] >= enough:
            return best
    row = rows[first_full]
    is_data = _has_measurements(row) or all(_NUMBER.fullmatch(cell) for cell in row if cell)
    return None if is_data and not recognised_in(row, recognise) else first_full


def _run_under(rows: Sequence[Row], first: int, usual: int) -> range:
    """The rows down to the next gap, if the `first` would do as their header."""
    row = rows[first]
    if _filled(row) < usual or has_figures(row) or any(map(stacked_headers.is_title, row)):
        return range(0)
    gaps = (at for at in range(first + 1, len(rows)) if not any(rows[at]))
    return range(first + 1, next(gaps, len(rows)))


def _is_like_data(rows: Sequence[Row], is_doubtful: bool) -> bool:
    """Whether the first row is one of the rest, with an expected word such as S1 by chance."""
    return has_figures(rows[0]) or (is_doubtful and not any(map(has_figures, rows[1:])))


def has_figures(row: Row) -> bool:
    return _has_measurements(row) or any(_NUMBER.fullmatch(cell.strip()) for cell in row)


def _has_measurements(row: Row) -> bool:
    """Figures with decimals or degrees, as against a name such as "N per 0.3 m"."""
    return any(
        _MEASUREMENT.search(cell) and sum(map(str.isdigit, cell)) > sum(map(str.isalpha, cell))
        for cell in row
    )


def _usual_count(rows: Sequence[Row]) -> int:
    counts = sorted(count for row in rows if (count := _filled(row)))
    return counts[len(counts) // 2] if counts else 0


def _first_full_row(rows: Sequence[Row]) -> int:
    usual = _usual_count(rows)
    return next((index for index, row in enumerate(rows) if _filled(row) > usual / 2), 0)
