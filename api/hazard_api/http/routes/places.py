"""Place search."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from hazard.positions.places import MAX_QUERY_LENGTH, search_places
from hazard_api.http.models import PlaceOut

router = APIRouter(prefix="/v1", tags=["Sites"])


class PlacesOut(BaseModel):
    places: list[PlaceOut] = Field(description="The likeliest first.")
    source: str = Field(description="The credit that must go with these names.")


@router.get("/places", summary="Search place names")
def places(
    q: Annotated[
        str,
        Query(
            description="A name or its beginning. A province may follow a comma.",
            max_length=MAX_QUERY_LENGTH,
            examples=["Palembang"],
        ),
    ],
    limit: Annotated[int, Query(description="The most places to list.", ge=1, le=100)] = 10,
) -> PlacesOut:
    """Whole names first, then beginnings, or else near spellings. A position is a town's centre."""
    found = [PlaceOut.of(place) for place in search_places(q, limit)]
    return PlacesOut(places=found, source="GeoNames (geonames.org), CC BY 4.0")
