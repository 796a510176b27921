"""What a user can say about a table, where it cannot be detected."""

from __future__ import annotations

import io
from dataclasses import dataclass

from hazard.errors import InvalidInputError
from hazard.text import Text, quoted

_NAMED_MARKS = {
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "comma": ",",
    "semicolon": ";",
    "point": ".",
}
_NOT_ALLOWED = Text(
    "{typed} is not a valid {field}. {forms}", "{typed} bukan {field} yang sah. {forms}"
)
_FORMS = {
    "encoding": Text(
        "Use a name such as utf-8, utf-16 or cp1252.",
        "Gunakan nama seperti utf-8, utf-16, atau cp1252.",
    ),
    "separator": Text(
        'Use one character, such as ";", or the word tab.',
        'Gunakan satu karakter, seperti ";", atau kata tab.',
    ),
    "decimal": Text('Use "." or ",".', 'Gunakan "." atau ",".'),
    "header_row": Text(
        "Rows count from 1; use 0 if there is no header.",
        "Baris dihitung dari 1; gunakan 0 jika tidak ada judul kolom.",
    ),
}


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """How to read a table. Whatever is None is detected.

    Attributes:
        encoding: Of a text file, such as "utf-8", "cp1252" or "gbk".
        separator: One character, or "tab" or "space".
        decimal: The decimal mark, "." or ",".
        header_row: A row of the header, counted from 1, or 0 if there is no header.
        sheet: The name of a workbook's sheet.
    """

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for field in ("separator", "decimal"):
            typed = getattr(self, field)
            object.__setattr__(self, field, _NAMED_MARKS.get(typed, typed))
        valid = {
            "encoding": self.encoding is None or _is_text_encoding(self.encoding),
            "separator": self.separator is None or _is_separator(self.separator),
            "decimal": self.decimal in (None, ".", ","),
            "header_row": self.header_row is None or self.header_row >= 0,
        }
        for field, forms in _FORMS.items():
            if not valid[field]:
                typed = quoted(getattr(self, field))
                message = _NOT_ALLOWED.format(typed=typed, field=field, forms=forms)
                raise InvalidInputError(message, field)


def _is_separator(mark: str) -> bool:
    return len(mark) == 1 and mark.isascii() and not mark.isalnum() and mark not in '"\r\n\0'


def _is_text_encoding(name: str) -> bool:
    try:
        io.TextIOWrapper(io.BytesIO(), name)
    except (LookupError, ValueError):
        return False
    return True


DETECT = ReadOptions()
