"""The limits between a legend's bands: in a PDF's text, and against the known values.

`known` holds, for each colour from the lowest up, the known values at the places that have it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from hazard.arrays import Bools, Floats
from hazard.mapping.digitising.spec import Limits

_NUMBER = r"(?<![\d.,])(\d{1,3}(?:[.,]\d{1,3})?)(?![.,]?\d)"
_RANGE = re.compile(rf"{_NUMBER} ?(?:%? ?g)? ?(?:[-–—−]|s/d|s\.d\.|to) ?{_NUMBER} ?(%)?")
_FEWEST_LIMITS = 4
# What a limit costs in a proposal, in known values on its wrong side. A usual one costs nothing.
_ROUND_NUMBERS = ((0.01, 0.1, 5), (0.025, 0.2, 4), (0.05, 1.5, 3), (0.1, 3, 2), (0.25, 5, 1.5))
_LEEWAY = 0.015  # of a known value, within which it may lie on either side
_CLEARLY = 3.0  # standard deviations
_FEWEST_IN_BAND = 3


def limits_in_ranges(text: str) -> Limits:
    """The longest chain of ranges that meet, such as "0,1 - 0,15 g" and "0,15 - 0,2 g"."""
    ranges = {
        tuple(round(_as_number(end) / (100 if percent else 1), 6) for end in ends)
        for *ends, percent in _RANGE.findall(text)
    }
    chains: dict[float, Limits] = {}
    for low, high in sorted(each for each in ranges if each[0] < each[1]):
        chains[high] = max(chains.get(high, ()), (*chains.get(low, (low,)), high), key=len)
    longest = tuple(limit for limit in max(chains.values(), key=len, default=()) if limit)
    return longest if len(longest) >= _FEWEST_LIMITS else ()


def limits_in_a_row(text: str, count: int) -> Iterator[Limits]:
    """Each row of exactly `count` numbers that rise or fall, as along a colour bar."""
    numbers = [number for typed in re.findall(_NUMBER, text) if (number := _as_number(typed))]
    for row in (numbers, numbers[::-1]):
        for run in np.split(row, np.flatnonzero(np.diff(row) <= 0) + 1):
            if len(run) == count >= _FEWEST_LIMITS:
                yield tuple(run.tolist())


def _as_number(typed: str) -> float:
    return float(typed.replace(",", "."))


def likeliest_limits(known: Sequence[Floats], costs: dict[float, float]) -> tuple[Limits, float]:
    """The rising choice among `costs` that leaves the fewest known values outside their band."""
    choices = np.array(sorted(costs))
    steps = _wrong_side(known, choices) + [costs[choice] for choice in choices]
    totals = [steps[0]]
    for step in steps[1:]:
        totals.append(step + np.append(np.inf, np.minimum.accumulate(totals[-1])[:-1]))
    chosen = [len(choices)]
    for total in reversed(totals):
        chosen.append(int(total[: chosen[-1]].argmin()))
    return tuple(choices[chosen[:0:-1]].tolist()), float(totals[-1].min())


def round_numbers(usual: Sequence[float] = ()) -> dict[float, float]:
    """The limits that a legend may have, with their costs."""
    costs = {
        round(step * times, 3): float(cost)
        for step, last, cost in _ROUND_NUMBERS
        for times in range(1, round(last / step) + 1)
    }
    return costs | dict.fromkeys(usual, 0.0)


def contradicted(known: Sequence[Floats], limits: Limits) -> Bools:
    """The limits for which another round number parts the two colours clearly better."""
    others, found = np.array(sorted(round_numbers())), []
    for limit, (below, above) in zip(limits, pairwise(known), strict=True):
        # McNemar's test, on the values that one of the two numbers puts right and the other wrong.
        change = 1 * _is_wrong(below, above, np.array([limit])) - _is_wrong(below, above, others)
        gain, changed = change.sum(axis=0), np.abs(change).sum(axis=0)
        found.append((gain > _CLEARLY * np.sqrt(changed)).any())
    return np.array(found)


def has_few(known: Sequence[Floats]) -> Bools:
    """The colours with next to no known value in them."""
    return np.array([len(values) < _FEWEST_IN_BAND for values in known])


def _is_wrong(below: Floats, above: Floats, limits: Floats) -> Bools:
    too_high, too_low = below[:, None] / limits > 1 + _LEEWAY, above[:, None] / limits < 1 - _LEEWAY
    return np.vstack([too_high, too_low])


def _wrong_side(known: Sequence[Floats], choices: Floats) -> Floats:
    """For each two colours next to each other and each limit between them, the values it fails."""
    sides = [
        (np.concatenate(known[:at]), np.concatenate(known[at:])) for at in range(1, len(known))
    ]
    return np.array([_is_wrong(*each, choices).sum(axis=0) for each in sides], np.float64)
