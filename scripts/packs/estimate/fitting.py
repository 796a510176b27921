"""Choosing the covariance's parameters by penalised maximum likelihood."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import linalg, optimize

from hazard.arrays import Floats
from scripts.packs.estimate import plateau
from scripts.packs.estimate.covariance import Process, trend_covariance
from scripts.packs.estimate.guide import KRIGED, Guide, Setting
from scripts.packs.official_points import OfficialPoints

_NO_TRAITS = dict.fromkeys(("s1", "rough", "ridge", "high", "low", "east", "java"), 0.0)
START = (
    Process("faults", 20, 1, {"base": -3.5, **_NO_TRAITS}),
    Process("districts", 60, 1, {"base": -2.5, **_NO_TRAITS}),
    Process("regions", 200, 1, {"base": -1.7, **_NO_TRAITS}),
    Process("nation", 600, 0, {"base": -1.8}),
    Process("unread sea", 100, 0, {"base": -3.5, "remote": 2.0}),
    Process("2012 relief", 40, 1, {"base": -0.7}, scales_relief=True),
)

# The prior's standard deviation of every parameter about its start.
_PRIOR_SPREAD = 0.5
_STEP = 1e-5


def fit_processes(points: OfficialPoints, guide: Guide, iterations: int = 60) -> list[Process]:
    """One set of processes for Ss and S1 together, since the same faults shape both."""
    setting = guide.at(points.lat, points.lon)
    start = np.concatenate([_as_vector(process) for process in START])

    def objective(vector: Floats) -> tuple[float, Floats]:
        misfit, slope = misfit_and_slope(_as_processes(vector), points, setting)
        away = (vector - start) / _PRIOR_SPREAD
        # The two layers are nearly the same evidence, so together they count once.
        return misfit / 2 + float(away @ away) / 2, slope / 2 + away / _PRIOR_SPREAD

    options = {"maxiter": iterations, "ftol": 1e-6, "maxcor": 30}
    best = optimize.minimize(objective, start, jac=True, method="L-BFGS-B", options=options)
    return [
        replace(process, length_km=round(process.length_km, 1))
        for process in _as_processes(best.x.round(3))
    ]


def misfit_and_slope(
    processes: Sequence[Process], points: OfficialPoints, setting: Setting
) -> tuple[float, Floats]:
    """The negative log likelihood, and its gradient by each process's parameters in turn."""
    correlations = [process.correlation(setting, setting) for process in processes]
    misfit = 0.0
    by_correlation = [np.zeros_like(correlation) for correlation in correlations]
    by_weight = [np.zeros(len(process.weights)) for process in processes]
    for layer in KRIGED:
        amplitudes = [process.amplitude(setting, layer) for process in processes]
        scales = [np.outer(amplitude, amplitude) for amplitude in amplitudes]
        covariance = trend_covariance(setting, setting, layer)
        covariance += np.diag(plateau.noise_variance(points, layer))
        covariance += sum(scale * each for scale, each in zip(scales, correlations, strict=True))
        of_layer, by_covariance = _misfit(covariance, plateau.opened(points.values(layer), layer))
        misfit += of_layer
        for index, process in enumerate(processes):
            scaled = by_covariance * scales[index]
            by_correlation[index] += scaled
            by_log_amplitude = 2 * (scaled * correlations[index]).sum(axis=1)
            by_weight[index] += by_log_amplitude @ process.traits(setting, layer)

    slope: list[float] = []
    for index, process in enumerate(processes):
        longer = replace(process, length_km=process.length_km * np.exp(_STEP))
        for nudged in (longer, replace(process, stretch=process.stretch + _STEP)):
            change = nudged.correlation(setting, setting) - correlations[index]
            slope.append(float(np.vdot(by_correlation[index], change)) / _STEP)
        slope.extend(by_weight[index])
    return misfit, np.array(slope)


def _misfit(covariance: Floats, levels: Floats) -> tuple[float, Floats]:
    """A Gaussian's negative log likelihood, and its derivative by each entry of the covariance."""
    factor = linalg.cho_factor(covariance)
    precision = linalg.cho_solve(factor, np.eye(len(levels)))
    weights = precision @ levels
    misfit = levels @ weights / 2 + np.log(np.diag(factor[0])).sum()
    return float(misfit), (precision - np.outer(weights, weights)) / 2


def _as_vector(process: Process) -> Floats:
    return np.array([np.log(process.length_km), process.stretch, *process.weights.values()])


def _as_processes(vector: Floats) -> list[Process]:
    numbers = iter(vector.tolist())
    return [
        replace(
            process,
            length_km=float(np.exp(next(numbers))),
            stretch=next(numbers),
            weights={name: next(numbers) for name in process.weights},
        )
        for process in START
    ]
