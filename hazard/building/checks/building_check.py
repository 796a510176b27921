"""Every check of a building at a site, in one table with one verdict."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict

from hazard.building.checks.analysis import (
    analysis_checks,
    category_a_check,
    diaphragm_check,
    modelling_requirements,
    separation_checks,
)
from hazard.building.checks.drift import DRIFT, DriftCheck, StoreyDrift, drift_on, worst_drift
from hazard.building.checks.irregularities import irregularity_check
from hazard.building.checks.p_delta import STABILITY
from hazard.building.checks.srpmk import member_checks
from hazard.building.checks.torsion import ax_check
from hazard.building.cross_checks import cross_checks, disagreements
from hazard.building.input_warnings import input_notices, input_warnings
from hazard.building.irregularities import Finding
from hazard.building.lateral_force import LateralForce, StoreyForce, force_if_weighed
from hazard.building.model import Building
from hazard.building.permission import permission_notices, system_check
from hazard.building.questions import MissingInput, missing_for
from hazard.building.sited_building import (
    HEADING,
    Rule,
    SitedBuilding,
    site_notices,
    sited_views,
    system_of,
)
from hazard.building.steps import Figure, Series
from hazard.building.verdicts import VERDICT, Check, CheckResult, verdict_of, worst_of_cases
from hazard.notices import Notice
from hazard.quantities import GIVEN, Term
from hazard.shapes import Key, Shape, Shaped
from hazard.sites.result import SiteResult
from hazard.standard.systems import System
from hazard.text import Text, joined

# The notices of a lateral force that no row of the table repeats.
_OF_THE_FORCE = ("rho_assumed", "s1_may_govern", "ta_by_height")

_HAZARD = Rule("hazard_values", Text("Hazard values"), "mapped_values")
_INPUT = Rule("input", Text("Storey data"), "w")
_BOTH = Rule("directions", Text("Both directions"), "orthogonal")
_FAULT = Rule("fault_rupture", Text("Fault rupture"), "fault_rupture")
_FOUNDATIONS = Rule("foundations", Text("Foundations"), "foundations")

_NO_RUPTURE = Text(
    "A building in category E or F may not stand where a fault can rupture the ground."
)
_NO_MEMBERS = Notice(
    "members_not_checked",
    Text(
        "No beams, columns or joints are listed, so the frame's detailing limits are not checked."
    ),
)
_VERDICTS = {
    CheckResult.PASSES: Text("The building passes every check that was made."),
    CheckResult.FAILS: Text("The building FAILS."),
    CheckResult.INCOMPLETE: Text(
        "The check is incomplete: nothing fails so far, but that is not a pass."
    ),
}
_COUNTS = {
    CheckResult.FAILS: Text("failed: {count}"),
    CheckResult.INCOMPLETE: Text("incomplete: {count}"),
    CheckResult.PASSES: Text("passed: {count}"),
    CheckResult.REQUIRED: Text("to carry into the design: {count}"),
}


class _Tables(TypedDict):
    system: System
    figures: Mapping[str, Figure]
    columns: Mapping[str, Term]


class ForceTables(_Tables):
    """The steps and the storeys of the lateral force method."""

    storeys: list[StoreyForce]


class DriftTables(_Tables):
    """The steps and the storeys of the drift check."""

    storeys: list[StoreyDrift]


def _tables(result: LateralForce | DriftCheck | None) -> dict[str, object] | None:
    if result is None:
        return None
    return {
        "system": system_of(result),
        **{key: getattr(result, key) for key in ("figures", "columns", "storeys")},
    }


@dataclass(frozen=True)
class DirectionResult(Shaped):
    """The calculations behind the checks of one direction.

    Attributes:
        direction: "x" or "y", or None for a building in one direction.
        force: The lateral force. None without weights.
        drift: The drifts. None without displacements, and in category A.
    """

    direction: str | None
    force: LateralForce | None
    drift: DriftCheck | None

    _shape = Shape(
        "direction force drift series",
        force=Key(lambda found: _tables(found.force), "Null without weights.", ForceTables | None),
        drift=Key(
            lambda found: _tables(found.drift), "Null without displacements.", DriftTables | None
        ),
    )

    @property
    def series(self) -> tuple[Series, ...]:
        """Storey shear, drift and stability with their limits, as far as they are known."""
        return tuple(s for result in (self.force, self.drift) if result for s in result.series)


@dataclass(frozen=True, kw_only=True)
class BuildingCheck(Shaped):
    """A building's checks, and their verdict.

    Attributes:
        building: The building, with all its directions.
        site: The site.
        checks: The rows of the table. The two directions of a check stand together.
        directions: The forces and drifts behind them.
        notices: The site's, and the building's.
        findings: Each kind of irregularity by direction, with every storey's ratio.
        missing: What is still to be given, each thing once.
    """

    building: Building
    site: SiteResult
    checks: tuple[Check, ...]
    directions: tuple[DirectionResult, ...]
    notices: tuple[Notice, ...]
    findings: tuple[Finding, ...] = ()
    missing: tuple[MissingInput, ...] = ()

    _shape = (
        Shape("verdict summary counts", verdict=VERDICT)
        + HEADING
        + Shape("checks missing directions notices")
    )

    @property
    def verdict(self) -> CheckResult:
        """It fails if any check fails, is incomplete if any lacks input, and otherwise passes."""
        return verdict_of(self.checks)

    @property
    def counts(self) -> Mapping[CheckResult, int]:
        """How many checks have each result."""
        found = Counter(check.result for check in self.checks)
        return {outcome: found[outcome] for outcome in CheckResult}

    @property
    def summary(self) -> Text:
        """The verdict and the counts, in words."""
        counts = (text.format(count=n) for key, text in _COUNTS.items() if (n := self.counts[key]))
        text = Text("{verdict} Checks {counts}. Member strength is not checked.")
        text = text.format(verdict=_VERDICTS[self.verdict], counts=joined(counts, "; "))
        if stated := sum(check.is_stated for check in self.checks):
            text += Text("Rows that rest only on your word: {count}.").format(count=stated)
        return text

    @property
    def is_estimate(self) -> bool:
        """Whether the result rests on an estimate, and so is for screening only."""
        return self.site.is_estimate


# By direction, each load case with its calculations.
Cases = Sequence[Sequence[tuple[SitedBuilding, DirectionResult]]]


def check_building(building: Building, site: SiteResult) -> BuildingCheck:
    """Check a building against SNI 1726, in both directions.

    Under an edition other than 2019, a rule that was read in 2019 only can fail but not pass.

    Args:
        building: From `read_building`, `read_etabs` or `parse_building`.
        site: From `lookup`, in the building's risk category.

    Returns:
        Each check with its clause, value, limit and result, and the verdict of them all.
    """
    views = sited_views(building, site)
    cases = [[(case, _calculate(case)) for case in view.each_case] for view in views]
    results = [_governing([result for _, result in each]) for each in cases]
    rows = [*_scope_checks(views), *_by_worst_case(cases, lambda case, _: cross_checks(case))]
    if views[0].category == "A":
        rows += _by_worst_case(cases, lambda case, _: [category_a_check(case)])
    else:
        rows += _structure_checks(views, cases, results)
    notices = [
        *(n for view in views for n in permission_notices(view)),
        *(n for each in cases for case, _ in each for n in input_notices(case.building)),
        *site_notices(site),
        *(n for r in results if r.force for n in r.force.notices if n.code in _OF_THE_FORCE),
    ]
    members = list(map(views[0].for_edition, member_checks(building)))
    if not members and any("concrete-special-moment" in b.building.system.key for b in views):
        notices.append(_NO_MEMBERS)
    return BuildingCheck(
        building=building,
        site=site,
        checks=(*rows, *members),
        findings=tuple(views[0].irregularities.findings),
        missing=missing_for(building, rows, views[0].irregularities),
        directions=tuple(results),
        notices=tuple(dict.fromkeys(notices)),
    )


def _calculate(sited: SitedBuilding) -> DirectionResult:
    has_drift = sited.building.has_displacements and sited.category != "A"
    force = force_if_weighed(sited)
    return DirectionResult(sited.direction, force, drift_on(sited, force) if has_drift else None)


def _governing(results: Sequence[DirectionResult]) -> DirectionResult:
    """Of a direction's load cases, the one with the worst drift."""
    drifts = [result.drift for result in results if result.drift]
    worst = worst_drift(drifts) if drifts else None
    return next(result for result in results if result.drift is worst)


