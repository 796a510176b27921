"""A suite of motions: what may be in one, and the result of scaling or matching it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from hazard.arrays import Floats
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.records.criteria import SuiteCheck
from hazard.records.record import Record, about
from hazard.records.targets import TargetSpectrum
from hazard.shapes import Key, Shape, Shaped
from hazard.sites.result import SiteResult
from hazard.text import Text, quoted

MOST_MOTIONS = 50

Motions = Sequence[Record | Sequence[Record]]


@dataclass(frozen=True, eq=False)
class ScaledMotion(Shaped):
    """One record or a pair, after scaling.

    Attributes:
        records: The components, already multiplied by `factor`.
        factor: The scale factor.
        sa: Their spectrum at the suite's periods, in g. In a linear analysis it is the larger of
            the two components' spectra.
    """

    records: tuple[Record, ...]
    factor: float
    sa: Floats

    _shape = Shape(
        "names factor pga sa", names="_names", pga=Key("_peaks", decimals=6), sa=Key(decimals=6)
    )

    @property
    def _names(self) -> list[str]:
        return [record.name for record in self.records]

    @property
    def _peaks(self) -> list[float]:
        """Each record's peak after scaling, in g."""
        return [record.pga for record in self.records]


Motion = TypeVar("Motion", bound=ScaledMotion, covariant=True)


@dataclass(frozen=True, eq=False)
class Suite(Shaped, Generic[Motion]):
    """Motions, and the standard's criteria for them. Spectra are 5%-damped.

    Attributes:
        target_spectrum: The site's spectrum that the criteria refer to.
        periods: The periods of all spectra here, in s.
        target: The spectrum that the motions were fitted to, in g.
        means: The mean spectrum in g: one row, or one for each direction in a linear analysis.
        period_range: The first and last period checked, in s. None without a building's period.
        motions: The motions, in the order given.
        checks: The standard's criteria.
        notices: What an engineer should know before using the motions.
    """

    target_spectrum: TargetSpectrum
    periods: Floats
    target: Floats
    means: Floats
    period_range: tuple[float, float] | None
    motions: tuple[Motion, ...]
    checks: tuple[SuiteCheck, ...]
    notices: tuple[Notice, ...]

    _shape = Shape(
        "edition is_estimate target_kind target_years target_factor period_range passed verdict",
        "checks motions periods target means notices",
        edition="site.edition",
        target_years="target_spectrum.years",
        target_factor="target_spectrum.factor",
        verdict=Key(kind=Literal["passes", "fails", "incomplete"]),
        motions=Key(kind=list[ScaledMotion]),
        target=Key(decimals=6),
        means=Key(kind=list[list[float]], decimals=6),
    )

    @property
    def site(self) -> SiteResult:
        """The site."""
        return self.target_spectrum.site

    @property
    def target_kind(self) -> str:
        """Whether the target comes from the "design" or the "mcer" spectrum."""
        return self.target_spectrum.kind

    @property
    def target_name(self) -> Text:
        """What a legend or a heading calls `target`."""
        return self.target_spectrum.name

    @property
    def is_estimate(self) -> bool:
        """Whether the motions rest on an estimated hazard value."""
        return self.site.is_estimate

    @property
    def passed(self) -> bool | None:
        """False if a criterion fails; None if none fails, but not all could be checked."""
        results = {check.passed for check in self.checks}
        return False if False in results else True if results == {True} else None

    @property
    def verdict(self) -> str:
        """`passed` in a word: "passes", "fails" or "incomplete"."""
        return {True: "passes", False: "fails", None: "incomplete"}[self.passed]


def checked_motions(motions: Motions) -> list[tuple[Record, ...]]:
    """Each motion as its one or two horizontal components."""
    groups = [(motion,) if isinstance(motion, Record) else tuple(motion) for motion in motions]
    if not 1 <= len(groups) <= MOST_MOTIONS:
        raise InvalidInputError(
            Text("Give from 1 to {most} motions.").format(most=MOST_MOTIONS), "records"
        )
    if {len(group) for group in groups} not in ({1}, {2}):
        raise InvalidInputError(Text("A suite is all pairs or all single records."), "records")
    for group in groups:
        for record in group:
            if record.is_vertical:
                raise InvalidInputError(
                    about(
                        record.name,
                        Text("it is a vertical component, and the target is horizontal."),
                    ),
                    "records",
                )
        if len({record.event for record in group if record.event}) > 1:
            cause = Text(
                "it is not the other component of {other}. List each pair's two files together."
            ).format(other=quoted(group[0].name))
            raise InvalidInputError(about(group[1].name, cause), "records")
    return groups
