"""A limit on the size of every request body, enforced while it arrives."""

from __future__ import annotations

from fastapi import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hazard.text import Text
from hazard_api.http.problems import RefusalError, problem_response
from hazard_api.http.settings import MEGABYTE, Settings

# Routes that take files get the upload limit.
_UPLOAD_PATHS = ("/v1/batch", "/v1/records")

_TOO_LARGE = Text(
    "The request is larger than this server's limit of {limit} MB. Send less at a time, or use "
    "the command line.",
    "Permintaan melebihi batas server ini, {limit} MB. Kirim lebih sedikit, atau gunakan baris "
    "perintah.",
)


class BodyLimit:
    """Starlette's own limiter answers in plain text, and does not say what the limit is."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app, self.settings = app, settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] in ("GET", "HEAD"):  # never read
            return await self.app(scope, receive, send)
        is_upload = scope["path"].removeprefix(scope.get("root_path", "")).startswith(_UPLOAD_PATHS)
        limit = self.settings.max_upload_mb if is_upload else self.settings.max_body_mb
        refusal = RefusalError(413, _TOO_LARGE.format(limit=limit), "body")
        request = Request(scope)
        declared = request.headers.get("content-length", "")
        if declared.isdecimal() and float(declared) > limit * MEGABYTE:
            return await problem_response(request, refusal)(scope, receive, send)
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit * MEGABYTE:
                raise refusal
            return message

        return await self.app(scope, receive_within_limit, send)
