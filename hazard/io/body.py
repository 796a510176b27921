"""The rows below a header: what is data, and what only sums it up or frames it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np
import polars as pl

from hazard.arrays import Bools, Floats, Indices
from hazard.io.numbers import read_numbers
from hazard.text import Text

OddKind = Literal["summary", "header", "footnote"]

_SUMS = ["subtotal", "total", "jumlah", "jml", "sum"]
_MEANS = ["rata-rata", "rata rata", "ratarata", "rata2", "rerata", "mean", "average", "avg"]
_SIGMAS = ["Σ", "∑"]
_SUMMARY = re.compile(
    rf"\W*(?:\S+ )?(?:{'|'.join(_SUMS + _MEANS)})\b.{{0,30}}|\s*[{''.join(_SIGMAS)}].{{0,20}}",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"\s*['<>≥=+±.,−-]*\d")
# In a longer table, only the rows with an unusual blank are searched for a label.
_SEARCHED_WHOLE = 5000
_FEW_ROWS = 100  # for which Python is quicker than setting up a search
_MOST_LISTED = 10

NO_ROWS = Text("It holds no table.")
NO_SUCH_ROW = Text("It has no row {row}.")
_LEFT_OUT: dict[OddKind, Text] = {
    "summary": Text("Left out, as totals or means: row {rows}."),
    "header": Text("Left out, as a repeat of the header: row {rows}."),
    "footnote": Text("Left out, as text below the table: row {rows}."),
}


class OddRow(NamedTuple):
    """A row that is no data. `row` is the number that a spreadsheet shows."""

    row: int
    kind: OddKind
    cells: tuple[str | None, ...]


def left_out_notes(left_out: Sequence[OddRow]) -> list[Text]:
    rows = {kind: [odd.row for odd in left_out if odd.kind == kind] for kind in _LEFT_OUT}
    return [_LEFT_OUT[kind].format(rows=listed_rows(rows[kind])) for kind in rows if rows[kind]]


def listed_rows(rows: Sequence[int]) -> str:
    return ", ".join(map(str, rows[:_MOST_LISTED])) + (", …" if len(rows) > _MOST_LISTED else "")


def filled_rows(cells: pl.DataFrame) -> Bools:
    """Which rows of text hold more than white space."""
    filled = np.zeros(cells.height, np.bool_)
    for column in cells:
        filled |= has_text(column).to_numpy()
        if filled.all():
            break
    return filled


def has_text(cells: pl.Series) -> pl.Series:
    return (cells.str.strip_chars() != "").fill_null(False)


def data_rows(
    cells: pl.DataFrame,
    rows: Indices,
    header: Iterable[Sequence[str]],
    decimal: str | None,
    left_out: list[OddRow],
) -> Bools:
    """Which rows are data. The totals and the repeats of the `header` rows join `left_out`."""
    kinds: dict[int, OddKind] = {at: "header" for row in header for at in _repeats(cells, row)}
    is_data = np.ones(cells.height, np.bool_)
    is_data[list(kinds)] = False
    others = np.flatnonzero(is_data)
    for at in others[_summary_rows(cells[others] if kinds else cells, decimal)].tolist():
        kinds[at], is_data[at] = "summary", False
    left_out += [OddRow(int(rows[at]), kinds[at], cells.row(at)) for at in sorted(kinds)]
    return is_data


def footnotes(cells: pl.DataFrame, rows: Sequence[int]) -> list[OddRow]:
    """Sources and signatures below the last figure. They start after a gap, or with a sentence."""
    end = cells.height
    while end and not any(map(_is_figure, cells.row(end - 1))):
        end -= 1
    for start in range(end or cells.height, cells.height):
        text, *more = filter(None, cells.row(start))
        is_sentence = len(text.split()) > 3 or ":" in text or text.startswith("*")
        if rows[start] > rows[start - 1] + 1 or (is_sentence and len(more) < 2):
            return [OddRow(rows[at], "footnote", cells.row(at)) for at in range(start, len(rows))]
    return []


def _is_figure(cell: str | None) -> bool:
    return bool(cell and _FIGURE.match(cell))


def _repeats(cells: pl.DataFrame, header_row: Sequence[str]) -> list[int]:
    """Printed tables have their header on every page."""
    named = [(at, name) for at, name in enumerate(header_row[: cells.width]) if name]
    if len(named) < 2:
        return []
    first, name = named[0]
    wanted = [*header_row, *[""] * cells.width][: cells.width]
    alike = (cells.to_series(first) == name).arg_true().to_list()
    return [at for at in alike if [(cell or "").strip() for cell in cells.row(at)] == wanted]


def _summary_rows(cells: pl.DataFrame, decimal: str | None) -> list[int]:
    """A label is not enough, since a shop may be named Total: the row must bear it out."""
    labels = _labels(cells)
    last = cells.height - 1
    if last > 1 and last not in labels and _is_unlabelled(cells):
        labels[last] = None
    if not labels:
        return []
    numbers = np.column_stack([read_numbers(column, decimal or ".").to_numpy() for column in cells])
    others = np.ones(cells.height, np.bool_)
    others[list(labels)] = False
    if not others.any():
        return []
    filled = np.column_stack([has_text(column).to_numpy() for column in cells])
    is_number = np.isfinite(numbers) & others[:, None]
    is_numeric, is_full = is_number[others].mean(axis=0) > 0.5, filled[others].all(axis=0)
    sums, counts = np.where(is_number, numbers, 0).cumsum(axis=0), is_number.cumsum(axis=0)
    found: list[int] = []
    for at, column in labels.items():
        if at and numbers[at, 0] == numbers[at - 1, 0] + 1:  # it has its number in the list
            continue
        label = "" if column is None else cells[at, column].casefold()
        spans = [(sums[at], counts[at])]
        spans += [(sums[at] - sums[before], counts[at] - counts[before]) for before in found[-1:]]
        agree = _agree(numbers[at], spans, is_mean=any(word in label for word in _MEANS))
        gaps = is_full & ~filled[at]
        if column is None:
            is_summary = gaps.any() and agree.size > 1 and agree.all()
        elif is_numeric[column]:
            is_summary = True
        elif gaps.any():
            is_summary = agree.any() or ((gaps & is_numeric).any() and "total" not in label)
        else:
            is_summary = agree.size > 0 and agree.all()
        if is_summary:
            found.append(at)
    return found


def _agree(figures: Floats, spans: list[tuple[Floats, Floats]], is_mean: bool) -> Bools:
    """For each figure of a row, whether it is the sum, or the mean, of one of the spans above."""
    agree = np.zeros(len(figures), np.bool_)
    for total, count in spans:
        expected = total / np.maximum(count, 1) if is_mean else total
        agree |= (count > 1) & np.isclose(figures, expected, rtol=5e-3 if is_mean else 1e-6)
    return np.extract(np.isfinite(figures) & (figures != 0), agree)


def _labels(cells: pl.DataFrame) -> dict[int, int | None]:
    """The rows whose only words are such as Jumlah or Σ, and the column that has them."""
    searched = np.ones(cells.height, np.bool_)
    if cells.height > _SEARCHED_WHOLE:
        searched[:-1] = False
        for column in cells:
            if 0 < column.null_count() < cells.height / 10:
                searched |= column.is_null().to_numpy()
    rows = np.flatnonzero(searched)
    labels: dict[int, int | None] = {}
    if rows.size > _FEW_ROWS:
        has_word = pl.all().str.contains_any(_SUMS + _MEANS + _SIGMAS, ascii_case_insensitive=True)
        rows = rows[cells[rows].select(pl.any_horizontal(has_word)).to_series().arg_true()]
    for at in rows.tolist():
        row = enumerate(cells.row(at))
        words = [
            (n, cell) for n, cell in row if cell and cell.strip(" -–=:") and not _is_figure(cell)
        ]
        if len(words) == 1 and _SUMMARY.fullmatch(words[0][1][:100]):
            labels[at] = words[0][0]
    return labels


def _is_unlabelled(cells: pl.DataFrame) -> bool:
    """Whether the last row has figures alone, and lacks a cell that the row above it has."""
    above, last = cells.row(-2), cells.row(-1)
    lacks_one = any(cell and not below for cell, below in zip(above, last, strict=True))
    return lacks_one and all(_is_figure(cell) for cell in last if cell)
