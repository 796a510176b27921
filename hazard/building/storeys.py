"""A storey as a building file gives it, and its floor's weight from the load tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import field, fields, replace
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from hazard.building.field_types import (
    FORCE_RANGE,
    FileTable,
    Force,
    Movement,
    Name,
    Pressure,
    file_table,
    one_of,
    within,
)
from hazard.errors import InvalidInputError, LimitExceededError
from hazard.quantities import tidy
from hazard.standard import loads
from hazard.standard.loads import Finish, Material, Use
from hazard.text import Text
from hazard.units import GRAVITY
from hazard.validation import check_number

MAX_STOREYS = 200

_TOO_MANY_STOREYS = Text("A building may have at most {most} storeys.").format(most=MAX_STOREYS)

_Material = Annotated[Material, one_of(Material)]
_Finish = Annotated[Finish, one_of(Finish)]
_Amount = Annotated[float, within(0, 1e6)]


@file_table
class Floor(FileTable):
    """What a floor is made of and used for. Only what is listed is weighed.

    Attributes:
        area_m2: The floor's area, in m².
        use: The row of the live-load table.
        layers_mm: By material, the thickness of a layer over the whole floor, in mm.
        finishes: The coverings over the whole floor. A floor tile is taken as 1 cm thick.
        volumes_m3: By material, the volume of the beams, columns and walls, in m³.
        areas_m2: The area of each wall or covering that is not over the whole floor, in m².
        dead_kpa: Any other dead load, such as ceilings, services or a roof garden, in kN/m².
        partitions_kpa: Movable partitions, in kN/m². Any value above 0 counts as at least 0.48.
        equipment_kn: Permanent equipment, in kN.
    """

    area_m2: Annotated[float, within(1, 1e6)]
    use: Annotated[Use, one_of(Use)]
    layers_mm: dict[_Material, Annotated[float, within(1, 3000)]]
    finishes: tuple[_Finish, ...] = ()
    volumes_m3: dict[_Material, _Amount] = field(default_factory=dict)
    areas_m2: dict[_Finish, _Amount] = field(default_factory=dict)
    dead_kpa: Pressure = 0.0
    partitions_kpa: Pressure = 0.0
    equipment_kn: _Amount = 0.0

    @property
    def dead_kn(self) -> float:
        """The dead load, with partitions and equipment."""
        layers = [(kind, self.area_m2 * mm / 1000) for kind, mm in self.layers_mm.items()]
        coverings = [(kind, self.area_m2) for kind in self.finishes]
        kg = sum(loads.DENSITIES[kind] * m3 for kind, m3 in (*layers, *self.volumes_m3.items()))
        kg += sum(loads.FINISHES[kind] * m2 for kind, m2 in (*coverings, *self.areas_m2.items()))
        partitions = self.partitions_kpa and max(self.partitions_kpa, loads.LEAST_PARTITIONS)
        return kg * GRAVITY / 1000 + (self.dead_kpa + partitions) * self.area_m2 + self.equipment_kn

    @property
    def live_kn(self) -> float:
        """The live load, not reduced."""
        return loads.LIVE_LOADS[self.use] * self.area_m2

    @property
    def seismic_weight_kn(self) -> float:
        """The dead load, and a quarter of the live load of storage."""
        return tidy(self.dead_kn + loads.SEISMIC_SHARES.get(self.use, 0.0) * self.live_kn)


@file_table
class StoreyDirection(FileTable):
    """A storey in one direction. Movements are elastic, and all are from one analysis.

    Attributes:
        displacement_mm: Of the floor above, at its centre of mass, in mm.
        drift_mm: The storey's drift, in mm. By default, the difference of the displacements.
        shear_kn: The storey's shear in that analysis, in kN.
        max_drift_mm: The larger drift of the two ends, with accidental torsion and Ax = 1, in mm.
        mean_drift_mm: The mean drift of the two ends, in mm.
        max_displacement_mm: The larger displacement of the floor's two ends, likewise, in mm.
        mean_displacement_mm: The mean displacement of the two ends, in mm.
        amplified_drift_mm: The larger drift of the two ends, with Ax applied, in mm.
        stiffness_kn_m: The storey's shear over its drift, in kN/m.
        yield_shear_kn: The storey's lateral strength, in kN.
        post_yield_ratio: Its stiffness after yield, over the stiffness before.
        beta: β, its shear demand over its capacity. By default 1.
        width_m: The width of the force-resisting system, in m.
    """

    displacement_mm: Movement | None = None
    drift_mm: Movement | None = None
    shear_kn: Force | None = None
    max_drift_mm: Movement | None = None
    mean_drift_mm: Movement | None = None
    max_displacement_mm: Movement | None = None
    mean_displacement_mm: Movement | None = None
    amplified_drift_mm: Movement | None = None
    stiffness_kn_m: Annotated[float, within(1, 1e12)] | None = None
    yield_shear_kn: Force | None = None
    post_yield_ratio: Annotated[float, within(-0.5, 1)] | None = None
    beta: Annotated[float, within(0.01, 1)] | None = None
    width_m: Annotated[float, within(0.1, 999)] | None = None

    def __post_init__(self) -> None:
        for name in ("drift_mm", "displacement_mm"):
            largest, mean = getattr(self, f"max_{name}"), getattr(self, f"mean_{name}")
            if largest is not None and mean is not None and abs(largest) < abs(mean):
                raise InvalidInputError(
                    Text("max_{name} cannot be less than mean_{name}.").format(name=name),
                    f"max_{name}",
                )


@file_table
class Storey(StoreyDirection):
    """A storey, with the floor above it.

    Attributes:
        height_m: The storey's own height, in m.
        name: By default, its number from the base.
        count: How many storeys are like this one.
        weight_kn: The floor's seismic weight, in kN.
        vertical_load_kn: The floor's own dead and live load, for P-delta, in kN.
        floor: The floor's area, use and finishes, from which those two are worked out.
        has_diaphragm: False for a floor, such as a stair roof, that is not tested for torsion.
        x: What holds in direction x only.
        y: What holds in direction y only.
    """

    height_m: Annotated[float, within(0.5, 100)]
    name: Name = ""
    count: Annotated[int, within(1, MAX_STOREYS)] = 1
    weight_kn: Force | None = None
    vertical_load_kn: Annotated[float, within(0, 1e8)] | None = None
    floor: Floor | None = None
    has_diaphragm: bool = True
    x: StoreyDirection | None = None
    y: StoreyDirection | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.count > 1 and any(
            p and p.displacement_mm is not None for p in (self, self.x, self.y)
        ):
            raise InvalidInputError(
                Text("Storeys with a displacement cannot share a count; list each one."), "count"
            )
        if floor := self.floor:
            if self.weight_kn not in (None, floor.seismic_weight_kn):
                raise InvalidInputError(Text("Give weight_kn or floor, not both."), "weight_kn")
            check_number("weight_kn", floor.seismic_weight_kn, *FORCE_RANGE)
            object.__setattr__(self, "weight_kn", floor.seismic_weight_kn)
            if self.vertical_load_kn is None:
                object.__setattr__(self, "vertical_load_kn", floor.dead_kn + floor.live_kn)


def _not_too_many(entries: object) -> object:
    """Before each entry is checked, so that a long list is refused at once."""
    if isinstance(entries, list | tuple) and len(entries) > MAX_STOREYS:
        raise LimitExceededError(_TOO_MANY_STOREYS, "storeys")
    return entries


def _one_by_one(entries: Sequence[Storey]) -> tuple[Storey, ...]:
    if not entries:
        raise InvalidInputError(Text("The building has no storeys."), "storeys")
    if sum(entry.count for entry in entries) > MAX_STOREYS:
        raise LimitExceededError(_TOO_MANY_STOREYS, "storeys")
    return tuple(storey for entry in entries for storey in _alike(entry))


def _alike(entry: Storey) -> Iterator[Storey]:
    if entry.count == 1:
        yield entry
        return
    for number in range(1, entry.count + 1):
        yield replace(entry, count=1, name=entry.name and f"{entry.name[:96]} {number}")


Storeys = Annotated[tuple[Storey, ...], BeforeValidator(_not_too_many), AfterValidator(_one_by_one)]
_ON_ANY_STOREY = ("yield_shear_kn", "post_yield_ratio", "beta")
ON_EVERY_STOREY = [
    "weight_kn",
    *(key.name for key in fields(StoreyDirection) if key.name not in _ON_ANY_STOREY),
]
# What changes with the load case. Drifts with Ax are given once, for the worst case.
OF_A_CASE = (
    *("displacement_mm", "drift_mm", "shear_kn", "stiffness_kn_m"),
    *("max_drift_mm", "mean_drift_mm", "max_displacement_mm", "mean_displacement_mm"),
)
