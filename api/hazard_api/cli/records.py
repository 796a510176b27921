"""`sni-hazard records`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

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

if TYPE_CHECKING:
    from hazard.records.record import Record

app = typer.Typer()
records = typer.Typer(help="Ground-motion records: response spectra, scaling and matching.")
app.add_typer(records, name="records")

_BUILDING = "The building"
_FOR_READING = ("pairs", "unit", "dt", "component")

Folder = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FOLDER", help="For the records, plots and checks."),
]


def _period_option(help: str) -> Any:
    return number_option(help=help, unit="S", panel=_BUILDING)


@dataclass
class SuiteOptions:
    """The building, the target, and how to read the records."""

    period: Annotated[float | None, _period_option("The longer first-mode period.")] = None
    lower_period: Annotated[
        float | None, _period_option("The period for 90% of the mass in both directions.")
    ] = None
    shorter_period: Annotated[
        float | None, _period_option("The first-mode period in the other direction.")
    ] = None
    analysis: Annotated[
        str, typer.Option(help="nonlinear or linear: the criteria.", rich_help_panel=_BUILDING)
    ] = "nonlinear"
    spectrum: Annotated[
        str | None,
        typer.Option(help="design or mcer. By default mcer, or design for a linear analysis."),
    ] = None
    years: Years = None
    table: PgaTable = None
    surface: Surface = False
    pairs: Pairs = False
    unit: Unit = None
    dt: TimeStep = None
    component: Component = None

    def read(self, files: list[Path]) -> list[list["Record"]]:
        return read_motions(files, **{name: getattr(self, name) for name in _FOR_READING})

    def arguments(self) -> dict[str, Any]:
        """The other options, as the library's keyword arguments."""
        others = {name: value for name, value in vars(self).items() if name not in _FOR_READING}
        return others | {"table": read_hazard_curve(self.table)}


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
    options: SuiteOptions,
    output: Folder = None,
    to: Annotated[str, typer.Option(help="spectrum, pgam, or none to check only.")] = "spectrum",
    matched: Annotated[
        bool, typer.Option("--matched", help="The records were spectrally matched before.")
    ] = False,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Scale records to a site's spectrum or PGAM, and check the standard's criteria."""
    from hazard.records.scaling import scale_records
    from hazard_api.cli.records_view import print_suite

    motions = options.read(files)
    suite = scale_records(motions, site.lookup(), to=to, matched=matched, **options.arguments())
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
    options: SuiteOptions,
    output: Folder = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Match records to a site's spectrum by wavelets, and check the standard's criteria.

    With --years and --table, the target is the design spectrum scaled to that return period.
    """
    from hazard.records.matching import match_records
    from hazard_api.cli.records_view import print_suite, progress_bar

    motions = options.read(files)
    if output:  # the records keep their names, so this is known before the work is done
        spare_inputs([record.name for motion in motions for record in motion], output, files)
    with progress_bar() as progress:
        suite = match_records(motions, site.lookup(), progress=progress, **options.arguments())
    if output:
        from hazard_maps.record_files import matched_files

        write_files(matched_files(suite, lang.language), output, files, lang.language)
    if as_json:
        print_json(suite.to_dict(lang.language))
    else:
        print_suite(suite, lang.language)
