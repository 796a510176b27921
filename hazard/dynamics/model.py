"""The storey model, or shear building, and its natural modes. Units are t, kN, m and s."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from hazard.arrays import Floats
from hazard.building.input_warnings import input_notices
from hazard.building.lateral_force import LateralForce, from_the_roof
from hazard.building.model import Building
from hazard.errors import InvalidInputError, NoResultError
from hazard.notices import Notice
from hazard.shapes import Key, Shape, Shaped
from hazard.standard.base_shear import approximate_period
from hazard.text import Text, quoted
from hazard.units import GRAVITY

FIRST_PERIOD_RANGE = (0.01, 30.0)  # s
_SAME_PERIOD = 0.1
_FAR_FROM_TA = 5.0  # a stiffness in N/m or kN/mm moves the period 32 times

PLANAR_MODEL = Notice(
    "storey_model",
    Text(
        "This is a storey model, with one sideways freedom a floor and no torsion. The standard "
        "asks for a 3D model. Use this result for early design, or to check a 3D analysis."
    ),
)


class DampingModel(StrEnum):
    """How viscous damping is shared among the modes of the elastic building.

    Attributes:
        MODAL: Every mode has the same ratio.
        RAYLEIGH: In proportion to mass and initial stiffness. Modes 1 and 3 have the ratio, or
            the first and the last where there are fewer than three.
    """

    MODAL = "modal"
    RAYLEIGH = "rayleigh"


@dataclass(frozen=True, eq=False)
class Modes(Shaped):
    """All natural modes of a storey model, the longest period first.

    Attributes:
        periods: In s.
        shapes: One row a mode, from the lowest floor up. The largest value of a row is 1 or -1,
            and the roof's is positive.
        participation: The participation factor Γ of each shape.
        mass_ratios: Each mode's effective mass over the whole mass. They add up to 1.
    """

    periods: Floats
    shapes: Floats
    participation: Floats
    mass_ratios: Floats

    _shape = Shape(
        "periods shapes participation mass_ratios",
        periods=Key(decimals=10),
        shapes=Key(kind=list[list[float]], decimals=10),
        participation=Key(decimals=10),
        mass_ratios=Key(decimals=10),
    )

    @property
    def frequencies(self) -> Floats:
        """Circular frequencies ω, in rad/s."""
        return 2 * np.pi / self.periods

    def count_for(self, mass_ratio: float = 0.9) -> int:
        """How many of the first modes hold this share of the mass."""
        return int(np.searchsorted(np.cumsum(self.mass_ratios), mass_ratio - 1e-9)) + 1


@dataclass(frozen=True, eq=False)
class StoreyModel:
    """Floor masses on bilinear storey springs. Every array runs from the base up.

    Attributes:
        heights: Of the storeys.
        masses: Of the floors.
        stiffness: Of the storeys, before they yield.
        yield_shears: Infinite for a storey that stays elastic.
        post_yield_ratios: The stiffness after yield over the stiffness before.
        geometric: P/h, the stiffness that each storey loses to P-delta.
    """

    heights: Floats
    masses: Floats
    stiffness: Floats
    yield_shears: Floats
    post_yield_ratios: Floats
    geometric: Floats

    @property
    def can_yield(self) -> bool:
        return bool(np.isfinite(self.yield_shears).any())

    @property
    def yield_drifts(self) -> Floats:
        return self.yield_shears / self.stiffness

    @property
    def net_stiffness(self) -> Floats:
        return self.stiffness - self.geometric

    @property
    def yielding_stiffness(self) -> Floats:
        """The part of the stiffness that a storey loses when it yields."""
        return self.stiffness * (1 - self.post_yield_ratios)

    @cached_property
    def modes(self) -> Modes:
        # The frequencies are the singular values of √k·D/√m, where D takes floor displacements to
        # drifts. Unlike the eigenvalues of K, they stay accurate beside a nearly rigid storey.
        count, root_mass = len(self.masses), np.sqrt(self.masses)
        to_drifts = np.eye(count) - np.eye(count, k=-1)
        factor = np.sqrt(self.net_stiffness)[:, None] * to_drifts / root_mass
        _, frequencies, vectors = np.linalg.svd(factor)
        shapes = vectors[::-1] / root_mass
        shapes /= np.copysign(np.abs(shapes).max(axis=1), shapes[:, -1])[:, None]
        excitation = shapes @ self.masses
        participation = excitation / (shapes**2 @ self.masses)
        mass_ratios = participation * excitation / self.masses.sum()
        return Modes(2 * np.pi / frequencies[::-1], shapes, participation, mass_ratios)

    def damping_ratios(self, ratio: float, kind: DampingModel) -> Floats:
        """The damping ratio of each mode."""
        omega = self.modes.frequencies
        if kind is DampingModel.MODAL:
            return np.full_like(omega, ratio)
        first, other = omega[0], omega[:3][-1]
        return np.asarray(ratio * (first * other / omega + omega) / (first + other))

    def roof_at_first_yield(self) -> float:
        """The roof's displacement when a push in the shape of the first mode yields a storey."""
        shape = self.modes.shapes[0]
        return float(shape[-1] / (drifts_of(shape) / self.yield_drifts).max())


