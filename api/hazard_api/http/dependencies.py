"""What routes ask for in their signatures."""

from __future__ import annotations

from difflib import get_close_matches
from functools import lru_cache
from typing import Annotated

from fastapi import Depends, FastAPI, Query, Request
from pydantic import ConfigDict

from hazard.atlas.atlas import Atlas
from hazard.errors import InvalidInputError
from hazard.text import Language, Text, quoted
from hazard_api.http.language import language_of
from hazard_api.http.queries import CompareQuery, LookupQuery

_UNKNOWN = Text("{name} is not a parameter of this route.", "{name} bukan parameter rute ini.")
_CLOSEST = Text("Did you mean {name}?", "Mungkin maksud Anda {name}?")
_ALL = Text("It takes {names}.", "Parameternya: {names}.")
_REPEATED = Text(
    "{name} is given twice, with different values. Give it once.",
    "{name} diberikan dua kali dengan nilai berbeda. Berikan sekali saja.",
)


def check_parameter_names(request: Request) -> None:
    """Refuse `siteclass=SD`, which would otherwise be answered for another soil.

    Names that start with an underscore pass, as caches are defeated with them.
    """
    known = _parameters_of(request.app, request.scope["route"].path_format, request.method)
    query = request.query_params
    for name, value in query.multi_items():
        if name not in known and not name.startswith("_"):
            closest = get_close_matches(name[:60].lower(), known, n=1, cutoff=0.7)
            mend = (
                _CLOSEST.format(name=closest[0]) if closest else _ALL.format(names=", ".join(known))
            )
            raise InvalidInputError(_UNKNOWN.format(name=quoted(name)) + mend, name[:60])
        if name in known and value != query[name]:
            raise InvalidInputError(_REPEATED.format(name=name), name)


@lru_cache(maxsize=64)
def _parameters_of(app: FastAPI, path: str, method: str) -> tuple[str, ...]:
    operation = app.openapi()["paths"][path]["get" if method == "HEAD" else method.lower()]
    return tuple(each["name"] for each in operation["parameters"] if each["in"] == "query")


# Dependencies are coroutines because FastAPI would send a plain function to a thread.
async def _atlas(request: Request) -> Atlas:
    atlas: Atlas = request.app.state.atlas
    return atlas


async def _language(
    request: Request,
    lang: Annotated[
        Language | None, Query(description="Language of messages. By default, Accept-Language.")
    ] = None,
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
    check_parameter_names(request)
    return site


async def _compare_query(
    request: Request, site: Annotated[_CompareParameters, Query()]
) -> CompareQuery:
    check_parameter_names(request)
    return site


Maps = Annotated[Atlas, Depends(_atlas)]
Lang = Annotated[Language, Depends(_language)]
SiteInQuery = Annotated[LookupQuery, Depends(_lookup_query)]
ComparisonInQuery = Annotated[CompareQuery, Depends(_compare_query)]
