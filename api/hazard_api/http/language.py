"""The language of an answer: `lang` in the query, or else the browser's preference."""

from __future__ import annotations

from functools import lru_cache

from fastapi import Request

from hazard.text import Language

# "in" is the withdrawn code for Indonesian, which Java and older Android still send.
_LANGUAGES: dict[str, Language] = {"en": "en", "id": "id", "in": "id"}


def language_of(request: Request) -> Language:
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
