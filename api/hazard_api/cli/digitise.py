"""`sni-hazard maps digitise`."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hazard.errors import InvalidInputError
from hazard_api.cli.options import AsJson
from hazard_api.cli.printing import print_heading, print_json, print_table

if TYPE_CHECKING:
    from hazard.mapping.digitising.result import Digitised

app = typer.Typer()


@app.command()
def digitise(
    spec: Annotated[Path, typer.Option(help="TOML with the control points and the legend.")],
    picture: Annotated[Path | None, typer.Argument(help="A PNG, a JPEG or a PDF.")] = None,
    starter: Annotated[
        str | None,
        typer.Option(metavar="zones|ss|s1|pga", help="Only write a spec to fill in, to --spec."),
    ] = None,
    page: Annotated[
        int | None, typer.Option(min=1, help="The page of a PDF, in place of the spec's.")
    ] = None,
    check: Annotated[
        Path | None,
        typer.Option(help="The PNG of original beside result. By default, SPEC-check.png."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Report and draw, but install nothing.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Read a picture of a colour-banded map, and install it as a hazard grid or as zones."""
    if starter:
        _start(starter, spec, picture, page)
        return
    if picture is None:
        raise InvalidInputError("Name the picture to digitise, or ask for a --starter spec.")
    check = check or spec.parent / f"{spec.stem}-check.png"
    if check.suffix.lower() != ".png" or check.resolve() in (picture.resolve(), spec.resolve()):
        raise InvalidInputError("--check must name a .png file other than the picture.", "check")

    from hazard.mapping import digitising
    from hazard_maps.digitising_check import write_check_picture

    digitised = digitising.digitise(picture, spec, page=page)
    write_check_picture(digitised, check)
    pack = None if dry_run else digitised.install().folder.name
    (_print_document if as_json else _print_report)(digitised, check, pack)


def _start(kind: str, spec: Path, picture: Path | None, page: int | None) -> None:
    from hazard.mapping.digitising.starters import write_starter

    page_picture = write_starter(kind, spec, picture, page)
    print(f'Wrote {spec}. Replace every "?" in it.')
    if page_picture:
        print(f"Wrote {page_picture}. Take the pixel positions from this picture of the page.")


def _print_document(digitised: Digitised, check: Path, pack: str | None) -> None:
    print_json(
        {
            "edition": digitised.provenance.edition,
            "layer": digitised.name,
            "share_read": digitised.share_read,
            "residuals": [asdict(residual) for residual in digitised.residuals],
            "doubts": digitised.doubts,
            "check": str(check),
            "pack": pack,
        }
    )


def _print_report(digitised: Digitised, check: Path, pack: str | None) -> None:
    print(f"{digitised.provenance.name} (edition {digitised.provenance.edition})")
    print_heading("Residuals of the control points")
    print_table(
        [
            [each.point, f"{each.pixels:4.1f} pixels", f"{each.km:4.1f} km"]
            for each in digitised.residuals
        ]
    )
    print_heading("Reading")
    print(f"  {digitised.share_read:.1%} of the land was read. The rest, mostly ink, is filled in.")
    for doubt in digitised.doubts:
        typer.secho(f"  ! {doubt}", fg="yellow")
    print(f"\nCompare the result with the original in {check}.")
    if pack:
        print(f"Installed as {pack}, of quality digitised. Undo: sni-hazard maps remove {pack}")
    else:
        print("Nothing was installed. To install it, run this again without --dry-run.")
