"""What a workbook's XML says that fastexcel does not: its true size, and its special cells.

fastexcel builds each sheet as a full rectangle with every shared string copied in, so the size
has to be known first. Regular expressions in Polars do that at the speed of the unzipping.
"""

from __future__ import annotations

import html
import posixpath
import re
from dataclasses import dataclass
from string import ascii_uppercase
from zipfile import BadZipFile, ZipFile

import polars as pl

from hazard.io.headers import SEARCHED_ROWS
from hazard.io.limits import NO_LIMITS, Limits

_OPEN = r"<(?:[^\s<>:]+:)?"
_CELL = rf"{_OPEN}c[\s>/]"
_ROW = rf"{_OPEN}row[\s>/]"
_EMPTY_CELL = r'<c r="[A-Z]+[0-9]+"(?: s="[0-9]+")?(?: t="n")? ?(?:/>|></c>)'
_REFERENCE = r"""\sr\s*=\s*["'][A-Za-z]*[0-9]+"""
_SHARED_CELL = r"""\st\s*=\s*["']s["']"""


@dataclass(frozen=True)
class SheetMarkup:
    """Cells are (row, column), both from 0.

    `words` are the errors and the uncalculated formulas, which fastexcel gives as blanks.
    `digits` are the widths of numbers whose format pads them with zeros. `merged` has the first
    `row` and `column` of each merged cell, and its `last_row`.
    """

    text_cells: pl.DataFrame
    words: dict[tuple[int, int], str]
    digits: pl.DataFrame
    merged: pl.DataFrame
    has_long_decimals: bool


def check_size(archive: ZipFile, limits: Limits) -> None:
    """Every member is measured, since any of them could be declared to be a sheet."""
    members = [member for member in archive.infolist() if member.file_size]
    shared = [m for m in members if m.filename.lower().endswith("sharedstrings.xml")]
    if len(shared) > 1:
        raise BadZipFile("two tables of shared strings")
    lengths = _string_lengths(_text(archive.read(shared[0])) if shared else pl.Series([""]))
    for member in members:
        xml = _text(archive.read(member))
        is_sheet = _holds(xml, rf"{_OPEN}sheetData")
        if is_sheet and (limits != NO_LIMITS or not _is_surely_small(xml)):
            _check_extent(xml, limits)
            limits.check_unpacked(_shared_bytes(xml, lengths))


def read_markup(archive: ZipFile, sheet: str) -> SheetMarkup:
    xml = _member(archive, _path_of(archive, sheet))
    tag = rf"{_OPEN}c\s[^>]*"
    errors = rf'{tag}\bt="e"[^>]*>(?:<[^>]*f\b[^>]*>[^<]*)*{_OPEN}v>[^<]*'
    uncalculated = rf"{tag}>{_OPEN}f>[^<]*</[^>]*>(?:<v ?/>|<v></v>)?</(?:\w+:)?c>"
    words = {}
    odd = _cells(_if_holds(xml, 't="e"|f>'), f"{errors}|{uncalculated}")
    for row, column, cell in odd.iter_rows():
        if 't="e"' in cell:
            words[row, column] = cell.rpartition(">")[2]
        elif 't="str"' not in cell:  # which is a formula that gave ""
            words[row, column] = "=" + html.unescape(re.split("[<>]", cell)[4])
    padded = _padded_styles(_member(archive, "xl/styles.xml").item())
    pads = f's="(?:{"|".join(padded) or "none"})"'
    styled = _cells(_if_holds(xml, pads), rf"{tag}\b{pads}[^>]*>")
    style = pl.col("cell").str.extract(r'\bs="([0-9]+)"')
    return SheetMarkup(
        text_cells=_cells(xml, rf'{tag}\bt="(?:s|str|inlineStr|b)"[^>]*>').drop("cell"),
        words=words,
        digits=styled.select("row", "column", digits=style.replace_strict(padded, default=0)),
        merged=_merged(_if_holds(xml, "mergeCell")),
        has_long_decimals=_holds(xml, r"v>-?[0-9]*(?:\.[0-9]{10}|[.0-9]*[eE]-)"),
    )


def _text(content: bytes) -> pl.Series:
    if content[:2] in (b"\xff\xfe", b"\xfe\xff", b"<\0", b"\0<"):
        content = content.replace(b"\0", b"")  # the markup of UTF-16, which is all that is needed
    return pl.Series([content.decode(errors="replace")])


def _member(archive: ZipFile, name: str) -> pl.Series:
    found = [member for member in archive.namelist() if member.lower() == name.lower()]
    return _text(archive.read(found[0]) if found else b"")


def _matches(xml: pl.Series, pattern: str) -> pl.Series:
    found: pl.Series = xml.str.extract_all(pattern)[0]
    return found


def _pieces(xml: pl.Series, between: str) -> pl.Series:
    marked = xml.str.replace_all("\0", " ", literal=True).str.replace_all(between, "\0")
    pieces: pl.Series = marked.str.split("\0")[0]
    return pieces


def _if_holds(xml: pl.Series, word: str) -> pl.Series:
    """A word is far quicker to rule out than a pattern that starts at every tag."""
    return xml if _holds(xml, word) else _text(b"")


def _count(xml: pl.Series, pattern: str) -> int:
    return int(xml.str.count_matches(pattern).sum())


def _column_number(letters: str) -> int:
    return sum((ord(c) - 64) * 26**place for place, c in enumerate(reversed(letters.upper()[:8])))


