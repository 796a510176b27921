"""Finding a building's irregularities, from its numbers and from the engineer's word."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple, get_args

from hazard.building.model import Building, Irregularity
from hazard.building.verdicts import any_holds
from hazard.quantities import tidy
from hazard.text import Text, joined, verbatim

TYPES: tuple[str, ...] = get_args(Irregularity)
PLAN_TYPES = tuple(code for code in TYPES if code.startswith("H"))
# The types of each kind: the plain one, and then the extreme one.
KINDS = {
    "torsion": ("H1a", "H1b"),
    "reentrant_corner": ("H2",),
    "diaphragm_opening": ("H3",),
    "out_of_plane_offset": ("H4",),
    "non_parallel": ("H5",),
    "soft_storey": ("V1a", "V1b"),
    "mass": ("V2",),
    "geometry": ("V3",),
    "in_plane_offset": ("V4",),
    "weak_storey": ("V5a", "V5b"),
}
KIND_NAMES = {
    "torsion": Text("Torsional irregularity"),
    "reentrant_corner": Text("Re-entrant corner"),
    "diaphragm_opening": Text("Diaphragm discontinuity"),
    "out_of_plane_offset": Text("Out-of-plane offset"),
    "non_parallel": Text("Non-parallel system"),
    "soft_storey": Text("Soft storey"),
    "mass": Text("Mass irregularity"),
    "geometry": Text("Vertical geometry"),
    "in_plane_offset": Text("In-plane discontinuity"),
    "weak_storey": Text("Weak storey"),
}
TORSION_LIMITS = (1.2, 1.4)
_LAPSE_DRIFT_RATIO = 1.3
# A stair or lift roof weighs less than this share of the main roof that it stands on.
PENTHOUSE_SHARE = 0.2

# The building along each direction that it describes.
Views = Mapping[str | None, Building]


class StoreyRatio(NamedTuple):
    """A storey's `value` over the one it is compared with, and the limits of each type.

    Attributes:
        storey: The storey, counted from 0 at the base.
        value: Its drift, stiffness, weight, width or strength.
        reference: The value that it is compared with, in the same unit.
        limits: The ratio at which each type begins, the mildest first.
    """

    storey: int
    value: float
    reference: float
    limits: tuple[float, ...]

    @property
    def ratio(self) -> float:
        return tidy(self.value / self.reference)

    @property
    def is_upper_limit(self) -> bool:
        return self.limits[0] > 1

    @property
    def excess(self) -> float:
        """Over 1 where the first limit is passed."""
        return self.ratio / self.limits[0] if self.is_upper_limit else self.limits[0] / self.ratio

    def exceeds(self, grade: int) -> bool:
        limit = self.limits[grade]
        return self.ratio > limit if self.is_upper_limit else self.ratio < limit


@dataclass(frozen=True)
class Finding:
    """What is known of one kind of irregularity, in one direction or in the whole building.

    Attributes:
        kind: A key of `KINDS`.
        direction: "x" or "y", or None.
        present: By type, True, False, or None where it is not known.
        ratios: Every storey's test, where the numbers are there.
        needs: The keys from which it is measured.
        has_lapsed: Whether the exceptions for even drifts and for low buildings remove it.
        is_measured: Whether the numbers alone settle it.
        case_name: The load case that the ratios are from, if there are several.
    """

    kind: str
    direction: str | None
    present: Mapping[str, bool | None]
    ratios: Sequence[StoreyRatio] = ()
    needs: tuple[str, ...] = ()
    has_lapsed: bool = False
    is_measured: bool = False
    case_name: str | None = None

    @property
    def worst(self) -> StoreyRatio | None:
        grades = range(len(self.present))
        return max(self.ratios, key=lambda r: (sum(map(r.exceeds, grades)), r.excess), default=None)


@dataclass(frozen=True)
class Irregularities:
    """`present` says whether the building has each type in any direction, if that is known.

    `denied` are the types that the numbers show, and that the engineer states to be absent.
    """

    findings: Sequence[Finding]
    present: Mapping[str, bool | None]
    denied: Sequence[str] = ()

    def has_any(self, *types: str) -> bool | None:
        return any_holds(self.present[code] for code in types)

    def lacks(self, *types: str) -> bool | None:
        found = self.has_any(*types)
        return None if found is None else not found

    def found(self, *types: str) -> list[str]:
        return [code for code in types if self.present[code]]

    def named(self, *types: str) -> Text:
        """Those of `types` that are present, each kind by its worst type and its name."""
        worst = {
            k: found[-1]
            for k in KINDS
            if (found := [c for c in self.found(*types) if c in KINDS[k]])
        }
        return joined(KIND_NAMES[kind] + verbatim(f"({code})") for kind, code in worst.items())

    def needs(self, *types: str) -> tuple[str, ...]:
        """The first unknown type of each kind: to rule out the plain type rules out both."""
        first = {code[:2]: code for code in reversed(types) if self.present[code] is None}
        return tuple(f"irregularities.{code}" for code in reversed(first.values()))


def find_irregularities(building: Building, views: Views, category: str) -> Irregularities:
    """Measure what the numbers allow. The engineer's word fills in, but never clears a finding."""
    stated = _stated(building)
    lapses = _lapses([case for view in views.values() for case in view.each_case()], category)
    findings = []
    for kind, types in KINDS.items():
        for finding in _measured(kind, building, views):
            if lapses and kind in ("soft_storey", "mass"):
                has_lapsed = finding.present[types[0]] is not False
                finding = replace(
                    finding, present=dict.fromkeys(types, False), has_lapsed=has_lapsed
                )
            present = {
                code: stated.get(code) or (stated.get(code) if found is None else found)
                for code, found in finding.present.items()
            }
            is_measured = None not in finding.present.values()
            findings.append(replace(finding, present=present, is_measured=is_measured))
    present = {c: any_holds(f.present[c] for f in findings if c in f.present) for c in TYPES}
    if len(views) < 2:  # what is measured in one direction may differ in the other
        for finding in findings:
            by_drifts = len(building.storeys) > 2 and finding.kind != "torsion"
            if by_drifts if finding.has_lapsed else finding.ratios and finding.kind != "mass":
                present |= {c: stated.get(c) for c in finding.present if present[c] is False}
    denied = [code for code in TYPES if present[code] and stated.get(code) is False]
    return Irregularities(findings, present, denied)


