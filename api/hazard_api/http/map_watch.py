"""Keeping a server's maps as they are on disk, whichever process changes them."""

from __future__ import annotations

import asyncio
import logging
from math import inf
from time import monotonic

from fastapi import Request
from starlette.datastructures import State
from starlette.types import ASGIApp, Receive, Scope, Send

from hazard.atlas.atlas import Atlas, Stamps, open_atlas, stamp_packs, user_packs_folder
from hazard.errors import PackError
from hazard.text import Text
from hazard_api.http.lookup_pool import LookupPool
from hazard_api.http.problems import RefusalError, problem_response
from hazard_api.http.wording import language_of

_log = logging.getLogger(__name__)

_SECONDS_BETWEEN_SCANS = 1.0
# Requests that arrive together share one look at the folder.
_SECONDS_BETWEEN_GLANCES = 0.001


class MapWatch:
    """Sets `state.atlas` and `state.pool`. Workers and caches go by that atlas, and so follow.

    Installing or removing a pack changes the time of the packs folder, which every request reads.
    A change inside a pack, as while one is being copied, shows at the next scan.

    Attributes:
        is_damaged: Whether the maps on disk cannot be used. The last good ones then stay in place
            for the viewer's Maps tab, which can remove the damaged one.
    """

    def __init__(self, state: State, fixed: Atlas | None) -> None:
        self._state, self._root = state, user_packs_folder()
        self.is_damaged = False
        self._lock = asyncio.Lock()
        self._is_following = fixed is None
        self._changed: int | None = None
        self._next_scan = self._next_glance = -inf
        self._stamps: Stamps | None = None if fixed else stamp_packs(self._root)
        self._use((fixed or open_atlas(self._stamps or ())).load())

    @property
    def is_due(self) -> bool:
        if not self._is_following or (now := monotonic()) < self._next_glance:
            return False
        if now > self._next_scan or self._folder_time() != self._changed:
            return True
        self._next_glance = now + _SECONDS_BETWEEN_GLANCES
        return False

    def expire(self) -> None:
        """Scan at the next request. A server that was given its maps follows the disk from now."""
        self._is_following = True
        self._next_scan = self._next_glance = -inf

    async def refresh(self) -> None:
        async with self._lock:  # requests wait here, so that none is answered from the old maps
            while self.is_due:  # again, if the folder changed while it was being read
                changed = self._folder_time()
                await self._scan()
                self._changed, self._next_scan = changed, monotonic() + _SECONDS_BETWEEN_SCANS

    async def _scan(self) -> None:
        try:
            stamps = stamp_packs(self._root)
            if stamps != self._stamps or self.is_damaged:
                self._use(await asyncio.to_thread(lambda: open_atlas(stamps).load()))
                self._stamps = stamps
        except PackError as error:
            if not self.is_damaged:
                _log.error("%s", error)
            self.is_damaged = True

    def _use(self, atlas: Atlas) -> None:
        self._state.atlas, self._state.pool = atlas, LookupPool(atlas)
        self.is_damaged = False

    def _folder_time(self) -> int | None:
        try:
            return self._root.stat().st_mtime_ns
        except OSError:
            return None


class CurrentMaps:
    """Middleware that brings the maps up to date. No other map answers for a damaged one."""

    def __init__(self, app: ASGIApp, watch: MapWatch) -> None:
        self.app, self.watch = app, watch

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self.app
        if scope["type"] == "http":
            if self.watch.is_due:
                await self.watch.refresh()
            if self.watch.is_damaged and _needs_maps(scope):
                damaged = Text(
                    "A map on this server is damaged. The person who runs it can find and remove "
                    "that map in the viewer's Maps tab, or on the command line."
                )
                answer = problem_response(RefusalError(500, damaged), language_of(Request(scope)))
        await answer(scope, receive, send)


def _needs_maps(scope: Scope) -> bool:
    path: str = scope["path"].removeprefix(scope.get("root_path", ""))
    return path.startswith(("/v1/", "/healthz")) and not path.startswith("/v1/jobs/")
