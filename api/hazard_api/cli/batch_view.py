"""A batch in the terminal: its progress, and its summary."""

from __future__ import annotations

import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from math import ceil
from pathlib import Path

import typer

from hazard.batch.existing.overview import overview_of
from hazard.batch.existing.ranking import Ranking
from hazard.batch.summary import Counts, Summary
from hazard.io.refusals import listed
from hazard.io.writers.overview import Cell
from hazard.sites.labels import DESIGN_CATEGORY, ESTIMATE_MARK
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text, format_number, quoted
from hazard_api.cli.asking import asking_aloud
from hazard_api.cli.printing import figure, print_heading

_SECONDS_BETWEEN_LINES = 5.0
_MOST_LISTED, _LONGEST_BAR, _LONGEST_NAME = 10, 40, 40

_ROWS = Text("Rows")


@contextmanager
def progress_bar(language: Language) -> Iterator[Callable[[int, float], None]]:
    """A bar on a terminal; in a log, a line every few seconds."""
    label = _ROWS.say(language)
    if not sys.stderr.isatty():
        last = time.monotonic()

        def log(rows: int, fraction: float) -> None:
            nonlocal last
            if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
                print(f"{label}: {_count(rows, language)} ({fraction:.0%})", file=sys.stderr)
                last = time.monotonic()

        yield log
        return

    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task(label, total=None)

        def show(fraction: float, said: str) -> None:
            if fraction < bar.tasks[0].completed:  # from reading the rows to asking for them
                bar.reset(task)
            bar.update(task, description=said, completed=fraction, total=1)

        with asking_aloud(language, show):
            yield lambda rows, fraction: show(fraction, f"{label}: {_count(rows, language)}")


def describe(summary: Summary, output: Path | None, language: Language) -> str:
    count = _count(summary.rows, language)
    heading = (
        Text("Rows written to {output}: {count}").format(output=output, count=count).say(language)
    )
    lines = [typer.style(heading if output else f"{_ROWS.say(language)}: {count}", bold=True)]
    if summary.columns:
        roles = ", ".join(f"{role}={quoted(name)}" for role, name in summary.columns.items())
        heading = Text("Columns read:").say(language)
        lines.append(_wrapped(f"{heading} {roles}", "  - "))
    if summary.unused_columns:
        heading = Text("Columns copied, and not used:").say(language)
        lines.append(_wrapped(f"{heading} {listed(summary.unused_columns)}", "  - "))
    lines += [_wrapped(note.say(language), "  - ") for note in summary.notes]
    if summary.fixed_positions:
        fixed = Text(
            "Positions corrected: {count}. The column position_fixed says which, and how."
        ).format(count=_count(summary.fixed_positions, language))
        lines.append(typer.style(_wrapped(fixed.say(language), "  ! "), fg="yellow"))
    for year, counts in summary.editions.items():
        lines += ["", typer.style(EDITIONS[year].title, bold=True), *_counts(counts, language)]
    if summary.first_bad_rows:
        lines += ["", typer.style(Text("First rows without a result").say(language), bold=True)]
    return "\n".join([*lines, *_bad_rows(summary, language)])


def print_ranking(ranking: Ranking, language: Language) -> None:
    from hazard_api.cli.sheet_view import print_section
    from hazard_maps.tables import Section

    overview = overview_of(ranking, language, _MOST_LISTED)
    print_heading(overview.title)
    for warning in overview.warnings:
        typer.secho(_wrapped(warning, "  ! "), fg="yellow")
    print(*(_wrapped(line, "  ") for line in overview.lines), sep="\n")
    for table in overview.tables:
        rows = [tuple(_cell(cell, language) for cell in row) for row in table.rows]
        header, numeric = tuple(table.header), tuple(table.numeric)
        if table.colours:
            counts = [count for _, count in table.rows if isinstance(count, int)]
            bars = ("#" * ceil(_LONGEST_BAR * count / max(1, *counts)) for count in counts)
            rows = [(*row, bar) for row, bar in zip(rows, bars, strict=True)]
            header, numeric = (*header, ""), (*numeric, False)
        print_section(Section(table.title, (), header, tuple(rows), numeric))


def _cell(cell: Cell, language: Language) -> str:
    if isinstance(cell, str):
        return quoted(cell, _LONGEST_NAME)[1:-1]
    return figure(cell, language, spec="," if isinstance(cell, int) else ".2f")


def _bad_rows(summary: Summary, language: Language) -> Iterator[str]:
    """Rows with the same cause share a line."""
    alike: dict[str, list[str]] = {}
    for bad in summary.first_bad_rows:
        edition = f" ({bad.edition})" if len(summary.editions) > 1 else ""
        alike.setdefault(f"{bad.status}{edition}. {bad.message}", []).append(str(bad.row))
    for cause, rows in alike.items():
        label = (Text("Row") if len(rows) == 1 else _ROWS).say(language)
        yield _wrapped(f"{label} {', '.join(rows)}: {cause}", "  ")


def _counts(counts: Counts, language: Language) -> Iterator[str]:
    groups: dict[str, Mapping[str, int]] = {
        "Status": counts.status,
        Text("Quality").say(language): counts.quality,
        DESIGN_CATEGORY.say(language): counts.sdc,
    }
    width = max(map(len, groups)) + 3
    for label, group in groups.items():
        for at, (name, count) in enumerate(group.items()):
            yield f"  {'' if at else label:<{width}}{name:<20}{_count(count, language):>11}"
    for wording, count in (
        (
            Text("{mark}: {count} of the results. The column is_estimate says which."),
            counts.estimates,
        ),
        (
            Text("Possibly mistyped: {count} of the results. See the column warning."),
            counts.likely_mistyped,
        ),
        (
            Text(
                "Soil not known, so taken as SE: {count} of the results. Give a column, or "
                "`site_class`."
            ),
            counts.unknown_soil,
        ),
    ):
        if count:
            text = wording.format(mark=ESTIMATE_MARK, count=_count(count, language))
            yield typer.style(_wrapped(text.say(language), "  ! "), fg="yellow")


def _count(count: int, language: Language) -> str:
    return format_number(count, ",", language)


def _wrapped(text: str, start: str) -> str:
    width = min(shutil.get_terminal_size().columns, 100)
    return textwrap.fill(
        text, width, initial_indent=start, subsequent_indent="    ", break_on_hyphens=False
    )
