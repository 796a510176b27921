"""A batch from one file to another, a part at a time."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from itertools import chain
from pathlib import Path

import numpy as np
import polars as pl
import shapely

from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.batch import inspection
from hazard.batch.attributes import UNITS
from hazard.batch.evaluator import Evaluator, require_sites
from hazard.batch.legend import legend_for
from hazard.batch.names import free_name
from hazard.batch.options import BatchOptions, editions_of
from hazard.batch.roles import Roles, find_roles
from hazard.batch.row_errors import Remarks
from hazard.batch.summary import Summary, Tally
from hazard.errors import InvalidInputError
from hazard.io.headings import is_known_name
from hazard.io.limits import NO_LIMITS, Limits
from hazard.io.opening import open_source
from hazard.io.source import Geometry, Part, Source
from hazard.io.tables import OVERFLOWING
from hazard.io.writers.atomic import whole_or_nothing
from hazard.io.writers.formats import Plan, Writer, format_of, open_writer
from hazard.positions.crs import parse_crs
from hazard.sites.outcomes import Status
from hazard.text import Text

Progress = Callable[[int, float], None]

_SAME_FILE = Text(
    "The output would replace the input; give it another name.",
    "Keluaran akan menimpa masukan; beri nama lain.",
)


def evaluate_file(
    source: str | os.PathLike[str],
    destination: str | os.PathLike[str],
    options: BatchOptions | None = None,
    limits: Limits = NO_LIMITS,
    progress: Progress | None = None,
    atlas: Atlas | None = None,
) -> Summary:
    """Write every row of `source`, with its results, in the format that `destination` ends in.

    The output appears whole or not at all. `progress` is called with the rows done and the
    fraction of the input that they are, and may raise to cancel.
    """
    options, atlas = options or BatchOptions(), atlas or installed_atlas()
    format_name = format_of(destination)
    refuse_to_replace(source, destination)
    with whole_or_nothing(destination) as draft:
        sites = _open(Path(source), options, limits)
        first = next(sites.parts)
        roles, notes = _settle_roles(sites, first, options)
        crs = sites.geometry.crs if sites.geometry else None
        evaluator = Evaluator(roles, options, atlas, crs)
        names = _result_names(evaluator, first, sites.geometry)
        plan = _plan(sites, roles, names, options, atlas)
        tally = Tally([edition.year for edition in editions_of(options)])

        def finished_parts() -> Iterator[pl.DataFrame]:
            for part in chain([first], sites.parts):
                overflow = Remarks.same(Status.INVALID_INPUT, part.overflowing, OVERFLOWING)
                shapes = sites.geometry.shapes(part.frame) if sites.geometry else None
                results = evaluator.results(part.frame, shapes, [overflow])
                tally.add(results, part.rows)
                yield part.frame.hstack(results.rename(names))
                if progress:
                    progress(tally.rows, part.fraction_read)

        with closing(open_writer(format_name, draft, plan)) as writer:
            _write_alongside(writer, finished_parts())
            writer.finish()
    return tally.summary(roles.columns, [*sites.notes, *notes, *writer.notes])


def refuse_to_replace(source: str | os.PathLike[str], destination: str | os.PathLike[str]) -> None:
    """Under any spelling of its name, links included."""
    if Path(source).exists() and Path(destination).exists() and Path(source).samefile(destination):
        raise InvalidInputError(_SAME_FILE, "output")


def _open(path: Path, options: BatchOptions, limits: Limits) -> Source:
    named = {name.strip().casefold() for name in options.columns.values()}

    def is_expected(name: str) -> bool:
        return name.strip().casefold() in named or is_known_name(name)

    return open_source(path, is_expected, options.reading, options.layer, limits)


def _settle_roles(sites: Source, first: Part, options: BatchOptions) -> tuple[Roles, list[Text]]:
    geometry = sites.geometry
    names = [name for name in first.frame.columns if not geometry or name != geometry.column]
    roles = find_roles(names, options, geometry is not None)
    notes = []
    if geometry is None or roles.columns.keys() & {"lat", "lon"}:
        notes += inspection.settle_position(roles, first.frame, options)
        require_sites(roles, names, options)
    elif geometry.crs is None and options.crs is None and not roles.has_position:
        extent = np.abs(shapely.bounds(geometry.shapes(first.frame)))
        if (extent > 1000).sum() > np.isfinite(extent).sum() / 2:
            raise InvalidInputError(inspection.NEEDS_CRS, "crs")
    inspection.check_units(roles, sites.units, UNITS)
    return roles, notes + inspection.notes_on_unused(roles, names, options)


def _result_names(evaluator: Evaluator, first: Part, geometry: Geometry | None) -> dict[str, str]:
    """Our name for each column of the results, and the one that it has beside this input."""
    nothing = evaluator.results(first.frame.clear(), np.empty(0, object) if geometry else None)
    return {name: free_name(name, first.frame.columns) for name in nothing.columns}


def _plan(
    sites: Source, roles: Roles, names: dict[str, str], options: BatchOptions, atlas: Atlas
) -> Plan:
    geometry = sites.geometry
    if geometry and options.crs and not roles.has_position:
        geometry = Geometry(geometry.column, parse_crs(options.crs))
    return Plan(
        results=names,
        geometry=geometry,
        typed=sites.typed,
        decimal=sites.decimal,
        decimal_comma=options.decimal_comma,
        legend=legend_for(names, options, atlas),
    )


def _write_alongside(writer: Writer, parts: Iterable[pl.DataFrame]) -> None:
    """One part is written while the next is read and evaluated."""
    with ThreadPoolExecutor(1) as thread:
        writing: Future[None] | None = None
        for part in parts:
            if writing:
                writing.result()
            writing = thread.submit(writer.write, part)
        if writing:
            writing.result()
