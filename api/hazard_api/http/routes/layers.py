"""Layers as pictures: tiles, their legend, contour lines and faults."""

import hashlib
from functools import lru_cache
from typing import Annotated, Any, Literal

import orjson
from fastapi import APIRouter, Depends, Header, Path, Query, Request, Response
from pydantic import BaseModel, Field

from hazard.atlas.atlas import Atlas
from hazard.atlas.display import LEVELS
from hazard.atlas.faults import FaultLayer
from hazard.atlas.layer import Quality
from hazard.errors import InvalidInputError
from hazard.sites import design_layers
from hazard.sites.design_layers import DESIGN_UNITS, USUAL_CONDITIONS, SiteConditions
from hazard.standard.editions import EDITIONS
from hazard_api.http.dependencies import Lang, Maps, checked_query
from hazard_api.http.problems import RefusalError
from hazard_api.http.responses import Json
from hazard_api.http.workers.jobs import short_job
from hazard_maps import tiles

router = APIRouter(prefix="/v1", tags=["Maps"])

LAYER_PATH = "/maps/{edition}/{layer}"
HeldTags = Annotated[list[str] | None, Header(alias="if-none-match", include_in_schema=False)]

_NOT_MODIFIED: dict[int | str, dict[str, Any]] = {
    304: {"description": "The ETag in If-None-Match is still current."}
}


class BandOut(BaseModel):
    """Values from `low`, inclusive, up to `high`. An open end is null."""

    low: float | None = Field(examples=[0.5])
    high: float | None = Field(examples=[0.6])
    colour: str = Field(examples=["#f5c45b"])
    label: str = Field(examples=["0.5–0.6"])


class UndecidedOut(BaseModel):
    """The colour of a change whose range holds both a rise and a fall."""

    colour: str = Field(examples=["#c9cbcd"])
    label: str


class LegendOut(BaseModel):
    edition: str = Field(examples=["2019"])
    layer: str = Field(examples=["ss"])
    title: str = Field(examples=["Ss on bedrock"])
    unit: str = Field(description="Empty for a coefficient or a zone.", examples=["g"])
    available: bool = Field(description="False if no installed map has this layer.")
    is_estimate: bool = Field(description="Whether any of the picture is an estimated map.")
    note: str | None = Field(description="To be shown with the legend.")
    bands: list[BandOut] = Field(description="From the lowest up.")
    undecided: UndecidedOut | None = Field(description="Only the layers of a change have it.")


class ContourAboutOut(BaseModel):
    level: float = Field(description="In `unit`; for zones, the zone inside.", examples=[0.5])
    unit: str = Field(examples=["g"])
    layer: str = Field(examples=["ss"])
    edition: str = Field(examples=["2019"])
    quality: Quality


class LinesOut(BaseModel):
    type: Literal["MultiLineString"]
    coordinates: list[Any] = Field(description="Lines of [longitude, latitude], in WGS 84.")


class ContourOut(BaseModel):
    type: Literal["Feature"]
    properties: ContourAboutOut
    geometry: LinesOut


class ContoursOut(BaseModel):
    type: Literal["FeatureCollection"]
    features: list[ContourOut] = Field(description="One for each level and quality.")


class FaultAboutOut(BaseModel):
    name: str
    magnitude: float | None = Field(description="The largest Mw, if known.", examples=[7.0])
    slip_rate: float | None = Field(description="In mm a year, if known.", examples=[5.0])
    near_km: float = Field(
        description="A site within this distance is a near-fault site. 0 if clause 6.1.1 ignores "
        "the fault.",
        examples=[15.0],
    )


class FaultOut(BaseModel):
    type: Literal["Feature"]
    properties: FaultAboutOut
    geometry: LinesOut


class FaultsOut(BaseModel):
    type: Literal["FeatureCollection"]
    features: list[FaultOut] = Field(description="Empty if no faults are installed.")


class _GeoJson(Json):
    media_type = "application/geo+json"


def _one_of(names: list[str], description: str) -> Any:
    return Path(description=description, examples=names[:1], json_schema_extra={"enum": [*names]})


