"""JSON and downloads."""

from __future__ import annotations

import re
from functools import partial
from urllib.parse import quote

import orjson
from fastapi import Response
from fastapi.responses import JSONResponse

from hazard.shapes import opened
from hazard.text import Language


class Json(JSONResponse):
    """Writes NaN and infinity as null, several times as fast as the standard encoder."""

    def render(self, content: object) -> bytes:
        return orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY)


def json_in(language: Language, content: object) -> Response:
    """What `Json(plain(content, language))` gives, in a fraction of the time."""
    options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_PASSTHROUGH_DATACLASS
    body = orjson.dumps(content, partial(opened, language), options)
    return Response(body, media_type=Json.media_type)


def attachment(filename: str) -> dict[str, str]:
    """The header that makes a browser save a response. Any name is safe here (RFC 6266)."""
    printable = "".join(char for char in filename if char.isprintable() and char not in "/\\")
    plain = re.sub(r"[^A-Za-z0-9._-]+", "_", printable)
    encoded = f"; filename*=UTF-8''{quote(printable)}" if plain != printable else ""
    return {"Content-Disposition": f'attachment; filename="{plain}"{encoded}'}
