"""A child process that runs one function at a time, on its own copy of the maps.

A thread would compete with lookups for the interpreter, and could not be stopped. `multiprocessing`
would run the host program's main script again.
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
        self._thread = ThreadPoolExecutor(1)
        self._started = self._thread.submit(_start_process, scratch)  # lookups do not wait for it
        self._atlas: Atlas | None = None
        self._is_busy = False
        self.cpu_seconds = 0.0

    @property
    def is_ready(self) -> bool:
        """Alive, and not in the middle of a task."""
        if self._is_busy or not self._started.done():
            return not self._is_busy
        return not self._started.exception() and self._started.result().poll() is None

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
        self._started.add_done_callback(lambda started: started.result().kill())
        await asyncio.shield(asyncio.wrap_future(self._thread.submit(self._reap)))

    def _exchange(self, task: object, atlas: Atlas, report: Report) -> _Outcome:
        tasks, answers = _pipes_of(self._started.result())
        try:
            _send((task, None if atlas is self._atlas else atlas), tasks)
            self._atlas = atlas
            while not isinstance(message := pickle.load(answers), _Outcome):
                report(*message)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError) as error:
            raise WorkerDiedError from error
        return message

    def _reap(self) -> None:
        self._started.result().wait()
        for pipe in _pipes_of(self._started.result()):
            with suppress(OSError):
                pipe.close()
        self._thread.shutdown(wait=False)


def _start_process(scratch: Path) -> subprocess.Popen[bytes]:
    """At low priority, and in a group of its own: Ctrl+C is for the server, which stops it."""
    apart: dict[str, Any]
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
        apart = {"creationflags": flags}
    else:
        apart = {"process_group": 0}  # Linux may give a new session a full share of the CPU
    # -P keeps the current folder off the import path, which is the server's own.
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {__name__} as w; w.work()", str(scratch)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        **apart,
    )
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, os.nice(0) + _NICENESS)
    return process


def _pipes_of(process: subprocess.Popen[bytes]) -> tuple[BinaryIO, BinaryIO]:
    return cast(BinaryIO, process.stdin), cast(BinaryIO, process.stdout)


def _send(message: object, pipe: BinaryIO) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def work() -> None:
    """The child's main function."""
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
