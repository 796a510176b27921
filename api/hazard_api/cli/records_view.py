"""Spectra and suites of records, for the terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import typer

from hazard.records import labels
from hazard.records.intensity import MEASURES
from hazard.records.matched import MatchedSuite
from hazard.records.response import ResponseSpectrum
from hazard.records.scaling import ScaledSuite
from hazard.sites.labels import ESTIMATE_MARK
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text
from hazard_api.cli.printing import (
    figure,
    print_heading,
    print_notice_section,
    print_notices,
    print_table,
)
from hazard_api.cli.site_view import print_site_heading

_RECORD, _FACTOR = Text("Record", "Rekaman"), Text("Factor", "Faktor")
_MISFIT, _STEP = Text("Largest misfit", "Selisih terbesar"), Text("Step (s)", "Langkah (detik)")
_TARGET = Text("Target: {name}", "Target: {name}")
_BEFORE_AND_AFTER = Text("Before and after", "Sebelum dan sesudah")
_CRITERIA = Text(
    "Criteria, from {start:.3g} to {end:.3g} s", "Kriteria, dari {start:.3g} sampai {end:.3g} detik"
)
_PASSED = {
    True: Text("met", "terpenuhi"),
    False: Text("NOT MET", "TIDAK TERPENUHI"),
    None: Text("INCOMPLETE", "BELUM LENGKAP"),
}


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


def print_scaled(suite: ScaledSuite, language: Language) -> None:
    _print_title(suite, labels.SCALED, language)
    rows = [
        [record.name, figure(motion.factor, language, spec=".4f"), figure(record.pga, language)]
        for motion in suite.motions
        for record in motion.records
    ]
    print_table([[_RECORD.say(language), _FACTOR.say(language), "PGA (g)"], *rows])
    _print_checks(suite, language)


def print_matched(suite: MatchedSuite, language: Language) -> None:
    _print_title(suite, labels.MATCHED, language)
    fits = [
        [
            part.original.name,
            figure(part.factor, language),
            figure(part.matched.dt, language, spec=".6g"),
            figure(part.misfit, language, spec=".1%"),
            labels.FITS[part.is_matched].say(language),
        ]
        for part in suite.components
    ]
    print_table([[*(t.say(language) for t in (_RECORD, _FACTOR, _STEP, _MISFIT)), ""], *fits])

    print_heading(_BEFORE_AND_AFTER.say(language))
    rows = [["", "", *(f"{term.symbol} ({term.unit})" for term in MEASURES.values())]]
    for part in suite.components:
        for stage, label in labels.STAGES.items():
            measures = getattr(part, stage)
            figures = [t.write(getattr(measures, name), language) for name, t in MEASURES.items()]
            name = part.original.name if stage == "before" else ""
            rows.append([name, label.say(language), *figures])
    print_table(rows)
    _print_checks(suite, language)


def _print_title(suite: ScaledSuite | MatchedSuite, title: Text, language: Language) -> None:
    print_site_heading(suite.site, EDITIONS[suite.site.edition].title, language)
    mark = f": {ESTIMATE_MARK.say(language)}" if suite.is_estimate else ""
    print_heading(title.say(language) + mark)
    if suite.period_range:
        print(" ", _TARGET.format(name=suite.target_name).say(language))


def _print_checks(suite: ScaledSuite | MatchedSuite, language: Language) -> None:
    if suite.period_range:
        start, end = suite.period_range
        print_heading(_CRITERIA.format(start=start, end=end).say(language))
        print_table(
            [
                [
                    check.requirement.say(language),
                    figure(check.value, language, spec=".0f" if check.code == "pairs" else ".1%"),
                    _PASSED[check.passed].say(language),
                    check.clause.say(language),
                ]
                for check in suite.checks
            ]
        )
        print(f"  {labels.VERDICTS[suite.verdict].say(language)}.")
    print_notice_section(suite.notices, language)
