"""The workers of one server, and the jobs that wait for them."""

from __future__ import annotations

import asyncio
import logging
import secrets
import shutil
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from hazard.atlas.atlas import Atlas
from hazard.errors import UnreadableFileError
from hazard.text import Text
from hazard_api.http.problems import NO_STORAGE, RefusalError
from hazard_api.http.settings import Settings
from hazard_api.http.workers.process import Result, Task, Worker, WorkerDiedError

_log = logging.getLogger(__name__)

_SECONDS_TO_TIDY = 3
# A process keeps the memory of its largest job, so it is replaced after a long job of this size.
_LARGE_JOB_SECONDS = 2.0
# A browser drops many tiles when the map moves. Finishing one costs less than a new process.
_SECONDS_TO_FINISH_SHORT_JOB = 3.0
# A long job that lasts this long gets a spare beside it, so that a short job finds a worker ready.
_SECONDS_BEFORE_SPARE = 1.0


State = Literal["receiving", "waiting", "running", "sending"]


@dataclass(eq=False)
class Ticket:
    """One job's place in the pool, and how far the job has come.

    Attributes:
        name: The client's own name for the job, by which it asks for progress.
        folder: The temporary folder of a long job. A short job has none.
    """

    name: str | None
    is_long: bool
    folder: Path | None = None
    state: State = "receiving"
    fraction: float | None = None
    step: Text | None = None

    def report(self, fraction: float | None, step: Text | None = None) -> None:
        self.fraction, self.step = fraction, step


class WorkerPool:
    """Workers start as they are needed. Only the event loop's thread touches this.

    Long jobs may take every worker but one, so a plot or a tile never waits for a batch.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._tickets: list[Ticket] = []
        self._turns = asyncio.Semaphore(settings.max_running_batches + 1)
        self._long_turns = asyncio.Semaphore(settings.max_running_batches)
        self._idle: list[Worker] = []
        self._scratch = Path(tempfile.gettempdir(), f"sni-hazard-{secrets.token_hex(4)}-")
        self._alive = 0
        self._removing = 0

    def keep_one_alive(self) -> None:
        """A worker takes a second to start. If the server is killed, it removes the uploads."""
        if not self._alive:
            self._idle.append(self._start())

    def find(self, name: str) -> Ticket | None:
        return next((ticket for ticket in self._tickets if ticket.name == name), None)

    @asynccontextmanager
    async def place(self, is_long: bool, name: str | None = None) -> AsyncIterator[Ticket]:
        """Held from before a job's first byte is read until its last is sent."""
        most = self._settings.max_batches if is_long else self._settings.max_short_jobs
        if sum(ticket.is_long == is_long for ticket in self._tickets) >= most:
            raise RefusalError(
                429,
                Text(
                    "The server is busy: it already has {count} jobs of this kind. Try again in a "
                    "moment."
                ).format(count=most),
                headers={"Retry-After": "10"},
            )
        ticket = Ticket(name, is_long)
        self._tickets.append(ticket)
        try:
            ticket.folder = self._new_folder() if is_long else None
            self.keep_one_alive()
            yield ticket
        finally:
            self._tickets.remove(ticket)
            if ticket.folder:
                await self._remove(ticket.folder)

    async def run(self, task: Task[Result], atlas: Atlas, ticket: Ticket) -> Result:
        """Run `task` in its turn. Cancelling this stops its worker."""
        ticket.state = "waiting"
        async with self._long_turns if ticket.is_long else nullcontext(), self._turns:
            worker = await self._take_worker()
            ticket.state = "running"
            running = asyncio.ensure_future(worker.run(task, atlas, ticket.report))
            try:
                if ticket.is_long:
                    await asyncio.wait([running], timeout=_SECONDS_BEFORE_SPARE)
                    if not running.done():
                        self._keep_one_idle()
                return await asyncio.shield(running)
            except WorkerDiedError:
                _log.error("A worker died.")
                raise UnreadableFileError(
                    Text(
                        "The work stopped before its end: the input is damaged, or too large for "
                        "this server's memory."
                    ),
                    "file",
                ) from None
            finally:
                ticket.state = "sending"
                await self._release(worker, running, ticket.is_long)

    async def close(self) -> None:
        """Give cancelled jobs time to stop their workers and remove their files."""
        deadline = time.monotonic() + _SECONDS_TO_TIDY
        while (self._tickets or self._removing) and time.monotonic() < deadline:
            await asyncio.sleep(0.02)
        while self._idle:
            await self._stop(self._idle.pop())

    async def _remove(self, folder: Path) -> None:
        """`close` waits for this: cut short, it would turn the job's answer into a 500."""
        self._removing += 1
        try:
            await asyncio.to_thread(shutil.rmtree, folder, ignore_errors=True)
        finally:
            self._removing -= 1

    def _keep_one_idle(self) -> None:
        if not self._idle and self._alive <= self._settings.max_running_batches:
            self._idle.append(self._start())

    def _new_folder(self) -> Path:
        try:
            return Path(tempfile.mkdtemp(prefix=self._scratch.name, dir=self._scratch.parent))
        except OSError as error:
            _log.error("No temporary folder can be made: %s", error)
            raise RefusalError(507, NO_STORAGE) from None

    async def _release(
        self, worker: Worker, running: asyncio.Future[Result], is_long: bool
    ) -> None:
        try:
            if not (is_long or running.done()):
                await asyncio.wait([running], timeout=_SECONDS_TO_FINISH_SHORT_JOB)
        finally:
            running.cancel()
            if worker.is_ready and not (is_long and worker.cpu_seconds > _LARGE_JOB_SECONDS):
                self._idle.append(worker)
            else:
                await self._stop(worker)
                self.keep_one_alive()

    async def _take_worker(self) -> Worker:
        while self._idle:
            worker = self._idle.pop()
            if worker.is_ready:
                return worker
            await self._stop(worker)
        return self._start()

    def _start(self) -> Worker:
        worker = Worker(self._scratch)
        self._alive += 1
        return worker

    async def _stop(self, worker: Worker) -> None:
        self._alive -= 1
        await worker.stop()
