"""Every check of a building at a site, in one table with one verdict."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hazard.building.checks.analysis import (
    analysis_checks,
    category_a_check,
    diaphragm_check,
    separation_checks,
)
from hazard.building.checks.drift import DRIFT, DriftCheck, drift_on
from hazard.building.checks.irregularities import irregularity_check
from hazard.building.checks.p_delta import STABILITY
from hazard.building.checks.srpmk import member_checks
from hazard.building.checks.torsion import ax_check
from hazard.building.input_warnings import input_notices, input_warnings
from hazard.building.lateral_force import LateralForce, force_if_weighed
from hazard.building.model import Building
from hazard.building.permission import permission_notices, system_check
from hazard.building.sited_building import (
    Rule,
    SitedBuilding,
    heading_dict,
    site_notices,
    sited_views,
)
from hazard.building.steps import Series
from hazard.building.verdicts import Check, CheckResult, verdict_of
from hazard.notices import Notice
from hazard.quantities import GIVEN
from hazard.sites.result import SiteResult
from hazard.text import Language, Text, joined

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
    CheckResult.PASSES: Text("The building passes every check in this table."),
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


@dataclass(frozen=True)
class DirectionResult:
    """The calculations behind the checks of one direction.

    Attributes:
        direction: "x" or "y", or None for a building in one direction.
        force: The lateral force. None without weights.
        drift: The drifts. None without displacements, and in category A.
    """

    direction: str | None
    force: LateralForce | None
    drift: DriftCheck | None

    @property
    def series(self) -> tuple[Series, ...]:
        """Storey shear, drift and stability with their limits, as far as they are known."""
        return tuple(s for result in (self.force, self.drift) if result for s in result.series)

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """The steps and storeys of each calculation, and the series."""

        def tables(result: LateralForce | DriftCheck) -> dict[str, Any]:
            whole = result.to_dict(language)
            return {key: whole[key] for key in ("system", "figures", "columns", "storeys")}

        return {
            "direction": self.direction,
            "force": self.force and tables(self.force),
            "drift": self.drift and tables(self.drift),
            "series": [series.to_dict(language) for series in self.series],
        }


@dataclass(frozen=True, kw_only=True)
class BuildingCheck:
    """A building's checks, and their verdict.

    Attributes:
        building: The building, with all its directions.
        site: The site.
        checks: The rows of the table. The two directions of a check stand together.
        directions: The forces and drifts behind them.
        notices: The site's, and the building's.
    """

    building: Building
    site: SiteResult
    checks: tuple[Check, ...]
    directions: tuple[DirectionResult, ...]
    notices: tuple[Notice, ...]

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
        return Text("{verdict} Checks {counts}. Member strength is not checked.").format(
            verdict=_VERDICTS[self.verdict], counts=joined(counts, "; ")
        )

    @property
    def is_estimate(self) -> bool:
        """Whether the result rests on an estimate, and so is for screening only."""
        return self.site.is_estimate

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """The object that `check --json` prints and `/v1/check` returns."""
        return {
            "verdict": self.verdict.value,
            "summary": self.summary.say(language),
            "counts": {outcome.value: count for outcome, count in self.counts.items()},
            **heading_dict(self.building, self.site, language),
            "checks": [check.to_dict(language) for check in self.checks],
            "directions": [direction.to_dict(language) for direction in self.directions],
            "notices": [notice.to_dict(language) for notice in self.notices],
        }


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
    results = [_calculate(sited) for sited in views]
    if views[0].category == "A":
        rows = [category_a_check(sited) for sited in views]
    else:
        rows = _structure_checks(views, results)
    notices = [
        *(n for b in views for n in (*permission_notices(b), *input_notices(b.building))),
        *site_notices(site),
        *(n for r in results if r.force for n in r.force.notices if n.code in _OF_THE_FORCE),
    ]
    members = list(map(views[0].for_edition, member_checks(building)))
    if not members and any("concrete-special-moment" in b.building.system.key for b in views):
        notices.append(_NO_MEMBERS)
    return BuildingCheck(
        building=building,
        site=site,
        checks=(*_scope_checks(views), *rows, *members),
        directions=tuple(results),
        notices=tuple(dict.fromkeys(notices)),
    )


def _calculate(sited: SitedBuilding) -> DirectionResult:
    has_drift = sited.building.has_displacements and sited.category != "A"
    force = force_if_weighed(sited)
    return DirectionResult(sited.direction, force, drift_on(sited, force) if has_drift else None)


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
    if any(any(input_warnings(each.building)) for each in views):
        yield sited.lacking(
            _INPUT, note=Text("It looks wrong; see the notices."), clause=GIVEN, **whole
        )
    if len(views) < 2:
        others = (each for each in ("x", "y") if each != sited.direction)
        yield sited.lacking(
            _BOTH,
            *others,
            note=Text(
                "Only one direction is described. Give what differs between them under the keys x "
                "and y."
            ),
            **whole,
        )
    if sited.category in "EF":
        if (ruptures := sited.whole.fault_rupture) is None:
            yield sited.lacking(_FAULT, "fault_rupture", note=_NO_RUPTURE, **whole)
        else:
            yield sited.check(_FAULT, CheckResult.of(not ruptures), _NO_RUPTURE, **whole)


def _structure_checks(
    views: Sequence[SitedBuilding], results: Sequence[DirectionResult]
) -> list[Check]:
    pairs = {sited.direction: (sited, result) for sited, result in zip(views, results, strict=True)}
    first = pairs[views[0].direction]
    irregularities = []
    for finding in views[0].irregularities.findings:
        sited, result = pairs.get(finding.direction, first)
        irregularities.append(irregularity_check(sited, finding, result.force))
    return [
        *_side_by_side([system_check(b), *analysis_checks(b, r.force)] for b, r in pairs.values()),
        *irregularities,
        *_side_by_side(list(_response_checks(*pair)) for pair in pairs.values()),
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
        yield from (check for check in result.drift.checks if check.code != "rho")
    else:
        yield sited.lacking(DRIFT, "displacement_mm")
        yield sited.lacking(STABILITY, "displacement_mm", "vertical_load_kn")
    yield diaphragm_check(sited, result.force)
    yield from separation_checks(sited, result.drift)


def _side_by_side(directions: Iterable[list[Check]]) -> list[Check]:
    checks = [check for direction in directions for check in direction]
    codes = [check.code for check in checks]
    return sorted(checks, key=lambda check: codes.index(check.code))
