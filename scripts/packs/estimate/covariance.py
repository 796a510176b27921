"""How alike the 2019 map is at two positions: a sum of processes at different scales."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from hazard.arrays import Floats
from scripts.packs.estimate.guide import KRIGED, Setting

_TREND_VARIANCE = 0.5


@dataclass(frozen=True)
class Process:
    """A Matérn 3/2 process whose strength and direction vary from place to place.

    Its log amplitude is the sum of `weights` times traits, where "base" is 1 everywhere and "s1"
    is 1 for that layer. It reaches up to exp(`stretch`) times as far along the 2012 contours as
    across them. One that `scales_relief` multiplies the 2012 ridges, which lets the points
    confirm a fault in one region and erase it in another.
    """

    name: str
    length_km: float
    stretch: float
    weights: dict[str, float]
    scales_relief: bool = False

    def traits(self, setting: Setting, layer: str) -> Floats:
        ones = np.ones(len(setting.east_km))
        known = {"base": ones, "s1": ones * (layer == "s1"), **setting.traits}
        return np.column_stack([known[name] for name in self.weights])

    def amplitude(self, setting: Setting, layer: str) -> Floats:
        amplitude = np.exp(self.traits(setting, layer) @ list(self.weights.values()))
        return np.asarray(amplitude * setting.relief[layer] if self.scales_relief else amplitude)

    def correlation(self, first: Setting, second: Setting) -> Floats:
        """Paciorek's construction, which stays positive definite as the ellipses turn."""
        east = np.subtract.outer(first.east_km, second.east_km)
        south = np.subtract.outer(first.south_km, second.south_km)
        xx, xy, yy = (
            np.add.outer(one / 2, other / 2)
            for one, other in zip(self._ellipses(first), self._ellipses(second), strict=True)
        )
        area = xx * yy - xy * xy
        squared = (east * (yy * east - 2 * xy * south) + xx * south * south) / area
        distance = np.sqrt(squared) * (np.sqrt(3) / self.length_km)
        return np.asarray((1 + distance) * np.exp(-distance) / np.sqrt(area))

    def _ellipses(self, setting: Setting) -> tuple[Floats, Floats, Floats]:
        """The entries xx, xy and yy of a matrix of determinant 1 at each position."""
        cos, sin = self.stretch * setting.strike.T
        size = np.hypot(cos, sin) + 1e-12
        even, odd = np.cosh(size), np.sinh(size) / size
        return even - odd * cos, -odd * sin, even + odd * cos


def covariances(processes: Sequence[Process], first: Setting, second: Setting) -> dict[str, Floats]:
    """For each kriged layer, a matrix with a row for each of `first`."""
    total = {layer: trend_covariance(first, second, layer) for layer in KRIGED}
    for process in processes:
        correlation = process.correlation(first, second)
        for layer in KRIGED:
            part = correlation * process.amplitude(second, layer)
            part *= process.amplitude(first, layer)[:, None]
            total[layer] += part
    return total


def trend_covariance(first: Setting, second: Setting, layer: str) -> Floats:
    return np.asarray(_TREND_VARIANCE * first.trend[layer] @ second.trend[layer].T)


def variance(processes: Sequence[Process], setting: Setting, layer: str) -> Floats:
    of_trend = _TREND_VARIANCE * (setting.trend[layer] ** 2).sum(axis=1)
    return np.asarray(of_trend + sum(each.amplitude(setting, layer) ** 2 for each in processes))


def read_processes(path: Path) -> list[Process]:
    return [Process(**entry) for entry in json.loads(path.read_bytes())]


def write_processes(path: Path, processes: Sequence[Process]) -> None:
    text = json.dumps([asdict(process) for process in processes], indent=2)
    path.write_text(text + "\n", encoding="utf-8")
