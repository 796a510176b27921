"""Amplitude scaling of records to a site. A pair shares one factor."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hazard.arrays import Floats
from hazard.errors import InvalidInputError, NoResultError
from hazard.notices import Notice
from hazard.records import criteria
from hazard.records.criteria import ANALYSES, Analysis, Check
from hazard.records.record import Record, about, unit_notices
from hazard.records.response import response_spectrum
from hazard.records.suite import ScaledMotion, ScaledSuite
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.standard.editions import EDITIONS
from hazard.text import Text, quoted

MOST_MOTIONS = 50
BUILDING_PERIODS = (0.02, 20.0)
TARGETS = ("spectrum", "pgam", "none")

_PERIODS_IN_RANGE = 100
_VERTICAL = re.compile(r"(up|down|dwn|v|z|ud|vert\w*|[bh][hn]z)", re.IGNORECASE)

_BAD_COUNT = Text("Give from 1 to {most} motions.", "Berikan 1 sampai {most} gerak tanah.")
_MIXED = Text(
    "A suite is all pairs or all single records.",
    "Satu set harus berisi pasangan semua atau rekaman tunggal semua.",
)
_IS_VERTICAL = Text(
    "it is a vertical component, and the target is horizontal.",
    "ini komponen vertikal, sedangkan targetnya horizontal.",
)
_NOT_A_PAIR = Text(
    "it is not the other component of {other}. List each pair's two files together.",
    "ini bukan komponen pasangan {other}. Urutkan dua berkas tiap pasangan berdampingan.",
)
_NOT_A_CHOICE = Text("{typed} is not one of {known}.", "{typed} bukan salah satu dari {known}.")
_NEEDS_PERIOD = Text(
    "Give the building's first-mode period (`period`), from {low} to {high} s.",
    "Isi periode ragam pertama gedung (`period`), dari {low} sampai {high} detik.",
).format(low=BUILDING_PERIODS[0], high=BUILDING_PERIODS[1])
_BAD_LOWER = Text(
    "The lower period must be from 0.01 s up to the first-mode period.",
    "Periode bawah harus dari 0,01 detik sampai periode ragam pertama.",
)
_NO_PGAM = Text(
    "The site has no PGAM. Give a position or `pga`, under an edition that has PGAM.",
    "Situs ini tidak memiliki PGAM. Isi posisi atau `pga`, dengan edisi yang memiliki PGAM.",
)
_NOTICES = {
    "not_checked": Text(
        "No period was given, so the standard's criteria were not checked.",
        "Periode tidak diisi, sehingga kriteria standar tidak diperiksa.",
    ),
    "needs_matching": Text(
        "Linear analysis asks for spectrally matched records; scaling alone seldom stays within "
        "10% of the target. Use `match_records()`.",
        "Analisis linier mensyaratkan rekaman yang dicocokkan spektrumnya; penskalaan saja jarang "
        "berada dalam 10% target. Gunakan `match_records()`.",
    ),
    "criteria_of_2019": Text(
        "The criteria are those of the 2019 edition; only the target is from the edition chosen.",
        "Kriteria berasal dari edisi 2019; hanya targetnya yang berasal dari edisi pilihan.",
    ),
}


def scale_records(
    motions: Sequence[Record | Sequence[Record]],
    site: SiteResult,
    *,
    to: str = "spectrum",
    period: float | None = None,
    lower_period: float | None = None,
    analysis: str = "nonlinear",
    matched: bool = False,
) -> ScaledSuite:
    """Scale records, or pairs of them, and check the suite against the standard.

    `to="spectrum"` fits each motion to the target over the building's range of periods, then
    lifts the whole suite just to the limits. `"pgam"` brings each motion's larger peak to PGAM;
    `"none"` only checks. `period` is the first mode's, and `lower_period` the shortest that
    matters. `matched` says that the records were spectrally matched elsewhere.
    """
    groups = _checked_groups(motions)
    _require_choice(to, TARGETS, "to")
    _require_choice(analysis, tuple(ANALYSES), "analysis")
    rules = ANALYSES[analysis]
    if matched and rules.ceiling is None:
        rules = replace(rules, floor=criteria.FLOOR_IF_MATCHED)
    if not isinstance(site.require_design(), Design):
        rules = replace(rules, target="design")  # the 2002 edition has no other
    span = None if to == "pgam" and period is None else _span(rules, period, lower_period)
    periods, inside = _periods_around(span, site)
    target = site.sa(periods, rules.target)
    spectra = np.array([_spectra_of(group, periods, rules) for group in groups])
    over_target = spectra[..., inside] / target[inside]

    if to == "spectrum":
        factors = np.exp(-np.log(over_target).mean(axis=(1, 2)))
        factors *= criteria.least_common_factor(rules, _mean(over_target, factors))
        factors = np.ceil(factors * 1e4) / 1e4  # a factor copied by hand must still pass
    elif to == "pgam":
        factors = _pgam(site) / np.array([max(record.pga for record in group) for group in groups])
    else:
        factors = np.ones(len(groups))

    pairs = sum(len(group) == 2 for group in groups)
    checks = criteria.check_suite(rules, pairs, _mean(over_target, factors)) if span else ()
    scaled = tuple(
        ScaledMotion(tuple(r.scaled(factor) for r in group), float(factor), factor * sa.max(axis=0))
        for group, factor, sa in zip(groups, factors, spectra, strict=True)
    )
    notices = (
        *site.notices,
        *unit_notices(record for group in groups for record in group),
        *(Notice(code, _NOTICES[code]) for code in _cautions(site, checks)),
    )
    means = _mean(spectra, factors)
    return ScaledSuite(
        site, to, rules.target, periods, target, means, span, scaled, checks, notices
    )


def _mean(spectra: Floats, factors: Floats) -> Floats:
    """From motions × directions × periods to directions × periods."""
    return np.tensordot(factors, spectra, axes=1) / len(factors)


def _spectra_of(group: tuple[Record, ...], periods: Floats, rules: Analysis) -> list[Floats]:
    parts = [(record,) for record in group] if rules.by_direction else [group]
    return [response_spectrum(part, periods).sa for part in parts]


def _span(rules: Analysis, period: float | None, lower: float | None) -> tuple[float, float]:
    if period is None or not BUILDING_PERIODS[0] <= period <= BUILDING_PERIODS[1]:
        raise InvalidInputError(_NEEDS_PERIOD, "period")
    if lower is None:
        lower = period
    elif not 0.01 <= lower <= period:
        raise InvalidInputError(_BAD_LOWER, "lower_period")
    start = rules.below * lower if rules.by_direction else min(rules.below * period, lower)
    return round(start, 6), round(rules.above * period, 6)


def _periods_around(span: tuple[float, float] | None, site: SiteResult) -> tuple[Floats, slice]:
    """Periods for the plot, and the part of them that is checked, the target's corners included."""
    outer = np.geomspace(0.02, 10, 60).round(6)
    if span is None:
        return outer, slice(0)
    design = site.require_design()
    corners = np.array([design.t0, design.ts] if isinstance(design, Design) else [design.tc])
    inner = np.geomspace(*span, _PERIODS_IN_RANGE).round(6)
    inner = np.union1d(inner, corners[(corners > span[0]) & (corners < span[1])])
    before, after = outer[outer < span[0]], outer[outer > span[1]]
    return np.r_[before, inner, after], slice(len(before), len(before) + len(inner))


