"""The result of spectral matching: each component's fit, and what to know about its change."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from hazard.arrays import Floats
from hazard.notices import Notice
from hazard.records.intensity import IntensityMeasures, intensity_measures
from hazard.records.record import Record
from hazard.records.suite import ScaledMotion, Suite
from hazard.shapes import Key, Shape, Shaped
from hazard.sites.result import SiteResult
from hazard.text import Text, quoted, verbatim

TOLERANCE = 0.1

_USUAL_FACTORS = (0.25, 4.0)
_MOST_CHANGE = 2.0
_PULSE_KEPT = 0.8  # of the original's share of energy in its strongest cycle

_TIMES = verbatim("{name} × {level}")
_NOTICES = {
    "not_matched": Text(
        "NOT MATCHED: {names} did not come within 10% of the target at every period. Choose a "
        "longer record, or one whose spectrum has a shape nearer to the target's."
    ),
    "character_changed": Text(
        "Matching more than doubled or halved the Arias intensity, duration or PGV of {names}, "
        "compared with scaling alone. Look at the plots before you use the result."
    ),
    "large_factor": Text(
        "The scale factor of {names} is above 4 or below 0.25, so the earthquake may be unlike "
        "those that govern this site."
    ),
    "finer_step": Text(
        "The time step of {names} was too long for the shortest period, so the matched record has "
        "a shorter one. Use the new step in your analysis program."
    ),
    "pulse_kept": Text(
        "There seems to be a velocity pulse in {names}, both before and after matching. Compare "
        "the two in the plot."
    ),
    "pulse_lost": Text(
        "There seems to be a velocity pulse in {names}, and matching weakened it. Near a fault, "
        "use `scale_records()` for such a record."
    ),
}
_PULSE_RULE = Text(
    "Near an active fault, the standard allows matched records only if their velocity pulses "
    "survive, and each pair must be rotated to the fault's normal and parallel directions. No pair "
    "was rotated here."
)


@dataclass(frozen=True, eq=False)
class MatchedComponent(Shaped):
    """One component, before and after matching.

    Attributes:
        original: The record as it was given.
        matched: The matched record. Its velocity and displacement end at rest.
        factor: The scale factor that was applied before the wavelets.
        misfit: The largest of |Sa / target - 1| over the range, at three times as many periods as
            were matched, and closer still around the worst. The two components of a
            maximum-direction pair share it.
        sa_before: The original's spectrum (or its pair's) at the suite's periods, in g.
        sa_after: The same, after matching.
    """

    original: Record
    matched: Record
    factor: float
    misfit: float
    sa_before: Floats
    sa_after: Floats

    _shape = Shape(
        "name dt factor misfit is_matched before scaled after",
        name="original.name",
        dt="matched.dt",
        misfit=Key(decimals=6),
    )

    @property
    def is_matched(self) -> bool:
        """Whether it is within 10% of the target at every period of the range."""
        return self.misfit <= TOLERANCE

    @cached_property
    def before(self) -> IntensityMeasures:
        """The measures of the original."""
        return intensity_measures(self.original)

    @cached_property
    def scaled(self) -> IntensityMeasures:
        """The measures of the original times `factor`, which show what the wavelets changed."""
        return self.before.times(self.factor)

    @cached_property
    def after(self) -> IntensityMeasures:
        """The measures of the matched record."""
        return intensity_measures(self.matched)


@dataclass(frozen=True, eq=False)
class MatchedMotion(ScaledMotion):
    """One record or a pair, after matching.

    Attributes:
        records: The matched components.
        factor: The mean of the components' scale factors.
        sa: Their spectrum at the suite's periods, in g. In a linear analysis it is the larger of
            the two components' spectra.
        components: Each component's fit, and its measures before and after.
    """

    components: tuple[MatchedComponent, ...]

    _shape = Shape("misfit is_matched components", misfit=Key(decimals=6))

    @property
    def misfit(self) -> float:
        """The larger misfit of its components."""
        return max(component.misfit for component in self.components)

    @property
    def is_matched(self) -> bool:
        """Whether it is within 10% of the target at every period of the range."""
        return self.misfit <= TOLERANCE


@dataclass(frozen=True, eq=False)
class MatchedSuite(Suite[MatchedMotion]):
    """A `Suite` of matched motions.

    Attributes:
        level: `target` over `target_spectrum`. It is 1.1 for pairs matched to the standard's
            spectrum for a nonlinear analysis, and otherwise 1.
    """

    level: float

    _shape = Shape("is_matched level motions", motions=Key(kind=list[MatchedMotion]))

    @property
    def target_name(self) -> Text:
        """What a legend or a heading calls `target`."""
        name = self.target_spectrum.name
        return name if self.level == 1 else _TIMES.format(name=name, level=self.level)

    @property
    def components(self) -> list[MatchedComponent]:
        """Every component of every motion, in order."""
        return [component for motion in self.motions for component in motion.components]

    @property
    def is_matched(self) -> bool:
        """Whether every motion is within 10% of the target at every period of the range."""
        return all(motion.is_matched for motion in self.motions)


def matching_notices(components: list[MatchedComponent], site: SiteResult) -> Iterator[Notice]:
    findings = [_findings(component) for component in components]
    for code, text in _NOTICES.items():
        concerned = [c for c, found in zip(components, findings, strict=True) if found[code]]
        if concerned:
            names = ", ".join(quoted(component.original.name) for component in concerned)
            yield Notice(code, text.format(names=names))
    if any(notice.code == "near_fault" for notice in site.notices):
        yield Notice("matched_near_fault", Text("This site is near a fault.") + _PULSE_RULE)
    else:
        yield Notice("pulse_rule", _PULSE_RULE)


def _findings(component: MatchedComponent) -> dict[str, bool]:
    scaled, after = component.scaled, component.after
    changes = after.arias / scaled.arias, after.duration / scaled.duration, after.pgv / scaled.pgv
    keeps_pulse = after.pulse_share >= _PULSE_KEPT * scaled.pulse_share
    return {
        "not_matched": not component.is_matched,
        "character_changed": max(*changes, 1 / min(changes)) > _MOST_CHANGE,
        "large_factor": not _USUAL_FACTORS[0] <= component.factor <= _USUAL_FACTORS[1],
        "finer_step": component.matched.dt < 0.99 * component.original.dt,
        "pulse_kept": component.before.has_pulse and keeps_pulse,
        "pulse_lost": component.before.has_pulse and not keeps_pulse,
    }
