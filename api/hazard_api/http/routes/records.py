"""Ground-motion records and return periods."""

import io
from typing import Annotated, Literal
from zipfile import ZIP_DEFLATED, ZipFile

from fastapi import APIRouter, Depends, Query, Response

from hazard.records import return_periods
from hazard.records.response import response_spectrum
from hazard.records.scaling import scale_records
from hazard_api.http.dependencies import Lang, Maps, checked_query
from hazard_api.http.queries import LargeNumber, Number
from hazard_api.http.record_models import (
    ConversionOut,
    EquivalenceOut,
    EquivalenceQuestion,
    ResponseOut,
    ResponseQuestion,
    ScalingOut,
    ScalingQuestion,
)
from hazard_api.http.responses import Json, attachment
from hazard_maps.record_files import suite_files

router = APIRouter(prefix="/v1", tags=["Buildings"], dependencies=[Depends(checked_query)])


@router.post("/records/spectrum", response_model=ResponseOut, summary="A record's spectrum")
def record_spectrum(question: ResponseQuestion, language: Lang) -> Json:
    """The response spectrum, as `sni-hazard records spectrum --json` gives it."""
    motion = [record.read() for record in question.records]
    return Json(response_spectrum(motion, question.periods, question.damping).to_dict(language))


@router.post(
    "/records/scale",
    response_model=ScalingOut,
    responses={200: {"content": {"application/zip": {}}}},
    summary="Scale records to a site",
)
def scale_suite(
    question: ScalingQuestion,
    atlas: Maps,
    language: Lang,
    format: Annotated[
        Literal["json", "zip"], Query(description="`zip` adds the scaled records and a plot.")
    ] = "json",
) -> Response:
    """Factors and the standard's criteria, as `sni-hazard records scale --json` gives them."""
    suite = scale_records(
        [[record.read() for record in motion] for motion in question.motions],
        question.site.lookup(atlas),
        **question.model_dump(exclude={"site", "motions"}),
    )
    if format == "json":
        return Json(suite.to_dict(language))
    packed = io.BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        for name, content in suite_files(suite, language).items():
            archive.writestr(name, content)
    headers = attachment("scaled-records.zip")
    return Response(packed.getvalue(), media_type="application/zip", headers=headers)


@router.get("/return-period", response_model=ConversionOut, summary="Convert a return period")
def convert_return_period(
    language: Lang,
    years: Annotated[LargeNumber | None, Query(description="A return period.")] = None,
    probability: Annotated[Number | None, Query(description="2% is 0.02.", examples=[0.02])] = None,
    life: Annotated[LargeNumber, Query(description="The design life in years.")] = 50,
) -> Json:
    """Give `years` or `probability`, and get both."""
    return Json(return_periods.convert(years=years, probability=probability, life=life)._asdict())


@router.post("/return-period", response_model=EquivalenceOut, summary="A spectrum's return period")
def spectrum_return_period(question: EquivalenceQuestion, atlas: Maps, language: Lang) -> Json:
    """Where the design spectrum falls in a table of PGA by return period."""
    found = return_periods.equivalent_return_period(
        question.site.lookup(atlas),
        [(row.years, row.pga) for row in question.table],
        surface=question.surface,
        scale_to=question.scale_to,
    )
    return Json(found.to_dict(language, question.life))
