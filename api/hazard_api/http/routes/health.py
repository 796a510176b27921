"""The health check."""

from typing import Literal

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

router = APIRouter(tags=["Service"])


class HealthOut(BaseModel):
    status: Literal["ok"]
    version: str = Field(description="The release of sni-hazard.", examples=["0.1.0"])


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz", summary="Check that the service is up")
async def health(request: Request) -> HealthOut:
    """The service takes requests only once every map has been read and has passed its checksum."""
    return HealthOut(status="ok", version=request.app.version)
