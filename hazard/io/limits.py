"""How much a file may hold."""

from __future__ import annotations

from dataclasses import dataclass

from hazard.errors import LimitExceededError
from hazard.text import Text

_BYTES_A_CELL = 8
# A sheet is held as a full rectangle, so one stray cell far away could exhaust any machine.
_MOST_CELLS_IN_MEMORY = 100_000_000


@dataclass(frozen=True, slots=True)
class Limits:
    """A file past a limit raises `LimitExceededError` while it is being read. None is no limit.

    Attributes:
        rows: The most rows of data, or features.
        unpacked_bytes: The most that an archive, a workbook or a Parquet file may expand to. It
            also bounds any table at 8 bytes a cell, empty cells included.
    """

    rows: int | None = None
    unpacked_bytes: int | None = None

    def check_rows(self, count: int) -> None:
        if self.rows is not None and count > self.rows:
            message = Text("The file has more rows than the limit of {limit}.")
            raise LimitExceededError(message.format(limit=self.rows), "file")

    def check_unpacked(self, size: int) -> None:
        if self.unpacked_bytes is not None and size > self.unpacked_bytes:
            message = Text("Unpacked, the file is larger than the limit of {limit:.4g} MB.")
            raise LimitExceededError(message.format(limit=self.unpacked_bytes / 1e6), "file")

    def check_cells(self, rows: int, columns: int, streamed: bool = False) -> None:
        if self.unpacked_bytes is not None:
            most = min(self.unpacked_bytes // _BYTES_A_CELL, _MOST_CELLS_IN_MEMORY)
        elif streamed:
            return
        else:
            most = _MOST_CELLS_IN_MEMORY
        if rows * columns > most:
            message = Text(
                "The table spans {rows} rows by {columns} columns, more than the limit of {limit} "
                "cells."
            ).format(rows=rows, columns=columns, limit=most)
            raise LimitExceededError(message, "file")


NO_LIMITS = Limits()
