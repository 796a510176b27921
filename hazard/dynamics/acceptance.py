"""A response history against the standard's limits: 7.9.2 if it is linear, and 11.4 if not."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazard.building.checks.drift import allowed_drift_ratio, drift_limit_at
from hazard.building.lateral_force import lateral_force
from hazard.building.steps import Figure, Steps
from hazard.building.verdicts import Check, CheckResult, holds
from hazard.dynamics.demand import Run, SuiteResponse
from hazard.dynamics.history import HistorySetup, most_damping
from hazard.dynamics.integration import RunOutcome
from hazard.dynamics.model import storey_model
from hazard.dynamics.terms import ACCEPTANCE_COLUMNS, columns_key, figures
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.records.criteria import ANALYSES
from hazard.records.repeats import Repeats
from hazard.records.suite import ScaledMotion, Suite
from hazard.shapes import Shape, Shaped
from hazard.sites.result import SiteResult
from hazard.standard.base_shear import CsLimit
from hazard.standard.editions import EDITIONS
from hazard.text import Text, joined

_NONLINEAR_ALLOWANCE = 2.0
_OVER_THE_MEDIAN = 1.2
_MAY_COLLAPSE_ONCE = ("I", "II")  # risk categories


@dataclass(frozen=True)
class DesignValues:
    """A storey's envelope in a linear history, reduced and scaled as the standard asks.

    Attributes:
        name: The storey's name.
        shear: The elastic shear times η·Ie/R, in kN.
        drift: The elastic drift times η·Cd/R, in mm.
        ratio: That drift over the storey's height.
    """

    name: str
    shear: float
    drift: float
    ratio: float


@dataclass(frozen=True)
class Acceptance(Shaped):
    """The standard's drift check. On a storey model it can fail, but it cannot pass.

    Attributes:
        check: The governing drift ratio, its limit and the result.
        figures: The steps from a linear history to its design values. Empty if nonlinear.
        storeys: Those values, from the base up. Empty if nonlinear.
        notices: What the limit and the scaling rest on.
        conditions: What the standard asks of the analysis itself: its damping and, if it is
            nonlinear, the count of motions under which it may collapse.
    """

    check: Check
    figures: Mapping[str, Figure]
    storeys: tuple[DesignValues, ...] = ()
    notices: tuple[Notice, ...] = ()
    conditions: tuple[Check, ...] = ()

    _shape = Shape(
        "check conditions figures columns storeys", columns=columns_key(ACCEPTANCE_COLUMNS)
    )


def accept(
    setup: HistorySetup, suite: Suite[ScaledMotion], repeats: Repeats, response: SuiteResponse
) -> Acceptance | None:
    """`response` is to `suite`: at the design spectrum if linear, and otherwise at MCER."""
    if not EDITIONS[suite.site.edition].has_record_rules:
        return None
    found = (
        _linear(setup, suite.site, response)
        if setup.linear
        else _nonlinear(setup, suite, repeats, response)
    )
    damping = _damping(setup, suite.site)
    faults = {
        Text("the damping is too high"): damping.result is CheckResult.FAILS,
        Text("P-delta is left out"): not setup.p_delta,
        Text("the records do not meet the criteria"): not suite.passed,
    }
    if unmet := [fault for fault, is_so in faults.items() if is_so]:
        note = Text("This drift may be too small, and is not accepted: {faults}.")
        note = note.format(faults=joined(unmet, "; ")) + Text("Only a 3D model can pass.")
    else:
        note = Text("The drift is within the limit in this model, but only a 3D model can pass.")
    check = found.check.incomplete_unless_failed(note) if found.check.value else found.check
    return replace(found, check=check, conditions=(damping, *found.conditions))


def _damping(setup: HistorySetup, site: SiteResult) -> Check:
    clause = EDITIONS[site.edition].cite("linear_history" if setup.linear else "nonlinear_damping")
    value, limit = (
        figures(clause, viscous_damping=ratio)["viscous_damping"]
        for ratio in (setup.largest_damping, most_damping(setup.linear))
    )
    return _judged("damping", value.name, None, value, limit)


def _nonlinear(
    setup: HistorySetup, suite: Suite[ScaledMotion], repeats: Repeats, response: SuiteResponse
) -> Acceptance:
    site, width = suite.site, len(suite.motions[0].records)
    steps, name = Steps(EDITIONS[site.edition]), Text("Mean drift under the MCER spectrum")
    clause = steps.edition.cite("nonlinear_drift")
    by_motion = [response.runs[start:][:width] for start in range(0, len(response.runs), width)]
    collapses = _collapses(suite, repeats, by_motion)
    if collapses.result is not CheckResult.PASSES:
        note = Text("Runs that did not finish have no drift.")
        check = Check(code="drift", name=name, clause=clause, result=collapses.result, note=note)
        return Acceptance(check, {}, conditions=(collapses,))

    demands = (run.demand for index in repeats.different for run in by_motion[index])
    ratios = np.array([[storey.ratio for storey in each.storeys] for each in demands if each])
    drifts, about_demand = ratios.mean(axis=0), None
    if response.outcome is not RunOutcome.COMPLETED:
        drifts = np.maximum(drifts, _OVER_THE_MEDIAN * np.median(ratios, axis=0))
        name = Text("Drift under the MCER spectrum")
        about_demand = Text(
            "One motion did not finish, so this is 120% of the median of the {count} completed "
            "runs, and at least their mean ({clause})."
        ).format(count=len(ratios), clause=steps.edition.cite("nonlinear_demand"))
    allowed = allowed_drift_ratio(setup.building, site.risk, masonry_rows=False)
    formula = f"{_NONLINEAR_ALLOWANCE:g}·{allowed}"
    limit = steps.figure("allowed_ratio", _NONLINEAR_ALLOWANCE * allowed, formula, clause)
    value = steps.figure("max_ratio", float(drifts.max()), "", clause)
    check = _judged("drift", name, setup.building.storey_names[drifts.argmax()], value, limit)
    return Acceptance(replace(check, note=about_demand), {}, conditions=(collapses,))


def _collapses(
    suite: Suite[ScaledMotion], repeats: Repeats, by_motion: Sequence[Sequence[Run]]
) -> Check:
    """A motion counts once, however many of its components and copies did not finish."""

    def motions_that(*outcomes: RunOutcome) -> int:
        paired = zip(repeats.originals, by_motion, strict=True)
        return len({first for first, runs in paired if any(r.outcome in outcomes for r in runs)})

    is_matched = any(record.was_matched for motion in suite.motions for record in motion.records)
    is_whole = repeats.pairs >= ANALYSES["nonlinear"].pairs
    allowed = int(suite.site.risk in _MAY_COLLAPSE_ONCE and is_whole and not is_matched)
    clause = EDITIONS[suite.site.edition].cite("unacceptable_response")
    value, limit = (
        figures(clause, unfinished=count)["unfinished"]
        for count in (motions_that(RunOutcome.COLLAPSED, RunOutcome.NOT_CONVERGED), allowed)
    )
    check = _judged("collapse", value.name, None, value, limit)
    if not value.value:
        return check
    rule = Text(
        "One is allowed in risk categories I and II, among 11 or more pairs that are not matched."
    )
    if check.result is CheckResult.FAILS and motions_that(RunOutcome.COLLAPSED) <= allowed:
        # That is a fault of this model, and not yet of the building.
        note = Text("A run did not converge.") + rule
        return replace(check, result=CheckResult.INCOMPLETE, note=note)
    return replace(check, note=rule)


def _linear(setup: HistorySetup, site: SiteResult, suite: SuiteResponse) -> Acceptance:
    steps = Steps(EDITIONS[site.edition])
    clause = steps.edition.cite("linear_history_scaling")
    building = replace(setup.building, period_s=storey_model(setup.building).modes.periods[0])
    force = lateral_force(building, site)
    ie, r, cd = (force.figures[key].value for key in ("ie", "r", "cd"))
    demands = [run.demand for run in suite.runs if run.demand]  # a linear run always completes
    peaks = np.array([[(s.shear, s.drift, s.ratio) for s in d.storeys] for d in demands])
    eta = np.maximum(force.base_shear / (peaks[:, 0, 0] * ie / r), 1.0)
    # The clause keeps η on drifts where one lower limit of Cs governs. Its cross-references are
    # doubtful, so η is kept for either limit.
    is_at_minimum = force.governs in (CsLimit.MINIMUM, CsLimit.MINIMUM_S1)
    on_drifts = (eta if is_at_minimum else np.ones_like(eta)) * cd / r
    factors = np.column_stack([eta * ie / r, on_drifts, on_drifts])
    envelope = (peaks * factors[:, None]).max(axis=0)
    storeys = tuple(
        DesignValues(name, *map(tidy, row))
        for name, row in zip(building.storey_names, envelope, strict=True)
    )
    allowed, about_limit = drift_limit_at(building, site)
    worst = max(storeys, key=lambda storey: storey.ratio)
    value = steps.figure("max_ratio", worst.ratio, "", steps.edition.cite("linear_history"))
    check = _judged(
        "drift",
        Text("Design drift under the design spectrum"),
        worst.name,
        value,
        steps.figure("allowed_ratio", allowed),
    )
    shown = {
        **{key: force.figures[key] for key in ("ie", "r", "cd", "t", "v")},
        **figures(clause, largest_eta=eta.max(), v_scaled=storeys[0].shear),
    }
    return Acceptance(check, shown, storeys, tuple(about_limit))


def _judged(code: str, name: Text, where: str | None, value: Figure, limit: Figure) -> Check:
    return Check(
        code=code,
        name=name,
        clause=value.clause,
        result=CheckResult.of(holds(value, "≤", limit)),
        where=where,
        value=value,
        relation="≤",
        limit=limit,
    )
