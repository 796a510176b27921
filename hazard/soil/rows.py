"""The rows of a soil log as numbers, from cells as laboratories fill them in."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import isnan
from unicodedata import normalize

import polars as pl

from hazard.errors import InvalidInputError
from hazard.io.headings import words_of
from hazard.io.headings.soil import DEPTHS, INCREMENTS
from hazard.io.numbers import BLANKS
from hazard.io.tables import Table
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.soil.blows import REFUSAL_BLOWS, about_count, as_count, is_refusal, n_of_increments
from hazard.soil.columns import Column
from hazard.soil.log import MEASURE_RANGES, Special
from hazard.text import Text, joined, quoted
from hazard.validation import located

Cells = Sequence[str | None]
Numbers = list[float | None]

ROW = Text("row {row}")

_I = re.IGNORECASE
_RANGE = re.compile(r"±? ?([-−]?\d[\d.,]*) *m? *(?:[-–—~]|to|s[/.]?d\.?|sampai|hingga) *(.+)", _I)
_HALF_SPACE = re.compile(r"half[- _]?space|ruang paruh|setengah ruang|∞|\binf(?:init[ey])?\b", _I)
_AND_BELOW = re.compile(r"[>≥]=? *(\d[\d.,]*) *m?|(\d[\d.,]*) *m? *(?:\+|[-–] *(?:~|dst\.?))")
_TUBES = r"uds|u?d|u|ds|undisturbed|(?:tak|tidak) terganggu|tabung|shelby|piston|core|coring"
_NO_BLOWS = re.compile(rf"(?:{_TUBES})\b.{{0,12}}|uds?\d+", _I)
# An SPT gives a disturbed sample too, so these words do not rule out a test in their row.
_SAMPLE = re.compile(
    rf"{_NO_BLOWS.pattern}|ds\d+|(?:disturbed|terganggu|bulk|sampel|sample|contoh|no test"
    r"|not tested|(?:tak|tidak) diuji)\b.{0,16}",
    _I,
)
_SPT = re.compile(r"(?:n[- ]?)?spt\W*\d*", _I)
_NON_PLASTIC = re.compile(r"n[./]?p\.?|non[- ]?plasti[cs]", _I)
_YES, _NO = {"yes", "y", "ya", "true", "1", "x", "v"}, {"no", "n", "tidak", "false", "0", *BLANKS}
_MORE_SPECIALS = {
    Special.ORGANIC_CLAY: "organic organik",
    Special.LIQUEFIABLE: "liquefaction likuifaksi likuefaksi",
    Special.VERY_SENSITIVE: "sensitive sensitif",
    Special.ROCK: "batu",
}
_SPECIALS = {
    words_of(name): kind
    for kind in Special
    for name in (kind.text.en, kind.text.id, *_MORE_SPECIALS.get(kind, "").split())
}
_GRAVEST_FIRST = sorted(
    Special, key=lambda kind: (kind is Special.ROCK, kind in (Special.PEAT, Special.ORGANIC_CLAY))
)
_SPECIAL_WORD = re.compile(
    r"peat|gambut|(?<!in)(?<!an)organi[ck]|li[qk]u[ei]f|sensiti|cemented|sementasi", _I
)


@dataclass(frozen=True)
class LogRow:
    """A layer or a test, with whichever depths its row gives, in m.

    `is_sample` marks a row that is known to be a sample or a test, and no layer. `is_open` marks
    one that says that it has no bottom. `shares_depths` marks one whose depths are merged with
    those of the row above.
    """

    number: int
    top: float | None = None
    bottom: float | None = None
    depth: float | None = None
    thickness: float | None = None
    measures: Mapping[str, float] = field(default_factory=dict)
    special: Special | None = None
    is_sample: bool = False
    is_open: bool = False
    shares_depths: bool = False
    notices: tuple[Notice, ...] = ()

    @property
    def is_untested(self) -> bool:
        return not self.measures and self.special is None

    @property
    def is_no_layer(self) -> bool:
        """Whatever a row is called, it is only the way to the next test if it has no strength."""
        return self.is_sample or not (self.special or self.measures.keys() & {"vs", "n", "su"})


def read_rows(table: Table, columns: Mapping[str, Column]) -> list[LogRow]:
    """One for each row of the table."""
    depths, open_rows = _depths(table, columns)
    measures = {
        key: read_measure(table, key, columns[key]) for key in MEASURE_RANGES if key in columns
    }
    added = _added_increments(table, columns, measures)
    derived = list(_derive_measures(table, columns, measures))
    merged = [set(table.merged.get(columns[role].name, ())) for role in DEPTHS if role in columns]
    counts = {r: table.text(columns[r].name) for r in ("n", *INCREMENTS) if r in columns}
    driven = counts.keys() - {"n"}
    # Where the tests are marked SPT, any other word in that column names a sample.
    kinds = [kind for kind in map(table.text, table.columns) if any(map(_is_spt, kind))]
    rows = []
    for at, (cells, special) in enumerate(
        zip(table.frame.rows(), _specials(table, columns), strict=True)
    ):
        number, texts = table.rows[at], list(filter(None, cells))
        is_sample = any(map(_SAMPLE.fullmatch, texts))
        given = {k: v for k, values in measures.items() if (v := values[at]) is not None}
        is_undriven = is_sample and "n3" in counts and not any(counts[r][at] for r in driven)
        if given.get("n") == 0 and (is_undriven or any(map(_NO_BLOWS.fullmatch, texts))):
            del given["n"]  # a formula for N shows 0 in the row of a sample
        notices = derived + [
            Notice(
                "n_from_increments", Text("N is taken as N2 + N3, the blows for the last 0.3 m.")
            )
        ] * (at in added)
        for role, column in counts.items():
            notices += about_count(column[at], is_whole_test=role == "n")
        notices += mention_in(number, texts) if special is None else []
        rows.append(
            LogRow(
                number,
                **{role: values[at] for role, values in depths.items()},
                measures=given,
                special=special,
                is_sample=is_sample or ("n" not in given and any(kind[at] for kind in kinds)),
                is_open=at in open_rows or any(map(_HALF_SPACE.search, texts)),
                shares_depths=all(number in each for each in merged),
                notices=tuple(notices),
            )
        )
    return rows


def _is_spt(cell: str | None) -> bool:
    return bool(cell and _SPT.fullmatch(cell))


def read_measure(table: Table, role: str, column: Column) -> Numbers:
    cells = [_as_number(role, cell) for cell in table.text(column.name)]
    values = read_cells(table, column, cells, "" if role in INCREMENTS else MEASURE_RANGES[role][2])
    known = [value for value in values if value]
    # A spreadsheet stores 40% as 0.4, and laboratories often give su in kg/cm².
    if role in ("pi", "w") and known and max(known) < 3 and min(known) < 1:
        raise InvalidInputError(
            Text("Column {column} seems to hold fractions. Write 40 for 40%.").format(
                column=quoted(column.name)
            ),
            "soil_log",
        )
    if role == "su" and known and max(known) < 5 and column.factor is None:
        raise InvalidInputError(
            Text(
                "Column {column} is too small for kPa. Put its unit in the heading, as in su "
                '(kg/cm2). If it is no strength, leave it out with `columns="su="`.'
            ).format(column=quoted(column.name)),
            "soil_log",
        )
    return values


def read_cells(table: Table, column: Column, cells: Cells, unit: str) -> Numbers:
    """`cells` stand in for those of the column. `unit` may follow a number."""
    factor = column.factor or 1.0
    cleaned = replace(table, frame=pl.Series(column.name, cells, pl.String).to_frame())
    values = cleaned.numbers(column.name, [unit] if unit and factor == 1 else [])
    return [None if isnan(value) else tidy(value * factor) for value in values.tolist()]


def mention_in(row: int, texts: Sequence[str]) -> list[Notice]:
    said = (
        Text(
            "Row {row} says {typed}, but a description does not set the class. If such layers are "
            "peat, organic clay, liquefiable, very sensitive or weakly cemented, say so in the "
            'column "special": the site may be SF.'
        ).format(row=row, typed=quoted(t))
        for t in texts
        if _SPECIAL_WORD.search(t)
    )
    return [Notice("special_soil_mentioned", text) for text in said][:1]


def special_named(typed: str) -> Special | None:
    return _SPECIALS.get(words_of(typed))


def _as_number(role: str, cell: str | None) -> str | None:
    cell = normalize("NFKC", cell or "")
    if _SAMPLE.fullmatch(cell):
        return None
    if role in ("n", *INCREMENTS):
        return as_count(cell, is_whole_test=role == "n")
    return "0" if role == "pi" and _NON_PLASTIC.fullmatch(cell) else cell


def _derive_measures(
    table: Table, columns: Mapping[str, Column], measures: dict[str, Numbers]
) -> Iterator[Notice]:
    """Fill in su from qu, and PI from the Atterberg limits."""
    if qu := columns.get("qu"):
        halves = [value and value / 2 for value in read_measure(table, "su", qu)]
        stated = measures.get("su", halves)
        measures["su"] = [
            half if su is None else su for su, half in zip(stated, halves, strict=True)
        ]
        yield Notice(
            "su_from_qu",
            Text(
                "Where su is not given, it is half of {column}, the unconfined compressive "
                'strength. If that is something else, leave it out with `columns="qu="`.'
            ).format(column=quoted(qu.name)),
        )
    if "ll" in columns:
        limits = (read_measure(table, "pi", columns[role]) for role in ("ll", "pl"))
        # NP in either limit is read as 0, and makes the soil non-plastic.
        measures["pi"] = [
            0.0 if 0 in (ll, pl) else ll and pl and max(tidy(ll - pl), 0.0)
            for ll, pl in zip(*limits, strict=True)
        ]
        yield Notice("pi_from_limits", Text("PI is taken as LL - PL."))


def _added_increments(
    table: Table, columns: Mapping[str, Column], measures: dict[str, Numbers]
) -> set[int]:
    """Fill in N from N2 + N3 where it is not written, and say in which rows."""
    if "n3" not in columns:
        return set()
    blank: Numbers = [None] * len(table)
    parts = [read_measure(table, r, columns[r]) if r in columns else blank for r in INCREMENTS]
    *written, totals = (
        table.text(columns[role].name) if role in columns else [None] * len(table)
        for role in (*INCREMENTS, "n")
    )
    blows, added = measures.setdefault("n", blank.copy()), set()
    for at, counts in enumerate(zip(*parts, strict=True)):
        cells = [column[at] for column in written]
        total = n_of_increments(counts, cells)
        # A formula that adds the increments shows 0 for text such as 50/10.
        if (stated := blows[at]) is None or (total and not stated):
            blows[at] = total
            added |= set() if total is None else {at}
            continue
        # After a refusal, laboratories scale N up from a part of the drive.
        is_whole = None not in counts[1:] and not any(map(is_refusal, (*cells, totals[at])))
        if is_whole and total is not None and total < min(stated, REFUSAL_BLOWS):
            message = Text(
                'In row {row}, N is {stated}, but N2 + N3 is {added}. Use `columns="n3=NAME"` '
                'to add the increments, or `columns="n=NAME"` to take N as written.'
            ).format(row=table.rows[at], stated=stated, added=float(total))
            raise InvalidInputError(message, "columns")
    return added


def _depths(table: Table, columns: Mapping[str, Column]) -> tuple[dict[str, Numbers], set[int]]:
    """By role, and the rows that have no bottom. A depth may be a range, such as 0-2.5."""
    cells = {r: (columns[r], table.text(columns[r].name)) for r in DEPTHS if r in columns}
    if "depth" in cells:
        column, typed = cells["depth"]
        ends = [_ends_of(cell) for cell in typed]
        if any(top for top, _ in ends):
            del cells["depth"]
            cells.setdefault("top", (column, [top for top, _ in ends]))
            cells.setdefault("bottom", (column, [bottom for _, bottom in ends]))
    depths, open_rows = {}, set()
    for role, (column, typed) in cells.items():
        is_open = [bool(c and (_HALF_SPACE.search(c) or _AND_BELOW.fullmatch(c))) for c in typed]
        open_rows |= {at for at, flag in enumerate(is_open) if flag}
        kept = [None if flag else cell for cell, flag in zip(typed, is_open, strict=True)]
        values = read_cells(table, column, kept, "m")
        if len({value > 0 for value in values if value}) > 1:
            raise InvalidInputError(
                Text(
                    "Column {column} has both positive and negative numbers, like elevations. Give "
                    "depths below the ground surface."
                ).format(column=quoted(column.name)),
                "soil_log",
            )
        depths[role] = [value and abs(value) for value in values]
    return depths, open_rows


def _ends_of(cell: str | None) -> tuple[str | None, str | None]:
    if below := _AND_BELOW.fullmatch(cell or ""):
        return below[1] or below[2], "inf"
    if found := _RANGE.fullmatch(re.sub(r"[()]", "", cell or "")):
        return found[1].lstrip("-−"), found[2].lstrip("-−")
    return None, cell


def _specials(table: Table, columns: Mapping[str, Column]) -> Iterator[Special | None]:
    """From the column "special", or from a column of yes and no such as "liquefiable"."""
    named = columns["special"].name if "special" in columns else None
    marks = {n: table.text(n) for n in table.columns if n == named or special_named(n)}
    for at, row in enumerate(table.rows):
        with located(ROW.format(row=row)):
            found = [
                _special(cell) if name == named else _ticked(name, cell)
                for name, cells in marks.items()
                if (cell := cells[at]) and cell.casefold() not in _NO
            ]
        yield min(found, key=_GRAVEST_FIRST.index, default=None)


def _special(cell: str) -> Special:
    if kind := special_named(cell):
        return kind
    kinds = joined(kind.text for kind in Special)
    raise InvalidInputError(
        Text("{typed} is not one of {kinds}. Leave ordinary soil blank.").format(
            typed=quoted(cell), kinds=kinds
        ),
        "special",
    )


def _ticked(column: str, cell: str) -> Special:
    if cell.casefold() not in _YES:
        raise InvalidInputError(
            Text("Column {column} takes yes or no.").format(column=quoted(column)), "special"
        )
    return _special(column)