def _pgam(site: SiteResult) -> float:
    design = site.require_design()
    if not isinstance(design, Design) or not design.pgam:
        raise NoResultError(_NO_PGAM, "pga")
    return design.pgam


def _require_choice(typed: str, known: tuple[str, ...], field: str) -> None:
    if typed not in known:
        message = _NOT_A_CHOICE.format(typed=quoted(typed), known=", ".join(known))
        raise InvalidInputError(message, field)


def _checked_groups(motions: Sequence[Record | Sequence[Record]]) -> list[tuple[Record, ...]]:
    groups = [(motion,) if isinstance(motion, Record) else tuple(motion) for motion in motions]
    if not 1 <= len(groups) <= MOST_MOTIONS:
        raise InvalidInputError(_BAD_COUNT.format(most=MOST_MOTIONS), "records")
    if {len(group) for group in groups} not in ({1}, {2}):
        raise InvalidInputError(_MIXED, "records")
    for group in groups:
        # A PEER title is "earthquake, date, station, component".
        titles = [record.description.rpartition(",") for record in group]
        for record, (event, _, component) in zip(group, titles, strict=True):
            if event and _VERTICAL.fullmatch(component.strip()):
                raise InvalidInputError(about(record.name, _IS_VERTICAL), "records")
        if len({event for event, _, _ in titles if event}) > 1:
            cause = _NOT_A_PAIR.format(other=quoted(group[0].name))
            raise InvalidInputError(about(group[1].name, cause), "records")
    return groups


def _cautions(site: SiteResult, checks: tuple[Check, ...]) -> Iterator[str]:
    if not checks:
        yield "not_checked"
    elif not EDITIONS[site.edition].has_record_rules:
        yield "criteria_of_2019"
    if any(check.code == "ceiling" and not check.passed for check in checks):
        yield "needs_matching"
