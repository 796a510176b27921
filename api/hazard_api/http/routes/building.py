"""From the site to the building: soil logs, lateral forces and drifts."""

from fastapi import APIRouter, Depends

from hazard.building.drift import check_drift
from hazard.building.lateral_force import lateral_force
from hazard.building.shear_comparison import compare_base_shear
from hazard.standard.systems import SYSTEMS
from hazard_api.http.building_models import DriftOut, ShearComparisonOut, ShearOut, SystemsOut
from hazard_api.http.building_queries import BuildingAcrossEditions, BuildingAtSite
from hazard_api.http.dependencies import Lang, Maps, checked_query
from hazard_api.http.responses import Json

# `?edition=2012` beside a body would otherwise be answered for 2019 without a word.
router = APIRouter(prefix="/v1", tags=["Buildings"], dependencies=[Depends(checked_query)])


@router.get("/systems", response_model=SystemsOut, summary="List the structural systems")
def list_systems(language: Lang) -> Json:
    """R, Ω0, Cd and the height limits, as `sni-hazard systems --json` gives them."""
    return Json({"systems": [system.to_dict(language) for system in SYSTEMS]})


@router.post("/shear", response_model=ShearOut, summary="Work out the equivalent lateral force")
def base_shear(question: BuildingAtSite, atlas: Maps, language: Lang) -> Json:
    """Base shear, storey forces and load combinations, as `sni-hazard shear --json` gives them.

    A system that is not permitted still gets its forces: check `permission`. A site without a
    spectrum is a 422 with the code `no_result`.
    """
    return Json(lateral_force(*question.read(atlas)).to_dict(language))


@router.post("/shear/compare", response_model=ShearComparisonOut, summary="Compare the base shear")
def base_shear_by_edition(question: BuildingAcrossEditions, atlas: Maps, language: Lang) -> Json:
    """One building under each edition, as `sni-hazard shear --compare --json` gives it."""
    return Json(compare_base_shear(*question.read(atlas)).to_dict(language))


@router.post("/drift", response_model=DriftOut, summary="Check storey drifts")
def storey_drift(question: BuildingAtSite, atlas: Maps, language: Lang) -> Json:
    """Drifts against the limit, and performance levels, as `sni-hazard drift --json` gives them."""
    return Json(check_drift(*question.read(atlas)).to_dict(language))
