"""Soil logs."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query

from hazard.soil.classification import classify_soil
from hazard_api.http.dependencies import Lang, checked_query
from hazard_api.http.queries import EditionChoice
from hazard_api.http.responses import Json
from hazard_api.http.soil_models import SoilLogIn, SoilOut

router = APIRouter(prefix="/v1", tags=["Buildings"], dependencies=[Depends(checked_query)])


@router.post("/soil", response_model=SoilOut, summary="Class a soil log")
def classify_soil_log(
    log: SoilLogIn,
    language: Lang,
    edition: Annotated[EditionChoice, Query(description="Sets the cap on N.")] = "2019",
) -> Json:
    """The site class and what governed it, as `sni-hazard soil --json` gives them."""
    return Json(classify_soil(log.read(), edition).to_dict(language))
