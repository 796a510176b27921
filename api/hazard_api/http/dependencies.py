"""What routes ask for in their signatures."""

from __future__ import annotations

from collections.abc import AsyncIterator, Collection
from difflib import get_close_matches
from functools import lru_cache
from typing import Annotated

from fastapi import Depends, FastAPI, Query, Request
from pydantic import BeforeValidator, ConfigDict

from hazard.atlas.atlas import Atlas
from hazard.errors import InvalidInputError
from hazard.text import Language, Text, quoted
from hazard_api.http.queries import CompareQuery, LookupQuery
from hazard_api.http.settings import Settings
from hazard_api.http.wording import WORDING, language_of
from hazard_api.repeats import refuse_repeats

LANG_MEANING = "The language of messages. By default it follows Accept-Language."

_BLANK_IS_NONE = BeforeValidator(lambda typed: typed or None)


def checked_query(request: Request) -> dict[str, str]:
    """The query's values. `siteclass=SD` is refused, as it would be answered for another soil.

    Names that start with an underscore are dropped, since caches are defeated with them.
    """
    known = _parameters_of(request.app, request.scope["route"].path_format, request.method)
    values: dict[str, str] = {}
    for name, value in request.query_params.multi_items():
        if name in known:
            values.setdefault(name, value)
        elif name not in (WORDING, "lang") and not name.startswith("_"):
            raise InvalidInputError(_describe_unknown(name, known), name[:60])
    if len(values) < len(request.query_params.multi_items()):
        _refuse_repeats(request)
    return values


def _refuse_repeats(request: Request) -> None:
    known = _parameters_of(request.app, request.scope["route"].path_format, request.method)
    given = (each for each in request.query_params.multi_items() if not each[0].startswith("_"))
    refuse_repeats(given, [name for name, kind in known.items() if kind == "array"])


async def once_each(request: Request) -> None:
    """A dependency of every route."""
    if len(request.query_params) < len(request.query_params.multi_items()):
        _refuse_repeats(request)


def _describe_unknown(name: str, known: Collection[str]) -> Text:
    closest = get_close_matches(name[:60].lower(), known, n=1, cutoff=0.7)
    advice = (
        Text("Did you mean {name}?").format(name=closest[0])
        if closest
        else Text("It takes {names}.").format(names=", ".join(known))
    )
    return Text("{name} is not a parameter of this route.").format(name=quoted(name)) + advice


@lru_cache(maxsize=64)
def _parameters_of(app: FastAPI, path: str, method: str) -> dict[str, str | None]:
    """The type of each query parameter of a route, by name."""
    operations = app.openapi()["paths"].get(path, {})  # the viewer's own routes are not listed
    operation = operations.get("get" if method == "HEAD" else method.lower(), {})
    in_query = (each for each in operation.get("parameters", ()) if each["in"] == "query")
    return {
        each["name"]: each["schema"].get("anyOf", [each["schema"]])[0].get("type")
        for each in in_query
    }


# Dependencies are coroutines because FastAPI would send a plain function to a thread.
async def _atlas(request: Request) -> Atlas:
    atlas: Atlas = request.app.state.atlas
    return atlas


async def _settings(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


async def _reload_maps(request: Request) -> AsyncIterator[None]:
    try:
        yield
    finally:  # a job that failed or was cancelled may have changed the maps first
        request.app.state.map_watch.expire()


async def _language(
    request: Request,
    lang: Annotated[Language | None, _BLANK_IS_NONE, Query(description=LANG_MEANING)] = None,
) -> Language:
    return language_of(request)


# A query string also holds the route's other parameters, so these two leave names unchecked.
class _LookupParameters(LookupQuery):
    model_config = ConfigDict(extra="ignore")


class _CompareParameters(CompareQuery):
    model_config = ConfigDict(extra="ignore")


async def _lookup_query(
    request: Request, site: Annotated[_LookupParameters, Query()]
) -> LookupQuery:
    checked_query(request)
    return site


async def _compare_query(
    request: Request, site: Annotated[_CompareParameters, Query()]
) -> CompareQuery:
    checked_query(request)
    return site


Maps = Annotated[Atlas, Depends(_atlas)]
ServerSettings = Annotated[Settings, Depends(_settings)]
# Among a route's `dependencies`: read the installed maps again at the next request.
RELOADS_MAPS = Depends(_reload_maps, scope="function")
Lang = Annotated[Language, Depends(_language)]
SiteInQuery = Annotated[LookupQuery, Depends(_lookup_query)]
ComparisonInQuery = Annotated[CompareQuery, Depends(_compare_query)]
