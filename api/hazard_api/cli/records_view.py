"""Spectra and suites of records, for the terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import typer

from hazard.records.matched import MatchedSuite
from hazard.records.response import ResponseSpectrum
from hazard.records.scaling import ScaledSuite
from hazard.standard.editions import EDITIONS
from hazard.text import Language
from hazard_api.cli.printing import (
    figure,
    print_notices,
    print_table,
)
from hazard_api.cli.sheet_view import print_sheet
from hazard_api.cli.site_view import print_site_heading
from hazard_maps.tables.layout import Writer
from hazard_maps.tables.records import suite_sheet


@contextmanager
def progress_bar() -> Iterator[Callable[[float], None]]:
    """Shown on a terminal only."""
    with typer.progressbar(length=100, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        yield lambda share: bar.update(round(100 * share) - bar.pos)


def print_spectrum(spectrum: ResponseSpectrum, language: Language) -> None:
    rows = zip(spectrum.periods, spectrum.sa, spectrum.sd, strict=True)
    cells = [[figure(x, language, spec=".4f") for x in row] for row in rows]
    print_table([["T (s)", "Sa (g)", "Sd (m)"], *cells])
    print_notices(spectrum.notices, language)


def print_suite(suite: ScaledSuite | MatchedSuite, language: Language) -> None:
    print_site_heading(suite.site, EDITIONS[suite.site.edition].title, language)
    print_sheet(suite_sheet(Writer(language), suite), language)
