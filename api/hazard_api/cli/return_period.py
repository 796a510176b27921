"""`sni-hazard return-period`."""

from typing import Annotated

import typer

from hazard.records import return_periods
from hazard.records.return_periods import YEARS
from hazard.sites import labels
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text
from hazard_api.cli.options import (
    AsJson,
    Lang,
    LanguageChoice,
    LookupOptions,
    decimal,
    number_option,
    spread_options,
)
from hazard_api.cli.printing import (
    figure,
    print_heading,
    print_json,
    print_notice_section,
    print_table,
)
from hazard_api.cli.record_options import PgaTable, Surface, Years
from hazard_api.cli.site_view import print_site_heading

app = typer.Typer()


@app.command("return-period")
@spread_options
def return_period(
    site: LookupOptions,
    probability: Annotated[
        str | None, typer.Option(help="Chance of exceedance in the design life: 2% or 0.02.")
    ] = None,
    years: Years = None,
    life: Annotated[
        float, number_option(help="The design life.", unit="YEARS", plausible=YEARS)
    ] = 50,
    table: PgaTable = None,
    surface: Surface = False,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Convert a probability and a return period, or place the design spectrum in a PGA table.

    With --table and a site, --years or --probability scales the spectrum to that return period.
    """
    chance = None if probability is None else _ratio(probability)
    if table is None:
        conversion = return_periods.convert(years=years, probability=chance, life=life)
        if as_json:
            print_json(conversion._asdict())
        else:
            _print_chance(conversion, lang.language)
        return

    from hazard.records.pga_table import read_pga_table

    if chance is not None:
        years = return_periods.convert(years=years, probability=chance, life=life).years
    found = return_periods.equivalent_return_period(
        site.lookup(), read_pga_table(table), surface=surface, scale_to=years
    )
    if as_json:
        print_json(found.to_dict(lang.language, life))
    else:
        _print_equivalence(found, life, lang.language)


def _ratio(typed: str) -> float:
    return decimal(typed.strip(" %")) / (100 if "%" in typed else 1)


def _print_chance(conversion: return_periods.Conversion, language: Language) -> None:
    years, probability, life = conversion
    print(
        Text("A return period of {years:.0f} years is a {percent:.3g}% chance in {life:g} years.")
        .format(years=years, percent=100 * probability, life=float(life))
        .say(language)
    )


def _print_equivalence(found: return_periods.Equivalence, life: float, language: Language) -> None:
    conversion = return_periods.convert(years=found.years, life=life)
    print_site_heading(found.site, EDITIONS[found.site.edition].title, language)
    if found.site.is_estimate:
        print_heading(labels.ESTIMATE_MARK.say(language))
    at_zero = Text("The design spectrum at T = 0 is {pga:.3f} g, on the table's ground.")
    print(f"\n{at_zero.format(pga=found.design_pga).say(language)}")
    _print_chance(conversion, language)
    if found.scaled:
        print_heading(
            Text("Scaled by {factor:.3f}, for {years:g} years")
            .format(factor=found.factor, years=found.scaled_to)
            .say(language)
        )
        points = zip(found.scaled.periods, found.scaled.sa, strict=True)
        cells = [[figure(x, language, spec=".4f") for x in point] for point in points]
        print_table([["T (s)", "Sa (g)"], *cells])
    print_notice_section(found.notices, language)
