"""What an engineer should know about a result before using it."""

from __future__ import annotations

from dataclasses import dataclass

from hazard.text import Language, Text


@dataclass(frozen=True, slots=True)
class Notice:
    """Something to know before using a result.

    Attributes:
        code: A stable name for programs, such as "estimated".
        text: The sentence, whose wording may improve.
    """

    code: str
    text: Text

    @property
    def message(self) -> str:
        """The sentence in English."""
        return self.text.en

    def to_dict(self, language: Language = "en") -> dict[str, str]:
        return {"code": self.code, "message": self.text.say(language)}
