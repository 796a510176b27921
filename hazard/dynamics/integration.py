"""Stepping a storey model through many ground motions at once.

A bilinear storey's shear is k·d - (1 - α)·k·p, for a drift d and a plastic drift p. So the model
is an elastic building under two loads, the ground and p. For loads that are linear over a step,
the elastic building's step is exact, and is one matrix for the whole run. Only p is iterated.
Each ground motion is a column of the state, so a suite costs little more than one record.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import ceil, log2

import numpy as np
from scipy.linalg import expm

from hazard.arrays import Bools, Floats
from hazard.dynamics.model import StoreyModel, drifts_of
from hazard.errors import LimitExceededError
from hazard.records.record import Record
from hazard.text import Text
from hazard.units import GRAVITY

# A storey drift ratio far beyond any performance level, and beyond what a bilinear spring means.
COLLAPSE_DRIFT = 0.10

MOST_STEPS = 500_000
MOST_RUN_STEPS = 10_000_000
MOST_STOREY_STEPS = 300_000_000

_STEPS_IN_FIRST_PERIOD, _STEPS_IN_LAST_PERIOD = 100, 10
_SHORT_ENOUGH = 0.001  # s
_FREE_CYCLES = 5  # of the first mode, after the record ends
_MOST_ITERATIONS = 50
_TOLERANCE = 1e-6  # of the yield drift
_BLOCK = 64  # steps between two looks at peaks and collapse

_SIZES = (
    Text("time steps"),
    Text("time steps × runs"),
    Text("time steps × runs × storeys"),
)


class RunOutcome(StrEnum):
    """How a run ended. Only a completed run has peaks and performance levels.

    Attributes:
        COMPLETED: The building stood to the end.
        COLLAPSED: A storey lost all of its strength, or drifted 10% of its height.
        NOT_CONVERGED: A time step found no balance of forces, so the response is unknown.
    """

    COMPLETED = "completed"
    COLLAPSED = "collapsed"
    NOT_CONVERGED = "not_converged"

    @property
    def text(self) -> Text:
        """The outcome in words."""
        return _OUTCOMES[self]


_OUTCOMES = {
    RunOutcome.COMPLETED: Text("completed"),
    RunOutcome.COLLAPSED: Text("COLLAPSED"),
    RunOutcome.NOT_CONVERGED: Text("NOT CONVERGED"),
}


@dataclass(frozen=True, eq=False)
class Response:
    """One run, in m, kN and s.

    `roof` and `base_shear` have a value every `step`, up to the end of the run. `storey` is the
    index of the storey that stopped it. `peaks` has a column for each storey, and rows of
    displacement, drift, shear and residual drift. They mean nothing unless the run completed.
    """

    outcome: RunOutcome
    storey: int | None
    step: float
    roof: Floats
    base_shear: Floats
    peaks: Floats


def integrate(
    model: StoreyModel, motions: Sequence[tuple[Record, float]], damping_ratios: Floats
) -> list[Response]:
    """The response to each record times its factor, from rest."""
    responses: dict[int, Response] = {}
    for step, members in _by_step(model, [record for record, _ in motions]).items():
        lengths = [_step_count(model, motions[index][0], step) + 1 for index in members]
        times = step * np.arange(_BLOCK * ceil(max(lengths) / _BLOCK) + 1)
        ground = np.empty((len(times), len(members)))
        for column, index in enumerate(members):
            record, factor = motions[index]
            # Rounding must not push the last sample off the end of the record.
            at = times / record.dt * (1 - 1e-12)
            samples = np.arange(len(record.acceleration))
            ground[:, column] = np.interp(at, samples, record.acceleration, right=0) * factor
        batch = _Batch(model, damping_ratios, step, GRAVITY * ground)
        batch.run()
        responses.update(
            zip(members, map(batch.response, range(len(members)), lengths), strict=True)
        )
    return [responses[index] for index in range(len(motions))]


def check_size(model: StoreyModel, records: Sequence[Record]) -> None:
    """Refuse an analysis past the limits, before any of it is done."""
    steps = run_steps = 0
    for step, members in _by_step(model, records).items():
        longest = max(_step_count(model, records[index], step) for index in members)
        steps, run_steps = steps + longest, run_steps + longest * len(members)
    sizes = (steps, run_steps, run_steps * len(model.masses))
    limits = (MOST_STEPS, MOST_RUN_STEPS, MOST_STOREY_STEPS)
    for size, most, what in zip(sizes, limits, _SIZES, strict=True):
        if size > most:
            message = Text(
                "The analysis needs {size:,.0f} {what}, and the limit is {most:,.0f}. Use fewer or "
                "shorter records, or fewer return periods."
            ).format(size=float(size), what=what, most=float(most))
            raise LimitExceededError(message, "records")


def collapse_drifts(model: StoreyModel) -> Floats:
    """The drift at which each storey counts as collapsed. An elastic model has none."""
    if not model.can_yield:
        return np.full_like(model.heights, np.inf)
    softening = np.maximum(model.yielding_stiffness - model.net_stiffness, 0.0)
    with np.errstate(divide="ignore", invalid="ignore"):
        no_strength_left = model.yielding_stiffness * model.yield_drifts / softening
    return np.fmin(no_strength_left, COLLAPSE_DRIFT * model.heights)


def _by_step(model: StoreyModel, records: Sequence[Record]) -> dict[float, list[int]]:
    """Each record's step is halved until it is short enough, so the usual rates share a step."""
    first, last = model.modes.periods[[0, -1]]
    longest = max(min(first / _STEPS_IN_FIRST_PERIOD, last / _STEPS_IN_LAST_PERIOD), _SHORT_ENOUGH)
    groups = defaultdict(list)
    for index, record in enumerate(records):
        halvings = max(ceil(log2(record.dt / longest)), 0)
        groups[float(f"{record.dt / 2**halvings:.13g}")].append(index)
    return groups


