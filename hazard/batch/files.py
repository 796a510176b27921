"""A batch from one file to another, a part at a time."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import shapely

from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.batch.evaluator import Evaluator
from hazard.batch.legend import legend_for
from hazard.batch.names import free_name
from hazard.batch.official import summary_notes, surveyed
from hazard.batch.options import BatchOptions, shown_editions
from hazard.batch.position_columns import NEEDS_CRS
from hazard.batch.roles import Roles, find_roles
from hazard.batch.row_messages import RowMessages
from hazard.batch.sample import Sample
from hazard.batch.south_notes import SouthNotes
from hazard.batch.summary import Summary, Tally
from hazard.errors import InvalidInputError
from hazard.io.headings.buildings import building_role, is_vague
from hazard.io.headings.sites import is_known_name
from hazard.io.limits import NO_LIMITS, Limits
from hazard.io.source import Geometry, Part, Source
from hazard.io.tables import OVERFLOWING, open_source
from hazard.io.writers.atomic import whole_or_nothing
from hazard.io.writers.formats import Plan, format_of, open_writer
from hazard.positions.crs import parse_crs
from hazard.sites.official import Survey
from hazard.sites.outcomes import Status
from hazard.text import Text

Progress = Callable[[int, float], None]

_SHARE_BEFORE_RANKS = 0.7  # of the time that a list of existing buildings takes


def evaluate_file(
    source: str | os.PathLike[str],
    destination: str | os.PathLike[str],
    options: BatchOptions | None = None,
    limits: Limits = NO_LIMITS,
    progress: Progress | None = None,
    atlas: Atlas | None = None,
) -> Summary:
    """Evaluate a file of sites, and write every row with its results.

    Args:
        source: CSV, TSV, a workbook (XLSX, XLS, ODS), JSON, Parquet, GeoJSON, GeoPackage, a
            shapefile or its zip, KML or KMZ.
        destination: The output, whose ending gives its format. It appears whole or not at all.
        options: The editions, the defaults for rows, and what cannot be detected about the file.
        limits: The most that the file may hold.
        progress: Called with the rows done and the fraction of the input that they are. It may
            raise to cancel.
        atlas: The maps to sample. By default, those that are installed.

    Returns:
        The counts of the results, and how the file was read.
    """
    options, atlas = options or BatchOptions(), atlas or installed_atlas()
    format_name = format_of(destination)
    refuse_to_replace(source, destination)
    with whole_or_nothing(destination) as draft:
        work = partial(_write, Path(source), draft, format_name, options, limits, progress, atlas)
        return surveyed(options, work)


def _write(
    source: Path,
    draft: Path,
    format_name: str,
    options: BatchOptions,
    limits: Limits,
    progress: Progress | None,
    atlas: Atlas,
    survey: Survey | None,
) -> Summary:
    draft.unlink(missing_ok=True)  # what was written before the official values came
    sites = _open(source, options, limits)
    first = next(sites.parts)
    geometry_column = sites.geometry.column if sites.geometry else None
    given = [name for name in first.frame.columns if name != geometry_column]
    sample = Sample(given, first.frame.get_column)
    roles = _settle_roles(sites, first, sample, options)
    south = SouthNotes(roles.position, sample, sites.header)
    crs = sites.geometry.crs if sites.geometry else None
    evaluator = Evaluator(roles, options, atlas, crs, survey)
    names = _result_names(evaluator, first, sites.geometry)
    plan = _plan(sites, roles, names, options, atlas)
    years = [edition.year for edition in shown_editions(options)]
    tally, ranking = Tally(years), None

    def evaluated() -> Iterator[Part]:
        for part in chain([first], sites.parts):
            overflow = RowMessages.same(Status.INVALID_INPUT, part.overflowing, OVERFLOWING)
            shapes = sites.geometry.shapes(part.frame) if sites.geometry else None
            results = evaluator.results(part.frame, shapes, [overflow])
            tally.add(results, part.rows)
            south.add(part.frame, results)
            yield replace(part, frame=part.frame.hstack(results.rename(names)))

    parts = evaluated()
    if options.existing:
        from hazard.batch.existing.held import HeldParts

        held = HeldParts(draft.parent, names, given, years[0])
        _write_alongside(held.add, _reported(parts, progress, 0.0, _SHARE_BEFORE_RANKS))
        ranking = held.ranker.ranking()
        plan = replace(plan, overview=held.overview(ranking, options.language))
        parts = _reported(held.ranked(), progress, _SHARE_BEFORE_RANKS, 1.0, tally.rows)
    else:
        parts = _reported(parts, progress, 0.0, 1.0)
    with closing(open_writer(format_name, draft, plan)) as writer:
        _write_alongside(lambda part: writer.write(part.frame), parts)
        about_south = south.settle()
        writer.finish()
    notes = [*sites.notes, *roles.notes, *about_south, *writer.notes, *summary_notes(survey)]
    if evaluator.mistyped and not options.fix_positions:
        notes.append(
            Text(
                "Positions that look mistyped: {count}. Each row names its likely correction, and "
                "`fix_positions=True` applies it."
            ).format(count=evaluator.mistyped)
        )
    unused = [name for name in given if name not in roles.columns.values()]
    return replace(tally.summary(roles.columns, unused, notes), existing=ranking)


def refuse_to_replace(source: str | os.PathLike[str], destination: str | os.PathLike[str]) -> None:
    """Under any spelling of its name, links included."""
    if Path(source).exists() and Path(destination).exists() and Path(source).samefile(destination):
        raise InvalidInputError(
            Text("The output would replace the input; give it another name."), "output"
        )


def _open(path: Path, options: BatchOptions, limits: Limits) -> Source:
    named = {name.strip().casefold() for name in options.columns.values()}

    def is_expected(name: str) -> bool:
        of_a_building = options.existing and building_role(name) and not is_vague(name)
        return bool(name.strip().casefold() in named or is_known_name(name) or of_a_building)

    return open_source(path, is_expected, options.reading, options.layer, limits)


def _settle_roles(sites: Source, first: Part, sample: Sample, options: BatchOptions) -> Roles:
    geometry = sites.geometry
    roles = find_roles(
        sample, options, has_geometry=bool(geometry), by_values=True, header=sites.header
    )
    if geometry and geometry.crs is None and options.crs is None and not roles.position:
        extent = np.abs(shapely.bounds(geometry.shapes(first.frame)))
        if (extent > 1000).sum() > np.isfinite(extent).sum() / 2:
            raise InvalidInputError(NEEDS_CRS, "crs")
    return roles


def _result_names(evaluator: Evaluator, first: Part, geometry: Geometry | None) -> dict[str, str]:
    """Our name for each column of the results, and the one that it has beside this input."""
    nothing = evaluator.results(first.frame.clear(), np.empty(0, object) if geometry else None)
    return {name: free_name(name, first.frame.columns) for name in nothing.columns}


def _plan(
    sites: Source, roles: Roles, names: dict[str, str], options: BatchOptions, atlas: Atlas
) -> Plan:
    geometry = sites.geometry
    if geometry and options.crs and not roles.position:
        geometry = replace(geometry, crs=parse_crs(options.crs))
    return Plan(
        results=names,
        geometry=geometry,
        typed=sites.typed,
        decimal=sites.decimal,
        decimal_comma=options.decimal_comma,
        legend=legend_for(names, options, atlas),
        json_columns=sites.json_columns,
    )


def _reported(
    parts: Iterable[Part], progress: Progress | None, start: float, end: float, at_least: int = 0
) -> Iterator[Part]:
    """The parts, whose progress runs from the fraction `start` to `end`."""
    rows = 0
    for part in parts:
        yield part
        rows += part.frame.height
        if progress:
            progress(max(rows, at_least), start + (end - start) * part.fraction_read)


def _write_alongside(write: Callable[[Part], None], parts: Iterable[Part]) -> None:
    """One part is written while the next is read and evaluated."""
    with ThreadPoolExecutor(1) as thread:
        writing: Future[None] | None = None
        for part in parts:
            if writing:
                writing.result()
            writing = thread.submit(write, part)
        if writing:
            writing.result()
