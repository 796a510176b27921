"""The estimated layers: value, 90% range and cautions at each node of a grid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, NodeFlag, Quality
from hazard.atlas.sampling import bilinear
from hazard.mapping.pinning import pinned
from scripts.packs.estimate import plateau
from scripts.packs.estimate.covariance import Process, covariances, variance
from scripts.packs.estimate.guide import KRIGED, Guide, Setting
from scripts.packs.estimate.kriging import Kriging
from scripts.packs.estimate.pga import ratio_to_ss
from scripts.packs.official_points import PLATEAUS, OfficialPoints, Standing

LAYERS = (*KRIGED, "pga")

EXTRAPOLATED_BEYOND_KM = 100.0
DOUBT_WITHIN_KM = 25.0
HELD_WITHIN_KM = 14.0
# The floor under doubtful points reaches a cell past their flag, then fades, to leave no cliff.
_FLOOR_FADES_KM = (22.0, DOUBT_WITHIN_KM)
FAR_BELOW = 0.75
FAR_BELOW_BY_AT_LEAST = 0.02  # g

# The range in standard deviations. It leans upwards, as a fault that no point shows only adds.
_BELOW, _ABOVE = 1.6, 1.9
_NORMAL_90 = 1.645
# No range is narrower than the stations' rounding allows.
_LEAST_SHARE, _LEAST_G = 0.02, 0.005
# Nor does one reach further than this past the highest official point.
_CEILING = 1.15

# Points within about this distance rescale the range by how well they were predicted; the model's
# own scale counts as this many points.
_SURPRISE_KM = 30.0
_MODEL_VOTES = 3.0

_BLOCK = 128  # nodes whose covariances with every point stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Estimate:
    """`points` are those that were kriged; `kept` marks the ones not since left out."""

    guide: Guide
    processes: Sequence[Process]
    points: OfficialPoints
    suspects: OfficialPoints
    setting: Setting
    kriging: dict[str, Kriging]
    kept: Bools

    @classmethod
    def of(cls, official: OfficialPoints, guide: Guide, processes: Sequence[Process]) -> Estimate:
        points = official[official.trusted]
        setting = guide.at(points.lat, points.lon)
        kriging = {
            layer: Kriging.of(
                covariance + np.diag(plateau.noise_variance(points, layer)),
                plateau.opened(points.values(layer), layer),
            )
            for layer, covariance in covariances(processes, setting, setting).items()
        }
        everything = np.ones(len(points), bool)
        return cls(
            guide, processes, points, official[~official.trusted], setting, kriging, everything
        )

    def without(self, rows: Indices) -> Estimate:
        """The estimate that the other points would have given."""
        kept = self.kept.copy()
        kept[rows] = False
        kriging = {layer: each.without(rows) for layer, each in self.kriging.items()}
        return replace(self, kriging=kriging, kept=kept)

    def layers(self, grid: Grid) -> dict[str, GridLayer]:
        lon, lat = (axis.ravel() for axis in np.meshgrid(grid.lons, grid.lats))
        surprise = np.mean([each.surprises() ** 2 for each in self.kriging.values()], axis=0)
        blocks = [
            self._at(lat[start : start + _BLOCK], lon[start : start + _BLOCK], surprise[self.kept])
            for start in range(0, len(lat), _BLOCK)
        ]
        fields = {
            name: np.concatenate([block[name] for block in blocks], axis=-1).reshape(
                -1, *grid.shape
            )
            for name in blocks[0]
        }
        to_point, to_suspect, to_doubtful = fields["distances"]
        flags = (to_point > EXTRAPOLATED_BEYOND_KM) * NodeFlag.EXTRAPOLATED
        flags |= (to_suspect <= DOUBT_WITHIN_KM) * NodeFlag.DOUBTFUL_POINT
        flags |= (to_doubtful <= HELD_WITHIN_KM) * NodeFlag.HELD_AT_EARLIER_MAP
        layers = {}
        for name in LAYERS:
            earlier = self.guide.earlier[name]
            before = bilinear(earlier.grid, [earlier.value], lat, lon)[0].reshape(grid.shape)
            field = self._held_at_earlier_map(name, fields[name], before, to_doubtful)
            layer = self._through_points(grid, name, field)
            layers[name] = _cautioned(layer, before, flags, earlier.contours)
        return layers

    def _at(self, lat: Floats, lon: Floats, surprise: Floats) -> dict[str, Floats]:
        """Rows of value, low and high for each layer, and the distances that raise flags."""
        points, setting = self.points[self.kept], self.guide.at(lat, lon)
        distance = points.km_from(lat, lon)
        votes = np.exp(-distance / _SURPRISE_KM)
        scale = np.sqrt((_MODEL_VOTES + votes @ surprise) / (_MODEL_VOTES + votes.sum(axis=1)))
        found = {}
        for layer, covariance in covariances(self.processes, setting, self.setting).items():
            prior = variance(self.processes, setting, layer)
            level, spread = self.kriging[layer].predict(covariance, prior)
            levels = level + np.outer([0, -_BELOW, _ABOVE], scale * spread)
            found[layer] = plateau.closed(levels, layer)

        ss = found["ss"][0]
        ratio, spread = ratio_to_ss(points, lat, lon, ss)
        widths = np.hypot(np.log(found["ss"] / ss), _NORMAL_90 * spread)
        found["pga"] = ratio * ss * np.exp(widths * [[0], [-1], [1]])
        others = self.suspects, self.suspects.having(Standing.DOUBTFUL)
        to_others = [each.km_from(lat, lon).min(axis=1, initial=np.inf) for each in others]
        return found | {"distances": np.array([distance.min(axis=1), *to_others])}

    def _held_at_earlier_map(self, name: str, field: Floats, earlier: Floats, km: Floats) -> Floats:
        """Near doubtful points: no less than the 2012 map, with a range down to those points."""
        doubtful = self.suspects.having(Standing.DOUBTFUL)
        if not len(doubtful):
            return field
        least = doubtful.values(name).min()
        if name == "pga":
            least = doubtful.ss.min() * np.nanmin(self.points.pga / self.points.ss)
        share = np.interp(km, _FLOOR_FADES_KM, [1, 0])
        value, low, high = field
        value = np.maximum(value, share * earlier + (1 - share) * value)
        return np.array([value, np.minimum(low, share * least + (1 - share) * low), high])

    def _through_points(self, grid: Grid, name: str, field: Floats) -> GridLayer:
        points = self.points[self.kept]
        value, low, high = field
        value = pinned(grid, value, points.lat, points.lon, points.values(name), PLATEAUS.get(name))
        high = np.minimum(high, _CEILING * self._highest(name))
        least = np.clip(_LEAST_G, _LEAST_SHARE * value, value / 2)
        low, high = np.minimum(low, value - least), np.maximum(high, value + least)
        return GridLayer(grid, value, Quality.ESTIMATED, low, high)

    def _highest(self, name: str) -> float:
        points = self.points[self.kept]
        if name == "pga":
            return float(points.ss.max() * np.nanmin(points.pga / points.ss))
        return float(points.values(name).max())


def _cautioned(
    layer: GridLayer, earlier: Floats, flags: Indices, contours: tuple[float, ...]
) -> GridLayer:
    """Flag what is far below the 2012 map, and raise the range to that map there."""
    assert layer.high is not None
    below = layer.value < np.minimum(FAR_BELOW * earlier, earlier - FAR_BELOW_BY_AT_LEAST)
    # A site takes its flags from one node and its range from four, so the neighbours rise too.
    raised = ndimage.maximum_filter(below | (flags & NodeFlag.DOUBTFUL_POINT > 0), 3)
    return replace(
        layer,
        high=np.where(raised, np.maximum(layer.high, earlier), layer.high),
        flags=(flags | below * NodeFlag.BELOW_EARLIER_MAP).astype(np.uint8),
        contours=contours,
    )
