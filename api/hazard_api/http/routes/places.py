"""Place search."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from hazard.positions.places import CREDIT, MAX_QUERY_LENGTH, search_places
from hazard_api.http.place_model import PlaceOut
from hazard_api.http.responses import Json
from hazard_api.http.workers.jobs import short_job

router = APIRouter(prefix="/v1", tags=["Sites"])


class PlacesOut(BaseModel):
    places: list[PlaceOut] = Field(description="The likeliest first.")
    source: str = Field(description="The credit that must go with these names.")


@router.get("/places", summary="Search place names", response_model=PlacesOut)
@short_job
def places(
    q: Annotated[
        str,
        Query(
            description="A name, its beginning, or a region's code. Parents may follow commas.",
            max_length=MAX_QUERY_LENGTH,
            examples=["Palembang"],
        ),
    ],
    limit: Annotated[int, Query(description="The most places to list.", ge=1, le=100)] = 10,
) -> Json:
    """Towns, regencies, districts and villages: by name or beginning, or else by spelling."""
    found = [PlaceOut.of(place) for place in search_places(q, limit)]
    return Json(PlacesOut(places=found, source=CREDIT).model_dump(mode="json"))
