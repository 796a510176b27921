"""The shapes of answers about soil logs and buildings. Tests hold them to the library's."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, Field

from hazard.building.combinations import DesignMethod
from hazard.building.performance import Level
from hazard.soil.log import Special
from hazard.standard.base_shear import CsLimit
from hazard_api.http.models import Category, LookupOut, NoticeOut


def _about(description: str, example: object) -> Any:
    return Field(description=description, examples=[example])


class TermOut(BaseModel):
    """What a number stands for."""

    symbol: str = Field(examples=["V"])
    name: str = Field(examples=["Base shear"])
    unit: str = _about("Empty for a pure number.", "kN")
    clause: str = _about("Where it comes from: the standard, or `given` or `assumed`.", "clause 7")
    decimals: int = _about("How many decimals are worth showing.", 1)


class QuantityOut(TermOut):
    """A number with its symbol, unit and clause."""

    value: float = Field(examples=[1462.5])


class AverageOut(QuantityOut):
    """Σd / Σ(d/x) over the layers of the top 30 m that have the measure."""

    site_class: str = _about("The class that this value lies in.", "SD")
    thickness: float = _about("The thickness averaged over, in m.", 30)
    missing: float = _about("The thickness that should have the measure and lacks it, in m.", 0)
    counts_as: str | None = _about("The class that it contributes. Null if it is not used.", "SD")


class TriggerOut(BaseModel):
    """Soil that sets the class whatever the averages say."""

    code: str = Field(examples=["peat"])
    name: str = Field(examples=["peat or organic clay"])
    site_class: str = Field(examples=["SF"])
    limit: float = _about("It is met above this thickness, in m.", 3)
    thickness: float = _about("How much the log has, in m.", 0)
    is_met: bool = Field(examples=[False])
    clause: str = Field(examples=["clause 5"])


class SoilLayerOut(BaseModel):
    """A layer as it was read."""

    top: float = _about("In m.", 0)
    bottom: float = _about("In m.", 6)
    vs: float | None = _about("In m/s.", 170)
    n: float | None = _about("Blows per 0.3 m.", 10)
    su: float | None = _about("In kPa.", 55)
    pi: float | None = _about("In %.", 30)
    w: float | None = _about("In %.", 36)
    special: Special | None


class SoilOut(BaseModel):
    edition: str = Field(examples=["2019"])
    site_class: str = Field(examples=["SD"])
    name: str = Field(examples=["medium soil"])
    governed_by: list[str] = _about("Keys of `averages` and codes of `triggers`.", ["vs", "n"])
    reason: str = Field(examples=["Vs = 254.1 m/s; N = 20.6"])
    clause: str = Field(examples=["clause 5"])
    depth: float = _about("How deep the log goes, in m.", 30)
    averages: dict[str, AverageOut] = Field(description="Any of `vs`, `n`, `nch` and `su`.")
    triggers: list[TriggerOut]
    layers: list[SoilLayerOut]
    notices: list[NoticeOut]


class SystemOut(BaseModel):
    """A row of Table 12 (Table 9 in 2012), with the period coefficients of clause 7."""

    key: str = Field(examples=["concrete-special-moment-frame"])
    name: str = Field(examples=["concrete special moment frame"])
    abbreviations: list[str] = Field(examples=[["SRPMK"]])
    r: float = _about("Response modification coefficient.", 8)
    omega0: float = _about("Overstrength factor.", 3)
    cd: float = _about("Deflection amplification factor.", 5.5)
    ct: float = _about("Ct in Ta = Ct·hn^x.", 0.0466)
    x: float = _about("x in Ta = Ct·hn^x.", 0.9)
    limits: dict[str, str] = _about(
        "The height limit in m by design category. `NL` is no limit and `NP` not permitted; "
        "`*` has exceptions for low, light buildings.",
        dict.fromkeys("BCDEF", "NL"),
    )


class SystemsOut(BaseModel):
    systems: list[SystemOut]


class PermissionOut(BaseModel):
    """Whether the system is permitted in this design category, at this height."""

    permitted: bool | None = _about("Null for a system that is not in the table.", True)
    limit: str | None = _about("The table's entry.", "NL")
    has_exceptions: bool = _about("If true, the table's notes may allow more.", False)
    message: str
    clause: str = Field(examples=["Table 12"])


class GovernsOut(BaseModel):
    """The expression that gives Cs."""

    code: CsLimit
    message: str


class StoreyForceOut(BaseModel):
    name: str = Field(examples=["1"])
    elevation: float = _about("The floor's height above the base, in m.", 4.5)
    weight: float = _about("In kN.", 6800)
    cvx: float = _about("The floor's share of the base shear.", 0.0445)
    force: float = _about("At the floor, in kN.", 65.1)
    shear: float = _about("In the storey below the floor, in kN.", 1462.5)
    overturning: float = _about("At that storey's foot, in kN·m.", 23945)


class CombinationOut(BaseModel):
    method: DesignMethod
    overstrength: bool = _about("Whether Eh is Ω0·QE, and not ρ·QE.", False)
    formula: str = Field(examples=["1.2D + Ev + Eh + L"])
    expression: str = Field(examples=["1.2624 D + 1.3 QE + L"])
    clause: str = Field(examples=["clause 7"])
    cases: list[dict[str, float]] = _about(
        "Factors on D, L, Lr, R, W, Ex and Ey, for every alternative, direction and sign.",
        [{"D": 1.2624, "L": 1.0, "Ex": 1.3, "Ey": 0.39}],
    )


class _BuildingOut(BaseModel):
    name: str = Field(examples=["Six-storey office"])
    edition: str = Field(examples=["2019"])
    is_estimate: bool = _about("If true, the result is for screening, not for final design.", False)
    category: Category | None = _about("Seismic design category. Null for 2002.", "D")
    system: SystemOut | None = Field(description="Null for 2002.")
    site: LookupOut
    figures: dict[str, QuantityOut] = Field(description="Every step, in order.")
    columns: dict[str, TermOut] = Field(description="What the numbers in `storeys` stand for.")
    notices: list[NoticeOut] = Field(description="The site's, and the building's.")


class ShearOut(_BuildingOut):
    """`figures.v` is the base shear. 2002 has no permission, storeys or combinations."""

    permission: PermissionOut | None
    governs: GovernsOut | None
    storeys: list[StoreyForceOut] = Field(description="From the base up.")
    combinations: list[CombinationOut]


class ShearComparisonOut(BaseModel):
    is_estimate: bool = _about("Whether any edition's result rests on an estimate.", False)
    editions: dict[str, ShearOut] = Field(description="By year, the newest first.")
    skipped: dict[str, str] = Field(description="By year, why an edition has no result.")
    ratios: dict[str, float] = _about("The newer base shear over the older.", {"2019/2012": 1.46})


class StoreyDriftOut(BaseModel):
    name: str = Field(examples=["1"])
    height: float = _about("In m.", 4.5)
    elastic: float = _about("δxe, in mm.", 8.4)
    displacement: float = _about("δx = Cd·δxe/Ie, in mm.", 46.2)
    drift: float = _about("In mm.", 46.2)
    allowed: float = _about("In mm.", 69.23)
    ratio: float = _about("Drift over storey height.", 0.0103)
    passes: bool = Field(examples=[True])


class LevelOut(BaseModel):
    code: Level
    message: str = Field(examples=["Immediate Occupancy (IO)"])


class PerformanceOut(BaseModel):
    atc40: LevelOut = Field(description="By total and inelastic roof drift.")
    fema356: LevelOut = Field(description="By the largest storey drift.")


class DriftOut(_BuildingOut):
    passes: bool = _about("Whether every storey is within the allowed drift.", True)
    performance: PerformanceOut
    storeys: list[StoreyDriftOut] = Field(description="From the base up.")
