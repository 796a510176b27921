"""The boreholes in one table: which rows belong to each."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby, pairwise
from math import nan
from operator import itemgetter

import polars as pl

from hazard.errors import InvalidInputError, LimitExceededError
from hazard.io.body import listed_rows
from hazard.io.headings.soil import DEPTHS, INCREMENTS, borehole_named_in
from hazard.io.numbers import BLANKS
from hazard.io.tables import Table
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.soil.columns import (
    Column,
    Layout,
    find_layouts,
    is_labelling,
    may_be_boreholes,
)
from hazard.soil.log import MEASURE_RANGES, PROFILE_DEPTH, borehole_key
from hazard.soil.rows import LogRow, mention_in, read_rows, special_named
from hazard.soil.title_units import add_title_units
from hazard.text import Text, quoted

# Rows are read one by one, so a larger table must be cut down to one borehole first.
MOST_ROWS_AT_ONCE = 20_000
_FIGURE = re.compile(r"['>≥=+±.,−(\s-]*\d")
# The table reader spares a row that may be a site named Total, but no layer is called so.
_RESULT = re.compile(
    r"(?:vs|n|su)[ _,(]*30\b|kelas situs|site class|[Σ∑]"
    r"|(?:(?:n|vs|su|n-?spt) )?(?:(?:sub ?)?total|jumlah|rata[- ]?rata|rerata|mean|average)"
    r"(?: (?:n|vs|su|n-?spt))?\W*$",
    re.IGNORECASE,
)
# In m. Less than this on either side of a break is no borehole of its own.
_LEAST_BOREHOLE = 10.0


@dataclass
class Borehole:
    """`rivals` are the same rows by each column of blows, where those may be separate boreholes."""

    name: str
    rows: list[LogRow] = field(default_factory=list)
    notices: Sequence[Notice] = ()
    is_numbered: bool = False
    rivals: dict[str, list[LogRow]] = field(default_factory=dict)


def boreholes_in(table: Table, chosen: Mapping[str, str], wanted: str | None) -> Iterator[Borehole]:
    """`chosen` are the user's columns. Boreholes other than the one `wanted` may be passed over."""
    layouts, notices = find_layouts(table, chosen)
    layouts = [_with_borehole_column(table, layout, chosen) for layout in layouts]
    notices += [Notice("table_read", note) for note in table.notes]
    notices += _unused_columns(table, layouts)
    for layout in layouts:
        about_units = add_title_units(table, layout.columns)
        names = _names_by_row(table, layout) if wanted is not None else pl.Series(dtype=pl.String)
        known = names.drop_nulls().unique(maintain_order=True).to_list()
        own = [name for name in known if borehole_key(name) == borehole_key(wanted or "")]
        if known and not own and len(table) > MOST_ROWS_AT_ONCE:
            yield from map(Borehole, known)
            continue
        part = only_rows(table, names.is_in(own).arg_true().to_list()) if own else table
        check_row_count(len(part))
        body, texts = _split_off_text(part, layout.columns)
        if not (
            layout.borehole or {*layout.columns, *chosen} & {"borehole", "top", "bottom", "depth"}
        ):
            _check_no_grouping(body, layout.columns)
        holes = _split(body, layout, texts)
        if may_be_boreholes(table, layout):
            _add_rivals(holes, body, layout, texts)
        for hole in holes:
            hole.notices = (*notices, *about_units, *_about_text_rows(texts), *hole.notices)
            yield hole


def check_row_count(count: int) -> None:
    if count > MOST_ROWS_AT_ONCE:
        message = Text(
            "At most {most} rows are classed at once. Pick one borehole with `borehole`; their "
            "names must stand in a column."
        )
        raise LimitExceededError(message.format(most=MOST_ROWS_AT_ONCE), "borehole")


def _names_by_row(table: Table, layout: Layout) -> pl.Series:
    """Empty without a column of names. A name holds until the next."""
    if layout.borehole or "borehole" not in layout.columns:
        return pl.Series(dtype=pl.String)
    return table.cells(layout.columns["borehole"].name).forward_fill()