def _step_count(model: StoreyModel, record: Record, step: float) -> int:
    duration = record.dt * len(record.acceleration) + _FREE_CYCLES * model.modes.periods[0]
    return ceil(float(duration) / step)


def _step_matrices(
    model: StoreyModel, damping_ratios: Floats, step: float
) -> tuple[Floats, Floats]:
    """The state (d, step·d', p) after one step, as two matrices.

    The first takes the state and the ground at both ends of the step, with p held. The second
    adds the effect of a change of p over the step.
    """
    modes, n = model.modes, len(model.masses)
    omega = modes.frequencies * step  # time is counted in steps, which keeps the matrix balanced
    to_drifts = drifts_of(modes.shapes).T
    to_modes = np.linalg.inv(to_drifts)
    stiffness = to_drifts * omega**2 @ to_modes
    d, v, p, p_rate = (slice(i * n, (i + 1) * n) for i in range(4))
    ground, ground_rate = 4 * n, 4 * n + 1

    rates = np.zeros((4 * n + 2, 4 * n + 2))
    rates[d, v] = rates[p, p_rate] = np.eye(n)
    rates[v, d] = -stiffness
    rates[v, v] = -to_drifts * (2 * damping_ratios * omega) @ to_modes
    rates[v, p] = stiffness * (model.yielding_stiffness / model.net_stiffness)
    rates[n, ground] = -(step**2)  # the ground moves every floor alike: only the first drift
    rates[ground, ground_rate] = 1.0
    after = expm(rates)[: 3 * n]
    from_ends = (after[:, ground] - after[:, ground_rate], after[:, ground_rate])
    return np.column_stack([after[:, : 3 * n], *from_ends]), after[:, p_rate].copy()


