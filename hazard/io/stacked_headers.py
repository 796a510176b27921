"""Headers of several rows: which rows belong to one, and the name that they give each column.

A merged cell holds its text in its first row and column, and a CSV file saved from the sheet looks
the same. So the blanks are all that is needed to see how far a heading reaches.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from hazard.io.headings import is_unit, words_of
from hazard.io.headings.positions import angle_part, hemisphere_of, is_position_heading

Row = Sequence[str]
Recogniser = Callable[[str], bool]

MOST_ROWS = 4
_LONGEST_HEADING = 60
_NO_UNIT = "-–:()[]"
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_FIGURE = re.compile(r"[-+−<>]?\d[\d.,]*|.*\d[.,]\d{2}.*|.*\d\s*°.*")


class Column(NamedTuple):
    """`groups` are the headings above the name, from the top."""

    name: str
    unit: str = ""
    groups: tuple[str, ...] = ()


def extent(rows: Sequence[Row], anchor: int, recognise: Recogniser) -> tuple[int, int]:
    """The first row of the header that `anchor` is in, and the first below it. Rows are as wide."""
    top, start = anchor, anchor + 1
    has_data = [any(cells) for cells in zip(rows[anchor], *rows[start:], strict=True)]
    for at in range(anchor - 1, max(anchor - MOST_ROWS, -1), -1):
        row = rows[at]
        if not any(row) or _has_figures(row) or any(map(is_title, row)):
            break
        below = _joined(rows[at + 1 : start])
        nameless = [n for n, name in enumerate(below) if has_data[n] and not name]
        adds_to_names = _spans(row) or _completes(row, below, below, recognise)
        if any(row[n] for n in nameless) or (at == top - 1 and adds_to_names):
            top = at
    for row in rows[start:]:
        has_room = start - top < MOST_ROWS
        is_more = has_room and _continues(_joined(rows[top:start]), row, recognise)
        if not (is_more or _is_legend(row)):
            break
        start += 1
    return top, start


def columns_of(header: Sequence[Row], recognise: Recogniser) -> list[Column]:
    """A column goes by its own heading, and by its group's too where that alone says too little."""
    named = [
        row for row in header[1:] if not _is_numbering(row) or _numbers_a_group(header[0], row)
    ]
    below = list(map(_with_angle_parts, named))
    rows = [header[0], *([cell if cell.strip(_NO_UNIT) else "" for cell in row] for row in below)]
    paths = _paths([*map(_over_the_degrees, rows, rows[1:]), rows[-1]], recognise)
    counts = Counter(path.name for path in paths)
    columns = []
    for name, unit, groups in paths:
        if name and groups:
            full = f"{groups[-1]} {name}"
            says_more = recognise(full) and (not recognise(name) or _YEAR.search(groups[-1]))
            if says_more or counts[name] > 1:
                name, groups = full, groups[:-1]
        columns.append(Column(name, unit, groups))
    return columns


def _paths(rows: Sequence[Row], recognise: Recogniser) -> list[Column]:
    """Each column's own cells as its name, under the headings that it shares with a neighbour."""
    stacks = list(zip(*rows, strict=True))
    columns, above = [], list[str]()
    for stack, following in zip(stacks, [*stacks[1:], ()], strict=True):
        if not any(stack):
            columns.append(Column(""))
            above = []
            continue
        first = _first_filled(stack)
        cells = [*above[:first], *[""] * (first - len(above)), *stack[first:]]
        lowest = max(level for level, cell in enumerate(stack) if cell)
        above = cells[:lowest]
        shared = max(first, min(_first_filled(following), lowest))
        groups, own = ([cell for cell in part if cell] for part in (cells[:shared], cells[shared:]))
        # Under Lintang, S is south or seconds of arc, and no unit of time.
        is_part = own[-1] in ("deg", "sec") and bool(groups)
        is_part |= hemisphere_of(own[-1]) is not None and is_position_heading([*groups, *own][0])
        is_below_a_name = len(groups + own) > 1 and not is_part
        unit = own.pop() if is_below_a_name and _states_unit(own[-1], recognise) else ""
        name = _one_name(own, recognise) if own else groups.pop()
        columns.append(Column(name, unit, tuple(groups)))
    return columns


def _over_the_degrees(row: Row, below: Row) -> Row:
    """Without a merged cell, people centre Lintang by typing it over the minutes."""
    moved = list(row)
    for at, parts in enumerate(pairwise(below)):
        if parts == ("deg", "min") and not row[at]:
            moved[at], moved[at + 1] = row[at + 1], ""
    return moved


def _first_filled(stack: Sequence[str]) -> int:
    return next((level for level, cell in enumerate(stack) if cell), 0)


def _states_unit(cell: str, recognise: Recogniser) -> bool:
    """N is a newton in one table, and a blow count in another."""
    return is_unit(cell) and not recognise(cell)


def _one_name(cells: list[str], recognise: Recogniser) -> str:
    """A name that wraps over two rows, or is given in two languages."""
    name = " ".join(dict.fromkeys(cells))
    return cells[0] if all(map(recognise, cells)) and not recognise(name) else name


