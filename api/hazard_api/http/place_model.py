"""A place, as searches and errors list it."""

from __future__ import annotations

from typing import Annotated

from pydantic import BaseModel, Field

from hazard.positions.names import Place, PlaceLevel

Latitude = Annotated[float, Field(description="Degrees north, WGS 84.", examples=[-2.99])]
Longitude = Annotated[float, Field(description="Degrees east, WGS 84.", examples=[104.76])]


class PlaceOut(BaseModel):
    """A town from GeoNames, or a regency, district or village from Kemendagri."""

    label: str = Field(
        description="Unique, and good as `where`.", examples=["Palembang, Sumatera Selatan"]
    )
    name: str = Field(examples=["Palembang"])
    province: str = Field(examples=["Sumatera Selatan"])
    lat: Latitude
    lon: Longitude
    population: int | None = Field(description="Null where GeoNames has no figure.")
    level: PlaceLevel = Field(description="A `town` has no code.", examples=["town"])
    code: str | None = Field(
        description="The Kemendagri code; as `where`, add `code_scheme`.", examples=[None]
    )

    @classmethod
    def of(cls, place: Place) -> PlaceOut:
        return cls(
            label=place.label,
            name=place.name,
            province=place.province,
            lat=place.lat,
            lon=place.lon,
            population=place.population or None,
            level=place.level,
            code=place.code or None,
        )
