"""Mistakes in a building's input that would pass unseen, such as a wrong order or unit."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from math import inf, isclose

from hazard.building.model import Building
from hazard.building.questions import in_words
from hazard.notices import Notice
from hazard.text import Text, joined

# A roof that moves 1/100 of the height, typed in metres, shows half of this.
_LEAST_ROOF_DRIFT = 1 / 50_000
_RIGID_PERIOD = 0.2  # s; a building that is stiffer can really move so little
_LEAST_WEIGHT = 30.0  # kN
_LEAST_AGREEMENT = 0.8

_ROOF = re.compile(r"\b(roof|rooftop|atap|dak)\b")
_GROUND = re.compile(r"\b(base|ground|gf|dasar)\b")
_NUMBERED = re.compile(r"(\D*)(\d+)\D*")
_BASEMENT = re.compile(r"(b|bs|bsm|basement|besmen|lg|p)\W*|.*-")

_NOT_RISING = Notice(
    "displacements_not_rising",
    Text(
        "A floor moves less than the one below it. Check that the storeys run from the base up, "
        "and that these are displacements, not drifts."
    ),
)
_TINY = Notice(
    "displacements_tiny",
    Text(
        "The roof moves less than 1/50,000 of the height, so the displacements look like metres. "
        "They were read as mm. If they are in metres, multiply them by 1,000."
    ),
)
_LIGHT = Notice(
    "weights_tiny",
    Text(
        "No floor weighs as much as 30 kN. Check that the weights are in kN and have no thousands "
        "mark: 6.500 is six and a half."
    ),
)
_FROM_TABLES = Notice(
    "weights_from_tables",
    Text(
        "Floor weights come from load tables, and hold only what is listed: check that beams, "
        "columns and walls are. The dead loads rest on one secondary source, and SNI 1727 asks for "
        "the actual weights."
    ),
)


def input_notices(building: Building) -> list[Notice]:
    """The warnings, and then what there is to say of where the input came from."""
    from_tables = [_FROM_TABLES] if any(storey.floor for storey in building.storeys) else []
    return list(dict.fromkeys((*input_warnings(building), *building.notices, *from_tables)))


def input_warnings(building: Building) -> Iterator[Notice]:
    """For a building in one direction."""
    moved = [abs(mm) for mm in building.known("displacement_mm") or ()]
    weights = building.known("weight_kn")
    signs = {
        Text("their names run downwards"): _names_fall(
            [storey.name.casefold() for storey in building.storeys]
        ),
        Text("the last floor moves less than the first"): bool(moved) and moved[-1] < moved[0],
        Text("the first is the lightest and the last is the tallest"): not moved
        and not building.storeys[0].name
        and _has_roof_first_shape(building),
    }
    if any(signs.values()):
        seen = joined((sign for sign, is_seen in signs.items() if is_seen), "; ")
        yield Notice(
            "storeys_roof_first",
            Text(
                "The storeys look listed from the roof down, as ETABS lists them: {signs}. They "
                "were taken from the base up, so if they are, every result here is wrong. List the "
                "lowest storey first."
            ).format(signs=seen),
        )
    if moved != sorted(moved) and not building.known("drift_mm"):
        yield _NOT_RISING
    totals = [max(moved)] if moved else []
    totals += [sum(drifts)] if (drifts := building.elastic_drifts) else []
    is_rigid = (building.modal_period or inf) < _RIGID_PERIOD
    if totals and not is_rigid and min(totals) < building.height * 1000 * _LEAST_ROOF_DRIFT:
        yield _TINY
    if weights and max(weights) < _LEAST_WEIGHT:
        yield _LIGHT
    for key, other in _disagreements(building):
        yield Notice(
            "results_disagree",
            Text(
                "These do not agree: {key}, and {other}. Check their units, and that both are from "
                "one analysis, with the same scaling."
            ).format(key=in_words(key), other=in_words(other)),
        )


def _disagreements(building: Building) -> Iterator[tuple[str, str]]:
    """Each key whose values are too small beside those of another, and that other key."""

    def sizes(key: str) -> list[float]:
        return [abs(value) for value in building.known(key) or ()]

    drifts, moved = sum(building.elastic_drifts or ()), max(sizes("displacement_mm"), default=0.0)
    source = "drift_mm" if building.known("drift_mm") else "displacement_mm"
    # The drifts add up to at least the roof's displacement, and an end moves more than the centre.
    for key, total, other, least in (
        ("drift_mm", sum, "displacement_mm", moved),
        ("max_drift_mm", sum, source, drifts),
        ("amplified_drift_mm", sum, source, drifts),
        ("max_displacement_mm", max, "displacement_mm", moved),
    ):
        if (values := sizes(key)) and total(values) < _LEAST_AGREEMENT * least:
            yield key, other
    base, shears = building.modal_base_shear_kn, sizes("shear_kn")
    if building.is_modal and base and shears and not isclose(shears[0], base, rel_tol=0.02):
        yield "shear_kn", "modal_base_shear_kn"
    reaction = None if building.weight_below_kn else building.base_reaction_kn
    if reaction and shears and not isclose(shears[0], reaction, rel_tol=0.1):
        yield "shear_kn", "base_reaction_kn"


def _names_fall(names: list[str]) -> bool:
    if len(names) < 2:
        return False
    if _ROOF.search(names[0]) and not _ROOF.search(names[-1]):
        return True
    if _GROUND.search(names[-1]) and not _GROUND.search(names[0]):
        return True
    numbered = [found for name in names if (found := _NUMBERED.fullmatch(name))]
    # Basements count downwards from the ground, so B2 rightly comes before B1.
    steps = [
        int(upper[2]) - int(lower[2])
        for lower, upper in pairwise(numbered)
        if lower[1] == upper[1] and not _BASEMENT.fullmatch(lower[1])
    ]
    return sum(step < 0 for step in steps) > len(steps) / 2


def _has_roof_first_shape(building: Building) -> bool:
    """A roof is usually the lightest floor, and a ground storey the tallest."""
    weights, heights = building.known("weight_kn"), building.each_storey("height_m")
    if not weights or len(weights) < 3:
        return False
    return weights[0] < 0.9 * min(weights[1:]) and heights[-1] > max(heights[:-1])
