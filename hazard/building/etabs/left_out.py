"""Earthquake cases that count, and that were not chosen or not exported."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from hazard.building.etabs.cases import Case, likely_earthquakes
from hazard.building.etabs.choices import Choices
from hazard.building.etabs.results import case_results
from hazard.building.etabs.storeys import Values, Workbook
from hazard.building.irregularities import TORSION_LIMITS
from hazard.building.model import Building
from hazard.notices import Notice
from hazard.text import Text, quoted


def cases_left_out(
    book: Workbook, choices: Choices, building: Building, direction: str
) -> Iterator[Notice]:
    """Both signs of eccentricity count, so a case may not be left out for a milder one."""
    if not (chosen := choices.earthquakes[direction]):
        return
    first, *more = chosen
    least = first.forces.get(direction, 0) / 4  # a case of torque alone has next to no shear
    others = [
        case
        for case in likely_earthquakes(choices.cases, direction)
        if case not in chosen and case.forces.get(direction, 0) >= least
    ]
    quiet = replace(book, about=[])
    results = {case.name: case_results(quiet, case, direction) for case in (*chosen, *others)}
    is_rigid = not building.flexible_diaphragms
    tested = [storey.name for storey in building.storeys if is_rigid and storey.has_diaphragm]

    def drifts(case: Case) -> Values:
        found = results[case.name]["max_drift_mm"] or results[case.name].get("drift_mm", {})
        return {name: drift / case.forces[direction] for name, drift in found.items()}

    def twists(case: Case) -> bool:
        ends, means = (results[case.name][key] for key in ("max_drift_mm", "mean_drift_mm"))
        return any(ends[name] > TORSION_LIMITS[0] * means[name] for name in tested if name in ends)

    for case in others:
        twins = [drifts(each) for each in chosen if each.is_twin_of(case, direction)]
        if twins and any(
            drift > 1.02 * max(twin.get(name, drift) for twin in twins)
            for name, drift in drifts(case).items()
        ):
            text = Text(
                "The case {name} has the same base shear as one that you chose, and larger drifts. "
                "It is probably the other eccentricity, and both count. Add it to `{argument}`."
            )
        elif not case.is_modal and twists(case) and not any(map(twists, chosen)):
            text = Text(
                "The static case {name} shows torsional irregularity, and those that you chose do "
                "not. They probably lack accidental torsion. Add it to them, or add that case to "
                "`{argument}`."
            )
        else:
            continue
        names = {"name": quoted(case.name), "argument": f"case_{direction}"}
        yield Notice("case_left_out", text.format(**names))

    more += (case for case in others if case.is_twin_of(first, direction))
    has_one_sign = not more and not first.is_modal and len(first.steps) == 1
    if has_one_sign and is_rigid and building.accidental_torsion and not _is_symmetric(building):
        text = Text(
            "The static case {name} has one step, and so one sign of eccentricity. Both signs "
            "count, and the modes do not show a symmetric plan. Export and choose the other too."
        )
        yield Notice("one_eccentricity", text.format(name=quoted(first.name)))


def _is_symmetric(building: Building) -> bool:
    """Whether one mode alone has mass among the first: the floors then sway without turning."""
    modes, period = building.modes or (), building.modal_period or 0
    swaying = [mode for mode in modes if mode.period_s > period / 2 and mode.mass_ratio >= 5e-5]
    return len(modes) >= 3 and len(swaying) == 1
