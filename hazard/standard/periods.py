"""Periods at which to tabulate a spectrum, so that straight lines stay within 1% of it."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from hazard.standard.site_table import Floats

LONGEST_PERIOD = 10.0

# Round numbers at most 10% apart: a chord is then within 0.3% of 1/T and 0.7% of 1/T².
_MANTISSAS = np.r_[10:20, 20:40:2, 40:50:2.5, 50:100:5] / 10
_ROUND_PERIODS = np.round(np.outer(10.0 ** np.arange(-5, 3), _MANTISSAS).ravel(), 8)
_SAME_PERIOD = 1e-3


def tabulation_periods(corners: Iterable[float], curved_from: float, end: float) -> Floats:
    """Zero, every corner up to `end`, and round periods from where the spectrum starts to curve."""
    fixed = np.array([0.0, end, *(corner for corner in corners if corner < end)])
    between = _ROUND_PERIODS[(curved_from < _ROUND_PERIODS) & (end > _ROUND_PERIODS)]
    # Analysis programs refuse two periods that print alike.
    apart = np.abs(between[:, np.newaxis] - fixed).min(axis=1) > _SAME_PERIOD * between
    return np.union1d(fixed, between[apart])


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
