"""Soil logs."""

from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query
from pydantic import ConfigDict, Field, create_model

from hazard.notices import Notice
from hazard.soil.classification import SoilClassification, classify_soil
from hazard.standard.editions import DEFAULT_EDITION
from hazard.text import Language
from hazard_api.http.answers import answer
from hazard_api.http.dependencies import Lang, checked_query
from hazard_api.http.queries import EditionChoice
from hazard_api.http.responses import Json
from hazard_api.http.schema import FORM_WITH_FILE
from hazard_api.http.soil_queries import SoilFileQuery, SoilLogIn
from hazard_api.http.workers.bodies import Upload, validated
from hazard_api.http.workers.jobs import long_job, short_job
from hazard_maps.soil_profile import soil_profile_svg

router = APIRouter(prefix="/v1", tags=["Buildings"], dependencies=[Depends(checked_query)])


class _SoilFileParameters(SoilFileQuery):
    """In a query string, where `checked_query` sees to unknown names."""

    model_config = ConfigDict(extra="ignore")


_DRAWN: Any = "list[DrawnSoilOut]"
DrawnSoilOut = create_model(
    "DrawnSoilOut",
    __base__=answer(SoilClassification),
    profile_svg=(str, Field(description="The profile with its averages.")),
    file_notices=(list[Notice], Field(description="To send back with the layers, as `notices`.")),
    boreholes=(_DRAWN, Field(description="Each borehole, if there are several.")),
)


@router.post("/soil", response_model=answer(SoilClassification), summary="Class a soil log")
@short_job
def classify_soil_log(
    log: SoilLogIn,
    language: Lang,
    edition: Annotated[EditionChoice, Query(description="Sets the cap on N.")] = DEFAULT_EDITION,
) -> Json:
    """The site class and what governed it, as `sni-hazard soil --json` gives them."""
    return Json(classify_soil(log.read(), edition).to_dict(language))


@router.post(
    "/soil/file",
    response_model=DrawnSoilOut,
    summary="Class the boreholes in a file",
    openapi_extra={"requestBody": {"required": True, "content": FORM_WITH_FILE}},
)
@long_job
def classify_soil_file(
    upload: Upload, in_query: Annotated[_SoilFileParameters, Query()], language: Lang
) -> Json:
    """A CSV, XLSX, XLS, ODS or AGS 4 file. The options may be in the query or in the form.

    The answer is that of `/v1/soil`, with a drawing of each borehole.
    """
    in_form = validated(SoilFileQuery, upload.fields).model_dump(exclude_unset=True)
    asked = in_query.model_copy(update=in_form)
    found = classify_soil(asked.read(upload.file()), asked.edition)
    return Json(_drawn(found, asked.lang or language))


def _drawn(found: SoilClassification, language: Language) -> dict[str, Any]:
    of_one_borehole = {notice for each in found.boreholes for notice in each.notices}
    of_several = [n for n in found.notices if found.boreholes and n not in of_one_borehole]
    return found.to_dict(language) | {
        "file_notices": [asdict(notice) for notice in (*of_several, *found.log.notices)],
        "profile_svg": soil_profile_svg(found, language),
        "boreholes": [_drawn(each, language) for each in found.boreholes],
    }
