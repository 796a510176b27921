"""A response history against the standard's drift limit: 7.9.2 if linear, 11.4.1.2 if not."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from hazard.building.checks.drift import allowed_drift_ratio, drift_limit_at
from hazard.building.lateral_force import lateral_force
from hazard.building.steps import Figure, Steps
from hazard.building.terms import terms_dict
from hazard.building.verdicts import Check, CheckResult, holds
from hazard.dynamics.demand import SuiteResponse
from hazard.dynamics.history import HistorySetup
from hazard.dynamics.integration import RunOutcome
from hazard.dynamics.model import storey_model
from hazard.dynamics.terms import ACCEPTANCE_COLUMNS, column_dicts, figures
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.sites.result import SiteResult
from hazard.standard.base_shear import CsLimit
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text

_NONLINEAR_ALLOWANCE = 2.0

_MEAN_DRIFT = Text("Mean drift under the MCER spectrum")
_UNFINISHED = {
    RunOutcome.COLLAPSED: (
        CheckResult.FAILS,
        Text("The building collapsed in a run."),
    ),
    RunOutcome.NOT_CONVERGED: (
        CheckResult.INCOMPLETE,
        Text("A run did not converge."),
    ),
}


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
class Acceptance:
    """The standard's drift check. On a storey model it can fail, but it cannot pass.

    Attributes:
        check: The governing drift ratio, its limit and the result.
        figures: The steps from a linear history to its design values. Empty if nonlinear.
        storeys: Those values, from the base up. Empty if nonlinear.
        notices: What the limit and the scaling rest on.
    """

    check: Check
    figures: Mapping[str, Figure]
    storeys: tuple[DesignValues, ...] = ()
    notices: tuple[Notice, ...] = ()

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        return {
            "check": self.check.to_dict(language),
            "figures": terms_dict(self.figures, language),
            "columns": column_dicts(ACCEPTANCE_COLUMNS, language),
            "storeys": [asdict(storey) for storey in self.storeys],
        }


def accept(setup: HistorySetup, site: SiteResult, suite: SuiteResponse) -> Acceptance | None:
    """`suite` is at the design spectrum if the analysis is linear, and otherwise at MCER."""
    if not EDITIONS[site.edition].has_record_rules:
        return None
    return (_linear if setup.linear else _nonlinear)(setup, site, suite)


def _nonlinear(setup: HistorySetup, site: SiteResult, suite: SuiteResponse) -> Acceptance:
    steps = Steps(EDITIONS[site.edition])
    clause = steps.edition.cite("nonlinear_drift")
    if suite.mean is None:
        result, note = _UNFINISHED[suite.outcome]
        check = Check(code="drift", name=_MEAN_DRIFT, clause=clause, result=result, note=note)
        return Acceptance(check, {})
    allowed = allowed_drift_ratio(setup.building, site.risk)
    formula = f"{_NONLINEAR_ALLOWANCE:g}·{allowed}"
    limit = steps.figure("allowed_ratio", _NONLINEAR_ALLOWANCE * allowed, formula, clause)
    worst = max(suite.mean.storeys, key=lambda storey: storey.ratio)
    value = steps.figure("max_ratio", worst.ratio, "", clause)
    return Acceptance(_judged(_MEAN_DRIFT, worst.name, value, limit), {})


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


def _judged(name: Text, where: str, value: Figure, limit: Figure) -> Check:
    result = CheckResult.of(holds(value, "≤", limit))
    check = Check(
        code="drift",
        name=name,
        clause=value.clause,
        result=result,
        where=where,
        value=value,
        relation="≤",
        limit=limit,
    )
    return check.incomplete_unless_failed(
        Text("The drift is within the limit in this model, but only a 3D model can pass.")
    )
