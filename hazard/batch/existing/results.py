"""Demands as the columns of a table, and what each column means."""

from __future__ import annotations

from collections.abc import Iterator

import polars as pl

from hazard.batch.results import CATEGORY_COLUMN, QUALITY_COLUMN, Column, numbers
from hazard.sites.demand import STATUSES, Demands
from hazard.sites.demand_notes import NOT_CAPACITY, cases_of
from hazard.sites.evaluation import Evaluation
from hazard.sites.existing import BASES, YEARS
from hazard.text import Language, Text

_STATUSES = pl.Series([status.value for status in STATUSES])
_BASES = pl.Series([basis.value for basis in BASES])
_EDITIONS = pl.Series([None, *map(str, YEARS)])

MEANINGS = {
    "rank": Text("1 for the largest demand ratio in the list. Equal ratios share a rank."),
    "demand_ratio": Text("Today's Sa(T)·Ie over that of the design edition, both elastic."),
    "demand_ratio_low": Text("The least ratio that the ranges of the two maps allow."),
    "demand_ratio_high": Text("The greatest ratio that the ranges of the two maps allow."),
    "demand_status": Text(
        "ok, or why there is no ratio: before_2003, no_zone, no_year, no_result."
    ),
    "demand_is_estimate": Text("Whether the comparison rests on an estimate or an inferred zone."),
    "design_edition": Text("The edition that the building is taken to be designed to."),
    "period_used": Text("The period T at which the spectra are compared."),
    "period_basis": Text(
        "Where T comes from: given, storeys or height. Without T, the place with the larger "
        "ratio: plateau or one_second."
    ),
    "demand_then": Text("Sa(T)·Ie in the design edition."),
    "demand_now": Text("Sa(T)·Ie today."),
    "sdc_then": Text("The design category in the design edition. 2002 has zones instead."),
    "sdc_now": Text("The design category today."),
    "zone_then": Text("The 2002 zone that was used."),
    "quality_then": Text("The quality of the hazard values in the design edition."),
    "exceeds_up_to_zone": Text(
        "Where the 2002 zone is not known: the highest zone in which today's demand would be the "
        "larger, or 0 for none."
    ),
    "regency_used": Text("The regency that the row names, or else that of the nearest village."),
    "demand_note": Text("Why there is no ratio, and what was assumed."),
    "demand_notices": Text("The same as codes."),
    "demand_caveat": NOT_CAPACITY,
}
UNITS = {"period_used": "s", "demand_then": "g", "demand_now": "g"}


def demand_columns(
    demands: Demands, today: Evaluation, regencies: pl.Series, language: Language
) -> Iterator[Column]:
    """The rank is left empty, as it needs the whole list."""
    yield "rank", pl.repeat(None, len(today), dtype=pl.Int32, eager=True)
    yield "demand_ratio", numbers(demands.ratio)
    yield "demand_ratio_low", numbers(demands.low)
    yield "demand_ratio_high", numbers(demands.high)
    yield "demand_status", _STATUSES.gather(demands.status)
    yield "demand_is_estimate", pl.Series(demands.is_estimate)
    yield "design_edition", _EDITIONS.gather(demands.edition + 1)
    yield "period_used", numbers(demands.period)
    yield "period_basis", _BASES.gather(demands.basis)
    yield "demand_then", numbers(demands.then)
    yield "demand_now", numbers(demands.now)
    yield "sdc_then", CATEGORY_COLUMN.gather(demands.category)
    yield "sdc_now", CATEGORY_COLUMN.gather(today.categories.governing)
    yield "zone_then", numbers(demands.zone).cast(pl.Int32)
    yield "quality_then", QUALITY_COLUMN.gather(demands.quality)
    yield "exceeds_up_to_zone", numbers(demands.exceeded_zone).cast(pl.Int32)
    yield "regency_used", regencies
    cases, which = cases_of(demands)
    notes = [" ".join(notice.text.say(language) for notice in case) or None for case in cases]
    codes = [" ".join(notice.code for notice in case) or None for case in cases]
    yield "demand_note", pl.Series(notes, dtype=pl.String).gather(which)
    yield "demand_notices", pl.Series(codes, dtype=pl.String).gather(which)
    yield "demand_caveat", pl.repeat(NOT_CAPACITY.say(language), len(today), eager=True)
