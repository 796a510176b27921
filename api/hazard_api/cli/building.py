"""`sni-hazard shear`, `drift` and `systems`."""

from pathlib import Path
from typing import Annotated

import typer

from hazard.building.building_file import read_building
from hazard.building.drift import check_drift
from hazard.building.lateral_force import lateral_force
from hazard.building.model import Building
from hazard.building.shear_comparison import ShearComparison, compare_base_shear
from hazard.errors import InvalidInputError
from hazard.sites import comparison
from hazard.standard.editions import EDITIONS
from hazard.standard.systems import SYSTEMS, parse_system
from hazard_api.cli import building_view
from hazard_api.cli.options import (
    ACCEPT_NEGATIVE_POSITION,
    AsJson,
    Lang,
    LanguageChoice,
    LookupOptions,
    PositionWords,
    own_value,
    spread_options,
)
from hazard_api.cli.printing import print_json

app = typer.Typer()

BuildingFile = Annotated[
    Path, typer.Argument(metavar="BUILDING", help="The building file, TOML or JSON.")
]


@app.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def shear(
    site: LookupOptions,
    file: BuildingFile,
    words: PositionWords = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Compare the base shear across the editions.")
    ] = False,
    ss_2012: Annotated[float | None, own_value(help="Ss for 2012, with --compare.")] = None,
    s1_2012: Annotated[float | None, own_value(help="S1 for 2012, with --compare.")] = None,
    cases: Annotated[
        bool, typer.Option("--cases", help="List every load case. JSON always holds them.")
    ] = False,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Base shear, storey forces and load combinations by the equivalent lateral force."""
    building, language = _building_at(site, file, words), lang.language
    if compare and (site.edition or cases):
        raise InvalidInputError("--compare covers every edition; leave out --edition and --cases.")
    if not compare and (ss_2012, s1_2012) != (None, None):
        raise InvalidInputError("--ss-2012 and --s1-2012 go with --compare.")
    result = (
        _compared(building, site, {"ss": ss_2012, "s1": s1_2012})
        if compare
        else lateral_force(building, site.lookup())
    )
    if as_json:
        print_json(result.to_dict(language))
    elif isinstance(result, ShearComparison):
        building_view.print_comparison(result, language)
    else:
        building_view.print_result(result, language, cases)


@app.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def drift(
    site: LookupOptions,
    file: BuildingFile,
    words: PositionWords = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Storey drifts against the limit, and the ATC-40 and FEMA 356 performance levels."""
    building = _building_at(site, file, words)
    check = check_drift(building, site.lookup())
    if as_json:
        print_json(check.to_dict(lang.language))
    else:
        building_view.print_result(check, lang.language)


@app.command()
def systems(
    name: Annotated[
        str | None, typer.Argument(metavar="[SYSTEM]", help="A key, a name or an abbreviation.")
    ] = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Structural systems, with R, Ω0, Cd and the height limits."""
    chosen = SYSTEMS if name is None else (parse_system(name),)
    if as_json:
        print_json({"systems": [system.to_dict(lang.language) for system in chosen]})
    else:
        building_view.print_systems(chosen, lang.language)


def _building_at(site: LookupOptions, file: Path, words: list[str] | None) -> Building:
    # An unknown option that comes first lands in the file's place.
    if file.name.startswith("--"):
        raise InvalidInputError(f"No such option: {file}. See --help.")
    site.add_words(words)
    building = read_building(file)
    site.adopt_risk(building.risk)
    return building


def _compared(
    building: Building, site: LookupOptions, own_2012: dict[str, float | None]
) -> ShearComparison:
    arguments = site.arguments()
    own_2019 = {name: arguments.pop(name, None) for name in EDITIONS["2019"].layers}
    sites = comparison.compare(**arguments, values={"2019": own_2019, "2012": own_2012})
    return compare_base_shear(building, sites)