def _is_surely_small(xml: pl.Series) -> bool:
    """Whether it is at most 26 columns by a million rows, or 702 by 100,000: quick to see."""
    unplaced = rf'{_OPEN}c(?:[>/]|[^ \S]| [^r]| r[^=]| r=[^"]| r="[^A-Z])'
    beyond = (
        rf"""\sr\s*=\s*["'](?:[A-Za-z]{{{letters}}}|[A-Za-z]*[0-9]{{{digits}}})"""
        for letters, digits in ((2, 7), (3, 6))
    )
    return not _holds(xml, unplaced) and not all(_holds(xml, pattern) for pattern in beyond)


def _holds(xml: pl.Series, pattern: str) -> bool:
    return bool(xml.str.contains(pattern).item())


def _check_extent(xml: pl.Series, limits: Limits) -> None:
    filled = xml.str.replace_all(_EMPTY_CELL, "")
    limits.check_rows(_count(filled, rf"{_OPEN}row\b[^>]*>\s*{_CELL}") - SEARCHED_ROWS)
    references = _matches(filled, _REFERENCE).str.strip_chars_start().str.slice(1)
    references = references.str.strip_chars_start(" \t\r\n=\"'")
    letters = references.str.strip_chars_end("0123456789")
    columns = max(map(_column_number, letters.unique()), default=0)
    in_order = _count(xml, rf'{_OPEN}c r="[A-Z]') == _count(xml, _CELL)
    if in_order:
        references = references.filter(letters != "")
    numbers = references.str.replace("^[A-Za-z]+", "").cast(pl.Float64)
    rows = int(min(numbers.to_numpy().max(initial=0), 1e18))
    if not in_order:  # a cell or a row without a reference follows the one before it
        by_row = _pieces(xml, rf"</(?:[^\s<>:]+:)?row>\s*{_ROW}")
        columns += int(by_row.str.count_matches(_CELL).to_numpy().max())
        rows += _count(xml, _ROW)
    limits.check_cells(rows, columns)


def _string_lengths(xml: pl.Series) -> pl.Series:
    claimed = _matches(xml, r"""uniqueCount\s*=\s*["'][0-9]+""").str.extract("([0-9]+)")
    if (claimed.cast(pl.Float64) > xml.str.len_bytes().item()).any():
        raise BadZipFile("more shared strings are declared than could be there")
    return _pieces(xml, rf"{_OPEN}si[\s>/]")[1:].str.len_bytes()


def _shared_bytes(xml: pl.Series, lengths: pl.Series) -> int:
    """What the sheet's shared strings come to. A cell in an unusual form counts as the longest."""
    if lengths.is_empty():
        return 0
    usual = _matches(xml, r' t="s"><v>[0-9]{1,9}</v>').str.slice(10).str.head(-4).cast(pl.Int64)
    sizes = lengths.to_numpy().astype("int64")
    known = sizes.take(usual.to_numpy(), mode="clip").sum()
    return int(known + (_count(xml, _SHARED_CELL) - len(usual)) * sizes.max())


def _merged(xml: pl.Series) -> pl.DataFrame:
    merged = _cells(xml, rf'{_OPEN}mergeCell\s+ref="[A-Z0-9]+:[A-Z]+[0-9]{{1,7}}"', "ref")
    last_row = pl.col("cell").str.extract('([0-9]+)"$').cast(pl.Int64) - 1
    return merged.select("row", "column", last_row=last_row)


def _cells(xml: pl.Series, pattern: str, attribute: str = "r") -> pl.DataFrame:
    cells = _matches(xml, pattern).to_frame("cell")
    # Without a group to capture, the search is several times as quick.
    named = pl.col("cell").str.extract(rf'\s{attribute}="[A-Z]{{1,3}}[0-9]{{1,7}}[":]', 0)
    cells = cells.with_columns(reference=named.str.slice(len(attribute) + 3).str.head(-1))
    cells = cells.drop_nulls()
    letters = cells["reference"].str.strip_chars_end("0123456789")
    numbers = {name: _column_number(name) - 1 for name in letters.unique()}
    return cells.select(
        row=pl.col("reference").str.strip_chars_start(ascii_uppercase).cast(pl.Int64) - 1,
        column=letters.replace_strict(numbers, return_dtype=pl.Int64).cast(pl.Int64),
        cell="cell",
    )


def _attributes(xml: str, element: str) -> list[dict[str, str]]:
    tags = _matches(pl.Series([xml]), rf'{_OPEN}{element}(?:\s(?:"[^"]*"|[^<>"])*)?>')
    pairs = (re.findall(r'\s(?:\w+:)?(\w+)="([^"]*)"', tag[:4000]) for tag in tags)
    return [{name: html.unescape(value) for name, value in found} for found in pairs]


def _path_of(archive: ZipFile, sheet: str) -> str:
    sheets = _attributes(_member(archive, "xl/workbook.xml").item(), "sheet")
    links = _attributes(_member(archive, "xl/_rels/workbook.xml.rels").item(), "Relationship")
    wanted = next((entry.get("id") for entry in sheets if entry.get("name") == sheet), None)
    target = next((link.get("Target", "") for link in links if link.get("Id") == wanted), "")
    return posixpath.join("xl", target).lstrip("/")


def _padded_styles(xml: str) -> dict[str, int]:
    """The styles with a format such as 0000, under which 1 is shown, and meant, as 0001."""
    widths = {
        entry.get("numFmtId"): len(entry["formatCode"])
        for entry in _attributes(xml, "numFmt")
        if re.fullmatch("0{2,30}", entry.get("formatCode", ""))
    }
    styles = _attributes(xml.partition("cellXfs")[2].partition("cellXfs")[0], "xf")
    formats = enumerate(style.get("numFmtId") for style in styles[:65_536])
    return dict([(str(index), widths[code]) for index, code in formats if code in widths][:200])
