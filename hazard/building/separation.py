"""The distance that a building must keep from its neighbour and from the property line."""

from __future__ import annotations

from collections.abc import Iterator
from math import hypot

from hazard.building.basis import Basis, Rule
from hazard.building.checks import Check
from hazard.building.drift import DriftCheck
from hazard.building.steps import Steps
from hazard.building.torsion import amplifications
from hazard.text import Text

_SETBACK = Rule("setback", Text("Distance to the boundary", "Jarak ke batas lahan"), "setback")
_GAP = Rule("separation", Text("Building separation", "Pemisahan struktur"), "separation")

_EITHER = Text(
    "Give setback_mm to the property line, or gap_mm to the next structure.",
    "Isi setback_mm ke batas lahan, atau gap_mm ke struktur terdekat.",
)
_WITHOUT_TORSION = Text(
    "δM lacks the torsion that it must include.", "δM belum memuat torsi yang disyaratkan."
)


def separation_checks(basis: Basis, drift: DriftCheck | None) -> Iterator[Check]:
    steps = basis.steps()
    if drift is None:
        yield basis.lacking(_GAP, "displacement_mm", "setback_mm")
        return
    lacking = _add_inelastic_displacement(steps, basis, drift)
    for check in _distances(basis, steps):
        yield check.unless_lacking(_WITHOUT_TORSION, *lacking) if lacking else check


def _add_inelastic_displacement(steps: Steps, basis: Basis, drift: DriftCheck) -> list[str]:
    """Returns the keys without which δM may be too small."""
    building, factors = basis.building, amplifications(basis)
    ends, middles = building.known("max_displacement_mm"), building.known("mean_displacement_mm")
    moved = [abs(mm) for mm in (*(ends or ()), *(storey.elastic for storey in drift.storeys))]
    if ends and middles and factors:
        # Ax multiplies the accidental torsion only, so to multiply all of the twist is safe.
        pairs = zip(ends, middles, strict=True)
        moved += [abs(mean) + max(factors) * (abs(end) - abs(mean)) for end, mean in pairs]
    roof, cd, ie = drift.storeys[-1], building.system.cd, basis.design.ie
    scale = roof.displacement * ie / cd / roof.elastic if roof.elastic else 1.0
    formula = "{cd}·{largest}/{ie}" if round(scale, 6) == 1 else "{drift_scale}·{cd}·{largest}/{ie}"
    inputs = {"cd": cd, "ie": ie, "largest": max(moved), "drift_scale": scale}
    steps.add("inelastic", scale * cd * max(moved) / ie, formula, None, **inputs)
    lacks = {
        "max_displacement_mm": not ends and not building.flexible_diaphragms,
        "mean_displacement_mm": factors is None,
        "accidental_torsion": building.accidental_torsion is False,
    }
    return [key for key, is_lacking in lacks.items() if is_lacking]


def _distances(basis: Basis, steps: Steps) -> Iterator[Check]:
    building, own = basis.building, steps.figures["inelastic"]
    if building.setback_mm is not None:
        yield basis.compare(_SETBACK, steps.figure("distance", building.setback_mm), "≥", own)
    if building.gap_mm is not None:
        other = building.neighbour_displacement_mm or 0.0
        formula = "√({inelastic}² + {neighbour}²)"
        least = steps.figure("separation", hypot(own.value, other), formula, neighbour=other)
        check = basis.compare(_GAP, steps.figure("distance", building.gap_mm), "≥", least)
        is_known = building.neighbour_displacement_mm is not None
        yield check if is_known else check.unless_lacking(None, "neighbour_displacement_mm")
    elif building.setback_mm is None:
        yield basis.lacking(_GAP, "setback_mm", value=own, note=_EITHER)
