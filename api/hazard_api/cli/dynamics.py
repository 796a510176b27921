"""`sni-hazard modal`, `history` and `ddbd`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hazard.errors import InvalidInputError
from hazard.text import Language, Text
from hazard_api.cli import record_options as records
from hazard_api.cli.building_options import BuildingFile, BuildingOptions, DirectionOption
from hazard_api.cli.options import (
    ACCEPT_NEGATIVE_POSITION,
    AsJson,
    Lang,
    LanguageChoice,
    PositionWords,
    decimal,
    number_option,
    spread_options,
)
from hazard_api.cli.printing import print_json

if TYPE_CHECKING:
    from hazard_maps.tables.dynamics import DynamicResult

app = typer.Typer()

_USUAL_YEARS = (10.0, 1e6)  # so that 2.500 is not two and a half
_MATRIX = "With a site: performance against return period"

Folder = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FOLDER", help="A folder for the plot and the JSON."),
]


@app.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def modal(
    options: BuildingOptions,
    file: BuildingFile,
    words: PositionWords = None,
    direction: DirectionOption = None,
    combination: Annotated[
        str, typer.Option(metavar="cqc|srss", help="The one to scale and check. Both are shown.")
    ] = "cqc",
    output: Folder = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Periods, mode shapes, storey shears and drifts of a storey model.

    Every storey needs its stiffness_kn_m. With -o, building.json holds the results for `check`.
    """
    from hazard.dynamics.modal import modal_analysis

    building = options.read(file, words)
    result = modal_analysis(
        building, options.lookup(), direction=direction, combination=combination
    )
    _show(result, "modal", [file], output, as_json, lang.language)


