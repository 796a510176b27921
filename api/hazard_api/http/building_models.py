"""The shapes of answers about soil logs and buildings. Tests hold them to the library's."""

from __future__ import annotations

from pydantic import BaseModel, Field

from hazard.building.combinations import DesignMethod
from hazard.building.performance import Level
from hazard.standard.base_shear import CsLimit
from hazard_api.http.models import Category, LookupOut, NoticeOut, QuantityOut, TermOut, described


class SystemOut(BaseModel):
    """A row of Table 12 (Table 9 in 2012), with the period coefficients of clause 7."""

    key: str = Field(examples=["concrete-special-moment-frame"])
    name: str = Field(examples=["concrete special moment frame"])
    abbreviations: list[str] = Field(examples=[["SRPMK"]])
    r: float = described("Response modification coefficient.", 8)
    omega0: float = described("Overstrength factor.", 3)
    cd: float = described("Deflection amplification factor.", 5.5)
    ct: float = described("Ct in Ta = Ct·hn^x.", 0.0466)
    x: float = described("x in Ta = Ct·hn^x.", 0.9)
    limits: dict[str, str] = described(
        "The height limit in m by design category. `NL` is no limit and `NP` not permitted; "
        "`*` has exceptions for low, light buildings.",
        dict.fromkeys("BCDEF", "NL"),
    )


class SystemsOut(BaseModel):
    systems: list[SystemOut]


class PermissionOut(BaseModel):
    """Whether the system is permitted in this design category, at this height."""

    permitted: bool | None = described("Null for a system that is not in the table.", True)
    limit: str | None = described("The table's entry.", "NL")
    has_exceptions: bool = described("If true, the table's notes may allow more.", False)
    message: str
    clause: str = Field(examples=["Table 12"])


class GovernsOut(BaseModel):
    """The expression that gives Cs."""

    code: CsLimit
    message: str


class StoreyForceOut(BaseModel):
    name: str = Field(examples=["1"])
    elevation: float = described("The floor's height above the base, in m.", 4.5)
    weight: float = described("In kN.", 6800)
    cvx: float = described("The floor's share of the base shear.", 0.0445)
    force: float = described("At the floor, in kN.", 65.1)
    shear: float = described("In the storey below the floor, in kN.", 1462.5)
    overturning: float = described("At that storey's foot, in kN·m.", 23945)


class CombinationOut(BaseModel):
    method: DesignMethod
    overstrength: bool = described("Whether Eh is Ω0·QE, and not ρ·QE.", False)
    formula: str = Field(examples=["1.2D + Ev + Eh + L"])
    expression: str = Field(examples=["1.2624 D + 1.3 QE + L"])
    clause: str = Field(examples=["clause 7"])
    cases: list[dict[str, float]] = described(
        "Factors on D, L, Lr, R, W, Ex and Ey, for every alternative, direction and sign.",
        [{"D": 1.2624, "L": 1.0, "Ex": 1.3, "Ey": 0.39}],
    )


class BuildingOut(BaseModel):
    name: str = Field(examples=["Six-storey office"])
    edition: str = Field(examples=["2019"])
    is_estimate: bool = described(
        "If true, the result is for screening, not for final design.", False
    )
    category: Category | None = described("Seismic design category. Null for 2002.", "D")
    system: SystemOut | None = Field(description="Null for 2002.")
    site: LookupOut
    figures: dict[str, QuantityOut] = Field(description="Every step, in order.")
    columns: dict[str, TermOut] = Field(description="What the numbers in `storeys` stand for.")
    notices: list[NoticeOut] = Field(description="The site's, and the building's.")


class ShearOut(BuildingOut):
    """`figures.v` is the base shear. 2002 has no permission, storeys or combinations."""

    permission: PermissionOut | None
    governs: GovernsOut | None
    storeys: list[StoreyForceOut] = Field(description="From the base up.")
    combinations: list[CombinationOut]


class ShearComparisonOut(BaseModel):
    is_estimate: bool = described("Whether any edition's result rests on an estimate.", False)
    editions: dict[str, ShearOut] = Field(description="By year, the newest first.")
    skipped: dict[str, str] = Field(description="By year, why an edition has no result.")
    ratios: dict[str, float] = described(
        "The newer base shear over the older.", {"2019/2012": 1.46}
    )


class StoreyDriftOut(BaseModel):
    name: str = Field(examples=["1"])
    height: float = described("In m.", 4.5)
    elastic: float = described("δxe, in mm.", 8.4)
    displacement: float = described("δx = Cd·δxe/Ie, in mm.", 46.2)
    drift: float = described("In mm.", 46.2)
    allowed: float = described("In mm.", 69.23)
    ratio: float = described("Drift over storey height.", 0.0103)
    passes: bool = Field(examples=[True])


class LevelOut(BaseModel):
    code: Level
    message: str = Field(examples=["Immediate Occupancy (IO)"])


class PerformanceOut(BaseModel):
    atc40: LevelOut = Field(description="By total and inelastic roof drift.")
    fema356: LevelOut = Field(description="By the largest storey drift.")


class DriftOut(BuildingOut):
    passes: bool = described("Whether every storey is within the allowed drift.", True)
    performance: PerformanceOut
    storeys: list[StoreyDriftOut] = Field(description="From the base up.")
