"""The tables that ETABS exports: a title, a row of headings, a row of units."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile, pairwise, zip_longest
from pathlib import Path, PurePosixPath

from hazard.building.etabs.units import Conversion, parse_units
from hazard.errors import InvalidInputError
from hazard.io.cell_rows import CellRows, read_cell_rows
from hazard.io.limits import Limits
from hazard.numbers import parse_number, readings_of
from hazard.text import Text, quoted
from hazard.validation import located

STORIES = "Story Definitions"
BASE_STORY = "Tower and Base Story Definitions"
PATTERNS = "Load Pattern Definitions"
PROGRAM = "Program Control"
MASSES = "Centers Of Mass And Rigidity"
DIAPHRAGM_MASSES = "Mass Summary by Diaphragm"
STOREY_MASSES = "Mass Summary by Story"
MODES = "Modal Participating Mass Ratios"
REACTIONS = "Base Reactions"
DISPLACEMENTS = "Diaphragm Center Of Mass Displacements"
DRIFTS = "Story Drifts"
FORCES = "Story Forces"
STIFFNESS = "Story Stiffness"
END_DRIFTS = "Story Max Over Avg Drifts"
END_DISPLACEMENTS = "Story Max Over Avg Displacements"
DIAPHRAGM_DRIFTS = "Diaphragm Max Over Avg Drifts"

CASE = "Output Case"
CASE_TABLES = (
    *(FORCES, REACTIONS, DISPLACEMENTS, DRIFTS),
    *(STIFFNESS, END_DRIFTS, END_DISPLACEMENTS, DIAPHRAGM_DRIFTS),
)
# The headings that tell a table without a title. The first that fits is taken.
_TOLD_BY = {
    STORIES: "tower name height",
    BASE_STORY: "bselev",
    PATTERNS: "name type selfweightmultiplier",
    PROGRAM: "currunits",
    MASSES: "story massx xcm",
    DIAPHRAGM_MASSES: "story diaphragm massx",
    MODES: "mode period ux sumux",
    REACTIONS: "outputcase fx fz -story",
    DISPLACEMENTS: "story diaphragm outputcase ux",
    STOREY_MASSES: "story ux -outputcase -label",
    DRIFTS: "story outputcase drift",
    FORCES: "story outputcase location vx",
    STIFFNESS: "story stiffx",
    END_DRIFTS: "story direction maxdrift",
    END_DISPLACEMENTS: "story maximum average",
    DIAPHRAGM_DRIFTS: "story item maxdrift",
}
# As sheets are named, and as ETABS 2013 to 2016 has them.
_OTHER_TITLES = {
    "Diaphragm CM Displacements": DISPLACEMENTS,
    "Story Max Over Avg Disp": END_DISPLACEMENTS,
    "Story Data": STORIES,
    "Load Patterns": PATTERNS,
    "Story Max/Avg Displacements": END_DISPLACEMENTS,
    "Story Max/Avg Drifts": END_DRIFTS,
    "Diaphragm Max/Avg Drifts": DIAPHRAGM_DRIFTS,
}
_OTHER_HEADINGS = {
    **dict.fromkeys(("loadcasecombo", "casecombo", "loadcase"), "outputcase"),
    "stiffnessx": "stiffx",
    "stiffnessy": "stiffy",
    "selfwtmult": "selfweightmultiplier",
}
# By table and kind of unit, the columns that are read and that have a unit.
_WITH_UNITS = {
    STORIES: {"length": "height elevation"},
    BASE_STORY: {"length": "bselev"},
    MASSES: {"mass": "massx massy"},
    DIAPHRAGM_MASSES: {"mass": "massx massy"},
    STOREY_MASSES: {"mass": "ux uy"},
    REACTIONS: {"force": "fx fy fz"},
    DISPLACEMENTS: {"movement": "ux uy", "length": "z"},
    DRIFTS: {"length": "z"},
    FORCES: {"force": "p vx vy"},
    STIFFNESS: {"force": "shearx sheary", "stiffness": "stiffx stiffy"},
    END_DRIFTS: {"movement": "maxdrift avgdrift"},
    END_DISPLACEMENTS: {"movement": "maximum average"},
}

_NAMES = ("story", "name", "tower", "case", "outputcase", "currunits")
_TITLE_LINE = re.compile(r"table *:(.*)", re.IGNORECASE)
_UNIT_IN_HEADING = re.compile(r"(.+?) *[(\[](.+)[)\]]")
_STEP_IN_CASE = re.compile(r"(.+) (Max|Min)")

Row = Mapping[str, str]


def plain(text: str) -> str:
    """Case, spaces and punctuation do not matter in a title, a heading or a name."""
    return re.sub(r"[\W_]+", "", text.casefold())


_TITLES = {plain(name): title for name, title in ({t: t for t in _TOLD_BY} | _OTHER_TITLES).items()}


@dataclass(frozen=True)
class EtabsTable:
    """`units` and each of `rows` are by plain heading."""

    title: str
    units: Row
    rows: Sequence[Row]
    decimal: str | None = None

    @property
    def lacking_units(self) -> dict[str, str]:
        """The kind of unit of each column that needs one and has none."""
        kinds = _WITH_UNITS.get(self.title, {}).items()
        return {h: kind for kind, each in kinds for h in each.split() if self.units.get(h) == ""}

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
            return [_number(cell, self.decimal) * size if cell else None for cell in cells]

    def where(self, heading: str, keep: Callable[[str], bool]) -> EtabsTable:
        """The rows whose cell in one column is kept."""
        pairs = zip(self.rows, self.texts(heading), strict=True)
        return replace(self, rows=[row for row, cell in pairs if keep(cell)])


def _number(cell: str, decimal: str | None) -> float:
    """A workbook stores numbers with a point. In text, the file's mark settles "1.234"."""
    if len(readings := readings_of(cell)) == 2 and (decimal or "." in cell):
        return readings[(decimal or ".") not in cell]
    return parse_number(cell, "file", (-1e15, 1e15))


