"""`sni-hazard maps`: import, digitise, list, remove and export."""

from pathlib import Path
from typing import Annotated, Any

import typer

from hazard.errors import InvalidInputError
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS
from hazard.text import Text, quoted
from hazard_api.cli import digitise
from hazard_api.cli.options import AsJson, Lang, LanguageChoice, RiskOption
from hazard_api.cli.printing import print_json

app = typer.Typer()
maps = typer.Typer(help="Bring your own maps, see which are in use, and export them.")
maps.add_typer(digitise.app)
app.add_typer(maps, name="maps")

_YEARS = ", ".join(EDITIONS)


@maps.command("import")
def import_(
    file: Annotated[
        Path,
        typer.Argument(
            help="TABVAL.BIN; a GeoTIFF, ASCII grid or NetCDF; a CSV or workbook of lon, lat and "
            "values; or contours, bands, zones or faults in a shapefile, GeoPackage, GeoJSON or "
            "KML."
        ),
    ],
    edition: Annotated[
        str | None, typer.Option(help=f"The edition it is for: {_YEARS}. Faults need none.")
    ] = None,
    layer: Annotated[
        list[str] | None,
        typer.Option(
            help="What it holds, if it does not say: ss, s1, pga, tl, crs or cr1; ss,s1 for bands "
            "in that order; ss=FIELD for a column, variable or band number; faults for fault "
            "traces."
        ),
    ] = None,
    unit: Annotated[
        str | None, typer.Option(help="Of its accelerations, if it does not say: %g, gal or m/s2.")
    ] = None,
    crs: Annotated[
        str | None, typer.Option(help="In place of the file's: EPSG:32748 or 'UTM 48S'.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1251, if not detected.")] = None,
    name: Annotated[str | None, typer.Option(help="By default, the file's name.")] = None,
    source: Annotated[str | None, typer.Option(help="Where it is from; results cite this.")] = None,
    force: Annotated[
        bool,
        typer.Option("--force", help="Import it although a check fails. It is then not official."),
    ] = False,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Install a map file, which then governs wherever it has data, or a file of faults."""
    from hazard.mapping.importing.importer import import_map
    from hazard_api.cli.maps_view import print_imported

    imported = import_map(
        file,
        edition,
        layer=layer,
        unit=unit,
        crs=crs,
        sheet=sheet,
        encoding=encoding,
        name=name,
        source=source,
        force=force,
    )
    if as_json:
        print_json(imported.to_dict(lang.language))
    else:
        print_imported(imported, lang.language)


@maps.command("list")
def list_(as_json: AsJson = False, lang: Lang = LanguageChoice.EN) -> None:
    """Show the maps and faults in use, where they came from, and which one governs each layer."""
    from hazard.mapping.importing.installed import list_maps
    from hazard_api.cli.maps_view import maps_document, print_maps

    if as_json:
        print_json(maps_document(list_maps(), lang.language))
    else:
        print_maps(list_maps(), lang.language)


@maps.command()
def remove(
    name: Annotated[str, typer.Argument(help="As `maps list` shows it.")],
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Delete a map or faults that you imported. The maps beneath it govern again."""
    from hazard.mapping.importing.installed import remove_map
    from hazard_api.cli.maps_view import print_removed

    remove_map(name)
    print_removed(name, lang.language)


@maps.command()
def export(
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            help="For a GIS: .tif, .nc, or .geojson of contours. For a report: .png or .pdf.",
        ),
    ],
    edition: Annotated[str, typer.Option(help=f"One of {_YEARS}.")] = DEFAULT_EDITION,
    layer: Annotated[
        list[str] | None,
        typer.Option(
            help="Only these, as in ss,s1. The design layers are sds, sd1, sdc, sds_change and "
            "sd1_change. A picture shows one."
        ),
    ] = None,
    site_class: Annotated[
        str | None, typer.Option(help="Of the design layers. By default the soil is not known.")
    ] = None,
    risk: RiskOption = "II",
    province: Annotated[
        str | None, typer.Option(help="Draw this province, not the whole country.")
    ] = None,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Write the maps in use for QGIS, with the range and quality of each value, or draw one."""
    from hazard.mapping.exporting import GIS_SUFFIXES, export_map, layer_names
    from hazard_api.cli.maps_view import print_exported

    chosen: dict[str, Any] = {"site_class": site_class, "risk": risk}
    if output.suffix.lower() in (".png", ".pdf"):
        from hazard_maps.map_figure import draw_map

        first, *others = layer_names(layer) or [""]
        if others:
            raise InvalidInputError(Text("A picture shows one layer. Give one `layer`."), "layer")
        written = draw_map(
            output, edition, first, province=province, language=lang.language, **chosen
        )
    elif output.suffix.lower() not in GIS_SUFFIXES:
        message = Text("{name} must end in .tif, .nc, .geojson, .png or .pdf.")
        raise InvalidInputError(message.format(name=quoted(output.name)), "output")
    elif province:
        raise InvalidInputError(Text("`province` is for a picture: .png or .pdf."), "province")
    else:
        written = export_map(output, edition, layer=layer, **chosen)
    print_exported(output, written, lang.language)
