"""What the engineer knows of a building, in one direction. Each field's name ends in its unit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import accumulate

from hazard.errors import InvalidInputError, LimitExceededError
from hazard.quantities import tidy
from hazard.standard.base_shear import HEIGHT_RANGE
from hazard.standard.systems import System
from hazard.text import Text
from hazard.validation import check_number, check_optional, choose

MAX_STOREYS = 200
MAX_LOW_RISE_STOREYS = 4
REDUNDANCY_FACTORS = (1.0, 1.3)

# Wide enough for any building, and narrow enough to catch most wrong units.
STOREY_HEIGHT_RANGE = (0.5, 100.0)
FORCE_RANGE = (0.01, 1e8)
PERIOD_RANGE = (0.01, 30.0)
DISPLACEMENT_RANGE = (-1e4, 1e4)
R_RANGE = (1.0, 10.0)
I_RANGE = (0.5, 3.0)

TOO_MANY_STOREYS = Text(
    f"A building may have at most {MAX_STOREYS} storeys.",
    f"Bangunan paling banyak memiliki {MAX_STOREYS} tingkat.",
)
_NO_STOREYS = Text("The building has no storeys.", "Bangunan tidak memiliki tingkat.")
_BAD_RHO = Text("rho must be 1.0 or 1.3.", "rho harus 1,0 atau 1,3.")
_NOT_LOW_RISE = Text(
    "The low-rise drift limit is for up to 4 storeys; this building has {count}.",
    "Batas simpangan low-rise berlaku sampai 4 tingkat; bangunan ini memiliki {count}.",
)
_NOT_ON_EVERY_STOREY = Text(
    "Storey {number} has no {name}. Give it for every storey or for none.",
    "Tingkat {number} tidak memiliki {name}. Isi untuk semua tingkat atau kosongkan semuanya.",
)


class DriftLimit(StrEnum):
    """The rows of the allowed-drift table.

    `LOW_RISE` is up to 4 storeys, with partitions that are designed for the drift.
    """

    OTHER = "other"
    LOW_RISE = "low-rise"
    CANTILEVER_MASONRY = "cantilever-masonry"
    MASONRY = "masonry"


@dataclass(frozen=True)
class Storey:
    """A storey's height, with the seismic weight and elastic displacement of the floor above it."""

    height_m: float
    weight_kn: float | None = None
    displacement_mm: float | None = None
    name: str = ""

    def __post_init__(self) -> None:
        check_number("height_m", self.height_m, *STOREY_HEIGHT_RANGE)
        check_optional("weight_kn", self.weight_kn, *FORCE_RANGE)
        check_optional("displacement_mm", self.displacement_mm, *DISPLACEMENT_RANGE)


@dataclass(frozen=True)
class Factors2002:
    """The 2002 edition's own R and I, and the period to use there if it differs."""

    r: float
    i: float
    period_s: float | None = None

    def __post_init__(self) -> None:
        check_number("r", self.r, *R_RANGE)
        check_number("i", self.i, *I_RANGE)
        check_optional("period_s", self.period_s, *PERIOD_RANGE)


@dataclass(frozen=True)
class Building:
    """`storeys` run from the base up. Without `risk`, the site's risk category applies.

    `period_s` and `modal_base_shear_kn` come from the user's analysis, and `yield_displacement_mm`
    is the roof's displacement at first yield.
    """

    system: System
    storeys: Sequence[Storey]
    risk: str | None = None
    name: str = ""
    period_s: float | None = None
    modal_base_shear_kn: float | None = None
    rho: float | None = None
    drift_limit: DriftLimit = DriftLimit.OTHER
    yield_displacement_mm: float | None = None
    sni2002: Factors2002 | None = None

    def __post_init__(self) -> None:
        self._check_storeys()
        check_optional("period_s", self.period_s, *PERIOD_RANGE)
        check_optional("modal_base_shear_kn", self.modal_base_shear_kn, *FORCE_RANGE)
        check_optional(
            "yield_displacement_mm", self.yield_displacement_mm, 0, DISPLACEMENT_RANGE[1]
        )
        if isinstance(self.rho, bool) or self.rho not in (None, *REDUNDANCY_FACTORS):
            raise InvalidInputError(_BAD_RHO, "rho")
        object.__setattr__(self, "drift_limit", choose("drift_limit", self.drift_limit, DriftLimit))
        if self.drift_limit is DriftLimit.LOW_RISE and len(self.storeys) > MAX_LOW_RISE_STOREYS:
            raise InvalidInputError(_NOT_LOW_RISE.format(count=len(self.storeys)), "drift_limit")

    def _check_storeys(self) -> None:
        if not self.storeys:
            raise InvalidInputError(_NO_STOREYS, "storeys")
        if len(self.storeys) > MAX_STOREYS:
            raise LimitExceededError(TOO_MANY_STOREYS, "storeys")
        check_number("Σ height_m", self.height, *HEIGHT_RANGE)
        for name in ("weight_kn", "displacement_mm"):
            missing = [getattr(storey, name) is None for storey in self.storeys]
            if any(missing) and not all(missing):
                message = _NOT_ON_EVERY_STOREY.format(number=missing.index(True) + 1, name=name)
                raise InvalidInputError(message, name)

    @property
    def elevations(self) -> list[float]:
        """Each floor's height above the base, in m."""
        return [tidy(height) for height in accumulate(s.height_m for s in self.storeys)]

    @property
    def height(self) -> float:
        return self.elevations[-1]

    @property
    def storey_names(self) -> list[str]:
        return [storey.name or str(number) for number, storey in enumerate(self.storeys, 1)]

    @property
    def has_displacements(self) -> bool:
        return self.storeys[0].displacement_mm is not None

    def each_storey(self, name: str) -> list[float]:
        """`weight_kn` or `displacement_mm`, from the base up, for a calculation that needs it."""
        values = [getattr(storey, name) for storey in self.storeys]
        if None in values:
            message = Text("Every storey needs its {name}.", "Setiap tingkat memerlukan {name}.")
            raise InvalidInputError(message.format(name=name), name)
        return [float(value) for value in values]
