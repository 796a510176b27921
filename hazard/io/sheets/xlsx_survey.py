"""One pass over the XML of an XLSX sheet, for its true size and its special cells."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from string import digits
from xml.parsers import expat

from hazard.io.headers import SEARCHED_ROWS
from hazard.io.limits import Limits

# By row and column from 0: the text of a cell, or the digits to which its number is padded.
Special = dict[tuple[int, int], str | int]


class Survey:
    """Calamine builds a sheet as a full rectangle with every shared string copied in, so the
    limits are applied first. It also gives an error or an uncalculated formula as a blank, and
    0001 as 1.
    """

    def __init__(
        self, padded_styles: Mapping[str, int], string_lengths: Sequence[int], limits: Limits
    ) -> None:
        self._padded_styles, self._string_lengths = padded_styles, string_lengths
        self._limits = limits
        self._special: Special = {}
        self._row = self._column = -1
        self._filled_rows: set[int] = set()
        self._height = self._width = self._shared_bytes = 0
        self._cell: dict[str, str] = {}  # its attributes, and the text of its elements
        self._text: list[str] = []

    def of(self, xml: bytes) -> Special:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.Parse(xml, True)
        self._limits.check_cells(self._height, self._width)
        self._limits.check_unpacked(self._shared_bytes)
        return self._special

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        """A row or a cell without an address follows the one before it."""
        self._text.clear()
        tag = name.rpartition(":")[2]
        if tag == "c":
            self._cell, self._column = attributes, self._column + 1
            if address := attributes.get("r"):
                letters = address.rstrip(digits)
                self._row, self._column = int(address[len(letters) :]) - 1, column_of(letters)
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            self._limits.check_rows(len(self._filled_rows) - SEARCHED_ROWS)

    def _end(self, name: str) -> None:
        tag = name.rpartition(":")[2]
        if tag in ("v", "f", "is"):
            self._cell[f"<{tag}>"] = "".join(self._text)
        elif tag == "c":
            self._end_cell(self._cell.get("t", "n"), self._cell.get("<v>"))

    def _end_cell(self, kind: str, value: str | None) -> None:
        cell, at = self._cell, (self._row, self._column)
        if value is not None or "<is>" in cell or "<f>" in cell:
            if self._row < 0:
                raise ValueError("rows count from 1")
            self._filled_rows.add(self._row)
            self._height = max(self._height, self._row + 1)
            self._width = max(self._width, self._column + 1)
        if not value and "<f>" in cell and kind != "str":  # which is a formula that gave ""
            self._special[at] = f"={cell['<f>']}"
        elif value and kind == "e":
            self._special[at] = value
        elif value and kind == "s" and self._string_lengths:
            self._shared_bytes += self._string_lengths[int(value)]
        elif kind == "n" and (width := self._padded_styles.get(cell.get("s", "0"))):
            self._special[at] = width


@lru_cache(maxsize=16_384)
def column_of(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError("not the address of a cell")
    return sum((ord(c) - 64) * 26**place for place, c in enumerate(reversed(letters.upper()))) - 1
