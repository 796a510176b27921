"""How an answer is worded: its language, and how it names the library's arguments."""

from __future__ import annotations

from functools import lru_cache

from fastapi import Request
from starlette.datastructures import QueryParams
from starlette.types import ASGIApp, Receive, Scope, Send

from hazard.text import Language, Mention, Naming, named_by
from hazard_api.cli.naming import FLAGS, as_flag
from hazard_maps.naming import in_words

WORDING = "wording"  # a query parameter of every route

# "in" is the withdrawn code for Indonesian, which Java and older Android still send.
_LANGUAGES: dict[str, Language] = {"en": "en", "id": "id", "in": "id"}
_ROUTES = {
    "lookup()": "GET /v1/lookup",
    "evaluate_file()": "POST /v1/batch",
    "list_maps()": "GET /v1/maps",
    "list_systems()": "GET /v1/systems",
    "classify_soil()": "POST /v1/soil",
    "lateral_force()": "POST /v1/shear",
    "check_drift()": "POST /v1/drift",
    "scale_records()": "POST /v1/records/scale",
}


def as_parameter(mention: Mention, language: Language) -> str:
    """An argument as the API's parameter. A function is its route, or else its command."""
    name = mention.name
    if name.endswith("()"):
        return f"`{_ROUTES[name]}`" if name in _ROUTES else as_flag(mention, language)
    name = FLAGS.get(name, name).replace("-", "_")
    return f"`{name}={mention.typed or 'true'}`" if mention.value else f"`{name}`"


def naming_of(scope: Scope) -> Naming:
    """`wording=viewer` asks for words that suit a page, in place of parameter names."""
    query = scope.get("query_string", b"")
    is_viewer = b"viewer" in query and QueryParams(query).get(WORDING) == "viewer"
    return in_words if is_viewer else as_parameter


class ArgumentNames:
    """Middleware under which `Text.say` names arguments as the request asks."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with named_by(naming_of(scope)):
            await self.app(scope, receive, send)


def language_of(request: Request) -> Language:
    """`lang` in the query, or else the browser's preference."""
    asked = _LANGUAGES.get(request.query_params.get("lang", ""))
    return asked or _preferred(request.headers.get("accept-language", "")[:200])


@lru_cache(maxsize=64)
def _preferred(accept_language: str) -> Language:
    best: Language = "en"
    best_weight = 0.0
    for offer in accept_language.lower().replace(" ", "").split(","):
        tag, _, quality = offer.partition(";q=")
        language = _LANGUAGES.get(tag.partition("-")[0])
        try:
            weight = float(quality or 1)
        except ValueError:
            continue
        if language and weight > best_weight:
            best, best_weight = language, weight
    return best
