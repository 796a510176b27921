"""The boreholes in a CSV file, a workbook or an AGS file, as laboratories deliver them."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from pathlib import Path

from hazard.errors import InvalidInputError, LimitExceededError, UnreadableFileError
from hazard.io.ags import is_ags
from hazard.io.headings import words_of
from hazard.io.headings.soil import is_log_heading
from hazard.io.refusals import listed
from hazard.io.tables import Limits, ReadOptions, Table, read_tables
from hazard.notices import Notice
from hazard.soil.ags import ags_rows
from hazard.soil.boreholes import Borehole, boreholes_in, check_row_count
from hazard.soil.columns import (
    NoLogError,
    check_roles,
)
from hazard.soil.layering import log_of
from hazard.soil.log import SoilLog, borehole_key
from hazard.soil.rules import apply_rules
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS
from hazard.text import Text, quoted
from hazard.validation import located

MAX_BOREHOLES = 200
MAX_FILE_BYTES = 50_000_000
_LIMITS = Limits(rows=500_000, unpacked_bytes=MAX_FILE_BYTES)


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
        path: A CSV, XLSX, XLS, ODS or AGS 4 file, with one layer or one test to a row.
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
        wanted = None if borehole is None else str(borehole)
        found = _named_apart(_boreholes(path, chosen, ReadOptions(encoding, sheet=sheet), wanted))
        holes = _tested(found) if wanted is None else [_picked(found, wanted)]
        if len(holes) > MAX_BOREHOLES:
            message = Text(
                "At most {most} boreholes are classed at once. Pick one with `borehole`."
            )
            raise LimitExceededError(message.format(most=MAX_BOREHOLES), "borehole")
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
        path: A CSV, XLSX, XLS, ODS or AGS 4 file, with one layer or one test to a row.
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


def _log(hole: Borehole, continue_last_layer: bool, is_one_of_several: bool) -> SoilLog:
    with located(quoted(hole.name)) if is_one_of_several else nullcontext():
        log = log_of(hole.rows, hole.name, continue_last_layer, hole.is_numbered)
        if hole.rivals:
            _check_rivals(hole, log, continue_last_layer)
    return replace(log, notices=(*log.notices, *hole.notices))


def _check_rivals(hole: Borehole, log: SoilLog, continue_last_layer: bool) -> None:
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


def _boreholes(
    path: Path, chosen: Mapping[str, str], options: ReadOptions, wanted: str | None
) -> list[Borehole]:
    if path.is_file() and path.stat().st_size > MAX_FILE_BYTES:
        message = Text("A file of soil logs may have at most {megabytes} MB.")
        raise LimitExceededError(message.format(megabytes=MAX_FILE_BYTES // 10**6), "soil_log")
    if is_ags(path):
        if chosen:
            raise InvalidInputError(
                Text("An AGS file names its own columns, so `columns` does not apply."), "columns"
            )
        tests, notices = ags_rows(path, options.encoding, _LIMITS, wanted)
        holes = [Borehole(name, rows, notices, True) for name, rows in tests.items()]
    else:
        named = {words_of(name) for name in chosen.values() if name}
        tables = read_tables(
            path, lambda cell: is_log_heading(cell) or words_of(cell) in named, options, _LIMITS
        )
        holes = _in_tables(tables, chosen, wanted)
    if not holes:
        raise InvalidInputError(Text("The soil log has no layers."), "soil_log")
    return holes


def _in_tables(
    tables: Sequence[Table], chosen: Mapping[str, str], wanted: str | None
) -> list[Borehole]:
    """A sheet without a measure, such as a CPT, is left out if another sheet holds a log."""
    holes: list[Borehole] = []
    left_out: dict[str, InvalidInputError] = {}
    for table in tables:
        sheet = (table.sheet or "") if len(tables) > 1 else ""
        try:
            with located(quoted(sheet)) if sheet else nullcontext():
                found = list(boreholes_in(table, chosen, wanted))
        except NoLogError as error:
            left_out[sheet] = error
        else:
            holes += [replace(hole, name=hole.name or sheet) for hole in found]
            check_row_count(sum(len(hole.rows) for hole in holes) if wanted is None else 0)
    if left_out and not holes:
        raise next(iter(left_out.values()))
    notices = [
        Notice("sheet_left_out", Text("The sheet {sheet} is left out.").format(sheet=quoted(s)))
        for s in left_out
    ]
    return [replace(hole, notices=(*hole.notices, *notices)) for hole in holes]


def _named_apart(holes: Sequence[Borehole]) -> list[Borehole]:
    """Of several boreholes, one without a name is named by its place in the file."""
    seen: Counter[str] = Counter()
    named = []
    for number, hole in enumerate(holes, 1):
        name = quoted(hole.name or (number if len(holes) > 1 else ""))[1:-1]
        seen[name] += 1
        named.append(replace(hole, name=name if seen[name] == 1 else f"{name} ({seen[name]})"))
    return named


def _picked(holes: Sequence[Borehole], typed: str) -> Borehole:
    for hole in sorted(holes, key=lambda hole: hole.name != typed):
        if borehole_key(hole.name) == borehole_key(typed):
            return hole
    message = (
        Text("It has no borehole {typed}. Its boreholes are {names}.")
        if holes[0].name
        else Text("It has no borehole {typed}: it holds one log, without a name.")
    )
    names = listed([hole.name for hole in holes])
    raise InvalidInputError(message.format(typed=quoted(typed), names=names), "borehole")


def _tested(holes: Sequence[Borehole]) -> Sequence[Borehole]:
    def is_tested(hole: Borehole) -> bool:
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
