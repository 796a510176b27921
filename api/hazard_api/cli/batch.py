"""`sni-hazard batch`."""

import shutil
import sys
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hazard.errors import InvalidInputError
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS
from hazard.text import Text
from hazard_api.cli import NO_RESULT
from hazard_api.cli.options import (
    ConservativeOption,
    Lang,
    LanguageChoice,
    MethodOption,
    RiskOption,
    SiteClassOption,
)
from hazard_api.cli.printing import print_json

if TYPE_CHECKING:
    from hazard.batch import BatchOptions, Summary

app = typer.Typer()

_STANDARD_OUTPUT = Path("-")


def _reading(*names: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel="Where detection fails")


@app.command()
def batch(
    sites: Annotated[
        Path,
        typer.Argument(
            help="CSV, TSV, XLSX, XLS, ODS, JSON, Parquet, GeoJSON, GeoPackage, shapefile (or its "
            "zip), KML, KMZ."
        ),
    ],
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            help="Ends in .csv, .tsv, .xlsx, .parquet, .geojson, .gpkg, .json, or .html for a "
            "map. With -, CSV goes to standard output.",
        ),
    ],
    edition: Annotated[
        list[str] | None,
        typer.Option(
            help=f"{', '.join(EDITIONS)}, several, or all. By default, {DEFAULT_EDITION}."
        ),
    ] = None,
    site_class: SiteClassOption = None,
    risk: RiskOption = "II",
    zone: Annotated[
        int | None, typer.Option(help="The seismic zone, for an edition that has zones.")
    ] = None,
    method: MethodOption = "bilinear",
    conservative: ConservativeOption = False,
    crs: Annotated[
        str | None, typer.Option(help="Of the positions: EPSG:32748, 'UTM 48S' or 'TM-3 48.2'.")
    ] = None,
    code_scheme: Annotated[
        str | None, typer.Option(help="Of the place codes, if not detected: kemendagri or bps.")
    ] = None,
    fix_positions: Annotated[
        bool,
        typer.Option(
            "--fix-positions",
            help="Correct a lost sign, a lost decimal point or swapped axes, and mark the row.",
        ),
    ] = False,
    official: Annotated[
        bool,
        typer.Option(
            "--official",
            help="Use the ministry's values for 2019. This sends each position that is not stored "
            "to its service: one every 2 s, and at most 300 a day.",
        ),
    ] = False,
    official_if_uncertain: Annotated[
        bool,
        typer.Option(
            "--official-if-uncertain",
            help="Ask only where the category is uncertain, the range is wider than ±10%, or the "
            "estimate carries a caution.",
        ),
    ] = False,
    existing: Annotated[
        bool,
        typer.Option(
            "--existing",
            help="Rank existing buildings by today's demand over that of the edition of their "
            "design. Needs a column of years; storeys help. It does not judge their capacity.",
        ),
    ] = False,
    column: Annotated[
        list[str] | None,
        _reading(
            metavar="ROLE=NAME",
            help="The column for lat, lon, where, crs, province, regency, city, district, village, "
            "place_code, place_name, site_class, vs30, risk, ss, s1, pga, tl, zone, system or "
            "height; for one "
            f"edition of several, ss_{DEFAULT_EDITION} and the like. With --existing: year, "
            "design_year, design_edition, storeys, period or importance.",
        ),
    ] = None,
    ignore_column: Annotated[
        list[str] | None, _reading(metavar="NAME", help="Copy this column without using it.")
    ] = None,
    encoding: Annotated[str | None, _reading(help="Such as utf-8, cp1252 or gbk.")] = None,
    separator: Annotated[str | None, _reading(help="One character, or tab.")] = None,
    decimal: Annotated[str | None, _reading(help="The input's decimal mark: . or ,")] = None,
    header_row: Annotated[int | None, _reading(help="From 1; 0 if there is none.")] = None,
    sheet: Annotated[str | None, _reading(help="The sheet of a workbook.")] = None,
    layer: Annotated[str | None, _reading(help="The layer of a GeoPackage or a zip.")] = None,
    decimal_comma: Annotated[
        bool, typer.Option("--decimal-comma", help="Write CSV for Excel set to Indonesian.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 1 if any row has no result.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the summary as JSON.")] = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Evaluate a list of sites. A row's own class, Vs30, risk or zone wins over the option."""
    from hazard.batch import BatchOptions, ReadOptions
    from hazard.batch.options import parse_columns
    from hazard_api.cli.batch_view import describe, print_ranking

    options = BatchOptions(
        edition=edition,
        site_class=site_class,
        risk=risk,
        zone=zone,
        method=method,
        conservative=conservative,
        crs=crs,
        code_scheme=code_scheme,
        columns=parse_columns(column or ()),
        ignore=ignore_column or (),
        language=lang.language,
        reading=ReadOptions(encoding, separator, decimal, header_row, sheet),
        layer=layer,
        decimal_comma=decimal_comma,
        fix_positions=fix_positions,
        existing=existing,
        official=official,
        official_if_uncertain=official_if_uncertain,
    )
    piped = output == _STANDARD_OUTPUT
    if piped and as_json:
        raise InvalidInputError(
            Text("With -o -, standard output holds the rows; leave out --json.")
        )
    summary = _to_standard_output(sites, options) if piped else _to_file(sites, output, options)
    if as_json:
        print_json(summary.to_dict(lang.language))
    else:
        with redirect_stdout(sys.stderr if piped else sys.stdout):
            typer.echo(describe(summary, None if piped else output, lang.language))
            if summary.existing:
                print_ranking(summary.existing, lang.language)
    if strict and summary.first_bad_rows:
        raise typer.Exit(NO_RESULT)


def _to_file(sites: Path, output: Path, options: "BatchOptions") -> "Summary":
    from hazard.batch import evaluate_file
    from hazard.io.writers.formats import format_of
    from hazard_api.cli.batch_view import progress_bar

    if format_of(output, others=["html"]) == "html":
        return _to_map(sites, output, options)
    with progress_bar(options.language) as progress:
        return evaluate_file(sites, output, options, progress=progress)


def _to_standard_output(sites: Path, options: "BatchOptions") -> "Summary":
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        summary = _to_file(sites, rows := Path(folder, "results.csv"), options)
        with rows.open("rb") as file:
            shutil.copyfileobj(file, sys.stdout.buffer)
        sys.stdout.buffer.flush()
    return summary


def _to_map(sites: Path, output: Path, options: "BatchOptions") -> "Summary":
    import polars as pl

    from hazard.batch.files import refuse_to_replace
    from hazard.io.writers.atomic import whole_or_nothing
    from hazard_maps.results_map import write_results_map

    refuse_to_replace(sites, output)
    with whole_or_nothing(output) as draft:
        summary = _to_file(sites, rows := draft.with_name("results.parquet"), options)
        columns = pl.read_parquet(rows, glob=False).get_columns()
        table = pl.DataFrame([column for column in columns if column.dtype != pl.Binary])
        write_results_map(table, draft, language=options.language)
    return summary