def only_rows(table: Table, kept: list[int]) -> Table:
    return replace(table, frame=table.frame[kept], rows=[table.rows[at] for at in kept])


def _add_rivals(
    holes: Sequence[Borehole], table: Table, layout: Layout, texts: Mapping[int, list[str]]
) -> None:
    others = {role: column for role, column in layout.columns.items() if role not in INCREMENTS}
    for column in filter(None, map(layout.columns.get, INCREMENTS)):
        rivals = _split(table, Layout(column.name, others | {"n": column}), texts)
        for hole, rival in zip(holes, rivals, strict=False):
            hole.rivals[column.name] = rival.rows


def _with_borehole_column(table: Table, layout: Layout, chosen: Mapping[str, str]) -> Layout:
    """Names such as BH-01 mark the column, whatever it is called. Row numbers do not."""
    if "borehole" in chosen:
        return layout
    columns = dict(layout.columns)
    named = columns.pop("borehole", None)
    for name in sorted(table.columns, key=lambda name: not named or name != named.name):
        cells = list(filter(None, table.text(name)))
        is_named = bool(named and name == named.name and len(set(cells)) < max(len(table), 2))
        if cells and (is_named or all(borehole_named_in(cell) == cell for cell in cells)):
            return layout._replace(columns=columns | {"borehole": Column(name)})
    return layout._replace(columns=columns)


def _split_off_text(
    table: Table, columns: Mapping[str, Column]
) -> tuple[Table, dict[int, list[str]]]:
    """The rows with a depth or a measure, and the cells of the others by their row numbers."""
    roles = [role for role in (*DEPTHS, *MEASURE_RANGES, *INCREMENTS) if role in columns]
    places = [table.columns.index(columns[role].name) for role in roles]
    kept, texts = [], {}
    for at, row in enumerate(table.frame.rows()):
        cells = [cell for cell in row if cell and cell.casefold() not in BLANKS]
        has_figure = any(_FIGURE.match(row[place] or "") for place in places)
        if has_figure and not any(map(_RESULT.match, cells)):
            kept.append(at)
        else:
            texts[table.rows[at]] = cells
    return only_rows(table, kept), texts


def _split(table: Table, layout: Layout, texts: Mapping[int, list[str]]) -> list[Borehole]:
    """A borehole starts at a new name, or where the depths or the layer numbers start again."""
    rows, columns = read_rows(table, layout.columns), layout.columns
    blank: list[str | None] = [None] * len(rows)
    names, numbers, descriptions = (
        table.text(columns[role].name) if role in columns else blank
        for role in ("borehole", "number", "description")
    )
    titled = next(filter(None, map(borehole_named_in, reversed(table.titles))), "")
    holes: list[Borehole] = []
    by_name: dict[str, Borehole] = {}
    hole = None
    for at, row in enumerate(rows):
        above = rows[at - 1].number if at else 0
        between = [cell for n in range(above + 1, row.number) for cell in texts.get(n, ())]
        name = names[at] or next(filter(None, map(borehole_named_in, between)), "")
        is_break = row.number > above + 1
        renumbered = numbers[at] == "1" and numbers[at - 1] not in (None, "1")
        if name and not layout.borehole:
            hole = by_name.get(borehole_key(name))
        elif hole and _starts_again(hole.rows[-1], row, is_break, renumbered):
            hole, name = None, " ".join(between[:1])
        if hole is None:
            hole = Borehole(name or layout.borehole or ("" if holes else titled))
            by_name[borehole_key(hole.name)] = hole
            holes.append(hole)
        mentions = [
            m for n in range(above + 1, row.number) for m in mention_in(n, texts.get(n, ()))
        ]
        # Side by side, a blank is a depth at which only another borehole was tested.
        is_sample = row.is_sample or bool(layout.borehole and row.is_untested)
        hole.rows.append(replace(row, notices=(*row.notices, *mentions), is_sample=is_sample))
        hole.is_numbered = bool(numbers[at] or descriptions[at] or names[at])
    if not columns.keys() & {"borehole", "number", "top", "bottom", "depth"}:
        for hole in holes:
            _check_is_one(hole.rows)
            hole.notices = list(_second_borehole(hole.rows))[:1]
    return holes


