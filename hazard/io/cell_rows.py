"""Rows of cells as they stand, for a program's export that holds many tables in one file."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import polars as pl

from hazard.io.archives import open_archive
from hazard.io.decoding import decode
from hazard.io.kinds import Kind, kind_of
from hazard.io.limits import Limits
from hazard.io.numbers import decimal_mark
from hazard.io.refusals import unreadable
from hazard.io.sheets import open_workbook
from hazard.io.splitting import split_records, unquoted_rows
from hazard.text import Text

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_BYTES_A_CHARACTER = 10  # once it is a cell in a row
_TITLE = re.compile(r"\s*\w+ *:")
_NAMED_VALUE = re.compile(r'(\w+)=(?:"([^"]*)"|(\S*))')


class CellRows(NamedTuple):
    """A sheet or a text file: its trimmed cells without blank rows, and its decimal mark."""

    name: str
    rows: list[list[str]]
    decimal: str | None = None


def read_cell_rows(
    path: Path, choose: Callable[[list[str]], Iterable[str]], limits: Limits
) -> Iterator[CellRows]:
    """A text file, or the chosen sheets of a workbook, or text files of a folder or a ZIP."""
    if path.is_dir():
        files = {f.name: f for f in sorted(path.iterdir()) if _is_text(f.name) and f.is_file()}
        for name in choose(list(files)):
            yield _of_file(files[name], limits)
    elif (kind := kind_of(path)).is_workbook:
        with open_workbook(path, limits) as book:
            for name in choose(list(book)):
                yield CellRows(name, _filled(book[name]().cells.fill_null("").iter_rows()))
    elif kind is Kind.ZIP:
        with open_archive(path, limits) as archive:
            for name in choose(list(filter(_is_text, archive.namelist()))):
                limits.check_unpacked(archive.getinfo(name).file_size * _BYTES_A_CHARACTER)
                yield _of_text(PurePosixPath(name).name, archive.read(name))
    elif kind is Kind.TEXT:
        yield _of_file(path, limits)
    else:
        raise unreadable(path, Text("It is not a workbook, nor tables in CSV or text."))


def _is_text(name: str) -> bool:
    return name.lower().endswith(_TEXT_SUFFIXES) and not PurePosixPath(name).name.startswith(".")


def _filled(rows: Iterable[Sequence[str]]) -> list[list[str]]:
    return [row for row in ([cell.strip() for cell in row] for row in rows) if any(row)]


def _of_file(path: Path, limits: Limits) -> CellRows:
    limits.check_unpacked(path.stat().st_size * _BYTES_A_CHARACTER)
    return _of_text(path.name, path.read_bytes())


def _of_text(name: str, raw: bytes) -> CellRows:
    text = decode(raw, name)
    sample = [line for line in text[:200_000].split("\n") if line.strip()]

    def is_usual(sign: str) -> bool:
        return 2 * sum(sign in line for line in sample) > len(sample)

    separator = next(filter(is_usual, "\t;|,"), None)
    if is_usual("=") and separator in (None, ","):
        rows = _filled(_named_values(text))
    elif separator and not (separator == "," and is_usual("   ")):
        lines = unquoted_rows(text, separator).split("\n")
        rows = _filled(cells for cells, _ in split_records(lines, separator))
    else:
        rows = _filled(_aligned(text))
    figures = [cell for row in rows for cell in row if cell[-1:].isdigit()]
    spread = pl.Series(figures[:: len(figures) // 2000 + 1], dtype=pl.String)
    return CellRows(name, rows, decimal_mark([spread]) or ("." if separator == "," else None))


def _named_values(text: str) -> Iterator[list[str]]:
    """Lines such as `Story=L2 Drift=0.002` become a row of headings, and rows of values."""
    lines = filter(str.strip, re.sub(r" _\n", " ", text).split("\n"))
    for has_values, block in groupby(lines, lambda line: "=" in line):
        if not has_values:
            yield from ([line] for line in block)
            continue
        rows = [{n: a or b for n, a, b in _NAMED_VALUE.findall(line)} for line in block]
        yield (names := list(dict.fromkeys(name for row in rows for name in row)))
        yield from ([row.get(name, "") for name in names] for row in rows)


def _aligned(text: str) -> Iterator[list[str]]:
    """Columns are parted where every line of a table has two spaces."""
    lines = (line for line in text.split("\n") if line.strip(" -"))
    for is_title, group in groupby(lines, lambda line: bool(_TITLE.match(line))):
        block = list(group)
        if is_title:
            yield from ([line] for line in block)
            continue
        ink = bytearray(b" " * max(map(len, block)))
        for line in block:
            for word in re.finditer(r"\S+", line):
                ink[word.start() : word.end()] = b"x" * len(word[0])
        columns = [found.span() for found in re.finditer(b"x+(?: x+)*", ink)]
        yield from ([line[start:end] for start, end in columns] for line in block)
