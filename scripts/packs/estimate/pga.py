"""PGA from Ss, by their ratio at the few points that give both."""

from __future__ import annotations

import numpy as np

from hazard.arrays import Floats
from scripts.packs.estimate.kriging import Kriging
from scripts.packs.official_points import PLATEAUS, OfficialPoints

_LOCAL_KM = 60.0
_REGIONAL_KM = 150.0
# Far from those points, the log ratio's standard deviation is taken from its scatter in the 2012
# map, which gives both quantities nationwide.
_REGIONAL_SPREAD = 0.1


def ratio_to_ss(
    points: OfficialPoints, lat: Floats, lon: Floats, ss: Floats
) -> tuple[Floats, Floats]:
    """PGA / Ss and the standard deviation of its log.

    The ratio falls in a line as Ss rises to the plateau; what the line misses is kriged.
    """
    known = points[np.isfinite(points.pga)]
    ratios = np.log(known.pga / known.ss)
    line = np.polynomial.Polynomial.fit(np.minimum(known.ss, PLATEAUS["ss"]), ratios, 1)
    misses = ratios - line(np.minimum(known.ss, PLATEAUS["ss"]))
    between, distance = known.km_from(known.lat, known.lon), known.km_from(lat, lon)
    kriging = Kriging.of(np.exp(-between / _LOCAL_KM) + 0.01 * np.eye(len(known)), misses)
    miss, unexplained = kriging.predict(np.exp(-distance / _LOCAL_KM), 1.0)
    regional = _REGIONAL_SPREAD * np.tanh(distance.min(axis=1) / _REGIONAL_KM)
    ratio = np.exp(line(np.minimum(ss, PLATEAUS["ss"])) + miss)
    return ratio, np.hypot(unexplained * misses.std(), regional)
