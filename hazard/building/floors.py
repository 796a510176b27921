"""A floor's weight from its area, use and finishes."""

from __future__ import annotations

from dataclasses import field
from typing import Annotated

from hazard.building.keys import Keys, Pressure, keys, one_of, within
from hazard.quantities import tidy
from hazard.standard import loads
from hazard.standard.loads import Finish, Material, Use
from hazard.units import GRAVITY

_Material = Annotated[Material, one_of(Material)]
_Finish = Annotated[Finish, one_of(Finish)]
_Amount = Annotated[float, within(0, 1e6)]


@keys
class Floor(Keys):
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
