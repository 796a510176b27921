"""Risk category, importance factor and seismic design category."""

from __future__ import annotations

from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazard.arrays import steps_reached


class Risk(IntEnum):
    I = 0  # noqa: E741
    II = 1
    III = 2
    IV = 3


IMPORTANCE = np.array([1.0, 1.0, 1.25, 1.5])
CATEGORIES = "ABCDEF"
NO_CATEGORY = len(CATEGORIES)

SDS_STEPS = (0.167, 0.33, 0.50)
SD1_STEPS = (0.067, 0.133, 0.20)
NEAR_FAULT_S1 = 0.75

# A value on a step takes the higher category, even if ⅔ × SMS came out one bit short.
_ON_STEP = 1e-9
_SDS_FROM, _SD1_FROM = np.subtract([SDS_STEPS, SD1_STEPS], _ON_STEP)
# By steps reached (the last column is a near-fault site), for risk I to IV.
_BY_STEP = np.array(
    [[CATEGORIES.index(letter) for letter in row] for row in ("ABCDE", "ABCDE", "ABCDE", "ACDDF")],
    dtype=np.uint8,
)


def design_category(
    sds: ArrayLike, sd1: ArrayLike, s1: ArrayLike, risk: ArrayLike
) -> NDArray[np.uint8]:
    """Indices into `CATEGORIES`; `NO_CATEGORY` where SDS or SD1 is unknown."""
    steps = np.maximum(steps_reached(sds, _SDS_FROM), steps_reached(sd1, _SD1_FROM))
    steps = np.maximum(steps, np.greater_equal(s1, NEAR_FAULT_S1 - _ON_STEP) * np.uint8(4))
    category = _BY_STEP.take(np.asarray(risk, dtype=np.uint8) * np.uint8(5) + steps)
    return np.where(np.isnan(sds) | np.isnan(sd1), np.uint8(NO_CATEGORY), category)


def category_a_permitted(ss: ArrayLike, s1: ArrayLike) -> NDArray[np.bool_]:
    """6.1.2 allows category A here, whatever the tables give."""
    return (np.asarray(ss) <= 0.15) & (np.asarray(s1) <= 0.04)
