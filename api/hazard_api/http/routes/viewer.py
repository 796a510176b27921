"""The viewer's page and what only it needs. None of this is part of the API."""

import gzip
import hashlib
from collections.abc import Callable, Hashable
from functools import lru_cache, partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

import orjson
from fastapi import APIRouter, Request, Response
from starlette.exceptions import HTTPException

from hazard.atlas.atlas import Atlas
from hazard.io.limits import Limits
from hazard.text import Language
from hazard_api.http.dependencies import Maps, ServerSettings
from hazard_api.http.responses import Json
from hazard_api.http.wording import language_of
from hazard_api.http.workers.bodies import Upload
from hazard_api.http.workers.jobs import long_job
from hazard_api.http.workers.process import Report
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


_BUILT: WeakKeyDictionary[Atlas, dict[Hashable, _Prepared]] = WeakKeyDictionary()


def _prepare(body: bytes, media_type: str = "application/json") -> _Prepared:
    etag = f'W/"{hashlib.sha256(body).hexdigest()[:20]}"'
    return _Prepared(body, gzip.compress(body, 6), etag, media_type)


@router.api_route("/", methods=["GET", "HEAD"])
async def viewer(request: Request) -> Response:
    response = await _built_once(request, _page, language_of(request))
    response.headers.add_vary_header("Accept-Language")
    return response


@router.get("/viewer/backdrop")
async def viewer_backdrop(request: Request) -> Response:
    return await _built_once(request, _backdrop)


@router.get("/viewer/editions")
async def viewer_editions(request: Request) -> Response:
    return await _built_once(request, _editions)


@router.get("/viewer/points/{edition}")
def viewer_points(request: Request, edition: str, atlas: Maps) -> Response:
    return _points(atlas, edition).answer(request)


@router.post("/viewer/file-kind")
@long_job
def viewer_file_kind(upload: Upload, settings: ServerSettings) -> Response:
    from hazard_maps.viewer.file_kinds import kind_of

    limits = Limits(unpacked_bytes=int(settings.max_unpacked_mb * 1e6))
    return Json({"kind": kind_of(upload.file(), limits)})


@router.get("/viewer/static/{name:path}")
def viewer_asset(request: Request, name: str) -> Response:
    if name not in assets.files():
        raise HTTPException(404)
    return _asset(name, assets.files()[name].stat().st_mtime_ns).answer(request)


async def _built_once(
    request: Request, build: Callable[..., _Prepared], *arguments: Hashable
) -> Response:
    """Built in a worker, which spares the server the work, and Folium and pandas too."""
    state, key = request.app.state, (build, *arguments)
    built = _BUILT.setdefault(state.atlas, {})
    if key not in built:
        task, atlas = partial(build, *arguments), state.atlas
        async with state.workers.place(is_long=False) as ticket:
            built[key] = await state.workers.run(task, atlas, ticket)
    return built[key].answer(request)


def _page(language: Language, atlas: Atlas, _: Report) -> _Prepared:
    from hazard_maps.viewer.page import viewer_page

    return _prepare(viewer_page(atlas, language).encode(), "text/html")


def _editions(atlas: Atlas, _: Report) -> _Prepared:
    from hazard_maps.viewer.page import editions

    return _prepare(orjson.dumps(editions(atlas)))


def _backdrop(atlas: Atlas, _: Report) -> _Prepared:
    return _prepare(orjson.dumps(geography.backdrop()))


@lru_cache(maxsize=8)
def _points(atlas: Atlas, edition: str) -> _Prepared:
    return _prepare(orjson.dumps(geography.official_points(atlas, edition)))


@lru_cache(maxsize=128)
def _asset(name: str, last_changed: int) -> _Prepared:
    return _prepare(assets.content(name), assets.MEDIA_TYPES[assets.files()[name].suffix])
