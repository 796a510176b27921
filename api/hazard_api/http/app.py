"""The service, put together."""

from __future__ import annotations

import pkgutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module

from fastapi import Depends, FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi.routing import APIRoute
from fastapi_offline import FastAPIOffline

import hazard
from hazard.atlas.atlas import Atlas
from hazard.positions.places import search_places
from hazard.sites.lookup import lookup
from hazard_api.http import routes
from hazard_api.http.body_limit import BodyLimit
from hazard_api.http.dependencies import once_each
from hazard_api.http.map_watch import CurrentMaps, MapWatch
from hazard_api.http.problems import answer_errors_as_problems
from hazard_api.http.schema import finish_openapi
from hazard_api.http.settings import Settings
from hazard_api.http.wording import ArgumentNames
from hazard_api.http.workers.pool import WorkerPool

_SECTIONS = ("Sites", "Maps", "Exports", "Buildings", "Service")
_DESCRIPTION = """\
Indonesian earthquake hazard and SNI 1726 design spectra, by coordinate.

Accelerations are in g, periods in s, and positions in WGS 84 degrees. Every hazard value carries a
`quality` and a 90% range. **Where `is_estimate` is true, the result is for screening, not for final
design.** Unknown is null. Errors are RFC 9457 problems.
"""


def create_app(settings: Settings | None = None, atlas: Atlas | None = None) -> FastAPI:
    """By default, settings come from the environment and the maps follow the installed ones."""
    settings = settings or Settings.from_environment()
    app = FastAPIOffline(
        title="sni-hazard",
        version=hazard.__version__,
        description=_DESCRIPTION,
        redoc_url=None,
        openapi_tags=[{"name": name} for name in _SECTIONS],
        lifespan=_lifespan,
        generate_unique_id_function=lambda route: route.name,
        # Swagger UI would otherwise send the address of the schema to an outside validator.
        swagger_ui_parameters={"validatorUrl": None, "defaultModelsExpandDepth": 0},
    )
    app.state.settings = settings
    app.state.workers = WorkerPool(settings)
    app.state.map_watch = MapWatch(app.state, atlas)
    app.state.routes = _add_routes(app)
    answer_errors_as_problems(app)
    finish_openapi(app)
    app.add_middleware(CurrentMaps, app.state.map_watch)
    app.add_middleware(ArgumentNames)
    app.add_middleware(BodyLimit, settings)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=("GET", "POST"),
            allow_headers=("*",),
            expose_headers=("Content-Disposition", "ETag", "Retry-After"),
        )
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    app.state.workers.keep_one_alive()
    # The gazetteer and the coverage rasters load on first use, which no request should wait for.
    search_places("Jakarta")
    lookup(lat=-6.2, lon=106.8, atlas=app.state.atlas).to_dict()
    try:
        yield
    finally:
        await app.state.workers.close()


def _add_routes(app: FastAPI) -> list[APIRoute]:
    """Every module in `routes` has a `router`."""
    added = []
    for module in pkgutil.iter_modules(routes.__path__):
        router = import_module(f"{routes.__name__}.{module.name}").router
        added += router.routes
        if module.name == "lookup":
            # Most of the traffic: tried first, and spared the second match of an included router.
            app.router.routes[:0] = router.routes
        else:
            app.include_router(router, dependencies=[Depends(once_each)])
    return added
