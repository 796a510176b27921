"""A child process that runs one function at a time, on its own copy of the maps.

A thread would compete with lookups for the interpreter, and could not be stopped. `multiprocessing`
would run the host program's main script again.
"""

from __future__ import annotations

import asyncio
import os
import pickle
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import BinaryIO, TypeVar, cast

from hazard.atlas.atlas import Atlas
from hazard.errors import HazardError

Result = TypeVar("Result")

_NICENESS = 5
# A process keeps the memory of its largest job, so it ends after one that took this long.
_LARGE_JOB_SECONDS = 2.0


class WorkerDiedError(Exception):
    """The process was stopped, crashed, or ran out of memory."""


class Worker:
    def __init__(self, atlas: Atlas) -> None:
        self._unsent_atlas: Atlas | None = atlas
        self._reusable = True
        # -P keeps the current folder off the import path; a session keeps Ctrl+C for the server.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self._jobs = cast(BinaryIO, self._process.stdin)
        self._answers = cast(BinaryIO, self._process.stdout)

    @property
    def is_ready(self) -> bool:
        """Alive, not in the middle of a job, and not bloated by its last one."""
        return self._reusable and self._process.poll() is None

    async def run(self, job: Callable[[Atlas], Result]) -> Result:
        """What `job` returns or raises over there. It must be picklable."""
        self._reusable = False
        answer, cpu_seconds = await asyncio.to_thread(self._exchange, job)
        self._reusable = cpu_seconds < _LARGE_JOB_SECONDS
        if isinstance(answer, Exception):
            raise answer
        return cast(Result, answer)

    def stop(self) -> None:
        self._process.kill()
        # The system takes a while to reclaim a large process, and lookups should not wait for that.
        threading.Thread(target=self._reap).start()

    def _exchange(self, job: object) -> tuple[object, float]:
        try:
            if self._unsent_atlas:
                _send(self._unsent_atlas, self._jobs)
                self._unsent_atlas = None
            _send(job, self._jobs)
            return cast(tuple[object, float], pickle.load(self._answers))
        except (EOFError, OSError, ValueError, pickle.UnpicklingError) as error:
            raise WorkerDiedError from error

    def _reap(self) -> None:
        self._process.wait()
        for pipe in (self._jobs, self._answers):
            with suppress(OSError):
                pipe.close()


def _send(message: object, pipe: BinaryIO) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def _work() -> None:
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not land among the answers
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):  # the server has gone
        atlas = pickle.load(sys.stdin.buffer)
        while True:
            job = pickle.load(sys.stdin.buffer)
            began = time.process_time()
            _send((_answer(job, atlas), time.process_time() - began), answers)


def _answer(job: Callable[[Atlas], object], atlas: Atlas) -> object:
    try:
        return job(atlas)
    except HazardError as error:
        return error
    except Exception:
        return RuntimeError(f"A batch failed in its worker:\n{traceback.format_exc()}")


if __name__ == "__main__":
    _work()
