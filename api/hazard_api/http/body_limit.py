"""A limit on the size of every request body, enforced while it arrives."""

from __future__ import annotations

from dataclasses import dataclass

from fastapi import Request
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hazard.text import Text
from hazard_api.http.problems import RefusalError
from hazard_api.http.settings import MEGABYTE, Settings


class BodyLimit:
    """Starlette's own limiter answers in plain text, and does not say what the limit is."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app, self.settings = app, settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            receive = scope["body_meter"] = _Meter(scope, receive, self.settings.max_body_mb)
        await self.app(scope, receive, send)


def allow_upload(request: Request) -> None:
    """Give this request the limit of an upload, before its body is read."""
    request.scope["body_meter"].limit_mb = request.app.state.settings.max_upload_mb


@dataclass(slots=True)
class _Meter:
    scope: Scope
    receive: Receive
    limit_mb: float
    received: int = 0

    async def __call__(self) -> Message:
        declared = Headers(scope=self.scope).get("content-length", "")
        self._check(float(declared) if declared.isdecimal() else 0)
        message = await self.receive()
        self.received += len(message.get("body", b""))
        self._check(self.received)
        return message

    def _check(self, size: float) -> None:
        if size > self.limit_mb * MEGABYTE:
            raise RefusalError(
                413,
                Text(
                    "The request is larger than this server's limit of {limit} MB. Send less at a "
                    "time, or use the command line."
                ).format(limit=self.limit_mb),
                "body",
            )
