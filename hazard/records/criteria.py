"""What the standard asks of a suite of records, for each kind of analysis."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hazard.arrays import Floats
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.records.record import Record
from hazard.records.response import response_spectrum
from hazard.records.return_periods import PgaTable
from hazard.records.targets import TargetSpectrum, require_choice, target_spectrum
from hazard.shapes import Key, Shape, Shaped
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.standard.editions import EDITIONS
from hazard.text import Text

BUILDING_PERIODS = (0.02, 20.0)
FLOOR_IF_MATCHED = 1.1
_DIRECTIONS_WITHIN = 0.1


@dataclass(frozen=True, slots=True)
class Analysis:
    """The suite's mean spectrum over the target must stay from `floor` to `ceiling`.

    Without a ceiling, the mean must also meet the target on average.
    """

    step: str
    pairs: int
    target: str
    by_direction: bool
    floor: float
    ceiling: float | None


ANALYSES = {
    "linear": Analysis("linear_records", 3, "design", True, 0.9, 1.1),
    "nonlinear": Analysis("nonlinear_records", 11, "mcer", False, 0.9, None),
}

_MCER, _THE_TARGET = Text("MCER"), Text("the target")
_REQUIREMENTS = {
    "pairs": Text("At least {limit} different pairs"),
    "target": Text("Target at least as strong as the standard's"),
    "floor": Text("Mean spectrum nowhere below {limit:.0%} of {target}"),
    "ceiling": Text("Mean spectrum nowhere above {limit:.0%} of {target}"),
    "average": Text("Mean spectrum meets {target} on average"),
}
_NOTICES = {
    "not_checked": Text("No period was given, so the standard's criteria were not checked."),
    "needs_lower_period": Text(
        "The check is incomplete: periods below {start:.3g} s, where the higher modes are, were "
        "left out. Give `lower_period`, the period at which 90% of the mass is reached in both "
        "directions."
    ),
    "range_start_assumed": Text(
        "Periods below {start:.3g} s were not checked. The standard's range starts earlier if 90% "
        "of the mass is reached at a shorter period (`lower_period`), or if the first mode in the "
        "other direction is shorter (`shorter_period`)."
    ),
    "criteria_of_2019": Text(
        "The criteria are those of the 2019 edition; only the target is from the edition chosen."
    ),
    "directions_differ": Text(
        "In the order given, the mean spectrum of each direction is up to {share:.0%} from the "
        "mean of all components. Away from faults, clause 11.2.4 allows 10%: swap the components "
        "of some pairs when you apply them."
    ),
}


@dataclass(frozen=True, slots=True)
class SuiteCheck(Shaped):
    """One of the standard's criteria for a suite of records.

    Attributes:
        code: "pairs", "target", "floor", "ceiling" or "average".
        requirement: The criterion, in words.
        value: The count of pairs, or a ratio of spectra.
        limit: The least value allowed; for "ceiling", the greatest.
        passed: None if it holds as far as it was checked, but the range of periods is incomplete.
        clause: Where the standard asks for it.
    """

    code: str
    requirement: Text
    value: float
    limit: float
    passed: bool | None
    clause: Text

    _shape = Shape(
        "code requirement value limit passed clause",
        code=Key(kind=Literal["pairs", "target", "floor", "average", "ceiling"]),
    )


@dataclass(frozen=True, eq=False)
class Criteria:
    """An analysis's rules for one building on one site. Without a range, nothing is checked.

    `strength` is the target over the spectrum that the standard asks for. `caveat` is the code of
    the notice that says what the range may lack.
    """

    analysis: Analysis
    target: TargetSpectrum
    strength: float
    period_range: tuple[float, float] | None
    caveat: str | None

    def periods(self, count: int) -> tuple[Floats, slice]:
        """Periods for a plot, and the part that is checked: `count` and the target's corners."""
        outer = np.geomspace(0.02, 10, 60).round(6)
        if self.period_range is None:
            return outer, slice(0)
        start, end = self.period_range
        design = self.target.site.require_design()
        corners = np.array([design.t0, design.ts] if isinstance(design, Design) else [design.tc])
        inner = np.geomspace(start, end, count).round(6)
        inner = np.union1d(inner, corners[(corners > start) & (corners < end)])
        before, after = outer[outer < start], outer[outer > end]
        return np.r_[before, inner, after], slice(len(before), len(before) + len(inner))

    def parts_of(self, motion: tuple[Record, ...]) -> list[tuple[Record, ...]]:
        """What has a spectrum of its own: each component, or the pair as a whole."""
        return [(record,) for record in motion] if self.analysis.by_direction else [motion]

    def spectra_of(self, motions: Sequence[tuple[Record, ...]], periods: Floats) -> Floats:
        """Sa by motion, part and period."""
        return np.array(
            [[response_spectrum(part, periods).sa for part in self.parts_of(m)] for m in motions]
        )

    def check(self, pairs: int, ratios: Floats) -> tuple[SuiteCheck, ...]:
        """`ratios` is the mean spectrum over the target, across the range of periods."""
        if self.period_range is None:
            return ()
        rules = self.analysis
        clause = EDITIONS[self.target.site.edition].cite(rules.step)
        called = _MCER if self.target.kind == "mcer" else _THE_TARGET
        measured: dict[str, tuple[float, float]] = {"pairs": (pairs, rules.pairs)}
        if self.strength != 1:
            measured["target"] = self.strength, 1.0
        measured["floor"] = ratios.min(), rules.floor
        if rules.ceiling is None:
            measured["average"] = ratios.mean(), 1.0
        else:
            measured["ceiling"] = ratios.max(), rules.ceiling

        def judged(code: str, value: float, limit: float) -> SuiteCheck:
            holds = value <= limit if code == "ceiling" else value >= limit
            in_part = self.caveat == "needs_lower_period" and code in ("floor", "ceiling")
            requirement = _REQUIREMENTS[code].format(limit=limit, target=called)
            passed = None if holds and in_part else holds
            return SuiteCheck(code, requirement, value, limit, passed, clause)

        return tuple(judged(code, tidy(value), limit) for code, (value, limit) in measured.items())

    def least_common_factor(self, ratios: Floats) -> float:
        """The smallest factor on the suite that meets the limits, or centres it between them."""
        floor, ceiling = self.analysis.floor, self.analysis.ceiling
        if ceiling is not None:
            return float((floor + ceiling) / (ratios.min() + ratios.max()))
        return float(max(floor / ratios.min(), 1 / ratios.mean()))

    def notices(self, motions: Sequence[tuple[Record, ...]]) -> Iterator[Notice]:
        """What the checks of these finished motions leave out."""
        yield from self.target.notices
        if self.period_range is None:
            yield _notice("not_checked")
            return
        if self.caveat:
            yield _notice(self.caveat, start=self.period_range[0])
        if not EDITIONS[self.target.site.edition].has_record_rules:
            yield _notice("criteria_of_2019")
        if not self.analysis.by_direction and len(motions[0]) == 2:
            periods = np.geomspace(*self.period_range, 40)
            first, second = np.mean(
                [[response_spectrum(record, periods).sa for record in m] for m in motions], axis=0
            )
            if (
                share := float((abs(first - second) / (first + second)).max())
            ) > _DIRECTIONS_WITHIN:
                yield _notice("directions_differ", share=share)