class _Batch:
    """Runs that share a time step. Arrays are (step, storey, run), or the last two of these."""

    def __init__(
        self, model: StoreyModel, damping_ratios: Floats, step: float, ground: Floats
    ) -> None:
        self.model, self.step, self.ground = model, step, ground
        self.advance, self.by_plastic = _step_matrices(model, damping_ratios, step)
        self.n, runs = len(model.masses), ground.shape[1]
        self.upper = np.repeat(model.yield_drifts[:, None], runs, axis=1)
        self.lower, self.tolerance = -self.upper, _TOLERANCE * self.upper
        self.states = np.zeros((_BLOCK + 1, 3 * self.n + 2, runs))
        self.peaks = np.zeros((3, self.n, runs))
        self.traces = np.zeros((2, len(ground), runs))
        self.stops: dict[int, tuple[int, RunOutcome, int]] = {}

    def run(self) -> None:
        n, states, can_yield = self.n, self.states, self.model.can_yield
        for start in range(0, len(self.ground) - 1, _BLOCK):
            states[0] = states[-1]
            states[:-1, -2] = self.ground[start : start + _BLOCK]
            states[:-1, -1] = self.ground[start + 1 : start + _BLOCK + 1]
            with np.errstate(over="ignore", invalid="ignore"):  # a collapse may run away
                for index in range(_BLOCK):
                    state = np.dot(self.advance, states[index], out=states[index + 1, : 3 * n])
                    if can_yield and (unsettled := self._yield(state)) is not None:
                        self._stop(unsettled, start + index + 1, RunOutcome.NOT_CONVERGED)
                        state[:, unsettled.any(axis=0)] = 0.0
                self._measure(start + 1)
            if stopped := list(self.stops):
                if len(stopped) == self.ground.shape[1]:
                    return
                states[-1][:, stopped] = self.ground[start : start + 2 * _BLOCK + 1, stopped] = 0.0

    def _yield(self, state: Floats) -> Bools | None:
        """Add the step's plastic drift to `state`. Returns the storeys that did not settle."""
        n = self.n
        trial = state[:n] - state[2 * n :]
        flow = self._beyond_yield(trial)
        if not flow.any():
            return None
        for _ in range(_MOST_ITERATIONS):
            before, flow = flow, self._beyond_yield(trial + np.dot(self.by_plastic[:n], flow))
            settled = np.abs(flow - before) <= self.tolerance
            if all_settled := settled.all():
                break
        state += np.dot(self.by_plastic, flow)
        return None if all_settled else ~settled

    def _beyond_yield(self, elastic: Floats) -> Floats:
        return elastic - np.minimum(np.maximum(elastic, self.lower), self.upper)

    def _measure(self, first: int) -> None:
        model, n = self.model, self.n
        drifts, plastic = self.states[1:, :n], self.states[1:, 2 * n : 3 * n]
        displacements = drifts.cumsum(axis=1)
        shears = model.stiffness[:, None] * drifts - model.yielding_stiffness[:, None] * plastic
        for peak, values in zip(self.peaks, (displacements, drifts, shears), strict=True):
            np.maximum(peak, np.abs(values).max(axis=0), out=peak)
        self.traces[:, first : first + _BLOCK] = displacements[:, -1], shears[:, 0]
        fallen = np.abs(drifts) > collapse_drifts(model)[:, None]
        for index in np.flatnonzero(fallen.any(axis=(1, 2))):
            self._stop(fallen[index], first + int(index), RunOutcome.COLLAPSED)

    def _stop(self, storeys: Bools, at: int, outcome: RunOutcome) -> None:
        """A run keeps the earliest of its failures."""
        for run in np.flatnonzero(storeys.any(axis=0)).tolist():
            if run not in self.stops or at < self.stops[run][0]:
                self.stops[run] = (at, outcome, int(storeys[:, run].argmax()))

    def response(self, run: int, length: int) -> Response:
        model, n = self.model, self.n
        # The building comes to rest where its springs balance, so the swaying need not die out.
        plastic = self.states[-1, 2 * n : 3 * n, run]
        residual = np.abs(model.yielding_stiffness * plastic / model.net_stiffness)
        end, outcome, storey = self.stops.get(run, (length - 1, RunOutcome.COMPLETED, None))
        cannot_rest = residual > collapse_drifts(model)
        if outcome is RunOutcome.COMPLETED and cannot_rest.any():
            outcome, storey = RunOutcome.COLLAPSED, int(cannot_rest.argmax())
        roof, base_shear = self.traces[:, : end + (outcome is not RunOutcome.NOT_CONVERGED), run]
        peaks = np.vstack([self.peaks[:, :, run], residual])
        return Response(outcome, storey, self.step, roof, base_shear, peaks)