@app.command()
@spread_options
def history(
    options: BuildingOptions,
    file: BuildingFile,
    files: records.RecordFiles,
    direction: DirectionOption = None,
    linear: Annotated[
        bool, typer.Option("--linear", help="Keep the storeys elastic, whatever their strength.")
    ] = False,
    p_delta: Annotated[
        bool, typer.Option("--p-delta", help="Let the vertical load act on the drifts.")
    ] = False,
    damping: Annotated[
        float | None,
        number_option(help="By default 0.05, or 0.025 if nonlinear at a site.", unit="RATIO"),
    ] = None,
    damping_model: Annotated[
        str, typer.Option(metavar="modal|rayleigh", help="In every mode, or in modes 1 and 3.")
    ] = "modal",
    scale: Annotated[
        float | None, number_option(help="A factor on the records, without a site.", unit="N")
    ] = None,
    fit: Annotated[
        str | None,
        typer.Option(
            metavar="match|scale",
            help="Match the records to the spectrum (the default), or only scale them.",
            rich_help_panel=_MATRIX,
        ),
    ] = None,
    matched: Annotated[
        bool,
        typer.Option(
            "--matched", help="With --fit scale: they were matched before.", rich_help_panel=_MATRIX
        ),
    ] = False,
    years: Annotated[
        list[str] | None,
        typer.Option(
            metavar="YEARS",
            help="A return period within --table. Repeat it; by default, each row of the table.",
            rich_help_panel=_MATRIX,
        ),
    ] = None,
    table: records.PgaTable = None,
    surface: records.Surface = False,
    pairs: records.Pairs = False,
    unit: records.Unit = None,
    dt: records.TimeStep = None,
    component: records.Component = None,
    output: Folder = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Run a storey model through records: drifts, ductility and performance levels.

    It is nonlinear if storeys have a yield_shear_kn.

    Without a site, the records are run as they are.

    With a site (--where), they are fitted to it and run at each return period of --table.
    """
    from hazard.dynamics.history import response_history

    has_site = options.arguments() != BuildingOptions(risk=options.risk).arguments()
    if has_site and scale is not None:
        raise InvalidInputError(
            Text(
                "With a site, the records are fitted to its spectrum. Leave out `scale`, or the "
                "site."
            ),
            "scale",
        )
    if not has_site and (years or table or fit):
        raise InvalidInputError(
            Text("`years`, `table` and `fit` need a site: give `where`, or `ss` and `s1`."), "where"
        )
    building = options.read(file, None)
    motions = records.read_motions(files, pairs=pairs, unit=unit, dt=dt, component=component)
    settings: dict[str, Any] = {"direction": direction, "linear": linear, "p_delta": p_delta}
    settings |= {"damping_model": damping_model} | ({} if damping is None else {"damping": damping})
    if not has_site:
        found = response_history(building, motions, scale=1 if scale is None else scale, **settings)
        return _show(found, "history", [file, *files], output, as_json, lang.language)

    from hazard.dynamics.matrix import performance_matrix
    from hazard_api.cli.records_view import progress_bar

    with progress_bar() as progress:
        matrix = performance_matrix(
            building,
            motions,
            options.lookup(),
            years=[decimal(typed, _USUAL_YEARS) for typed in years or ()],
            table=records.read_hazard_curve(table),
            surface=surface,
            fit=fit or "match",
            matched=matched,
            progress=progress,
            **settings,
        )
    return _show(matrix, "matrix", [file, *files], output, as_json, lang.language)


@app.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def ddbd(
    options: BuildingOptions,
    file: BuildingFile,
    drift: Annotated[float, number_option(help="The drift to design for: 0.02.", unit="RATIO")],
    words: PositionWords = None,
    beam_span: Annotated[float | None, number_option(help="Of a typical beam.", unit="M")] = None,
    beam_depth: Annotated[float | None, number_option(help="Of that beam.", unit="M")] = None,
    fy: Annotated[float, number_option(help="Yield strength of its bars.", unit="MPA")] = 420,
    yield_drift: Annotated[
        float | None, number_option(help="Drift at yield, in place of the beam.", unit="RATIO")
    ] = None,
    near_fault: Annotated[
        bool, typer.Option("--near-fault", help="Let damping reduce the spectrum less.")
    ] = False,
    spectrum: Annotated[
        str, typer.Option(metavar="design|mcer", help="The spectrum to design for.")
    ] = "design",
    years: records.Years = None,
    table: records.PgaTable = None,
    surface: records.Surface = False,
    direction: DirectionOption = None,
    output: Folder = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Direct displacement-based design of a concrete frame, beside the lateral force method."""
    from hazard.dynamics.displacement_design import displacement_design

    result = displacement_design(
        options.read(file, words, needs_cases=False),
        options.lookup(),
        drift=drift,
        beam_span=beam_span,
        beam_depth=beam_depth,
        fy=fy,
        yield_drift=yield_drift,
        near_fault=near_fault,
        direction=direction,
        spectrum=spectrum,
        years=years,
        table=records.read_hazard_curve(table),
        surface=surface,
    )
    _show(result, "ddbd", [file], output, as_json, lang.language)


def _show(
    result: "DynamicResult",
    stem: str,
    inputs: list[Path],
    output: Path | None,
    as_json: bool,
    language: Language,
) -> None:
    document = result.to_dict(language)
    if output:
        from hazard_maps.dynamics_plots import plot_dynamics
        from hazard_maps.plots import picture

        files = {f"{stem}.png": picture(plot_dynamics(result, language), "png")}
        for name, content in ((stem, document), ("building", document.get("building"))):
            if content:
                files[f"{name}.json"] = json.dumps(content, indent=1).encode()
        records.write_files(files, output, inputs, language)
    if as_json:
        return print_json(document)

    from hazard_api.cli.building_view import print_building_sheet
    from hazard_api.cli.sheet_view import print_sheet, print_title
    from hazard_maps.tables.dynamics import building_of, dynamics_sheet

    sheet, building = dynamics_sheet(result, language), building_of(result)
    if site := getattr(result, "site", None):
        return print_building_sheet(sheet, building, site, language)
    print_title(sheet, building.name)
    return print_sheet(sheet, language)
