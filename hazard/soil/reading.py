"""A soil log from a CSV or XLSX file, as people save them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import isnan
from unicodedata import normalize

import polars as pl

from hazard.errors import InvalidInputError
from hazard.io.headers import words_of
from hazard.io.numbers import BLANKS
from hazard.io.refusals import listed, unreadable
from hazard.io.tables import Limits, ReadOptions, Table, read_table
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.soil.columns import Column, find_columns, is_log_column, special_named
from hazard.soil.log import MAX_LAYERS, MEASURE_RANGES, SoilLayer, SoilLog, Special
from hazard.text import Text, quoted
from hazard.validation import located

Numbers = list[float | None]

_LIMITS = Limits(rows=MAX_LAYERS, unpacked_bytes=50_000_000)
_DEPTHS = ("top", "bottom", "depth", "thickness")
_SPAN = ("top", "bottom", "thickness")
_DEPTH_RANGE = re.compile(r"(\d[\d.,]*) *m? *(?:[-–—~]|to|s/?\.?d\.?) *(\d.*)", re.IGNORECASE)
_REFUSAL = re.compile(r"[>≥]=? *(\d+)|(\d+) *(?:\+|/ *[\d.,]+ *(?:[cm]m)?)")
_NON_PLASTIC = re.compile(r"n[./]?p\.?|non[- ]?plasti[cs]", re.IGNORECASE)
_SPECIAL_WORD = re.compile(
    r"peat|gambut|(?<!in)(?<!an)organi[ck]|li[qk]u[ei]f|sensiti|cemented|sementasi", re.IGNORECASE
)
_YES, _NO = {"yes", "y", "ya", "true", "1", "x", "v"}, {"no", "n", "tidak", "false", "0", *BLANKS}
_NUMBERING = {("no",), ("n",), ("nomor",), ("layer",), ("lapisan",), ("lapis",), ("id",), ()}
_GRAVEST_FIRST = sorted(
    Special, key=lambda kind: (kind is Special.ROCK, kind in (Special.PEAT, Special.ORGANIC_CLAY))
)

_ROW = Text("row {row}", "baris {row}")
_NO_DEPTHS = Text(
    "It needs the columns top and bottom, or depth, or thickness. Its columns are {columns}.",
    "Diperlukan kolom dari dan sampai, atau kedalaman, atau tebal. Kolom yang ada: {columns}.",
)
_NO_MEASURES = Text(
    "It needs a column Vs, N or su. Its columns are {columns}.",
    "Diperlukan kolom Vs, N, atau su. Kolom yang ada: {columns}.",
)
_NO_DEPTH = Text("The layer's depth is missing.", "Kedalaman lapisan belum diisi.")
_WRONG_THICKNESS = Text(
    "The thickness, {thickness} m, does not match the depths {top} to {bottom} m.",
    "Tebalnya, {thickness} m, tidak sesuai dengan kedalaman {top} sampai {bottom} m.",
)
_TOP_OR_BOTTOM = Text(
    "A depth alone is the bottom of its layer, and cannot be 0. Give top and bottom.",
    "Kedalaman tunggal adalah dasar lapisan, dan tidak boleh 0. Isi kolom dari dan sampai.",
)
_NOT_SPECIAL = Text(
    "{typed} is not one of {kinds}. Leave ordinary soil blank.",
    "{typed} bukan salah satu dari {kinds}. Kosongkan untuk tanah biasa.",
)
_NOT_YES_OR_NO = Text("Column {column} takes yes or no.", "Kolom {column} diisi ya atau tidak.")
_FRACTIONS = Text(
    "Column {column} seems to hold fractions. Write 40 for 40%.",
    "Kolom {column} tampaknya berisi pecahan. Tulis 40 untuk 40%.",
)
_NOT_KPA = Text(
    "Column {column} is too small for kPa. Put its unit in the heading, as in su (kg/cm2).",
    "Kolom {column} terlalu kecil untuk kPa. Tulis satuannya di judul, misalnya su (kg/cm2).",
)
_UNUSED = Text("These columns are not used: {columns}.", "Kolom ini tidak dipakai: {columns}.")
_REFUSED_SPT = Text(
    "A blow count such as >50 or 50/10 counts as its first number, which is on the safe side.",
    "Nilai N seperti >50 atau 50/10 dihitung sebesar angka pertamanya; ini di sisi aman.",
)
_MENTIONED = Text(
    "Row {row} says {typed}, but a description does not set the class. If such layers are peat, "
    'organic clay, liquefiable, very sensitive or weakly cemented, say so in the column "special": '
    "the site may be SF.",
    "Baris {row} menyebut {typed}, tetapi deskripsi tidak menentukan kelas. Jika lapisan itu "
    "gambut, lempung organik, mudah likuifaksi, sangat sensitif, atau tersementasi lemah, tulis di "
    'kolom "khusus": situs ini mungkin SF.',
)


def read_soil_log(
    path: str | os.PathLike[str], *, sheet: str | None = None, encoding: str | None = None
) -> SoilLog:
    """One borehole, a layer to a row. Columns are found by name, in English or Indonesian."""
    options = ReadOptions(sheet=sheet, encoding=encoding)
    table = _without_trimmings(read_table(path, is_log_column, options, _LIMITS))
    with located(quoted(table.path.name)):
        columns = find_columns(table.columns, table.units)
    _require_columns(table, columns)
    numbers = _depths(table, columns)
    numbers |= {key: _measure(table, key, columns[key]) for key in MEASURE_RANGES if key in columns}
    with located(quoted(table.path.name)):
        specials = _specials(table, columns)
        layers = list(_layers(table.rows, numbers, specials))
        return SoilLog(layers, tuple(_notices(table, columns, specials)))


def _without_trimmings(table: Table) -> Table:
    """The layers' rows alone. A first row without figures joins the header, as `units`."""
    rows, units = table.frame.rows(), dict(table.units)
    start, stop = 0, len(rows)
    if rows and not any(map(_is_figure, rows[0])):
        start = 1
        units |= {name: cell for name, cell in zip(table.columns, rows[0], strict=True) if cell}
    # Footnotes and signatures.
    while stop > start and not any(_is_figure(cell) for cell in rows[stop - 1]):
        if sum(map(bool, rows[stop - 1])) > 1:
            break
        stop -= 1
    return replace(table, frame=table.frame[start:stop], rows=table.rows[start:stop], units=units)


