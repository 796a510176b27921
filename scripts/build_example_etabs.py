"""Write docs/example/model.xlsx: the invented office of office.toml, in the tables of ETABS.

    python -m scripts.build_example_etabs

The results are those of a model with rigid floors, each free to move in x and y and to turn. Each
spectrum case has the mass moved by 5% of the plan, to one side. So the tables are consistent.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from scipy.linalg import eigh

import hazard
from hazard.arrays import Floats
from hazard.building.lateral_force import from_the_roof
from hazard.building.modal_shear import cqc_coefficients
from hazard.units import GRAVITY
from scripts.benchmark_etabs import Sheets, write
from scripts.loopback import keep_to_loopback

NAMES = ("LT2", "LT3", "LT4", "LT5", "LT6", "ATAP")
HEIGHTS = np.array([4.5, 3.6, 3.6, 3.6, 3.6, 3.6])  # m
WEIGHTS = np.array([6800, 6500, 6500, 6500, 6500, 4700.0])  # kN
LIVE = np.array([1700, 1700, 1700, 1700, 1700, 700.0])
STIFFNESS = np.outer([1, 1.25], [362e3, 345e3, 330e3, 310e3, 280e3, 225e3])  # kN/m, in x and y
PLAN = np.array([30.0, 24.0])
RIGIDITY_OFFSET = np.array([0.2, 0.15])  # from the middle of the plan
R = 8

# In the other direction, how far a point moves for each unit of its coordinate, as a floor turns.
_TURN = (-1, 1)
_DRIFTS = np.eye(6) - np.eye(6, k=-1)


def _along(axis: int, at: float) -> Floats:
    """From the floors' x, y and rotation to their movement along `axis`, on the line `at`."""
    return np.kron([axis == 0, axis == 1, _TURN[axis] * at], np.eye(6)).astype(float)


def _modes(mass_offset: Floats) -> tuple[Floats, Floats, Floats]:
    """The periods, the shapes in columns, and the mass matrix."""
    masses, turning = np.diag(WEIGHTS / GRAVITY), np.kron([0, 0, 1], np.eye(6))
    mass = turning.T @ masses @ turning * (PLAN**2).sum() / 12
    stiffness = np.zeros((18, 18))
    for axis in (0, 1):
        centre = _along(axis, mass_offset[1 - axis])
        mass += centre.T @ masses @ centre
        for side in (-0.47, 0.47):
            frame = _DRIFTS @ _along(axis, RIGIDITY_OFFSET[1 - axis] + side * PLAN[1 - axis])
            stiffness += frame.T @ np.diag(STIFFNESS[axis] / 2) @ frame
    squares, shapes = eigh(stiffness, mass)
    return 2 * np.pi / np.sqrt(squares), shapes, mass


def _participation(shapes: Floats, mass: Floats, axis: int) -> Floats:
    return np.asarray(shapes.T @ mass @ _along(axis, 0).sum(axis=0))


def _spectrum_case(site: hazard.SiteResult, axis: int, sign: int) -> dict[str, Floats]:
    """Each result by storey, in kN and mm, combined from the modes by CQC."""
    offset = sign * 0.05 * PLAN * [axis == 1, axis == 0]
    periods, shapes, mass = _modes(offset)
    accelerations = shapes * _participation(shapes, mass, axis) * site.sa(periods) * GRAVITY / R
    moved, correlation = (
        accelerations * 1000 * (periods / 2 / np.pi) ** 2,
        cqc_coefficients(1 / periods),
    )

    def peak(by_mode: Floats) -> Floats:
        return np.asarray(np.sqrt(np.einsum("si,ij,sj->s", by_mode, correlation, by_mode)))

    ends = [_along(axis, side * PLAN[1 - axis]) @ moved for side in (-0.5, 0.5)]
    floors, drifts = np.array(list(map(peak, ends))), np.array([peak(_DRIFTS @ e) for e in ends])
    return {
        "centre": peak(_along(axis, offset[1 - axis]) @ moved),
        "shear": peak(from_the_roof((_along(axis, 0) @ mass @ accelerations).T).T),
        "largest": floors.max(axis=0),
        "mean": floors.mean(axis=0),
        "largest_drift": drifts.max(axis=0),
        "mean_drift": drifts.mean(axis=0),
    }


