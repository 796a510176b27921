"""Every error that the library raises on purpose."""

from __future__ import annotations

from hazard.text import Text


class HazardError(Exception):
    """`str(error)` is one line that names the cause; `field` is the argument at fault, if any."""

    def __init__(self, message: Text | str, field: str | None = None) -> None:
        self.text = message if isinstance(message, Text) else Text(message, message)
        self.field = field
        super().__init__(self.text, field)

    def __str__(self) -> str:
        return self.text.en


class InvalidInputError(HazardError, ValueError):
    """A value is not of the expected form, or is out of range."""


class InvalidPositionError(InvalidInputError):
    """A position cannot be read."""


class UnreadableFileError(InvalidInputError):
    """A file is missing, damaged, ambiguous or of an unsupported kind."""


class LimitExceededError(InvalidInputError):
    """An input is larger than a stated limit."""


class NoResultError(HazardError):
    """A calculation needs a design spectrum, and the site has none."""


class PackError(HazardError):
    """A map pack is damaged, missing, or from a later format version."""