def with_units(found: Mapping[str, EtabsTable], typed: str) -> dict[str, EtabsTable]:
    """The tables, with these units for the columns that state none."""
    units = parse_units(typed)
    return {
        title: replace(t, units={**t.units, **{h: units[k] for h, k in t.lacking_units.items()}})
        for title, t in found.items()
    }


def read_tables(path: Path, limits: Limits) -> dict[str, EtabsTable]:
    """The tables that the checks use and that have rows, by title. No other sheet is loaded."""
    tables: dict[str, EtabsTable] = {}
    sheets: dict[str, str] = {}
    for sheet in read_cell_rows(path, _worth_loading, limits):
        for table in _tables_in(sheet):
            if tables.setdefault(table.title, table) != table:
                message = Text("It is there twice, with other rows: in {first} and {second}.")
                names = {"first": quoted(sheets[table.title]), "second": quoted(sheet.name)}
                with located(table.title):
                    raise InvalidInputError(message.format(**names) + Text("Delete one."), "file")
            sheets[table.title] = sheet.name
    return tables


def _worth_loading(names: list[str]) -> list[str]:
    """Unless the sheets were renamed, their names tell which to pass over."""
    is_named = any(_TITLES.get(plain(name)) == STORIES for name in names)
    return list(filter(_may_hold_a_table, names)) if is_named else names


def _may_hold_a_table(sheet: str) -> bool:
    """A sheet's name is the title with letters left out. Excel adds a number to a copy."""
    name = plain(sheet).rstrip("0123456789")
    return len(name) >= 8 and any(
        title.startswith(name[:3]) and all(letter in letters for letter in name)
        for title, letters in ((title, iter(title)) for title in _TITLES)
    )


def _tables_in(sheet: CellRows) -> Iterator[EtabsTable]:
    """Each title starts a table. Without any, the sheet's name or its headings stand for it."""
    lines = (_TITLE_LINE.fullmatch("".join(row)) for row in sheet.rows)
    titles = {number: line[1] for number, line in enumerate(lines) if line}
    for start, end in pairwise([*(titles or [-1]), len(sheet.rows)]):
        rows = _without_notes(sheet.rows[start + 1 : end])
        if len(rows) < 2:
            continue
        units = dict(map(_heading_and_unit, rows[0]))
        title = _TITLES.get(plain(titles[start])) if titles else _untitled(sheet.name, units)
        if title and (table := _table(title, rows, units, sheet.decimal)).rows:
            yield table


def _without_notes(rows: list[list[str]]) -> list[list[str]]:
    """A note is a row of one cell. Under the headings, that may also be the row of units."""
    rows = list(dropwhile(lambda row: sum(map(bool, row)) == 1, rows))
    return rows[:2] + [row for row in rows[2:] if any(row[1:])]


def _heading_and_unit(cell: str) -> tuple[str, str]:
    if cell.endswith("/"):  # "Drift/" is the drift as a fraction, which Excel may make a date
        return cell, ""
    heading, unit = found.groups() if (found := _UNIT_IN_HEADING.fullmatch(cell)) else (cell, "")
    return _OTHER_HEADINGS.get(plain(heading), plain(heading)), unit


def _untitled(name: str, headings: Row) -> str | None:
    def fits(title: str) -> bool:
        return all((h.lstrip("-") in headings) != (h[0] == "-") for h in _TOLD_BY[title].split())

    stem = plain(PurePosixPath(name).stem)
    named = (title for spelling, title in _TITLES.items() if stem.endswith(spelling))
    return next(named, None) or next(filter(fits, _TOLD_BY), None)


def _table(title: str, rows: list[list[str]], units: Row, decimal: str | None) -> EtabsTable:
    headings = [_heading_and_unit(cell)[0] for cell in rows[0]]
    if title == STORIES and "name" not in headings:
        headings = ["name" if heading == "story" else heading for heading in headings]
        units = {"name": "", **units}
    body = []
    for row in (row for row in rows[1:] if row != rows[0]):
        if any(row[len(headings) :]):
            message = Text(
                "The row that starts with {cell} has more cells than there are headings."
            )
            with located(title):
                raise InvalidInputError(message.format(cell=quoted(row[0])), "file")
        cells = ("" if cell == "None" else cell for cell in row[: len(headings)])
        body.append(dict(zip_longest(headings, cells, fillvalue="")))
    # The row of units is blank under the names, and wholly blank in a table of ratios.
    is_named = body and any(body[0].get(name) not in (None, "", "Text") for name in _NAMES)
    if body and not is_named and not any(map(readings_of, rows[1])):
        units = {heading: unit or units[heading] for heading, unit in body.pop(0).items()}
    if "outputcase" in units and "steptype" not in units:  # older versions write "RSX Max"
        units = {**units, "steptype": ""}
        for cells_of in body:
            found = _STEP_IN_CASE.fullmatch(case := cells_of["outputcase"])
            cells_of["outputcase"], cells_of["steptype"] = found.groups() if found else (case, "")
    return EtabsTable(title, units, body, decimal)
