"""The options of every command that reads a building."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any

import typer

from hazard.building.model import Building
from hazard.building.reading import read_building
from hazard_api.cli.options import LookupOptions, number_option

_PANEL = "For a workbook from ETABS"

BuildingFile = Annotated[
    Path,
    typer.Argument(
        metavar="BUILDING", help="A building file (TOML or JSON), or the tables of ETABS."
    ),
]
DirectionOption = Annotated[
    str | None,
    typer.Option(metavar="x|y", parser=str.lower, help="One direction of a building that has two."),
]


def _etabs(*names: str, help: str, metavar: str | None = "NAME") -> Any:
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=_PANEL)


@dataclass
class BuildingOptions(LookupOptions):
    """A site, and what a workbook does not say of its building."""

    system: Annotated[str | None, _etabs(help="The structural system, such as SRPMK.")] = None
    rho: Annotated[float | None, number_option(help="ρ, 1.0 or 1.3.", unit="N", panel=_PANEL)] = (
        None
    )
    case_x: Annotated[
        list[str] | None, _etabs(help="An earthquake case in direction x. Give each in turn.")
    ] = None
    case_y: Annotated[
        list[str] | None, _etabs(help="An earthquake case in direction y. The worst governs.")
    ] = None
    modal_case: Annotated[str | None, _etabs(help="The modal case, if there are several.")] = None
    gravity_cases: Annotated[
        list[str] | None,
        _etabs("--gravity-cases", help="A case to add into the vertical load. Give each in turn."),
    ] = None
    accidental_torsion: Annotated[
        bool,
        _etabs("--accidental-torsion", help="The cases include accidental torsion.", metavar=None),
    ] = False
    base: Annotated[
        str | None, _etabs(help="The storey at whose top the base is. Basements are then left out.")
    ] = None
    units: Annotated[
        str | None, _etabs(help="For tables that state none, such as kN,m.", metavar="FORCE,LENGTH")
    ] = None
    details: Annotated[
        Path | None,
        _etabs(
            help="What the workbook lacks: these options, and the keys of a building file.",
            metavar="FILE",
        ),
    ] = None

    def arguments(self) -> dict[str, Any]:
        """The site's options alone."""
        return {key: value for key, value in super().arguments().items() if key not in _OF_ETABS}

    @property
    def for_etabs(self) -> dict[str, Any]:
        return {key: value for key in _OF_ETABS if (value := getattr(self, key))}

    def read(self, file: Path, words: list[str] | None, needs_cases: bool = True) -> Building:
        """The building. The site takes its position from `words`, and the building's risk."""
        # An unknown option that comes first lands in the file's place.
        self.add_words([file.name] if file.name.startswith("--") else words)
        building = read_building(file, needs_cases=needs_cases, **self.for_etabs)
        self.adopt_risk(building.risk)
        return building


_OF_ETABS = [key.name for key in fields(BuildingOptions)[len(fields(LookupOptions)) :]]
