"""From the rows of a table to the columns that a batch adds to them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from hazard.arrays import Bools, Floats
from hazard.atlas.atlas import Atlas
from hazard.batch.areas import AREA_ROLES, Mirrored, mirrored_rows
from hazard.batch.attributes import Attributes, Buildings
from hazard.batch.existing.columns import read_buildings
from hazard.batch.existing.regencies import regency_names
from hazard.batch.existing.results import demand_columns
from hazard.batch.locating import fix_positions, locate_by_columns, locate_by_shapes
from hazard.batch.official import source_columns, still_estimates
from hazard.batch.options import BatchOptions, editions_of, shown_editions
from hazard.batch.places import PlaceFinder
from hazard.batch.results import edition_columns, fault_columns, numbers, ratio_columns
from hazard.batch.roles import Roles
from hazard.batch.row_messages import RowMessages
from hazard.errors import InvalidInputError
from hazard.io.wkb import Shapes
from hazard.positions.crs import is_projected
from hazard.positions.pairs import ZONE_FIRST
from hazard.positions.typos import Typo
from hazard.sites.demand import compare_demands
from hazard.sites.evaluation import Evaluation
from hazard.sites.inputs import UNRECOGNISED, Sites
from hazard.sites.official import Survey
from hazard.sites.options import Rules
from hazard.sites.outcomes import Status
from hazard.sites.pipeline import evaluate_sites
from hazard.standard.editions import SpectralEdition
from hazard.text import Text, quoted

if TYPE_CHECKING:
    from pyproj import CRS


class Evaluator:
    """Its columns depend on the roles, the options and the maps, never on what the rows hold.

    `mistyped` counts the positions so far for which a correction was offered.
    """

    def __init__(
        self,
        roles: Roles,
        options: BatchOptions,
        atlas: Atlas,
        shapes_crs: CRS | None = None,
        survey: Survey | None = None,
    ) -> None:
        self._roles, self._options, self._atlas = roles, options, atlas
        self._shapes_crs = shapes_crs
        self._pipeline = survey.evaluate if survey else evaluate_sites
        self._editions = shown_editions(options)
        by_name = roles.position.takes_names or roles.position.has_places
        self._places = PlaceFinder(atlas) if by_name else None
        self.mistyped = 0

    def results(
        self,
        frame: pl.DataFrame,
        shapes: Shapes | None = None,
        errors: Sequence[RowMessages] = (),
        warnings: Sequence[Text] = (),
    ) -> pl.DataFrame:
        """`shapes` give the positions unless columns do.

        `errors` are those that the reader found in some rows, and `warnings` are for every row.
        """
        options, cells, position = self._options, self._by_role(frame), self._roles.position
        if shapes is None or position:
            lat, lon, about_position = locate_by_columns(cells, position, options.crs, self._places)
        else:
            lat, lon, about_position = locate_by_shapes(shapes, self._shapes_crs, options.crs)
        for error in errors:
            lat[error.rows] = np.nan
        last: dict[str, pl.Series] = {}
        if options.fix_positions or AREA_ROLES.keys() & cells.columns:
            typed = self._typed_in_degrees(cells, about_position)
            mirrored = mirrored_rows(cells, lat, lon, typed)
            if options.fix_positions:
                last["position_fixed"], about_fixes = fix_positions(lat, lon, typed, mirrored)
                about_position += about_fixes
            else:
                about_position.append(Mirrored.at(mirrored, lat, lon))
                self.mistyped += mirrored.size
        attributes = Attributes(cells, options)
        messages = [m for m in (*errors, *about_position, *attributes.messages) if m.rows.size]
        messages += [RowMessages.same(Status.OK, np.arange(len(lat)), text) for text in warnings]
        for message in messages:
            if message.status is not Status.OK:  # so that the row gets no value of any kind
                attributes.soil[message.rows] = UNRECOGNISED

        shown = self._evaluate(lat, lon, attributes)
        columns = self._edition_columns(shown, messages, attributes.buildings())
        if options.existing:
            own = {edition.year: attributes.given(edition) for edition in editions_of(options)}
            with np.errstate(invalid="ignore", over="ignore"):
                demands = compare_demands(
                    shown[0], read_buildings(cells, attributes), own, self._atlas
                )
            regencies = regency_names(cells, lat, lon)
            columns |= demand_columns(demands, shown[0], regencies, options.language)
        columns |= dict([*ratio_columns(shown), *fault_columns(shown[0].faults)]) | last
        typos = shown[0].typos
        self.mistyped += int((typos[typos != 0] != Typo.PROJECTED).sum())
        on_earth = (np.abs(lat) <= 90) & (np.abs(lon) <= 180) & ((lat != 0) | (lon != 0))
        columns["lat_wgs84"] = numbers(np.where(on_earth, lat, np.nan).round(8))
        columns["lon_wgs84"] = numbers(np.where(on_earth, lon, np.nan).round(8))
        return pl.DataFrame(columns)

    def _evaluate(self, lat: Floats, lon: Floats, attributes: Attributes) -> list[Evaluation]:
        evaluations, faults = [], None
        for edition in self._editions:
            sites = Sites(lat, lon, attributes.soil, attributes.risk, attributes.given(edition))
            rules = Rules.of(edition, self._options)
            with np.errstate(invalid="ignore", over="ignore"):
                evaluations.append(self._pipeline(sites, rules, self._atlas, faults))
            faults = evaluations[0].faults
        return evaluations

    def _edition_columns(
        self, shown: list[Evaluation], messages: list[RowMessages], buildings: Buildings | None
    ) -> dict[str, pl.Series]:
        columns: dict[str, pl.Series] = {}
        for evaluation in shown:
            edition = evaluation.edition
            said = messages + still_estimates(evaluation)
            own = dict(edition_columns(evaluation, said, buildings, self._options.language))
            if self._options.asks_official:
                own |= source_columns(evaluation)
            if self._places and isinstance(edition, SpectralEdition):
                own |= self._places.regency_columns(evaluation, messages)
            if len(shown) > 1:
                own = {f"{name}_{edition.year}": own[name] for name in own if name != "edition"}
            columns |= own
        return columns

    def _by_role(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Text or numbers for each role. Headings stop here: some would be Polars patterns."""
        # The first keeps the number of rows, where a geometry is all that there is.
        cells = {"row": pl.repeat(False, frame.height, eager=True)}
        for role, name in self._roles.columns.items():
            column = frame[name].alias(role)
            dtype = column.dtype
            if dtype.is_nested() or dtype in (pl.Binary, pl.Object, pl.Duration):
                message = Text(
                    "The column {column} holds {dtype}, which is neither text nor numbers."
                ).format(column=quoted(name), dtype=dtype.base_type())
                raise InvalidInputError(message, "columns")
            cells[role] = column if dtype.is_numeric() else column.cast(pl.String)
        return pl.DataFrame(cells)

    def _typed_in_degrees(self, cells: pl.DataFrame, messages: list[RowMessages]) -> Bools:
        """A position that came from metres, or from the name of a place, has no such slips."""
        crs, own_crs = self._options.crs, self._shapes_crs
        in_metres = is_projected(crs) if crs else own_crs is not None and own_crs.is_projected
        typed = np.full(cells.height, not (in_metres or "crs" in cells))
        if role := self._roles.position.zone_in:
            typed &= (
                ~cells[role].cast(pl.String).str.contains(ZONE_FIRST).fill_null(False).to_numpy()
            )
        for message in messages:
            typed[message.rows] = False
        return typed
