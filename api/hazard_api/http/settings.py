"""What an operator can set, and the environment variables that set it."""

from __future__ import annotations

import math
import os
import re
from dataclasses import dataclass, fields
from typing import Any

from hazard.errors import InvalidInputError
from hazard.text import Text, quoted

MEGABYTE = 2**20  # as Windows counts, so that a file which it shows as 50 MB fits


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`max_rows` is read from `SNI_HAZARD_MAX_ROWS`, and so on.

    `install_origins` are the viewer's addresses at which maps may be installed and removed. If it
    is None there are none, except that `serve` then lists its own on a loopback address.
    """

    max_body_mb: float = 2
    max_upload_mb: float = 50
    max_unpacked_mb: float = 500
    max_rows: int = 500_000
    max_running_batches: int = 2
    max_batches: int = 8
    max_batch_seconds: float = 600
    max_short_jobs: int = 200
    max_short_job_seconds: float = 60
    cors_origins: tuple[str, ...] = ()
    install_origins: tuple[str, ...] | None = None

    @classmethod
    def from_environment(cls) -> Settings:
        readers = {
            "int": _whole_number,
            "float": _number,
            "tuple[str, ...]": _origins,
            "tuple[str, ...] | None": _exact_origins,
        }
        chosen: dict[str, Any] = {}
        for setting in fields(cls):
            variable = f"SNI_HAZARD_{setting.name.upper()}"
            if typed := os.environ.get(variable, "").strip():
                chosen[setting.name] = readers[str(setting.type)](variable, typed)
        return cls(**chosen)


def _number(variable: str, typed: str) -> float:
    try:
        number = float(typed)
    except ValueError:
        number = math.nan
    if not 0 < number < 1e12:
        raise InvalidInputError(
            Text("{variable} must be a number above 0, not {typed}.").format(
                variable=variable, typed=quoted(typed)
            )
        )
    return number


def _whole_number(variable: str, typed: str) -> int:
    # "500.000" is half a million in Indonesia, and must not pass for 500.
    if "." in typed or not (number := _number(variable, typed)).is_integer():
        raise InvalidInputError(
            Text("{variable} must be a whole number, not {typed}.").format(
                variable=variable, typed=quoted(typed)
            )
        )
    return int(number)


def _origins(variable: str, typed: str) -> tuple[str, ...]:
    origins = tuple(origin.rstrip("/").lower() for origin in typed.replace(",", " ").split())
    for origin in origins:
        if origin != "*" and not re.fullmatch(r"[a-z][a-z0-9+.-]*://[^/?#*]+", origin):
            raise InvalidInputError(
                Text(
                    "{variable} takes * or origins such as https://example.org, not {typed}."
                ).format(variable=variable, typed=quoted(origin))
            )
    return origins


def _exact_origins(variable: str, typed: str) -> tuple[str, ...]:
    if "*" in typed:
        raise InvalidInputError(
            Text(
                "{variable} takes none, or the viewer's own addresses such as https://example.org, "
                "not *."
            ).format(variable=variable)
        )
    return () if typed.lower() == "none" else _origins(variable, typed)
