"""Amplitude scaling of records to a site. A pair shares one factor."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hazard.arrays import Floats
from hazard.errors import InvalidInputError, NoResultError
from hazard.notices import Notice
from hazard.records.criteria import criteria_for
from hazard.records.record import reading_notices
from hazard.records.repeats import find_repeats
from hazard.records.return_periods import PgaTable
from hazard.records.suite import (
    Motions,
    ScaledMotion,
    Suite,
    checked_motions,
)
from hazard.records.targets import require_choice
from hazard.shapes import Shape
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.text import Text

_PERIODS_IN_RANGE = 100

_NEEDS_MATCHING = Notice(
    "needs_matching",
    Text(
        "Linear analysis asks for spectrally matched records; scaling alone seldom stays within "
        "10% of the target. Use `match_records()`."
    ),
)


@dataclass(frozen=True, eq=False)
class ScaledSuite(Suite[ScaledMotion]):
    """A `Suite` of scaled motions.

    Attributes:
        scaled_to: "spectrum", "pgam" or "none".
    """

    scaled_to: str

    _shape = Shape("scaled_to")

    @property
    def is_estimate(self) -> bool:
        """Whether the motions rest on an estimated hazard value."""
        on_estimated_pga = self.scaled_to == "pgam" and any(
            notice.code == "estimated_pga" for notice in self.site.notices
        )
        return self.site.is_estimate or on_estimated_pga


def scale_records(
    motions: Motions,
    site: SiteResult,
    *,
    to: str = "spectrum",
    period: float | None = None,
    lower_period: float | None = None,
    shorter_period: float | None = None,
    analysis: str = "nonlinear",
    matched: bool = False,
    spectrum: str | None = None,
    years: float | None = None,
    table: PgaTable | None = None,
    surface: bool = False,
) -> ScaledSuite:
    """Scale records, or pairs of them, and check the suite against the standard.

    Args:
        motions: Horizontal records, or pairs of them; at most 50.
        site: The site, from `lookup`.
        to: "spectrum" fits each motion to the target over the range of periods, then lifts the
            whole suite just to the limits. "pgam" brings each motion's larger peak to PGAM.
            "none" only checks.
        period: The building's longer first-mode period, in s. Only "pgam" works without it.
        lower_period: The period at which 90% of the mass is reached in both directions, in s.
            Without it, the check for a linear analysis is incomplete.
        shorter_period: The first-mode period in the other direction, in s.
        analysis: "nonlinear" or "linear", which sets the range, the target and the criteria.
        matched: Whether the records were spectrally matched before, though they do not say so.
            One matched record is enough to raise the floor of a nonlinear analysis to 110%.
        spectrum: "design" or "mcer", in place of the target that the analysis asks for.
        years: A return period to scale the design spectrum to, in years. It needs `table`.
        table: PGA in g by return period in years, as a mapping or as rows.
        surface: Whether `table` is for the surface, and not for bedrock.

    Returns:
        The scaled motions with their factors, and the checks.
    """
    groups = checked_motions(motions)
    require_choice(to, ("spectrum", "pgam", "none"), "to")
    if to == "pgam" and years is not None:
        raise InvalidInputError(
            Text('PGAM is for one level of shaking. With `years`, use `to="spectrum"`.'), "to"
        )
    if matched:
        groups = [tuple(replace(record, was_matched=True) for record in group) for group in groups]
    records, repeats = [record for group in groups for record in group], find_repeats(groups)
    is_matched = any(record.was_matched for record in records)
    building = None if to == "pgam" and period is None else (period, lower_period, shorter_period)
    level: dict[str, Any] = {"spectrum": spectrum, "years": years, "table": table}
    criteria = criteria_for(site, analysis, building, matched=is_matched, surface=surface, **level)
    periods, inside = criteria.periods(_PERIODS_IN_RANGE)
    target = criteria.target.sa(periods)
    spectra = criteria.spectra_of(groups, periods)
    over_target = spectra[..., inside] / target[inside]

    def mean(sa: Floats, factors: Floats) -> Floats:
        """From motions × directions × periods to directions × periods. Copies are left out."""
        return np.asarray((factors[:, None, None] * sa)[repeats.different].mean(axis=0))

    if to == "spectrum":
        factors = np.exp(-np.log(over_target).mean(axis=(1, 2)))
        factors *= criteria.least_common_factor(mean(over_target, factors))
        factors = np.ceil(factors * 1e4) / 1e4  # a factor copied by hand must still pass
    elif to == "pgam":
        factors = _pgam(site) / np.array([max(record.pga for record in group) for group in groups])
    else:
        factors = np.ones(len(groups))

    checks = criteria.check(repeats.pairs, mean(over_target, factors))
    scaled = tuple(
        ScaledMotion(tuple(r.scaled(factor) for r in group), float(factor), factor * sa.max(axis=0))
        for group, factor, sa in zip(groups, factors, spectra, strict=True)
    )
    notices = [*site.notices, *reading_notices(records), *repeats.notices]
    notices += criteria.notices([scaled[index].records for index in repeats.different])
    if is_matched and not matched and analysis == "nonlinear":
        said = Text(
            "The suite holds spectrally matched records, as their headers say. Its mean must "
            "therefore reach 110% of the target, and not 90%."
        )
        notices.append(Notice("matched_before", said))
    if any(check.code == "ceiling" and check.passed is False for check in checks):
        notices.append(_NEEDS_MATCHING)
    return ScaledSuite(
        target_spectrum=criteria.target,
        periods=periods,
        target=target,
        means=mean(spectra, factors),
        period_range=criteria.period_range,
        motions=scaled,
        checks=checks,
        notices=tuple(notices),
        scaled_to=to,
    )


def _pgam(site: SiteResult) -> float:
    design = site.require_design()
    if not isinstance(design, Design) or not design.pgam:
        raise NoResultError(
            Text("The site has no PGAM. Give a position or `pga`, under an edition that has PGAM."),
            "pga",
        )
    return design.pgam