def storey_model(building: Building, *, linear: bool = True, p_delta: bool = False) -> StoreyModel:
    """The model of a building in one direction. A floor with no vertical load takes its weight."""
    heights, weights, stiffness = (
        np.array(building.each_storey(key)) for key in ("height_m", "weight_kn", "stiffness_kn_m")
    )
    storeys = building.storeys
    loads = [s.weight_kn if s.vertical_load_kn is None else s.vertical_load_kn for s in storeys]
    model = StoreyModel(
        heights=heights,
        masses=weights / GRAVITY,
        stiffness=stiffness,
        yield_shears=np.array([np.inf if linear else s.yield_shear_kn or np.inf for s in storeys]),
        post_yield_ratios=np.array([s.post_yield_ratio or 0.0 for s in storeys]),
        geometric=p_delta * from_the_roof(np.array(loads)) / heights,
    )
    if model.net_stiffness[weakest := model.net_stiffness.argmin()] <= 0:
        name, lost = quoted(building.storey_names[weakest]), model.geometric[weakest]
        raise NoResultError(
            Text(
                "Storey {name} collapses under the vertical load alone: P/h is {lost:.0f} kN/m, "
                "and its stiffness is only {stiffness:.0f} kN/m."
            ).format(name=name, lost=lost, stiffness=stiffness[weakest])
        )
    (low, high), period = FIRST_PERIOD_RANGE, model.modes.periods[0]
    if not low <= period <= high:
        message = Text(
            "The storeys give a first period of {period:.3g} s, outside {low:g} to {high:g} s. "
            "Check that stiffness_kn_m is in kN/m and weight_kn is in kN."
        ).format(period=period, low=low, high=high)
        raise InvalidInputError(message, "stiffness_kn_m")
    return model


def model_notices(building: Building, modes: Modes) -> list[Notice]:
    """What to know about any result of this model."""
    notices = [PLANAR_MODEL, *input_notices(building)]
    given, found = building.analysed_period, modes.periods[0]
    if given and abs(found / given - 1) > _SAME_PERIOD:
        notices.append(
            Notice(
                "period_differs",
                Text(
                    "The building gives a period of {given:.3f} s, but its storey stiffnesses give "
                    "{found:.3f} s, which is used. Check the stiffnesses. A storey model fits "
                    "frames better than walls."
                ).format(given=given, found=found),
            )
        )
    ta = approximate_period(building.system.ct, building.system.x, building.height).item()
    if max(found / ta, ta / found) > _FAR_FROM_TA:
        notices.append(
            Notice(
                "period_unusual",
                Text(
                    "The storeys give a first period of {period:.3g} s, far from the {ta:.3g} s "
                    "that is usual for this system and height. Check that stiffness_kn_m is in "
                    "kN/m and weight_kn is in kN."
                ).format(period=found, ta=ta),
            )
        )
    return notices


def force_notices(force: LateralForce) -> list[Notice]:
    """The notices of a lateral force that stands beside another method, for scale or comparison.

    Whether that force may itself be designed for is not the question here.
    """
    return [
        notice
        for notice in force.notices
        if not notice.code.startswith("method_") and not notice.code.endswith("_incomplete")
    ]


def drifts_of(displacements: Floats) -> Floats:
    """Storey drifts from floor displacements, along the last axis."""
    return np.diff(displacements, prepend=0.0)
