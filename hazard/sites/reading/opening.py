"""Any file of sites, by the reader that its content calls for."""

from __future__ import annotations

from pathlib import Path

from hazard.sites.reading.headers import Recogniser
from hazard.sites.reading.kinds import Kind, kind_of
from hazard.sites.reading.limits import Limits
from hazard.sites.reading.options import ReadOptions
from hazard.sites.reading.source import Source


def open_source(
    path: Path, recognise: Recogniser, options: ReadOptions, layer: str | None, limits: Limits
) -> Source:
    """Each reader is imported on demand, so that a CSV file does not wait for Arrow and GDAL."""
    kind = kind_of(path)
    if kind is Kind.TEXT:
        from hazard.sites.reading.delimited import open_delimited

        return open_delimited(path, recognise, options, limits)
    if kind is Kind.XLSX:
        from hazard.sites.reading.workbooks import open_workbook

        return open_workbook(path, recognise, options, limits)
    if kind is Kind.PARQUET:
        from hazard.sites.reading.parquet import open_parquet

        return open_parquet(path, limits)
    from hazard.sites.reading.vectors import open_vectors

    return open_vectors(path, layer, limits)
