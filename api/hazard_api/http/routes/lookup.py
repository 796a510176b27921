"""One site: under one edition, or the editions side by side."""

import asyncio
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from pydantic import Field, ValidationError
from starlette.types import Receive, Scope, Send

from hazard.atlas.samples import Method
from hazard.errors import InvalidPositionError
from hazard.sites.comparison import Comparison
from hazard.sites.inputs import parse_method
from hazard.sites.result import SiteResult, members_of
from hazard.sites.spectra import SpectrumKind
from hazard.text import Language
from hazard_api.http.answers import answer
from hazard_api.http.dependencies import LANG_MEANING, ComparisonInQuery, Lang, Maps, checked_query
from hazard_api.http.lookup_pool import LookupPool
from hazard_api.http.problems import located
from hazard_api.http.queries import ExistingBuildingQuery, LookupQuery
from hazard_api.http.responses import Json, json_in
from hazard_api.http.wording import language_of
from hazard_api.http.workers.jobs import run_short_job, short_job

router = APIRouter(prefix="/v1", tags=["Sites"])


class LookupParameters(LookupQuery):
    spectrum: SpectrumKind = Field(SpectrumKind.DESIGN, description="The spectrum to list.")
    lang: Language | None = Field(None, description=LANG_MEANING)


async def lookup(request: Request, query: Annotated[LookupParameters, Query()]) -> Response:
    """Hazard values, design parameters and the spectrum, as `sni-hazard lookup --json` gives them.

    Valid input that has no answer, such as a site abroad, is a 200 whose `status` says so.
    """
    pool: LookupPool = request.app.state.pool
    language = language_of(request)
    # A CRS, contours, the store and a search for near spellings would hold up other lookups.
    if not (query.crs or query.official) and parse_method(query.method) is not Method.CONTOUR:
        try:
            return json_in(language, members_of(await pool.lookup(query), query.spectrum))
        except InvalidPositionError:
            if query.where is None:
                raise
    return await run_short_job(slow_lookup, request, query=query, language=language)


@short_job
def slow_lookup(query: Annotated[LookupParameters, Query()], atlas: Maps, language: Lang) -> Json:
    return Json(query.lookup(atlas).to_dict(language, query.spectrum))


class _LookupRoute(APIRoute):
    """Validates the query in one call; field by field, it would take longer than the lookup."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.app = self._answer

    async def _answer(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        try:
            query = LookupParameters.model_validate(checked_query(request))
        except ValidationError as error:
            raise RequestValidationError(located(error, "query")) from None
        response = await lookup(request, query)
        # Pooled lookups are all written before any is sent, which keeps that code in the cache.
        await asyncio.sleep(0)
        await response(scope, receive, send)


router.add_api_route(
    "/lookup",
    lookup,
    response_model=answer(SiteResult),
    summary="Look up a site",
    operation_id="lookup",
    route_class_override=_LookupRoute,
)


async def _building(building: Annotated[ExistingBuildingQuery, Query()]) -> ExistingBuildingQuery:
    return building


@router.get("/compare", response_model=answer(Comparison), summary="Compare the editions at a site")
@short_job
def compare(
    site: ComparisonInQuery,
    building: Annotated[ExistingBuildingQuery, Depends(_building)],
    atlas: Maps,
    language: Lang,
) -> Json:
    """A lookup under each edition, with their ratios, as `sni-hazard compare --json` gives them.

    With a building's `year`, `existing` holds today's demand over that of its design. That
    compares demand, not capacity.
    """
    return Json(site.compare(atlas, **building.model_dump()).to_dict(language))
