"""The viewer's page and what only it needs. None of this is part of the API."""

import gzip
import hashlib
from functools import lru_cache
from typing import NamedTuple

import orjson
from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse
from starlette.exceptions import HTTPException

from hazard.atlas.atlas import Atlas
from hazard.text import Language
from hazard_api.http.dependencies import Maps
from hazard_api.http.wording import language_of
from hazard_maps.viewer import assets, geography

router = APIRouter(include_in_schema=False)


class _Prepared(NamedTuple):
    """A body that is compressed once, and that a browser may keep until it changes."""

    plain: bytes
    gzipped: bytes
    etag: str
    media_type: str

    def answer(self, request: Request) -> Response:
        headers = {"ETag": self.etag, "Cache-Control": "no-cache", "Vary": "Accept-Encoding"}
        if self.etag in request.headers.get("if-none-match", ""):
            return Response(status_code=304, headers=headers)
        if "gzip" in request.headers.get("accept-encoding", ""):
            headers["Content-Encoding"] = "gzip"
            return Response(self.gzipped, headers=headers, media_type=self.media_type)
        return Response(self.plain, headers=headers, media_type=self.media_type)


def _prepare(body: bytes, media_type: str = "application/json") -> _Prepared:
    etag = f'W/"{hashlib.sha256(body).hexdigest()[:20]}"'
    return _Prepared(body, gzip.compress(body, 6), etag, media_type)


async def _expect_tiles(request: Request) -> None:
    request.app.state.workers.keep_one_alive()


@router.api_route("/", methods=["GET", "HEAD"], dependencies=[Depends(_expect_tiles)])
def viewer(request: Request, atlas: Maps) -> HTMLResponse:
    headers = {"Cache-Control": "no-cache", "Vary": "Accept-Language"}
    return HTMLResponse(_page(atlas, language_of(request)), headers=headers)


@router.get("/viewer/backdrop")
def viewer_backdrop(request: Request) -> Response:
    return _backdrop().answer(request)


@router.get("/viewer/points/{edition}")
def viewer_points(request: Request, edition: str, atlas: Maps) -> Response:
    return _points(atlas, edition).answer(request)


@router.get("/viewer/static/{name:path}")
def viewer_asset(request: Request, name: str) -> Response:
    if name not in assets.files():
        raise HTTPException(404)
    return _asset(name, assets.files()[name].stat().st_mtime_ns).answer(request)


@lru_cache(maxsize=4)
def _page(atlas: Atlas, language: Language) -> str:
    # Folium brings pandas with it, which a service that only answers the API need not load.
    from hazard_maps.viewer.page import viewer_page

    return viewer_page(atlas, language)


@lru_cache(maxsize=1)
def _backdrop() -> _Prepared:
    return _prepare(orjson.dumps(geography.backdrop()))


@lru_cache(maxsize=8)
def _points(atlas: Atlas, edition: str) -> _Prepared:
    return _prepare(orjson.dumps(geography.official_points(atlas, edition)))


@lru_cache(maxsize=128)
def _asset(name: str, last_changed: int) -> _Prepared:
    return _prepare(assets.content(name), assets.MEDIA_TYPES[assets.files()[name].suffix])
