"""How the server asks the ministry's service.

A worker never asks. It reports the positions that the store lacks, and is free again. The server
checks who sent the request, asks in a thread of its own, and then runs the job a second time.
"""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from fastapi import Request

from hazard.official.asking import Failures, describe_progress
from hazard.text import Text
from hazard_api.http.install_guard import is_from_own_viewer
from hazard_api.http.problems import RefusalError

# Not the loop's own threads, which save uploads and reload maps.
_THREADS = ThreadPoolExecutor(4, "official")


class UnaskedError(Exception):
    """Stops a job in its worker, where it would have asked."""

    def __init__(self, keys: Sequence[int]) -> None:
        self.keys = keys


async def check_may_ask(request: Request) -> None:
    if not is_from_own_viewer(request):
        message = Text(
            "This server asks the ministry's service, and changes its store, only for its own "
            "viewer. Run sni-hazard on your own computer, or ask the person who runs the server "
            "to set SNI_HAZARD_INSTALL_ORIGINS. A program must send the server's own address in "
            "the Origin header."
        )
        raise RefusalError(403, message, "official")


async def ask_ministry(
    request: Request,
    keys: Sequence[int],
    report: Callable[[float, Text], None] | None = None,
    refresh: bool = False,
) -> Failures:
    """Cancelling this stops the asking before its next site."""
    from hazard.official.service import ask_for

    await check_may_ask(request)
    abandoned = threading.Event()

    def progress(done: int, total: int, seconds: float) -> None:
        if abandoned.is_set():
            raise asyncio.CancelledError
        if report:
            report(done / total, describe_progress(done, total, seconds))

    try:
        return await asyncio.wrap_future(_THREADS.submit(ask_for, keys, progress, refresh))
    finally:
        abandoned.set()