def _stated(building: Building) -> dict[str, bool]:
    """An extreme type is a case of the plain one."""
    stated = {str(code): word for code, word in building.irregularities.items()}
    for plain, extreme in (types for types in KINDS.values() if len(types) == 2):
        if stated.get(extreme):
            stated[plain] = True
        elif stated.get(plain) is False:
            stated[extreme] = False
    return stated


def _measured(kind: str, building: Building, views: Views) -> Iterator[Finding]:
    types = KINDS[kind]
    if kind not in _TESTS:
        is_impossible = kind.endswith("offset") and len(building.storeys) == 1
        yield Finding(kind, None, dict.fromkeys(types, False if is_impossible else None))
        return
    if building.flexible_diaphragms if kind == "torsion" else len(building.storeys) == 1:
        yield Finding(kind, None, dict.fromkeys(types, False), has_lapsed=True)
        return
    if kind == "mass":
        yield _tested(kind, None, building)
        return
    for direction, view in views.items():
        cases = view.each_case()
        found = [
            replace(_tested(kind, direction, case), case_name=case.case_name) for case in cases
        ]
        worst = max(found, key=_severity)
        present = {code: any_holds(each.present[code] for each in found) for code in types}
        is_apart = any(each.ratios != worst.ratios for each in found)
        yield replace(worst, present=present, case_name=worst.case_name if is_apart else None)


def _severity(finding: Finding) -> tuple[int, int, float]:
    states = list(finding.present.values())
    return states.count(True), states.count(None), finding.worst.excess if finding.worst else 0


def _tested(kind: str, direction: str | None, view: Building) -> Finding:
    test, needs = _TESTS[kind]
    columns = [[getattr(storey, key) for storey in view.storeys] for key in needs]
    is_whole = not any(None in column for column in columns)
    ratios = list(test(*columns)) if is_whole or kind == "weak_storey" else []
    if kind == "torsion":
        ratios = [ratio for ratio in ratios if view.storeys[ratio.storey].has_diaphragm]
        is_whole = is_whole and any(storey.has_diaphragm for storey in view.storeys)
    lacks_torsion = kind == "torsion" and view.accidental_torsion is False
    lacking = ("accidental_torsion",) if is_whole else needs
    finding = _finding(kind, direction, ratios, is_whole and not lacks_torsion, lacking)
    if kind != "soft_storey":
        return finding
    if stiffness := _shear_over_drift(view, view.known("shear_kn")):
        # A difference of modal displacements is no drift, so it cannot rule the type out.
        is_sure = is_whole or not view.is_modal or view.known("drift_mm") is not None
        other = _finding(kind, direction, list(_soft(stiffness)), is_sure, lacking)
        if not is_whole or _severity(other)[0] > _severity(finding)[0]:
            return other
    elif not is_whole and (stiffness := _shear_over_drift(view, _triangular_shears(view))):
        other = _finding(kind, direction, list(_soft(stiffness)), False, lacking)
        return other if other.present["V1a"] else finding
    return finding


