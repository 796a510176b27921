"""Options that several commands share."""

import functools
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_type_hints

import typer

from hazard.errors import InvalidInputError
from hazard.numbers import BELOW_A_THOUSAND, parse_number
from hazard.quantities import PLAUSIBLE
from hazard.sites.lookup import lookup
from hazard.sites.result import SiteResult
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS
from hazard.text import Language, Text

if TYPE_CHECKING:
    from hazard.soil.log import SoilLog

# With this, a position that starts with a minus sign is not taken for an option.
ACCEPT_NEGATIVE_POSITION = {"ignore_unknown_options": True}


class LanguageChoice(StrEnum):
    EN = "en"
    ID = "id"

    @property
    def language(self) -> Language:
        return "id" if self is LanguageChoice.ID else "en"


def decimal(typed: str | float, plausible: tuple[float, float] = BELOW_A_THOUSAND) -> float:
    try:
        return parse_number(typed, None, plausible)
    except InvalidInputError as error:
        raise typer.BadParameter(str(error)) from None


def number_option(
    *names: str,
    help: str,
    unit: str,
    panel: str | None = None,
    plausible: tuple[float, float] = BELOW_A_THOUSAND,
) -> Any:
    def number(typed: str | float) -> float:
        return decimal(typed, plausible)

    return typer.Option(*names, parser=number, metavar=unit, help=help, rich_help_panel=panel)


def own_value(*names: str, help: str, unit: str = "G") -> Any:
    return number_option(*names, help=help, unit=unit, panel="Values you already have")


def _position(*names: str, help: str) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="Position")


def _soil_log(*names: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel="Reading a soil log")


AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Lang = Annotated[LanguageChoice, typer.Option("--lang", help="Language of notices and labels.")]
EditionOption = Annotated[
    str | None,
    typer.Option(metavar="YEAR", help=f"{', '.join(EDITIONS)}; {DEFAULT_EDITION} by default."),
]
SiteClassOption = Annotated[
    str | None,
    typer.Option(
        help="SA to SF, a name such as 'tanah sedang', or SB-unmeasured. Without it, the "
        "standard's rule for unknown soil applies (SE)."
    ),
]
RiskOption = Annotated[str, typer.Option(help="Risk category, I to IV.")]
MethodOption = Annotated[str, typer.Option(help="bilinear, nearest or contour.")]
ConservativeOption = Annotated[
    bool, typer.Option("--conservative", help="Design for the worst case in the range.")
]
ZoneOption = Annotated[
    int | None, typer.Option(help="2002 zone, 1 to 6.", rich_help_panel="Values you already have")
]


@dataclass
class PositionOptions:
    """Where the site is."""

    lat: Annotated[str | None, _position(help="Latitude: -2.99, -2,99 or 2°59'24\" LS.")] = None
    lon: Annotated[str | None, _position(help="Longitude: 104.76 or 104°45'36\" BT.")] = None
    where: Annotated[
        str | None,
        _position("--where", "--place", help="A pair of coordinates, a map link or a place name."),
    ] = None
    crs: Annotated[
        str | None,
        _position(help="EPSG:32748, 'UTM 48S' or 'TM-3 48.2'; --lon is then the easting."),
    ] = None
    code_scheme: Annotated[
        str | None, _position(help="kemendagri or bps, for a place's code that could be either.")
    ] = None

    def add_words(self, words: list[str] | None) -> None:
        """Take the command's bare words as the position."""
        if not words:
            return
        for word in words:
            if re.match(r"-[-A-Za-z]", word):
                raise InvalidInputError(
                    Text("No such option: {name}. See --help.").format(name=word)
                )
        if self.where is not None:
            raise InvalidInputError(Text("Give the position once, either bare or with --where."))
        self.where = " ".join(words)