def _starts_again(above: LogRow, row: LogRow, is_break: bool, renumbered: bool) -> bool:
    upper, lower = (each.bottom or each.depth or each.top for each in (above, row))
    if upper is None:
        return renumbered
    is_shallower = (lower or 0) < upper and (row.bottom, row.depth, row.top) != (None,) * 3
    return is_shallower and (is_break or renumbered)


def _check_is_one(rows: Sequence[LogRow]) -> None:
    """With thicknesses alone, only a break in the rows shows where another borehole may start."""
    breaks = [at for at, (a, b) in enumerate(pairwise(rows), 1) if b.number > a.number + 1]
    is_spaced = len(breaks) == len(rows) - 1 > 1
    for at in [] if is_spaced else breaks:
        sides = (sum(row.thickness or 0 for row in side) for side in (rows[:at], rows[at:]))
        if min(sides) >= _LEAST_BOREHOLE:
            raise InvalidInputError(
                Text(
                    "Row {row} may continue the borehole above it, or start another. Name each "
                    'borehole in a column "borehole".'
                ).format(row=rows[at].number),
                "soil_log",
            )


def _second_borehole(rows: Sequence[LogRow]) -> Iterator[Notice]:
    """A soft layer at depth is possible, so a fall back to the first row's value is only a sign."""
    depths = list(accumulate(row.thickness or 0 for row in rows))
    for (above, row), depth in zip(pairwise(rows), depths, strict=False):
        if min(depth, depths[-1] - depth) >= _LEAST_BOREHOLE and depths[-1] > PROFILE_DEPTH:
            for key in ("n", "vs", "su"):
                first, upper, own = (each.measures.get(key, nan) for each in (rows[0], above, row))
                if own <= 0.7 * upper and own <= 1.5 * first:
                    text = Text(
                        "At row {row}, {depth} m down, the soil becomes as soft as at the surface "
                        "again. If another borehole starts there, name each in a column "
                        '"borehole": the site may be softer.'
                    ).format(row=row.number, depth=tidy(depth))
                    yield Notice("may_be_two_boreholes", text)


def _check_no_grouping(table: Table, columns: Mapping[str, Column]) -> None:
    """With thicknesses alone, a column that parts the rows into deep groups may name boreholes."""
    thicknesses = [row.thickness or 0 for row in read_rows(table, columns)]
    known = {column.name for role, column in columns.items() if role != "number"}
    for name in [name for name in table.columns if name not in known and not special_named(name)]:
        labels = table.cells(name).forward_fill().to_list()
        runs = groupby(zip(labels, thicknesses, strict=True), key=itemgetter(0))
        depths = [sum(thickness for _, thickness in run) for _, run in runs]
        is_text = not all(_FIGURE.match(label or "0") for label in labels)
        if is_text and 1 < len(depths) < len(labels) and min(depths) >= _LEAST_BOREHOLE:
            raise InvalidInputError(
                Text(
                    'Column {column} may name several boreholes. Use `columns="borehole=NAME"` if '
                    'it does, or `columns="borehole="` if this is one borehole.'
                ).format(column=quoted(name)),
                "columns",
            )


def _unused_columns(table: Table, layouts: Sequence[Layout]) -> Iterator[Notice]:
    """A misspelt measure, or a flag under another name, must not go missing without a word."""
    used = [column.name for layout in layouts for column in layout.columns.values()]
    used += [name for name in table.columns if special_named(name) or is_labelling(table, name)]
    for note in table.unused(used):
        yield Notice(
            "columns_unused",
            note + Text('If one of them holds Vs, N or su, name it as in `columns="su=NAME"`.'),
        )


def _about_text_rows(texts: Mapping[int, list[str]]) -> Iterator[Notice]:
    rows = [row for row, cells in texts.items() if cells and not any(map(borehole_named_in, cells))]
    if rows:
        yield Notice(
            "table_read",
            Text("These rows hold no layer, and are left out: {rows}.").format(
                rows=listed_rows(rows)
            ),
        )
