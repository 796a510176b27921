"""`sni-hazard soil`."""

from pathlib import Path
from typing import Annotated

import typer

from hazard.errors import InvalidInputError
from hazard.soil.classification import SoilClassification, classify_soil
from hazard.standard.editions import DEFAULT_EDITION
from hazard.text import Language, Text
from hazard_api.cli.options import AsJson, Lang, LanguageChoice, SoilLogOptions, spread_options
from hazard_api.cli.printing import print_json
from hazard_api.cli.sheet_view import print_sheet
from hazard_maps.tables import sheet_of

app = typer.Typer()


@app.command()
@spread_options
def soil(
    log: Annotated[
        Path,
        typer.Argument(metavar="LOG", help="Layers or tests, as CSV, XLSX, XLS, ODS or AGS 4."),
    ],
    reading: SoilLogOptions,
    edition: Annotated[
        str, typer.Option(help="The edition, which sets the cap on N.")
    ] = DEFAULT_EDITION,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the profile, as .svg.")
    ] = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """The site class of a soil log, and what governed it."""
    if plot and plot.suffix.lower() != ".svg":
        raise InvalidInputError(
            Text("The drawing is SVG: give `plot` a name that ends in .svg."), "plot"
        )
    found = classify_soil(reading.read_log(log), edition)
    if plot:
        _draw(found, plot, lang.language)
    if as_json:
        print_json(found.to_dict(lang.language))
    else:
        print_soil(found, lang.language)


def print_soil(found: SoilClassification, language: Language) -> None:
    sheet = sheet_of(found, language)
    typer.secho(sheet.title, bold=True)
    print_sheet(sheet, language)


def _draw(found: SoilClassification, path: Path, language: Language) -> None:
    from hazard.io.writers.atomic import whole_or_nothing
    from hazard_maps.soil_profile import soil_profile_svg

    with whole_or_nothing(path) as draft:
        draft.write_text(soil_profile_svg(found, language), encoding="utf-8")
