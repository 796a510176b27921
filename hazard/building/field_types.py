"""How the keys of a building are checked, in a file and over HTTP alike."""

from __future__ import annotations

import inspect
import re
from enum import StrEnum
from typing import Annotated, Any, TypeVar, dataclass_transform

import pydantic.dataclasses
from pydantic import BeforeValidator, ConfigDict, ValidationInfo, model_validator

from hazard.errors import InvalidInputError
from hazard.numbers import BELOW_A_THOUSAND, parse_number
from hazard.text import Text
from hazard.validation import check_number, choose, without_blanks

Table = TypeVar("Table")

MAX_NAME = 100
FORCE_RANGE = (0.01, 1e8)

_ATTRIBUTE = re.compile(r"^    (\w+): (.+(?:\n {8}.+)*)", re.MULTILINE)


class FileTable:
    """The base of every table in a building file."""

    @model_validator(mode="before")
    @classmethod
    def _drop_blanks(cls, given: Any) -> Any:
        return without_blanks(given)


def _describe(schema: dict[str, Any], table: type) -> None:
    """OpenAPI takes each key's description from the docstring, so that it is written once."""
    for base in reversed(table.__mro__):
        summary, _, attributes = inspect.cleandoc(base.__doc__ or "").partition("Attributes:")
        for key, meaning in _ATTRIBUTE.findall(attributes):
            schema["properties"].get(key, {})["description"] = " ".join(meaning.split())
    schema["description"] = summary.strip()


@dataclass_transform(kw_only_default=True, frozen_default=True)
def file_table(table: type[Table]) -> type[Table]:
    """Make a frozen dataclass that checks its values, and refuses a key that it does not know."""
    config = ConfigDict(extra="forbid", json_schema_extra=_describe, defer_build=True)
    pydantic.dataclasses.dataclass(table, frozen=True, kw_only=True, config=config)
    return table


def within(low: float, high: float, plausible: tuple[float, float] | None = None) -> Any:
    """A number in a range. As text, "6.500" is refused where 6.5 and 6500 are both plausible."""

    def read(typed: object, info: ValidationInfo) -> object:
        name = info.field_name or ""
        if isinstance(typed, str):
            typed = parse_number(typed, name, plausible or (low, high))
        check_number(name, typed, low, high)
        return typed

    return BeforeValidator(read)


def one_of(choices: type[StrEnum]) -> Any:
    """A choice, in any case and with spaces, hyphens or underscores."""
    return BeforeValidator(lambda typed, info: choose(info.field_name, typed, choices))


def _name(typed: object) -> str:
    if not isinstance(typed, str | int | float) or len(str(typed)) > MAX_NAME:
        raise InvalidInputError(
            Text("name must be text of at most {most} characters.").format(most=MAX_NAME), "name"
        )
    return "".join(char if char.isprintable() else " " for char in str(typed)).strip()


# The ranges are wide enough for any building, and narrow enough to catch most wrong units.
Name = Annotated[str, BeforeValidator(_name)]
Force = Annotated[float, within(*FORCE_RANGE)]
Period = Annotated[float, within(0.01, 30)]
Movement = Annotated[float, within(-1e4, 1e4, BELOW_A_THOUSAND)]
Distance = Annotated[float, within(0, 1e6)]
Pressure = Annotated[float, within(0, 100)]
Share = Annotated[float, within(0, 1)]
Factor = Annotated[float, within(1, 10)]
Strength = Annotated[float, within(5, 999)]
