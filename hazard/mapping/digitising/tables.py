"""Typed values out of a TOML table, with errors that say where the fault is."""

from __future__ import annotations

from difflib import get_close_matches
from typing import Any

from hazard.errors import InvalidInputError
from hazard.positions.coordinates import Axis, parse_coordinate
from hazard.text import quoted

UNFILLED = "?"

_SPELLINGS = {"color": "colour", "license": "licence"}
_FARTHEST_PIXEL = 1e6


class Table:
    def __init__(self, values: dict[str, Any], where: str) -> None:
        self._values = {_SPELLINGS.get(key, key): value for key, value in values.items()}
        self._where = where

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def fault(self, cause: str) -> InvalidInputError:
        return InvalidInputError(f"{self._where}: {cause}.", "spec")

    def wrong(self, key: str, expected: str) -> InvalidInputError:
        return self.fault(f"{key} must be {expected}, not {quoted(self._values[key])}")

    def allow(self, keys: str) -> None:
        """Refuse any other key than these, as a misspelt one would be silently ignored."""
        known = keys.split()
        for key in self._values:
            if key not in known:
                close = get_close_matches(key, known, 1, 0.7)
                hint = f"did you mean {close[0]}" if close else f"the keys are {', '.join(known)}"
                raise self.fault(f"{quoted(key)} is not a key here ({hint})")

    def get(self, key: str) -> Any:
        if key not in self:
            raise self.fault(f"{key} is missing")
        return self._values[key]

    def words(self, key: str) -> str:
        return " ".join(str(self._values.get(key, "")).split())

    def choice(self, key: str, choices: tuple[str, ...], default: str | None = None) -> str:
        if default and key not in self:
            return default
        chosen = str(self.get(key)).strip().lower()
        if chosen not in choices:
            raise self.wrong(key, " or ".join(f'"{each}"' for each in choices) or "left out")
        return chosen

    def number(self, key: str, least: float, most: float) -> float:
        value = self.get(key)
        if type(value) not in (int, float) or not least <= value <= min(most, 1e300):
            if value == most:
                return most
            raise self.wrong(key, f"a number from {least:g} to {most:g}")
        return float(value)

    def whole(self, key: str, least: int, most: int) -> int:
        value = self.get(key)
        if type(value) is not int or not least <= value <= most:
            raise self.wrong(key, f"a whole number from {least} to {most}")
        return value

    def degrees(self, axis: Axis, least: float, most: float) -> float:
        typed = str(self.get(axis))
        try:
            value = parse_coordinate(typed, axis)
        except InvalidInputError as error:
            raise self.fault(str(error).rstrip(".")) from None
        if not least <= value <= most:
            raise self.wrong(axis, f"in or near Indonesia, from {least} to {most}")
        return value

    def numbers(self, key: str, value: Any, count: int, form: str) -> tuple[float, ...]:
        if not (
            isinstance(value, list)
            and len(value) == count
            and all(type(each) in (int, float) and abs(each) < _FARTHEST_PIXEL for each in value)
        ):
            raise self.wrong(key, form)
        return tuple(map(float, value))

    def pixel(self, key: str) -> tuple[float, float]:
        x, y = self.numbers(key, self.get(key), 2, "[x, y] in pixels")
        return x, y

    def box(self, key: str) -> tuple[float, ...]:
        return self._box(key, self.get(key), "[left, top, right, bottom] in pixels")

    def boxes(self, key: str) -> tuple[tuple[float, ...], ...]:
        listed = self._values.get(key, [])
        if not isinstance(listed, list) or (listed and not isinstance(listed[0], list)):
            listed = [listed]
        form = "a list of [left, top, right, bottom] in pixels"
        return tuple(self._box(key, each, form) for each in listed)

    def tables(self, key: str) -> list[Table]:
        listed = self._values.get(key, [])
        if not isinstance(listed, list) or not all(isinstance(each, dict) for each in listed):
            raise self.fault(f"write each {key} as a [[{key}]] table")
        return [Table(each, f"{self._where}, {key} {n}") for n, each in enumerate(listed, 1)]

    def _box(self, key: str, value: Any, form: str) -> tuple[float, ...]:
        left, top, right, bottom = self.numbers(key, value, 4, form)
        if left >= right or top >= bottom:
            raise self.wrong(key, f"{form}, with left < right and top < bottom")
        return left, top, right, bottom
