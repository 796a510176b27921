"""Performance against return period: records fitted to a site, and run at several strengths."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from itertools import pairwise
from typing import Any

from hazard.building.model import Building
from hazard.building.sited_building import agreed_risk
from hazard.dynamics.acceptance import Acceptance, accept
from hazard.dynamics.demand import SuiteResponse
from hazard.dynamics.history import HistorySetup, history_setup
from hazard.dynamics.integration import RunOutcome
from hazard.errors import LimitExceededError
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.records.criteria import SuiteCheck
from hazard.records.matched import MatchedSuite
from hazard.records.matching import match_records
from hazard.records.record import Record
from hazard.records.repeats import find_repeats
from hazard.records.return_periods import PgaTable
from hazard.records.scaling import ScaledSuite, scale_records
from hazard.records.suite import Motions, checked_motions
from hazard.records.targets import TargetSpectrum, target_spectrum
from hazard.shapes import Key, Shape, Shaped
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.text import Text
from hazard.validation import choose

MOST_RETURN_PERIODS = 12
_SHORTEST_FITTED = 0.05  # s. The standard counts shorter modes as rigid.

_STOOD_AFTER_COLLAPSE = Notice(
    "stood_after_collapse",
    Text(
        "The building collapsed under a weaker earthquake than one that it withstood. That is "
        "chance: do not rely on any level above the first collapse."
    ),
)


class Fit(StrEnum):
    """How records are brought to a site's spectrum.

    Attributes:
        MATCH: By `match_records`, which changes each record's spectrum.
        SCALE: By `scale_records`, with one factor for each motion.
    """

    MATCH = "match"
    SCALE = "scale"


@dataclass(frozen=True, eq=False)
class MatrixRow(SuiteResponse):
    """The runs at one strength of shaking.

    Attributes:
        target: The spectrum that the records stand for. `target.years` is its return period, or
            None for the design and MCER spectra.
        factor: That spectrum over the design spectrum.
    """

    target: TargetSpectrum
    factor: float

    _shape = Shape("name years factor", name="target.name", years="target.years")


@dataclass(frozen=True, eq=False, kw_only=True)
class PerformanceMatrix(Shaped):
    """A building's performance level at each return period.

    Attributes:
        setup: The building and the settings of the analysis.
        site: The site.
        fit: How the records were brought to the spectrum.
        suite: The records as fitted to the spectrum that the standard sets for this analysis,
            with the standard's criteria for them.
        rows: From the weakest shaking to the strongest.
        acceptance: The drifts under `suite` against the standard's limit. None under an edition
            whose rules for a response history were not read.
        notices: What to know before using the result.
    """

    setup: HistorySetup
    site: SiteResult
    fit: Fit
    suite: MatchedSuite | ScaledSuite
    rows: tuple[MatrixRow, ...]
    acceptance: Acceptance | None
    notices: tuple[Notice, ...]

    _shape = Shape(
        "*setup edition is_estimate site fit period_range misfit record_checks rows acceptance",
        "notices",
        edition="site.edition",
        period_range=Key(
            lambda matrix: matrix.suite.period_range or (), "The periods fitted, in s.", list[float]
        ),
        record_checks=Key("suite.checks", "The standard's criteria.", list[SuiteCheck]),
    )

    @property
    def is_estimate(self) -> bool:
        """Whether the site's values are an estimate, so that the result is for screening only."""
        return self.site.is_estimate

    @property
    def misfit(self) -> float | None:
        """The largest |Sa/target - 1| of any matched record. None if they were only scaled."""
        if not isinstance(self.suite, MatchedSuite):
            return None
        return tidy(max(component.misfit for component in self.suite.components))