def office_export() -> Sheets:
    site, sheets = hazard.lookup(ss=0.3, s1=0.25, site_class="SD"), Sheets()

    def table(title: str, headings: str, units: str = "") -> list[list[Any]]:
        names, stated = (
            headings.replace("*", "Output Case,Case Type,Step Type").split(","),
            units.split(","),
        )
        rows = [[f"TABLE:  {title}"], names, [""] * (len(names) - len(stated)) + stated]
        return sheets.setdefault(title.replace("Center Of Mass", "CM")[:31], rows)

    storeys = table("Story Definitions", "Tower,Name,Height", "m")
    patterns = table("Load Pattern Definitions", "Name,Type,Self Weight Multiplier")
    masses = table("Mass Summary by Story", "Story,UX,UY", "kg,kg")
    modes = table("Modal Participating Mass Ratios", "Case,Mode,Period,UX,UY", "sec,,")
    reactions = table("Base Reactions", "*,FX,FY,FZ", "kN,kN,kN")
    forces = table("Story Forces", "Story,*,Location,P,VX,VY", "kN,kN,kN")
    moved = table("Diaphragm Center Of Mass Displacements", "Story,Diaphragm,*,UX,UY,Z", "mm,mm,m")
    drifts = table("Story Drifts", "Story,*,Direction,Drift,Z", "m")
    ends = table("Story Max Over Avg Drifts", "Story,*,Direction,Max Drift,Avg Drift", "mm,mm")
    far = table("Story Max Over Avg Displacements", "Story,*,Direction,Maximum,Average", "mm,mm")

    downwards, z = list(enumerate(NAMES))[::-1], HEIGHTS.cumsum()
    storeys += (["T1", name, HEIGHTS[n]] for n, name in downwards)
    masses += ([name, *[WEIGHTS[n] / GRAVITY * 1000] * 2] for n, name in downwards)
    periods, shapes, mass = _modes(np.zeros(2))
    shares = [_participation(shapes, mass, axis) ** 2 * GRAVITY / WEIGHTS.sum() for axis in (0, 1)]
    modes += (["Modal", n + 1, periods[n], shares[0][n], shares[1][n]] for n in range(18))
    for case, kind, loads in (
        ("SW", "Dead", 0.75 * WEIGHTS),
        ("SIDL", "Super Dead", 0.25 * WEIGHTS),
        ("LL", "Live", LIVE),
    ):
        patterns.append([case, kind, int(case == "SW")])
        reactions.append([case, "LinStatic", "", 0, 0, loads.sum()])
        forces += (
            [name, case, "LinStatic", "", "Bottom", loads[n:].sum(), 0, 0] for n, name in downwards
        )
    for axis, sign in ((0, 1), (0, -1), (1, 1), (1, -1)):
        found, letter, unit = _spectrum_case(site, axis, sign), "XY"[axis], np.eye(2)[axis]
        named = [f"RS{letter}{'+' if sign > 0 else '-'}E", "LinRespSpec", "Max"]
        reactions.append([*named, *found["shear"][0] * unit, 0])
        for n, name in downwards:
            own = {key: values[n] for key, values in found.items()}
            forces.append([name, *named, "Bottom", 0, *own["shear"] * unit])
            moved.append([name, "D1", *named, *own["centre"] * unit, z[n]])
            drifts.append([name, *named, letter, own["largest_drift"] / HEIGHTS[n] / 1000, z[n]])
            ends.append([name, *named, letter, own["largest_drift"], own["mean_drift"]])
            far.append([name, *named, letter, own["largest"], own["mean"]])
    return {
        name: [[float(f"{c:.7g}") if isinstance(c, float) else c for c in row] for row in rows]
        for name, rows in sheets.items()
    }


if __name__ == "__main__":
    keep_to_loopback()
    write(Path(__file__).parents[1] / "docs/example/model.xlsx", office_export())