def _by_worst_case(
    cases: Cases, checks_of: Callable[[SitedBuilding, DirectionResult], Iterable[Check]]
) -> list[Check]:
    """The two directions of a check stand together. A row for the whole building stands once."""
    checks = dict.fromkeys(
        check
        for direction in cases
        for check in worst_of_cases(
            [(case.building.case_name, checks_of(case, result)) for case, result in direction]
        )
    )
    codes = [check.code for check in checks]
    return sorted(checks, key=lambda check: codes.index(check.code))


def _scope_checks(views: Sequence[SitedBuilding]) -> Iterator[Check]:
    """What keeps the rest from being a verdict on the whole building."""
    sited, whole = views[0], {"direction": None}
    if sited.site.is_estimate:
        yield sited.lacking(
            _HAZARD,
            note=Text("They are estimates. Give the official values as `ss` and `s1`."),
            **whole,
        )
    elif sited.design.sdc_high != sited.category:
        note = Text(
            "Their range reaches category {category}. Give the official values as `ss` and `s1`, "
            "or use `conservative=True`."
        ).format(category=sited.design.sdc_high)
        yield sited.lacking(_HAZARD, note=note, **whole)
    if any(any(input_warnings(case.building)) for view in views for case in view.each_case):
        yield sited.lacking(
            _INPUT, note=Text("It looks wrong; see the notices."), clause=GIVEN, **whole
        )
    if len(views) < 2:
        others = (each for each in ("x", "y") if each != sited.direction)
        yield sited.lacking(
            _BOTH,
            *others,
            note=Text("Only one direction is described."),
            **whole,
        )
    if sited.category in "EF":
        if (ruptures := sited.whole.fault_rupture) is None:
            yield sited.lacking(_FAULT, "fault_rupture", note=_NO_RUPTURE, **whole)
        else:
            yield sited.check(
                _FAULT, CheckResult.of(not ruptures), _NO_RUPTURE, is_stated=True, **whole
            )


