"""`sni-hazard lookup`."""

from typing import Annotated

import typer

from hazard.sites.spectra import SpectrumKind
from hazard_api.cli import NO_RESULT
from hazard_api.cli.options import (
    ACCEPT_NEGATIVE_POSITION,
    AsJson,
    Lang,
    LanguageChoice,
    LookupOptions,
    PositionWords,
    spread_options,
)
from hazard_api.cli.printing import figure, print_heading, print_json, print_table
from hazard_api.cli.site_view import print_site

app = typer.Typer()


@app.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def lookup(
    site: LookupOptions,
    words: PositionWords = None,
    spectrum: Annotated[
        SpectrumKind | None, typer.Option(help="List this spectrum. JSON always holds one.")
    ] = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Hazard values, design parameters and design category for one site."""
    site.add_words(words)
    result, language = site.lookup(), lang.language
    if as_json:
        print_json(result.to_dict(language, spectrum or SpectrumKind.DESIGN))
    elif any(result.hazard.values()):
        curve = result.spectrum(spectrum) if spectrum and result.design else None
        print_site(result, language)
        if curve:
            print_heading(f"T (s), Sa (g): {curve.kind}")
            points = zip(curve.periods, curve.sa, strict=True)
            print_table([[figure(x, language, spec="7.4f") for x in point] for point in points])
    if result.reason:
        typer.echo(f"{result.status}: {result.reason.say(language)}", err=True)
        raise typer.Exit(NO_RESULT)
