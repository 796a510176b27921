"""A child process that runs one function at a time, on its own copy of the maps.

A thread would compete with lookups for the interpreter, and could not be stopped. `multiprocessing`
would run the host program's main script again. Only the standard library is imported here, so that
the child lowers its priority before it does anything costly.
"""

from __future__ import annotations

import asyncio
import os
import pickle
import queue
import shutil
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, TypeVar, cast

if TYPE_CHECKING:
    from hazard.atlas.atlas import Atlas

Result = TypeVar("Result")
Report = Callable[..., None]
Task = Callable[["Atlas", Report], Result]

_NICENESS = 5


class WorkerDiedError(Exception):
    """The process was stopped, crashed, or ran out of memory."""


class _Outcome(NamedTuple):
    result: Any
    failure: str | None
    cpu_seconds: float


class Worker:
    """If the server is killed, its workers remove the folders that start with `scratch` and end.

    Attributes:
        cpu_seconds: What the last task took.
    """

    def __init__(self, scratch: Path) -> None:
        # -P keeps the current folder off the import path, which is the server's own.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__} as w; w.work()", scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            **_in_the_background(),
        )
        self._tasks = cast(BinaryIO, self._process.stdin)
        self._answers = cast(BinaryIO, self._process.stdout)
        self._thread = ThreadPoolExecutor(1)
        self._atlas: Atlas | None = None
        self._is_busy = False
        self.cpu_seconds = 0.0

    @property
    def is_ready(self) -> bool:
        """Alive, and not in the middle of a task."""
        return not self._is_busy and self._process.poll() is None

    async def run(self, task: Task[Result], atlas: Atlas, report: Report) -> Result:
        """What `task(atlas, report)` returns over there. Both must be picklable."""
        self._is_busy = True
        exchange = self._thread.submit(self._exchange, task, atlas, report)
        result, failure, self.cpu_seconds = await asyncio.wrap_future(exchange)
        self._is_busy = False
        if failure:
            raise RuntimeError(f"A job failed in its worker:\n{failure}")
        return cast(Result, result)

    async def stop(self) -> None:
        """Return once the process has gone: until then, Windows keeps its open files."""
        self._process.kill()
        await asyncio.shield(asyncio.wrap_future(self._thread.submit(self._reap)))

    def _exchange(self, task: object, atlas: Atlas, report: Report) -> _Outcome:
        try:
            _send((task, None if atlas is self._atlas else atlas), self._tasks)
            self._atlas = atlas
            while not isinstance(message := pickle.load(self._answers), _Outcome):
                report(*message)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError) as error:
            raise WorkerDiedError from error
        return message

    def _reap(self) -> None:
        self._process.wait()
        for pipe in (self._tasks, self._answers):
            with suppress(OSError):
                pipe.close()
        self._thread.shutdown(wait=False)


def _in_the_background() -> dict[str, Any]:
    """Ctrl+C is for the server, which stops its workers itself. Windows has no `os.nice`."""
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
        return {"creationflags": flags}
    return {"start_new_session": True}


def _send(message: object, pipe: BinaryIO) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def work() -> None:
    """The child's main function."""
    if sys.platform != "win32":
        os.nice(_NICENESS)
    # What a library prints must not land among the answers. On Windows, loading a library waits
    # for any read of standard input, so the tasks move off it too.
    tasks, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    import_module(f"{__package__}.jobs")  # most of what any job needs, while none has come yet
    inbox: queue.SimpleQueue[tuple[Task[object], Atlas | None]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(tasks, inbox.put), daemon=True).start()
    sending = threading.Lock()

    def send(message: object) -> None:
        with sending, suppress(OSError):  # the listener deals with a server that has gone
            _send(message, answers)

    atlas = None
    while True:
        task, new_atlas = inbox.get()
        atlas = new_atlas or atlas
        began, result, failure = time.process_time(), None, None
        try:
            result = task(cast("Atlas", atlas), lambda *news: send(news))
        except BaseException:  # a panic in a Rust library is not an Exception
            failure = traceback.format_exc()
        send(_Outcome(result, failure, time.process_time() - began))
        del task, result


def _listen(tasks: BinaryIO, deliver: Callable[[Any], None]) -> None:
    """The pipe closes only when the server has died, and then nobody else can tidy up."""
    try:
        while True:
            deliver(pickle.load(tasks))
    except (EOFError, OSError, pickle.UnpicklingError):
        scratch = Path(sys.argv[1])
        for folder in scratch.parent.glob(f"{scratch.name}*"):
            shutil.rmtree(folder, ignore_errors=True)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)
