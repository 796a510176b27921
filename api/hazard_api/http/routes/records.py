"""Ground-motion records and return periods."""

import io
from typing import Annotated, Any, Literal
from zipfile import ZIP_DEFLATED, ZipFile

from fastapi import APIRouter, Depends, Query, Response

from hazard.records import return_periods
from hazard.records.matched import MatchedSuite
from hazard.records.matching import match_records
from hazard.records.response import ResponseSpectrum, response_spectrum
from hazard.records.return_periods import Conversion, Equivalence
from hazard.records.scaling import ScaledSuite, scale_records
from hazard_api.http.answers import answer
from hazard_api.http.dependencies import Lang, Maps, checked_query
from hazard_api.http.queries import LargeNumber, Number
from hazard_api.http.record_queries import (
    EquivalenceQuestion,
    ResponseQuestion,
    ScalingQuestion,
    SuiteQuestion,
    rows_of,
)
from hazard_api.http.responses import Json, attachment
from hazard_api.http.workers.jobs import Progress, long_job, short_job
from hazard_maps.record_files import matched_files, scaled_files

router = APIRouter(prefix="/v1", tags=["Buildings"], dependencies=[Depends(checked_query)])

Format = Annotated[
    Literal["json", "zip"], Query(description="`zip` gives the records, their plots and the JSON.")
]
_OR_ZIP: dict[int | str, dict[str, Any]] = {200: {"content": {"application/zip": {}}}}


@router.post(
    "/records/spectrum", response_model=answer(ResponseSpectrum), summary="A record's spectrum"
)
@long_job
def record_spectrum(question: ResponseQuestion, language: Lang) -> Json:
    """The response spectrum, as `sni-hazard records spectrum --json` gives it."""
    motion = [record.read() for record in question.records]
    return Json(response_spectrum(motion, question.periods, question.damping).to_dict(language))


@router.post(
    "/records/scale",
    response_model=answer(ScaledSuite),
    responses=_OR_ZIP,
    summary="Scale records to a site",
)
@long_job
def scale_suite(
    question: ScalingQuestion, atlas: Maps, language: Lang, format: Format = "json"
) -> Response:
    """Factors and the standard's criteria, as `sni-hazard records scale --json` gives them."""
    suite = scale_records(**question.arguments(atlas))
    if format == "json":
        return Json(suite.to_dict(language))
    return _zipped(scaled_files(suite, language), "scaled-records.zip")


@router.post(
    "/records/match",
    response_model=answer(MatchedSuite),
    responses=_OR_ZIP,
    summary="Match records to a site",
)
@long_job
def match_suite(
    question: SuiteQuestion,
    atlas: Maps,
    language: Lang,
    progress: Progress,
    format: Format = "json",
) -> Response:
    """Each record's fit and the criteria, as `sni-hazard records match --json` gives them."""
    suite = match_records(**question.arguments(atlas), progress=progress)
    if format == "json":
        return Json(suite.to_dict(language))
    return _zipped(matched_files(suite, language), "matched-records.zip")


@router.get("/return-period", response_model=answer(Conversion), summary="Convert a return period")
def convert_return_period(
    language: Lang,
    years: Annotated[LargeNumber | None, Query(description="A return period.")] = None,
    probability: Annotated[Number | None, Query(description="2% is 0.02.", examples=[0.02])] = None,
    life: Annotated[LargeNumber, Query(description="The design life in years.")] = 50,
) -> Json:
    """Give `years` or `probability`, and get both."""
    return Json(return_periods.convert(years=years, probability=probability, life=life)._asdict())


@router.post(
    "/return-period", response_model=answer(Equivalence), summary="A spectrum's return period"
)
@short_job
def spectrum_return_period(question: EquivalenceQuestion, atlas: Maps, language: Lang) -> Json:
    """Where the design spectrum falls in a table of PGA by return period."""
    found = return_periods.equivalent_return_period(
        question.site.lookup(atlas),
        rows_of(question.table),
        surface=question.surface,
        scale_to=question.scale_to,
    )
    return Json(found.to_dict(language, question.life))


def _zipped(files: dict[str, bytes], name: str) -> Response:
    packed = io.BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        for member, content in files.items():
            archive.writestr(member, content)
    return Response(packed.getvalue(), media_type="application/zip", headers=attachment(name))
