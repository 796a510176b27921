"""`sni-hazard check`, `shear`, `drift`, `component` and `systems`."""

from pathlib import Path
from typing import Annotated

import typer

from hazard.building.checks.building_check import check_building
from hazard.building.checks.drift import check_drift
from hazard.building.components import component_force
from hazard.building.lateral_force import lateral_force
from hazard.building.model import Building
from hazard.building.questions import MissingInputError
from hazard.building.reading import is_from_etabs
from hazard.building.shear_comparison import ShearComparison, compare_base_shear
from hazard.building.sited_building import directions_of
from hazard.errors import InvalidInputError
from hazard.sites import comparison
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS
from hazard.standard.loads import Component
from hazard.standard.systems import SYSTEMS, parse_system
from hazard.text import Language, Text, quoted
from hazard_api.cli import building_view
from hazard_api.cli.building_options import BuildingFile, BuildingOptions, DirectionOption
from hazard_api.cli.options import (
    ACCEPT_NEGATIVE_POSITION,
    AsJson,
    Lang,
    LanguageChoice,
    LookupOptions,
    PositionWords,
    number_option,
    own_value,
    spread_options,
)
from hazard_api.cli.printing import print_json
from hazard_maps.tables import sheet_of

app = typer.Typer()

Working = Annotated[
    bool, typer.Option("--working", help="Show each formula with its numbers. JSON always does.")
]


@app.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def check(
    options: BuildingOptions,
    file: BuildingFile,
    words: PositionWords = None,
    write_details: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Write a details file, with a blank for all that is missing."
        ),
    ] = None,
    working: Working = False,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Every check of a building, in both directions, with a verdict."""
    if write_details:
        return _write_details(write_details, options, file, words, lang.language)
    try:
        result = check_building(options.read(file, words), options.lookup())
    except MissingInputError as error:
        advice = Text('`write_details="details.toml"` writes a file with a blank for each.')
        raise InvalidInputError(error.text + advice, error.field) from None
    if as_json:
        print_json(result.to_dict(lang.language))
    else:
        building_view.print_results([result], lang.language, working=working)
    return None


@app.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def shear(
    options: BuildingOptions,
    file: BuildingFile,
    words: PositionWords = None,
    direction: DirectionOption = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Compare the base shear across the editions.")
    ] = False,
    ss_2012: Annotated[float | None, own_value(help="Ss for 2012, with --compare.")] = None,
    s1_2012: Annotated[float | None, own_value(help="S1 for 2012, with --compare.")] = None,
    cases: Annotated[
        bool, typer.Option("--cases", help="List every load case. JSON always holds them.")
    ] = False,
    working: Working = False,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Base shear, storey forces and load combinations by the equivalent lateral force."""
    building, language = options.read(file, words, needs_cases=False), lang.language
    if compare and (options.edition or cases):
        raise InvalidInputError(
            Text("`compare=True` covers every edition; leave out `edition` and `cases=True`.")
        )
    if not compare and (ss_2012, s1_2012) != (None, None):
        raise InvalidInputError(Text("`ss_2012` and `s1_2012` go with `compare=True`."))
    if compare:
        compared = _compared(building, options, {"ss": ss_2012, "s1": s1_2012}, direction)
        if as_json:
            print_json(compared.to_dict(language))
        else:
            building_view.print_comparison(compared, language)
    elif as_json:
        print_json(lateral_force(building, options.lookup(), direction).to_dict(language))
    else:
        site = options.lookup()
        forces = [lateral_force(building, site, d) for d in directions_of(building, direction)]
        building_view.print_results(forces, language, cases, working)


@app.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def drift(
    options: BuildingOptions,
    file: BuildingFile,
    words: PositionWords = None,
    direction: DirectionOption = None,
    working: Working = False,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Storey drifts and P-delta stability against their limits, and the performance levels."""
    building, site = options.read(file, words), options.lookup()
    results = [check_drift(building, site, direction)]
    if as_json:
        return print_json(results[0].to_dict(lang.language))
    both = directions_of(building, direction)
    if len(both) > 1 and all(building.along(each).has_displacements for each in both):
        results = [check_drift(building, site, each) for each in both]
    return building_view.print_results(results, lang.language, working=working)


@app.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def component(
    site: LookupOptions,
    weight: Annotated[float, number_option(help="Its weight Wp.", unit="KN", plausible=(0, 1e6))],
    z: Annotated[float, number_option("--z", help="Its height above the base.", unit="M")],
    h: Annotated[float, number_option("--h", help="The roof's height above the base.", unit="M")],
    words: PositionWords = None,
    component: Annotated[str | None, typer.Option(help=f"{', '.join(Component)}.")] = None,
    ap: Annotated[float | None, number_option(help="ap, in place of a kind.", unit="N")] = None,
    rp: Annotated[float | None, number_option(help="Rp, with --ap.", unit="N")] = None,
    ip: Annotated[float | None, number_option(help="Ip, 1.0 or 1.5.", unit="N")] = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """The earthquake force on a non-structural component."""
    site.add_words(words)
    found, language = site.lookup(), lang.language
    force = component_force(found, weight, z=z, h=h, component=component, ap=ap, rp=rp, ip=ip)
    if as_json:
        print_json(force.to_dict(language))
    else:
        building_view.print_building_sheet(sheet_of(force, language, True), None, found, language)


@app.command()
def systems(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[SYSTEM]", help="A key, a row, a name or an abbreviation."),
    ] = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Structural systems, with R, Ω0, Cd, the height limits and their notes."""
    chosen = SYSTEMS if name is None else (parse_system(name),)
    if as_json:
        print_json({"systems": [system.to_dict(lang.language) for system in chosen]})
    else:
        building_view.print_systems(chosen, lang.language)


def _write_details(
    output: Path, options: BuildingOptions, file: Path, words: list[str] | None, language: Language
) -> None:
    from hazard.building.etabs.details import details_toml, read_details
    from hazard.io.writers.atomic import whole_or_nothing

    if output.exists():
        message = Text("{name} exists already. Write to another file, so that no answer is lost.")
        raise InvalidInputError(message.format(name=quoted(output.name)), "write_details")
    if file.exists() and not is_from_etabs(file):
        message = Text("`{name}` is for a workbook from ETABS. A building file holds its own keys.")
        raise InvalidInputError(message.format(name="write_details"), "write_details")
    try:
        missing = check_building(options.read(file, words), options.lookup()).missing
    except MissingInputError as error:
        missing = tuple(error.missing)
    given = options.for_etabs
    known = read_details(given.pop("details", None)) | given
    with whole_or_nothing(output) as temporary:
        temporary.write_text(details_toml(known, missing, language), encoding="utf-8")
    done = Text("Wrote {path}. Fill it in, and give it as `details`. Things missing: {count}.")
    print(done.format(path=output, count=len(missing)).say(language))


def _compared(
    building: Building,
    site: LookupOptions,
    own_2012: dict[str, float | None],
    direction: str | None,
) -> ShearComparison:
    arguments = site.arguments()
    own = {name: arguments.pop(name, None) for name in EDITIONS[DEFAULT_EDITION].layers}
    sites = comparison.compare(**arguments, values={DEFAULT_EDITION: own, "2012": own_2012})
    return compare_base_shear(building, sites, direction)
