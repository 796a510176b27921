"""The store of the ministry's values. Other routes use it with `official=true`."""

import asyncio
from typing import TYPE_CHECKING, Annotated, Literal

from fastapi import APIRouter, Depends, Query, Request
from pydantic import BaseModel, Field

from hazard.official import store
from hazard.official.values import StoredSite
from hazard.sites.official import key_in_indonesia, with_manual_way
from hazard_api.http.answers import answer
from hazard_api.http.asking import ask_ministry, check_may_ask
from hazard_api.http.dependencies import Lang, checked_query
from hazard_api.http.install_guard import why_locked
from hazard_api.http.queries import Number, Question
from hazard_api.http.responses import Json

router = APIRouter(prefix="/v1/official", tags=["Sites"])
_GUARDED = [Depends(check_may_ask)]

if TYPE_CHECKING:
    StoredSiteOut = BaseModel
else:
    StoredSiteOut = answer(StoredSite)


class StoredPosition(Question):
    lat: Number = Field(description="Degrees north, in WGS 84.", examples=[-2.99])
    lon: Number = Field(description="Degrees east.", examples=[104.76])


class OfficialQuestion(StoredPosition):
    refresh: bool = Field(False, description="Ask again, even if the values are stored.")


class TypedValues(StoredPosition):
    ss: Number | None = Field(None, description="In g.", examples=[0.3])
    s1: Number | None = Field(None, description="In g.", examples=[0.25])
    pga: Number | None = Field(None, description="In g.")
    tl: Number | None = Field(None, description="In s.")


class StoredSitesOut(BaseModel):
    may_ask: bool = Field(description="Whether the viewer at this address may ask the ministry.")
    sites: list[StoredSiteOut] = Field(description="The newest first. Empty unless it may.")


@router.get("", response_model=StoredSitesOut, summary="List the stored sites")
def list_stored_sites(request: Request) -> Json:
    """They show where an office works, so they are listed only to those who may change them."""
    is_foreign = request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
    may_ask = not (why_locked(request) or is_foreign)
    sites = store.list_stored_sites() if may_ask else []
    return Json({"may_ask": may_ask, "sites": [site.to_dict() for site in sites]})


@router.post("", response_model=StoredSiteOut, summary="Get official values", dependencies=_GUARDED)
async def get_official_values(request: Request, site: OfficialQuestion) -> Json:
    """If they are not stored, this sends the position to the ministry's service."""
    key = key_in_indonesia(site.lat, site.lon)
    if site.refresh or not await asyncio.to_thread(store.official_at, [key]):
        failures = await ask_ministry(request, [key], refresh=site.refresh)
        if failures:
            raise with_manual_way(failures[key])
    return Json((await asyncio.to_thread(store.official_at, [key]))[key].to_dict())


@router.put("", response_model=StoredSiteOut, summary="Save typed values", dependencies=_GUARDED)
def save_typed_values(site: TypedValues) -> Json:
    """They keep the quality `user`, and `official=true` never takes them."""
    return Json(store.save_typed_values(**vars(site)).to_dict())


@router.delete(
    "",
    status_code=204,
    summary="Remove a stored site",
    dependencies=[*_GUARDED, Depends(checked_query)],
)
def remove_stored_site(
    language: Lang,
    lat: Annotated[float, Query(description="Degrees north.", examples=[-2.99])],
    lon: Annotated[float, Query(description="Degrees east.", examples=[104.76])],
    quality: Annotated[
        Literal["official", "user"] | None, Query(description="By default, both.")
    ] = None,
) -> None:
    """Forget the values that are stored for one position."""
    store.remove_stored_site(lat, lon, quality)
