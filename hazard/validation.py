"""Refusing a value that cannot be what it claims to be."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from numbers import Real
from typing import TypeVar

from hazard.errors import InvalidInputError
from hazard.text import Text, quoted

Choice = TypeVar("Choice", bound=StrEnum)

_OUT_OF_RANGE = Text(
    "{name} must be a number from {low} to {high}{unit}, not {value}.",
    "{name} harus berupa angka dari {low} sampai {high}{unit}, bukan {value}.",
)
_NOT_A_CHOICE = Text(
    "{name} must be one of {choices}, not {value}.",
    "{name} harus salah satu dari {choices}, bukan {value}.",
)


def check_number(name: str, value: object, low: float, high: float, unit: str = "") -> None:
    number = value if isinstance(value, Real) and not isinstance(value, bool) else None
    if number is not None and number <= high and not number < low:
        return
    shown = quoted(value) if number is None else quoted(value).strip('"')
    message = _OUT_OF_RANGE.format(
        name=name, low=float(low), high=float(high), unit=f" {unit}".rstrip(), value=shown
    )
    raise InvalidInputError(message, name)


def check_optional(name: str, value: object, low: float, high: float, unit: str = "") -> None:
    if value is not None:
        check_number(name, value, low, high, unit)


def choose(name: str, value: object, choices: type[Choice]) -> Choice:
    try:
        return choices("-".join(str(value).casefold().replace("_", " ").split()))
    except ValueError:
        message = _NOT_A_CHOICE.format(name=name, choices=", ".join(choices), value=quoted(value))
        raise InvalidInputError(message, name) from None


@contextmanager
def located(where: Text | str, field: str | None = None) -> Iterator[None]:
    """Start an error's message with the file, row or storey that it is about."""
    try:
        yield
    except InvalidInputError as error:
        prefix = Text("{where}:", "{where}:").format(where=where)
        raise type(error)(prefix + error.text, field or error.field) from None