def _finding(
    kind: str,
    direction: str | None,
    ratios: list[StoreyRatio],
    is_sure: bool,
    needs: tuple[str, ...],
) -> Finding:
    present = {
        code: any(ratio.exceeds(grade) for ratio in ratios) or (False if is_sure else None)
        for grade, code in enumerate(KINDS[kind])
    }
    return Finding(kind, direction, present, ratios, needs)


def _triangular_shears(view: Building) -> list[float] | None:
    """For a base shear of 1 kN and k = 1. A larger k would only make a storey look softer."""
    if view.is_modal or not (weights := view.known("weight_kn")):
        return None
    forces = [weight * z for weight, z in zip(weights, view.elevations, strict=True)]
    return [sum(forces[storey:]) / sum(forces) for storey in range(len(forces))]


def _shear_over_drift(view: Building, shears: list[float] | None) -> list[float] | None:
    """Each storey's stiffness in kN/m, from the results of the analysis."""
    drifts = view.known("mean_drift_mm") or view.elastic_drifts
    if not shears or not drifts or not all(drifts):
        return None
    return [1000 * shear / abs(drift) for shear, drift in zip(shears, drifts, strict=True)]


def _torsion(largest: list[float], mean: list[float]) -> Iterator[StoreyRatio]:
    for storey, (end, middle) in enumerate(zip(largest, mean, strict=True)):
        if end:  # a storey that only twists has no mean drift
            yield StoreyRatio(storey, abs(end), max(abs(middle), abs(end) / 1000), TORSION_LIMITS)


def _soft(stiffness: list[float]) -> Iterator[StoreyRatio]:
    for storey, own in enumerate(stiffness[:-1]):
        above = stiffness[storey + 1 : storey + 4]
        yield StoreyRatio(storey, own, above[0], (0.7, 0.6))
        if len(above) == 3:
            yield StoreyRatio(storey, own, fmean(above), (0.8, 0.7))


def main_roof(weights: Sequence[float]) -> int:
    """The index of the top floor, leaving out the roofs of stairs and lifts above it."""
    below_the_top = range(max(len(weights) - 3, 0), len(weights) - 1)
    light = (n for n in below_the_top if sum(weights[n + 1 :]) < PENTHOUSE_SHARE * weights[n])
    return next(light, len(weights) - 1)


def _mass(weights: list[float]) -> Iterator[StoreyRatio]:
    roof = main_roof(weights)
    has_light_roof = roof and weights[roof] < weights[roof - 1]
    return _adjacent(weights[: roof if has_light_roof else roof + 1], 1.5)


def _adjacent(values: list[float], limit: float = 1.3) -> Iterator[StoreyRatio]:
    for storey, (lower, upper) in enumerate(pairwise(values)):
        yield StoreyRatio(storey + (upper > lower), max(lower, upper), min(lower, upper), (limit,))


def _weak(strengths: list[float | None]) -> Iterator[StoreyRatio]:
    """A building may give the strengths of some storeys only."""
    for storey, (own, above) in enumerate(pairwise(strengths)):
        if own and above:
            yield StoreyRatio(storey, own, above, (0.8, 0.65))


_TESTS: Mapping[str, tuple[Callable[..., Iterator[StoreyRatio]], tuple[str, ...]]] = {
    "torsion": (_torsion, ("max_drift_mm", "mean_drift_mm")),
    "soft_storey": (_soft, ("stiffness_kn_m",)),
    "mass": (_mass, ("weight_kn",)),
    "geometry": (_adjacent, ("width_m",)),
    "weak_storey": (_weak, ("yield_shear_kn",)),
}


def _lapses(views: Sequence[Building], category: str) -> bool:
    """Whether the soft-storey and mass types are waived (7.3.2.2)."""
    count = len(views[0].storeys)
    if count <= 2:
        return count == 1 or category in "BCD"
    return all(map(_drifts_evenly, views))


def _drifts_evenly(building: Building) -> bool:
    if not (drifts := building.elastic_drifts) or not all(drifts):
        return False
    ratios = [drift / s.height_m for drift, s in zip(drifts, building.storeys, strict=True)]
    return all(tidy(own / above) <= _LAPSE_DRIFT_RATIO for own, above in pairwise(ratios[:-1]))
