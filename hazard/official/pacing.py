"""Being a good guest: one request at a time, with pauses, and only so many a day.

The times are kept in the store and the turn is a file lock, so the rules hold across all the
processes of one user. The operating system frees the lock of a process that is killed.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from filelock import FileLock, Timeout

from hazard.errors import OfficialServiceError
from hazard.official.store import opened, store_path
from hazard.text import Text

PAUSE_SECONDS = 2.0
SITES_A_DAY = 300
_DAY = 24 * 3600
_SECONDS_TO_WAIT_FOR_TURN = 300


def recall(name: str, default: Any = None) -> Any:
    with opened() as store:
        row = store.execute("SELECT value FROM notes WHERE name = ?", (name,)).fetchone()
    return default if row is None else row[0]


def note(name: str, value: float | str) -> None:
    with opened() as store:
        store.execute("REPLACE INTO notes VALUES (?, ?)", (name, value))


def _pause(seconds: float) -> None:
    """Never for longer than `seconds`, even if the clock was put back."""
    time.sleep(min(max(recall("last request", 0) + seconds - time.time(), 0), seconds))


@contextmanager
def turn() -> Iterator[None]:
    """The sole right to send requests, for one site."""
    _pause(PAUSE_SECONDS)  # before the lock, so that a click gets in between the sites of a list
    try:
        held = FileLock(store_path().with_suffix(".lock")).acquire(_SECONDS_TO_WAIT_FOR_TURN)
    except Timeout:
        message = Text("Another sni-hazard on this computer has been asking for minutes.")
        raise OfficialServiceError(message, "busy") from None
    with held:
        yield


@contextmanager
def spaced(crawl_delay: float = 0) -> Iterator[None]:
    """Around each request. The pause is counted from the end of the last one."""
    _pause(max(PAUSE_SECONDS, crawl_delay))
    note("last request", time.time() + _DAY)  # if this process is killed, the next pauses in full
    try:
        yield
    finally:
        note("last request", time.time())


def stay_away(address: str, seconds: float) -> None:
    note(f"away from {address}", time.time() + seconds)


def check_welcome(address: str) -> None:
    if (until := recall(f"away from {address}", 0)) > time.time():
        message = Text("The service has turned us away for now, so nothing is sent before {time}.")
        raise OfficialServiceError(message.format(time=_clock(until)), "refused")


def asked_lately() -> list[tuple[float, int]]:
    """The time and the position's key of each question of the last 24 hours, the oldest first."""
    with opened() as store:
        store.execute("DELETE FROM questions WHERE time < ?", (time.time() - _DAY,))
        return store.execute("SELECT time, key FROM questions ORDER BY time").fetchall()


def check_allowance() -> None:
    if len(asked := asked_lately()) >= SITES_A_DAY:
        message = Text(
            "The limit of {limit} sites a day is reached. The next one can be asked at {time}."
        ).format(limit=SITES_A_DAY, time=_clock(asked[-SITES_A_DAY][0] + _DAY))
        raise OfficialServiceError(message, "daily_limit")


def count_question(key: int) -> None:
    check_allowance()
    with opened() as store:
        store.execute("INSERT INTO questions VALUES (?, ?)", (time.time(), key))


def _clock(seconds: float) -> str:
    return datetime.fromtimestamp(seconds + 59).strftime("%Y-%m-%d %H:%M")
