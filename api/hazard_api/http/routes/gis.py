"""The tiles in QGIS or a web map, from one address."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from hazard.sites.design_layers import SiteConditions
from hazard_api.http.dependencies import Lang, Maps
from hazard_api.http.responses import Json
from hazard_api.http.routes.layers import LAYER_PATH, Conditions, EditionAndLayer
from hazard_api.http.workers.jobs import short_job
from hazard_maps import tile_services, tiles

router = APIRouter(prefix="/v1", tags=["Maps"])


class TileJsonOut(BaseModel):
    tilejson: Literal["3.0.0"]
    name: str = Field(description="It ends in the estimate mark where that applies.")
    attribution: str
    tiles: list[str]
    bounds: list[float]
    minzoom: int
    maxzoom: int


def _maps_url(request: Request) -> str:
    return f"{request.base_url}v1/maps"


@router.get(LAYER_PATH + "/tilejson.json", summary="Get TileJSON", response_model=TileJsonOut)
async def layer_tilejson(
    request: Request, atlas: Maps, chosen: EditionAndLayer, conditions: Conditions, language: Lang
) -> Json:
    """For MapLibre, OpenLayers and other web maps."""
    return Json(tile_services.tilejson(atlas, *chosen, conditions, _maps_url(request), language))


@router.get(
    LAYER_PATH + "/legend.png",
    summary="Get a layer's legend as a picture",
    response_class=Response,
    responses={200: {"content": {"image/png": {}}}},
)
@short_job
def layer_legend_picture(
    atlas: Maps, chosen: EditionAndLayer, conditions: Conditions, language: Lang
) -> Response:
    """A GIS shows it under the layer's name."""
    from hazard_maps.map_figure import legend_png

    key = tiles.legend(atlas, *chosen, language, conditions)
    return Response(legend_png(key), media_type="image/png")


@router.get(
    "/wmts/WMTSCapabilities.xml",
    summary="Get the WMTS capabilities",
    response_class=Response,
    responses={200: {"content": {"application/xml": {}}}},
)
async def wmts_capabilities(
    request: Request,
    atlas: Maps,
    language: Lang,
    site_class: Annotated[
        list[str], Query(description="The site classes of the design layers.", max_length=8)
    ] = ["SC", "SD", "SE"],  # noqa: B006
    risk: Annotated[str, Query(description="The risk category of the layer `sdc`.")] = "II",
) -> Response:
    """Add this address as a WMS/WMTS connection in QGIS."""
    each = list(dict.fromkeys(SiteConditions.of(soil, risk) for soil in site_class))
    document = tile_services.wmts_capabilities(
        atlas, each, _maps_url(request), str(request.url), language
    )
    return Response(document, media_type="application/xml")
