"""From the rows of a table to the columns that a batch adds to them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from hazard.atlas.atlas import Atlas
from hazard.batch.attributes import Attributes
from hazard.batch.locating import locate_by_columns, locate_by_shapes
from hazard.batch.options import BatchOptions, editions_of
from hazard.batch.results import edition_columns, numbers, ratio_columns
from hazard.batch.roles import Roles
from hazard.batch.row_errors import Remarks
from hazard.errors import InvalidInputError
from hazard.io.refusals import listed
from hazard.io.wkb import Shapes
from hazard.sites.inputs import UNRECOGNISED, Sites, parse_method
from hazard.sites.outcomes import Status
from hazard.sites.pipeline import evaluate_sites
from hazard.text import Text, quoted

if TYPE_CHECKING:
    from pyproj import CRS

_NO_POSITION = Text(
    "No latitude and longitude were found among the columns {columns}. Name them (--column "
    "lat=NAME --column lon=NAME, or --column where=NAME for one column), or give Ss and S1.",
    "Lintang dan bujur tidak ditemukan di antara kolom {columns}. Sebutkan kolomnya (--column "
    "lat=NAMA --column lon=NAMA, atau --column where=NAMA untuk satu kolom), atau isi Ss dan S1.",
)
_NOT_READABLE = Text(
    "The column {column} holds {dtype}, which is neither text nor numbers.",
    "Kolom {column} berisi {dtype}, yang bukan teks maupun angka.",
)


def require_sites(roles: Roles, names: Sequence[str], options: BatchOptions) -> None:
    """Without a geometry, a table needs positions or all that one of the editions requires."""
    own_values = any(
        all(f"{name}_{edition.year}" in roles.columns for name in edition.required)
        for edition in editions_of(options)
    )
    half_a_position = not roles.has_position and roles.columns.keys() & {"lat", "lon"}
    if half_a_position or not (roles.has_position or own_values or options.zone):
        raise InvalidInputError(_NO_POSITION.format(columns=listed(names)), "columns")


class Evaluator:
    """Its columns depend on the roles and the options alone, never on what the rows hold."""

    def __init__(
        self, roles: Roles, options: BatchOptions, atlas: Atlas, shapes_crs: CRS | None = None
    ) -> None:
        self._roles, self._options, self._atlas = roles, options, atlas
        self._shapes_crs = shapes_crs
        self._editions = editions_of(options)

    def results(
        self, frame: pl.DataFrame, shapes: Shapes | None = None, faults: Sequence[Remarks] = ()
    ) -> pl.DataFrame:
        """`shapes` give the positions unless columns do. `faults` are those of the reader."""
        options, frame = self._options, self._readable(frame)
        if shapes is None or self._roles.has_position:
            lat, lon, about_position = locate_by_columns(frame, self._roles, options.crs)
        else:
            lat, lon, about_position = locate_by_shapes(shapes, self._shapes_crs, options.crs)
        attributes = Attributes(frame, self._roles, options)
        remarks = [r for r in (*faults, *about_position, *attributes.remarks) if r.rows.size]
        for remark in remarks:
            if remark.status is not Status.OK:  # so that the row gets no value of any kind
                attributes.soil[remark.rows] = UNRECOGNISED
        for fault in faults:
            lat[fault.rows] = np.nan

        method, buildings = parse_method(options.method), attributes.buildings()
        columns: dict[str, pl.Series] = {}
        evaluations = []
        for edition in self._editions:
            sites = Sites(lat, lon, attributes.soil, attributes.risk, attributes.given(edition))
            with np.errstate(invalid="ignore", over="ignore"):
                evaluation = evaluate_sites(
                    sites, edition, self._atlas, method, options.conservative
                )
            own = dict(edition_columns(evaluation, remarks, buildings, options.language))
            if len(self._editions) > 1:
                own = {f"{name}_{edition.year}": own[name] for name in own if name != "edition"}
            columns |= own
            evaluations.append(evaluation)
        columns |= ratio_columns(evaluations)
        on_earth = (np.abs(lat) <= 90) & (np.abs(lon) <= 180) & ((lat != 0) | (lon != 0))
        columns["lat_wgs84"] = numbers(np.where(on_earth, lat, np.nan).round(8))
        columns["lon_wgs84"] = numbers(np.where(on_earth, lon, np.nan).round(8))
        return pl.DataFrame(columns)

    def _readable(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The same, with text or numbers in every column that plays a role."""
        for name in self._roles.columns.values():
            dtype = frame.schema[name]
            if dtype.is_nested() or dtype in (pl.Binary, pl.Object, pl.Duration):
                message = _NOT_READABLE.format(column=quoted(name), dtype=dtype.base_type())
                raise InvalidInputError(message, "columns")
            if not (dtype.is_numeric() or dtype == pl.String):
                frame = frame.with_columns(frame[name].cast(pl.String))
        return frame
