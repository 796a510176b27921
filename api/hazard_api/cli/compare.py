"""`sni-hazard compare`."""

from typing import Annotated, Any

import typer

from hazard.notices import Notice
from hazard.quantities import TERMS, heading
from hazard.sites import comparison, labels
from hazard.sites.demand_ratio import DemandRatio
from hazard.sites.existing import FACTS, PeriodBasis
from hazard.sites.result import SiteResult
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS
from hazard.text import Language, Text, verbatim
from hazard_api.cli import NO_RESULT
from hazard_api.cli.options import (
    ACCEPT_NEGATIVE_POSITION,
    AsJson,
    Lang,
    LanguageChoice,
    PositionWords,
    SiteOptions,
    number_option,
    own_value,
    spread_options,
)
from hazard_api.cli.printing import figure, print_heading, print_json, print_notices, print_table
from hazard_api.cli.site_view import print_site_heading

app = typer.Typer()

_SA_ROWS = {
    "sa_zero": Text("Sa at T = 0 (g)"),
    "sa_plateau": Text("Sa on the plateau (g)"),
    "sa_long": Text("Sa·T at long periods"),
}
_BUILDING = "An existing building"


def _of_building(help: str) -> Any:
    return typer.Option(help=help, rich_help_panel=_BUILDING)


def _measure(help: str, unit: str) -> Any:
    return number_option(help=help, unit=unit, panel=_BUILDING)


@app.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def compare(
    site: SiteOptions,
    words: PositionWords = None,
    editions: Annotated[
        list[str] | None, typer.Option("--edition", help="Repeat to choose; all by default.")
    ] = None,
    ss: Annotated[float | None, own_value(help="Ss for 2019.")] = None,
    s1: Annotated[float | None, own_value(help="S1 for 2019.")] = None,
    pga: Annotated[float | None, own_value(help="PGA for 2019.")] = None,
    tl: Annotated[float | None, own_value(help="TL for 2019.", unit="S")] = None,
    ss_2012: Annotated[float | None, own_value(help="Ss for 2012.")] = None,
    s1_2012: Annotated[float | None, own_value(help="S1 for 2012.")] = None,
    pga_2012: Annotated[float | None, own_value(help="PGA for 2012.")] = None,
    year: Annotated[int | None, _of_building("When it was built.")] = None,
    design_year: Annotated[int | None, _of_building("When it was designed, if known.")] = None,
    design_edition: Annotated[
        str | None, _of_building("The edition of its design, if known.")
    ] = None,
    storeys: Annotated[float | None, _measure("Its storeys, for its period.", "N")] = None,
    height: Annotated[float | None, _measure("Its height, for its period.", "M")] = None,
    period: Annotated[float | None, _measure("Its period, if known.", "S")] = None,
    importance: Annotated[
        float | None, _measure("The I of a design to 2002; else 1.0.", "I")
    ] = None,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """The editions side by side at one site, with their ratios.

    With --year, also today's demand on an existing building over that of its design.
    """
    building = {name: value for name, value in locals().items() if name in FACTS}
    site.add_words(words)
    values = {
        DEFAULT_EDITION: {"ss": ss, "s1": s1, "pga": pga, "tl": tl},
        "2012": {"ss": ss_2012, "s1": s1_2012, "pga": pga_2012},
    }
    years = [each for typed in editions or EDITIONS for each in typed.split(",")]
    compared = comparison.compare(**site.arguments(), **building, editions=years, values=values)
    first = next(iter(compared.results.values()))
    answered = any(result.design for result in compared.results.values())
    if as_json:
        print_json(compared.to_dict(lang.language))
    elif answered:
        print_site_heading(first, "SNI 1726", lang.language)
        _print_comparison(compared, lang.language)
    if first.reason and not answered:
        typer.echo(f"{first.status}: {first.reason.say(lang.language)}", err=True)
        raise typer.Exit(NO_RESULT)


def _print_comparison(compared: comparison.Comparison, language: Language) -> None:
    results = compared.results
    measures = [comparison.measures_of(r.design) if r.design else {} for r in results.values()]
    rows = [["", *results, *compared.ratios]]
    for name in dict.fromkeys(name for edition in measures for name in edition):
        values = [figure(edition.get(name), language) for edition in measures]
        ratios = [figure(r.get(name), language, spec=".2f") for r in compared.ratios.values()]
        rows.append([_row_label(name, language), *values, *ratios])
    for label, *cells in zip(
        (labels.ZONE, labels.DESIGN_CATEGORY, Text("Quality")),
        *(_in_words(result, language) for result in results.values()),
        strict=True,
    ):
        rows.append([label.say(language), *cells, *[""] * len(compared.ratios)])
    print()
    print_table(rows)
    if compared.existing:
        _print_demand_ratio(compared.existing, language)
    _print_notices_once(compared, language)


def _print_demand_ratio(found: DemandRatio, language: Language) -> None:
    low, ratio, high = (
        figure(value, language, spec=".2f")
        for value in (found.demand_ratio_low, found.demand_ratio, found.demand_ratio_high)
    )
    if found.demand_ratio is None and found.demand_ratio_low:
        ratio = f"≥ {low}"
    elif low != high:
        ratio += f" ({low} – {high})"
    if found.demand_is_estimate and found.demand_ratio_low:
        ratio += f"  {labels.ESTIMATE_MARK.say(language)}"
    place = (
        Text("not known; compared at 1 s")
        if found.period_basis is PeriodBasis.ONE_SECOND
        else Text("not known; compared on the plateau")
    )
    rows = {
        Text("Design edition"): found.design_edition or "-",
        Text("Period"): figure(found.period_used, language, "s", ".2f")
        if found.period_used
        else place.say(language),
        Text("Sa·Ie then (g)"): figure(found.demand_then, language),
        Text("Sa·Ie today (g)"): figure(found.demand_now, language),
        Text("Demand ratio"): ratio,
    }
    title = Text("Existing building: the demand of {edition} over that of its design")
    print_heading(title.format(edition=EDITIONS[found.edition].title).say(language))
    print_table([[label.say(language), cell] for label, cell in rows.items()])
    print_notices([Notice("not_capacity", found.caveat), *found.notices], language)


def _row_label(name: str, language: Language) -> str:
    if name in _SA_ROWS:
        return _SA_ROWS[name].say(language)
    return heading(TERMS[name])


def _in_words(result: SiteResult, language: Language) -> tuple[str, str, str]:
    zone = result.hazard.get("zone")
    return (
        f"{zone.value:.0f}" if zone else "-",
        getattr(result.design, "sdc", "-"),
        labels.QUALITY_NAMES[result.quality].say(language) if result.quality else "-",
    )


def _print_notices_once(compared: comparison.Comparison, language: Language) -> None:
    """Each notice, after the editions that it applies to."""
    years_of: dict[Notice, list[str]] = {}
    for year, result in compared.results.items():
        reasons = [Notice(result.status, result.reason)] if result.reason else []
        for notice in (*reasons, *result.notices):
            years_of.setdefault(notice, []).append(year)
    if years_of:
        print_heading(labels.NOTICES.say(language))
    for notice, years in years_of.items():
        prefix = f"{', '.join(years)}:"
        print_notices([Notice(notice.code, verbatim(prefix) + notice.text)], language)
