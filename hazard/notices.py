"""What an engineer should know about a result before using it."""

from __future__ import annotations

from dataclasses import dataclass

from hazard.text import Language, Text


@dataclass(frozen=True, slots=True)
class Notice:
    """`code` is stable; the wording may improve."""

    code: str
    text: Text

    @property
    def message(self) -> str:
        return self.text.en

    def to_dict(self, language: Language = "en") -> dict[str, str]:
        return {"code": self.code, "message": self.text.say(language)}
