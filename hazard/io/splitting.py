"""Splitting delimited text into cells. Polars does it wherever the quoting is regular."""

from __future__ import annotations

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice

import polars as pl

OVERFLOW = "overflow"
SPACES = " "

_QUOTED_ROW = r'(?m)^"((?:[^"\n]|"")+)";*$'
_LONGEST_CELL_IN_LINES = 200
_MOST_CELLS_AT_ONCE = 4_000_000


def split_records(lines: Sequence[str], separator: str) -> Iterator[tuple[list[str], int]]:
    """Each record's cells, and how many lines it took.

    A quote that is never closed properly is an ordinary character, and so cannot swallow the
    rows below it.
    """
    at = 0
    while at < len(lines):
        cells, taken = _record_at(lines, at, separator)
        yield cells, taken
        at += taken


def lines_of(block: str) -> list[str]:
    return block.split("\n")[:-1]


def unquoted_rows(block: str, separator: str, width: int | None = None) -> str:
    """The same lines, without the quotes around a whole row of `width` cells.

    Excel writes those after it has opened a file with another separator than its own.
    """
    if '"' not in block or not pl.Series([block]).str.contains(_QUOTED_ROW).item():
        return block

    lines, at, plain = lines_of(block), 0, []
    while at < len(lines):
        inner = _inner_record(lines, at, separator)
        cells, taken = _record_at(inner, 0, separator) if inner else ([], 0)
        if taken == len(inner) and width in (None, len(cells)) and sum(map(bool, cells)) > 1:
            plain += inner
        else:
            taken = _record_at(lines, at, separator)[1]
            plain += lines[at : at + taken]
        at += taken
    return "".join(f"{line}\n" for line in plain)


def _inner_record(lines: Sequence[str], at: int, separator: str) -> list[str]:
    """The lines from `at`, each without its quotes, until the quotes inside them are closed."""
    inner: list[str] = []
    for line in lines[at : at + _LONGEST_CELL_IN_LINES]:
        if quoted := re.fullmatch(_QUOTED_ROW, line):
            inner.append(quoted[1].replace('""', '"'))
        elif inner and '"' not in line:  # a middle line, which gave Excel no cause to quote it
            inner.append(line)
        else:
            break
        if sum(each.count('"') for each in inner) % 2 == 0:
            return inner
    return inner[:1]


def whole_records(blocks: Iterable[str], separator: str) -> Iterator[str]:
    """The same text, with no block ending inside a quoted cell."""
    source, ahead = iter(blocks), deque[str]()

    def lines_ahead() -> list[str]:
        lines: list[str] = []
        for index in count():
            if index == len(ahead):
                ahead.extend(islice(source, 1))
            if index == len(ahead):
                break
            lines += ahead[index].split("\n", _LONGEST_CELL_IN_LINES)[:-1]
            if len(lines) >= _LONGEST_CELL_IN_LINES:
                break
        return lines

    while block := ahead.popleft() if ahead else next(source, ""):
        wanted = _lines_that_close(block, lines_ahead(), separator) if '"' in block else 0
        while wanted:
            *closing, rest = ahead.popleft().split("\n", wanted)
            block += "".join(f"{line}\n" for line in closing)
            wanted -= len(closing)
            if rest:
                ahead.appendleft(rest)
        yield block


def frames_of(block: str, separator: str, width: int) -> Iterator[pl.DataFrame]:
    """A row for each record, with the columns "0", "1"… and `OVERFLOW`.

    A record with more cells than `width` has its surplus joined to its last cell.
    """
    most_rows = _MOST_CELLS_AT_ONCE // width + 1
    if block.count("\n") <= most_rows and (frame := _regular(block, separator, width)) is not None:
        yield frame
        return
    schema = {str(column): pl.String for column in range(width)} | {OVERFLOW: pl.Boolean}
    records = split_records(lines_of(block), separator)
    while rows := [_fitted(cells, separator, width) for cells, _ in islice(records, most_rows)]:
        yield pl.DataFrame(dict(zip(schema, zip(*rows, strict=True), strict=True)), schema)


def _record_at(lines: Sequence[str], at: int, separator: str) -> tuple[list[str], int]:
    line = lines[at]
    if '"' not in line:
        return line.split() if separator == SPACES else line.split(separator), 1
    following = (f"{lines[n]}\n" for n in range(at, min(at + _LONGEST_CELL_IN_LINES, len(lines))))
    reader = csv.reader(following, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        return _split_leniently(line, separator), 1


def _split_leniently(line: str, separator: str) -> list[str]:
    mark = re.escape(separator)
    cells = re.findall(rf'(?: *+"((?:[^"]|"")*+)" *?|([^{mark}]*+)){mark}', line + separator)
    return [bare or inside.replace('""', '"') for inside, bare in cells]


def _lines_that_close(block: str, head: list[str], separator: str) -> int:
    """How many of the lines in `head` belong to a record that starts in the block before them."""
    tail = block.rsplit("\n", _LONGEST_CELL_IN_LINES + 1)[-_LONGEST_CELL_IN_LINES - 1 : -1]
    ahead = -len(tail)
    text = "".join(f"{line}\n" for line in tail + head)
    for _, taken in split_records(lines_of(unquoted_rows(text, separator)), separator):
        ahead += taken
        if ahead >= 0:
            break
    return max(ahead, 0)


def _regular(block: str, separator: str, width: int) -> pl.DataFrame | None:
    if separator == SPACES:
        return None
    quote = None
    if '"' in block:
        text, mark = pl.Series([block]), f"\\x{ord(separator):02x}"
        cell = rf'(?:"(?:[^"]|"")*"|[^"\n{mark}]*)'
        if text.str.contains(rf"\A(?:{cell}[{mark}\n])*\z").item():
            quote = '"'
        elif text.str.contains(rf'(?:\A|[{mark}\n]) *"').item():
            return None
    # One spare column takes the separator that some programs put after the last cell.
    names = separator.join(map(str, range(width + 1)))
    try:
        frame = pl.read_csv(
            f"{names}\n{block}".encode(), separator=separator, quote_char=quote, infer_schema=False
        )
    except pl.exceptions.PolarsError:
        return None
    if frame.drop_in_place(str(width)).count():
        return None
    if quote:
        frame = frame.select(pl.all().replace("", None))
    return frame.with_columns(pl.lit(False).alias(OVERFLOW))


def _fitted(cells: list[str], separator: str, width: int) -> list[str | bool | None]:
    overflows = len(cells) > width and any(cell.strip() for cell in cells[width:])
    if overflows:
        cells[width - 1] = separator.join(cells[width - 1 :])
    return [*(cell or None for cell in cells[:width]), *[None] * (width - len(cells)), overflows]