def _joined(rows: Sequence[Row]) -> list[str]:
    return [" ".join(filter(None, stack)) for stack in zip(*rows, strict=True)]


def _has_figures(row: Row) -> bool:
    return any(_FIGURE.fullmatch(cell[:200]) and not _YEAR.fullmatch(cell) for cell in row)


def is_title(cell: str) -> bool:
    return (
        len(cell) > _LONGEST_HEADING or cell.startswith((":", "# ", "TABLE:")) or cell.endswith(":")
    )


def _spans(row: Row) -> bool:
    """Each heading has a blank to its right, as over a group. One at the far left is a title."""
    return any(row[1:]) and not any(left and right for left, right in pairwise([*row, "end"]))


def _completes(upper: Row, lower: Row, so_far: Row, recognise: Recogniser) -> bool:
    """`Kelas` over `Situs`: the two rows give a name where the header `so_far` has none."""
    return any(
        above and below and recognise(f"{above} {below}") and not any(map(recognise, (above, name)))
        for above, below, name in zip(upper, lower, so_far, strict=True)
    )


def _continues(names: Row, row: Row, recognise: Recogniser) -> bool:
    """Whether a row below the names holds more of them, and no data."""
    if _has_figures(row):
        return _is_scale(names, row)
    if _with_angle_parts(row) is not row:
        return True
    first = _first_filled(names)
    # The column that numbers or names the rows is blank, unless it heads a group itself.
    if not row[first] or (first + 1 < len(names) and not names[first + 1]):
        gaps = [at for at in range(first + 1, len(row)) if row[at] and not names[at]]
        if any(row[at - 1] for at in gaps):
            return True
    known = [name for name, cell in zip(names, row, strict=True) if cell and recognise(cell)]
    if len(known) > 1 and not all(known):
        return True
    pairs = [(name, cell) for name, cell in zip(names, row, strict=True) if name and cell]
    if sum(recognise(name) and recognise(cell) for name, cell in pairs) > 1:
        return True
    if sum(is_position_heading(name) and bool(hemisphere_of(cell)) for name, cell in pairs) > 1:
        return True
    if not row[first] and pairs and all(cell[0] + cell[-1] == "()" for cell in row if cell):
        return True
    return not row[first] and _completes(names, row, names, recognise)


def _is_scale(names: Row, row: Row) -> bool:
    """15, 30, 45 under Blows, or the axis of a graph, in a row that is blank under other names."""
    heads = [at for at, name in enumerate(names) if name]
    spans = [row[start:end] for start, end in pairwise([*heads, len(row)])]
    if spans and not any(spans[0]) and not any(span[0] for span in spans if len(span) == 1):
        scales = [[cell for cell in span if cell] for span in spans if _has_figures(span)]
        return bool(scales) and all(map(_rises_evenly, scales))
    return False


def _rises_evenly(cells: Row) -> bool:
    if len(cells) < 3 or not all(cell.isdecimal() and len(cell) < 4 for cell in cells):
        return False
    numbers = list(map(int, cells))
    steps = {after - before for before, after in pairwise(numbers)}
    is_axis = steps in ({5}, {10}, {15}, {20}) and numbers[0] in (0, *steps)
    return is_axis or numbers in ([15] * 3, [1, 2, 3])


def _with_angle_parts(row: Row) -> Row:
    """The row with one spelling for degrees, minutes and seconds, if it has them side by side."""
    parts = [angle_part(cell) if _is_one_word(cell) else None for cell in row]
    if ("deg", "min") not in pairwise(parts):
        return row
    follows = [False, *(part in ("deg", "min") for part in parts)]
    return [
        part if part and (part == "deg" or after_part) else cell
        for cell, part, after_part in zip(row, parts, follows, strict=False)
    ]


def _is_one_word(cell: str) -> bool:
    return len(words_of(cell)) <= 1 and not any(map(str.isdigit, cell))


def _is_legend(row: Row) -> bool:
    """A row of units, a rule, or the column numbers that official tables carry."""
    words = [cell for cell in row if cell.strip(_NO_UNIT)]
    return _is_numbering(row) or (bool(words) and all(map(is_unit, words)))


def _numbers_a_group(names: Row, row: Row) -> bool:
    """1 to 4 under one heading name its columns, and do not count those of the table."""
    filled = [at for at, cell in enumerate(row) if cell.isdecimal()]
    return bool(filled) and filled[0] > 0 and not any(names[filled[0] + 1 : filled[-1] + 1])


def _is_numbering(row: Row) -> bool:
    """Column numbers, or a rule."""
    cells = [cell for cell in row if cell]
    numbers = [cell.strip("()[]") for cell in cells]
    if numbers == [str(number) for number in range(1, len(cells) + 1)] and len(cells) > 1:
        return len(cells) > 3 or numbers != cells
    if any(cell.strip(_NO_UNIT) for cell in cells):
        return False
    # Dashes alone, in every column, may be a site whose position is missing.
    return 0 < len(cells) < len(row) or any("---" in cell for cell in cells)
