"""What torsional irregularity asks for: the factor Ax, and drifts at the edges."""

from __future__ import annotations

from typing import NamedTuple

from hazard.building.sited_building import Rule, SitedBuilding
from hazard.building.verdicts import Check, CheckResult
from hazard.quantities import tidy
from hazard.text import Text, joined

_CATEGORIES = "CDEF"
_ENDS = ("max_displacement_mm", "mean_displacement_mm")

_AX = Rule("ax", Text("Torsion amplification"), "ax")

_ONLY_WITH_H1 = Text("Ax applies only with torsional irregularity, in categories C to F.")


class EdgeDrifts(NamedTuple):
    """The elastic drifts to check, in mm, and the keys without which they may be too small."""

    drifts: list[float]
    note: Text | None = None
    needs: tuple[str, ...] = ()


def _has_torsion(sited: SitedBuilding) -> bool | None:
    return sited.category in _CATEGORIES and sited.irregularities.has_any("H1a")


def _is_in_model(sited: SitedBuilding) -> bool:
    return sited.building.is_modal and bool(sited.building.torsion_in_model)


def amplifications(sited: SitedBuilding) -> list[float] | None:
    """Each floor's Ax, or None if it applies and cannot be worked out."""
    if not _has_torsion(sited) or _is_in_model(sited):
        return [1.0] * len(sited.building.storeys)
    largest, mean = map(sited.building.known, _ENDS)
    if not largest or not mean:
        return None
    return [
        tidy(min(max((end / (1.2 * middle)) ** 2, 1), 3)) if middle else 3.0 if end else 1.0
        for end, middle in zip(largest, mean, strict=True)
    ]


def edge_drifts(sited: SitedBuilding) -> EdgeDrifts:
    """The drifts at the centre of mass, unless torsional irregularity moves them to the edges."""
    building = sited.building
    drifts = building.elastic_drifts or []
    if (has_torsion := _has_torsion(sited)) is None:
        return EdgeDrifts(
            drifts,
            Text(
                "If there is torsional irregularity, the drift at the edges counts, and it is "
                "larger."
            ),
            ("irregularities.H1a",),
        )
    needs_accidental = has_torsion or (sited.category == "B" and sited.irregularities.found("H1b"))
    needs = (
        ("accidental_torsion",) if needs_accidental and building.accidental_torsion is False else ()
    )
    if not has_torsion:
        return EdgeDrifts(drifts, None, needs)
    amplified, plain = building.known("amplified_drift_mm"), building.known("max_drift_mm")
    edges = amplified or plain or drifts
    drifts = [max(middle, abs(edge)) for middle, edge in zip(drifts, edges, strict=True)]
    is_whole = amplified or (plain and max(amplifications(sited) or [3]) == 1)
    return EdgeDrifts(
        drifts,
        Text("With torsional irregularity, the drift is taken at the edges, with Ax applied."),
        needs if is_whole else (*needs, "amplified_drift_mm"),
    )


def ax_check(sited: SitedBuilding) -> Check:
    building, has_torsion = sited.building, _has_torsion(sited)
    if has_torsion is False or _is_in_model(sited):
        note = (
            _ONLY_WITH_H1
            if has_torsion is False
            else Text("No Ax applies, as the modal model holds the accidental torsion.")
        )
        return sited.check(
            _AX, CheckResult.NOT_APPLICABLE, note, is_stated=has_torsion is not False
        )
    if has_torsion is None:
        return sited.lacking(_AX, "irregularities.H1a", note=_ONLY_WITH_H1)
    if (factors := amplifications(sited)) is None:
        return sited.lacking(_AX, *_ENDS)
    index = factors.index(max(factors))
    largest, mean = (abs(building.each_storey(key)[index]) for key in _ENDS)
    formula = "min(max(({largest}/(1.2·{mean}))², 1), 3)"
    each = (
        Text("{name} {ax:.2f}").format(name=f"{name}:", ax=ax)
        for name, ax in zip(building.storey_names, factors, strict=True)
    )
    check = sited.check(
        _AX,
        CheckResult.REQUIRED,
        Text("Multiply each floor's accidental torsion by its Ax: {factors}.").format(
            factors=joined(each, "; ")
        ),
        value=sited.steps().figure("ax", factors[index], formula, largest=largest, mean=mean),
        where=building.storey_names[index],
    )
    if building.accidental_torsion is False:
        return check.incomplete_unless_failed(None, "accidental_torsion")
    return check
