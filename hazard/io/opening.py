"""Any file of sites, by the reader that its content calls for."""

from __future__ import annotations

from pathlib import Path

from hazard.io.headers import Recogniser
from hazard.io.kinds import Kind, kind_of
from hazard.io.limits import Limits
from hazard.io.options import ReadOptions
from hazard.io.source import Source


def open_source(
    path: Path, recognise: Recogniser, options: ReadOptions, layer: str | None, limits: Limits
) -> Source:
    """Each reader is imported on demand, so that a CSV file does not wait for Arrow and GDAL."""
    kind = kind_of(path)
    if kind is Kind.TEXT:
        from hazard.io.delimited import open_delimited

        return open_delimited(path, recognise, options, limits)
    if kind is Kind.XLSX:
        from hazard.io.workbooks import open_workbook

        return open_workbook(path, recognise, options, limits)
    if kind is Kind.PARQUET:
        from hazard.io.parquet import open_parquet

        return open_parquet(path, limits)
    from hazard.io.vectors import open_vectors

    return open_vectors(path, layer, limits, options.encoding)
