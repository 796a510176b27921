"""Periods at which to tabulate a spectrum, so that straight lines stay within 1% of it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable

import numpy as np

from hazard.arrays import Floats

LONGEST_PERIOD = 10.0

# Round numbers at most 10% apart: a chord is then within 0.3% of 1/T and 0.7% of 1/T².
_MANTISSAS = np.r_[10:20, 20:40:2, 40:50:2.5, 50:100:5] / 10
_ROUND_PERIODS = np.round(np.outer(10.0 ** np.arange(-5, 3), _MANTISSAS).ravel(), 8).tolist()
_SAME_PERIOD = 1e-3


def tabulation_periods(corners: Iterable[float], curved_from: float, end: float) -> Floats:
    """Zero, every corner up to `end`, and round periods from where the spectrum starts to curve."""
    first, last = bisect_right(_ROUND_PERIODS, curved_from), bisect_left(_ROUND_PERIODS, end)
    between = _ROUND_PERIODS[first:last]
    fixed = {0.0, end, *(corner for corner in corners if corner < end)}
    for corner in fixed:
        # Analysis programs refuse two periods that print alike. Only a neighbour can be that close.
        after = bisect_left(between, corner)
        for neighbour in between[max(after - 1, 0) : after + 1]:
            if abs(neighbour - corner) <= _SAME_PERIOD * neighbour:
                between.remove(neighbour)
    return np.array(sorted([*fixed, *between]))


def crossings(difference: Callable[[Floats], Floats], periods: Floats) -> Floats:
    """Where `difference` changes sign between neighbouring periods, by bisection."""
    signs = np.sign(difference(periods))
    changes = np.flatnonzero(signs[:-1] * signs[1:] < 0)
    before, after = periods[changes], periods[changes + 1]
    for _ in range(30):
        middle = (before + after) / 2
        unchanged = np.sign(difference(middle)) == signs[changes]
        before, after = np.where(unchanged, middle, before), np.where(unchanged, after, middle)
    return before