def _is_figure(cell: str | None) -> bool:
    return bool(cell and re.match(r"['>≥+.,−-]*\d", cell))


def _holds_figures(cells: Sequence[str | None]) -> bool:
    return 2 * sum(map(_is_figure, cells)) > sum(cell not in (None, *BLANKS) for cell in cells)


def _require_columns(table: Table, columns: Mapping[str, Column]) -> None:
    needs = {_NO_DEPTHS: _DEPTHS[1:], _NO_MEASURES: ("vs", "n", "su")}
    for message, roles in needs.items():
        if not columns.keys() & roles:
            raise unreadable(table.path, message.format(columns=listed(table.columns)), "soil_log")


def _numbers(table: Table, column: Column, cells: Sequence[str | None], unit: str) -> Numbers:
    cleaned = replace(table, frame=pl.Series(column.name, cells, pl.String).to_frame())
    values = cleaned.numbers(column.name, [unit] if unit and column.factor == 1 else [])
    return [None if isnan(value) else tidy(value * column.factor) for value in values.tolist()]


def _depths(table: Table, columns: Mapping[str, Column]) -> dict[str, Numbers]:
    """A `depth` column holds ranges such as 0-2.5, or else bottoms; beside `bottom`, tops."""
    cells = {
        role: (columns[role], table.text(columns[role].name)) for role in _DEPTHS if role in columns
    }
    if "depth" in cells:
        column, typed = cells.pop("depth")
        ranges = [_DEPTH_RANGE.fullmatch(cell or "") for cell in typed]
        if any(ranges):
            cells.setdefault("top", (column, [found[1] if found else None for found in ranges]))
            typed = [found[2] if found else cell for found, cell in zip(ranges, typed, strict=True)]
        cells.setdefault("top" if "bottom" in cells else "bottom", (column, typed))
    return {role: _numbers(table, column, typed, "m") for role, (column, typed) in cells.items()}


