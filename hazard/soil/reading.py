"""The boreholes in a CSV, XLSX or AGS file, as laboratories deliver them."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby, pairwise
from math import nan
from operator import itemgetter
from pathlib import Path

from hazard.errors import InvalidInputError, LimitExceededError, UnreadableFileError
from hazard.io.ags import is_ags
from hazard.io.body import listed_rows
from hazard.io.headings import words_of
from hazard.io.headings.soil import DEPTHS, INCREMENTS, borehole_named_in, is_log_heading
from hazard.io.numbers import BLANKS
from hazard.io.refusals import listed
from hazard.io.tables import Limits, ReadOptions, Table, read_tables
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.soil.ags import ags_rows
from hazard.soil.columns import (
    Column,
    Layout,
    NoLogError,
    check_roles,
    find_layouts,
    is_labelling,
    may_be_boreholes,
)
from hazard.soil.layering import log_of
from hazard.soil.log import MAX_LAYERS, MEASURE_RANGES, PROFILE_DEPTH, SoilLog
from hazard.soil.rows import LogRow, mention_in, read_rows, special_named
from hazard.soil.rules import apply_rules
from hazard.soil.title_units import add_title_units
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS
from hazard.text import Text, quoted
from hazard.validation import located

MAX_BOREHOLES = 200
MAX_FILE_BYTES = 50_000_000
_LIMITS = Limits(rows=MAX_LAYERS, unpacked_bytes=MAX_FILE_BYTES)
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
class _Borehole:
    """`rivals` are the same rows by each column of blows, where those may be separate boreholes."""

    name: str
    rows: list[LogRow] = field(default_factory=list)
    notices: Sequence[Notice] = ()
    is_numbered: bool = False
    rivals: dict[str, list[LogRow]] = field(default_factory=dict)


def read_boreholes(
    path: str | os.PathLike[str],
    *,
    borehole: str | None = None,
    columns: Mapping[str, str] | None = None,
    continue_last_layer: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
) -> tuple[SoilLog, ...]:
    """Read every borehole in a file. Columns are found by name, in English or Indonesian.

    Args:
        path: A CSV, XLSX or AGS 4 file, with one layer or one test to a row.
        borehole: Read only the borehole of this name.
        columns: The column for a role, as in `{"n": "N60"}`, or "" to use none. The roles are top,
            bottom, depth, thickness, vs, n, n1, n2, n3, su, qu, pi, ll, pl, w, special and
            borehole.
        continue_last_layer: State, as an engineer, that the last layer goes on to 30 m.
        sheet: Read only this sheet of a workbook.
        encoding: The code page of a text file, if it is not detected.

    Returns:
        The boreholes in the order of the file. `classify_soil` and `soil_log=` take them together.
    """
    path, chosen = Path(path), {role.casefold(): name for role, name in (columns or {}).items()}
    check_roles(chosen)
    with _about(path):
        found = _named_apart(_boreholes(path, chosen, ReadOptions(encoding, sheet=sheet)))
        holes = _tested(found) if borehole is None else [_picked(found, borehole)]
        return tuple(_log(hole, continue_last_layer, len(found) > 1) for hole in holes)


def read_soil_log(
    path: str | os.PathLike[str],
    *,
    borehole: str | None = None,
    columns: Mapping[str, str] | None = None,
    continue_last_layer: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
) -> SoilLog:
    """Read one borehole from a file.

    Args:
        path: A CSV, XLSX or AGS 4 file, with one layer or one test to a row.
        borehole: Which borehole. It is needed if the file holds several.
        columns: The column for a role, as for `read_boreholes`.
        continue_last_layer: State, as an engineer, that the last layer goes on to 30 m.
        sheet: The sheet of a workbook.
        encoding: The code page of a text file, if it is not detected.

    Returns:
        The layers, with notices on how the file was read.
    """
    log, *others = logs = read_boreholes(
        path,
        borehole=borehole,
        columns=columns,
        continue_last_layer=continue_last_layer,
        sheet=sheet,
        encoding=encoding,
    )
    if others:
        with _about(Path(path)):
            raise InvalidInputError(
                Text(
                    "It holds the boreholes {names}. Pick one with `borehole`, or read all with "
                    "`read_boreholes()`."
                ).format(names=listed([x.name for x in logs])),
                "borehole",
            )
    return log


@contextmanager
def _about(path: Path) -> Iterator[None]:
    """Start a message with the file's name, which the table reader has done for its own."""
    try:
        yield
    except UnreadableFileError:
        raise
    except InvalidInputError:
        with located(quoted(path.name)):
            raise


