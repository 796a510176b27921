"""The first page of a building's report: the verdict, and the figures that it rests on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from hazard.building.checks.building_check import BuildingCheck
from hazard.building.irregularities import TYPES, Irregularities
from hazard.building.lateral_force import LateralForce
from hazard.building.model import Building
from hazard.building.verdicts import Check, CheckResult
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.text import Language, Text, joined, verbatim
from hazard_maps import wording
from hazard_maps.report.document import (
    Block,
    Heading,
    Paragraph,
    Table,
    Words,
    bold,
    facts,
    muted,
    warning,
)
from hazard_maps.report.site_chapters import key_results, risk_of
from hazard_maps.tables.layout import named

_FIGURES = ("ie", "i", "r", "cd", "rho", "t", "cs", "c", "w", "v", "v_modal")
_CHECKS = ("force_scaling", "modal_mass", "torsion", "drift", "stability")
_MOST_NAMES = 12  # of each list, so that the summary stays on one page


def summary(
    site: SiteResult,
    building: Building,
    check: BuildingCheck | None,
    forces: Sequence[LateralForce],
    origins: Words,
    language: Language,
) -> Iterator[Block]:
    """An edition of zones has no `check`, only forces."""
    yield Heading(Text("Summary"))
    if check is None:
        no_verdict = Text(
            "Under this edition only the base shear is worked out. Nothing is checked."
        )
        yield Paragraph(bold(no_verdict), "alert")
    else:
        verdict = bold(verdict_of(check), " ")
        if check.verdict is CheckResult.PASSES:
            yield Paragraph((verdict, check.summary), "pass")
        else:
            yield Paragraph((warning(verdict), check.summary), "alert")
        if findings := list(_findings(check)):
            yield facts(findings)
    yield Heading(Text("The building and its site"), 2)
    yield facts(_description(site, building, origins))
    yield key_results(site)
    directions = building.directions or (None,)
    rows = [
        *_figures(forces, language),
        *_governing(check.checks if check else (), directions, language),
    ]
    if rows:
        titles = [named(Text("Value"), direction) for direction in directions]
        yield Heading(Text("Main results"), 2)
        yield Table([Text("Quantity"), "", *titles], rows, range(2, 2 + len(titles)))


def verdict_of(check: BuildingCheck) -> Words:
    return Text("Verdict: {verdict}").format(verdict=check.verdict.text), "."


def _findings(check: BuildingCheck) -> Iterator[tuple[Text, Words]]:
    """A verdict covers only what was checked, so the rest stands beside it."""

    def with_result(result: CheckResult) -> list[Check]:
        return [each for each in check.checks if each.result is result]

    if failed := with_result(CheckResult.FAILS):
        yield Text("Checks that fail"), warning(bold(_names(failed)))
    if incomplete := with_result(CheckResult.INCOMPLETE):
        yield Text("Incomplete checks"), warning(_names(incomplete))
    # A slip in the model comes before everything else, so the first one is given in full.
    if slip := next((c.note for c in failed + incomplete if c.code.startswith("model_")), None):
        yield Text("The model disagrees"), slip
    present = {code for each in check.findings for code, is_so in each.present.items() if is_so}
    if present:
        found = Irregularities(check.findings, {code: code in present for code in TYPES})
        yield Text("Irregularities found"), found.named(*TYPES)
    if required := with_result(CheckResult.REQUIRED):
        yield Text("To carry into the design"), _names(required)
    if stated := [each for each in with_result(CheckResult.PASSES) if each.is_stated]:
        yield Text("On the engineer's word"), _names(stated)
    for notice in check.notices:
        if notice.code == "members_not_checked":
            yield Text("Not checked"), notice.text
    if urgent := sum(each.is_urgent and each.code != "estimated" for each in check.notices):
        count = Text("{count}. They are in bold under Notices: read them before using the results.")
        yield Text("Warnings"), count.format(count=urgent)


def _names(checks: Iterable[Check]) -> Text:
    directions: dict[Text, dict[str | None, None]] = {}
    for check in checks:
        directions.setdefault(check.name, {})[check.direction] = None
    names = []
    for name, each in directions.items():
        along = ", ".join(filter(None, each))
        names.append(name + verbatim(f"[{along}]") if along else name)
    if (more := len(names) - _MOST_NAMES) > 1:
        names[_MOST_NAMES:] = [Text("and {count} more").format(count=more)]
    return joined(names, "; ")


def _description(
    site: SiteResult, building: Building, origins: Words
) -> Iterator[tuple[Text, Words]]:
    if site.lat is not None:
        village = site.nearest_village
        place = site.place or (village.place.label if village else "")
        yield Text("Place"), (place and f"{place}; ", wording.position_of(site))
    yield Text("Hazard values"), origins
    if isinstance(site.design, Design):
        yield wording.RISK_CATEGORY, risk_of(site)
    size = Text("{count}, with a height of {height:.2f} m")
    yield Text("Storeys"), size.format(count=len(building.storeys), height=building.height)
    views = {direction: building.along(direction) for direction in building.directions or [None]}
    methods = {True: Text("Modal analysis"), False: Text("Equivalent lateral force")}
    for label, values in (
        (Text("System"), {d: view.system.name for d, view in views.items()}),
        (Text("Analysis method"), {d: methods[view.is_modal] for d, view in views.items()}),
    ):
        if len(alike := set(values.values())) == 1:
            yield label, alike.pop()
        else:
            yield label, joined((named(value, d) for d, value in values.items()), "; ")


def _figures(forces: Sequence[LateralForce], language: Language) -> Iterator[list[Words]]:
    for key in _FIGURES:
        found = [force.figures.get(key) for force in forces]
        if term := next(filter(None, found), None):
            values = (each.say(language) if each else "–" for each in found)
            yield [term.name, bold(verbatim(term.symbol)), *values]


def _governing(
    checks: Sequence[Check], directions: Sequence[str | None], language: Language
) -> Iterator[list[Words]]:
    """The storey that governs each check, against its limit."""
    for code in _CHECKS:
        found = {each.direction: each for each in checks if each.code == code and each.value}
        if (first := next(iter(found.values()), None)) and first.value:
            cells = (_against_limit(found.get(direction), language) for direction in directions)
            yield [first.name, bold(verbatim(first.value.symbol)), *cells]


def _against_limit(check: Check | None, language: Language) -> Words:
    if check is None or check.value is None:
        return "–"
    bound = Text("at least") if check.relation == "≥" else Text("at most")
    limit = check.limit and muted(" (", bound, f" {check.limit.say(language)})")
    value = check.value.say(language)
    is_unmet = check.result in (CheckResult.FAILS, CheckResult.INCOMPLETE)
    return (warning(bold(value)) if is_unmet else value), limit or ""
