"""Response spectra: accelerations in g at periods in s. All arguments broadcast."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from hazard.arrays import Floats
from hazard.standard.parameters import DESIGN_OVER_MCER

ZONE_RISE_ENDS = 0.2
VERTICAL_CORNERS = (0.025, 0.05, 0.15, 2.0)


def design_sa(period: ArrayLike, sds: ArrayLike, sd1: ArrayLike, tl: ArrayLike = np.nan) -> Floats:
    """The design spectrum. Where TL is NaN, SD1/T goes on, which is on the safe side."""
    t = np.asarray(period, dtype=np.float64)
    short, one_second = np.asarray(sds, np.float64)[()], np.asarray(sd1, np.float64)[()]
    with np.errstate(divide="ignore", invalid="ignore"):
        t0 = 0.2 * one_second / short
        rising = short * (0.4 + 0.6 * t / t0)
        falling = one_second / t * np.fmin(1.0, np.asarray(tl) / t)
    return np.where(t == 0, 0.4 * short, np.where(t < t0, rising, np.minimum(short, falling)))


def vertical_shape(period: ArrayLike, cv: ArrayLike, sds: ArrayLike) -> Floats:
    """The vertical design spectrum before its lower limit (6.11). NaN beyond 2 s."""
    t = np.asarray(period, dtype=np.float64)
    rising = np.interp(t, VERTICAL_CORNERS[:2], (0.3, 0.8))
    decay = (0.15 / np.maximum(t, 0.15)) ** 0.75
    shape = np.where(t <= VERTICAL_CORNERS[-1], rising * decay, np.nan)
    return np.asarray(shape * np.asarray(cv) * np.asarray(sds))


def vertical_sa(period: ArrayLike, cv: ArrayLike, sds: ArrayLike, sd1: ArrayLike) -> Floats:
    """The vertical design spectrum: never less than half the horizontal one."""
    return np.maximum(vertical_shape(period, cv, sds), design_sa(period, sds, sd1) / 2)


def mcer_sa(design: Floats) -> Floats:
    return design / DESIGN_OVER_MCER


def zone_sa(
    period: ArrayLike, a0: ArrayLike, am: ArrayLike, ar: ArrayLike, tc: ArrayLike
) -> Floats:
    """The 2002 response factor C. Ar is rounded in the table, so C can step slightly at Tc."""
    t = np.asarray(period, dtype=np.float64)
    risen = np.minimum(t / ZONE_RISE_ENDS, 1.0)
    early = np.asarray(a0) * (1 - risen) + np.asarray(am) * risen
    late = np.asarray(ar) / np.maximum(t, tc)
    return np.asarray(np.where(t <= np.asarray(tc), early, late))
