"""Period and seismic response coefficient, on arrays. All arguments broadcast."""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hazard.arrays import Bools, Floats, Indices

# Wide enough for any building, and narrow enough to catch millimetres.
HEIGHT_RANGE = (1.0, 1000.0)

HIGH_S1 = 0.6
# S1 is exactly 0.6 over wide areas, and a float32 grid may hold that a little short.
_FLOAT32_SLACK = 1e-6


class CsLimit(StrEnum):
    """The expression that gives Cs.

    Attributes:
        SDS: SDS/(R/Ie), with no limit reached.
        SD1: The upper limit SD1/(T·R/Ie).
        TL: The upper limit SD1·TL/(T²·R/Ie), beyond TL.
        MINIMUM: The lower limit, the larger of 0.044 SDS·Ie and 0.01.
        MINIMUM_S1: The lower limit 0.5 S1/(R/Ie), where S1 is 0.6 g or more.
    """

    SDS = "sds"
    SD1 = "sd1"
    TL = "tl"
    MINIMUM = "minimum"
    MINIMUM_S1 = "minimum_s1"


class ResponseCoefficient(NamedTuple):
    """`governs` indexes `CsLimit`. `minimum_s1` is 0 where S1 is below 0.6."""

    cs: Floats
    governs: Indices
    from_sds: Floats
    maximum: Floats
    minimum: Floats
    minimum_s1: Floats


def approximate_period(ct: ArrayLike, x: ArrayLike, height: ArrayLike) -> Floats:
    """Ta in s, for a height in m."""
    return np.asarray(np.multiply(ct, np.power(height, x)), dtype=np.float64)


def period_limit_coefficient(sd1: ArrayLike) -> Floats:
    """Cu, by linear interpolation. The ends hold beyond the table."""
    at = np.asarray(sd1, dtype=np.float64)
    return np.asarray(np.interp(at, (0.1, 0.15, 0.2, 0.3), (1.7, 1.6, 1.5, 1.4)))


def distribution_exponent(period: float) -> float:
    """k: 1 up to 0.5 s, 2 from 2.5 s, and linear between."""
    return float(np.interp(period, (0.5, 2.5), (1.0, 2.0)))


def has_high_s1(s1: ArrayLike) -> Bools:
    """Whether Cs has its second lower limit."""
    return np.asarray(np.asarray(s1) >= HIGH_S1 - _FLOAT32_SLACK)


def response_coefficient(
    period: ArrayLike,
    r: ArrayLike,
    *,
    ie: ArrayLike,
    sds: ArrayLike,
    sd1: ArrayLike,
    s1: ArrayLike,
    tl: ArrayLike = np.nan,
) -> ResponseCoefficient:
    """Cs and its limits. Where TL is NaN, SD1/T goes on, which is on the safe side."""
    period, r, ie, sds, sd1, s1, tl = np.broadcast_arrays(
        *(np.asarray(value, dtype=np.float64) for value in (period, r, ie, sds, sd1, s1, tl))
    )
    reduction = r / ie
    from_sds = sds / reduction
    maximum = sd1 / (period * reduction) * np.fmin(1.0, tl / period)
    minimum = np.maximum(0.044 * sds * ie, 0.01)
    minimum_s1 = np.where(has_high_s1(s1), 0.5 * s1 / reduction, 0.0)
    capped, floor = np.minimum(from_sds, maximum), np.maximum(minimum, minimum_s1)
    cases = {
        CsLimit.MINIMUM_S1: (floor > capped) & (minimum_s1 > minimum),
        CsLimit.MINIMUM: floor > capped,
        CsLimit.TL: (maximum < from_sds) & (period > tl),
        CsLimit.SD1: maximum < from_sds,
    }
    governs = np.select(list(cases.values()), [list(CsLimit).index(limit) for limit in cases])
    cs = np.maximum(capped, floor)
    return ResponseCoefficient(cs, governs, from_sds, maximum, minimum, minimum_s1)