async def _existing_layer(
    edition: Annotated[str, _one_of([*EDITIONS], "The edition of SNI 1726.")],
    layer: Annotated[
        str,
        _one_of(
            [*LEVELS, *DESIGN_UNITS],
            "`uncertainty` is half the 90% range of Ss, in % of Ss. `sds_change` and `sd1_change` "
            "are the change since the edition before, in %.",
        ),
    ],
) -> tuple[str, str]:
    try:
        design_layers.sources_of(edition, layer)
    except InvalidInputError as error:
        raise RefusalError(404, error.text, error.field) from None
    return edition, layer


async def _conditions(
    request: Request,
    chosen: Annotated[tuple[str, str], Depends(_existing_layer)],
    site_class: Annotated[
        str | None, Query(description="Of a design layer. By default the soil is not known.")
    ] = None,
    risk: Annotated[str, Query(description="The risk category of the layer `sdc`.")] = "II",
    conservative: Annotated[
        bool, Query(description="Show a design layer's worst case in the 90% range.")
    ] = False,
) -> SiteConditions:
    if chosen[1] not in DESIGN_UNITS:
        return USUAL_CONDITIONS
    checked_query(request)
    return SiteConditions.of(site_class, risk, conservative)


EditionAndLayer = Annotated[tuple[str, str], Depends(_existing_layer)]
Conditions = Annotated[SiteConditions, Depends(_conditions)]


@router.get(
    LAYER_PATH + "/tiles/{z}/{x}/{y}.png",
    summary="Get a map tile",
    response_class=Response,
    responses={200: {"content": {"image/png": {}}}, **_NOT_MODIFIED},
)
@short_job
def layer_tile(
    atlas: Maps,
    chosen: EditionAndLayer,
    conditions: Conditions,
    z: Annotated[int, Path(ge=0, le=tiles.MAX_ZOOM, description="Zoom.", examples=[5])],
    x: Annotated[int, Path(ge=0, description="Column, from the west.", examples=[25])],
    y: Annotated[int, Path(ge=0, description="Row, from the north.", examples=[16])],
    held: HeldTags = None,
) -> Response:
    """A 256-pixel Web Mercator tile. It is clear where a lookup has no value."""
    try:
        png = tiles.tile_png(atlas, *chosen, z, x, y, conditions)
    except InvalidInputError as error:
        raise RefusalError(404, error.text, error.field) from None
    return _unless_unchanged(held, png, "image/png")


@router.get(LAYER_PATH + "/legend", summary="Get a layer's legend", response_model=LegendOut)
async def layer_legend(
    atlas: Maps, chosen: EditionAndLayer, conditions: Conditions, language: Lang
) -> Json:
    """The bands and colours of the tiles."""
    return Json(tiles.legend(atlas, *chosen, language, conditions))


@router.get(
    LAYER_PATH + "/contours",
    summary="Get a layer's contours",
    response_model=ContoursOut,
    response_class=_GeoJson,
    responses=_NOT_MODIFIED,
)
@short_job
def layer_contours(
    atlas: Maps, chosen: EditionAndLayer, conditions: Conditions, held: HeldTags = None
) -> Response:
    """GeoJSON lines along the edges of the tiles' bands. For `zone`, the zones' outlines."""
    return _unless_unchanged(held, _contours(atlas, *chosen, conditions), _GeoJson.media_type)


@router.get(
    "/faults",
    summary="Get the installed faults",
    response_model=FaultsOut,
    response_class=_GeoJson,
    responses=_NOT_MODIFIED,
)
@short_job
def fault_traces(atlas: Maps, held: HeldTags = None) -> Response:
    """The fault traces that the operator imported, as GeoJSON. None are bundled."""
    collection = (atlas.faults or FaultLayer(())).as_geojson()
    return _unless_unchanged(held, orjson.dumps(collection), _GeoJson.media_type)


@lru_cache(maxsize=16)
def _contours(atlas: Atlas, edition: str, layer: str, conditions: SiteConditions) -> bytes:
    return orjson.dumps(design_layers.layer_contours(atlas, edition, layer, conditions))


def _unless_unchanged(held: list[str] | None, content: bytes, media_type: str) -> Response:
    """Clients ask every time, so that a newly imported map never hides behind an old picture."""
    tag = f'"{hashlib.sha256(content).hexdigest()[:24]}"'
    headers = {"ETag": tag, "Cache-Control": "no-cache"}
    if {tag, "*"} & {each.strip().removeprefix("W/") for each in ",".join(held or []).split(",")}:
        return Response(status_code=304, headers=headers)
    return Response(content, media_type=media_type, headers=headers)
