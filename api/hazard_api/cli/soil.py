"""`sni-hazard soil`."""

from pathlib import Path
from typing import Annotated

import typer

from hazard.soil.classification import SoilClassification, classify_soil
from hazard.text import Language
from hazard_api.cli.options import (
    AsJson,
    Lang,
    LanguageChoice,
)
from hazard_api.cli.printing import print_json
from hazard_api.cli.sheet_view import print_sheet
from hazard_maps.tables import sheet_of

app = typer.Typer()


@app.command()
def soil(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="Layers, as CSV or XLSX.")],
    edition: Annotated[str, typer.Option(help="2019 or 2012.")] = "2019",
    sheet: Annotated[str | None, typer.Option(help="The sheet, if several hold a log.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1251, if not detected.")] = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """The site class of a soil log, and what governed it."""
    from hazard.soil.reading import read_soil_log

    found = classify_soil(read_soil_log(log, sheet=sheet, encoding=encoding), edition)
    if as_json:
        print_json(found.to_dict(lang.language))
    else:
        print_soil(found, lang.language)


def print_soil(found: SoilClassification, language: Language) -> None:
    sheet = sheet_of(found, language)
    typer.secho(sheet.title, bold=True)
    print_sheet(sheet, language)
