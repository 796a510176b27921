"""Columns of numbers held as text, under either decimal mark."""

from __future__ import annotations

from collections.abc import Iterable

import polars as pl

from hazard.numbers import EITHER_WAY, decimals_pattern, grouped_pattern, readings_of

BLANKS = ("", "-", "--", "–", "—", "n/a", "n.a.", "na", "nan", "null", "none")

_SAMPLE_ROWS = 2000


def unnamed(cells: pl.Series) -> pl.Series:
    """Polars takes a name such as `^a$` or `*` for a pattern, even in the methods of a Series."""
    return cells.alias("")


def is_blank(cells: pl.Expr) -> pl.Expr:
    """Empty, or one of the usual ways to say so."""
    return cells.str.strip_chars().str.to_lowercase().is_in(BLANKS).fill_null(True)


def decimal_mark(columns: Iterable[pl.Series]) -> str | None:
    """The mark that the first rows show beyond doubt; None if they show neither, or both."""
    samples = [column.head(_SAMPLE_ROWS) for column in columns]
    cells = pl.concat([pl.Series(dtype=pl.String), *samples]).str.strip_chars()
    telling = cells.filter(~cells.str.contains(EITHER_WAY))
    shown = [mark for mark in ".," if telling.str.contains(decimals_pattern(mark)).any()]
    return shown[0] if len(shown) == 1 else None


def read_numbers(cells: pl.Series, decimal: str | None, units: Iterable[str] = ()) -> pl.Series:
    """Null where a cell is blank, NaN where it is no number or could be two.

    A cell that can be read in only one way is read so, whatever `decimal` says.
    """
    if cells.dtype.is_numeric():
        return cells.cast(pl.Float64).fill_nan(None)
    cells = cells.cast(pl.String)
    plain = cells.cast(pl.Float64, strict=False)
    if decimal == "." and plain.null_count() == cells.null_count() and plain.is_finite().all():
        return plain
    text = pl.col("text")
    digits = (
        pl.when(text.str.contains(EITHER_WAY))
        .then(_pointed(text, decimal) if decimal else None)
        .when(text.str.contains(decimals_pattern(",")) | text.str.contains(grouped_pattern(".")))
        .then(_pointed(text, ","))
        .when(text.str.contains(decimals_pattern(".")) | text.str.contains(grouped_pattern(",")))
        .then(_pointed(text, "."))
        .otherwise(text)
    )
    number = digits.cast(pl.Float64, strict=False)
    known = pl.when(number.is_finite()).then(number).otherwise(float("nan"))
    table = pl.LazyFrame({"typed": cells}).with_columns(text=_tidied(pl.col("typed"), units))
    return table.select(pl.when(~is_blank(pl.col("typed"))).then(known)).collect().to_series()


def reads_either_way(cell: str) -> bool:
    return len(readings_of(cell)) > 1


def _tidied(cells: pl.Expr, units: Iterable[str]) -> pl.Expr:
    text = cells.str.normalize("NFKC").str.strip_chars().str.strip_prefix("'")
    if endings := "|".join(map(pl.escape_regex, units)):
        text = text.str.replace(rf"(?i)\s*(?:{endings})$", "")
    return text.str.replace("^[−–]", "-")


def _pointed(text: pl.Expr, mark: str) -> pl.Expr:
    if mark == ".":
        return text.str.replace_many([",", " "], ["", ""])
    return text.str.replace_many([".", " ", ","], ["", "", "."])
