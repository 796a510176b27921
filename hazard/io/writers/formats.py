"""The output formats, and what each writer is told."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import polars as pl

from hazard.errors import InvalidInputError
from hazard.io.source import Geometry
from hazard.io.writers.overview import Overview
from hazard.text import Text, quoted

FORMATS = {
    "csv": "text/csv; charset=utf-8",
    "tsv": "text/tab-separated-values; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "parquet": "application/vnd.apache.parquet",
    "geojson": "application/geo+json",
    "gpkg": "application/geopackage+sqlite3",
    "json": "application/json",
}
# Imported on demand, so that a CSV file does not wait for Arrow and GDAL.
_WRITERS = {
    "csv": ("delimited", "CsvWriter"),
    "tsv": ("delimited", "TsvWriter"),
    "xlsx": ("workbook", "WorkbookWriter"),
    "parquet": ("parquet", "ParquetWriter"),
    "geojson": ("json_files", "GeoJsonWriter"),
    "gpkg": ("geopackage", "GeoPackageWriter"),
    "json": ("json_files", "JsonWriter"),
}


@dataclass(frozen=True)
class Legend:
    """Sections of (term, meaning, unit), for the formats that have room for them."""

    results_title: str
    title: str
    sections: Mapping[str, Sequence[tuple[str, str, str]]]


@dataclass(frozen=True)
class Plan:
    """`results` maps our name for each added column to its name in the table.

    Where the input was not `typed`, its numbers are text, with the mark `decimal` if that is known.
    """

    results: Mapping[str, str]
    geometry: Geometry | None
    typed: bool
    decimal: str | None
    decimal_comma: bool
    legend: Legend
    json_columns: frozenset[str] = frozenset()
    overview: Overview | None = None


class Writer(ABC):
    """Takes one part or more, all with the same columns. `close` is called even after a failure."""

    def __init__(self, path: Path, plan: Plan) -> None:
        self.path, self.plan = path, plan
        self.notes: list[Text] = []

    @abstractmethod
    def write(self, part: pl.DataFrame) -> None: ...

    def finish(self) -> None:  # noqa: B027
        """Complete the file."""

    def close(self) -> None:  # noqa: B027
        """Let go of whatever is open."""

    def without_geometry(self, part: pl.DataFrame) -> pl.DataFrame:
        return part.drop(self.plan.geometry.column) if self.plan.geometry else part


def format_of(path: str | os.PathLike[str], others: Sequence[str] = ()) -> str:
    """`others` are further endings that the caller handles."""
    name = Path(path).suffix.lower().removeprefix(".")
    if name not in (known := [*FORMATS, *others]):
        endings = ", ".join(f".{ending}" for ending in known)
        message = Text("The output {name} must end in one of {endings}.").format(
            name=quoted(Path(path).name), endings=endings
        )
        raise InvalidInputError(message, "output")
    return name


def open_writer(format_name: str, path: Path, plan: Plan) -> Writer:
    module, name = _WRITERS[format_name]
    writer: Writer = getattr(import_module(f"{__package__}.{module}"), name)(path, plan)
    return writer
