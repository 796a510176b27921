"""What each reader of a record file gives, and the reading of lines of numbers that they share."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from hazard.arrays import Floats
from hazard.errors import UnreadableFileError
from hazard.records.record import MOST_SAMPLES, Layout, refusal, too_long
from hazard.text import Text, quoted

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d+)?"
LONGEST_HEADER_LINE = 300
MOST_VALUES = 12 * MOST_SAMPLES

_SEPARATORS = str.maketrans(dict.fromkeys(",;|\"'", " "))
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
# Fixed-width Fortran output leaves no space before a number that fills its field.
_GLUED_SIGN = re.compile(r"(?<=\d)(?=[-+]\d*\.)")
_RUN_TOGETHER = re.compile(r"\d[-+dD]|\.\S*\.")
_DATE_AND_TIME = re.compile(r"(\d{4}-\d\d-\d\d) (?=\d\d:)")
_LAST_DECIMALS = re.compile(r"\.(\d+)(e[-+]\d\d)?$")


@dataclass(frozen=True, eq=False)
class Channel:
    """One series in a file, with what the file says of it. Whatever it does not say is None.

    `quantity` is a role of `headings.records.QUANTITIES`. `unit_problem` says why the unit that the
    file seems to state cannot be used. `aliases` are other names that choose it.
    """

    values: Floats
    name: str = ""
    quantity: str | None = None
    unit: str | None = None
    dt: float | None = None
    layout: Layout = field(default_factory=lambda: Layout("agency"))
    title: str = ""
    unit_problem: Text | None = None
    aliases: tuple[str, ...] = ()
    notes: tuple[Text, ...] = ()


def numbers_in(line: str, decimal_commas: bool = False) -> list[float] | None:
    """None if the line holds anything but numbers."""
    if decimal_commas:
        line = _DECIMAL_COMMA.sub(".", line)
    words = line.translate(_SEPARATORS).split()
    try:
        numbers = list(map(float, words))
    except ValueError:
        try:
            numbers = [float(part) for word in words for part in _parted(word)]
        except ValueError:
            return None
    return numbers if "_" not in line and sum(map(abs, numbers)) < 1e15 else None


def words_in(line: str) -> list[str]:
    """The cells of a line that spaces part. Numbers that run together are parted too."""
    if not _RUN_TOGETHER.search(line):
        return line.split()
    words = _DATE_AND_TIME.sub(r"\1T", line).split()
    return [part for word in words for part in (_parted(word) if numbers_in(word) else [word])]


def to_number(text: str) -> float:
    """A match of `NUMBER`, which may have Fortran's exponent or a decimal comma."""
    return float(text.replace("d", "e").replace(",", "."))


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "*", "$", "%", "!", "//"))


def run_of_values(name: str, lines: list[str], start: int, count: int) -> Floats:
    """Exactly `count` values from `lines[start:]`. Zeros may fill the last line."""
    if count > MOST_SAMPLES:
        raise too_long(name)
    values: list[float] = []
    for number, line in enumerate(lines[start:], start + 1):
        if not is_comment(line):
            if (row := numbers_in(line)) is None:
                raise bad_line(name, number, line)
            values += row
    if len(values) < count or any(values[count:]):
        raise wrong_count(name, count, len(values))
    return np.array(values[:count])


def bad_line(name: str, number: int, line: str) -> UnreadableFileError:
    return refusal(
        name,
        Text("line {line} is not numbers: {text}.").format(
            line=number, text=quoted(line.strip(), 40)
        ),
    )


def wrong_count(name: str, promised: int, found: int) -> UnreadableFileError:
    return refusal(
        name,
        Text("its header promises {promised} values, and it holds {found}.").format(
            promised=promised, found=found
        ),
    )


def _parted(word: str) -> list[str]:
    """The numbers that run together in a word. Anything else comes back as it is."""
    parts = []
    for piece in _GLUED_SIGN.split(word[:1000].lower().replace("d", "e")):
        if piece.count(".") > 1 and (last := _LAST_DECIMALS.search(piece)):
            # Each has as many decimals as the last, and all but the first fill their field.
            exponent = r"e[-+]\d\d" if last[2] else ""
            found = re.findall(rf"[-+]?\d*\.\d{{{len(last[1])}}}{exponent}", piece)
            widths = {len(number) for number in found[1:]}
            is_even = len(widths) == 1 and len(found[0]) <= min(widths)
            if "".join(found) == piece and (exponent or is_even):
                parts += found
                continue
        parts.append(piece)
    return parts if len(word) <= 1000 else [word]
