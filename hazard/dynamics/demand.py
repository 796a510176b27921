"""What a response history asks of a building: its peaks, and their performance levels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from hazard.arrays import Floats
from hazard.building.model import Building
from hazard.building.performance import (
    Level,
    atc40_level,
    fema356_level,
    performance_of,
)
from hazard.building.terms import MM_PER_M
from hazard.dynamics.integration import Response, RunOutcome
from hazard.dynamics.model import StoreyModel, storey_model
from hazard.dynamics.terms import DEMAND_COLUMNS
from hazard.quantities import tidy
from hazard.records.record import Record
from hazard.shapes import Shape, Shaped
from hazard.text import Text, quoted

_ENDINGS = {
    RunOutcome.COLLAPSED: Text("Storey {storey} collapsed at {time:.2f} s."),
    RunOutcome.NOT_CONVERGED: Text(
        "The forces in storey {storey} did not converge at {time:.2f} s."
    ),
}


@dataclass(frozen=True)
class StoreyPeaks:
    """The largest response of one storey, without its sign.

    Attributes:
        name: The storey's name.
        displacement: Of the floor above it, relative to the ground, in mm.
        drift: In mm.
        ratio: The drift over the storey's height.
        residual_drift: The drift that is left when the building has come to rest, in mm.
        residual_ratio: The residual drift over the storey's height.
        shear: The shear that the storey's members resist, in kN.
        ductility: The drift over the yield drift. None for a storey that is kept elastic.
    """

    name: str
    displacement: float
    drift: float
    ratio: float
    residual_drift: float
    residual_ratio: float
    shear: float
    ductility: float | None


@dataclass(frozen=True)
class Demand(Shaped):
    """The peaks of one run, or the mean or envelope of several, and the levels that they reach.

    Attributes:
        roof_displacement: In mm.
        total_drift: The roof's displacement over the building's height.
        inelastic_drift: The part of `total_drift` beyond first yield.
        max_ratio: The largest drift ratio of any storey.
        residual_ratio: The largest residual drift ratio of any storey.
        base_shear: In kN.
        ductility: The largest of any storey. None in a linear analysis.
        atc40: The level by roof drift.
        fema356: The level by storey drift.
        storeys: From the base up.
    """

    roof_displacement: float
    total_drift: float
    inelastic_drift: float
    max_ratio: float
    residual_ratio: float
    base_shear: float
    ductility: float | None
    atc40: Level
    fema356: Level
    storeys: tuple[StoreyPeaks, ...]

    _shape = Shape(*DEMAND_COLUMNS, "performance storeys", performance=performance_of)


@dataclass(frozen=True, eq=False)
class Run(Shaped):
    """The response to one record.

    Attributes:
        record: The record's name.
        factor: What the record was multiplied by. In a matrix, that is the record as fitted.
        pga: Its peak acceleration as it was run, in g.
        outcome: Whether the run completed, collapsed or did not converge.
        failure: Which storey stopped the run, and when. None if it completed.
        demand: The peaks and performance levels. None unless it completed.
        step: The time step of the analysis, in s.
        roof: The roof's displacement at each step, in mm.
        base_shear: The base shear at each step, in kN.
    """

    record: str
    factor: float
    pga: float
    outcome: RunOutcome
    failure: Text | None
    demand: Demand | None
    step: float
    roof: Floats = field(repr=False)
    base_shear: Floats = field(repr=False)

    _shape = Shape("record factor pga outcome message step demand", message="failure")

    @property
    def times(self) -> Floats:
        """The time of each value of `roof` and `base_shear`, in s."""
        return self.step * np.arange(len(self.roof), dtype=np.float64)


@dataclass(frozen=True, eq=False)
class SuiteResponse(Shaped):
    """The runs of a suite of records at one strength of shaking.

    Attributes:
        runs: One for each record, in the order given.
        envelope: Each storey's largest peaks in any run. None unless every run completed.
        mean: Each storey's mean peaks. None unless every run completed.
    """

    runs: tuple[Run, ...]
    envelope: Demand | None
    mean: Demand | None

    _shape = Shape("outcome envelope mean runs")

    @property
    def outcome(self) -> RunOutcome:
        """Collapsed if any run collapsed, and completed only if all of them completed."""
        outcomes = {run.outcome for run in self.runs}
        worst_first = (RunOutcome.COLLAPSED, RunOutcome.NOT_CONVERGED, RunOutcome.COMPLETED)
        return next(outcome for outcome in worst_first if outcome in outcomes)


class Assessor:
    """Turns the solver's responses into results for one building."""

    def __init__(self, building: Building, model: StoreyModel) -> None:
        self._building, self._model = building, model
        self._roof_at_yield = roof_at_yield(building) or 0.0

    def suite(
        self, motions: Sequence[tuple[Record, float]], responses: Sequence[Response]
    ) -> SuiteResponse:
        runs = tuple(self._run(*motion, r) for motion, r in zip(motions, responses, strict=True))
        if any(run.demand is None for run in runs):
            return SuiteResponse(runs, None, None)
        peaks = np.array([response.peaks for response in responses])
        return SuiteResponse(
            runs, self._demand(peaks.max(axis=0)), self._demand(peaks.mean(axis=0))
        )

    def _run(self, record: Record, factor: float, response: Response) -> Run:
        failure = None
        if response.storey is not None:
            storey = quoted(self._building.storey_names[response.storey])
            time = response.step * (len(response.roof) - 1)
            failure = _ENDINGS[response.outcome].format(storey=storey, time=time)
        return Run(
            record=record.name,
            factor=tidy(factor),
            pga=tidy(record.pga * factor),
            outcome=response.outcome,
            failure=failure,
            demand=None if failure else self._demand(response.peaks),
            step=response.step,
            roof=response.roof * MM_PER_M,
            base_shear=response.base_shear.copy(),
        )

    def _demand(self, peaks: Floats) -> Demand:
        model, height = self._model, self._building.height
        displacements, drifts, shears, residuals = peaks
        columns = (
            displacements * MM_PER_M,
            drifts * MM_PER_M,
            drifts / model.heights,
            residuals * MM_PER_M,
            residuals / model.heights,
            shears,
        )
        ductilities = [
            tidy(drift / at_yield) if at_yield < np.inf else None
            for drift, at_yield in zip(drifts, model.yield_drifts, strict=True)
        ]
        tidied = (map(tidy, column) for column in columns)
        storeys = tuple(map(StoreyPeaks, self._building.storey_names, *tidied, ductilities))
        total = tidy(displacements[-1] / height)
        inelastic = tidy(max(displacements[-1] - self._roof_at_yield, 0.0) / height)
        max_ratio = max(storey.ratio for storey in storeys)
        return Demand(
            roof_displacement=storeys[-1].displacement,
            total_drift=total,
            inelastic_drift=inelastic,
            max_ratio=max_ratio,
            residual_ratio=max(storey.residual_ratio for storey in storeys),
            base_shear=storeys[0].shear,
            ductility=max((mu for mu in ductilities if mu is not None), default=None),
            atc40=atc40_level(total, inelastic),
            fema356=fema356_level(max_ratio),
            storeys=storeys,
        )


def roof_at_yield(building: Building) -> float | None:
    """The roof's displacement at first yield in m: as given, or by the storeys if that is less."""
    model, given = storey_model(building, linear=False), building.yield_displacement_mm
    known = [model.roof_at_first_yield()] if model.can_yield else []
    return min(known if given is None else [*known, given / MM_PER_M], default=None)
