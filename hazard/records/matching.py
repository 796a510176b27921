"""Spectral matching of records to a site."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import cycle
from math import ceil, log10
from typing import Any

import numpy as np

from hazard.arrays import Floats
from hazard.errors import InvalidInputError, LimitExceededError
from hazard.records.criteria import FLOOR_IF_MATCHED, Criteria, criteria_for
from hazard.records.intensity import at_rest
from hazard.records.matched import (
    TOLERANCE,
    MatchedComponent,
    MatchedMotion,
    MatchedSuite,
    matching_notices,
)
from hazard.records.oscillators import Oscillators
from hazard.records.record import LARGEST_PEAK, Record, about, reading_notices
from hazard.records.repeats import Repeats, find_repeats
from hazard.records.response import DAMPING, response_spectrum, stacked
from hazard.records.return_periods import PgaTable
from hazard.records.suite import (
    Motions,
    checked_motions,
)
from hazard.records.targets import TargetSpectrum
from hazard.records.wavelets import match_spectrum
from hazard.sites.result import SiteResult
from hazard.text import Text

SAMPLES_RANGE = (50, 100_000)

_PERIODS_PER_DECADE = 100
_FINER = 3.1  # not a whole number, so that the periods checked fall between those matched
_CLOSER_LOOKS = 8
_STEPS_PER_SHORTEST_PERIOD = 2.5
_MARGIN = 1.01  # a check at other periods must find the limits met too


def match_records(
    motions: Motions,
    site: SiteResult,
    *,
    period: float | None = None,
    lower_period: float | None = None,
    shorter_period: float | None = None,
    analysis: str = "nonlinear",
    spectrum: str | None = None,
    years: float | None = None,
    table: PgaTable | None = None,
    surface: bool = False,
    progress: Callable[[float], object] | None = None,
) -> MatchedSuite:
    """Change records by wavelets until their spectra follow a site's, and check the suite.

    Args:
        motions: Horizontal records, or pairs of them; at most 50.
        site: The site, from `lookup`.
        period: The building's longer first-mode period, in s. It is required.
        lower_period: The period at which 90% of the mass is reached in both directions, in s.
            Without it, the check for a linear analysis is incomplete.
        shorter_period: The first-mode period in the other direction, in s.
        analysis: "nonlinear" matches a pair's maximum-direction spectrum, and "linear" each
            component's own. It also sets the range, the target and the criteria.
        spectrum: "design" or "mcer", in place of the target that the analysis asks for.
        years: A return period to scale the design spectrum to, in years. It needs `table`.
        table: PGA in g by return period in years, as a mapping or as rows.
        surface: Whether `table` is for the surface, and not for bedrock.
        progress: Called with the share of the motions that is done, from 0 to 1.

    Returns:
        The matched motions, their fit and measures, and the checks. A motion that did not come
        within 10% of the target is returned too: read `is_matched`.
    """
    groups = checked_motions(motions)
    building = period, lower_period, shorter_period
    chosen: dict[str, Any] = {"spectrum": spectrum, "years": years, "table": table}
    criteria = criteria_for(site, analysis, building, matched=True, surface=surface, **chosen)
    assert criteria.period_range is not None
    start, end = criteria.period_range
    count = ceil(_PERIODS_PER_DECADE * log10(end / start)) + 1
    matched_at = np.geomspace(start, end, count)
    periods, inside = criteria.periods(ceil(_FINER * count))
    is_lifted = len(groups[0]) == 2 and analysis == "nonlinear" and criteria.strength == 1
    level = FLOOR_IF_MATCHED if is_lifted else 1.0
    wanted = replace(criteria.target, factor=level * criteria.target.factor)

    # Every record is looked at before any is matched, so that a refusal comes at once.
    seeds = [[_seed(part, start) for part in criteria.parts_of(group)] for group in groups]
    factors, finished = [], []
    for done, parts in enumerate(seeds, 1):
        fitted = [_fit(seed, matched_at, wanted) for seed in parts]
        factors.append([factor for factor, records in fitted for _ in records])
        finished.append(tuple(record for _, records in fitted for record in records))
        if progress:
            progress(done / len(groups))

    spectra = criteria.spectra_of(finished, periods)
    repeats = find_repeats(groups)
    counted = spectra[repeats.different]
    lift = _lift(counted[..., inside] / wanted.sa(periods[inside])) if is_lifted else 1.0
    results = []
    for group, records, scales, after in zip(
        groups, finished, factors, lift * spectra, strict=True
    ):
        records = tuple(record.scaled(lift) for record in records)
        [before] = criteria.spectra_of([group], periods)
        misfits = [
            _misfit(part, periods[inside], sa[inside], wanted)
            for part, sa in zip(criteria.parts_of(records), after, strict=True)
        ]
        # A maximum-direction pair has one spectrum, which its components share.
        fits = cycle(zip(misfits, before, after, strict=True))
        components = [
            MatchedComponent(original, record, round(factor * lift, 4), *next(fits))
            for original, record, factor in zip(group, records, scales, strict=True)
        ]
        results.append(_motion_of(components))
    return _suite_of(
        results, repeats, criteria, periods, inside, lift * counted.mean(axis=0), level
    )


def _seed(part: tuple[Record, ...], shortest_period: float) -> tuple[Record, ...]:
    """The components with one length, at rest at the end, and a step that resolves the range."""
    ground, dt = stacked(part)
    splits = ceil(_STEPS_PER_SHORTEST_PERIOD * dt / shortest_period - 1e-9)
    count, (least, most) = (ground.shape[1] - 1) * splits + 1, SAMPLES_RANGE
    if not least <= count <= most:
        cause = Text(
            "matching takes from {least} to {most} samples, and it has {count} at a step of {dt:g} "
            "s."
        ).format(least=least, most=most, count=count, dt=dt / splits)
        error = LimitExceededError if count > most else InvalidInputError
        raise error(about(part[0].name, cause), "records")
    seeds = []
    for record, row in zip(part, ground, strict=True):
        rested = at_rest(np.interp(np.arange(count) / splits, np.arange(len(row)), row), degree=3)
        if abs(rested).max() < max(1e-3 * record.pga, 1e-12):
            raise InvalidInputError(
                about(record.name, Text("it holds only a slow drift, and no shaking to match.")),
                "records",
            )
        seeds.append(replace(record, dt=dt / splits, acceleration=rested))
    return tuple(seeds)


def _fit(
    seed: tuple[Record, ...], periods: Floats, target: TargetSpectrum
) -> tuple[float, list[Record]]:
    ground, dt = stacked(seed)
    oscillators = Oscillators(periods, dt, DAMPING)
    factor = float(np.exp(np.log(target.sa(periods) / oscillators.peaks(ground).sa).mean()))
    rows = match_spectrum(factor * ground, oscillators, target.sa)
    if (peak := float(abs(rows).max())) > LARGEST_PEAK / FLOOR_IF_MATCHED:
        raise InvalidInputError(
            about(
                seed[0].name,
                Text(
                    "it has so little shaking in the range of periods that its peak would become "
                    "{peak:.3g} g. Choose another record."
                ).format(peak=peak),
            ),
            "records",
        )
    # The wavelets are summed in single precision, which leaves a trace of drift.
    records = [
        replace(r, acceleration=at_rest(row, degree=1), was_matched=True)
        for r, row in zip(seed, rows, strict=True)
    ]
    return factor, records


def _misfit(part: tuple[Record, ...], periods: Floats, sa: Floats, target: TargetSpectrum) -> float:
    """A notch can be narrower than the grid, so the worst places are looked at more closely."""
    worst = np.argsort(abs(sa / target.sa(periods) - 1))[-_CLOSER_LOOKS:]
    left, right = periods[np.clip([worst - 1, worst + 1], 0, len(periods) - 1)]
    closer = np.r_[periods[worst], np.linspace(left, right, 10)[1:-1].ravel()]
    return float(abs(response_spectrum(part, closer).sa / target.sa(closer) - 1).max())


def _lift(ratios: Floats) -> float:
    """The factor that puts the mean nowhere below the target, as far as each motion has room."""
    needed = _MARGIN / ratios.mean(axis=0).min()
    room = (1 + TOLERANCE) / _MARGIN / ratios.max()
    return float(max(1.0, min(needed, room)))


def _motion_of(components: Sequence[MatchedComponent]) -> MatchedMotion:
    return MatchedMotion(
        records=tuple(component.matched for component in components),
        factor=round(float(np.mean([component.factor for component in components])), 4),
        sa=np.max([component.sa_after for component in components], axis=0),
        components=tuple(components),
    )


def _suite_of(
    motions: Sequence[MatchedMotion],
    repeats: Repeats,
    criteria: Criteria,
    periods: Floats,
    inside: slice,
    means: Floats,
    level: float,
) -> MatchedSuite:
    site, sa = criteria.target.site, criteria.target.sa(periods)
    components = [part for motion in motions for part in motion.components]
    return MatchedSuite(
        target_spectrum=criteria.target,
        periods=periods,
        target=level * sa,
        means=means,
        period_range=criteria.period_range,
        motions=tuple(motions),
        checks=criteria.check(repeats.pairs, (means / sa)[:, inside]),
        notices=(
            *site.notices,
            *reading_notices(part.original for part in components),
            *repeats.notices,
            *matching_notices(components, site),
            *criteria.notices([motions[index].records for index in repeats.different]),
        ),
        level=level,
    )