def _measure(table: Table, role: str, column: Column) -> Numbers:
    cells = [cell and normalize("NFKC", cell) for cell in table.text(column.name)]
    if role == "n":
        cells = [m[1] or m[2] if (m := _REFUSAL.fullmatch(c or "")) else c for c in cells]
    if role == "pi":
        cells = ["0" if _NON_PLASTIC.fullmatch(cell or "") else cell for cell in cells]
    values = _numbers(table, column, cells, MEASURE_RANGES[role][2])
    known = [value for value in values if value]
    # A spreadsheet stores 40% as 0.4, and laboratories often give su in kg/cm².
    if role in ("pi", "w") and known and max(known) < 3 and min(known) < 1:
        raise unreadable(table.path, _FRACTIONS.format(column=quoted(column.name)), "soil_log")
    if role == "su" and known and max(known) < 5 and not column.states_unit:
        raise unreadable(table.path, _NOT_KPA.format(column=quoted(column.name)), "soil_log")
    return values


def _specials(table: Table, columns: Mapping[str, Column]) -> list[Special | None]:
    """From the column \"special\", or from a column of yes and no such as `liquefiable`."""
    named = columns["special"].name if "special" in columns else None
    marks: list[list[Special]] = [[] for _ in table.rows]
    for name in table.columns:
        if name == named or special_named(name):
            for row, cell, found in zip(table.rows, table.text(name), marks, strict=True):
                if cell and cell.casefold() not in _NO:
                    with located(_ROW.format(row=row)):
                        found.append(_special(cell) if name == named else _ticked(name, cell))
    return [min(found, key=_GRAVEST_FIRST.index, default=None) for found in marks]


def _special(cell: str) -> Special:
    if kind := special_named(cell):
        return kind
    kinds = Text(", ".join(k.text.en for k in Special), ", ".join(k.text.id for k in Special))
    raise InvalidInputError(_NOT_SPECIAL.format(typed=quoted(cell), kinds=kinds), "special")


def _ticked(column: str, cell: str) -> Special:
    if cell.casefold() not in _YES:
        raise InvalidInputError(_NOT_YES_OR_NO.format(column=quoted(column)), "special")
    return _special(column)


def _layers(
    rows: Sequence[int], numbers: Mapping[str, Numbers], specials: Sequence[Special | None]
) -> Iterator[SoilLayer]:
    reached = 0.0
    for index, (row, special) in enumerate(zip(rows, specials, strict=True)):
        given = {role: values[index] for role, values in numbers.items()}
        # Logs often open with the ground surface, as a row of zeros.
        if not any(given.values()) and special is None:
            continue
        with located(_ROW.format(row=row)):
            top, bottom, thickness = (given.pop(key, None) for key in _SPAN)
            top, bottom = _span(top, bottom, thickness, reached)
            layer = SoilLayer(top, bottom, **given, special=special)
        reached = bottom
        yield layer


def _span(
    top: float | None, bottom: float | None, thickness: float | None, reached: float
) -> tuple[float, float]:
    if bottom is None:
        if thickness is None:
            raise InvalidInputError(_NO_DEPTH, "bottom")
        top = reached if top is None else top
        return top, tidy(top + thickness)
    if top is None:
        if bottom == 0:
            raise InvalidInputError(_TOP_OR_BOTTOM, "bottom")
        return reached if thickness is None else round(bottom - thickness, 6), bottom
    if thickness is not None and abs(bottom - top - thickness) > 0.011:
        message = _WRONG_THICKNESS.format(thickness=thickness, top=top, bottom=bottom)
        raise InvalidInputError(message, "thickness")
    return top, bottom


def _notices(
    table: Table, columns: Mapping[str, Column], specials: Sequence[Special | None]
) -> Iterator[Notice]:
    used = {column.name for column in columns.values()}
    others = [name for name in table.columns if name not in used and not special_named(name)]
    mentions = (
        _MENTIONED.format(row=row, typed=quoted(cell))
        for name in others
        for row, cell, special in zip(table.rows, table.text(name), specials, strict=True)
        if cell and special is None and _SPECIAL_WORD.search(cell)
    )
    if mention := next(mentions, None):
        yield Notice("special_soil_mentioned", mention)
    # A misspelt measure, or a flag under another name, must not go missing without a word.
    unused = [
        name
        for name in others
        if words_of(name) not in _NUMBERING
        and (_SPECIAL_WORD.search(name) or _holds_figures(table.text(name)))
    ]
    if unused:
        yield Notice("columns_unused", _UNUSED.format(columns=listed(unused)))
    if "n" in columns and any(
        _REFUSAL.search(cell or "") for cell in table.text(columns["n"].name)
    ):
        yield Notice("spt_refusal", _REFUSED_SPT)