def performance_matrix(
    building: Building,
    motions: Record | Motions,
    site: SiteResult,
    *,
    years: Sequence[float] = (),
    table: PgaTable | None = None,
    surface: bool = False,
    fit: str = "match",
    matched: bool = False,
    direction: str | None = None,
    linear: bool = False,
    p_delta: bool = False,
    damping: float | None = None,
    damping_model: str = "modal",
    progress: Callable[[float], object] | None = None,
) -> PerformanceMatrix:
    """Fit records to a site, and run a storey model through them at several return periods.

    The records are fitted once, over the periods that the standard sets for the model's modes.
    Every return period keeps the design spectrum's shape, so each is a factor on those records.

    Args:
        building: Every storey needs its `weight_kn` and `stiffness_kn_m`.
        motions: Single records, or pairs. A pair is fitted together, and each of its components is
            run on its own.
        site: From `lookup`, in the building's risk category.
        years: Up to 12 return periods within `table`. By default, each row of the table.
        table: The site's PGA in g by return period in years. Without it, the rows are the design
            and MCER spectra.
        surface: Whether the table is for the surface, and not for bedrock.
        fit: "match" to match the records to the spectrum, or "scale" only to scale them.
        matched: With "scale", whether the records were matched before, though they do not say so.
        direction: "x" or "y", for a building that is described in both.
        linear: Keep every storey elastic, even if it has a yield shear.
        p_delta: Let the vertical load act on the drifted storeys.
        damping: The damping ratio: 0.05 is 5%. By default it is the most that the standard
            allows: 0.05 in a linear analysis, and 0.025 in a nonlinear one.
        damping_model: "modal" for that ratio in every mode, or "rayleigh" for it in modes 1 and 3.
        progress: Called with the share of the motions that is matched, from 0 to 1.

    Returns:
        One row of runs for each return period. A row in which a run collapses or does not converge
        has no level.

    Raises:
        LimitExceededError: If the records are too many or too long for this many rows.
    """
    agreed_risk(building.risk, site.risk)
    setup = history_setup(building, direction, linear, p_delta, damping, damping_model)
    chosen = choose("fit", fit, Fit)
    targets = _targets(site, years, table, surface)
    motions = checked_motions([motions] if isinstance(motions, Record) else motions)

    # The standard's own spectrum for this analysis is run too, whether or not it is a row.
    own = _own_spectra(site)[0 if setup.linear else -1]
    factors = sorted({_over_design(target) for target in (*targets, own)})
    setup.check_size([record for motion in motions for record in motion], len(factors))
    fitting: Callable[..., MatchedSuite | ScaledSuite] = (
        partial(match_records, progress=progress)
        if chosen is Fit.MATCH
        else partial(scale_records, matched=matched)
    )
    suite = fitting(motions, site, **_periods_to_fit(setup))
    records = [record for motion in suite.motions for record in motion.records]
    runs = setup.run(records, [factor / _over_design(own) for factor in factors])
    responses = dict(zip(factors, runs, strict=True))

    rows = tuple(
        MatrixRow(**vars(responses[_over_design(t)]), target=t, factor=_over_design(t))
        for t in sorted(targets, key=_over_design)
    )
    acceptance = accept(setup, suite, find_repeats(motions), responses[_over_design(own)])
    notices = (
        *setup.notices(rows),
        *_out_of_order(rows),
        *suite.notices,
        *(notice for target in targets for notice in target.notices),
        *(acceptance.notices if acceptance else ()),
    )
    return PerformanceMatrix(
        setup=setup,
        site=site,
        fit=chosen,
        suite=suite,
        rows=rows,
        acceptance=acceptance,
        notices=tuple(dict.fromkeys(notices)),
    )


def _own_spectra(site: SiteResult) -> list[TargetSpectrum]:
    kinds = ("design", "mcer") if isinstance(site.require_design(), Design) else ("design",)
    return [target_spectrum(site, kind) for kind in kinds]


def _targets(
    site: SiteResult, years: Sequence[float], table: PgaTable | None, surface: bool
) -> list[TargetSpectrum]:
    if table is None and not len(years):
        return _own_spectra(site)
    rows = None if table is None else list(table.items() if isinstance(table, Mapping) else table)
    # An empty table lists nothing, and any return period gets it refused.
    asked = sorted({*years} or {listed for listed, _ in rows or ()} or {1.0})
    if len(asked) > MOST_RETURN_PERIODS:
        raise LimitExceededError(
            Text("A matrix has at most {most} return periods. Choose them with `years`.").format(
                most=MOST_RETURN_PERIODS
            ),
            "years",
        )
    return [target_spectrum(site, years=each, table=rows, surface=surface) for each in asked]


def _over_design(target: TargetSpectrum) -> float:
    return tidy(float(target.sa(0.0) / target.site.sa(0.0)))


def _periods_to_fit(setup: HistorySetup) -> dict[str, Any]:
    periods = setup.modes.periods.tolist()
    lower = max(periods[setup.modes.count_for(0.9) - 1], _SHORTEST_FITTED)
    return {
        "period": periods[0],
        "shorter_period": periods[0],  # the model has no other direction
        "lower_period": min(lower, periods[0]),
        "analysis": "linear" if setup.linear else "nonlinear",
    }


def _out_of_order(weakest_first: Sequence[SuiteResponse]) -> Iterator[Notice]:
    outcomes = [suite.outcome for suite in weakest_first]
    if (RunOutcome.COLLAPSED, RunOutcome.COMPLETED) in pairwise(outcomes):
        yield _STOOD_AFTER_COLLAPSE