def _log(hole: _Borehole, continue_last_layer: bool, is_one_of_several: bool) -> SoilLog:
    with located(quoted(hole.name)) if is_one_of_several else nullcontext():
        log = log_of(hole.rows, hole.name, continue_last_layer, hole.is_numbered)
        if hole.rivals:
            _check_rivals(hole, log, continue_last_layer)
    return replace(log, notices=(*log.notices, *hole.notices))


def _check_rivals(hole: _Borehole, log: SoilLog, continue_last_layer: bool) -> None:
    """Increments or boreholes: it need not be settled if the class is the same."""
    edition = EDITIONS[DEFAULT_EDITION]
    added, apart = apply_rules(log, edition).soil.site_class, []
    for rows in hole.rivals.values():
        with suppress(InvalidInputError):  # a column that is no log by itself
            rival = log_of(rows, "", continue_last_layer, hole.is_numbered)
            apart.append(apply_rules(rival, edition).soil.site_class)
    if max(apart, default=added) != added:
        names = list(hole.rivals)
        facts = {"columns": listed(names), "last": names[-1], "added": added, "apart": max(apart)}
        raise InvalidInputError(
            Text(
                "The columns {columns} give {added} as the increments of one test, but {apart} as "
                'separate boreholes. If they are increments, use `columns="n3={last}"`. If they '
                'are boreholes, class each one as in `columns="n={last}"`, or give them headings '
                "such as SPT BH-1."
            ).format(**facts),
            "columns",
        )


def _boreholes(path: Path, chosen: Mapping[str, str], options: ReadOptions) -> list[_Borehole]:
    too_large = Text("A soil log may have at most {megabytes} MB and {count} boreholes.").format(
        megabytes=MAX_FILE_BYTES // 10**6, count=MAX_BOREHOLES
    )
    if path.is_file() and path.stat().st_size > MAX_FILE_BYTES:
        raise LimitExceededError(too_large, "soil_log")
    if is_ags(path):
        if chosen:
            raise InvalidInputError(
                Text("An AGS file names its own columns, so `columns` does not apply."), "columns"
            )
        tests, notices = ags_rows(path, options.encoding, _LIMITS)
        holes = [_Borehole(name, rows, notices, True) for name, rows in tests.items()]
    else:
        named = {words_of(name) for name in chosen.values() if name}
        tables = read_tables(
            path, lambda cell: is_log_heading(cell) or words_of(cell) in named, options, _LIMITS
        )
        holes = _in_tables(tables, chosen)
    if len(holes) > MAX_BOREHOLES:
        raise LimitExceededError(too_large, "soil_log")
    if not holes:
        raise InvalidInputError(Text("The soil log has no layers."), "soil_log")
    return holes


def _in_tables(tables: Sequence[Table], chosen: Mapping[str, str]) -> list[_Borehole]:
    """A sheet without a measure, such as a CPT, is left out if another sheet holds a log."""
    holes: list[_Borehole] = []
    left_out: dict[str, InvalidInputError] = {}
    for table in tables:
        sheet = (table.sheet or "") if len(tables) > 1 else ""
        try:
            with located(quoted(sheet)) if sheet else nullcontext():
                found = list(_in_table(table, chosen))
        except NoLogError as error:
            left_out[sheet] = error
        else:
            holes += [replace(hole, name=hole.name or sheet) for hole in found]
    if left_out and not holes:
        raise next(iter(left_out.values()))
    notices = [
        Notice("sheet_left_out", Text("The sheet {sheet} is left out.").format(sheet=quoted(s)))
        for s in left_out
    ]
    return [replace(hole, notices=(*hole.notices, *notices)) for hole in holes]


