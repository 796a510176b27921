"""The tables in a workbook that ETABS exports: a title, a row of headings, a row of units."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isfinite
from pathlib import Path

from hazard.errors import InvalidInputError
from hazard.io.limits import Limits
from hazard.io.sheets import open_workbook
from hazard.numbers import parse_number
from hazard.text import Text, quoted
from hazard.units import FORCE, GRAVITY, LENGTH, MASS, TIME, Dimension
from hazard.validation import located

STORIES = "Story Definitions"
MASSES = "Centers Of Mass And Rigidity"
MODES = "Modal Participating Mass Ratios"
DISPLACEMENTS = "Diaphragm Center Of Mass Displacements"
DRIFTS = "Story Drifts"
FORCES = "Story Forces"
STIFFNESS = "Story Stiffness"
END_DRIFTS = "Story Max Over Avg Drifts"
END_DISPLACEMENTS = "Story Max Over Avg Displacements"
DIAPHRAGM_DRIFTS = "Diaphragm Max Over Avg Drifts"

CASE_TABLES = (
    DISPLACEMENTS,
    DRIFTS,
    FORCES,
    STIFFNESS,
    END_DRIFTS,
    END_DISPLACEMENTS,
    DIAPHRAGM_DRIFTS,
)
_SHORT_NAMES = {
    "Diaphragm CM Displacements": DISPLACEMENTS,
    "Story Max Over Avg Disp": END_DISPLACEMENTS,
}

_TITLE_LINE = re.compile(r"table *:(.*)", re.IGNORECASE)


Row = Mapping[str, str]
# The size of a unit, as it is spelt in the row of units, in the unit that we use.
Conversion = Callable[[str], float | None]


def plain(text: str) -> str:
    """Case, spaces and punctuation do not matter in a title, a heading or a name."""
    return re.sub(r"[\W_]+", "", text.casefold())


_TITLES = {plain(title): title for title in (STORIES, MASSES, MODES, *CASE_TABLES)}
_TITLES |= {plain(name): title for name, title in _SHORT_NAMES.items()}


def _size(dimension: Dimension, unit: str, times: float = 1.0) -> float | None:
    name = dimension.named(unit)
    return dimension.sizes[name] * times if name else None


def _force_per_length(force: str, length: str, times: float = 1.0) -> float | None:
    kn, metres = _size(FORCE, force), _size(LENGTH, length)
    return kn / metres * times if kn and metres else None


def to_m(unit: str) -> float | None:
    return _size(LENGTH, unit)


def to_mm(unit: str) -> float | None:
    return _size(LENGTH, unit, 1000)


def to_kn(unit: str) -> float | None:
    return _size(FORCE, unit)


def to_seconds(unit: str) -> float | None:
    return _size(TIME, unit)


def to_kn_per_m(unit: str) -> float | None:
    force, _, length = unit.partition("/")
    return _force_per_length(force, length)


def to_weight_kn(unit: str) -> float | None:
    """From a mass, such as kg or kN-s²/m."""
    if parts := re.fullmatch(r"(\w+)[- ·*]s(?:ec)?\^?[2²]/(\w+)", unit):
        return _force_per_length(parts[1], parts[2], GRAVITY)
    return _size(MASS, unit, GRAVITY / 1000)


def as_written(unit: str) -> float:
    """For numbers that are only compared with each other."""
    return 1.0


def to_fraction(unit: str) -> float | None:
    return {"": 1.0, "unitless": 1.0, "m/m": 1.0, "mm/mm": 1.0, "%": 0.01}.get(unit.casefold())


@dataclass(frozen=True)
class EtabsTable:
    """`units` and each of `rows` are by plain heading."""

    title: str
    units: Row
    rows: Sequence[Row]

    def has(self, heading: str) -> bool:
        return plain(heading) in self.units

    def unit(self, heading: str) -> str:
        if not self.has(heading):
            with located(self.title):
                raise InvalidInputError(
                    Text("It has no column {heading}.").format(heading=heading), "file"
                )
        return self.units[plain(heading)]

    def texts(self, heading: str) -> list[str]:
        self.unit(heading)
        key = plain(heading)
        return [row[key] for row in self.rows]

    def texts_or_blanks(self, heading: str) -> list[str]:
        """A column that not every export has."""
        return self.texts(heading) if self.has(heading) else [""] * len(self.rows)

    def numbers(self, heading: str, conversion: Conversion) -> list[float | None]:
        """A column in our unit. None is a blank cell."""
        unit, cells = self.unit(heading), self.texts(heading)
        with located(f"{self.title}, {heading}"):
            if (size := conversion(unit)) is None:
                raise InvalidInputError(
                    Text(
                        "The unit of {heading} is {unit}, which is not known. Export the table "
                        "again with its row of units, in SI units."
                    ).format(heading=heading, unit=quoted(unit)),
                    "file",
                )
            return [_number(cell) * size if cell else None for cell in cells]

    def where(self, heading: str, keep: Callable[[str], bool]) -> EtabsTable:
        """The rows whose cell in one column is kept."""
        pairs = zip(self.rows, self.texts(heading), strict=True)
        return replace(self, rows=[row for row, cell in pairs if keep(cell)])


def _number(cell: str) -> float:
    """ETABS stores numbers as numbers. Only a cell that someone has typed over can be text."""
    try:
        if isfinite(number := float(cell)):
            return number
    except ValueError:
        pass
    return parse_number(cell, "file", (-1e15, 1e15))


def read_tables(path: Path, limits: Limits) -> dict[str, EtabsTable]:
    """The tables that the checks use and that have rows, by title. No other sheet is loaded."""
    tables: dict[str, EtabsTable] = {}
    sheets: dict[str, str] = {}
    with open_workbook(path, limits) as book:
        named = [name for name in book if _may_hold_a_table(name)]
        is_renamed = plain(STORIES) not in map(plain, named)
        for name in book if is_renamed else named:
            if table := _table(name, book[name]().cells.fill_null("").iter_rows()):
                if (first := sheets.setdefault(table.title, name)) != name:
                    with located(table.title):
                        message = Text(
                            "The sheets {first} and {second} both hold this table. Delete one."
                        ).format(first=quoted(first), second=quoted(name))
                        raise InvalidInputError(message, "file")
                tables[table.title] = table
    return tables


def _may_hold_a_table(sheet: str) -> bool:
    """A sheet's name is the title with letters left out. Excel adds a number to a copy."""
    name = plain(sheet).rstrip("0123456789")
    return len(name) >= 8 and any(
        title.startswith(name[:3]) and all(letter in letters for letter in name)
        for title, letters in ((title, iter(title)) for title in _TITLES)
    )


def _table(sheet: str, cells: Iterable[Sequence[str]]) -> EtabsTable | None:
    """Notes above the headings are passed over. Without a title, the sheet's name stands for it."""
    rows = [row for row in ([cell.strip() for cell in row] for row in cells) if any(row)]
    lines = (_TITLE_LINE.fullmatch("".join(row)) for row in rows[:10])
    start, written = next(((n, line[1]) for n, line in enumerate(lines, 1) if line), (0, sheet))
    start = next((n for n in range(start, len(rows)) if sum(map(bool, rows[n])) > 1), len(rows))
    if (title := _TITLES.get(plain(written))) is None or len(rows) <= start:
        return None
    # "Drift/" is the drift as a fraction, which Excel may have turned into a date.
    headings = [cell if cell.endswith("/") else plain(cell) for cell in rows[start]]
    body = [dict(zip(headings, row, strict=True)) for row in rows[start + 1 :]]
    # The row of units is blank under the names, and wholly blank in a table of ratios.
    has_units = body and not any(body[0].get(key) for key in ("story", "name", "case", "mode"))
    units = body.pop(0) if has_units else dict.fromkeys(headings, "")
    return EtabsTable(title, units, body) if body else None
