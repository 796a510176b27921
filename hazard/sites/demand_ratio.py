"""The demand ratio of one existing building."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import isnan
from typing import Any

import numpy as np

from hazard.atlas.atlas import Atlas
from hazard.atlas.layer import Quality
from hazard.atlas.samples import QUALITIES
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.shapes import Shape, Shaped
from hazard.sites.demand import STATUSES, DemandStatus, compare_demands
from hazard.sites.demand_notes import NOT_CAPACITY, cases_of, unusable
from hazard.sites.evaluation import Evaluation
from hazard.sites.existing import (
    BASES,
    FACTS,
    OLDER,
    YEARS,
    ExistingBuildings,
    PeriodBasis,
    check_today,
    edition_year,
)
from hazard.sites.inputs import gather_sites, one_number
from hazard.sites.options import SiteRequest
from hazard.standard.category import CATEGORIES
from hazard.standard.editions import Edition
from hazard.text import Text


@dataclass(frozen=True, slots=True, kw_only=True)
class DemandRatio(Shaped):
    """Today's elastic demand on a building, over that of the edition of its design.

    The names are those of a batch's columns. What is not known is None.

    Attributes:
        edition: The year of the edition that gives today's demand.
        demand_status: Whether there is a ratio, and if not, why.
        demand_ratio: `demand_now` over `demand_then`.
        demand_ratio_low: The least ratio that the ranges of the two maps allow.
        demand_ratio_high: The greatest ratio that they allow.
        demand_is_estimate: Whether the comparison rests on an estimate or an inferred zone.
        design_edition: The year of the edition that the building is taken to be designed to.
        period_used: The period T in s.
        period_basis: Where T comes from, or where the spectra are compared without it.
        demand_then: Sa(T)·Ie in the design edition, in g.
        demand_now: Sa(T)·Ie today, in g.
        sdc_then: The design category in the design edition.
        sdc_now: The design category today.
        zone_then: The 2002 zone that was used.
        quality_then: The quality of the hazard values in the design edition.
        exceeds_up_to_zone: Where the 2002 zone is not known, the highest zone in which today's
            demand would be the larger, or 0 for none.
        notices: Why there is no ratio, and what was assumed.
    """

    edition: str
    demand_status: DemandStatus
    demand_ratio: float | None
    demand_ratio_low: float | None
    demand_ratio_high: float | None
    demand_is_estimate: bool
    design_edition: str | None
    period_used: float | None
    period_basis: PeriodBasis
    demand_then: float | None
    demand_now: float | None
    sdc_then: str | None
    sdc_now: str | None
    zone_then: int | None
    quality_then: Quality | None
    exceeds_up_to_zone: int | None
    notices: tuple[Notice, ...]

    _shape = Shape(
        "caveat edition demand_status demand_ratio demand_ratio_low demand_ratio_high",
        "demand_is_estimate design_edition period_used period_basis demand_then demand_now",
        "sdc_then sdc_now zone_then quality_then exceeds_up_to_zone notices",
    )

    @property
    def caveat(self) -> Text:
        """That this compares demand, not capacity."""
        return NOT_CAPACITY


def one_building(arguments: Mapping[str, Any], today: Edition) -> ExistingBuildings | None:
    """From those of a function's arguments that describe one, if any. A bad one is refused."""
    if not (facts := {name: arguments[name] for name in FACTS if arguments[name] is not None}):
        return None
    check_today(today, "editions")
    given = {
        name: np.array(
            [edition_year(typed) if name == "design_edition" else one_number(typed, name)]
        )
        for name, typed in facts.items()
    }
    building = ExistingBuildings.of(1, given)
    for name in given:
        if np.isnan(building.facts[name]).item():
            raise InvalidInputError(unusable(name), name)
    if not building.is_dated.item():
        message = Text("An existing building needs `year`, `design_year` or `design_edition`.")
        raise InvalidInputError(message, "year")
    return building


def demand_ratio(
    today: Evaluation,
    building: ExistingBuildings,
    requests: Mapping[str, SiteRequest],
    atlas: Atlas,
) -> DemandRatio:
    """`today` is of one site, and `requests` bring its own values in each edition."""
    own = {
        year: gather_sites(0, 0, None, None, each.given).given for year, each in requests.items()
    }
    found = compare_demands(today, building, own, atlas)
    ratio, low, high, period, then, now, zone, exceeded = (
        None if isnan(value := values.item()) else value
        for values in (
            *(found.ratio, found.low, found.high, found.period),
            *(found.then, found.now, found.zone, found.exceeded_zone),
        )
    )
    [notices], _ = cases_of(found)
    edition, categories = found.edition.item(), (*CATEGORIES, None)
    return DemandRatio(
        edition=today.edition.year,
        demand_status=STATUSES[found.status.item()],
        demand_ratio=ratio,
        demand_ratio_low=low,
        demand_ratio_high=high,
        demand_is_estimate=found.is_estimate.item(),
        design_edition=None if edition == OLDER else str(YEARS[edition]),
        period_used=period,
        period_basis=BASES[found.basis.item()],
        demand_then=then,
        demand_now=now,
        sdc_then=categories[found.category.item()],
        sdc_now=categories[today.categories.governing.item()],
        zone_then=None if zone is None else int(zone),
        quality_then=(*QUALITIES, None)[found.quality.item()],
        exceeds_up_to_zone=None if exceeded is None else int(exceeded),
        notices=notices,
    )
