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


class StoreError(HazardError):
    """The store of official values is damaged, cannot be written, or is of a later format."""


class OfficialServiceError(HazardError):
    """The ministry's service gave no values that can be used.

    Attributes:
        kind: For programs: "unreachable", "timeout", "certificate", "refused", "daily_limit",
            "check_failed", "bad_answer", "no_value", "busy" or "not_stored".
    """

    def __init__(self, message: Text | str, kind: str) -> None:
        super().__init__(message, "official")
        self.kind, self.args = kind, (self.text, kind)
