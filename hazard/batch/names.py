"""The names of a result's columns, beside those of the input."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import pairwise

PREFIX = "sni_"

_YEAR = r"(?:_\d{4})?"


def free_name(name: str, taken: Iterable[str]) -> str:
    """The input keeps its names. Where one is also ours, ours gains a prefix."""
    taken = set(taken)
    while name in taken:
        name = PREFIX + name
    return name


def input_columns(columns: Iterable[object]) -> list[str]:
    """The columns of a batch result that were there before it."""
    names = [str(column) for column in columns]
    return names[: max(result_starts(names), default=len(names))]


def result_column(columns: Iterable[object], name: str) -> str | None:
    """The column of a batch result that holds `name`, for the newest of its editions."""
    names = [str(column) for column in columns]
    ours = names[max(result_starts(names), default=0) :]
    return next((column for column in ours if _is_named(column, name)), None)


def earlier_results(names: list[str]) -> set[str]:
    """The columns that an earlier batch added, even if some were deleted since."""
    ours = {name for name, after in pairwise(names) if _is_low_end_of(name, after)}
    for start in result_starts(names):
        last = (at for at in range(start, len(names)) if _is_named(names[at], "lon_wgs84"))
        ours.update(names[start : next(last, len(names)) + 1])
    return ours


def result_starts(names: list[str]) -> list[int]:
    """Where the columns of each batch begin. Those of its further editions do not count."""
    starts: list[int] = []
    inside = False
    for at, name in enumerate(names):
        opening = zip(names[at : at + 3], ("status", "message", "warning"), strict=False)
        if sum(_is_named(column, ours) for column, ours in opening) == 3:
            if not (inside and name[-1].isdigit()):
                starts.append(at)
            inside = True
        inside = inside and not _is_named(name, "lon_wgs84")
    return starts


def _is_named(column: str, name: str) -> bool:
    return re.fullmatch(f"(?:{PREFIX})*{re.escape(name)}{_YEAR}", column) is not None


def _is_low_end_of(name: str, after: str) -> bool:
    return any(_is_named(name, of) and _is_named(after, f"{of}_low") for of in ("ss", "s1", "pga"))
