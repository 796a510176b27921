"""The parts of a building's answers that those of the storey model share."""

from pydantic import BaseModel

from hazard.building.checks.drift import DriftCheck
from hazard.building.performance import Performance
from hazard.building.steps import Figure
from hazard.building.verdicts import Check
from hazard.standard.systems import System
from hazard_api.http.answers import Category, Direction, answer
from hazard_api.http.models import LookupOut, NoticeOut, TermOut

CheckOut, DriftOut, FigureOut = answer(Check), answer(DriftCheck), answer(Figure)
PerformanceOut, SystemOut = answer(Performance), answer(System)


class BuildingOut(BaseModel):
    name: str
    edition: str
    is_estimate: bool
    category: Category | None
    system: SystemOut | None
    site: LookupOut
    direction: Direction | None
    figures: dict[str, FigureOut]
    columns: dict[str, TermOut]
    notices: list[NoticeOut]