def criteria_for(
    site: SiteResult,
    analysis: str,
    periods: tuple[float | None, float | None, float | None] | None,
    *,
    matched: bool = False,
    spectrum: str | None = None,
    years: float | None = None,
    table: PgaTable | None = None,
    surface: bool = False,
) -> Criteria:
    """`periods` are the building's `period`, `lower_period` and `shorter_period`."""
    require_choice(analysis, tuple(ANALYSES), "analysis")
    rules = ANALYSES[analysis]
    if matched and rules.ceiling is None:
        rules = replace(rules, floor=FLOOR_IF_MATCHED)
    has_mcer = isinstance(site.require_design(), Design)
    required = TargetSpectrum(site, rules.target if has_mcer else "design")
    kind = spectrum or (required.kind if years is None else "design")
    target = target_spectrum(site, kind, years=years, table=table, surface=surface)
    strength = tidy(float(target.sa(1.0) / required.sa(1.0)))
    period_range, caveat = _period_range(rules, *periods) if periods else (None, None)
    return Criteria(rules, target, strength, period_range, caveat)


def _period_range(
    rules: Analysis, period: float | None, lower: float | None, shorter: float | None
) -> tuple[tuple[float, float], str | None]:
    if period is None or not BUILDING_PERIODS[0] <= period <= BUILDING_PERIODS[1]:
        raise InvalidInputError(
            Text("Give `period`, the building's first-mode period, from {low} to {high} s.").format(
                low=BUILDING_PERIODS[0], high=BUILDING_PERIODS[1]
            ),
            "period",
        )
    for field, given in {"lower_period": lower, "shorter_period": shorter}.items():
        if given is not None and not 0.01 <= given <= period:
            raise InvalidInputError(
                Text("`{field}` must be from 0.01 s up to the first-mode period.").format(
                    field=field
                ),
                field,
            )
    other = shorter or period
    if rules.by_direction:
        start, end = 0.8 * min(lower or period, other), 1.2 * period
        caveat = "needs_lower_period" if lower is None else None
    else:
        start, end = min(0.2 * other, lower or period), 2 * period
        caveat = "range_start_assumed" if None in (lower, shorter) else None
    return (round(start, 6), round(end, 6)), caveat


def _notice(code: str, **values: float) -> Notice:
    return Notice(code, _NOTICES[code].format(**values))
