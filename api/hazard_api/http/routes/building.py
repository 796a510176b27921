"""From the site to the building: checks, lateral forces and drifts."""

from typing import Any, TypedDict

from fastapi import APIRouter, Depends, Response
from pydantic import Field, create_model

from hazard.building.building_file import building_document
from hazard.building.checks.building_check import BuildingCheck, check_building
from hazard.building.checks.drift import DriftCheck, check_drift
from hazard.building.components import ComponentForce, component_force
from hazard.building.lateral_force import LateralForce, lateral_force
from hazard.building.shear_comparison import ShearComparison, compare_base_shear
from hazard.io.limits import Limits
from hazard.standard.systems import SYSTEMS, System
from hazard_api.http.answers import answer
from hazard_api.http.building_queries import (
    BuildingAcrossEditions,
    BuildingAtSite,
    ComponentQuestion,
    OneDirection,
    WorkbookAtSite,
)
from hazard_api.http.dependencies import Lang, Maps, ServerSettings, checked_query
from hazard_api.http.responses import Json
from hazard_api.http.workers.bodies import Upload, validated
from hazard_api.http.workers.jobs import long_job, short_job

# `?edition=2012` beside a body would otherwise be answered for 2019 without a word.
router = APIRouter(prefix="/v1", tags=["Buildings"], dependencies=[Depends(checked_query)])

_FILE = {"type": "string", "format": "binary"}
_FORM = {
    "type": "object",
    "required": ["file"],
    "properties": {
        "file": {**_FILE, "description": "The tables of ETABS, or a building file."},
        "details": {**_FILE, "description": "The keys of a building file that the workbook lacks."},
        **WorkbookAtSite.model_json_schema()["properties"],
    },
}


class Systems(TypedDict):
    systems: list[System]


WorkbookCheckOut = create_model(
    "WorkbookCheckOut",
    __base__=answer(BuildingCheck),
    building=(
        dict[str, Any],
        Field(description="What was read, as the other routes take it. It is a building file too."),
    ),
)


@router.get("/systems", response_model=answer(Systems), summary="List the structural systems")
def list_systems(language: Lang) -> Json:
    """R, Ω0, Cd, the height limits and the notes, as `sni-hazard systems --json` gives them."""
    return Json({"systems": [system.to_dict(language) for system in SYSTEMS]})


@router.post("/check", response_model=answer(BuildingCheck), summary="Check a building")
@short_job
def building_check(question: BuildingAtSite, atlas: Maps, language: Lang) -> Response:
    """Every check and the verdict, as `sni-hazard check --json` gives them."""
    return Json(check_building(*question.read(atlas)).to_dict(language))


@router.post(
    "/check/file",
    response_model=WorkbookCheckOut,
    summary="Check a building from an ETABS workbook",
    openapi_extra={
        "requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _FORM}}}
    },
)
@long_job
def workbook_check(
    upload: Upload, atlas: Maps, settings: ServerSettings, language: Lang
) -> Response:
    """As `/v1/check`, from a file. Where answers are needed, the 422 lists them in `missing`."""
    limits = Limits(unpacked_bytes=int(settings.max_unpacked_mb * 1e6))
    building, site = validated(WorkbookAtSite, upload.fields).read(upload, atlas, limits)
    checked = check_building(building, site).to_dict(language)
    return Json({**checked, "building": building_document(building)})


@router.post(
    "/shear", response_model=answer(LateralForce), summary="Work out the equivalent lateral force"
)
@short_job
def base_shear(question: OneDirection, atlas: Maps, language: Lang) -> Response:
    """Base shear, storey forces and load combinations, as `sni-hazard shear --json` gives them.

    A system or a method that is not permitted still gets its forces: read `permission` and
    `method`. A site without a spectrum is a 422 with the code `no_result`.
    """
    return Json(lateral_force(*question.read(atlas), question.direction).to_dict(language))


@router.post(
    "/shear/compare", response_model=answer(ShearComparison), summary="Compare the base shear"
)
@short_job
def base_shear_by_edition(
    question: BuildingAcrossEditions, atlas: Maps, language: Lang
) -> Response:
    """One building under each edition, as `sni-hazard shear --compare --json` gives it."""
    return Json(compare_base_shear(*question.read(atlas)).to_dict(language))


@router.post("/drift", response_model=answer(DriftCheck), summary="Check storey drifts")
@short_job
def storey_drift(question: OneDirection, atlas: Maps, language: Lang) -> Response:
    """Drifts, stability and performance levels, as `sni-hazard drift --json` gives them."""
    return Json(check_drift(*question.read(atlas), question.direction).to_dict(language))


@router.post(
    "/component", response_model=answer(ComponentForce), summary="Work out a component's force"
)
@short_job
def component(question: ComponentQuestion, atlas: Maps, language: Lang) -> Response:
    """The force on a non-structural component, as `sni-hazard component --json` gives it."""
    given = question.model_dump(exclude={"site"})
    return Json(component_force(question.site.lookup(atlas), **given).to_dict(language))
