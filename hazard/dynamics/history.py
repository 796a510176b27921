"""Response history of a storey model, linear or nonlinear, with its performance levels."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from hazard.building.model import Building
from hazard.building.performance import FEMA_356_LIMITS, Level
from hazard.dynamics.demand import Assessor, SuiteResponse, roof_at_yield
from hazard.dynamics.integration import COLLAPSE_DRIFT, RunOutcome, check_size, integrate
from hazard.dynamics.model import DampingModel, Modes, StoreyModel, model_notices, storey_model
from hazard.dynamics.terms import DEMAND_COLUMNS, PEAK_COLUMNS, columns_key
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.records.record import Record, reading_notices
from hazard.records.response import DAMPING
from hazard.records.suite import Motions, checked_motions
from hazard.shapes import Key, Shape, Shaped
from hazard.text import Text
from hazard.validation import check_number, choose

SCALE_RANGE = (0.001, 100.0)
_MOST_DAMPING = 0.3
_MOST_IF_NONLINEAR = 0.025  # 11.3.5: yielding takes energy too

_FAILURES = {
    RunOutcome.COLLAPSED: Text(
        "The building COLLAPSED in {count} of {runs} runs, which have no performance level. A "
        "storey collapses when it has no strength left, or drifts {drift:.0%} of its height."
    ),
    RunOutcome.NOT_CONVERGED: Text(
        "{count} of {runs} runs did NOT CONVERGE, and have no performance level. This happens when "
        "a nearly rigid storey yields: check its stiffness_kn_m and yield_shear_kn."
    ),
}
_NOTICES = {
    "drift_concentrated": Text(
        "The drift gathers in one storey. ATC-40 looks only at the roof and does not see that, so "
        "rely on the FEMA 356 level."
    ),
    "linear_levels": Text(
        "The analysis is linear. Its forces are elastic, and it cannot show yielding, residual "
        "drift or collapse, so its levels are only a guide."
    ),
    "no_yield_shears": Text(
        "For a nonlinear analysis, give the storeys a yield_shear_kn and a post_yield_ratio."
    ),
    "no_degradation": Text(
        "The storeys are bilinear and do not weaken from cycle to cycle. A real building does, so "
        "it can drift more and collapse sooner."
    ),
    "elastic_storeys": Text(
        "Some storeys have no yield_shear_kn, so they stay elastic under any force."
    ),
    "post_yield_assumed": Text(
        "Where post_yield_ratio is not given, a storey gains no strength after it yields."
    ),
    "all_drift_inelastic": Text(
        "The building gives no yield_shear_kn or yield_displacement_mm, so for ATC-40 all of the "
        "roof's drift counts as inelastic."
    ),
    "no_p_delta": Text(
        "P-delta is left out, although the standard asks for it. It can make drifts much larger. "
        "Add it with `p_delta=True`."
    ),
    "vertical_load_assumed": Text(
        "Where vertical_load_kn is not given, P-delta uses the floor's seismic weight. The real "
        "load, with live load, is larger."
    ),
    "high_damping": Text(
        "The damping is more than the standard allows, which is 5% in a linear analysis and 2.5% "
        "in a nonlinear one. The drifts may be too small: lower `damping`."
    ),
    "levels_from_secondary_source": Text(
        "The drift limits of ATC-40 and FEMA 356 were taken from papers that quote them."
    ),
}


def most_damping(linear: bool) -> float:
    """The largest ratio that the standard allows."""
    return DAMPING if linear else _MOST_IF_NONLINEAR


@dataclass(frozen=True, eq=False)
class HistorySetup(Shaped):
    """The building, and how its response history is worked out.

    Attributes:
        building: The building, in the direction analysed.
        direction: "x" or "y", if one was chosen.
        linear: Whether every storey is kept elastic.
        p_delta: Whether the vertical load acts on the drifted storeys.
        damping: The damping ratio.
        damping_model: How the damping is shared among the modes.
    """

    building: Building
    direction: str | None
    linear: bool
    p_delta: bool
    damping: float
    damping_model: DampingModel

    _shape = Shape(
        "name direction analysis p_delta damping damping_model periods columns",
        name="building.name",
        analysis="_analysis",
        periods=Key("modes.periods", decimals=10),
        columns=columns_key(DEMAND_COLUMNS | PEAK_COLUMNS),
    )

    def __post_init__(self) -> None:
        if not 0 <= self.damping <= _MOST_DAMPING:
            raise InvalidInputError(
                Text("`damping` is a ratio from 0 to {most}: write 5% as 0.05.").format(
                    most=_MOST_DAMPING
                ),
                "damping",
            )

    @cached_property
    def _model(self) -> StoreyModel:
        return storey_model(self.building, linear=self.linear, p_delta=self.p_delta)

    @property
    def modes(self) -> Modes:
        """The natural modes. P-delta makes their periods longer."""
        return self._model.modes

    @property
    def largest_damping(self) -> float:
        """The largest ratio among the modes that hold 90% of the mass."""
        ratios = self._model.damping_ratios(self.damping, self.damping_model)
        return tidy(ratios[: self.modes.count_for(0.9)].max())

    def check_size(self, records: Sequence[Record], levels: int = 1) -> None:
        """Refuse records that are too many or too long to run at this number of strengths."""
        check_size(self._model, [*records] * levels)

    def run(self, records: Sequence[Record], factors: Sequence[float]) -> list[SuiteResponse]:
        """The suite of records at each factor. All of the runs are stepped together."""
        self.check_size(records, len(factors))
        model, suites = self._model, [[(r, factor) for r in records] for factor in factors]
        ratios = model.damping_ratios(self.damping, self.damping_model)
        responses = iter(integrate(model, [motion for suite in suites for motion in suite], ratios))
        assessor = Assessor(self.building, model)
        return [assessor.suite(suite, [next(responses) for _ in suite]) for suite in suites]

    def notices(self, suites: Sequence[SuiteResponse]) -> list[Notice]:
        """What to know about these responses, failures first."""
        outcomes = [run.outcome for suite in suites for run in suite.runs]
        failures = [
            Notice(
                outcome.value,
                text.format(
                    drift=COLLAPSE_DRIFT, count=outcomes.count(outcome), runs=len(outcomes)
                ),
            )
            for outcome, text in _FAILURES.items()
            if outcome in outcomes
        ]
        about_model = model_notices(self.building, storey_model(self.building).modes)
        return [*failures, *about_model, *(Notice(c, _NOTICES[c]) for c in self._cautions(suites))]

    def _cautions(self, suites: Sequence[SuiteResponse]) -> Iterator[str]:
        storeys = self.building.storeys
        yielding = [storey for storey in storeys if storey.yield_shear_kn]
        demands = [run.demand for suite in suites for run in suite.runs if run.demand]
        applies = {
            "drift_concentrated": any(
                demand.max_ratio
                > max(2 * demand.total_drift, FEMA_356_LIMITS[Level.IMMEDIATE_OCCUPANCY])
                for demand in demands
            ),
            "linear_levels": self.linear,
            "no_yield_shears": not yielding,
            "no_degradation": not self.linear,
            "elastic_storeys": not self.linear and len(yielding) < len(storeys),
            "post_yield_assumed": not self.linear
            and any(storey.post_yield_ratio is None for storey in yielding),
            "all_drift_inelastic": roof_at_yield(self.building) is None,
            "no_p_delta": not self.p_delta,
            "vertical_load_assumed": self.p_delta and not self.building.known("vertical_load_kn"),
            "high_damping": self.largest_damping > most_damping(self.linear),
            "levels_from_secondary_source": True,
        }
        return (code for code, is_so in applies.items() if is_so)

    @property
    def _analysis(self) -> Literal["linear", "nonlinear"]:
        return "linear" if self.linear else "nonlinear"


@dataclass(frozen=True, eq=False)
class ResponseHistory(SuiteResponse):
    """A building's response to records as they were given.

    Attributes:
        setup: The building and the settings of the analysis.
        notices: What to know before using the result.
    """

    setup: HistorySetup
    notices: tuple[Notice, ...]

    _shape = Shape("*setup notices")


def response_history(
    building: Building,
    records: Record | Motions,
    *,
    direction: str | None = None,
    scale: float = 1.0,
    linear: bool = False,
    p_delta: bool = False,
    damping: float = DAMPING,
    damping_model: str = "modal",
) -> ResponseHistory:
    """Run a storey model through ground-motion records, as they are.

    The analysis is nonlinear if any storey has a yield shear. To fit the records to a site first,
    use `performance_matrix`.

    Args:
        building: Every storey needs its `weight_kn` and `stiffness_kn_m`.
        records: Up to 50 horizontal records, or 50 pairs. Each component is run on its own.
        direction: "x" or "y", for a building that is described in both.
        scale: A factor on every record.
        linear: Keep every storey elastic, even if it has a yield shear.
        p_delta: Let the vertical load act on the drifted storeys.
        damping: The damping ratio: 0.05 is 5%.
        damping_model: "modal" for that ratio in every mode, or "rayleigh" for it in modes 1 and 3.

    Returns:
        Each run's peaks and performance levels, with their envelope and mean. A run that collapses
        or does not converge says so, and has neither peaks nor levels.

    Raises:
        LimitExceededError: If the records are too many or too long.
        NoResultError: If, with P-delta, a storey cannot carry the vertical load.
    """
    check_number("scale", scale, *SCALE_RANGE)
    setup = history_setup(building, direction, linear, p_delta, damping, damping_model)
    motions = checked_motions([records] if isinstance(records, Record) else records)
    components = [record for motion in motions for record in motion]
    [suite] = setup.run(components, [scale])
    notices = (*setup.notices([suite]), *reading_notices(components))
    return ResponseHistory(suite.runs, suite.envelope, suite.mean, setup, notices)


def history_setup(
    building: Building,
    direction: str | None,
    linear: bool,
    p_delta: bool,
    damping: float | None,
    damping_model: str,
) -> HistorySetup:
    """Without a `damping`, it takes the most that the standard allows."""
    along = building.along(direction)
    linear = linear or not any(storey.yield_shear_kn for storey in along.storeys)
    kind = choose("damping_model", damping_model, DampingModel)
    damping = most_damping(linear) if damping is None else damping
    return HistorySetup(along, direction, linear, p_delta, damping, kind)
