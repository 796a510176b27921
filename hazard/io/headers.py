"""Finding the row of column names among titles, group names and units."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from hazard.io.headings import words_of as words_of

Row = Sequence[str]
Recogniser = Callable[[str], bool]

SEARCHED_ROWS = 60

_MEASUREMENT = re.compile(r"\d[.,]\d|\d\s*°")
_NUMBER = re.compile(r"[-+−]?\d[\d.,]*")
_UNITS = re.compile(
    r"[(\[]?(?:[cmk]?m|meters?|metres?|ft|km/s|gal|t/m2|kgf?/cm[2²]|m/s|m/de?t(?:ik)?|m/sec|g|s|sec|kpa|mpa|kn|kn/m[23²³]|%"
    r"|°|dd|dms|deg|degrees?|decimal degrees|derajat(?: desimal)?|desimal"
    r"|(?:blows|pukulan)(?: ?/ ?[\w. ]+)?)[)\]]?"
)
_ANGLE_PARTS = {
    "deg": ("°", "º", "o", "d", "deg", "der", "derajat", "degrees"),
    "min": ("'", "’", "′", "m", "min", "menit", "minutes"),
    "sec": ('"', "''", "”", "″", "s", "sec", "det", "detik", "seconds"),
}
_ANGLE_PART_OF = {mark: part for part, marks in _ANGLE_PARTS.items() for mark in marks}


@dataclass(frozen=True, slots=True)
class Header:
    """`names` are "" where a column has none. `start` indexes the first row of data."""

    names: tuple[str, ...]
    row: int | None
    start: int
    units: tuple[str, ...] = ()

    def units_by_name(self) -> dict[str, str]:
        pairs = zip(distinct_names(self.names), self.units, strict=False)
        return {name: unit for name, unit in pairs if _UNITS.fullmatch(unit.casefold())}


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
        return Header(("",) * max(map(len, rows[start:]), default=0), None, start)
    names = list(rows[index])
    if index and stated is None:
        names = _completed_from_above(names, rows[index - 1])
    start = index + 1
    if start < len(rows) and (parted := _with_angle_parts(names, rows[start])):
        names, start = parted, start + 1
    units: Row = ()
    while start < len(rows) and _is_subheading(rows[start]):
        if any(_UNITS.fullmatch(cell.casefold()) for cell in rows[start]):
            units = rows[start]
        start += 1
    return Header(tuple(names), index, start, tuple(units))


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

    def merit(index: int) -> tuple[int, int]:
        row = rows[index]
        is_remark = _filled(row) == 1 and index < first_full
        hits = 0 if is_remark or _has_measurements(row) else recognised_in(row, recognise)
        return min(hits, 1) if has_figures(row) else hits, _filled(row)

    # A row of data may hold an expected word by chance, so below the first it takes two.
    for candidates, enough in ((range(first_data), 1), (range(first_data, len(rows)), 2)):
        best = max(candidates, key=merit, default=None)
        if best is not None and merit(best)[0] >= enough:
            return best
    row = rows[first_full]
    is_data = _has_measurements(row) or all(_NUMBER.fullmatch(cell) for cell in row if cell)
    return None if is_data and not recognised_in(row, recognise) else first_full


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


def _completed_from_above(names: list[str], above: Row) -> list[str]:
    """In a header of two rows, a name that spans both is stored in the upper one."""
    if _filled(above) < 2:
        return names
    names = names + [""] * (len(above) - len(names))
    return [name or (above[at] if at < len(above) else "") for at, name in enumerate(names)]


def _with_angle_parts(names: list[str], below: Row) -> list[str] | None:
    """`Lintang` over columns of degrees, minutes and seconds names all of them."""
    parts = [_ANGLE_PART_OF.get(cell.casefold().strip("()[]. ")) for cell in below]
    if not any(parts[at : at + 2] == ["deg", "min"] for at in range(len(parts))):
        return None
    names = names + [""] * (len(below) - len(names))
    group = ""
    for at, part in enumerate(parts):
        group = names[at] or group
        if below[at]:
            names[at] = f"{group} {part or below[at]}".strip()
    return names


def _is_subheading(row: Row) -> bool:
    """Units, a rule, or the column numbers that official tables carry."""
    cells = [cell.casefold() for cell in row if cell]
    numbers = [cell.strip("()[]") for cell in cells]
    if numbers == [str(number) for number in range(1, len(cells) + 1)] and len(cells) > 1:
        return len(cells) > 3 or numbers != cells
    words = [cell for cell in cells if cell.strip("-–:()[]")]
    if words:
        return all(_UNITS.fullmatch(word) for word in words)
    # Dashes alone, in every column, may be a site whose position is missing.
    return 0 < len(cells) < len(row) or any("---" in cell for cell in cells)
