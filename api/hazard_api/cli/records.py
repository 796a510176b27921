"""`sni-hazard records`."""

from pathlib import Path
from typing import Annotated

import typer

from hazard_api.cli.options import (
    AsJson,
    Lang,
    LanguageChoice,
    LookupOptions,
    decimal,
    number_option,
    spread_options,
)
from hazard_api.cli.printing import print_json
from hazard_api.cli.record_options import (
    Component,
    Pairs,
    PgaTable,
    RecordFiles,
    Surface,
    TimeStep,
    Unit,
    Years,
    read_hazard_curve,
    read_motions,
    read_records,
    spare_inputs,
    write_files,
)

app = typer.Typer()
records = typer.Typer(help="Ground-motion records: response spectra, scaling and matching.")
app.add_typer(records, name="records")

_BUILDING = "The building"

Folder = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FOLDER", help="For the records, plots and checks."),
]
Period = Annotated[
    float | None, number_option(help="The longer first-mode period.", unit="S", panel=_BUILDING)
]
LowerPeriod = Annotated[
    float | None,
    number_option(
        help="The period at which 90% of the mass is reached in both directions.",
        unit="S",
        panel=_BUILDING,
    ),
]
ShorterPeriod = Annotated[
    float | None,
    number_option(help="The first-mode period in the other direction.", unit="S", panel=_BUILDING),
]
Analysis = Annotated[
    str, typer.Option(help="nonlinear or linear: the criteria.", rich_help_panel=_BUILDING)
]
Spectrum = Annotated[
    str | None,
    typer.Option(help="design or mcer. By default mcer, or design for a linear analysis."),
]


@records.command()
def spectrum(
    file: Annotated[Path, typer.Argument(help="A record, in any form that `scale` reads.")],
    pair: Annotated[
        Path | None, typer.Argument(help="The other component, for the maximum direction.")
    ] = None,
    periods: Annotated[
        list[str] | None,
        typer.Option("--period", metavar="S", help="Repeat it; 0 to 10 s by default."),
    ] = None,
    damping: Annotated[float, number_option(help="0.05 is 5%.", unit="RATIO")] = 0.05,
    unit: Unit = None,
    dt: TimeStep = None,
    component: Component = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """The response spectrum of a record, or the maximum-direction spectrum of a pair."""
    from hazard.records.response import response_spectrum
    from hazard_api.cli.records_view import print_spectrum

    motion = read_records(filter(None, (file, pair)), unit=unit, dt=dt, component=component)
    found = response_spectrum(motion, periods and [decimal(t) for t in periods], damping)
    if as_json:
        print_json(found.to_dict(lang.language))
    else:
        print_spectrum(found, lang.language)


@records.command()
@spread_options
def scale(
    site: LookupOptions,
    files: RecordFiles,
    output: Folder = None,
    to: Annotated[str, typer.Option(help="spectrum, pgam, or none to check only.")] = "spectrum",
    matched: Annotated[
        bool, typer.Option("--matched", help="The records were spectrally matched before.")
    ] = False,
    period: Period = None,
    lower_period: LowerPeriod = None,
    shorter_period: ShorterPeriod = None,
    analysis: Analysis = "nonlinear",
    spectrum: Spectrum = None,
    years: Years = None,
    table: PgaTable = None,
    surface: Surface = False,
    pairs: Pairs = False,
    unit: Unit = None,
    dt: TimeStep = None,
    component: Component = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Scale records to a site's spectrum or PGAM, and check the standard's criteria."""
    from hazard.records.scaling import scale_records
    from hazard_api.cli.records_view import print_suite

    suite = scale_records(
        read_motions(files, pairs=pairs, unit=unit, dt=dt, component=component),
        site.lookup(),
        to=to,
        matched=matched,
        period=period,
        lower_period=lower_period,
        shorter_period=shorter_period,
        analysis=analysis,
        spectrum=spectrum,
        years=years,
        table=read_hazard_curve(table),
        surface=surface,
    )
    if output:
        from hazard_maps.record_files import scaled_files

        write_files(scaled_files(suite, lang.language), output, files, lang.language)
    if as_json:
        print_json(suite.to_dict(lang.language))
    else:
        print_suite(suite, lang.language)


@records.command()
@spread_options
def match(
    site: LookupOptions,
    files: RecordFiles,
    output: Folder = None,
    period: Period = None,
    lower_period: LowerPeriod = None,
    shorter_period: ShorterPeriod = None,
    analysis: Analysis = "nonlinear",
    spectrum: Spectrum = None,
    years: Years = None,
    table: PgaTable = None,
    surface: Surface = False,
    pairs: Pairs = False,
    unit: Unit = None,
    dt: TimeStep = None,
    component: Component = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Match records to a site's spectrum by wavelets, and check the standard's criteria.

    With --years and --table, the target is the design spectrum scaled to that return period.
    """
    from hazard.records.matching import match_records
    from hazard_api.cli.records_view import print_suite, progress_bar

    motions = read_motions(files, pairs=pairs, unit=unit, dt=dt, component=component)
    if output:  # the records keep their names, so this is known before the work is done
        spare_inputs([record.name for m in motions for record in m], output, files)
    with progress_bar() as progress:
        suite = match_records(
            motions,
            site.lookup(),
            period=period,
            lower_period=lower_period,
            shorter_period=shorter_period,
            analysis=analysis,
            spectrum=spectrum,
            years=years,
            table=read_hazard_curve(table),
            surface=surface,
            progress=progress,
        )
    if output:
        from hazard_maps.record_files import matched_files

        write_files(matched_files(suite, lang.language), output, files, lang.language)
    if as_json:
        print_json(suite.to_dict(lang.language))
    else:
        print_suite(suite, lang.language)
