"""`sni-hazard export` and `sni-hazard report`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from hazard.errors import InvalidInputError
from hazard.sites import labels
from hazard.sites.spectra import SpectrumKind
from hazard.text import Language, Text, quoted
from hazard_api.cli.building_options import BuildingOptions
from hazard_api.cli.options import (
    ACCEPT_NEGATIVE_POSITION,
    Lang,
    LanguageChoice,
    LookupOptions,
    PositionWords,
    spread_options,
)
from hazard_maps.exports import Format, Plot, export_site

app = typer.Typer()

Output = Annotated[
    Path,
    typer.Option(
        "--output", "-o", metavar="FILE", help="The file to write; - for standard output."
    ),
]

_FORMAT_OF_SUFFIX = {f".{name}": Format(name) for name in ("csv", "xlsx", "png", "svg")} | {
    ".txt": Format.ETABS
}


@app.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def export(
    site: LookupOptions,
    output: Output,
    words: PositionWords = None,
    format: Annotated[
        Format | None,
        typer.Option(case_sensitive=False, help="By default, from the file's name; .txt is etabs."),
    ] = None,
    spectrum: Annotated[SpectrumKind, typer.Option(help="The spectrum.")] = SpectrumKind.DESIGN,
    plot: Annotated[Plot, typer.Option(help="What png and svg overlay.")] = Plot.CLASSES,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """A site's spectrum for Excel, ETABS, SAP2000 or STAAD, or as a plot."""
    site.add_words(words)
    chosen = _format_for(output, format)
    _protect_inputs(output, site.soil_log)
    file = export_site(site.arguments(), chosen, spectrum, plot, lang.language)
    _write(output, file.content, file.is_estimate, lang.language)


@app.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def report(
    site: BuildingOptions,
    output: Output,
    words: PositionWords = None,
    building: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A building file or an ETABS workbook, to add its checks."
        ),
    ] = None,
    project: Annotated[str, typer.Option(help="The project's name, for the heading.")] = "",
    engineer: Annotated[str, typer.Option(help="Who made the calculation.")] = "",
    values_from: Annotated[
        str,
        typer.Option(
            help="Where your values came from.", rich_help_panel="Values you already have"
        ),
    ] = "",
    lang: Lang = LanguageChoice.EN,
) -> None:
    """A calculation report for a permit file, as HTML that prints to A4, or as .docx for Word."""
    from hazard.sites.lookup import lookup
    from hazard_maps.report import report_docx, report_html

    suffix = output.suffix.lower()
    if suffix not in ("", ".html", ".htm", ".docx"):
        raise InvalidInputError(
            Text("Name the report .html, or .docx for Word. For a PDF, print either of them.")
        )
    _protect_inputs(output, site.soil_log, building, site.details)
    if building is None:
        site.add_words(words)
    model = site.read(building, words) if building else None
    arguments = site.arguments()
    result = lookup(**arguments)
    written = (report_docx if suffix == ".docx" else report_html)(
        result,
        lang.language,
        project=project,
        engineer=engineer,
        values_from=values_from,
        vs30=site.vs30,
        soil_log=arguments.get("soil_log"),
        building=model,
    )
    content = written.encode() if isinstance(written, str) else written
    _write(output, content, result.is_estimate, lang.language)


def _format_for(output: Path, asked: Format | None) -> Format:
    """A name that promises another kind of file is refused, since nothing would open it."""
    suffix = output.suffix.lower()
    implied = _FORMAT_OF_SUFFIX.get(suffix)
    if asked and implied and asked is not implied and suffix != ".txt":
        raise InvalidInputError(
            Text("{name} is not a name for `format={format}`.").format(
                name=quoted(output.name), format=asked
            )
        )
    if chosen := asked or implied:
        return chosen
    raise InvalidInputError(
        Text(
            "The format of {name} is not clear from its name. Add `format` with one of {formats}."
        ).format(name=quoted(output.name), formats=", ".join(Format))
    )


def _protect_inputs(output: Path, *inputs: Path | None) -> None:
    for given in inputs:
        if given and given.exists() and output.exists() and output.samefile(given):
            raise InvalidInputError(
                Text("{name} is an input. Write to another file.").format(name=quoted(output.name))
            )


def _write(output: Path, content: bytes, is_estimate: bool, language: Language) -> None:
    from hazard.io.writers.atomic import whole_or_nothing

    if str(output) == "-":
        sys.stdout.buffer.write(content)
    else:
        with whole_or_nothing(output) as temporary:
            temporary.write_bytes(content)
        print(Text("Wrote {path}").format(path=output).say(language))
    if is_estimate:
        typer.secho(labels.ESTIMATE_MARK.say(language), fg="yellow", err=True)