def _structure_checks(
    views: Sequence[SitedBuilding], cases: Cases, results: Sequence[DirectionResult]
) -> list[Check]:
    pairs = {sited.direction: (sited, result) for sited, result in zip(views, results, strict=True)}
    first = pairs[views[0].direction]
    irregularities = []
    for finding in views[0].irregularities.findings:
        sited, result = pairs.get(finding.direction, first)
        irregularities.append(irregularity_check(sited, finding, result.force))
    return [
        *_by_worst_case(cases, lambda c, r: [system_check(c), *analysis_checks(c, r.force)]),
        *irregularities,
        *_by_worst_case(cases, _response_checks),
        *modelling_requirements(views),
        views[0].check(
            _FOUNDATIONS,
            CheckResult.REQUIRED,
            Text("They take the load combinations with Ω0."),
            direction=None,
        ),
    ]


def _response_checks(sited: SitedBuilding, result: DirectionResult) -> Iterator[Check]:
    yield ax_check(sited)
    if result.drift:
        shown = disagreements(result.drift.checks)
        yield from (c for c in result.drift.checks if c.code != "rho" and c not in shown)
    else:
        yield sited.lacking(DRIFT, "displacement_mm")
        yield sited.lacking(STABILITY, "displacement_mm", "vertical_load_kn")
    yield diaphragm_check(sited, result.force)
    yield from separation_checks(sited, result.drift)
