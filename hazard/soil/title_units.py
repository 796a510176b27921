"""Units that a soil log gives only in a title or a footnote."""

from __future__ import annotations

import re
from collections.abc import Iterator

from hazard.errors import InvalidInputError
from hazard.io.headings.soil import DEPTHS
from hazard.io.tables import Table
from hazard.notices import Notice
from hazard.soil.columns import Column
from hazard.text import Text, quoted
from hazard.units import LENGTH, VELOCITY

_UNIT = r"(?:[cm]?m|(?:[cs]enti)?met(?:er|re)s?|ft|feet|foot|kaki|inch(?:es)?|inci)"
_ALONE = rf"(?<![a-z/])(?<!per )(?<!/ )(?P<unit>{_UNIT})(?![a-z0-9/²³])"
_DEPTH = r"(?:depths?|kedalaman|tebal|ketebalan|thickness(?:es)?)"
_LINKS = (
    r"(?:\W+(?:in|are|is|all|given|measured|and|of|units?|layers?|dalam|dlm|satuan|dan|semua"
    r"|dinyatakan|diukur|ditulis|lapisan|uji|adalah))*[\s:=(\[,]+"
)
_STATED = re.compile(rf"\b(?:{_DEPTH}|satuan|units?){_LINKS}{_ALONE}")
# A log whose total depth is given in feet may well be in feet throughout.
_HINTED = re.compile(
    rf"(?<![\d\s.,])[\s.,]*{_ALONE}|{_DEPTH}[^\d;]{{0,20}}[\d.,]+ ?(?P<total>ft|feet|cm)\b"
)
_OTHER_SUBJECT = re.compile(
    r"(?:diam|ø|casing|hammer|palu|jatuh|drop|penetra|muka air|\bm\.?a\.?t\b|water|gwl|elev"
    r"|sampler|tabung|blows|pukulan)[^\d;]*[\d.,]* ?$"
)
_SPELLINGS = {"foot": "ft", "kaki": "ft", "inci": "inch", "senti": "centi"}
_LONGEST_LINE = 500


def add_title_units(table: Table, columns: dict[str, Column]) -> list[Notice]:
    """Give the depths and Vs that have no unit the one in the text. In doubt, this stops."""
    below = (odd.cells for odd in table.left_out if odd.kind == "footnote")
    lines = [*table.titles, *(" ".join(filter(None, cells)) for cells in below)]
    lines = [line[:_LONGEST_LINE] for line in lines]
    lengths = {unit: line for line in lines for unit in _lengths_in(line, _STATED)}
    hints = {unit: line for line in lines for unit in _lengths_in(line, _HINTED)}
    speeds = {unit: line for line in lines if (unit := VELOCITY.stated_in(line))}
    in_headings = {columns[role].factor for role in DEPTHS if role in columns} - {None}
    notices = []
    for role, column in columns.items():
        if role not in (*DEPTHS, "vs") or column.factor is not None:
            continue
        dimension, usual = (VELOCITY, "m/s") if role == "vs" else (LENGTH, "m")
        said = speeds if role == "vs" else lengths or hints
        for unit, line in said.items():
            if unit == usual:
                continue
            facts = {"column": quoted(column.name), "text": quoted(line, 80)}
            factor = dimension.sizes[unit]
            if len(said) > 1 or said is hints or (role != "vs" and in_headings - {factor}):
                example = " / ".join(quoted(f"{column.name} ({each})") for each in (usual, unit))
                raise InvalidInputError(
                    Text(
                        "Column {column} has no unit, and the file says {text}. Put the unit in "
                        "the heading, as in {example}."
                    ).format(**facts, example=example),
                    "soil_log",
                )
            columns[role] = column._replace(factor=factor)
            notices.append(
                Notice(
                    "table_read",
                    Text("Column {column} is read in {unit}, because the file says {text}.").format(
                        **facts, unit=unit
                    ),
                )
            )
    return notices


def _lengths_in(line: str, form: re.Pattern[str]) -> Iterator[str]:
    """Less those of the hammer, the casing or the water table."""
    line = line.casefold()
    for found in form.finditer(line):
        group = found.lastgroup or "unit"
        is_of_depths = form is _STATED and re.match(_DEPTH, found[0])
        if is_of_depths or not _OTHER_SUBJECT.search(line[: found.start(group)]):
            word = found[group]
            for typed, known in _SPELLINGS.items():
                word = word.replace(typed, known)
            if unit := LENGTH.named(word):
                yield unit
