"""Who asks the service. A front end can put itself in between, to show progress or to refuse."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from hazard.errors import OfficialServiceError
from hazard.text import Text

# Why there are no values, by the key of the position.
Failures = Mapping[int, OfficialServiceError]
Asker = Callable[[Sequence[int]], Failures]

_asker: ContextVar[Asker | None] = ContextVar("asker", default=None)


@contextmanager
def asking_by(asker: Asker) -> Iterator[None]:
    token = _asker.set(asker)
    try:
        yield
    finally:
        _asker.reset(token)


def ask(keys: Sequence[int]) -> Failures:
    """Have the official values of these positions put in the store, in this order."""
    if asker := _asker.get():
        return asker(keys)
    from hazard.official.service import ask_for

    return ask_for(keys)


def describe_progress(done: int, total: int, seconds: float) -> Text:
    if total == 1:
        return Text("Asking the ministry's service…")
    left = (
        Text("about {seconds} s left").format(seconds=round(seconds))
        if seconds < 90
        else Text("about {minutes} minutes left").format(minutes=round(seconds / 60))
    )
    text = Text("Asking the ministry's service: site {number} of {total}, {left}")
    return text.format(number=done + 1, total=total, left=left)
