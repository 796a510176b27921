"""`sni-hazard records`."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hazard.errors import InvalidInputError
from hazard.sites import labels
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text
from hazard_api.cli.options import (
    AsJson,
    Lang,
    LanguageChoice,
    LookupOptions,
    decimal,
    number_option,
    spread_options,
)
from hazard_api.cli.printing import (
    figure,
    print_heading,
    print_json,
    print_notice_section,
    print_notices,
    print_table,
)
from hazard_api.cli.site_view import print_site_heading

if TYPE_CHECKING:
    from hazard.records.suite import ScaledSuite

app = typer.Typer()
records = typer.Typer(help="Ground-motion records: response spectra and scaling.")
app.add_typer(records, name="records")

Unit = Annotated[
    str | None, typer.Option(help="g, m/s2, cm/s2, gal, mm/s2 or in/s2, for text that names none.")
]
TimeStep = Annotated[
    float | None, number_option(help="Time step, for text without times.", unit="S")
]

_RECORD, _FACTOR = Text("Record", "Rekaman"), Text("Factor", "Faktor")
_SCALED = Text("Scaled records", "Rekaman terskala")
_CRITERIA = Text(
    "Criteria, from {start:.3g} to {end:.3g} s", "Kriteria, dari {start:.3g} sampai {end:.3g} detik"
)
_PASSED = {True: Text("met", "terpenuhi"), False: Text("NOT MET", "TIDAK TERPENUHI")}
_WROTE = Text("Wrote {count} files to {folder}", "{count} berkas ditulis ke {folder}")


@records.command()
def spectrum(
    file: Annotated[Path, typer.Argument(help="PEER AT2, or rows of time and acceleration.")],
    pair: Annotated[
        Path | None, typer.Argument(help="The other component, for the maximum direction.")
    ] = None,
    periods: Annotated[
        list[str] | None, typer.Option("--period", help="In s. Repeat it; 0 to 10 s by default.")
    ] = None,
    damping: Annotated[float, number_option(help="0.05 is 5%.", unit="RATIO")] = 0.05,
    unit: Unit = None,
    dt: TimeStep = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """The response spectrum of a record, or the maximum-direction spectrum of a pair."""
    from hazard.records.reading import read_record
    from hazard.records.response import response_spectrum

    motion = [read_record(path, unit=unit, dt=dt) for path in (file, pair) if path]
    found = response_spectrum(motion, periods and [decimal(t) for t in periods], damping)
    if as_json:
        print_json(found.to_dict(lang.language))
        return
    rows = zip(found.periods, found.sa, found.sd, strict=True)
    cells = [[figure(x, lang.language, spec=".4f") for x in row] for row in rows]
    print_table([["T (s)", "Sa (g)", "Sd (m)"], *cells])
    print_notices(found.notices, lang.language)


@records.command()
@spread_options
def scale(
    site: LookupOptions,
    files: Annotated[list[Path], typer.Argument(help="PEER AT2, or time and acceleration.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A folder for the records and the plot.")
    ] = None,
    pairs: Annotated[
        bool, typer.Option("--pairs", help="Each two files in turn are one motion's components.")
    ] = False,
    to: Annotated[str, typer.Option(help="spectrum, pgam, or none to check only.")] = "spectrum",
    period: Annotated[float | None, number_option(help="First-mode period.", unit="S")] = None,
    lower_period: Annotated[
        float | None, number_option(help="The shortest period that matters.", unit="S")
    ] = None,
    analysis: Annotated[
        str, typer.Option(help="nonlinear (11.2) or linear (7.9.2.3).")
    ] = "nonlinear",
    matched: Annotated[
        bool, typer.Option("--matched", help="The records were spectrally matched elsewhere.")
    ] = False,
    unit: Unit = None,
    dt: TimeStep = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Scale records to a site's spectrum or PGAM, and check the standard's criteria."""
    from hazard.records.reading import read_record
    from hazard.records.scaling import scale_records

    if pairs and len(files) % 2:
        raise InvalidInputError(f"--pairs needs an even number of files, not {len(files)}.")
    read, size = [read_record(path, unit=unit, dt=dt) for path in files], 1 + pairs
    suite = scale_records(
        [read[start : start + size] for start in range(0, len(read), size)],
        site.lookup(),
        to=to,
        period=period,
        lower_period=lower_period,
        analysis=analysis,
        matched=matched,
    )
    if output:
        _write_suite(suite, output, files, lang.language)
    if as_json:
        print_json(suite.to_dict(lang.language))
    else:
        _print_suite(suite, lang.language)


def _write_suite(
    suite: "ScaledSuite", folder: Path, inputs: list[Path], language: Language
) -> None:
    from hazard.io.writers.atomic import whole_or_nothing
    from hazard_maps.record_files import suite_files

    contents = {folder / name: content for name, content in suite_files(suite, language).items()}
    if clashes := {path.resolve() for path in contents} & {path.resolve() for path in inputs}:
        raise InvalidInputError(f"{min(clashes)} is an input; choose another output folder.")
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as drafts:  # nothing takes its place until every file is written
        for path, content in contents.items():
            drafts.enter_context(whole_or_nothing(path)).write_bytes(content)
    typer.echo(_WROTE.format(count=len(contents), folder=folder).say(language), err=True)


def _print_suite(suite: "ScaledSuite", language: Language) -> None:
    print_site_heading(suite.site, EDITIONS[suite.site.edition].title, language)
    mark = f": {labels.ESTIMATE_MARK.say(language)}" if suite.is_estimate else ""
    print_heading(_SCALED.say(language) + mark)
    rows = [
        [record.name, figure(motion.factor, language, spec=".4f"), figure(record.pga, language)]
        for motion in suite.motions
        for record in motion.records
    ]
    print_table([[_RECORD.say(language), _FACTOR.say(language), "PGA (g)"], *rows])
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
    print_notice_section(suite.notices, language)
