"""Saying that the ministry's service is being asked, since that takes seconds or minutes."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager

from hazard.official.asking import Failures, asking_by, describe_progress
from hazard.text import Language


def _print(fraction: float, said: str) -> None:
    print(said, file=sys.stderr)


def asking_aloud(
    language: Language, show: Callable[[float, str], None] = _print
) -> AbstractContextManager[None]:
    def progress(done: int, total: int, seconds: float) -> None:
        show(done / total, describe_progress(done, total, seconds).say(language))

    def ask(keys: Sequence[int]) -> Failures:
        from hazard.official.service import ask_for

        return ask_for(keys, progress)

    return asking_by(ask)
