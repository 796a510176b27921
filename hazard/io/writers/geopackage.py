"""GeoPackage: a layer of sites in the input's CRS, and a table that explains it."""

from __future__ import annotations

import warnings

import polars as pl
import pyarrow as pa
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from hazard.errors import InvalidInputError
from hazard.io.writers.atomic import CannotWriteError
from hazard.io.writers.cells import by_position, flattened
from hazard.io.writers.formats import Writer
from hazard.io.writers.shapes import crs_of, shapes_of
from hazard.text import Text, quoted

_LAYER = "sites"
_MOST_COLUMNS = 1998
# Older GIS programs warn about the versions after this one.
_OPTIONS = {"VERSION": "1.2"}


class GeoPackageWriter(Writer):
    _names: list[str] | None = None

    def write(self, part: pl.DataFrame) -> None:
        shapes = shapely.to_wkb(shapes_of(part, self.plan), flavor="iso")
        table = flattened(self.without_geometry(part))
        is_first = self._names is None
        self._names = self._names or self._distinct([*table.columns, "fid", "geom"])
        *names, key, geometry = self._names
        arrow = _storable(by_position(table)).to_arrow().rename_columns(names)
        self._write(
            arrow.append_column(geometry, pa.array(shapes, pa.binary())),
            layer=_LAYER,
            append=not is_first,
            geometry_name=geometry,
            geometry_type="Unknown" if self.plan.geometry else "Point",
            crs=crs_of(self.plan).to_wkt(),
            layer_options={"FID": key, "GEOMETRY_NAME": geometry},
        )

    def finish(self) -> None:
        rows = [(title, *row) for title, rows in self.plan.legend.sections.items() for row in rows]
        about = pl.DataFrame(rows, ["section", "term", "meaning", "unit"], orient="row")
        self._write(about.to_arrow(), layer="about")

    def _write(self, table: pa.Table, **options: object) -> None:
        try:
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                pyogrio.write_arrow(
                    table, self.path, driver="GPKG", dataset_options=_OPTIONS, **options
                )
        except (DataSourceError, DataLayerError) as error:
            message = Text("The GeoPackage cannot be written. Check that the disk has room.")
            raise CannotWriteError(message, "output") from error

    def _distinct(self, wanted: list[str]) -> list[str]:
        if len(wanted) > _MOST_COLUMNS + 2:
            message = Text("A GeoPackage holds at most {most} columns; write CSV or Parquet.")
            raise InvalidInputError(message.format(most=_MOST_COLUMNS), "output")
        names: dict[str, str] = {}
        for at, name in enumerate(wanted):
            written = name
            is_ours = name in self.plan.results.values() or at >= len(wanted) - 2
            while written.casefold() in names:
                written = f"sni_{written}" if is_ours else f"{written}_2"
            names[written.casefold()] = written
            if written != name and at < len(wanted) - 2:
                note = Text(
                    "A GeoPackage ignores case in names, so {name} is written as {written}."
                )
                self.notes.append(note.format(name=quoted(name), written=quoted(written)))
        return list(names.values())


def _storable(table: pl.DataFrame) -> pl.DataFrame:
    """SQLite has no times of day, exact decimals or unsigned 64-bit numbers."""
    lacking = (pl.Time, pl.Decimal, pl.UInt64, pl.Int128)
    return table.with_columns(c.cast(pl.String) for c in table if c.dtype in lacking)