def _in_table(table: Table, chosen: Mapping[str, str]) -> Iterator[_Borehole]:
    layouts, notices = find_layouts(table, chosen)
    layouts = [_with_borehole_column(table, layout, chosen) for layout in layouts]
    notices += [Notice("table_read", note) for note in table.notes]
    notices += _unused_columns(table, layouts)
    for layout in layouts:
        about_units = add_title_units(table, layout.columns)
        body, texts = _split_off_text(table, layout.columns)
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


def _add_rivals(
    holes: Sequence[_Borehole], table: Table, layout: Layout, texts: Mapping[int, list[str]]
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
    return replace(table, frame=table.frame[kept], rows=[table.rows[at] for at in kept]), texts


def _split(table: Table, layout: Layout, texts: Mapping[int, list[str]]) -> list[_Borehole]:
    """A borehole starts at a new name, or where the depths or the layer numbers start again."""
    rows, columns = read_rows(table, layout.columns), layout.columns
    blank: list[str | None] = [None] * len(rows)
    names, numbers, descriptions = (
        table.text(columns[role].name) if role in columns else blank
        for role in ("borehole", "number", "description")
    )
    titled = next(filter(None, map(borehole_named_in, reversed(table.titles))), "")
    holes: list[_Borehole] = []
    by_name: dict[str, _Borehole] = {}
    hole = None
    for at, row in enumerate(rows):
        above = rows[at - 1].number if at else 0
        between = [cell for n in range(above + 1, row.number) for cell in texts.get(n, ())]
        name = names[at] or next(filter(None, map(borehole_named_in, between)), "")
        is_break = row.number > above + 1
        renumbered = numbers[at] == "1" and numbers[at - 1] not in (None, "1")
        if name and not layout.borehole:
            hole = by_name.get(_key(name))
        elif hole and _starts_again(hole.rows[-1], row, is_break, renumbered):
            hole, name = None, " ".join(between[:1])
        if hole is None:
            hole = _Borehole(name or layout.borehole or ("" if holes else titled))
            by_name[_key(hole.name)] = hole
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


def _key(name: str) -> str:
    """BH-01, bh 1 and BH1 are one name."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", "".join(words_of(name))) or name


def _named_apart(holes: Sequence[_Borehole]) -> list[_Borehole]:
    """Of several boreholes, one without a name is named by its place in the file."""
    seen: Counter[str] = Counter()
    named = []
    for number, hole in enumerate(holes, 1):
        name = quoted(hole.name or (number if len(holes) > 1 else ""))[1:-1]
        seen[name] += 1
        named.append(replace(hole, name=name if seen[name] == 1 else f"{name} ({seen[name]})"))
    return named


def _picked(holes: Sequence[_Borehole], typed: str) -> _Borehole:
    for hole in sorted(holes, key=lambda hole: hole.name != typed):
        if _key(hole.name) == _key(str(typed)):
            return hole
    message = (
        Text("It has no borehole {typed}. Its boreholes are {names}.")
        if holes[0].name
        else Text("It has no borehole {typed}: it holds one log, without a name.")
    )
    names = listed([hole.name for hole in holes])
    raise InvalidInputError(message.format(typed=quoted(typed), names=names), "borehole")


def _tested(holes: Sequence[_Borehole]) -> Sequence[_Borehole]:
    def is_tested(hole: _Borehole) -> bool:
        return any(row.special or row.measures.keys() & {"vs", "n", "su"} for row in hole.rows)

    tested = list(filter(is_tested, holes))
    if len(tested) in (0, len(holes)):
        return holes
    names = listed([hole.name for hole in holes if not is_tested(hole)])
    notice = Notice(
        "boreholes_left_out",
        Text("These boreholes have no Vs, N or su, and are left out: {names}.").format(names=names),
    )
    return [replace(hole, notices=(*hole.notices, notice)) for hole in tested]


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
