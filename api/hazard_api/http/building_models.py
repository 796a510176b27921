"""The shapes of answers about buildings. Tests hold them to the library's."""

from __future__ import annotations

from typing import Any, Literal

from pydantic import BaseModel, Field

from hazard.building.checks.drift import StoreyDrift
from hazard.building.combinations import DesignMethod
from hazard.building.lateral_force import StoreyForce
from hazard.building.performance import Level
from hazard.building.verdicts import CheckResult
from hazard.standard.base_shear import CsLimit
from hazard_api.http.models import Category, LookupOut, NoticeOut, QuantityOut, TermOut, described

Direction = Literal["x", "y"]
Verdict = Literal["passes", "fails", "incomplete"]


class SystemOut(BaseModel):
    """A row of Table 12 (Table 9 in 2012), with its period coefficients."""

    key: str = Field(examples=["concrete-special-moment-frame"])
    row: str = described("Its row of Table 12. Empty for a system of your own.", "C.5")
    notes: list[str] = Field(description="The table's notes on it.")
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

    permitted: bool | None = described("Null where that is not known.", True)
    limit: str | None = described("The table's entry.", "NL")
    has_exceptions: bool = described("If true, the table's notes may allow more.", False)
    message: str
    clause: str = Field(examples=["clause 7.2.1, Table 12"])
    needs: list[str] = Field(description="The keys that could show that an exception applies.")


class FigureOut(QuantityOut):
    """A number, with how it was found."""

    formula: str | None = described("Null for a value that is given or looked up.", "Cs·W")
    working: str | None = described("The formula with its numbers.", "0.0390 × 37500.0")


class CheckOut(BaseModel):
    """One row of the table of checks."""

    code: str = described("Stable.", "stability")
    name: str = Field(examples=["P-delta stability"])
    clause: str = Field(examples=["clause 7.8.7, equation 45"])
    direction: Direction | None = Field(description="Null if it holds for the whole building.")
    where: str | None = described("The storey or the member that governs.", "2")
    result: CheckResult
    result_text: str = described("The result in words.", "passes")
    value: FigureOut | None
    value_text: str = described("As a table shows it.", "θ = 0.061")
    relation: str = described("How the value must stand to the limit.", "≤")
    limit: FigureOut | None
    limit_text: str = described("As a table shows it.", "≤ 0.091")
    message: str | None = Field(description="Why, what follows, and what input is lacking.")
    needs: list[str] = Field(description="The keys of the building that would settle it.")


class SeriesOut(TermOut):
    """One quantity over the height, from the base up, ready to plot."""

    key: Literal["shear", "drift", "theta"]
    storeys: list[str]
    elevations: list[float] = Field(description="The top of each storey, in m.")
    values: list[float]
    limits: list[float] = Field(
        description="For a shear, the lateral force method's beside your analysis's. May be empty."
    )


class GovernsOut(BaseModel):
    """The expression that gives Cs."""

    code: CsLimit
    message: str


class CombinationOut(BaseModel):
    method: DesignMethod
    overstrength: bool = described("Whether Eh is Ω0·QE, and not ρ·QE.", False)
    formula: str = Field(examples=["1.2D + Ev + Eh + L"])
    expression: str = Field(examples=["1.2624 D + 1.3 QE + L"])
    clause: str = Field(examples=["clause 4.2.2.3"])
    cases: list[dict[str, float]] = described(
        "Factors on D, L, Lr, R, W, Ex and Ey, for every alternative, direction and sign.",
        [{"D": 1.2624, "L": 1.0, "Ex": 1.3, "Ey": 0.39}],
    )


class _HeadingOut(BaseModel):
    name: str = Field(examples=["Six-storey office"])
    edition: str = Field(examples=["2019"])
    is_estimate: bool = described(
        "If true, the result is for screening, not for final design.", False
    )
    category: Category | None = described("Seismic design category. Null for 2002.", "D")
    system: SystemOut | None = Field(description="Null for 2002.")
    site: LookupOut
    notices: list[NoticeOut] = Field(description="The site's, and the building's.")


class _StepsOut(BaseModel):
    figures: dict[str, FigureOut] = Field(description="Every step, in order.")
    columns: dict[str, TermOut] = Field(description="What the numbers in `storeys` stand for.")


class BuildingOut(_HeadingOut, _StepsOut):
    direction: Direction | None = Field(description="Null for a building in one direction.")


class _DirectionOut(BuildingOut):
    checks: list[CheckOut]
    series: list[SeriesOut]


class ShearOut(_DirectionOut):
    """`figures.v` is the base shear. 2002 has no permission, storeys or combinations."""

    permission: PermissionOut | None
    method: CheckOut | None = Field(description="Whether this method is permitted.")
    governs: GovernsOut | None
    storeys: list[StoreyForce] = Field(description="From the base up.")
    combinations: list[CombinationOut]


class ShearComparisonOut(BaseModel):
    is_estimate: bool = described("Whether any edition's result rests on an estimate.", False)
    editions: dict[str, ShearOut] = Field(description="By year, the newest first.")
    skipped: dict[str, str] = Field(description="By year, why an edition has no result.")
    ratios: dict[str, float] = described(
        "The newer base shear over the older.", {"2019/2012": 1.46}
    )


class LevelOut(BaseModel):
    code: Level
    message: str = Field(examples=["Immediate Occupancy (IO)"])


class PerformanceOut(BaseModel):
    atc40: LevelOut = Field(description="By total and inelastic roof drift.")
    fema356: LevelOut = Field(description="By the largest storey drift.")


class DriftOut(_DirectionOut):
    passes: bool = described("Whether no storey is over the limit of drift or of θ.", True)
    verdict: Verdict = Field(description="`incomplete` if nothing fails, but input is lacking.")
    performance: PerformanceOut
    storeys: list[StoreyDrift] = Field(description="From the base up.")


class ForceTablesOut(_StepsOut):
    system: SystemOut
    storeys: list[StoreyForce]


class DriftTablesOut(_StepsOut):
    system: SystemOut
    storeys: list[StoreyDrift]


class DirectionResultOut(BaseModel):
    """The calculations behind the checks of one direction."""

    direction: Direction | None
    force: ForceTablesOut | None = Field(description="Null without weights.")
    drift: DriftTablesOut | None = Field(description="Null without displacements.")
    series: list[SeriesOut]


class BuildingCheckOut(_HeadingOut):
    verdict: Verdict = Field(description="A check that lacks input never counts as passed.")
    summary: str = Field(description="The verdict and the counts, in words.")
    counts: dict[CheckResult, int]
    checks: list[CheckOut]
    directions: list[DirectionResultOut]


class WorkbookCheckOut(BuildingCheckOut):
    building: dict[str, Any] = Field(
        description="What was read, as the other routes take it. It is a building file too."
    )


class ComponentOut(BaseModel):
    """`figures.fp` is the horizontal force, and `figures.fp_vertical` the vertical one."""

    edition: str = Field(examples=["2019"])
    is_estimate: bool
    site: LookupOut
    figures: dict[str, FigureOut] = Field(description="Every step, in order.")
    notices: list[NoticeOut]