@dataclass
class SoilLogOptions:
    """How to read a soil log."""

    borehole: Annotated[
        str | None, _soil_log(metavar="NAME", help="Only this borehole. Else the softest governs.")
    ] = None
    continue_last_layer: Annotated[
        bool,
        _soil_log("--continue-last-layer", help="As an engineer, take the last layer on to 30 m."),
    ] = False
    column: Annotated[
        list[str] | None,
        _soil_log(
            metavar="ROLE=NAME",
            help="The column for top, bottom, depth, thickness, vs, n, n1, n2, n3, su, qu, pi, "
            "ll, pl, w, special or borehole. ROLE= uses none.",
        ),
    ] = None
    sheet: Annotated[str | None, _soil_log(help="Only this sheet of a workbook.")] = None
    encoding: Annotated[str | None, _soil_log(help="Such as cp1251, if not detected.")] = None

    def read_log(self, path: Path) -> "tuple[SoilLog, ...]":
        from hazard.soil.columns import parse_columns
        from hazard.soil.reading import read_boreholes

        return read_boreholes(
            path,
            borehole=self.borehole,
            columns=parse_columns(self.column or ()),
            continue_last_layer=self.continue_last_layer,
            sheet=self.sheet,
            encoding=self.encoding,
        )


@dataclass
class SiteOptions(SoilLogOptions, PositionOptions):
    """Where the site is and what stands on it."""

    site_class: SiteClassOption = None
    vs30: Annotated[
        float | None,
        number_option(help="Vs30, in place of a class.", unit="M/S", plausible=PLAUSIBLE["vs30"]),
    ] = None
    soil_log: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A soil log, in place of a class.")
    ] = None
    risk: Annotated[str | None, typer.Option(help="Risk category, I to IV; II by default.")] = None
    method: MethodOption = "bilinear"
    conservative: ConservativeOption = False
    official: Annotated[
        bool,
        typer.Option(
            "--official",
            help="Use the ministry's values for 2019. If they are not stored, this sends the "
            "position to its service.",
        ),
    ] = False
    zone: ZoneOption = None

    def arguments(self) -> dict[str, Any]:
        """The options as the library's keyword arguments."""
        given = {name: value for name, value in vars(self).items() if value is not None}
        about_log = [each.name for each in fields(SoilLogOptions) if given.pop(each.name, None)]
        if self.soil_log:
            given["soil_log"] = self.read_log(self.soil_log)
        elif about_log:
            raise InvalidInputError(
                Text("`{option}` is about a soil log, so it needs `soil_log`.").format(
                    option=about_log[0]
                ),
                about_log[0],
            )
        return given

    def adopt_risk(self, of_building: str | None) -> None:
        """Take a building's risk category, unless --risk contradicts it."""
        from hazard.building.sited_building import agreed_risk

        self.risk = agreed_risk(of_building, self.risk)


@dataclass
class LookupOptions(SiteOptions):
    """A site under one edition."""

    edition: EditionOption = None
    ss: Annotated[float | None, own_value(help="Ss, in place of the map's.")] = None
    s1: Annotated[float | None, own_value(help="S1, in place of the map's.")] = None
    pga: Annotated[float | None, own_value(help="PGA, in place of the map's.")] = None
    tl: Annotated[float | None, own_value(help="Long-period transition.", unit="S")] = None

    def lookup(self) -> SiteResult:
        return lookup(**self.arguments())


PositionWords = Annotated[
    list[str] | None,
    typer.Argument(metavar="[WHERE]", help="A pair of coordinates, a map link or a place name."),
]


def spread_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of a command's dataclass parameters as options of their own."""
    hints = get_type_hints(command, include_extras=True)
    groups = {
        name: inspect.signature(hint).parameters
        for name, hint in hints.items()
        if isinstance(hint, type) and is_dataclass(hint)
    }
    own = inspect.signature(command).parameters

    @functools.wraps(command)
    def run(**options: Any) -> None:
        for name, group in groups.items():
            options[name] = hints[name](**{field: options.pop(field) for field in group})
        command(**options)

    parameters = [
        *(parameter for group in groups.values() for parameter in group.values()),
        *(p.replace(annotation=hints[name]) for name, p in own.items() if name not in groups),
    ]
    run.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    )
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
