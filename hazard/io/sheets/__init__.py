"""The sheets of an XLSX, XLS or ODS workbook, with each cell as it was typed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hazard.io.archives import open_archive
from hazard.io.kinds import Kind, kind_of
from hazard.io.limits import Limits
from hazard.io.refusals import damaged
from hazard.io.sheets.cells import Sheet, Workbook

__all__ = ["Sheet", "Workbook", "open_workbook"]


@contextmanager
def open_workbook(path: Path, limits: Limits) -> Iterator[Workbook]:
    """By the name of each sheet, a function that reads it."""
    kind = kind_of(path)
    if kind is Kind.XLS:
        from hazard.io.sheets.xls import open_xls

        yield open_xls(path, limits)
        return
    if not kind.is_workbook:
        raise damaged(path, "XLSX")
    from hazard.io.sheets.ods import open_ods
    from hazard.io.sheets.xlsx import open_xlsx

    with open_archive(path, limits) as archive:
        yield (open_ods if kind is Kind.ODS else open_xlsx)(path, archive, limits)
