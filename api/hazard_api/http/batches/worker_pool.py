"""The workers of one server, and how many batches may wait for them."""

from __future__ import annotations

import asyncio
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hazard.atlas.atlas import Atlas
from hazard.errors import UnreadableFileError
from hazard.text import Text
from hazard_api.http.batches.worker import Result, Worker, WorkerDiedError
from hazard_api.http.problems import RefusalError
from hazard_api.http.settings import Settings

_log = logging.getLogger(__name__)

_SECONDS_TO_TIDY = 3

_BUSY = Text(
    "The server has as many batches in hand as it takes ({count}). Try again shortly.",
    "Server sudah menangani batch sebanyak batasnya ({count}). Coba lagi sebentar lagi.",
)
_DIED = Text(
    "The file could not be evaluated: it is damaged, or too large for this server's memory.",
    "Berkas tidak dapat diproses: berkas rusak, atau terlalu besar untuk memori server ini.",
)


class WorkerPool:
    """Workers start on first use. Only the event loop's thread touches this."""

    def __init__(self, atlas: Atlas, settings: Settings) -> None:
        self._atlas, self._most = atlas, settings.max_batches
        self._in_hand = 0
        self._turns = asyncio.Semaphore(settings.max_running_batches)
        self._idle: list[Worker] = []

    @contextmanager
    def place(self) -> Iterator[None]:
        """Held from before a batch's first byte is read until its last is sent."""
        if self._in_hand >= self._most:
            raise RefusalError(429, _BUSY.format(count=self._most), headers={"Retry-After": "10"})
        self._in_hand += 1
        try:
            yield
        finally:
            self._in_hand -= 1

    async def run(self, job: Callable[[Atlas], Result]) -> Result:
        """Run `job` in its turn. Cancelling this stops its worker."""
        async with self._turns:
            worker = self._take_worker()
            try:
                return await worker.run(job)
            except WorkerDiedError:
                _log.error("A batch's worker died.")
                raise UnreadableFileError(_DIED, "file") from None
            finally:
                if worker.is_ready:
                    self._idle.append(worker)
                else:
                    worker.stop()

    async def close(self) -> None:
        """Give cancelled batches time to stop their workers and remove their files."""
        deadline = time.monotonic() + _SECONDS_TO_TIDY
        while self._in_hand and time.monotonic() < deadline:
            await asyncio.sleep(0.02)
        while self._idle:
            self._idle.pop().stop()

    def _take_worker(self) -> Worker:
        while self._idle:
            worker = self._idle.pop()
            if worker.is_ready:
                return worker
            worker.stop()
        return Worker(self._atlas)
