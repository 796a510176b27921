"""`sni-hazard maps`: import, digitise, list, remove and export."""

from pathlib import Path
from typing import Annotated

import typer

from hazard_api.cli import digitise
from hazard_api.cli.options import AsJson
from hazard_api.cli.printing import print_json

app = typer.Typer()
maps = typer.Typer(help="Bring your own maps, see which are in use, and export them.")
maps.add_typer(digitise.app)
app.add_typer(maps, name="maps")


@maps.command("import")
def import_(
    file: Annotated[
        Path,
        typer.Argument(
            help="TABVAL.BIN; a GeoTIFF, ASCII grid or NetCDF; a CSV or XLSX of lon, lat and "
            "values; or contours, bands or zones in a shapefile, GeoPackage, GeoJSON or KML."
        ),
    ],
    edition: Annotated[str, typer.Option(help="The edition it is for: 2019, 2012 or 2002.")],
    layer: Annotated[
        list[str] | None,
        typer.Option(
            help="What it holds, if it does not say: ss, s1, pga, tl, crs or cr1; ss,s1 for bands "
            "in that order; ss=FIELD for a column, variable or band number."
        ),
    ] = None,
    unit: Annotated[
        str | None, typer.Option(help="Convert accelerations from %g, gal or m/s2.")
    ] = None,
    crs: Annotated[
        str | None, typer.Option(help="In place of the file's: EPSG:32748 or 'UTM 48S'.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    name: Annotated[str | None, typer.Option(help="By default, the file's name.")] = None,
    source: Annotated[str | None, typer.Option(help="Where it is from; results cite this.")] = None,
    force: Annotated[
        bool,
        typer.Option("--force", help="Import it despite a failed check; it is then not official."),
    ] = False,
) -> None:
    """Install a map file, which then governs wherever it has data."""
    from hazard.mapping.importing.importer import import_map
    from hazard_api.cli.maps_view import print_imported

    print_imported(
        import_map(
            file,
            edition,
            layer=layer,
            unit=unit,
            crs=crs,
            sheet=sheet,
            name=name,
            source=source,
            force=force,
        )
    )


@maps.command("list")
def list_(as_json: AsJson = False) -> None:
    """Show the maps in use, where they came from, and which one governs each layer."""
    from hazard.atlas.catalogue import list_packs
    from hazard_api.cli.maps_view import listing_document, print_listings

    if as_json:
        print_json(listing_document(list_packs()))
    else:
        print_listings(list_packs())


@maps.command()
def remove(name: Annotated[str, typer.Argument(help="As `maps list` shows it.")]) -> None:
    """Delete a map that you imported. The maps beneath it govern again."""
    from hazard.atlas.store import remove_pack

    remove_pack(name)
    print(f"Removed {name}.")


@maps.command()
def export(
    output: Annotated[
        Path, typer.Option("--output", "-o", help="A .tif, a .nc, or a .geojson of contours.")
    ],
    edition: Annotated[str, typer.Option(help="2019, 2012 or 2002.")] = "2019",
    layer: Annotated[list[str] | None, typer.Option(help="Only these, as in ss,s1.")] = None,
) -> None:
    """Write the maps in use for QGIS, with the range and quality of each value."""
    from hazard.mapping.exporting import export_map
    from hazard_api.cli.maps_view import print_exported

    print_exported(output, export_map(output, edition, layer=layer))
